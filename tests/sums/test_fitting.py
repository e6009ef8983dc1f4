"""Functions of floats: nearly every digit where the fit's model holds, and honesty elsewhere."""

import cmath
import math

import attrs
import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from verdicts import assert_enough_ok, honest, quiet, right

import antilimit as al


@pytest.mark.parametrize(
    ("term", "start", "true"),
    [
        (lambda n: 1 / n**2, 1, math.pi**2 / 6),
        (lambda n: math.log(n) / n**2, 1, 0.9375482543158438),
        (lambda n: 1 / (n * n + 100), 0, 0.1620796326794897),
        (lambda n: math.cos(n) / n, 1, -math.log(2 * math.sin(0.5))),
        (lambda n: 20**n / math.factorial(n), 0, math.exp(20)),
        (lambda n: n**-1.5 + n**-2.25, 1, float(mp.zeta(1.5) + mp.zeta(2.25))),
        (lambda n: math.sin(n) ** 2 / n**2, 1, (math.pi - 1) / 2),
        (lambda n: (2 * n - 1) / (n * (n + 1) * (n + 2)), 1, 0.75),
        (lambda n: (n + 1000) / n**3, 1, float(mp.zeta(2) + 1000 * mp.zeta(3))),
        (lambda n: n ** -(2 + 1j), 1, complex(mp.zeta(2 + 1j))),
        (lambda n: 1e-200 / n**3, 1, 1e-200 * float(mp.zeta(3))),
        (lambda n: 1e200 * math.cos(2 * n) / n, 1, -1e200 * math.log(2 * math.sin(1))),
    ],
)
def test_twelve_digits_are_stated_and_thirteen_are_right(term, start, true):
    result = al.sum_series(term, start=start)
    assert right(result, true, 2e-12 * abs(true), within=3e-16 * abs(true))
    assert abs(result.value - true) < 1e-13 * abs(true)


@given(st.floats(1.1, 5), st.floats(0.1, 30))
def test_hurwitz_zeta(s, a):
    true = float(mp.zeta(s, a))
    assert right(al.sum_series(lambda n: (n + a) ** -s), true, 1e-10 * true, within=2e-15 * true)


def test_a_series_that_has_converged_needs_no_method():
    result = al.sum_series(lambda n: 1 / math.factorial(n) ** 2)
    assert right(result, float(mp.besseli(0, 2)), 1e-14)
    assert (result.fallback, result.terms) == ("plain sum", 36)


@quiet
@pytest.mark.parametrize("s", [1.1, 1.5, 2.5])
@pytest.mark.parametrize("rate", [1e-10, 1e-8, 1e-6, 1e-4])
def test_a_weak_cut_off_is_not_taken_for_a_pure_power(s, rate):
    with mp.workdps(30):
        true = float(mp.polylog(s, mp.exp(-mp.mpf(rate))).real)
    for result in (
        al.sum_series(lambda n: n**-s * math.exp(-rate * n), start=1),
        al.sum_series(lambda n: n**-s, math.exp(-rate), start=1),
    ):
        assert abs(result.value - true) <= result.error
        assert result.ok or "far=True" in result.details["remedy"]


@quiet
def test_a_term_that_is_nearly_zero_does_not_pin_the_fit():
    results = []
    for period in (10, 20, 24, 64):
        x = math.pi / (2 * period)
        results.append(al.sum_series(lambda n, x=x: math.cos(n * x) / n**2, start=1))
        assert honest(results[-1], math.pi**2 / 6 - math.pi * x / 2 + x * x / 4, 1e-15)
    assert_enough_ok(results, 3)


def test_gaps_that_grow_are_not_the_end():
    result = al.sum_series(
        lambda n: 2.0 ** -math.isqrt(n) * (math.isqrt(n) ** 2 == n), max_terms=5000
    )
    assert right(result, 2, 1e-9)


def test_an_antilimit_of_falling_terms_says_so():
    result = al.sum_series(lambda n: n**-0.9, start=1)
    assert right(result, float(mp.zeta(0.9)), 1e-9)
    assert (result.diverges, result.unbounded) == (True, "the sum is +∞")


def test_terms_that_overflow_are_summed_from_those_before():
    result = al.sum_series(lambda n: 120.0**n / math.factorial(n))
    assert right(result, math.exp(120), 1e-6 * math.exp(120))
    with pytest.warns(al.AntilimitWarning, match="fails at n = 135.*stays in range"):
        assert not al.sum_series(lambda n: 200.0 ** (n - 1) / math.factorial(n)).ok


def test_a_table_that_ends_gives_what_it_can():
    table = [1 / n**2 for n in range(1, 41)]
    assert right(al.sum_series(table.__getitem__), math.pi**2 / 6, 1e-10)
    with pytest.raises(IndexError):
        al.sum_series(table[:5].__getitem__)


