"""Workbooks (xlsx, ods): choose the sheet, and read its cells as a table of text."""

import re
from decimal import Decimal
from itertools import pairwise

import attrs

from antilimit._errors import InputError, quoted
from antilimit._reader.archive import repacked
from antilimit._reader.grid import Grid, Line, Options, TextRow, option
from antilimit._reader.labels import find, listed
from antilimit._reader.layout import read_table
from antilimit._reader.notation import is_number
from antilimit._reader.quoting import on_one_line
from antilimit._reader.source import plain_typography
from antilimit._reader.workbook_xml import damaged

ZIP_SIGNATURE = b"PK\x03\x04"

_LOST_NUMBER = re.compile(r"#[A-Z]\S+|\d{4}-\d\d-\d\d")
_COMMENT_CELL = re.compile(r"#(?![A-Z]\S+$)")


def read_workbook(content: bytes, options: Options) -> Grid:
    sheets = {
        name: [[_text(cell, options.decimal or ".") for cell in row] for row in rows]
        for name, rows in _sheets(content).items()
    }
    rows = sheets[_chosen(sheets, options.sheet)]
    starts = (next((at for at, cell in enumerate(row) if cell), len(row)) for row in rows)
    margin = min(starts, default=0)
    lines, comments = [], []
    for number, row in enumerate(rows, 1):
        cells = row[margin:]
        if cells and _COMMENT_CELL.match(cells[0]):
            comments.append(Line(number, "\t".join(cells)[1:], "row"))
        elif any(cells):
            lines.append(Line(number, "\t".join(map(_protected, cells)), "row"))
    grid = read_table(lines, comments, options, "\t")
    if grid.width == 1:
        _refuse_gaps(grid, rows)
    if not margin or options.column == "all" or not grid.rows[0].place.startswith("row"):
        return grid
    # Column 2 is the sheet's column B, even if A is empty.
    blanks = [""] * margin
    shifted = [TextRow(row.place, blanks + row.cells) for row in grid.rows]
    return attrs.evolve(grid, rows=shifted, names=grid.names and blanks + grid.names)


def _sheets(content: bytes) -> dict[str, list[list[object]]]:
    stream = repacked(content)
    import python_calamine as calamine

    try:
        with calamine.CalamineWorkbook.from_filelike(stream) as book:
            sheets: dict[str, list[list[object]]] = {}
            for sheet in book.sheets_metadata:
                rows = []
                if sheet.typ == calamine.SheetTypeEnum.WorkSheet:
                    rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                sheets[sheet.name] = [list(row) for row in rows]
            return sheets
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        raise damaged(quoted(str(error))) from None


def _text(cell: object, mark: str) -> str:
    if not isinstance(cell, float):
        return on_one_line(plain_typography(str(cell)))
    if abs(cell) >= 1e15:  # digits beyond these were lost, and must not pass for exact zeros
        return f"{Decimal(repr(cell)).normalize():e}".replace(".", mark)
    return str(int(cell)) if cell.is_integer() else repr(cell).replace(".", mark)


def _protected(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if '"' in cell else cell


def _chosen(sheets: dict[str, list[list[str]]], label: str | None) -> str:
    names = list(sheets)
    if label is not None:
        return names[find(names, len(names), label, "sheet")]
    filled = [
        position
        for position, rows in enumerate(sheets.values())
        if any(is_number(cell) or _LOST_NUMBER.match(cell) for row in rows for cell in row if cell)
    ]
    if not filled:
        raise InputError("the workbook holds no numbers; give a list or a table of coefficients")
    if len(filled) > 1:
        raise InputError(
            f"sheets {listed(names, filled)} could each hold the series; "
            f"choose one with {option('sheet')}"
        )
    return names[filled[0]]


def _refuse_gaps(grid: Grid, rows: list[list[str]]) -> None:
    """With no indices beside it, an empty cell would shift all the coefficients below."""
    numbers = [int(row.place.split()[1]) for row in grid.rows]
    if grid.names and " " not in grid.names[0]:  # a title may stand apart, but a heading does not
        numbers.insert(0, max(n for n, row in enumerate(rows[: numbers[0] - 1], 1) if any(row)))
    for above, below in pairwise(numbers):
        if below > above + 1 and not any(rows[above]):
            raise InputError(
                f"row {above + 1}: a coefficient is missing; fill it in (with 0 if it vanishes), "
                "or delete the row"
            )
