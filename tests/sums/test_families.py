"""One function for many series: by `args`, by arrays of values, and by an array of z."""

import math
import tracemalloc

import astropy.units as u
import mpmath as mp
import numpy as np
import pandas as pd
import pint
import polars as pl
import pytest
import xarray as xr
from astropy.table import Column
from hypothesis import given
from hypothesis import strategies as st
from scipy import special
from verdicts import covers, quiet

import antilimit as al

S = np.linspace(1.2, 4, 40)


def sharp(result, true, digits=12):
    within = result.error + 4e-15 * abs(true)
    assert result.ok.all()
    assert np.all(abs(result.value - true) <= within)
    assert np.all(result.error <= 10.0**-digits * abs(true))
    return True


def test_the_three_ways_agree_with_closed_forms():
    assert sharp(al.sum_series(lambda n, s: n**-s, start=1, args=(S,)), special.zeta(S))
    assert sharp(al.sum_series(lambda n: n**-S, start=1), special.zeta(S))
    z = np.linspace(-1, 0.95, 30)
    assert sharp(al.sum_series(lambda n: 1 / n**2, z, start=1), special.spence(1 - z))


@given(st.lists(st.floats(0.1, 25), min_size=1, max_size=20), st.floats(1.5, 3))
def test_each_series_agrees_with_its_own_call(shifts, s):
    def term(n, a, s):
        return (n + a) ** -s

    many = al.sum_series(term, args=(np.array(shifts), s))
    one = al.sum_series(term, args=(shifts[-1], s))
    assert many.ok.all()
    assert abs(many.value[-1] - one.value) <= many.error[-1] + one.error
    assert many.error[-1] < max(10 * one.error, 2e-13 * one.value)


def test_arrays_broadcast_and_other_arguments_pass_unchanged():
    a, z, marker = np.array([[0.5], [1.0], [2.0]]), np.array([-0.5, 0.25j]), [1, 2]

    def term(n, a, other):
        assert (type(n), other is marker) == (int, True)
        return 1 / (n + a)

    result = al.sum_series(term, z, args=(a, marker))
    true = np.array([[complex(mp.lerchphi(x, 1, b)) for x in z] for b in a[:, 0]])
    assert result.value.shape == result.terms.shape == result.method.shape == (3, 2)
    assert sharp(result, true)
    assert "6 of 6 are ok" in str(result)


def test_finished_series_are_no_longer_computed():
    seen = {}

    def term(n, s):
        seen[n] = len(s)
        return n**-s

    result = al.sum_series(term, start=1, args=(np.array([1.2, 2, 30]),))
    assert result.terms[0] > result.terms[1] > result.terms[2]
    assert all(count == (result.terms >= n).sum() for n, count in seen.items())


def test_a_bad_series_spoils_no_other():
    x = np.array([1, np.nan, 2, 1e30, 0, 120])
    with pytest.warns(al.AntilimitWarning, match="2 of 6 results"):
        result = al.sum_series(lambda n, x: x**n / special.factorial(n), args=(x,))
    assert result.ok.tolist() == [True, False, True, False, True, True]
    assert result.status[1] == al.Status.INVALID_INPUT
    assert np.all(
        abs(result.value - np.exp(np.minimum(x, 700)))[result.ok] <= result.error[result.ok]
    )


def test_series_of_different_kinds_side_by_side():
    z = np.array([0.3, -1, -2, -3, 0])
    result = al.sum_series(lambda n: 1 / (n + 1), z)
    assert covers(result, np.append(-np.log1p(-z[:-1]) / z[:-1], 1))
    assert result.diverges.tolist() == [False, False, True, True, False]


def test_a_named_method_is_used():
    z = np.array([-0.5, -1])
    result = al.sum_series(lambda n: 1 / n, z, "epsilon", start=1)
    assert sharp(result, -np.log1p(-z), 11)
    assert set(result.method) == {"epsilon"}


def test_limits_products_and_ranges():
    x = np.linspace(0.15, 2.55, 20)
    assert sharp(al.limit(lambda n, x: n * np.sin(x / n), start=1, args=(x,)), x, 9)
    assert sharp(al.product(lambda n, x: 1 - (x / n) ** 2, start=1, args=(x,)), np.sinc(x), 9)
    assert sharp(
        al.product(lambda n: 1 + 1j * x / 2**n, last=3),
        np.prod(1 + 1j * x / 2.0 ** np.arange(4)[:, None], 0),
    )
    both_ways = al.sum_series(lambda n, x: 1 / (n * n + x * x), start=-math.inf, args=(x,))
    assert sharp(both_ways, np.pi / (x * np.tanh(np.pi * x)))
    assert sharp(al.sum_series(lambda n: 2.0**n * x, start=-math.inf, last=3), 16 * x)
    finite = al.sum_series(lambda n, a: 1 / (n + a), start=1, last=3000, args=(x,))
    assert sharp(finite, special.digamma(3001 + x) - special.digamma(1 + x))
    assert al.sum_series(lambda n, x: x, start=3, last=2, args=(x,)).value.tolist() == [0] * 20


