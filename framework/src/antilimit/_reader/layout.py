"""Plain text and CSV: find the numbers among titles and footers, and tell lists from tables."""

import re
from itertools import filterfalse, islice

from antilimit._errors import InputError, quoted
from antilimit._reader.across import (
    DIMENSION_LABEL,
    label_or_coefficient,
    labelled_row,
    transposed,
    under_indices,
    unlabelled_list,
)
from antilimit._reader.column_names import (
    ERROR,
    PARAMETER,
    WORD,
    is_prose,
    is_units,
    may_be_data,
    names_index,
    stem,
)
from antilimit._reader.grid import Grid, Line, Options, TextRow, check_fields, option
from antilimit._reader.indices import as_index, counts, looks_like_indices
from antilimit._reader.notation import complex_literal, is_number, without_constructors
from antilimit._reader.separators import SPACE, find_separator, split

_SAMPLE = 1000
_STARTS_WITH_NUMBER = re.compile(r"""[\s"'$|(+-]*+\.?\d(?![\w-]*+ [^\W\d]{3}|\d{3}-\d\d-)""")
_RULE = re.compile(
    r"(?=.*[-=_]{3})[-=_+±|: \t]++|\\(?:hline|\w+rule|begin|end)\b.*|[,;\s]++|(?:\"\"[,;]?){2,}"
)
_ELLIPSIS = re.compile(r"(?:^|(?<=[\s,;]))(?:\.{3,4}|\\[lc]?dots)$")
_LABEL = re.compile(r"[^\W\d][^:=,;]*+(?::?=|:) *+(?=[+-]?\.?\d[^\s,;]*+[\s,;]++[+-]?\.?\d)")
# `c=1 2 5` is a list, but in `d=3 1 6 30`, or before a tab, the first number may be a parameter.
_SETTING = re.compile(rf"(?:{PARAMETER}|\w++(?==[^\s,;]++\t))=([^\s,;]++)")
_PAIR = re.compile(r"(?<![\w.])\( *+([+-]?[\d.][^\s,()]*+) *+, *+([+-]?[\d.][^\s,()]*+) *+\)")
_SPACED_DIGITS = re.compile(r"[+-]?\d{1,3}(?: \d{3})*+(?:\.(?:\d{3} |\d{5} )*+\d++)?")


def read_table(
    lines: list[Line], comments: list[Line], options: Options, separator: str = ""
) -> Grid:
    lines = _with_complex_pairs(_without_decoration(lines, options), options)
    numeric = (x for x in lines if _STARTS_WITH_NUMBER.match(x.text))
    sample = list(islice(filterfalse(_starts_with_dimension, numeric), _SAMPLE))
    labelled = not sample
    sample = sample or [line for line in lines[-_SAMPLE:] if re.search(r"\d", line.text)]
    if not sample:
        return Grid([])
    above = [line for line in lines[:_SAMPLE] if line.number < sample[0].number]
    separator = separator or find_separator(
        sample, above[-1].text if above else "", options.decimal
    )
    check_fields(sum(len(line.text.split(separator.strip(" ") or None)) - 1 for line in lines))
    lines = [line for line in lines if line.text.strip(separator + '"') or line.text == '""']
    rows = [TextRow(line.place, split(line.text, separator) or [""]) for line in lines]

    wrapped = _is_wrapped(sample)
    if not wrapped and (grid := _below_a_header_of_indices(rows, separator, options)):
        return grid
    start, stop = _extent(rows, labelled, separator)
    while start and lines[start - 1].text == '""':  # a single column's empty cell
        start -= 1
    body = rows[start:stop]
    corner = body[0].cells[0]
    if labelled and len(body[0].cells) > 2 and names_index(corner) and body[-1].cells[0] != corner:
        return transposed(body, separator)
    # A header may be a comment, as numpy.savetxt writes it.
    remarks = [line for line in comments if line.number < lines[start].number]
    names = _header([*remarks[-3:], *lines[:start][-3:]], body, separator)
    if not names and _lost_its_values(lines[start:stop], body):
        names = ["index"]
    if grid := labelled_row(body, names, separator, options, wrapped):
        return grid
    if _is_list(lines[start:stop], body, names, options):
        return unlabelled_list(body, names, separator, wrapped)
    if separator == SPACE:
        _check_alignment(body, names, options)
    return Grid(body, names, separator)


