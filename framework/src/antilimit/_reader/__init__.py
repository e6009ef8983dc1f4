"""Read coefficients from files as people keep them, and refuse what could be misread.

A file passes through `source` (bytes to lines), the reader of its form (lines to a `Grid` of text:
`workbook`, `oeis`, `printouts`, `expansions`, `lists`, `labelled`, or else `layout`),
`column_choice` (which column is what), and `indices` and `values` (text to exact numbers).
"""

from antilimit._errors import InputError, InputTypeError, quoted
from antilimit._input.series import Series
from antilimit._reader.column_choice import Roles, assign_roles
from antilimit._reader.console import without_console
from antilimit._reader.expansions import read_power_series
from antilimit._reader.grid import Grid, Options, option
from antilimit._reader.indices import in_index_order
from antilimit._reader.labelled import read_labelled
from antilimit._reader.layout import read_table
from antilimit._reader.lists import read_lists
from antilimit._reader.oeis import read_oeis
from antilimit._reader.printouts import read_printout
from antilimit._reader.source import PathOrStream, as_text, read_content, split_lines
from antilimit._reader.values import read_values
from antilimit._reader.workbook import ZIP_SIGNATURE, read_workbook

__all__ = ["read", "read_series"]


def read_series(
    path: PathOrStream,
    *,
    column: str | int | None = None,
    index_column: str | int | None = None,
    error_column: str | int | None = None,
    decimal: str | None = None,
    sizes: str | int | None = None,
    steps: str | int | None = None,
    sheet: str | int | None = None,
) -> Series:
    """Read a list or a table of coefficients, exactly as they are written.

    path: a file name or an open stream.
    column: the coefficients, or "all" to read every number, row after row.
    index_column: the powers of z, or "none".
    error_column: the uncertainties, or "none".
    decimal: the decimal mark, "." or ",". The other one may then group thousands.
    sizes, steps: the column of the sizes or steps at which the values were computed.
    sheet: the sheet of a workbook.

    The options are needed only where a file is ambiguous, and the error then names the one to give.
    A column or sheet is given by its name, or by its number counted from 1. Where a name is itself
    a number, "name:2" and "position:2" say which is meant.

    Returns a `Series`, which every call accepts in place of a list.

    >>> import io, antilimit as al
    >>> print(*al.read_series(io.StringIO("1, -1/2, 1/3")))
    1 -1/2 1/3
    """
    columns, nodes = map(_label, (column, index_column, error_column)), map(_label, (sizes, steps))
    return read(path, Options._make([*columns, decimal, *nodes, _label(sheet), False]))


def read(path: PathOrStream, options: Options) -> Series:
    if options.decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {quoted(options.decimal)}")
    if options.sizes is not None and options.steps is not None:
        raise InputError(f"give either {option('sizes')} or {option('steps')}, not both")
    grid, roles = assign_roles(_grid(read_content(path), options), options)
    grid, indices = in_index_order(grid, roles.index)
    coefficients, uncertainties = read_values(grid, roles, options.decimal)
    nodes = None
    if roles.nodes is not None:
        nodes, _ = read_values(grid, Roles(roles.nodes), options.decimal)
    return Series(
        coefficients,
        uncertainties=uncertainties,
        first_index=indices.start,
        index_step=indices.step,
        sizes=nodes if options.steps is None else None,
        steps=None if options.steps is None else nodes,
    )


def _grid(content: bytes | str, options: Options) -> Grid:
    if isinstance(content, bytes) and content.startswith(ZIP_SIGNATURE):
        return read_workbook(content, options)
    text = as_text(content)
    if options.sheet is not None:
        raise InputError(f"the file is text, not a workbook; leave out {option('sheet')}")
    if record := read_oeis(text):
        return record
    lines, comments = split_lines(without_console(text))
    return (
        read_printout(lines)
        or read_power_series(lines)
        or read_lists(lines, options)
        or read_labelled(lines, options)
        or read_table(lines, comments, options)
    )


def _label(column: object) -> str | None:
    if isinstance(column, bool) or not isinstance(column, str | int | None):
        raise InputTypeError(
            f"a column or sheet is given by its name or number, not {quoted(column)}"
        )
    if isinstance(column, int):
        return quoted(column)
    return column and column.strip()