@quiet
def test_products_with_a_zero_factor_or_out_of_range():
    result = al.product(
        lambda n, x: x * (1 - x / n), start=1, last=400, args=(np.array([2, 0.5, 10.5]),)
    )
    assert result.status.tolist() == [al.Status.EXACT, al.Status.EXACT, al.Status.OUT_OF_RANGE]
    assert result.value[0] == 0


def test_single_precision_and_units_are_seen():
    result = al.sum_series(lambda n: np.float32(0.5) ** n * S.astype(np.float32))
    assert covers(result, 2 * S)
    assert covers(al.sum_series(lambda n: 0.5**n * S * u.m), 2 * S)


def test_an_empty_array_has_empty_results():
    assert al.sum_series(lambda n, s: n**-s, start=1, args=(S[:0],)).value.shape == (0,)


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (lambda n, a, b: a * b, {"args": (S, S[:3])}, r"args\[0\] of shape \(40,\) and args\[1\]"),
        (lambda n: S, {"z": [0.1, 0.2]}, "do not broadcast"),
        (lambda n: np.ones(n + 2), {}, r"n = 1 has shape \(3,\), but its first had shape \(2,\)"),
        (lambda n: np.ones(2 + (n > 30)) / (n + 1) ** 1.1, {}, "n = 31 has shape"),
        (lambda n, s: np.outer(s, s), {"args": (S,)}, "pass every array in `args`"),
        (lambda n: S * (u.m if n else u.cm), {}, "the units cm and m are mixed"),
        (lambda n: S * (u.m if n > 1 else 1), {}, "the units none and m are mixed"),
        (lambda n, s: s, {"args": S}, r"args=\(x,\)"),
        ([1, 2], {"args": (S,)}, "needs a function"),
        (lambda n: S, {"digits": 30}, "digits= cannot serve"),
        (lambda n: S, {"exact": True}, "exact= cannot serve"),
        (lambda n: S, {"far": True}, "far= cannot serve"),
        (lambda n: S, {"uncertainties": 0.1}, "uncertainties= cannot serve"),
        (lambda n, s: s, {"args": (S,), "sizes": [1, 2]}, "sizes= cannot serve"),
        (lambda n: S, {"last": 10**9}, "a call for each series"),
        (lambda n, s: s * (1 / n), {"args": (S,)}, "pass start="),
    ],
)
def test_slips_are_named(function, options, message):
    with pytest.raises(al.AntilimitError, match=message):
        al.sum_series(function, **options)


@pytest.mark.slow
def test_working_memory_does_not_grow_with_the_series():
    extra = []
    for count in (100_000, 400_000):
        a = np.linspace(1, 2, count)
        tracemalloc.start()
        result = al.sum_series(lambda n, a: (-1) ** n / (n + a), args=(a,))
        kept, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert result.ok.all()
        extra.append(peak - kept)
    assert extra[1] < 2 * extra[0] < 1.5e8


@pytest.mark.parametrize("cm", [u.cm, pint.UnitRegistry().cm], ids=["astropy", "pint"])
def test_quantities_keep_their_units(cm):
    a, length = np.array([10.0, 50.0]) * cm, (np.full((3, 1), 100.0) * cm).to("m")
    result = al.sum_series(lambda n, a, length: np.exp(-n * a / length), args=(a, length))
    assert sharp(result, np.tile(-1 / np.expm1([-0.1, -0.5]), (3, 1)))


def test_labelled_arrays_are_never_paired_against_their_labels():
    def total(a, b):
        return al.sum_series(lambda n, a, b: a * b**n, args=(a, b))

    x, t = (xr.DataArray([0.25, 0.5], coords={dim: [1, 2]}) for dim in "xt")
    for a, b in ((x, t), (x * t, x)):
        with pytest.raises(al.InputError, match=r"dimensions.*xarray\.broadcast"):
            total(a, b)
    assert sharp(total(*xr.broadcast(x, t)), (x / (1 - t)).to_numpy())
    assert sharp(total(x * t, t), (x * t / (1 - t)).to_numpy())
    s = x.to_series()
    for a, b in ((s, s[::-1]), (x, x[::-1])):
        with pytest.raises(al.InputError, match="another order"):
            total(a, b)
    assert sharp(total(*s.align(s[::-1])), (s / (1 - s)).to_numpy())


