"""Functions whose terms contradict what a model would make of the first few."""

import math
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats
from subprocesses import capped
from verdicts import honest, quiet, right

import antilimit as al

pytestmark = quiet


def rising_wave(n):
    return n * 0.999**n * math.cos(0.03 * n)


def first_passage(n, lib=math):
    """Its terms reach 1e13, and each loses three digits in the exponent."""
    lgamma, time = (math.lgamma, 25.8) if lib is math else (mp.loggamma, mp.mpf("25.8"))
    power = 99 * lib.log(2) + lgamma(n + 100) - lgamma(100) - lgamma(n + 1)
    size = (2 * n + 100) * lib.exp(power - (2 * n + 100) ** 2 / (8 * time))
    return (-1) ** n * size / lib.sqrt(2 * lib.pi * time**3)


def stable_density(k):
    size = math.gamma(1.7 * k + 1) / math.factorial(k) * 6 ** (-1.7 * k - 1) / math.pi
    return (-1) ** (k + 1) * size * math.sin(0.85 * math.pi * k)


@pytest.mark.parametrize(
    ("term", "start", "true", "error"),
    [
        (lambda n: stats.poisson.pmf(n, 404), 0, 1, 1e-11),
        (lambda n: (-1) ** n / (n * n - 30.5**2), 1, 1 / 1860.5 - math.pi / 61, 1e-13),
        (lambda n: 2 * special.jv(2 * n, 120), 1, 1 - special.j0(120), 1e-12),
        (rising_wave, 0, -1107.4938991464, 1e-8),
        (lambda n: (2 * n + 0.1) * math.exp(-((2 * n + 0.1) ** 2) / 60), -math.inf, 0, 1e-12),
    ],
)
def test_peaks_poles_and_waves_are_summed(term, start, true, error):
    result = al.sum_series(term, start=start)
    assert right(result, true, error)
    assert not result.diverges


@pytest.mark.slow
def test_a_pole_is_passed_under_digits_too():
    result = al.sum_series(
        lambda n: (-1) ** n / (n * n - Fraction(1003, 10) ** 2), start=1, digits=20
    )
    with mp.workdps(40):
        a = mp.mpf("100.3")
        assert right(result, 1 / (2 * a * a) - mp.pi / (2 * a * mp.sinpi(a)), 1e-21)


@pytest.mark.parametrize("count", range(998, 1011, 3))
def test_a_list_that_ends_in_the_rise_of_a_slow_wave(count):
    result = al.sum_series(list(map(rising_wave, range(count))))
    assert right(result, -1107.4938991464, 1e-6)
    assert not result.diverges


@pytest.mark.parametrize(
    ("term", "options", "true"),
    [
        (lambda n: 1 / (n * n - 399.5**2), {}, 1 / (2 * 399.5**2)),
        (lambda n: (-1) ** n / (n * n - 2500.5**2), {}, 1 / (2 * 2500.5**2) - math.pi / 5001),
        (lambda n: n.bit_length() / n**5, {}, 1.0755004919484442),
        (lambda n: abs(math.sin(n)) ** n / n, {}, 2.1509),
        (lambda n: 1 / (n + 1000) ** 2, {"max_terms": 40}, 9.995001666666333e-4),
        (
            lambda n: special.gamma(n + 0.5) / special.gamma(n + 3) * 0.999**n,
            {"start": 0},
            1.1805255967860603,
        ),
        (stable_density, {}, 0.0024395457),
    ],
)
def test_what_cannot_be_summed_is_near_or_not_ok(term, options, true):
    with np.errstate(all="ignore"):
        result = al.sum_series(term, **{"start": 1} | options)
    assert abs(result.value - true) <= result.error


def test_rounding_inside_the_terms_is_measured():
    assert honest(al.sum_series(list(map(first_passage, range(60)))), 0.1745033)
    with pytest.warns(al.AntilimitWarning, match="cancel.*mpmath"):
        assert not al.sum_series(first_passage).ok
    assert right(al.sum_series(lambda n: first_passage(n, mp)), 0.1745033, 1e-12, within=1e-7)


@pytest.mark.parametrize("x", [-200, -300])
def test_exact_terms_that_cancel_leave_their_digits(x):
    result = al.sum_series(
        lambda n: Fraction(x**n, math.factorial(n)), last=1200 if x < -200 else 900
    )
    assert float(result.value) == pytest.approx(math.exp(x), rel=1e-14, abs=0)


@pytest.mark.parametrize(("x", "calls"), [(1, 40), (10, 40), (-14, 90), (-18.1, 1000)])
def test_a_limit_takes_a_few_dozen_calls_and_passes_a_zero(x, calls):
    result = al.limit(lambda n: (1 + x / n) ** n, start=1)
    assert right(result, math.exp(x), 1e-6 * math.exp(x))
    assert result.terms <= calls


