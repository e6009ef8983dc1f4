"""Frames, units, iterators and workbooks give what the same plain numbers give, or are refused."""

import copy
import io
import itertools
import math
import os
import pickle
import pickletools
import subprocess
import sys
from fractions import Fraction

import astropy.table
import astropy.units as u
import mpmath
import numpy as np
import pandas as pd
import pint
import polars as pl
import pytest
import sympy
import xarray as xr
import xlsxwriter

import antilimit as al

TERMS = [(-1) ** n / (n + 1) for n in range(12)]
SUMS = np.cumsum(TERMS)
PINT = pint.UnitRegistry()
LIBRARIES = {"astropy": lambda x, unit: u.Quantity(x, unit), "pint": PINT.Quantity}
quantity = pytest.mark.parametrize("q", LIBRARIES.values(), ids=LIBRARIES)

pytestmark = pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")


def same(a, b):
    return np.array_equal(a.value, b.value) and np.array_equal(a.error, b.error)


def workbook(cells):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for place, cell in cells.items():
            sheet.write(place, *(cell if isinstance(cell, tuple) else [cell]))
    return io.BytesIO(stream.getvalue())


def test_formulas_that_were_never_calculated_are_refused():
    cells = {"A1": 1} | {f"A{n + 1}": f"=A{n}/2" for n in range(1, 8)}
    with pytest.raises(al.InputError, match=r"row 2.*never calculated.*recalculate"):
        al.read_series(workbook(cells))
    beside = {f"B{n}": n * n for n in range(1, 9)}
    assert list(al.read_series(workbook(cells | beside), column=2)) == list(beside.values())


def test_results_that_a_program_wrote_beside_its_formulas_are_read():
    cells = {"A1": 1, "A2": ("=A1-1", None, 0), "A3": ("=A1+1", None, 2), "A4": 5}
    assert list(al.read_series(workbook(cells))) == [1, 0, 2, 5]


def test_an_empty_first_cell_is_missing_but_a_title_may_stand_apart():
    numbers = {"A3": 2, "A4": 5, "A5": 14}
    for source in (workbook({"A1": "c"} | numbers), io.StringIO('c\n""\n2\n5\n14\n')):
        with pytest.raises(al.InputError, match="2: a coefficient is missing"):
            al.read_series(source)
    assert list(al.read_series(workbook({"A1": "Catalan numbers"} | numbers))) == [2, 5, 14]


@pytest.mark.parametrize("column", ["y", None])
def test_sizes_beside_steps_are_no_index(column):
    text = "N,h,y\n10,0.1,1.01\n20,0.05,1.0025\n40,0.025,1.000625\n80,0.0125,1.00015625\n"
    series = al.read_series(io.StringIO(text), steps="h", column=column)
    assert al.limit(series).value == pytest.approx(1, abs=1e-9)


def test_a_row_may_start_with_a_large_number():
    assert list(al.read_series(io.StringIO("240, 2, 6, 20, 70"))) == [240, 2, 6, 20, 70]


@quantity
def test_numbers_of_one_unit_are_read_in_it(q):
    expected = al.limit(SUMS, uncertainties=1e-9)
    for values in (q(SUMS, "km"), [q(s, "km") for s in SUMS]):
        for deviations in (1e-9, q(1e-9, "km"), q(np.full(12, 1e-9), "km")):
            assert same(al.limit(values, uncertainties=deviations), expected)
    assert same(al.limit(q(np.array([SUMS, SUMS]), "km")), al.limit([SUMS, SUMS]))
    assert same(al.limit([0, *(q(s, "km") for s in SUMS)]), al.limit([0, *SUMS]))
    assert al.sum_series(lambda n: q(0.5**n, "km")).value == pytest.approx(2)
    assert same(al.limit(SUMS, sizes=q(np.arange(1, 13), "m")), al.limit(SUMS, sizes=range(1, 13)))
    assert same(al.sum_series(TERMS, q(0.5, "")), al.sum_series(TERMS, 0.5))


