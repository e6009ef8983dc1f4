"""What the stages of the reader hand to each other."""

import re
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import attrs

from antilimit._errors import InputError, TooLargeError, quoted

MAX_FIELDS = 500_000
MAX_LINES = 250_000


class Options(NamedTuple):
    column: str | None
    index_column: str | None
    error_column: str | None
    decimal: str | None
    sizes: str | None = None
    steps: str | None = None
    sheet: str | None = None
    for_a_limit: bool = False
    """Whether a limit is wanted, so that a column of sizes or steps must not be ignored."""

    @property
    def picks_columns(self) -> bool:
        labels = (self.column, self.index_column, self.error_column)
        return any(label not in (None, "none") for label in labels)


class Line(NamedTuple):
    number: int
    text: str
    unit: str = "line"

    @property
    def place(self) -> str:
        return f"{self.unit} {self.number}"


class TextRow(NamedTuple):
    place: str
    cells: list[str]

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""

    def error(self, complaint: str) -> InputError:
        return InputError(f"{self.place}: {complaint}")


@attrs.frozen
class Grid:
    """Rows of cells that are still text. `names` is empty if there is no header."""

    rows: list[TextRow]
    names: list[str] = attrs.Factory(list)
    separator: str = ""

    def __attrs_post_init__(self) -> None:
        if not self.rows:
            raise InputError("the file holds no numbers; give a list or a table of coefficients")
        check_fields(len(self.rows) * self.width)

    @cached_property
    def width(self) -> int:
        return max(len(self.names), max(len(row.cells) for row in self.rows))

    def name(self, position: int) -> str:
        return self.names[position] if position < len(self.names) else ""

    def column(self, position: int) -> list[str]:
        return [row.cell(position) for row in self.rows]


def one_column(rows: Iterable[TextRow], separator: str = "") -> Grid:
    """The cells of a list, in reading order."""
    return Grid([TextRow(row.place, [cell]) for row in rows for cell in row.cells], [], separator)


def check_fields(count: int) -> None:
    if count > MAX_FIELDS:
        raise TooLargeError(f"the file has more than {MAX_FIELDS:,} fields; keep only those needed")


def option(name: str, value: str | int | None = None) -> str:
    """An option as both the command line and Python spell it."""
    flag = "--" + name.replace("_", "-")
    if value is None:
        return f"{flag} ({name}= in Python)"
    if not re.fullmatch(r"[\w:.+/-]{1,40}", str(value)) or value == ".":
        return f"{flag} {quoted(value)} ({name}={quoted(value)} in Python)"
    return f"{flag} {value} ({name}={value!r} in Python)"
