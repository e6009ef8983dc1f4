"""Series that run across the page, where a row's first cell may be its label."""

import re
from itertools import pairwise, zip_longest

from antilimit._errors import InputError, quoted
from antilimit._reader.column_names import may_be_data, names_index, names_label
from antilimit._reader.grid import Grid, Options, TextRow, check_fields, one_column, option
from antilimit._reader.headings import is_regular
from antilimit._reader.indices import as_index, counts
from antilimit._reader.labels import BY_NAME, as_position, name_or_position, named
from antilimit._reader.notation import as_fractions, is_number

DIMENSION_LABEL = re.compile(r"\d(?:\+1)?-?[dD]")
# Programs number the columns that have no name, and mean no index by it.
_AUTOMATIC = re.compile(r"(?i:v|x|var|col|column|field) ?\d++")
_CONSTANT = re.compile(r"(?i:const\.?|constant(?: term)?|intercept)")


def under_indices(
    header: TextRow, body: list[TextRow], separator: str, options: Options
) -> Grid | None:
    """Rows below a header of indices, such as `D, n=1, n=2, n=3`; None for any other table."""
    cells, width = header.cells, max(len(row.cells) for row in body)
    first = body[0]
    lone = len(body) == 1 and is_number(first.cells[0])
    if counts(cells) and not any(map(is_number, cells)) and len(set(map(_stem, cells))) == 1:
        if lone and len(cells) == width:
            if _AUTOMATIC.fullmatch(cells[0]) or options.picks_columns:
                return None
            if _only_numbers_columns(cells):
                return one_column(body, separator)
            body = [TextRow(first.place, ["value", *first.cells])]
        elif len(cells) != width - 1:
            return None
        elif lone and not _names_indices(cells) and options.column is None:
            raise label_or_coefficient(first.place, first.cells[0])
        cells = ["", *cells]
    corner, *indices = cells
    if not counts(indices) or len(cells) < width or is_number(corner):
        return None
    if any(len(row.cells) == 1 and is_number(row.cells[0]) for row in body):
        return None  # the end of a list, and no label
    if corner and may_be_data([corner]) and not names_index(corner):
        return None
    if lone and not options.picks_columns and (counts(cells) or _CONSTANT.fullmatch(corner)):
        return one_column(body, separator)  # the corner heads a coefficient too
    if not _runs_across(indices, body, options):
        return None
    if _AUTOMATIC.fullmatch(indices[0]):
        indices = list(map(str, range(len(indices))))
    return transposed([TextRow(header.place, ["index", *indices]), *body], separator)


def _only_numbers_columns(headings: list[str]) -> bool:
    """Whether headings only number the columns, as `c1, c2, c3` may and `c2, c4, c6` do not."""
    plain = _stem(headings[0]).rstrip("_ ").isalpha() and not _names_indices(headings)
    return plain and list(map(as_index, headings[:2])) == [1, 2]


def _names_indices(headings: list[str]) -> bool:
    return names_index(_stem(headings[0]))


def _stem(heading: str) -> str:
    return re.sub(r"[+-]?\d+", "", heading).rstrip(",;").casefold()


def _runs_across(indices: list[str], body: list[TextRow], options: Options) -> bool:
    """Whether the series run along the rows. Under `c1, c2, c3`, three series may run down."""
    labels, label = [row.cells[0] for row in body], options.column
    says_so = _names_indices(indices)
    if label is None:
        return not options.picks_columns and (len(body) == 1 or says_so)
    if not named(labels, label) or named(indices, label):
        return False
    if as_position(label, len(indices) + 1) is None:
        return True
    if says_so:
        raise body[named(labels, label)[0]].error(
            f"{quoted(label)} is the label of this row, but also the position of a column; "
            f"give {name_or_position('column', label)}"
        )
    return False


def labelled_row(
    body: list[TextRow], names: list[str], separator: str, options: Options, wrapped: bool
) -> Grid | None:
    """The one row that holds the series, without its label; None if no label is certain."""
    first, label = body[0], options.column
    labels = [row.cells[0] for row in body]
    if label is not None:
        found = named(labels, label)
        if len(found) != 1 or named(names or first.cells[1:], label):
            return None
        if as_position(label, len(first.cells)) is not None or len(first.cells) < 3:
            return None
        table = len(body) > 1 and len({len(row.cells) for row in body}) == 1 and not wrapped
        if found == [0] and table and is_number(labels[0]) and not _starts_with_year(first):
            return None  # it heads the first column
        if found == [0] and wrapped:
            return Grid(one_column(body).rows[1:], labels[:1], separator)
        first = body[found[0]]
    elif len(body) > 1 or len(first.cells) < 4:
        return None
    elif is_number(labels[0]):
        if options.picks_columns or not (names and (not names[0] or names_label(names[0]))):
            return None
    elif may_be_data(labels) and not DIMENSION_LABEL.fullmatch(labels[0].rstrip(":")):
        return None
    rows = [TextRow(first.place, [cell]) for cell in first.cells[1:]]
    return Grid(rows, [] if label is None else first.cells[:1], separator)


def unlabelled_list(body: list[TextRow], names: list[str], separator: str, wrapped: bool) -> Grid:
    """Rows as one list, unless what they start with looks like a label."""
    first = body[0]
    starts = [as_index(row.cells[0]) for row in body]
    numbered = len(body) > 1 and all(a and b == a + 1 for a, b in pairwise(starts))
    stems = list(map(_stem, names))
    odd_heading = len(stems) > 3 and set(stems[1:]) == {stems[1]} != {stems[0]}
    if len(first.cells) > 3 and (
        _starts_with_year(first) or ((numbered or odd_heading) and not wrapped)
    ):
        raise label_or_coefficient(first.place, first.cells[0])
    return one_column(body, separator)


def label_or_coefficient(place: str, cell: str) -> InputError:
    return InputError(
        f"{place}: {quoted(cell)} may be the label of the row, or its first coefficient; give "
        f"{option('column', BY_NAME + cell)} if it is a label, or {option('column', 'all')} if not"
    )


def _starts_with_year(row: TextRow) -> bool:
    """Whether a row starts with a year, before numbers that are far smaller."""
    values = as_fractions(row.cells[:4])
    if len(values) < 4 or not row.cells[0].isdigit() or is_regular(values):
        return False
    return 1900 <= values[0] < 2100 and values[0] > 10 * abs(values[1])


def transposed(rows: list[TextRow], separator: str) -> Grid:
    """A table with its names down the left."""
    check_fields(len(rows) * max(len(row.cells) for row in rows))
    names, *columns = zip_longest(*(row.cells for row in rows), fillvalue="")
    across = [TextRow(f"column {number}", list(cells)) for number, cells in enumerate(columns, 2)]
    return Grid(across, [name.rstrip(":") for name in names], separator)
