"""Sums with a `last` term."""

import inspect
import math
from fractions import Fraction

import astropy.units
import mpmath as mp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from verdicts import holds, quiet

import antilimit as al
from antilimit._cli import main

pytestmark = quiet
FAR = {"start": 1, "far": True}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("term", "ends", "answer"),
    [
        (lambda x: 1 / x, {"last": 10**15}, lambda: mp.harmonic(10**15)),
        (mp.log, {"last": 10**40}, lambda: mp.loggamma(10**40 + 1)),
        (lambda x: mp.csc(mp.pi * x / 10**8) ** 2, {"last": 10**8 - 1}, lambda: (10**16 - 1) // 3),
        (lambda x: mp.exp(-x / 10**8) / x**2, {}, lambda: mp.zeta(2) + near_one(mp.mpf(10) ** -8)),
        (lambda x: mp.log(x) ** 2 / x**1.25, {}, lambda: mp.zeta(1.25, 1, 2)),
        (lambda x: 1 / mp.log(x + 1) - 1 / mp.log(x + 2), {}, lambda: 1 / mp.log(2)),
        (lambda x: 1 / (x + 10**9) ** 3, {}, lambda: mp.zeta(3, 10**9 + 1)),
        (lambda x: (1 + (x > 777)) / x**2, {}, lambda: mp.zeta(2) + mp.zeta(2, 778)),
        (lambda x: (x % 3 == 1) / x**2, {}, lambda: mp.zeta(2, mp.mpf(1) / 3) / 9),
        (lambda x: 1 / x - mp.log(1 + 1 / x), {}, lambda: +mp.euler),
        (lambda x: 1 / (x * x + 1), {"start": -math.inf}, lambda: mp.pi * mp.coth(mp.pi)),
    ],
)
def test_thirty_digits(term, ends, answer):
    result = al.sum_series(lambda n: term(mp.mpf(n)), digits=30, **FAR | ends)
    assert holds(result, answer, 30)


def near_one(t):
    """Li₂(exp(-t)) - ζ(2), to t⁵."""
    return t * (mp.log(t) - 1) - t**2 / 4 + t**3 / 72


@pytest.mark.slow
@pytest.mark.parametrize(
    ("term", "options", "answer"),
    [
        (lambda n: 1 / n, {"z": 0.999999}, lambda: -mp.log(1 - mp.mpf(0.999999))),
        (lambda n: 1 / n, {"z": 1j}, lambda: -mp.log(1 - 1j)),
        (lambda n: 1 / n, {"z": -1, "last": 10**18 + 1}, lambda: -mp.log(2)),
        (lambda n: 1 / n - math.log(1 + 1 / n), {}, lambda: +mp.euler),
        (lambda n: (1 + 1e-6 * (n > 10**15)) / n**1.125, {}, lambda: with_a_step(1.125, 10**15)),
        (lambda n: math.exp(-n * n), {"start": -(10**12), "last": 10**12}, lambda: theta(1)),
        (
            lambda n: math.exp(-n * n),
            {"start": -math.inf, "last": 99, "far": False},
            lambda: theta(1),
        ),
        (lambda n: n * 0.5**n + (10**9 - n) * 0.5 ** (10**9 - n), {"last": 10**9}, lambda: 4),
        (lambda n: n**-2 + 1e-9 * n**-1.001, {}, lambda: mp.zeta(2) + mp.zeta(1.001) / 10**9),
    ],
)
def test_floats(term, options, answer):
    result = al.sum_series(term, **FAR | options)
    assert isinstance(result.value, float | complex)
    assert holds(result, answer, 7)


def with_a_step(power, place):
    return mp.zeta(power) + mp.zeta(power, place + 1) / 10**6


def theta(t):
    return mp.jtheta(3, 0, mp.exp(-t))


@pytest.mark.slow
@settings(max_examples=15)
@given(st.floats(1.05, 4), st.integers(1, 10**9), st.integers(0, 18))
def test_a_range_is_the_difference_of_two_tails(power, start, exponent):
    last = start + 10**exponent
    tail = al.sum_series(lambda n: n**-power, start=start, far=True)
    assert holds(tail, lambda: mp.zeta(power, start), 9)
    part = al.sum_series(lambda n: n**-power, start=start, last=last)
    assert holds(part, lambda: mp.zeta(power, start) - mp.zeta(power, last + 1), 12)


@settings(max_examples=20)
@given(st.integers(-(10**12), 10**12), st.integers(0, 10**12), st.integers(1, 9_000))
def test_no_call_is_outside_the_range_or_beyond_max_terms(start, length, most):
    calls = []

    def term(n):
        calls.append(n)
        return math.sqrt(start + length - n) + 1e-9 * (n % 7)

    al.sum_series(term, start=start, last=start + length, max_terms=most)
    assert all(start <= n <= start + length for n in calls)
    assert len(calls) <= most


def test_calls_grow_with_the_logarithm_of_the_range():
    consecutive = 4_000  # which look for a period, on a range of any length
    calls = [al.sum_series(math.sqrt, last=10**e).terms - consecutive for e in (10, 20)]
    assert calls[1] < 3 * calls[0] < 10_000


def test_a_short_range_is_added_up():
    assert al.sum_series(lambda n: n * n, start=-3, last=7).status is al.Status.EXACT
    assert al.sum_series(lambda n: n * n, start=-3, last=7).value == 154
    assert al.sum_series([1, 2, 3, 4], 2, last=2).value == 17
    assert al.sum_series(iter([1, 2, 3]), start=1, last=3).value == 6
    exact = al.sum_series(lambda n: Fraction(1, n), start=1, last=10, exact=True)
    assert (exact.value, exact.error) == (Fraction(7381, 2520), 0)
    noisy = al.sum_series([1.0] * 9, last=3, uncertainties=[0.1] * 9)
    assert (noisy.value, round(noisy.error, 1)) == (4, 0.6)
    empty = al.sum_series(lambda n: 1 / 0, start=5, last=4)
    assert (empty.value, empty.status, empty.terms) == (0, al.Status.EXACT, 0)


