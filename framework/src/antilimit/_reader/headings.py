"""Tell a first row of numbers that head the columns from a first row of data."""

from fractions import Fraction
from itertools import pairwise

from antilimit._reader.grid import Grid, Options, option
from antilimit._reader.indices import as_index, counts
from antilimit._reader.labels import BY_NAME, BY_POSITION, as_position, named
from antilimit._reader.notation import as_fractions


def with_numeric_header(grid: Grid, options: Options) -> Grid:
    """The first row is a header if `column` names one of its cells, and can mean nothing else."""
    label = options.column
    if grid.names or label is None or label.startswith(BY_POSITION) or len(grid.rows) < 2:
        return grid
    first = grid.rows[0]
    position, headed = as_position(label, grid.width), named(first.cells, label)
    if position is None:
        if grid.width == 1 and label.isdigit():  # a position, in a file that was meant to be wider
            return grid
        return Grid(grid.rows[1:], first.cells, grid.separator) if headed else grid
    if _starts_an_axis(grid, options) or not _may_be_header(grid, headed not in ([], [position])):
        return grid
    heading = label if headed else first.cell(position)
    doubt = f", and {label} a position or a heading" if headed else ""
    raise first.error(
        f"the first row may be a header{doubt}; give {option('column', BY_NAME + heading)} if it "
        f"is a header, or {option('column', BY_POSITION + label)} if it is data"
    )


def _starts_an_axis(grid: Grid, options: Options) -> bool:
    """Whether the first row has an index or a node that belongs with those below it."""
    for label in (options.sizes, options.steps):
        if label and (at := as_position(label, grid.width)) is not None:
            return _runs_one_way(as_fractions(grid.column(at)[:20]))
    given = as_position(options.index_column or "", grid.width)
    cells = next((c for at in range(given or 0, grid.width) if any(c := grid.column(at)[:20])), [])
    if len(cells) == 2:
        return list(map(as_index, cells)) in ([0, 1], [1, 2])
    if counts(cells) or counts(cells[::-1]):
        return True
    return grid.width == 2 and len(cells) > 3 and is_regular(as_fractions(cells))


def _may_be_header(grid: Grid, named_elsewhere: bool) -> bool:
    first, *body = ([cell for cell in row.cells if cell] for row in grid.rows[:20])
    values = as_fractions(first)
    if len(values) < 2 or len(set(values)) < len(values):
        return False
    if named_elsewhere or (is_regular(values) and not is_regular(as_fractions(body[0]))):
        return True
    # Parameters are typed, and so are shorter than the results below them.
    return values == sorted(values) and all(
        _decimals(heading) < _decimals(cell)
        for row in body
        for heading, cell in zip(first, row, strict=False)
    )


def _decimals(cell: str) -> int:
    return len(cell.replace(",", ".").partition(".")[2])


def _runs_one_way(values: list[Fraction]) -> bool:
    return len(values) > 1 and len({(b > a) - (b < a) for a, b in pairwise(values)}) == 1


def is_regular(values: list[Fraction]) -> bool:
    """Whether three or more numbers go by a constant difference or ratio."""
    if len(values) < 3 or not _runs_one_way(values):
        return False
    pairs = list(pairwise(values))
    return len({b - a for a, b in pairs}) == 1 or (
        all(values) and len({b / a for a, b in pairs}) == 1
    )