@quantity
@pytest.mark.parametrize(
    "call",
    [
        lambda q: al.sum_series(TERMS, q(50, "percent")),
        lambda q: al.sum_series(TERMS, q([10, 50], "percent")),
        lambda q: al.sum_series(lambda n: 1, q(50, "percent"), last=10**6),
        lambda q: al.approximant(TERMS, "epsilon")(q(50, "percent")),
        lambda q: al.limit([q(s, "km") for s in SUMS[:6]] + [q(1000 * s, "m") for s in SUMS[6:]]),
        lambda q: al.limit([*SUMS[:6], *(q(100 * s, "percent") for s in SUMS[6:])]),
        lambda q: al.limit([q(SUMS, "km"), q(1000 * SUMS, "m")]),
        lambda q: al.limit([[q(s, "km" if s < 0.7 else "m") for s in SUMS]] * 20),
        lambda q: al.limit(q(SUMS, "km"), uncertainties=q(1, "m")),
        lambda q: al.limit(
            q(np.array([SUMS, SUMS]).T, "km"), uncertainties=q(np.ones((12, 2)), "m"), axis=0
        ),
        lambda q: al.limit(SUMS[:3], steps=[q(1, "km"), q(500, "m"), q(250, "m")]),
        lambda q: al.Series(q(SUMS, "km"), uncertainties=q(np.ones(12), "m")),
        lambda q: al.sum_series(lambda n: q(0.5**n, "km" if n < 3 else "m")),
        lambda q: al.sum_series(lambda n: q(0.5**n, "km" if n < 3 else "m"), far=True),
        lambda q: al.product(q(100 + SUMS, "percent")),
        lambda q: al.product(lambda n: q(101, "percent"), last=10),
        lambda q: al.fixed_point(np.cos, q([1.0], "degree")),
    ],
)
def test_units_that_would_change_the_answer_are_refused(q, call):
    with pytest.raises(al.InputError, match=r"unit.*convert"):
        call(q)


FRAMES = {
    "pandas": pd.DataFrame,
    "nullable": lambda columns: pd.DataFrame({name: pd.array(x) for name, x in columns.items()}),
    "polars": pl.DataFrame,
    "astropy": astropy.table.Table,
}


@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
def test_each_column_of_a_frame_keeps_its_precision(frame):
    columns = {"filled": SUMS.astype(np.float32), "unit": SUMS}
    found = al.limit(frame(columns), axis=0)
    assert list(found.error) == [al.limit(x).error for x in columns.values()]
    assert same(al.limit(frame(columns)["filled"]), al.limit(columns["filled"]))
    single = {"a": columns["filled"], "b": columns["filled"]}
    assert list(al.limit(frame(single), axis=0).error) == [found.error[0]] * 2


@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
def test_a_frame_is_never_transposed(frame):
    columns = {"a": 2 ** np.arange(8), "b": 3 ** np.arange(8)}
    assert al.predict(frame(columns), axis=0).values.tolist() == [pytest.approx([256, 6561])]
    assert al.limit(frame(columns)).value.shape == (8,)


def test_labels_are_not_taken_for_the_attributes_of_a_container():
    labels = ["filled", "columns", "unit", "magnitude", "_mask", "to", *"abcdef"]
    assert same(al.limit(pd.Series(SUMS, labels)), al.limit(list(SUMS)))
    with pytest.raises(al.InputTypeError, match="collect"):
        al.limit(pl.LazyFrame({"a": SUMS}), axis=0)


@pytest.mark.parametrize("count", [1, 3, 4])
def test_predictions_along_an_axis_print_as_their_transpose(count):
    columns = np.array([TERMS, np.square(TERMS), np.multiply(TERMS, 7)]).T
    assert str(al.predict(columns, count, axis=0)) == str(al.predict(columns.T, count))


