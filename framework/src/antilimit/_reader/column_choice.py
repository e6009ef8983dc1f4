"""Decide which column holds the coefficients, which their indices and which their errors."""

import re
from itertools import pairwise

import attrs

from antilimit._errors import InputError
from antilimit._reader.column_names import (
    ERROR,
    IMAGINARY,
    REAL,
    RELATIVE,
    WORD,
    names_index,
    stem,
    words,
)
from antilimit._reader.grid import Grid, Options, one_column, option
from antilimit._reader.headings import with_numeric_header
from antilimit._reader.indices import as_index, looks_like_indices
from antilimit._reader.labels import find, listed
from antilimit._reader.node_columns import as_nodes, is_named_as_nodes, suggestion
from antilimit._reader.notation import is_number

MAX_COLUMNS = 1000


@attrs.frozen
class Roles:
    value: int
    imaginary: int | None = None
    index: int | None = None
    error: int | None = None
    nodes: int | None = None


def assign_roles(grid: Grid, options: Options) -> tuple[Grid, Roles]:
    if options.column == "all" and "all" not in grid.names:
        grid, options = one_column(grid.rows, grid.separator), options._replace(column=None)
    if grid.width > MAX_COLUMNS:
        raise grid.rows[0].error(
            f"more than {MAX_COLUMNS:,} columns; give {option('column', 'all')} if it is one list"
        )
    grid = with_numeric_header(grid, options)
    numeric = [column for column in range(grid.width) if _holds_numbers(grid, column)]
    if grid.names and numeric and numeric[-1] >= len(grid.names):
        raise next(row for row in grid.rows if row.cell(numeric[-1])).error(
            "there are more cells than names; name every column, and quote numbers with commas"
        )
    pairs = _complex_pairs(grid, numeric)
    value = imaginary = None
    if options.column is not None:
        named = [real for real in pairs if stem(grid.name(real), REAL) == words(options.column)]
        value = named[0] if named else _find(grid, options.column, "column")
        imaginary = pairs[value] if named else None
    error = None
    if options.error_column not in (None, "none"):
        error = _find(grid, options.error_column, "error_column")
    label, keyword = (options.steps, "steps") if options.sizes is None else (options.sizes, "sizes")
    nodes = None if label is None else _find(grid, label, keyword)
    taken = (value, error, nodes, *pairs, *pairs.values())
    index = _index(grid, numeric, options.index_column, taken)
    # A column such as N beside the steps h is those nodes again, and no index.
    is_guessed = options.index_column is None
    if nodes is not None and is_guessed and index is not None and as_nodes(grid, index):
        numeric, index = [column for column in numeric if column != index], None

    rest = [column for column in numeric if column not in (index, error, nodes, *pairs.values())]
    # pandas numbers its rows in a column without a name.
    if grid.names and not grid.name(0) and index and looks_like_indices(grid.column(0)):
        rest = [column for column in rest if column != 0]
    series = [column for column in rest if not _names_error(grid, column)] or rest
    if nodes is None and is_guessed and options.for_a_limit:
        _refuse_to_ignore_nodes(grid, rest, value)
    if value is None:
        value = _only_series(grid, series, index if nodes is None else nodes)
        imaginary = pairs.get(value)
    if options.error_column is None:
        errors = [column for column in rest if column not in (*series, value)]
        error = _error_of(grid, value, series, errors)
    roles = [column for column in (value, index, error, nodes) if column is not None]
    if len(set(roles)) < len(roles):
        raise InputError("one column is given two roles; give each option a column of its own")

    rows = list(grid.rows)
    if index is not None:  # the indices will show any gap, so a row of remarks alone can go
        rows = [row for row in rows if any(map(row.cell, (index, value, *numeric)))]
    # Series that share a table may differ in length.
    while len(rows) > 1 and not rows[-1].cell(value) and any(map(rows[-1].cell, series)):
        rows.pop()
    return attrs.evolve(grid, rows=rows), Roles(value, imaginary, index, error, nodes)


def _refuse_to_ignore_nodes(grid: Grid, columns: list[int], value: int | None) -> None:
    """Values at uneven nodes, taken for a plain sequence, lead to a wrong limit."""
    first, *others = columns or [0]
    if not others or first == value or not (nodes := as_nodes(grid, first)):
        return
    if value is not None:
        geometric = len({b / a for a, b in pairwise(nodes)}) == 1
        is_bare_pair = not grid.names and len(others) == 1
        if geometric or not (is_named_as_nodes(grid, first) or is_bare_pair):
            return
    remedy = suggestion(grid, first)
    if value is None and not is_named_as_nodes(grid, first):
        remedy += f"; if it is a sequence of its own, choose one with {option('column')}"
    raise InputError(f"column {first + 1} is not an index; {remedy}")