@pytest.mark.parametrize("dtype", [np.int64, np.int8, np.uint16])
def test_integers_do_not_wrap_around(dtype):
    k = np.array([10, 20], dtype)
    assert sharp(al.sum_series(lambda n, k: k**n / math.factorial(n), args=(k,)), np.exp([10, 20]))
    for term in (lambda n, k: 1 / n ** (k // 2), lambda n, k: n ** -(k // 2)):
        assert sharp(al.sum_series(term, start=1, args=(k,)), special.zeta([5, 10]))
    exact = [math.fsum(j**n % 7 * 0.9**n for n in range(500)) for j in (10, 20)]
    assert sharp(al.sum_series(lambda n, k: k**n % 7 * 0.9**n, args=(k,)), np.array(exact), 11)
    assert sharp(
        al.sum_series(lambda n, k: 1 / np.sqrt(k**n), args=(k,)),
        1 / (1 - np.array([10, 20]) ** -0.5),
    )
    table = np.linspace(0, 0.5, 22)
    result = al.sum_series(lambda n, k: table[k + 1] ** n * (1 + (k & 1)), args=(k,))
    assert sharp(result, 1 / (1 - table[[11, 21]]))


def test_a_function_may_overwrite_its_arguments():
    def halved(n, x):
        x /= 2
        return x**n

    for x in (np.array([0.5, 1.0]), np.array([-1, 1]), np.array(1.0)):
        assert covers(al.sum_series(halved, args=(x,)), 1 / (1 - x / 2))


@pytest.mark.parametrize("reduce", [np.sum, np.max, np.mean])
def test_a_function_that_mixes_the_series_is_refused(reduce):
    a = np.array([0.5, 0.25])
    for term in (lambda n, a: reduce(a**n), lambda n, a: reduce(a**n) * a**n):
        with pytest.raises(al.InputTypeError, match="close over it"):
            al.sum_series(term, args=(a,))
    assert sharp(al.sum_series(lambda n, a: a**n if n else 1, args=(a,)), 1 / (1 - a))


def test_terms_that_are_only_rounding_do_not_pass_for_mixing():
    a, (x, w) = np.linspace(0.1, 0.8, 3), np.polynomial.legendre.leggauss(40)
    result = al.sum_series(
        lambda n, a: np.cosh(np.outer(a, x)) @ (w * x**n) / 2**n, args=(a,), start=1
    )
    assert result.ok.all()
    assert result.value == pytest.approx(np.cosh(np.outer(a, x)) @ (w * x / (2 - x)), rel=1e-12)


def test_unsigned_and_shifted_integers_do_not_wrap_around():
    k = np.array([10, 20], np.uint64)
    assert sharp(al.sum_series(lambda n, k: k**n / math.factorial(n), args=(k,)), np.exp([10, 20]))
    result = al.sum_series(lambda n, k: (k * 2**70 >> 69) * 0.5**n, args=(k,))
    assert sharp(result, np.array([40, 80]))


def test_columns_and_indices_of_other_libraries():
    k = pl.Series([10, 20])
    assert sharp(al.sum_series(lambda n, k: k**n / math.factorial(n), args=(k,)), np.exp([10, 20]))
    assert sharp(al.sum_series(lambda n, x: x**n, args=(pd.Index([0.5, 0.75]),)), np.array([2, 4]))
    a, length = Column([10.0, 50.0], unit="cm"), Column([1.0, 1.0], unit="m")
    result = al.sum_series(lambda n, a, length: np.exp(-n * a / length), args=(a, length))
    assert sharp(result, -1 / np.expm1([-0.1, -0.5]))


def test_too_many_series_are_refused():
    a = np.linspace(0, 1, 100_000)
    with pytest.raises(al.TooLargeError, match="10,000,000,000 series"):
        al.sum_series(lambda n, a, b: a * b**n, args=(a, a[:, None]))
    with pytest.raises(al.TooLargeError, match="10,000,000,000 series"):
        al.sum_series(np.broadcast_to([1, 0.5, 0.25], (100_000, 3)), a[:, None])
    doubled = [1.0, 0.5]
    for _ in range(40):
        doubled = [doubled, doubled]
    with pytest.raises(al.TooLargeError, match="a call takes at most"):
        al.limit(doubled)


def test_a_function_may_need_its_items_to_differ():
    def term(n, t):
        if np.any(np.diff(t) <= 0):
            raise ValueError("the times must rise, as for a solver")
        return np.exp(-n * t)

    t = np.array([1.0, 2.0, 3.0])
    assert sharp(al.sum_series(term, args=(t,)), -1 / np.expm1(-t))