@pytest.mark.parametrize(
    "keywords",
    [
        {"sizes": range(12, 0, -1), "z": 0.5},
        {"sizes": [1] * 12, "uncertainties": 0.1},
        {"sizes": range(11)},
        {"steps": range(-1, -13, -1)},
        {"uncertainties": -1},
        {"uncertainties": [1] * 5},
        {"uncertainties": 1j},
        {"digits": 0},
        {"digits": 20, "exact": True},
        {"z": "half"},
        {"z": None},
        {"z": math.nan},
        {"method": "rre"},
        {"raw": True},
    ],
    ids=str,
)
@pytest.mark.parametrize("rows", [[TERMS], [TERMS] * 2, np.array([TERMS] * 20)], ids=len)
def test_a_batch_refuses_what_one_series_does(keywords, rows):
    for source in (TERMS, rows):
        with pytest.raises(al.AntilimitError):
            al.sum_series(source, **keywords)


ROWS = [list(SUMS), list(2 * SUMS), list(3 * SUMS)]
COLUMNS, SIZES = np.transpose(ROWS).tolist(), range(1, 13)


@pytest.mark.parametrize(
    "call",
    [
        lambda f: al.limit(f(SUMS[:6]), axis=0),
        lambda f: al.limit(f(COLUMNS), axis=0),
        lambda f: al.limit(f(ROWS)),
        lambda f: al.limit(f(ROWS * 10), axis=1),
        lambda f: al.limit(f(ROWS * 5), sizes=f(SIZES)),
        lambda f: al.limit(f(map(f, ROWS))),
        lambda f: al.limit([f(row) for row in ROWS], uncertainties=f([1e-9] * 12)),
        lambda f: al.limit(SUMS, f(["epsilon", "theta"]), uncertainties=f([1e-9] * 12)),
        lambda f: al.limit(f(SUMS), "epsilon", raw=True),
        lambda f: al.limit(f(COLUMNS), "rre", axis=0),
        lambda f: al.sum_series(f(TERMS), f([0.5, 1])),
        lambda f: al.sum_series(f(TERMS), uncertainties=f([1e-9] * 12), last=11),
        lambda f: al.sum_series(f(TERMS), uncertainties=f([1e-9] * 12)),
        lambda f: al.predict(f(COLUMNS), 2, f(["aitken"]), axis=0),
        lambda f: al.predict(f(ROWS), uncertainties=f([1e-9] * 12)),
        lambda f: al.table(f(SUMS), "rho", sizes=f(SIZES)),
        lambda f: al.table(f(ROWS), "rho"),
        lambda f: al.term_table(f(TERMS), 0.5, "aitken"),
        lambda f: al.approximant(f(TERMS[:5]), "epsilon"),
        lambda f: al.asymptotics(f(TERMS), uncertainties=f([1e-12] * 12)),
        lambda f: al.fixed_point(np.cos, f([1, 2])),
        lambda f: al.compare(al.Problem("p", f(TERMS)), f(["rho"]), terms=f([8])).trials[0].value,
        lambda f: al.Problem.sequence("p", f(SUMS), sizes=f(SIZES), uncertainties=f([1] * 12)).take(
            5
        ),
    ],
)
def test_an_iterator_works_wherever_a_list_does(call):
    assert str(call(iter)) == str(call(list))


def test_an_iterator_without_end_is_refused_where_all_numbers_are_needed():
    with pytest.raises(al.InputError, match="needs a list"):
        al.limit(itertools.count(), "epsilon", raw=True)
    with pytest.raises(al.InputError, match="must be one number"):
        al.limit(lambda n: [1, n])


def test_stored_series_and_problems_hold_every_digit_without_mpmaths_help():
    with mpmath.workdps(50):
        numbers = [mpmath.mpf(1) / 3, mpmath.mpc(1, 1) / 7]
    series = al.Series(numbers, sizes=[numbers[0], 1])
    for thing in (series, al.Problem("p", series, answer=numbers[0])):
        stored = pickle.dumps(thing)
        assert pickle.loads(stored) == copy.copy(thing) == copy.deepcopy(thing) == thing
        assert not any("mpmath" in str(x) for _, x, _ in pickletools.genops(stored))


