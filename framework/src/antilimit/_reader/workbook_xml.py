"""Check a workbook's XML for sizes that would crash calamine, and for failures that it hides.

Calamine allocates the whole rectangle of a sheet, with a copy of its text for every cell. It
returns a failed or uncalculated formula as an empty cell, or as 0.
"""

import re
from collections import deque
from typing import NamedTuple
from xml.parsers import expat

import attrs

from antilimit._errors import InputError, TooLargeError, quoted
from antilimit._reader.grid import MAX_FIELDS, MAX_LINES

MAX_UNPACKED = 32_000_000

_MAX_ELEMENTS = 4 * MAX_FIELDS
_MAX_DEPTH = _MOST_ARRAYS = 100
_CHUNK = 1 << 20
_CELLS = ("c", "table-cell", "covered-table-cell")
_REFERENCE = re.compile(r"([A-Z]{1,7})([0-9]{1,12})")
_OWN = re.compile("table:|text:|calcext:")
_UNCALCULATED = "#UNCALCULATED!"
_FAILURE = re.compile(r"#[A-Z/0_]{3,12}[!?]?|Err:\d{3}")


def too_large(excess: str) -> TooLargeError:
    return TooLargeError(f"the workbook {excess}; copy the numbers to a new one, or to a CSV file")


def damaged(cause: str) -> InputError:
    return InputError(f"the workbook is damaged ({cause}); save it again as xlsx, ods or CSV")


@attrs.define
class _SheetCell:
    tag: str
    attributes: dict[str, str]
    offset: int
    text: list[str] = attrs.Factory(list)
    children: set[str] = attrs.Factory(set)
    spaces: int = 0

    @property
    def filled(self) -> bool:
        if self.tag == "c":
            return bool(self.children)
        return any("value" in name or name == "formula" for name in self.attributes)

    @property
    def failure(self) -> str | None:
        """What to show for a formula that has no result."""
        text, found = "".join(self.text).strip(), self.attributes
        if "f" not in self.children and "formula" not in found and found.get("t") != "e":
            return None
        if _FAILURE.fullmatch(text):
            return "#" + text.lstrip("#")
        if "error" in found.values() or found.get("t") == "e":
            return "#ERROR!"
        has_result = text if self.tag == "c" else "value-type" in found
        return None if has_result or found.get("t") == "str" else _UNCALCULATED

    def showing(self, text: str, repeats: int) -> bytes:
        if self.tag == "c":
            place = f' r="{self.attributes["r"]}"' if "r" in self.attributes else ""
            return f'<c{place} t="str"><v>{text}</v></c>'.encode()
        return (
            f'<table:table-cell table:number-columns-repeated="{repeats}" '
            f'office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
        ).encode()


class _Change(NamedTuple):
    start: int
    end: int
    text: bytes
    unless: list[tuple[str, int]]
    """The change is dropped if a later formula in this row or column was calculated."""


