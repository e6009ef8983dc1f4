"""Vectors and matrices as R and MATLAB print them, whose position marks prove them complete."""

import re

from antilimit._errors import InputError, quoted
from antilimit._reader.column_names import is_prose, may_be_data
from antilimit._reader.grid import Grid, Line, TextRow, check_fields, one_column
from antilimit._reader.notation import is_number, split_on_spaces

_R_VECTOR = re.compile(r"\[(\d{1,9})\]\s++(?![=:])(.++)")
_R_ROW = re.compile(r"\[(\d{1,9}),\]\s++(.++)")
_R_COLUMNS = re.compile(r"(?:\[,\d{1,9}\]\s*+)++")
_R_NAME = re.compile(r"\$\w++|\[\[1\]\]|Big (?:Integer|Rational) .*")
_VARIABLE = re.compile(r"[^\W\d][\w.]*+ =")
_SHAPE = re.compile(r"\d++[x×]\d++ [a-z].*")
_SCALE = re.compile(r"1(?:\.0*+)?[eE]([+-]?\d{1,4})\s*+\*")
_COLUMNS = re.compile(r"Columns? (\d{1,9})(?: (?:through|and|to) (\d{1,9}))?:?")
_FIXED = re.compile(r"\d++\.\d++")


def read_printout(lines: list[Line]) -> Grid | None:
    marks = [line for line in lines if _SCALE.fullmatch(line.text) or _COLUMNS.fullmatch(line.text)]
    if [line.text for line in marks] == ["Column 1"]:  # a heading, since no other column follows
        return None
    forms = ((_R_ROW,), _r_matrix), ((_R_VECTOR,), _r_vector), ((_SCALE, _COLUMNS), _matlab)
    for kinds, read in forms:
        for at, line in enumerate(lines[:20]):
            if any(kind.fullmatch(line.text) for kind in kinds):
                if not all(_is_title(above.text) for above in lines[:at]):
                    break
                check_fields(sum(len(line.text.split()) for line in lines) // 3)
                return read(lines[at - (read is _r_matrix and at > 0) :])
    if marks:
        raise _stray(marks[0])
    return None


def _is_title(text: str) -> bool:
    if any(kind.fullmatch(text) for kind in (_VARIABLE, _SHAPE, _R_NAME, _R_COLUMNS)):
        return True
    return is_prose(text) or not may_be_data(text.split())


def _stray(line: Line) -> InputError:
    return InputError(
        f"{line.place}: {quoted(line.text)} does not continue what is printed above it; "
        "keep one variable, printed in full"
    )


def _cells(text: str) -> list[str]:
    return [cell.strip('"') for cell in split_on_spaces(text)]


def _r_vector(lines: list[Line]) -> Grid | None:
    rows: list[TextRow] = []
    count = 0
    for line in lines:
        match = _R_VECTOR.fullmatch(line.text)
        if not rows and match and match[1] == "0":
            return None  # a table of indices in brackets
        if line.text == ">":
            continue
        if not match or int(match[1]) != count + 1:
            raise _stray(line)
        rows.append(TextRow(line.place, _cells(match[2])))
        count += len(rows[-1].cells)
    return one_column(rows)


def _r_matrix(lines: list[Line]) -> Grid:
    blocks: list[list[TextRow]] = [[]]
    names: list[str] = []
    for at, line in enumerate(lines):
        if match := _R_ROW.fullmatch(line.text):
            if int(match[1]) != len(blocks[-1]) + 1:
                raise _stray(line)
            blocks[-1].append(TextRow(line.place, _cells(match[2])))
        elif _R_COLUMNS.fullmatch(line.text):
            if not line.text.startswith(f"[,{_width(blocks) + 1}]"):
                raise _stray(line)
            blocks.append([])
        elif at:
            raise _stray(line)
        else:
            names = line.text.split()
    return _side_by_side(blocks, names)


def _matlab(lines: list[Line]) -> Grid:
    scale = _SCALE.fullmatch(lines[0].text)
    blocks: list[list[TextRow]] = [[]]
    width = None
    for line in lines[bool(scale) :]:
        if columns := _COLUMNS.fullmatch(line.text):
            if int(columns[1]) != _width(blocks) + 1:
                raise _stray(line)
            width = int(columns[2] or columns[1]) - int(columns[1]) + 1
            blocks.append([])
        elif line.text != ">>":
            row = TextRow(line.place, _cells(line.text))
            if not any(map(is_number, row.cells)) or _SCALE.fullmatch(line.text):
                raise _stray(line)
            if width not in (None, len(row.cells)):
                raise row.error(f"{len(row.cells)} number(s) for {width} column(s); copy it again")
            blocks[-1].append(_scaled(row, scale[1]) if scale else row)
    if len(blocks) > 1 and not all(blocks[1:]):
        raise _stray(lines[-1])
    return _side_by_side(blocks, [])


def _scaled(row: TextRow, exponent: str) -> TextRow:
    """Apply MATLAB's scale factor, and state the rounding, since 14.0 would pass for exact."""
    cells = []
    for cell in row.cells:
        if re.search(r"[^\d.+\- i]", cell) or (cell != "0" and not _FIXED.search(cell)):
            raise row.error(f"{quoted(cell)} is not a number that a scale factor can apply to")
        if cell != "0" and not re.search("[1-9]", cell):
            raise row.error(
                f"the scale factor has left no digit of {quoted(cell)}; "
                "print the numbers again after 'format long g'"
            )
        scaled = _FIXED.sub(rf"\g<0>e{exponent}", cell)
        if digits := re.search(r"\.(\d++)", cell):
            scaled += f"±5e{int(exponent) - len(digits[1]) - 1}"
        cells.append(scaled)
    return TextRow(row.place, cells)


def _width(blocks: list[list[TextRow]]) -> int:
    return sum(len(block[0].cells) for block in blocks[-1000:] if block)


def _side_by_side(blocks: list[list[TextRow]], names: list[str]) -> Grid:
    blocks = [block for block in blocks if block]
    for block in blocks:
        for row in block:
            if len(block) != len(blocks[0]) or len(row.cells) != len(block[0].cells):
                raise row.error("the rows of the matrix are not alike; copy it again in full")
    if all(len(block) == 1 for block in blocks):
        return one_column(block[0] for block in blocks)
    rows = [
        TextRow(parts[0].place, [cell for part in parts for cell in part.cells])
        for parts in zip(*blocks, strict=True)
    ]
    return Grid(rows, names if len(names) == len(rows[0].cells) else [])
