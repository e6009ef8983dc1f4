"""A number is as precise as its type or its own error says, whatever holds it."""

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

import antilimit as al
from antilimit_epsilon import pade

pytestmark = pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")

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


def honest(result, answer):
    return np.all(result.ok) and np.all(abs(result.value - answer) <= result.error)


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
    assert honest(result, LN2)
    assert pair(result) == pair(al.sum_series(SINGLE))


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
    assert honest(result, LN2)
    assert result.error.ravel().tolist() == al.sum_series(array).error.tolist()


def test_rows_of_different_precision_keep_their_own():
    result = al.sum_series([SINGLE, F, EXACT])
    assert result.error[:2].tolist() == [al.sum_series(x).error for x in (SINGLE, F)]
    assert honest(result, LN2)
    assert honest(al.sum_series([F, SINGLE] * 20), LN2)
    assert honest(al.sum_series(list(SINGLE), z=[1.0] * 20), LN2)
    assert honest(al.sum_series([SINGLE, np.array(F)], digits=20), LN2)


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


def balls(terms, radius):
    return [flint.arb(x, radius) for x in terms]


@pytest.mark.parametrize("shift", [lambda n: 0, lambda n: 1, lambda n: (-1) ** n])
def test_the_error_covers_whatever_lies_in_the_balls(shift):
    terms = balls([x + 0.999e-3 * shift(n) for n, x in enumerate(F)], 1e-3)
    for given, z in ((terms, 1), (list(map(flint.acb, terms)), 1), ([terms, terms], 1.0)):
        result = al.sum_series(given, z)
        assert np.all(abs(result.value - LN2) <= result.error)
        assert np.all(result.error > 1e-3)


def test_sharp_balls_give_sharp_results():
    terms = [flint.arb((-1) ** n) / (n + 1) for n in range(20)]
    result = al.sum_series(terms, flint.arb(1) / 3)
    assert honest(result, 3 * mpmath.log1p(mpmath.mpf(1) / 3))
    assert result.error < 1e-13


@pytest.mark.parametrize("library", ["uncertainties", "gvar"])
def test_measurements_count_as_uncertainties(library):
    number = ufloat if library == "uncertainties" else pytest.importorskip("gvar").gvar
    terms = [number(x, 1e-6) for x in F]
    expected = al.sum_series(F, uncertainties=1e-6)
    for hold in (list, np.array, pd.Series):
        assert pair(al.sum_series(hold(terms))) == pair(expected)
    for rows in (2, 40):
        batch = al.sum_series([terms] * rows)
        assert np.array_equal(pair(batch), pair(al.sum_series([F] * rows, uncertainties=1e-6)))
    assert al.predict(terms, 1).errors == al.predict(F, 1, uncertainties=1e-6).errors


@pytest.mark.parametrize("form", ["{:.6f}(3)", "{:.6f} ± 0.000003", "{:.6f}+/-0.000003"])
def test_text_may_state_its_error(form):
    expected = al.sum_series([f"{x:.6f}" for x in F], uncertainties="3e-6")
    texts = list(map(form.format, F))
    assert pair(al.sum_series(texts)) == pair(expected)
    assert al.sum_series([texts, texts]).error[1] == expected.error


def test_an_exponent_belongs_to_the_error_too():
    expected = al.sum_series([f"{x:.5f}e-3" for x in F], uncertainties="12e-8")
    assert pair(al.sum_series([f"{x:.5f}(12)e-3" for x in F])) == pair(expected)


@pytest.mark.parametrize("stated", [1e-9, 1e-4])
def test_of_two_uncertainties_the_larger_counts(stated):
    result = al.sum_series([ufloat(x, 1e-6) for x in F], uncertainties=stated)
    assert pair(result) == pair(al.sum_series(F, uncertainties=max(stated, 1e-6)))


@pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
@pytest.mark.parametrize("z", [ufloat(0.5, 0.01), "0.50(1)", flint.arb(0.5, 0.01)], ids=type)
def test_an_error_in_z_is_not_dropped(z):
    for terms in (F, lambda n: mpmath.mpf(-1) ** n / (n + 1)):
        result = al.sum_series(terms, z, max_terms=40, **{"digits": 2} if callable(terms) else {})
        for point in (0.49, 0.51):
            assert abs(result.value - math.log1p(point) / point) <= result.error < 0.05


@pytest.mark.parametrize(
    ("c", "z", "spread"),
    [
        ([1 / math.factorial(n) for n in range(20)], 1, 0.01),
        ([0.0, 2.0, -1.0, *[0.0] * 10], 0.95, 0.05),
        ([math.sin(n * math.pi / 2) * (n % 2) / math.factorial(n) for n in range(30)], 1.54, 0.03),
    ],
    ids=["at one", "beside a maximum", "beside that of the sine"],
)
def test_an_error_in_z_is_followed_to_both_sides(c, z, spread):
    for given in (flint.arb(z, spread), ufloat(z, spread / 3)):
        result = al.sum_series(c, given)
        for point in np.linspace(z - spread, z + spread, 9):
            assert abs(result.value - np.polyval(c[::-1], point)) <= result.error < 0.5


