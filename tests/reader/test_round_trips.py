"""Generated files: what is written is what is read, and nothing else ever is."""

import csv
import io
from contextlib import suppress
from decimal import Decimal

import openpyxl
import pytest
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


@pytest.mark.slow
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


@pytest.mark.slow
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


def chunks(values, size):
    return [(at, list(map(str, values[at : at + size]))) for at in range(0, len(values), size)]


@quick
@given(series, st.integers(1, 8), st.sampled_from(["R", "MATLAB", "PARI"]))
def test_a_printed_vector_is_read_back_however_it_wraps(values, size, program):
    rows = chunks(values, size)
    text = {
        "R": "\n".join(f"[{at + 1}] {' '.join(row)}" for at, row in rows),
        "MATLAB": "v =\n"
        + "\n".join(
            f"Columns {at + 1} through {at + len(row)}\n{' '.join(row)}" for at, row in rows
        ),
        "PARI": "%7 = [" + ",\n".join(", ".join(row) for _, row in rows) + "]",
    }[program]
    assert read_series(io.StringIO(text)).coefficients == tuple(values)


@quick
@given(series, st.integers(-2, 30), st.sampled_from(["OEIS", "log", "across", "CSV", "series"]))
def test_forms_with_indices_are_read_back(values, first, form):
    pairs, stream = list(enumerate(values, first)), io.StringIO()
    csv.writer(stream).writerows([("n", "c", "note"), *((*pair, 'a,\n"b"') for pair in pairs)])
    terms = [f"{c}*w^({n})" for n, c in pairs if c or n == first]
    text = {
        "OEIS": f"%S A000000 {','.join(map(str, values))}\n%O A000000 {first},1",
        "log": "\n".join(f"order {n}: value = {c}" for n, c in pairs),
        "across": f"D {' '.join(f'n={n}' for n, _ in pairs)}\n3 {' '.join(map(str, values))}",
        "CSV": stream.getvalue(),
        "series": " +\n".join([*terms, f"O(w^{first + len(values)})"]),
    }[form]
    found = read_series(io.StringIO(text))
    assert (found.coefficients, found.first_index) == (tuple(values), first)


@settings(quick, max_examples=30)
@given(series, st.integers(0, 3))
def test_a_workbook_is_read_back(values, margin):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for n, c in [("n", "c"), *enumerate(values)]:
        book.active.append([*[None] * margin, n, c if isinstance(c, int | Decimal) else str(c)])
    book.save(stream)
    assert read_series(io.BytesIO(stream.getvalue())).coefficients == tuple(values)


pieces = st.sampled_from(
    [
        *"012 ,;.\n\n\t-+/()[]{}\"'#eEIjn=:|&\\±",
        *("0 1\n", "1,5", "...", "n,c\n", "error", '{"a":'),
        *(
            "x^2",
            "O(x^3)",
            "[1] ",
            "[1,] ",
            "%1 = ",
            "%S A000001 ",
            "1.0e+03 *",
            "Column 1",
            "\x9b",
        ),
    ]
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