@pytest.mark.parametrize("x", [-2, 0.5, 1, 3])
def test_a_sequence_whose_elements_lose_digits(x):
    assert right(al.limit(lambda n: (1 + x / n) ** n, start=3), math.exp(x), 1e-7)


def test_a_complex_z():
    z = cmath.exp(0.7j)
    assert right(al.sum_series(lambda n: 1 / n, z, start=1), -cmath.log(1 - z), 1e-12)


def test_elements_that_swing_for_ever_diverge():
    assert al.limit(math.cos).diverges


@pytest.mark.parametrize(
    ("term", "true"),
    [
        (lambda n: math.exp(n * math.log(1e5) - 1e5 - math.lgamma(n + 1)), 1),
        (lambda n: math.exp(n * math.log(1200) - 1200 - math.lgamma(n + 1)), 1),
        (lambda n: 1 / (1e4 + (n - 3000) ** 2), float(mp.psi(0, -3000 + 100j).imag / 100)),
    ],
)
def test_the_advice_for_a_far_peak_gets_the_sum(term, true):
    with pytest.warns(al.AntilimitWarning, match="pass far=True"):
        assert not al.sum_series(term).ok
    assert right(al.sum_series(term, far=True), true, 1e-8, within=1e-16)


@attrs.frozen
class Geometric(al.Extrapolator):
    name = "geometric"
    in_auto = ()
    width: int = 1

    def extrapolate(self, sample):
        *_, a, b = sample.terms
        return sample.elements[-1] + b * b / (a - b)

    def remainders(self, terms, tolerances):
        a, b = terms[:, -2], terms[:, -1]
        return np.tile(b * b / (a - b), self.width), 1e-14 * abs(b)


def test_any_extrapolator_may_take_blocks():
    z = np.linspace(0.5, 0.9, 30)
    result = al.sum_series(lambda n: 1.0, z, Geometric())
    assert (set(result.method), set(result.terms)) == ({"geometric"}, {36})
    assert np.allclose(result.value, 1 / (1 - z), rtol=1e-14, atol=0)
    with pytest.raises(al.PluginError, match=r"two arrays of shape \(30,\)"):
        al.sum_series(lambda n: 1.0, z, Geometric(width=2))


@pytest.mark.parametrize("rate", [1e-12, 1e-10, 1e-8, 1e-7])
def test_a_value_that_drifts_with_each_round_has_an_error_for_the_whole_drift(rate):
    result = al.sum_series(lambda n: math.exp(-rate * n) / n**2, start=1)
    true = math.pi**2 / 6 + rate * (math.log(rate) - 1) - rate**2 / 4
    assert right(result, true, 50 * rate)


@pytest.mark.parametrize("peak", [26, 30, 34])
def test_terms_that_begin_to_rise_again_are_drawn_past_their_peak(peak):
    result = al.sum_series(lambda n: 0.5**n + math.exp(-((n - peak) ** 2) / 8))
    assert right(result, 2 + math.sqrt(8 * math.pi), 1e-13)


@quiet
@pytest.mark.parametrize("x", [0.001, 0.0014, 0.0065, 0.016, 0.04, 0.11])
def test_a_zero_of_slow_waves_is_not_taken_for_the_limit(x):
    """The rounds of 64, 160, 400 and 1,000 terms end near a zero of these."""
    sines = al.sum_series(lambda n: math.sin(n * x) / n, start=1)
    cosines = al.sum_series(lambda n: math.cos(n * x) / n**2, start=1)
    assert honest(sines, (math.pi - x) / 2)
    assert honest(cosines, math.pi**2 / 6 - math.pi * x / 2 + x * x / 4)
    assert (sines.ok and cosines.ok) or x < 0.03


class Constant(Geometric):
    def remainders(self, terms, tolerances):
        return np.full(len(terms), 42.0), np.zeros(len(terms))


@quiet
def test_a_remainder_that_no_round_bears_out_is_not_believed():
    assert not al.sum_series(lambda n: 1 / n**2, method=Constant(), start=1).ok


@attrs.frozen
class WithAHelper(al.Extrapolator):
    name = "with-a-helper"

    def remainders(self, sample, ratio):
        return [a * ratio / (1 - ratio) for a in sample.terms]

    def extrapolate(self, sample):
        return (
            sample.elements[-1] + self.remainders(sample, sample.terms[-1] / sample.terms[-2])[-1]
        )


def test_a_helper_named_remainders_is_left_alone():
    assert right(al.sum_series(lambda n: 0.9**n, method=WithAHelper()), 10, 1e-10)


def test_terms_that_are_about_to_fade_are_drawn_and_not_fitted():
    def mixture(n):
        return sum(math.exp(n * math.log(x) - x - math.lgamma(n + 1)) for x in (10.6, 120))

    assert al.sum_series(mixture).value == pytest.approx(2, rel=1e-12)