def test_a_sum_over_all_integers_refuses_an_error_in_z():
    def term(n):
        return mpmath.mpf(2) ** (-n * n)

    with pytest.raises(al.InputError, match="an error in z"):
        al.sum_series(term, ufloat(2, 0.01), start=-math.inf)
    result = al.sum_series(term, flint.arb(2), start=-math.inf)
    assert result.value == pytest.approx(sum(2.0 ** (n - n * n) for n in range(-9, 10)))


def test_a_z_that_is_hardly_known_is_refused():
    with pytest.raises(al.InputError, match="error is too large to follow"):
        al.sum_series(F, flint.arb(0.5, 0.2))


def test_a_short_sympy_float_is_as_precise_as_it_says():
    result = al.sum_series([sympy.Float(x, 6) for x in F])
    assert abs(result.value - math.log(2)) <= result.error < 1e-4


def test_an_error_in_a_size_is_not_dropped():
    with pytest.raises(al.InputError, match=r"size 2 .* only the values can have errors"):
        al.limit([2.0, 1.5, 1.25], sizes=[1, 2, ufloat(4, 1)])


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
        assert honest(al.sum_series([number(0), *map(number, F)]), LN2)
    with pytest.raises(al.InputError, match="not a finite number"):
        al.sum_series([*F, gmpy2.mpfr("inf")])


def test_fractions_too_small_for_doubles_count_at_an_array_of_z():
    terms = [Fraction(1, math.factorial(n)) for n in range(400)]
    result = al.sum_series(terms, np.array([300.0, 1.0]))
    assert np.all(abs(result.value - np.exp([300, 1])) <= result.error)
    assert al.sum_series(terms, np.array([2.0, 1.0])).value.dtype == float


@pytest.mark.parametrize(
    ("poles", "kind", "tolerance"),
    [
        ([math.pi], float, 1e-15),
        ([math.pi], np.float32, 1e-7),
        ([math.pi], mpmath.mpf, 1e-15),
        ([1 + math.pi * 1j], complex, 1e-15),
        ([-math.e, math.pi], float, 1e-15),
    ],
)
def test_rounding_adds_no_poles_to_an_approximant(poles, kind, tolerance):
    coefficients = [kind(sum(pole**-n for pole in poles)) for n in range(21)]
    assert al.approximant(coefficients, "epsilon").poles() == pytest.approx(poles, tolerance)


def test_a_faint_pole_and_a_branch_cut_are_not_taken_for_rounding():
    faint = [math.pi**-n + 1e-11 * (-math.e) ** -n for n in range(21)]
    assert al.approximant(faint, "epsilon").poles() == pytest.approx([-math.e, math.pi], 1e-3)
    assert len(al.approximant([math.pi / (n + 1) for n in range(21)], "epsilon").poles()) == 10


def test_exact_input_is_not_taken_for_rounded():
    assert len(al.approximant([math.pi**-n for n in range(9)], "epsilon", exact=True).poles()) == 4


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


BUILDERS = [lambda c: al.approximant(c, "epsilon"), lambda c: pade(c, 10, 10)]
NOISE = np.random.default_rng(0).normal(size=21).tolist()
POWERS = [math.pi**-n for n in range(21)]


@pytest.mark.parametrize("kind", [float, np.float32, mpmath.mpf])
def test_rounding_adds_no_poles_to_pade(kind):
    assert pade(list(map(kind, POWERS)), 10, 10).poles() == pytest.approx([math.pi], 1e-7)


@pytest.mark.parametrize("build", BUILDERS)
@pytest.mark.parametrize(
    "measure",
    [
        lambda c, noise: ufloat(c * (1 + 1e-6 * noise), 1e-6 * c),
        lambda c, noise: ufloat(c, 1e-6 * c),
        lambda c, noise: ufloat(c + 1e-6 * noise, 1e-6),
        lambda c, noise: f"{c + 2e-6 * noise:.6f}(2)",
        lambda c, noise: flint.arb(c * (1 + 1e-6 * noise), 3e-6 * c),
        lambda c, noise: 1 if c == 1 else ufloat(c * (1 + 1e-6 * noise), 1e-6 * c),
    ],
)
def test_stated_errors_add_no_poles(build, measure):
    assert build(list(map(measure, POWERS, NOISE))).poles() == pytest.approx([math.pi], 1e-4)


def test_stated_errors_follow_their_powers():
    noisy = [c * (1 + 1e-6 * noise) for c, noise in zip(POWERS, NOISE, strict=True)]
    series = al.Series(noisy, uncertainties=[1e-6 * c for c in POWERS], index_step=2)
    poles = al.approximant(series, "epsilon").poles()
    assert list(map(abs, poles)) == pytest.approx([math.pi**0.5] * 2, 1e-5)


@pytest.mark.parametrize("build", BUILDERS)
def test_a_pole_above_the_stated_errors_is_kept(build):
    c = [ufloat(x + 1e-4 * (-math.e) ** -n, 1e-6 * x) for n, x in enumerate(POWERS)]
    assert build(c).poles() == pytest.approx([-math.e, math.pi], 1e-3)
