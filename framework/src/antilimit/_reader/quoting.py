"""Bring a quoted CSV cell that runs over several lines onto the line where it starts."""

import csv
import re

from antilimit._errors import InputError

_MAX_CELL_LINES = 100
_OPENS_A_CELL = re.compile(r'(?:^|[,;\t]) *+"')
QUOTED = re.compile(r'"[^"]*+"')
_COMMENTED_LINE = re.compile(r'[^"#]*+#| *+(?:[%!]|//)')
_STARTS_A_ROW = re.compile(r" *+[+-]?\.?\d[^\s,;]*+ *+(?:[,;\t]|$)")


def on_one_line(cell: str) -> str:
    """Replace line breaks by spaces, or by ↵ between digits, which a space would join."""
    return " ".join(re.sub(r"(?<=\d)[ \t]*+\n\s*+(?=\d)", "↵", cell).split())


def with_whole_cells(text: str) -> str:
    """Join each quoted cell onto its first line. Emptied lines stay, to keep the line numbers."""
    if '"' not in text:
        return text
    lines = text.split("\n")
    for start, first in enumerate(lines):
        if (
            not first.count('"') % 2
            or _COMMENTED_LINE.match(first)
            or not _OPENS_A_CELL.search(first)
        ):
            continue
        following = lines[start + 1 : start + _MAX_CELL_LINES]
        length = next((at for at, line in enumerate(following, 1) if line.count('"') % 2), 0)
        rest = following[:length]
        delimiter = next((mark for mark in ",;\t" if _is_record([first, *rest], mark)), None)
        if delimiter is None or not rest:
            continue
        for number, line in enumerate(rest, start + 2):
            if _STARTS_A_ROW.match(line) and line.count(delimiter) >= first.count(delimiter):
                raise InputError(
                    f"line {number} may be a row, or part of the cell that is quoted from line "
                    f"{start + 1}; close the quote there, or take the line break out of the cell"
                )
        whole = QUOTED.sub(lambda cell: on_one_line(cell[0]), "\n".join([first, *rest]))
        lines[start : start + length + 1] = [whole.replace("\n", " "), *[""] * length]
    return "\n".join(lines)


def _is_record(lines: list[str], delimiter: str) -> bool:
    """Whether the csv module takes the lines for exactly one row."""
    try:
        rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
        return len(list(rows)) == 1
    except csv.Error:
        return False