def _is_wrapped(lines: list[Line]) -> bool:
    """Whether trailing commas continue a list. In a padded CSV, all lines have as many commas."""
    commas = {line.text.count(",") for line in lines}
    return len(commas) > 1 and all(line.text.endswith(",") for line in lines[:-1])


def _starts_with_dimension(line: Line) -> bool:
    """Whether a line is a row of numbers with a label such as 3D."""
    cells = re.split(r"[\s,;|]+", line.text.replace('"', ""), maxsplit=3)
    return len(cells) > 3 and bool(DIMENSION_LABEL.fullmatch(cells[0].rstrip(":")))


def _below_a_header_of_indices(
    rows: list[TextRow], separator: str, options: Options
) -> Grid | None:
    def holds_numbers(row: TextRow) -> bool:
        return any(map(is_number, row.cells)) and not _is_footer(row, separator)

    filled = [at for at, row in enumerate(rows[:_SAMPLE]) if holds_numbers(row)]
    if not filled or not all(_is_footer(row, separator) for row in rows[filled[-1] + 1 :]):
        return None
    # Indices that are bare numbers make the header the first row with any.
    for at in (filled[0] - 1, filled[0]):
        body = rows[at + 1 : filled[-1] + 1]
        if at >= 0 and body and (grid := under_indices(rows[at], body, separator, options)):
            return grid
    return None


def _without_decoration(lines: list[Line], options: Options) -> list[Line]:
    """Drop rules, a list's label, and the dots or full stop after its last number."""
    lines = [
        line._replace(text=without_constructors(line.text))
        for line in lines
        if not _RULE.fullmatch(line.text) and not line.text.startswith("sep=")
    ]
    if lines:
        number, text, unit = lines.pop()
        if _ELLIPSIS.search(text):
            text = _ELLIPSIS.sub("", text).rstrip(",; \t")
        text = re.sub(r"(/\d++)\.$", r"\1", text)
        if text.strip(",;. \t"):
            lines.append(Line(number, text, unit))
    for position, (number, text, unit) in enumerate(lines[:_SAMPLE]):
        if _STARTS_WITH_NUMBER.match(text):
            break
        if label := _LABEL.match(text):
            if position == len(lines) - 1 or text.endswith(","):
                if options.column is None and (setting := _SETTING.match(text)):
                    raise label_or_coefficient(lines[position].place, setting[1])
                lines[position] = Line(number, text[label.end() :], unit)
            break
    return lines


def _with_complex_pairs(lines: list[Line], options: Options) -> list[Line]:
    """Fortran and C++ print a complex number as (re,im), and Python a row as (n, c)."""
    if not any("(" in line.text for line in lines):
        return lines
    pairs = [pair for line in lines if (pair := _PAIR.fullmatch(line.text.rstrip(",")))]
    as_rows = bool(pairs) and options.index_column not in (None, "none")
    firsts = [pair[1] for pair in pairs]
    if options.index_column is None and looks_like_indices(firsts) and "." not in firsts[0]:
        raise InputError(
            f"{quoted(pairs[0][0])} may be an index and a value, or a complex number; give "
            f"{option('index_column', 1)} or {option('index_column', 'none')}"
        )

    def rewrite(pair: re.Match[str]) -> str:
        return f"{pair[1]}, {pair[2]}" if as_rows else complex_literal(pair[1], pair[2])

    return [line._replace(text=_PAIR.sub(rewrite, line.text)) for line in lines]


def _extent(rows: list[TextRow], labelled: bool, separator: str) -> tuple[int, int]:
    """Where the numbers start and stop. What lies outside must be unmistakably not data."""

    def is_data(row: TextRow) -> bool:
        return any(map(is_number, row.cells if labelled else row.cells[:1]))

    start = next((position for position, row in enumerate(rows) if is_data(row)), len(rows))
    # Spaces part the words of a title too, so a number among them says little.
    for position in range(start - 1, max(start - _SAMPLE, -1), -1):
        row = rows[position]
        text = " ".join(row.cells)
        if separator == SPACE and is_prose(text) and WORD.match(text):
            break
        if position < start - 1 and (
            WORD.search(text) or len(rows[min(start, len(rows) - 1)].cells) > 1
        ):
            break
        if may_be_data(row.cells) and not _is_header_of_pandas(row.cells):
            cell = next(cell for cell in row.cells if not is_number(cell))
            raise row.error(
                f"{quoted(cell)} is not a number; correct it, or put # before a title line"
            )
    if start == len(rows):
        raise rows[-1].error(f"{quoted(rows[-1].cells[0])} is not a number; no line holds one")
    stop = len(rows)
    while not is_data(last := rows[stop - 1]) and _is_footer(last, separator):
        stop -= 1
    return start, stop


