"""A number is as precise as its type says, whatever holds it."""

import array
import ctypes
import math
from fractions import Fraction

import dask.array as da
import flint
import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy
from uncertainties import ufloat
from verdicts import covers, quiet

import antilimit as al

pytestmark = quiet
EXACT = [Fraction((-1) ** n, n + 1) for n in range(16)]
F = list(map(float, EXACT))
SINGLE = np.array(F, np.float32)
LN2 = math.log(2)


class Column:
    """Has no `ndim`, and gives doubles to a loop."""

    def __init__(self, numbers):
        self.numbers = numbers

    def __len__(self):
        return len(self.numbers)

    def __iter__(self):
        return iter(self.numbers.tolist())

    def __array__(self, dtype=None, copy=None):
        return self.numbers


def pair(result):
    return result.value, result.error


@pytest.mark.parametrize(
    "hold",
    [
        pd.Series,
        lambda x: pd.Series(x, index=range(5, 21)),
        lambda x: pd.Series(x, dtype="Float32"),
        pd.Index,
        np.ma.array,
        da.from_array,
        lambda x: list(map(np.array, x)),
        lambda x: array.array("f", x),
        lambda x: (ctypes.c_float * len(x))(*x),
        memoryview,
        Column,
        lambda x: al.Series(pd.Series(x)),
        lambda x: al.Series(array.array("f", x)),
    ],
)
def test_single_precision_is_seen_in_any_container(hold):
    result = al.sum_series(hold(SINGLE))
    assert covers(result, LN2)
    assert pair(result) == pair(al.sum_series(SINGLE))


@pytest.mark.slow
@pytest.mark.parametrize("rows", [2, 40])
@pytest.mark.parametrize(
    "hold",
    [
        list,
        lambda x: list(map(list, x)),
        lambda x: list(map(pd.Series, x)),
        lambda x: list(map(np.ma.array, x)),
        lambda x: [[row] for row in x],
        lambda x: [array.array("f", row) for row in x],
        memoryview,
        pd.DataFrame,
        lambda x: pd.DataFrame(x).astype({0: float}),
        np.ma.array,
        da.from_array,
    ],
)
def test_single_precision_is_seen_in_any_batch(hold, rows):
    array = np.tile(SINGLE, (rows, 1))
    result = al.sum_series(hold(array))
    assert covers(result, LN2)
    assert result.error.ravel().tolist() == al.sum_series(array).error.tolist()


def test_rows_of_different_precision_keep_their_own():
    result = al.sum_series([SINGLE, F, EXACT])
    assert result.error[:2].tolist() == [al.sum_series(x).error for x in (SINGLE, F)]
    assert covers(result, LN2)
    assert covers(al.sum_series([F, SINGLE] * 20), LN2)
    assert covers(al.sum_series(list(SINGLE), z=[1.0] * 20), LN2)
    assert covers(al.sum_series([SINGLE, np.array(F)], digits=20), LN2)


@pytest.mark.parametrize("hold", [list, np.ma.stack, lambda rows: list(map(list, rows))])
def test_what_lies_under_a_mask_is_never_read(hold):
    result = al.sum_series(hold([np.ma.array(F), np.ma.array(F, mask=np.arange(16) == 3)]))
    assert result.status.tolist() == [al.Status.OK, al.Status.INVALID_INPUT]
    assert abs(result.value[0] - LN2) <= result.error[0]


def test_a_masked_number_is_named():
    with pytest.raises(al.InputTypeError, match="position 3: the number is masked"):
        al.sum_series(np.ma.array(F, mask=np.arange(16) == 3))


def test_masked_integers_stay_exact():
    powers = np.ma.array([[3**n for n in range(28, 39)]] * 2)
    powers[1, 2] = np.ma.masked
    result = al.predict(powers, 2, exact=True)
    assert result.values[0].tolist() == [3**39, 3**40]
    assert result.ok.tolist() == [True, False]


