"""Turn the chosen columns into exact numbers, under one decimal mark for the whole file."""

import re

from antilimit._errors import InputError, TooLargeError, quoted
from antilimit._numbers.literals import ExactComplex, Real
from antilimit._reader.column_choice import Roles
from antilimit._reader.grid import Grid, TextRow, option
from antilimit._reader.notation import ExactNumber, read_number
from antilimit._reader.separators import LOOSE_COMMA

_DIGITS = re.compile(r"\d(?:[\d.,]| (?=\d))*+")
_GROUPED = {
    ".": re.compile(r"[1-9]\d{0,2}(?:(?:,\d{3})++|(?: \d{3})++)(?:\.\d*+)?"),
    ",": re.compile(r"[1-9]\d{0,2}(?:(?:\.\d{3})++|(?: \d{3})++)(?:,\d*+)?"),
}
_GROUPED_DECIMALS = re.compile(r"\d++[.,](?:(?:\d{3} )++\d{1,4}|(?:\d{5} )++\d{1,5})")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_OTHER = {".": ",", ",": "."}


def read_values(
    grid: Grid, roles: Roles, decimal: str | None
) -> tuple[list[ExactNumber], list[Real] | None]:
    """The coefficients, and their uncertainties if the file states any."""
    columns = [c for c in (roles.value, roles.imaginary, roles.error) if c is not None]
    mark = decimal or _decimal_mark(grid, columns)
    values, errors = [], []
    for row in grid.rows:
        value, error = _read_cell(row, roles.value, mark)
        if roles.imaginary is not None:
            value = ExactComplex(*(_read_real(row, column, mark) for column in columns[:2]))
        if roles.error is not None and row.cell(roles.error) not in ("", "-", "exact"):
            if error is not None:
                raise row.error(
                    f"the uncertainty is given twice; give {option('error_column', 'none')}"
                )
            error = _read_real(row, roles.error, mark)
        if isinstance(error, ExactComplex) or (error is not None and error < 0):
            raise row.error(f"the uncertainty {quoted(str(error))} must be real and not negative")
        values.append(value)
        errors.append(error)
    _check_lone_unit(grid, roles.value, values)
    stated = any(error is not None for error in errors)
    return values, [0 if error is None else error for error in errors] if stated else None


def _decimal_mark(grid: Grid, columns: list[int]) -> str:
    """The decimal mark that the numbers prove: 1,234 proves nothing, and 1,234.5 the point."""
    everything = "\n".join(cell for column in columns for cell in grid.column(column))
    if grid.separator != ";" and not re.search(r",|\.\d{3}\.", everything):
        return "."
    fractions: dict[str, tuple[TextRow, str]] = {}
    doubtful: dict[str, tuple[TextRow, str]] = {}
    for row in grid.rows:
        for column in columns:
            for digits in _DIGITS.findall(row.cell(column)):
                marks = [mark for mark in ".," if mark in digits]
                if len(marks) == 1 and digits.count(marks[0]) == 1:
                    either = _EITHER.fullmatch(digits) and digits == row.cell(column).lstrip("+-")
                    (doubtful if either else fractions).setdefault(marks[0], (row, digits))
                    continue
                for mark in ".,":
                    if marks and _GROUPED[mark].fullmatch(digits):
                        return mark
    if len(fractions) == 2:
        (row, digits), (other, others) = fractions[","], fractions["."]
        raise row.error(
            f"{quoted(digits)} has a decimal comma, but {quoted(others)} ({other.place}) a point; "
            "use one mark throughout"
        )
    # Locales that separate cells by semicolons write 1.234 for 1234.
    mark = next(iter(fractions), "" if grid.separator == ";" else ".")
    suspects = [found for other, found in doubtful.items() if other != mark]
    if mark == "," and grid.separator == LOOSE_COMMA:
        suspects.append(fractions[","])
    if suspects:
        row, digits = suspects[0]
        raise row.error(
            f"{quoted(digits)} depends on the decimal mark; "
            f"give {option('decimal', '.')} or {option('decimal', ',')}"
        )
    return mark or "."


def _with_point(text: str, mark: str) -> str:
    def ungrouped(match: re.Match[str]) -> str:
        digits = match[0]
        if _GROUPED[mark].fullmatch(digits):
            digits = digits.replace(_OTHER[mark], "").replace(" ", "")
        elif _OTHER[mark] in digits:
            raise InputError(f"{quoted(text)} is not a number with the decimal mark {mark!r}")
        elif _GROUPED_DECIMALS.fullmatch(digits):
            digits = digits.replace(" ", "")
        return digits.replace(mark, ".")

    return _DIGITS.sub(ungrouped, text) if mark == "," or "," in text or " " in text else text


def _read_cell(row: TextRow, column: int, mark: str) -> tuple[ExactNumber, ExactNumber | None]:
    text = row.cell(column)
    if not text:
        raise row.error("a coefficient is missing; fill it in (with 0 if it vanishes)")
    if text == "...":
        raise row.error("'...' stands for numbers that were left out; print the list in full")
    try:
        return read_number(_with_point(text, mark))
    except TooLargeError as error:
        raise TooLargeError(f"{row.place}: {error}; round or rescale it") from None
    except InputError as error:
        raise row.error(f"{error}; {_remedy(text)}") from None


def _remedy(text: str) -> str:
    if text == "#UNCALCULATED!":
        return (
            "its formula was never calculated, so open the workbook in a spreadsheet program, "
            "recalculate all of it and save it"
        )
    if re.fullmatch(r"\([\d.,]++\)|[\d.,]++-", text):
        return "if it is negative, write a minus sign before it"
    if "±" in text:
        return "write a value and its uncertainty as 0.0389 ± 0.0005 or (3.89 ± 0.05)e-2"
    return "correct it, or put # before a line that is not data"


def _read_real(row: TextRow, column: int, mark: str) -> Real:
    value, error = _read_cell(row, column, mark)
    if isinstance(value, ExactComplex) or error is not None:
        raise row.error(f"{quoted(row.cell(column))} must be a plain real number in this column")
    return value


def _check_lone_unit(grid: Grid, column: int, values: list[ExactNumber]) -> None:
    """Among real numbers, a bare I or i is more likely a slip for 1."""
    rows = [
        r for r, value in zip(grid.rows, values, strict=True) if isinstance(value, ExactComplex)
    ]
    if len(rows) == 1 and (text := rows[0].cell(column)).lstrip("+-").isalpha():
        raise rows[0].error(f"{quoted(text)} is not a number; write 1j for the imaginary unit")
