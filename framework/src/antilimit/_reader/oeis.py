"""Records of the OEIS: in its internal format, as JSON, or copied from its page."""

import re

from antilimit._errors import InputError, quoted
from antilimit._reader.grid import Grid, TextRow, check_fields
from antilimit._reader.indices import as_index

_FIELD = re.compile(r"[ \t]*+%([A-Za-z]) ++(A\d{6,7})\b(.*)")
_JSON_DATA = re.compile(r'"data"\s*+:\s*+"(-?\d++,[-\d, ]*+)"')
_JSON_OFFSET = re.compile(r'"offset"\s*+:\s*+"([^",}]*+)')
_PAGE_DATA = re.compile(r"^[ \t]*+(-?\d++,[-\d, ]*+)\s*+\(list;", re.M)
_PAGE_OFFSET = re.compile(r"^[ \t]*+OFFSET\s++([^,\s]*+)", re.M)


def read_oeis(text: str) -> Grid | None:
    if re.search(r"%[SV] ++A\d{6}", text):
        lines = enumerate(text.split("\n"), 1)
        fields = [(number, match) for number, line in lines if (match := _FIELD.match(line))]
        if fields and not re.search(r"^[ \t]*+(?:\w++ *+:?= *+)?[\[{( ]*+[+-]?\d", text, re.M):
            return _internal(fields)
    for data, offset in ((_JSON_DATA, _JSON_OFFSET), (_PAGE_DATA, _PAGE_OFFSET)):
        first = offset.search(text)
        # Any JSON may have a key "data", but a record always has its offset too.
        if (first or data is _PAGE_DATA) and (records := list(data.finditer(text))):
            _check_single(len(records))
            place = f"line {text.count(chr(10), 0, records[0].start()) + 1}"
            return _indexed([(place, records[0][1])], first[1] if first else "0")
    return None


def _internal(fields: list[tuple[int, re.Match[str]]]) -> Grid:
    """The terms are on the lines %S, %T and %U; older records give their signs on %V, %W and %X."""
    _check_single(len({match[2] for _, match in fields}))
    letters = "VWX" if any(match[1] == "V" for _, match in fields) else "STU"
    terms = [(f"line {number}", match) for number, match in fields if match[1] in letters]
    if not letters.startswith("".join(match[1] for _, match in terms)):
        raise InputError(
            f"the record needs its lines %{', %'.join(letters)} once each and in order; "
            "copy it again"
        )
    offset = next((match[3].split(",")[0] for _, match in fields if match[1] == "O"), "0")
    return _indexed([(place, match[3]) for place, match in terms], offset)


def _check_single(records: int) -> None:
    if records > 1:
        raise InputError(f"the file holds {records} OEIS records; keep one")


def _indexed(lines: list[tuple[str, str]], offset: str) -> Grid:
    first = as_index(offset.strip())
    if first is None:
        raise InputError(f"the offset {quoted(offset.strip())} is not an integer; correct it")
    check_fields(sum(text.count(",") for _, text in lines))
    terms = [
        (place, term.strip())
        for place, text in lines
        for term in text.strip().removesuffix(",").split(",")
    ]
    rows = [TextRow(place, [str(n), term]) for n, (place, term) in enumerate(terms, first)]
    return Grid(rows, ["index", "value"])
