"""From a file name or stream to numbered lines, free of comments and typography."""

import codecs
import os
import re
from typing import IO, Any, TypeAlias

from antilimit._errors import InputError, InputTypeError, TooLargeError, quoted
from antilimit._reader.grid import MAX_LINES, Line
from antilimit._reader.quoting import with_whole_cells

MAX_FILE_BYTES = 16_000_000

PathOrStream: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

_EXPORT = "save the numbers as CSV or plain text"
_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": "an old (xls) or encrypted Excel workbook; save it as plain xlsx or CSV",
    b"%PDF-": f"a PDF document; {_EXPORT}",
    b"{\\rtf": f"rich text; {_EXPORT}",
    b"\x93NUMPY": "a NumPy array; write it with numpy.savetxt",
    b"\x1f\x8b": "compressed; unpack it first",
}
# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")

# Not NFKC, which would turn 2² into 22 and 1½ into 11/2.
_TYPOGRAPHY = str.maketrans(
    {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}
    | dict.fromkeys("−‐‑‒–—﹣", "-")
    | dict.fromkeys("⁄∕", "/")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("\xa0\u2002\u2003\u2007\u3000", " ")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060", "")
    | dict.fromkeys("\x0b\x0c\x85\u2028\u2029", "\n")
    | {"…": "...", "’": "'", "→": "->"}
)
_ASCII_PLUS_MINUS = re.compile(r"\+/?-|\\pm\b|\\\[PlusMinus\]")
# An unclosed comment takes the rest of the text, so that the search for its end runs only once.
_BLOCK_COMMENT = re.compile(
    r"\#.*|(?<!\S)(?:[%!]|//).*|\(\*(?s:.*?)(?:\*\)|\Z)|/\*(?s:.*?)(?:\*/|\Z)", re.M
)
_COMMENT_SIGN = re.compile("[#%!`]|//")
_COMMENT = re.compile(
    r"""
      "[^"]*"
    | \#(?:N/?[AVD]|[A-Z/0]{3,9}[!?])      # a spreadsheet's error stands for a lost number
    | (?P<mark> \# | ^[ ]*(?:[%!]|//|```) | (?<=\s)(?:!|//(?![ ]*\d)|%(?=[ ]*\w)) )
    """,
    re.VERBOSE,
)


def read_content(source: PathOrStream) -> bytes | str:
    try:
        if isinstance(source, str | os.PathLike):
            with open(source, "rb") as stream:
                return _read_bounded(stream)
        if hasattr(source, "read"):
            return _read_bounded(source)
        raise InputTypeError(f"path must be a file name or an open file, not {quoted(source)}")
    except InputError:
        raise
    except UnicodeDecodeError as error:
        raise InputError(f"the stream is not {error.encoding}; open it in binary mode") from None
    except (OSError, ValueError) as error:
        name = os.fspath(source) if isinstance(source, str | os.PathLike) else "the stream"
        # The end of a long path is the part that tells which file is meant.
        name = name if len(name) <= 46 else "..." + name[-43:]
        cause = getattr(error, "strerror", None) or str(error)
        cause = cause.lower() if cause.isprintable() else quoted(cause)
        raise InputError(f"cannot read {quoted(name)}: {cause}") from None


def as_text(content: bytes | str) -> str:
    text = (content if isinstance(content, str) else _decode(content)).rstrip("\x1a")
    if _CONTROL.search(text):
        raise InputError(f"the file is binary, not text; {_EXPORT}")
    if not text.strip("\ufeff \t\r\n"):
        raise InputError("the file is empty; give a list or a table of coefficients")
    text = plain_typography(text)
    if text.count("\n") > MAX_LINES:
        raise TooLargeError(f"the file has more than {MAX_LINES:,} lines; keep only those needed")
    return text


def plain_typography(text: str) -> str:
    text = text.translate(_TYPOGRAPHY).replace("\r\n", "\n").replace("\r", "\n")
    return _ASCII_PLUS_MINUS.sub("±", text)


def _read_bounded(stream: IO[bytes] | IO[str]) -> bytes | str:
    chunks: list[Any] = []
    size = 0
    while chunk := stream.read(1 << 20):
        size += len(chunk)
        if size > MAX_FILE_BYTES:
            raise TooLargeError(
                f"the file is larger than {MAX_FILE_BYTES // 10**6} MB; keep only the terms needed"
            )
        chunks.append(chunk)
    return "".join(chunks) if chunks and isinstance(chunks[0], str) else b"".join(chunks)


def _decode(content: bytes) -> str:
    for signature, kind in _SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(f"the file is {kind}")
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    # Without a mark, UTF-16 shows in the zero byte beside every digit.
    for half, name in ((content[1::2], "utf-16-le"), (content[::2], "utf-16-be")):
        if encoding is None and 2 * half.count(0) > len(half):
            encoding = name
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"the file is binary, or damaged {encoding}; {_EXPORT}") from None
        # Digits are the same in all code pages, so a wrong guess can only garble the titles.
        return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def split_lines(text: str) -> tuple[list[Line], list[Line]]:
    """The lines that hold anything, and the lines that are comments (one may be a header)."""
    text = with_whole_cells(text)
    if "*" in text:
        text = _BLOCK_COMMENT.sub(_blank_out, text)
    lines, comments = [], []
    pieces: list[str] = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        if _COMMENT_SIGN.search(line) and (mark := _comment_mark(line)):
            line, comment = line[: mark.start()], line[mark.end() :]
            if not line.strip():
                comments.append(Line(number, comment))
        # Mathematica, Maple and bc break long numbers with a backslash; two end a LaTeX row.
        line = line.strip(" ") if pieces else line.rstrip(" ")
        if line.endswith("\\") and not line.endswith("\\\\"):
            pieces.append(line[:-1])
            continue
        line = "".join([*pieces, line]).strip(" ")
        if line.strip():
            lines.append(Line(number - len(pieces), line))
        pieces.clear()
    return lines, comments


def _comment_mark(line: str) -> re.Match[str] | None:
    return next((found for found in _COMMENT.finditer(line) if found["mark"]), None)


def _blank_out(comment: re.Match[str]) -> str:
    if not comment[0].startswith(("(*", "/*")):
        return comment[0]
    if not comment[0].endswith(("*)", "*/")):
        number = comment.string.count("\n", 0, comment.start()) + 1
        raise InputError(f"line {number}: the comment that starts here has no end; close it")
    return " " + "\n" * comment[0].count("\n")