@pytest.mark.parametrize(
    "term", [lambda n: (-1.0) ** n * math.factorial(n), lambda n: (-2.0) ** n / (n + 1)]
)
def test_steady_divergence_takes_a_few_dozen_calls(term):
    result = al.sum_series(term)
    assert (result.ok, result.diverges) == (True, True)
    assert result.terms <= 64


def test_values_at_steps_that_swing_for_good_diverge():
    steps = [2.0**-k for k in range(1, 20)]
    result = al.limit(lambda h: sum((-1) ** n * (1 - h) ** 2**n for n in range(60)), steps=steps)
    assert result.diverges


def test_a_function_that_is_known_only_so_far():
    def known(n):
        if n > 50:
            raise RuntimeError("not computed")
        return 1 / n**2

    for term in (known, {n: known(n) for n in range(1, 41)}.get):
        assert right(al.sum_series(term, start=1), math.pi**2 / 6, 1e-11)
    with pytest.warns(al.AntilimitWarning, match="the terms end after 40"):
        al.sum_series({n: 1 / n / math.log(n) ** 2 for n in range(2, 42)}.get, start=2)
    with pytest.raises(RuntimeError, match="not computed"):
        al.sum_series(lambda n: known(n) * n / math.log(n) ** 2, start=2)


def sawtooth(n, x):
    return np.sin(n * x) / n


def test_a_series_of_zeros_in_a_grid_gets_advice_that_applies():
    x = np.linspace(0, 3, 7)
    with pytest.warns(al.AntilimitWarning, match="1 of 7.*are zero.*the sum is 0"):
        result = al.sum_series(sawtooth, start=1, args=(x,))
    assert result.value[0] == 0
    assert np.all(abs(result.value - (np.pi - x) / 2)[1:] <= result.error[1:])


@pytest.mark.slow
def test_more_terms_give_each_series_its_own_result():
    x = np.array([1, 1e-3, 1e-5])
    result = al.sum_series(sawtooth, start=1, args=(x,), max_terms=10**5)
    assert result.ok.tolist() == [True, True, False]
    assert np.all(abs(result.value - (np.pi - x) / 2) <= result.error)


@pytest.mark.slow
def test_the_most_terms_that_are_allowed_fit_in_memory():
    code = """
        import math
        result = al.sum_series(lambda n: math.sin(n * 1e-5) / n, start=1, max_terms=2_000_000)
        print(result.ok, abs(result.value - (math.pi - 1e-5) / 2) <= result.error)
    """
    assert "True True" in capped(code)


def test_sums_beyond_the_range_of_floats_stop_at_once():
    result = al.sum_series(lambda n, c: c / n**2, start=1, args=(np.full(3, 1.5e308),))
    assert set(result.status) == {al.Status.OUT_OF_RANGE}
    assert result.terms.max() == 36