def _is_header_of_pandas(cells: list[str]) -> bool:
    """pandas numbers the columns that have no name, and leaves the cell above the index empty."""
    return cells == ["", *map(str, range(len(cells) - 1))]


def _is_footer(row: TextRow, separator: str) -> bool:
    if separator != SPACE and any(map(is_number, row.cells)):
        return False
    return row.cells[0][:1].isalpha() and is_prose(" ".join(row.cells))


def _header(candidates: list[Line], body: list[TextRow], separator: str) -> list[str]:
    """The nearest line above the numbers that has a name for each column."""
    widths = {len(row.cells) for row in body}
    width = max(widths)
    fitting = []
    for _, text, _ in reversed(candidates):
        readings = [split(text, separator), re.split(r"\s{2,}|\t", text.strip()), text.split()]
        for names in readings:
            delimited = names is readings[0] and separator != SPACE
            wider = len(names) > width and delimited and (width > 1 or names_index(names[0]))
            shorter = delimited and len(names) > 1 and len(names) in widths
            if (len(names) == width or wider or shorter) and not is_units(names):
                fitting.append(names)
            elif len(names) == width - 1 and _follows_row_numbers(names, body):
                fitting.append(["", *names])
    return max(fitting, key=lambda names: any(map(names_index, names)), default=[])


def _follows_row_numbers(names: list[str], body: list[TextRow]) -> bool:
    """R and pandas print a table with its rows numbered, and no name above those numbers."""
    if len(names) < 2 or not names_index(names[0]) or body[0].cells[0] not in ("0", "1"):
        return False
    return all(counts([row.cell(at) for row in body[:_SAMPLE]]) for at in (0, 1))


def _lost_its_values(lines: list[Line], rows: list[TextRow]) -> bool:
    """Whether counting numbers stand beside an empty column, as a failed export leaves them."""
    return (
        all(line.text.endswith("\t") for line in lines)
        and all(len(row.cells) == 1 for row in rows)
        and looks_like_indices([row.cells[0] for row in rows])
    )


def _is_list(lines: list[Line], rows: list[TextRow], names: list[str], options: Options) -> bool:
    """Whether the rows are one sequence that was broken into lines."""
    widths = [len(row.cells) for row in rows]
    if max(widths) == 1 or options.picks_columns or any(map(names_index, names)):
        return False
    if len(rows) == 1:
        return True
    continued = [line.text.endswith(",") for line in lines]
    indexed = looks_like_indices([row.cells[0] for row in rows])
    if all(continued[:-1]) and (not continued[-1] or len(set(widths)) > 1):
        return not (indexed and len(rows) > 2)
    headed = len(names) >= max(widths)
    if headed or indexed or all(_SPACED_DIGITS.fullmatch(line.text) for line in lines):
        return False
    # Text wraps into full lines and a shorter last one. A table with a hole has a short line
    # anywhere, and is too like a list when it has only two columns.
    return min(widths[:-1]) > max(2, widths[-1])


def _check_alignment(rows: list[TextRow], names: list[str], options: Options) -> None:
    """Refuse uneven rows. Spaces cannot mark an empty cell, so numbers would change column."""
    if options.column == "all":
        return
    first = rows[0]
    width = max(len(row.cells) for row in rows)
    named_error = len(names) == width > 2 and stem(names[-1], ERROR) is not None
    optional_error = named_error or options.error_column == str(width)
    labels = as_index(first.cells[0]) is not None and len(first.cells) > 1
    for row in rows:
        uneven = abs(len(row.cells) - len(first.cells)) > optional_error
        if uneven or not names:
            for cell in row.cells[labels:]:
                if (uneven or len(row.cells) > 1) and not is_number(cell):
                    raise row.error(
                        f"{quoted(cell)} is not a number; correct it, or put # before a remark"
                    )
        if uneven:
            raise row.error(
                f"{len(row.cells)} field(s), but {first.place} has {len(first.cells)}; make the "
                f"rows alike, or give {option('column', 'all')} if they are one list"
            )
