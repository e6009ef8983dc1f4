"""An error allows for what the sequence has not yet shown."""

import math

import mpmath
import pytest
from series_examples import binomial_price, black_scholes_price, losses_with_momentum
from verdicts import honest, quiet, right

import antilimit as al

pytestmark = quiet


def test_growth_towards_a_peak_has_no_antilimit():
    assert not al.sum_series([1 / ((n - 25) ** 2 + 4) for n in range(1, 25)]).ok
    assert not al.limit([math.atan((n - 20) / 3) for n in range(16)]).ok


@pytest.mark.parametrize("method", ["auto", "epsilon"])
@pytest.mark.parametrize("count", [8, 12])
def test_small_terms_that_still_grow_are_not_settled(method, count):
    terms = [(n == 0) + math.exp(-35) * 35**n / math.factorial(n) for n in range(count)]
    assert not al.sum_series(terms, method=method).ok


def test_a_deep_dip_is_not_the_end():
    result = al.sum_series(lambda n: math.sin(math.pi * n / 10) ** 100 / n**2, start=1)
    assert abs(result.value - 0.050069992926) <= result.error < 1e-3


def test_a_plateau_is_not_the_limit():
    values = [5, 2.242887, 1.5839337, 1.3779292, 1.3143275, 1.2984142, 1.2962006, 1.2962004]
    assert not al.limit([*values, 1.2956462]).ok  # The limit is 1.2914777.


def test_an_outlier_is_no_divergence():
    values = [0, 6.6, -1.1e16, 1, 2, 0, 5.4e16, -1.5]
    assert not al.limit([float(x) for x in values for _ in range(2)]).ok


@pytest.mark.slow
@pytest.mark.parametrize(
    ("term", "total"),
    [
        (
            lambda n: math.isqrt(n) / n**3,
            mpmath.nsum(lambda k: mpmath.zeta(3, k * k), [1, math.inf]),
        ),
        (lambda n: n.bit_length() / n**2, sum(mpmath.zeta(2, 2**k) for k in range(60))),
        (lambda n: (1 + (n % 10 == 0)) / n**2, 1.01 * math.pi**2 / 6),
        (lambda n: n // 7 * 0.9**n, 10 * 0.9**7 / (1 - 0.9**7)),
    ],
)
def test_jumps_that_were_seen_are_expected_again(term, total):
    lists = ([term(n) for n in range(1, count + 1)] for count in (26, 40, 100, 300))
    for result in (al.sum_series(term, start=1), *map(al.sum_series, lists)):
        assert abs(result.value - total) <= result.error


@pytest.mark.parametrize(("rates", "count"), [((0.05, 0.5), 9), ((0.2, 0.3), 17)])
def test_a_loss_that_falls_ever_faster_has_left_its_resting_place(rates, count):
    assert right(al.limit(losses_with_momentum(rates, count), uncertainties=1e-7), 1)


@pytest.mark.parametrize("strike", [0.85, 0.9, 1.1, 1.15])
@pytest.mark.parametrize("stride", [1, 2, 10])
def test_prices_on_a_binomial_tree_are_not_taken_from_one_arc(strike, stride):
    prices = [binomial_price(strike, stride * n) for n in range(1, 101)]
    assert right(al.limit(prices), black_scholes_price(strike))


def test_a_ripple_that_speeds_up_is_not_taken_for_the_last_swing():
    elements = [(1 + 1 / (n**2 + math.cos(n))) ** (n**2 + n) for n in range(1, 11)]
    assert honest(al.limit(elements), math.e)


def test_terms_that_rise_from_their_first_dip_are_not_summed():
    terms = [(math.exp(-2) * 2**n + math.exp(-33) * 33**n) / math.factorial(n) for n in range(14)]
    assert terms[-3] < terms[-2] < terms[-1]
    assert not al.sum_series(terms).ok