def _holds_numbers(grid: Grid, column: int) -> bool:
    """Whether any cell resembles a number, so that a spoilt column is not taken for remarks."""
    return any(
        is_number(cell) or (re.match(r"\W*+\d", cell) and not WORD.search(cell))
        for cell in grid.column(column)
    )


def _names_error(grid: Grid, column: int) -> bool:
    name = grid.name(column)
    is_delta = name[:1] == "d" and name[1:].lstrip("_") == grid.name(column - 1) != ""
    return stem(name, ERROR) is not None or (column > 0 and is_delta)


def _find(grid: Grid, label: str, keyword: str) -> int:
    return find(grid.names, grid.width, label, keyword)


def _index(
    grid: Grid, numeric: list[int], label: str | None, taken: tuple[int | None, ...]
) -> int | None:
    if label is not None:
        return None if label == "none" else _find(grid, label, "index_column")
    named = [c for c, name in enumerate(grid.names) if names_index(name) and c not in taken]
    counting = [column for column in named if looks_like_indices(grid.column(column))]
    if len({tuple(grid.column(column)) for column in counting}) > 1:
        raise InputError(
            f"columns {listed(grid.names, counting)} could each be the index; "
            f"choose one with {option('index_column')}"
        )
    if counting or grid.width == 1:
        return next(iter(counting or named), None)
    leftmost = next((column for column in range(grid.width) if any(grid.column(column))), 0)
    for column in dict.fromkeys([leftmost, *numeric[:1]]):
        cells = grid.column(column)
        if column in taken or not looks_like_indices(cells):
            continue
        if numeric == [column] != [0]:
            break
        others = [other for other in numeric if other != column]
        if others and all(_names_error(grid, other) and other not in taken for other in others):
            raise InputError(
                f"{listed(grid.names, [column])} may be indices, or values with errors beside "
                f"them; give {option('index_column', column + 1)} or "
                + option("index_column", "none")
            )
        indices = [index for index in map(as_index, cells) if index is not None]
        if indices != sorted(indices):
            raise grid.rows[0].error(
                f"column {column + 1} looks like indices, but they do not rise; give "
                f"{option('index_column', column + 1)} to sort by them, or "
                f"{option('index_column', 'none')}"
            )
        return column
    return next(iter(named), None)


def _complex_pairs(grid: Grid, numeric: list[int]) -> dict[int, int]:
    """The column of imaginary parts that belongs to each column of real parts."""
    imaginary = {
        tuple(rest): column
        for column in numeric
        if (rest := stem(grid.name(column), IMAGINARY)) is not None
    }
    return {
        column: imaginary[tuple(rest)]
        for column in numeric
        if (rest := stem(grid.name(column), REAL)) is not None and tuple(rest) in imaginary
    }


def _only_series(grid: Grid, series: list[int], index: int | None) -> int:
    # Copies of the index are no series, unless there is nothing else.
    series = [column for column in series if not names_index(grid.name(column))] or series
    if len(series) == 1:
        return series[0]
    if not series:
        # Reading a column that holds no number reports its first cell, which says the most.
        for column in range(grid.width):
            if column != index:
                return column
        raise InputError(
            "the file holds indices but no coefficients; add their column, or give "
            f"{option('index_column', 'none')} if these are the coefficients"
        )
    remedy = f"choose one with {option('column')}"
    if not grid.names:
        if sparse := [row for row in grid.rows if len(row.cells) != len(grid.rows[0].cells)]:
            raise sparse[0].error(
                f"{len(sparse[0].cells)} field(s), but {grid.rows[0].place} has "
                f"{len(grid.rows[0].cells)}; make the rows alike, or {remedy}, which may be 'all'"
            )
        remedy += f" and any uncertainties with {option('error_column')}"
        remedy += ", or head them 're' and 'im'" if len(series) == 2 else ""
        remedy += "; --column all reads the rows as one list" if index is None else ""
    if index is None and as_nodes(grid, series[0]):
        remedy += f"; but {suggestion(grid, series[0])}"
    raise InputError(f"columns {listed(grid.names, series)} could each be the series; {remedy}")


def _error_of(grid: Grid, value: int, series: list[int], errors: list[int]) -> int | None:
    """An error column belongs to the series that it names, or else to the one on its left."""
    by_name = {tuple(words(grid.name(column))): column for column in series}

    def owner(error: int) -> int:
        neighbour = max((column for column in series if column < error), default=series[0])
        rest = tuple(stem(grid.name(error), ERROR) or ())
        return by_name.get(rest, neighbour) if rest else neighbour

    own = [error for error in errors if owner(error) == value]
    absolute = [error for error in own if stem(grid.name(error), RELATIVE) is None]
    if own and len(absolute) != 1:
        raise InputError(
            f"the absolute uncertainty is not clear from {listed(grid.names, own)}; "
            f"give its column, or none, with {option('error_column')}"
        )
    return next(iter(absolute), None)