def test_floats_in_mpmath_numbers_keep_their_rounding():
    result = al.sum_series(lambda n: mp.mpf(1 / n**2), start=1, last=100, digits=30)
    assert holds(result, lambda: mp.zeta(2) - mp.zeta(2, 101), 14)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("term", "ends"),
    [
        (lambda n: math.isqrt(n) / n**3, {}),
        (lambda n: (math.isqrt(n) ** 2 == n) / n, {"last": 10**12}),
        (lambda n: 1 / (n - 10**6) ** 2, {}),
        (lambda n: math.exp(-((n - 1e6) ** 2)), {}),
        (lambda n: 1 / (n * math.log(n + 1) ** 0.5), {}),
        (lambda n: 1 / n - math.log(1 + 1 / n), {"last": 10**18}),
        (lambda n: bool(n % 67) / n**2, {}),
        (lambda n: int(n % 1000 > 0), {"last": 10**6}),
        (lambda n: 1 / n + n**-1.001, {}),
    ],
    ids=["stairs", "squares", "pole", "spike", "no sum", "lost digits", "gaps", "rare gaps", "two"],
)
def test_what_samples_cannot_sum_is_not_ok(term, ends):
    with pytest.warns(al.AntilimitWarning):
        assert not al.sum_series(term, **FAR | ends).ok


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (float, {"last": 2.5}, "last must be an integer"),
        (float, {"last": 1e6}, "write 1_000_000"),
        ([1, 2], {"far": True}, "needs a function"),
        (iter([1, 2]), {"far": True}, "needs a function"),
        ([1, 2], {"last": 2}, "needs 3 numbers"),
        (lambda n: 1 / n, {"last": 10**9}, "pass start="),
        (lambda n: 1 / (n - 5), {"last": 9}, "fails at n = 5"),
        (Fraction, {"last": 10**9, "exact": True}, "at most 2,000,000"),
        ([1.0] * 10, {"last": 9, "z": [1.0, 2.0]}, "not for a batch"),
    ],
)
def test_slips_are_named(source, options, message):
    with pytest.raises(al.AntilimitError, match=message):
        al.sum_series(source, **options)


def test_a_finite_sum_on_the_command_line(capsys, tmp_path):
    (file := tmp_path / "c.txt").write_text("1 2 3 4")
    assert main(["sum", str(file), "--last", "2", "--exact"]) == 0
    assert "value:  6\n" in capsys.readouterr().out


def payment(day):
    return (1 + 50 * (day % 365 == 0)) * math.exp(-0.03 * day / 365)


def test_a_range_within_the_budget_is_added_up():
    result = al.sum_series(payment, start=1, last=10_950)
    assert (result.status, result.terms) == (al.Status.EXACT, 10_950)
    assert abs(result.value - 8194.061414989563) <= result.error


def test_a_long_period_of_gaps_is_summed():
    result = al.sum_series(lambda n: bool(n % 53) / n**2, **FAR)
    assert abs(result.value - math.pi**2 / 6 * (1 - 53**-2)) <= result.error < 1e-13


@pytest.mark.parametrize(("period", "lump"), [(365, 50), (1000, 1e-4), (3001, 2)])
def test_a_recurring_spike_on_a_longer_range_is_seen(period, lump):
    with pytest.warns(al.AntilimitWarning, match="not smooth|isolated exception"):
        al.sum_series(lambda d: (1 + lump * (d % period == 0)) / d**0.5, start=1, last=10**7)


@pytest.mark.slow
@pytest.mark.parametrize(
    "pattern",
    [[1] * 5 + [0] * 2, [2 + math.cos(math.pi * h / 12) for h in range(24)], [3] + [1] * 29],
)
def test_ordinary_periods_are_summed(pattern):
    p = len(pattern)
    result = al.sum_series(lambda d: pattern[d % p] * math.exp(-1e-5 * d), last=p * 10**5 - 1)
    one = math.fsum(x * math.exp(-1e-5 * d) for d, x in enumerate(pattern))
    assert result.ok
    assert result.value == pytest.approx(one * math.expm1(-p) / math.expm1(-1e-5 * p), 1e-14)


def test_max_terms_has_one_meaning():
    default = inspect.signature(al.sum_series).parameters["max_terms"].default
    assert al.sum_series(math.sqrt, last=4000, max_terms=default).status is al.Status.EXACT
    assert al.sum_series(math.sqrt, last=4000, max_terms=1000).terms <= 1000


def test_exact_terms_that_cancel_keep_their_digits():
    result = al.sum_series(lambda n: Fraction((-300) ** n, math.factorial(n)), last=1200)
    assert holds(result, lambda: mp.exp(-300), 14)


def test_a_sum_without_a_digit_is_not_ok_unless_it_is_zero():
    terms = [(-50.0) ** n / math.factorial(n) for n in range(151)]
    for source in (terms, terms.__getitem__):
        with pytest.warns(al.AntilimitWarning, match="swamps"):
            assert al.sum_series(source, last=150).status is al.Status.NOISY
    assert al.sum_series(lambda k: math.sin(math.pi * k / 6), last=11).ok


def test_units_must_not_change_along_a_range():
    with pytest.raises(al.InputError, match="units none and cm are mixed"):
        al.sum_series(lambda n: 1.0 if n < 3 else 100 * astropy.units.cm, last=5)