class XmlAudit:
    """The running totals of one workbook, whose parts pass through `checked`.

    A workbook that `awaits_calculation` was written by a program, which may store 0 as the result
    of a formula. Such a 0 is believed only if a later formula in its row or column is not 0.
    """

    def __init__(self, awaits_calculation: bool) -> None:
        self._awaits_calculation = awaits_calculation
        self._elements = self._area = self._text = self._shared_cells = self._longest_shared = 0

    def checked(self, part: bytes) -> bytes:
        """The part, with each failed formula turned into text that says so."""
        self._part = part
        self._changes: list[_Change] = []
        self._calculated: dict[tuple[str, int], int] = {}
        self._arrays = deque[tuple[range, range]](maxlen=_MOST_ARRAYS)
        self._open: list[str] = []
        self._cell: _SheetCell | None = None
        self._row = self._column = self._height = self._width = self._shared_offset = 0
        self._row_repeats, self._padding = 1, 0
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.StartDoctypeDeclHandler = self._refuse_entities
        try:
            for offset in range(0, len(part), _CHUNK):
                before = self._elements
                parser.Parse(part[offset : offset + _CHUNK], False)
                if self._elements == before and offset + _CHUNK < len(part):
                    raise too_large("has a cell or tag of more than 1 MB")
            parser.Parse(b"", True)
        except InputError:
            raise
        except (expat.ExpatError, LookupError, ValueError) as error:
            raise damaged(quoted(str(error))) from None
        pieces, copied = [], 0
        for start, end, text, unless in self._changes:
            if not any(self._calculated.get(line, 0) > start for line in unless):
                pieces += [part[copied:start], text]
                copied = end
        return b"".join([*pieces, part[copied:]])

    def _refuse_entities(self, *_: object) -> None:
        raise damaged("it declares a document type")

    def _start(self, name: str, written: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        self._open.append(tag)
        self._count(1)
        if len(self._open) > _MAX_DEPTH:
            raise damaged("it is nested too deeply")
        found = {key.rpartition(":")[2]: value for key, value in written.items()}
        if len(found) < len(written):  # calamine reads the standard prefixes
            found |= {key.partition(":")[2]: written[key] for key in written if _OWN.match(key)}
            found |= {key: written[key] for key in written if ":" not in key and tag == "c"}
        if self._cell is not None:
            if tag in (*_CELLS, "row", "table-row", "table", "sheetData"):
                raise damaged("a cell holds a table")
            self._cell.children.add(tag)
            if self._awaits_calculation and tag == "f" and found.get("t") == "array":
                # Only the first cell of an array formula says that it is one.
                first, *_, last = map(_position, found.get("ref", "A1").split(":") * 2)
                self._arrays.append((range(first[0], last[0] + 1), range(first[1], last[1] + 1)))
            self._cell.spaces += _whole(found, "c", 1) if tag == "s" else 0
        elif tag in _CELLS and ("sheetData" in self._open or name.startswith("table:")):
            self._cell = _SheetCell(tag, found, self._parser.CurrentByteIndex)
        elif tag in ("row", "table-row") and (tag != "row" or "sheetData" in self._open):
            self._row, self._column = _whole(found, "r", self._row + 1), 0
            self._row_repeats = _whole(found, "number-rows-repeated", 1)
            self._row += self._row_repeats - 1
        elif name == "table:table" and self._open.count("table") == 1:
            self._row = self._height = self._width = 0
        elif tag == "si":
            self._shared_offset = self._parser.CurrentByteIndex
        elif tag == "sst" and _whole(found, "uniqueCount", 0) > _MAX_ELEMENTS:
            raise damaged("it claims more texts than it can hold")

    def _characters(self, text: str) -> None:
        if self._cell is not None and self._open[-1] != "f":
            self._cell.text.append(text)

    def _end(self, _: str) -> None:
        tag = self._open.pop()
        if self._cell is not None and tag in _CELLS:
            self._place(self._cell)
            self._cell = None
        elif tag == "si":
            length = self._parser.CurrentByteIndex - self._shared_offset
            self._longest_shared = max(self._longest_shared, length)
            self._check_text()
        elif tag == "table-row":
            # Calamine stores the empty cells of an ods row too, all but the last run of them.
            self._count(self._padding)

    def _place(self, cell: _SheetCell) -> None:
        repeats = _whole(cell.attributes, "number-columns-repeated", 1)
        row, self._padding = self._row, self._column
        self._column += repeats
        if "r" in cell.attributes:
            row, self._column = _position(cell.attributes["r"])
        if not cell.filled:
            return
        height, width = max(self._height, row), max(self._width, self._column)
        self._area += height * width - self._height * self._width
        self._height, self._width = height, width
        if self._area > MAX_FIELDS or height > MAX_LINES:
            raise too_large(
                f"spans more than {MAX_FIELDS:,} cells or {MAX_LINES:,} rows, "
                f"with a value in row {row:,}, column {self._column:,}"
            )
        length = cell.spaces + sum(map(len, (*cell.text, *cell.attributes.values())))
        self._text += length * repeats * self._row_repeats
        self._shared_cells += cell.attributes.get("t") == "s"
        self._check_text()
        failure, lines = cell.failure, [("row", row), ("column", self._column)]
        is_doubtful = self._awaits_calculation and not failure
        is_doubtful &= "f" in cell.children or any(
            row in rows and self._column in columns for rows, columns in self._arrays
        )
        if is_doubtful and "".join(cell.text).strip() != "0":
            self._calculated |= dict.fromkeys(lines, cell.offset)
        elif failure or is_doubtful:
            end = self._parser.CurrentByteIndex
            # The parser stands before an end tag, but after a tag that closes itself.
            if cell.children or not self._part.endswith(b"/>", 0, end):
                end = self._part.index(b">", end) + 1
            text = cell.showing(failure or _UNCALCULATED, repeats)
            self._changes.append(_Change(cell.offset, end, text, lines * is_doubtful))

    def _count(self, elements: int) -> None:
        self._elements += elements
        if self._elements > _MAX_ELEMENTS:
            raise too_large(f"has more than {_MAX_ELEMENTS:,} cells and other elements")

    def _check_text(self) -> None:
        # Taking every shared text for the longest overstates them, hence the allowance.
        if self._text + self._shared_cells * self._longest_shared // 4 > MAX_UNPACKED:
            raise too_large(f"repeats its texts to more than {MAX_UNPACKED // 10**6} MB")


def _whole(attributes: dict[str, str], name: str, default: int) -> int:
    text = attributes.get(name)
    if text is None:
        return default
    if not re.fullmatch("[0-9]{1,20}", text) or (default and not int(text)):
        raise damaged(f"{quoted(text)} is not a count")
    return int(text)


def _position(reference: str) -> tuple[int, int]:
    match = _REFERENCE.fullmatch(reference.upper())
    if not match or not int(match[2]):
        raise damaged(f"{quoted(reference)} is not the name of a cell")
    column = 0
    for letter in match[1]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]), column
