"""Recognise a column of indices, and check that it has no gaps or repeats."""

import re
from collections import Counter
from itertools import pairwise

import attrs

from antilimit._errors import quoted
from antilimit._reader.grid import Grid, option
from antilimit._reader.node_columns import as_nodes, suggestion
from antilimit._reader.notation import PLAIN

# 4, 4.0 and 4) as well as the labels c4, a(4), c_{4} and z^4.
_INDEX = re.compile(r"\$?(?:[^\W\d]++ ?[=^]? ?)?[(\[{]?([+-]?\d{1,9})(?:[.,]0*+)?[)\]}]?:?\$?")
_SCIENTIFIC = re.compile(r"[+-]?\d*+\.?\d*+[eEdD][+-]?\d{1,3}")


def as_index(cell: str) -> int | None:
    if _SCIENTIFIC.fullmatch(cell) and PLAIN.fullmatch(plain := cell.lower().replace("d", "e")):
        number = float(plain)  # numpy.savetxt writes indices as it writes everything else
        return int(number) if number.is_integer() and abs(number) < 1e9 else None
    match = _INDEX.fullmatch(cell)
    return int(match[1]) if match else None


def looks_like_indices(cells: list[str]) -> bool:
    """Whether cells mostly count in equal steps. Flawed indices pass, to be reported later."""
    found = [as_index(cell) for cell in cells[:1000]]
    indices = sorted(index for index in found if index is not None)
    if len(indices) < 3:
        return indices in ([0, 1], [1, 2]) and len(found) <= 3
    step, count = _usual_step(indices)
    # Any two numbers are one step apart, so a single step counts only if it is 1.
    return 2 * count >= len(found) - 1 and (count > 1 or step == 1)


def counts(cells: list[str]) -> bool:
    """Whether three or more cells are indices that rise in equal steps, without a flaw."""
    indices = [index for index in map(as_index, cells) if index is not None]
    steps = {b - a for a, b in pairwise(indices)}
    return len(indices) == len(cells) > 2 and len(steps) == 1 and min(steps) > 0


def in_index_order(grid: Grid, position: int | None) -> tuple[Grid, range]:
    if position is None:
        return grid, range(len(grid.rows))
    otherwise = f"or give {option('index_column', 'none')} if these are not indices"
    if as_nodes(grid, position):
        otherwise = f"or, {suggestion(grid, position)}"
    rows = {}
    for row in grid.rows:
        cell = row.cell(position)
        if (index := as_index(cell)) is None:
            raise row.error(
                f"{quoted(cell)} is not an index (an integer of up to 9 digits); "
                f"correct it or put # before the line, {otherwise}"
            )
        if index in rows:
            raise row.error(f"index {index} occurs twice; remove one row, {otherwise}")
        rows[index] = row
    indices = sorted(rows)
    step, _ = _usual_step(indices)
    for previous, index in pairwise(indices):
        if (index - previous) % step:
            raise rows[index].error(
                f"index {index} breaks the steps of {step}; add the missing rows, {otherwise}"
            )
        if index - previous != step:
            raise rows[index].error(
                f"index {previous + step} is missing; add its row (with 0 if it vanishes), "
                + otherwise
            )
    ordered = attrs.evolve(grid, rows=[rows[index] for index in indices])
    return ordered, range(indices[0], indices[-1] + 1, step)


def _usual_step(indices: list[int]) -> tuple[int, int]:
    """The commonest rise in sorted indices (the smallest, if tied), and how often it occurs."""
    steps = Counter(b - a for a, b in pairwise(indices) if b > a)
    return min(steps.items(), key=lambda item: (-item[1], item[0]), default=(1, 0))
