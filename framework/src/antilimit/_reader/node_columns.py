"""Recognise a column of sizes or steps, which only the user can say how to use."""

import itertools
from fractions import Fraction

from antilimit._input.nodes import MAX_NODES
from antilimit._reader.column_names import words
from antilimit._reader.grid import Grid, option
from antilimit._reader.notation import as_fractions

_SIZE = {"l", "n", "x", "size", "sizes", "length", "sites", "points", "cells", "cardinal", "chi"}
_STEP = {"h", "dt", "dx", "tau", "a", "step", "steps", "spacing", "eps", "epsilon", "τ", "δt"}


def as_nodes(grid: Grid, column: int) -> list[Fraction] | None:
    """The column in rising order, if it is positive, runs one way, and does not simply count."""
    values = as_fractions(grid.column(column)[:MAX_NODES])
    gaps = {b - a for a, b in itertools.pairwise(values)}
    if len(values) < 3 or min(values) <= 0 or min(gaps) * max(gaps) <= 0:
        return None
    counts = len(gaps) == 1 and all(x.denominator == 1 for x in values)
    return None if counts else sorted(values)


def is_named_as_nodes(grid: Grid, column: int) -> bool:
    return bool((_SIZE | _STEP).intersection(words(grid.name(column))))


def suggestion(grid: Grid, column: int) -> str:
    """What to do about a column that `as_nodes` accepts."""
    label = grid.name(column) if grid.name(column).isalnum() else column + 1
    return (
        f"if column {column + 1} holds the nodes of a limit, give {option('sizes', label)} "
        f"for sizes that grow, or {option('steps', label)} for steps that go to 0"
    )
