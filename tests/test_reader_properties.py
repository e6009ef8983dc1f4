"""Generated files: what is written is what is read, and nothing else ever is."""

import io
from contextlib import suppress
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from antilimit._errors import InputError
from antilimit._reader import read_series

quick = settings(max_examples=120, derandomize=True, deadline=None, database=None)

numbers = st.one_of(
    st.integers(-(10**12), 10**12),
    st.fractions(max_denominator=1000),
    st.builds(
        lambda digits, power: Decimal(f"{digits}e{power}"),
        st.integers(-(10**8), 10**8),
        st.integers(-12, 4),
    ),
)
series = st.lists(numbers, min_size=3, max_size=8)
encodings = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
newlines = st.sampled_from(["\n", "\r\n", "\r"])


@st.composite
def tables(draw):
    """Lines of a table, with the values, indices and decimal mark that they were written from."""
    values = draw(series)
    first, step = draw(st.integers(-2, 30)), draw(st.integers(1, 3))
    indices = range(first, first + step * len(values), step)
    separator = draw(st.sampled_from([",", ", ", ";", "\t", " ", "   ", " | "]))
    mark = "." if "," in separator else draw(st.sampled_from(".,"))
    quote = draw(st.sampled_from(["", '"'])) if separator in ",;\t" else ""
    rows = [(str(n), str(c).replace(".", mark)) for n, c in zip(indices, values, strict=True)]
    header = draw(st.sampled_from([[], [("n", "c")], [("Série à haute température",)]]))
    lines = [separator.join(quote + cell + quote for cell in row) for row in header + rows]
    return lines, tuple(values), indices, mark


@quick
@given(tables(), encodings, newlines)
def test_a_table_is_read_back_once_its_decimal_mark_is_known(table, encoding, newline):
    lines, values, indices, mark = table
    content = newline.join(lines).encode(encoding)
    try:
        found = read_series(io.BytesIO(content))
    except InputError as error:
        found = read_series(io.BytesIO(content), decimal=mark if "--decimal" in str(error) else "?")
    assert (found.coefficients, found.indices) == (values, indices)


@quick
@given(series, st.sampled_from(["[]", "{}", ("", "")]), st.sampled_from([", ", " ", "\n", ",\n"]))
def test_a_list_is_read_back(values, brackets, separator):
    text = brackets[0] + separator.join(map(str, values)) + brackets[1]
    assert read_series(io.StringIO(text)).coefficients == tuple(values)


@quick
@given(tables(), st.data())
def test_a_stray_character_never_changes_or_drops_a_number(table, data):
    lines, values, indices, mark = table
    row = data.draw(st.integers(-len(values), -1))
    at = data.draw(st.integers(0, len(lines[row])))
    lines[row] = lines[row][:at] + data.draw(st.sampled_from("SOl?~@")) + lines[row][at:]
    with suppress(InputError):
        found = read_series(io.StringIO("\n".join(lines)), decimal=mark)
        assert (found.coefficients, found.indices) == (values, indices)


pieces = st.sampled_from(
    [*"012 ,;.\n\n\t-+/()[]{}\"'#eEIjn=:|&\\±", "0 1\n", "1,5", "...", "n,c\n", "error", '{"a":']
)


@settings(quick, max_examples=300)
@given(
    st.one_of(st.lists(pieces, max_size=25).map("".join).map(str.encode), st.binary(max_size=30)),
    st.sampled_from([{}, {"column": 2}, {"column": "all"}, {"decimal": ","}, {"error_column": 2}]),
)
def test_any_input_gives_a_series_or_a_one_line_error(content, options):
    try:
        outcome = str(len(read_series(io.BytesIO(content), **options)))
    except InputError as error:
        outcome = str(error)
    assert outcome != "0"
    assert outcome.isprintable()