def test_copies_of_results_hold_numbers():
    result = al.limit([Fraction(1, 2**n) + 1 for n in range(9)], digits=30)
    assert copy.copy(result).value == copy.deepcopy(result).value == 1
    (stream := al.Accelerator()).push(mpmath.mpf(1) / 3)
    assert copy.copy(stream).push(1) == stream.push(1)


def test_an_escape_code_in_a_symbol_does_not_reach_the_terminal():
    x = sympy.Symbol("x\x1b[2J")
    powers = [x**n for n in range(6)]
    total = al.sum_series(powers, method="epsilon", exact=True)
    for result in (
        total,
        al.predict(powers, method="epsilon", exact=True),
        al.table(powers[:3], "epsilon", exact=True),
        al.approximant(powers[:3], "epsilon", exact=True),
    ):
        assert "x\\x1b[2J" in str(result)
        assert "\x1b" not in str(result) + repr(result)


FORK = """
import os, threading, flint, mpmath, antilimit as al
inside, leave = threading.Event(), threading.Event()

def wait(*_):
    inside.set()
    leave.wait()
    return 1

mpmath.mp.dps, flint.ctx.prec = 20, 60
call = {"term": lambda: al.limit(wait, digits=50),
        "method": lambda: al.limit([1, 2, 3, 4], al.from_function(wait), digits=50)}[%r]
thread = threading.Thread(target=call)
thread.start()
inside.wait()
assert (mpmath.mp.dps, flint.ctx.prec) != (20, 60)
if not os.fork():
    print(mpmath.mp.dps, flint.ctx.prec, flush=True)
    os._exit(0)
os.wait()
leave.set()
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("busy", ["term", "method"])
def test_a_child_forked_while_another_thread_computes_has_the_programs_precision(busy):
    command = [sys.executable, "-W", "ignore", "-c", FORK % busy]
    assert subprocess.check_output(command, text=True, timeout=60).split() == ["20", "60"]


@pytest.mark.parametrize("kind", ["manual", "array", "half"])
def test_other_uncalculated_formulas_are_refused_too(kind):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_calc_mode("manual" if kind == "manual" else "auto")
        sheet = book.add_worksheet()
        sheet.write_row("A1", [1, 1])
        if kind == "array":
            sheet.write_array_formula("A2:B9", "{=0.5^ROW(A1:B8)}")
        for n in range(1, 9 * (kind != "array")):
            sheet.write_formula(n, 1, f"=B{n}/2", None, 0.5**n if kind == "half" and n < 5 else 0)
    with pytest.raises(al.InputError, match="never calculated"):
        al.read_series(io.BytesIO(stream.getvalue()), column=2)


def test_a_unit_is_found_inside_a_wrapper_and_on_an_answer():
    for call in (
        lambda: al.sum_series(TERMS, xr.DataArray(PINT.Quantity(np.array([2.0]), "percent"))),
        lambda: al.approximant(TERMS, "epsilon")([50, 20] * u.percent),
        lambda: al.Problem.sequence("p", SUMS * u.m, sizes=SIZES, answer=69 * u.cm),
        lambda: al.Problem("p", SUMS * u.m, answer=69 * u.cm),
    ):
        with pytest.raises(al.InputError, match="unit"):
            call()
    assert same(al.limit(xr.DataArray(PINT.Quantity(SUMS, "km"))), al.limit(SUMS))
    assert same(al.limit(xr.DataArray(SUMS, attrs={"units": "km"})), al.limit(SUMS))


def test_tables_that_hold_no_columns_of_numbers_are_refused():
    table = astropy.table.Table({"a": SUMS, "b": np.ones((12, 2))})
    for source in (table, table[0], xr.Dataset({"a": ("n", SUMS)})):
        with pytest.raises(al.InputTypeError):
            al.limit(source, axis=0)