def test_a_short_sympy_float_is_as_precise_as_it_says():
    result = al.sum_series([sympy.Float(x, 6) for x in F])
    assert abs(result.value - math.log(2)) <= result.error < 1e-4


@pytest.mark.parametrize(
    "bad",
    [flint.arb("nan"), flint.arb(1, math.inf), ufloat(1, math.nan), np.longdouble("inf")],
    ids=type,
)
def test_what_is_not_finite_is_refused(bad):
    with pytest.raises(al.InputError, match=r"position 16: .*finite"):
        al.sum_series([*F, bad])


@pytest.mark.skipif(np.finfo(np.longdouble).nmant <= 52, reason="long doubles are doubles here")
def test_long_doubles_keep_their_range_and_digits():
    terms = np.cumprod([np.longdouble(1), *(1 / np.arange(1, 400, dtype=np.longdouble))])
    for given in (terms, pd.Series(terms), terms.astype(np.clongdouble), [terms, terms]):
        result = al.sum_series(given, 300)
        assert np.all(abs(result.value - math.exp(300)) <= result.error)
        assert np.all(result.error < 1e-6 * math.exp(300))
    with mpmath.workdps(30):
        result = al.sum_series(terms[:30], digits=25)
        assert abs(result.value - mpmath.e) <= result.error < 1e-17
        widened = al.sum_series(terms[:30].astype(float).astype(np.longdouble), digits=25)
        assert abs(widened.value - mpmath.e) <= widened.error


def test_lazy_constants_have_the_digits_asked_for():
    def term(n):
        return Fraction(1, math.factorial(n))

    for terms in (term, list(map(term, range(50)))):
        result = al.sum_series(terms, mpmath.ln2, digits=40)
        assert abs(result.value - 2) <= result.error < 1e-39


def test_a_lazy_constant_lends_no_digits_to_its_neighbours():
    terms = [mpmath.pi, *(mpmath.mpf(1) / math.factorial(n) for n in range(1, 50))]
    result = al.sum_series(terms, digits=40)
    with mpmath.workdps(50):
        assert abs(result.value - (mpmath.pi + mpmath.e - 1)) <= result.error


def test_gmpy2_numbers_are_read():
    gmpy2 = pytest.importorskip("gmpy2")
    for number in (gmpy2.mpfr, gmpy2.mpc):
        assert covers(al.sum_series([number(0), *map(number, F)]), LN2)
    with pytest.raises(al.InputError, match="not a finite number"):
        al.sum_series([*F, gmpy2.mpfr("inf")])


def test_the_integers_of_a_buffer_stay_exact():
    powers = [3**n for n in range(28, 39)]
    for z in (Fraction(1, 7), [Fraction(1, 7)]):
        assert al.sum_series(array.array("q", powers), z).value == al.sum_series(powers, z).value


@pytest.mark.parametrize(
    "lazy",
    [
        lambda x: da.ma.masked_equal(da.from_array(x, chunks=5), -999),
        lambda x: da.from_array(np.ma.masked_equal(x, -999)),
    ],
)
def test_a_lazy_array_keeps_its_mask(lazy):
    row = np.array([-999, *F[1:]])
    for given in (lazy(row), list(lazy(row)), al.Series(lazy(row))):
        with pytest.raises(al.InputTypeError, match="position 0: the number is masked"):
            al.sum_series(given)
    rows = np.array([F, row])
    for given, axis in ((lazy(rows), -1), (list(lazy(rows)), -1), (lazy(rows.T), 0)):
        result = al.sum_series(given, axis=axis)
        assert result.status.tolist() == [al.Status.OK, al.Status.INVALID_INPUT]


def test_an_arrow_array_of_exact_numbers_is_read():
    arrow = pytest.importorskip("pyarrow")
    for items in ([1, 3, 7, 15, 31], ["1", "3", "7", "15", "31"]):
        assert al.limit(arrow.array(items), exact=True).value == -1