SHAPES = {
    "peak": lambda n, a: np.exp(n * np.log(a) - a - special.gammaln(n + 1)),
    "pole": lambda n, a: np.exp(-((n / 150) ** 2)) / (n * n - (a // 2 + 0.3) ** 2),
    "bessel": lambda n, a: special.jv(n, a),
    "chirp": lambda n, a: np.exp(-n / 10) * np.cos(a * n * n / 1e4),
    "swell": lambda n, a: n * np.exp(-((n / (10 + a / 4)) ** 2)),
}


@settings(max_examples=60)
@given(
    st.sampled_from(list(SHAPES)),
    st.floats(3, 550),
    st.sampled_from([0, math.pi]) | st.floats(0, 3),
)
def test_an_ok_sum_of_terms_that_fade_agrees_with_plain_addition(shape, a, x):
    n = np.arange(1000.0)
    terms = SHAPES[shape](n, a) * np.cos(n * x)
    result = al.sum_series(terms.tolist().__getitem__)
    assert honest(result, math.fsum(terms), within=1e-15 * abs(terms).sum())
    assert result.ok or result.status is al.Status.NOISY


@pytest.mark.parametrize(
    ("term", "true"),
    [
        (lambda n: math.comb(400, n) * 0.97**n * 0.03 ** (400 - n), 1),
        (lambda n: 1.05**n if n < 40 else 0, (1.05**40 - 1) / 0.05),
        (lambda n: 2**n if n < 64 else 0, 2**64 - 1),
        (lambda n: (-1) ** n * math.comb(10, n), 0),
        (lambda n: 127.0**n / math.factorial(n), math.exp(127)),
    ],
)
def test_terms_that_grow_and_then_end_or_overflow(term, true):
    result = al.sum_series(term)
    assert right(result, true, 1e-6 * (true or 1), within=2e-14 * true)
    assert not result.diverges


def test_an_exact_rule_needs_few_terms():
    result = al.sum_series(lambda n: Fraction(n, 3**n), exact=True)
    assert (result.value, result.terms) == (Fraction(3, 4), 18)


def test_a_limit_waits_for_steps_that_rise_again_or_fall_quickly():
    assert right(al.limit(lambda n: 0.7 * special.pdtr(n, 3) + 0.3 * special.pdtr(n, 50)), 1, 1e-11)
    assert right(al.limit(lambda n: math.tanh(0.03 * n)), 1, 1e-11)


@pytest.mark.parametrize("a", [0.014, 0.018, 0.02651])
def test_a_damped_chirp_is_drawn_until_it_has_faded(a):
    terms = [math.exp(-n / 10) * math.cos(a * n * n) for n in range(1000)]
    assert right(al.sum_series(terms.__getitem__), math.fsum(terms), 1e-12)


@pytest.mark.parametrize("x", [2.2953, 3.7, 4.6])
def test_elements_that_cancellation_holds_still_have_not_converged(x):
    assert right(al.limit(lambda n: 2**n * math.sqrt(2 - 2 * math.cos(x / 2**n))), x, 1e-4)
    assert right(al.limit(lambda n: (1 + x / 2**n) ** 2**n), math.exp(x), 1e-4)


def test_difference_quotients_keep_their_digits_in_a_grid_and_from_few_elements():
    def quotient(n, x):
        return (np.exp(x + 10.0**-n) - np.exp(x)) / 10.0**-n

    x = np.linspace(-3, 3, 20)
    result = al.limit(quotient, args=(x,))
    assert np.all(result.ok & (abs(result.value - np.exp(x)) <= result.error))
    assert right(al.limit(quotient, args=(1.0,), max_terms=20), math.e, 1e-5)


@pytest.mark.parametrize(
    ("term", "z", "true", "error"),
    [
        (lambda n: math.sin(math.pi * n / 2) * (n % 2) / (n or 1), 1.268, math.atan(1.268), 1e-6),
        (lambda n: math.comb(2 * n, n) / (n + 1), -0.75, 2 / 3, 1e-10),
        (lambda n: (-1) ** n / math.factorial(n) ** 2, 36.0, special.j0(12), 1e-9),
    ],
)
def test_two_dozen_terms_that_grow_are_summed(term, z, true, error):
    assert right(al.sum_series(term, z, max_terms=25), true, error)


@pytest.mark.parametrize(
    ("centre", "width", "x", "most", "is_ok"),
    [
        (403, 49.5, 0.114, 1000, True),
        (554, 105, 0.04, 1000, True),
        (905, 42, 0.02, 1000, False),
        (21, 3.18, 0.0916, 25, False),
        (39.945, 12.64, 0.16271, 30, False),
    ],
)
def test_a_slow_wave_under_a_bell_has_no_antilimit(centre, width, x, most, is_ok):
    terms = [math.exp(-(((n - centre) / width) ** 2)) * math.cos(x * n) for n in range(2000)]
    result = al.sum_series(terms.__getitem__, max_terms=most)
    assert result.ok == is_ok
    assert honest(result, math.fsum(terms), within=1e-13)


def test_few_terms_are_summed_across_their_peak_and_by_the_lattices():
    z = np.exp(-0.076 + 0.89j)
    wave = al.sum_series(lambda n: n * math.exp(-0.076 * n) * math.sin(0.89 * n), max_terms=20)
    assert right(wave, (z / (1 - z) ** 2).imag, 1e-9)
    true = float(mp.qp(-70, 0.57))
    assert right(al.product(lambda n: 1 + 70 * 0.57**n, max_terms=25), true, 1e-11 * true)


def test_a_slow_wave_that_nears_a_zero_after_its_pole():
    a, x = 9.7926, 0.1164
    true = 1 / (2 * a * a) - math.pi * math.cos(a * (math.pi - x)) / (2 * a * math.sin(math.pi * a))
    result = al.sum_series(lambda n: math.cos(x * n) / (n * n - a * a), start=1, max_terms=40)
    assert honest(result, true)


def test_a_sharp_limit_does_not_outlive_the_rounds_that_contradict_it():
    assert honest(al.limit(lambda n: (0.01739 * n) ** (1 / n), start=1), 1)


def test_a_far_sharper_fit_beats_an_exact_lattice():
    result = al.sum_series(lambda n: 1 / ((n + 145.0) * (n + 146) * (n + 148)), max_terms=35)
    assert right(result, 1 / 435 - (1 / 146 + 1 / 147) / 6, 1e-13)
