"""A value must square with all that was seen: monotone steps, dips, swings and ruined elements."""

import math

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.stats import binom, norm

import antilimit as al

pytestmark = pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")


def honest(result, true, within=0):
    return not result.ok or abs(result.value - true) <= result.error + within


def right(result, true, error, within=0):
    return result.ok and honest(result, true, within) and result.error < error


@pytest.mark.parametrize("method", ["auto", "levin-t", "levin-u", "weniger-delta", "sidi-d2"])
@pytest.mark.parametrize("count", [12, 25, 40, 100])
def test_positive_terms_give_no_less_than_they_add_up_to(method, count):
    terms = [math.sin(n) ** 4 / n**2 for n in range(1, count + 1)]
    result = al.sum_series(terms, method=method)
    assert honest(result, math.pi / 4)
    assert result.value + result.error >= sum(terms)


def test_a_deep_dip_is_not_the_end():
    result = al.sum_series(lambda n: math.sin(math.pi * n / 10) ** 100 / n**2, start=1)
    assert abs(result.value - 0.050069992926) <= result.error < 1e-3


def test_a_plateau_is_not_the_limit():
    values = [5, 2.242887, 1.5839337, 1.3779292, 1.3143275, 1.2984142, 1.2962006, 1.2962004]
    assert honest(al.limit([*values, 1.2956462]), 1.2914777)


def test_one_small_term_does_not_hold_the_value():
    terms = [math.cos(0.7 * n) * 0.93**n + 0.3 * 0.8**n for n in range(20)]
    true = (1 / (1 - 0.93 * np.exp(0.7j))).real + 1.5
    true, terms[15] = true - terms[15] + 1e-7, 1e-7
    assert honest(al.sum_series(terms, method="levin-t"), true)


@pytest.mark.parametrize(
    "term", [lambda n: (-1) ** n * 0.9999 ** (2**n), lambda n: (-1) ** n / (1 + 3**n / 10**6)]
)
def test_level_terms_that_then_die_away(term):
    result = al.sum_series(term)
    assert right(result, math.fsum(map(term, range(80))), 1e-11, within=1e-15)
    assert not result.diverges


def test_a_lasting_swing_diverges():
    result = al.limit([0.5 + 0.003 * (-1) ** n + 2.0**-n for n in range(19)])
    assert result.diverges
    assert right(result, 0.5, 1e-13)


RUINED = [
    (lambda h: (math.cos(1 + h) - 2 * math.cos(1) + math.cos(1 - h)) / h**2, 8, 16, -math.cos(1)),
    (lambda h: (1 + h) ** (1 / h), 10, 14, math.e),
    (lambda h: (math.exp(h) - 1) / h, 10, 18, 1),
]


@pytest.mark.parametrize(("f", "shrink", "count", "true"), RUINED)
def test_ruined_elements_are_answered_from_those_before(f, shrink, count, true):
    values = [f(float(shrink) ** -k) for k in range(count)]
    result = al.limit(values)
    assert right(result, true, 1e-3)
    assert result.terms == count
    batch = al.limit(np.tile(values, (20, 1)))
    assert np.all(abs(batch.value - true) <= batch.error)


def test_an_outlier_is_no_divergence():
    values = [0, 6.6, -1.1e16, 1, 2, 0, 5.4e16, -1.5]
    assert not al.limit([float(x) for x in values for _ in range(2)]).ok


def test_later_entries_show_how_irregular_the_terms_are():
    terms = [(-1) ** n / p**3 for n, p in enumerate(sympy.primerange(7920))]
    assert right(al.sum_series(terms), 0.09346363139964989, 1e-11)


@pytest.mark.parametrize("places", [4, 6, 9])
@pytest.mark.parametrize("count", [12, 16, 24])
def test_the_rounding_of_alternating_terms_does_not_cancel(places, count):
    printed = [f"{(-1) ** n / (n + 1):.{places}f}" for n in range(count)]
    assert right(al.sum_series(printed), math.log(2), 10.0 ** (2 - places))


@pytest.mark.parametrize("points", [16, 17, 300])
@pytest.mark.parametrize("fast", "01")
def test_a_batch_keeps_the_rounding_of_a_file(points, fast, tmp_path, monkeypatch):
    monkeypatch.setenv("ANTILIMIT_FAST", fast)
    file = tmp_path / "c.txt"
    file.write_text("\n".join(f"{(-1) ** n / math.sqrt(n + 2):.5f}" for n in range(16)))
    result = al.sum_series(al.read_series(file), np.full(points, 0.1), "levin-t")
    true = sum((-0.1) ** n / math.sqrt(n + 2) for n in range(30))
    assert np.all((abs(result.value - true) <= result.error) & (result.error < 5e-5))


def test_an_exact_fit_is_confirmed_by_elements_that_have_grown():
    result = al.sum_series([0.99**n + 0.7**n + (-2) ** n for n in range(20)], method="epsilon")
    assert right(result, 100 + 1 / 0.3 + 1 / 3, 1e-6)


def test_ten_thousand_terms_lose_nothing_to_their_partial_sums():
    result = al.sum_series([1 / n**2 for n in range(1, 10_001)])
    assert result.value == pytest.approx(math.pi**2 / 6, rel=1e-15)


def test_a_tail_beneath_the_declared_noise_is_covered():
    misses = 0
    for seed in range(40):
        noise = np.random.default_rng(seed).normal(0, 1e-3, 20)
        result = al.limit(1 + 0.1 * 0.85 ** np.arange(20) + noise, uncertainties=1e-3)
        misses += not honest(result, 1)
    assert misses <= 2


@pytest.mark.parametrize("method", ["aitken", "epsilon", "theta"])
def test_predictions_of_the_three_methods_keep_to_their_errors(method):
    names = ["bender-wu", "dilogarithm", "zeta2", "lemniscate", "elliptic-k", "stirling", "leibniz"]
    trials = al.compare(names, method).trials
    covered = [trial.covered for trial in trials if trial.task == "predict" and trial.ok]
    assert covered.count(False) <= 0.02 * len(covered) > 1


NUMBERS = st.one_of(
    st.sampled_from([0.0, 1.0, 2.0, -1.0, 0.5]),
    st.floats(-10, 10),
    st.floats(allow_nan=False, allow_infinity=False),
)
RUNS = st.lists(st.tuples(NUMBERS, st.integers(1, 3)), min_size=1, max_size=12).map(
    lambda runs: [x for x, count in runs for _ in range(count)]
)


@settings(max_examples=120)
@given(RUNS, RUNS, st.sampled_from(["auto", "aitken", "epsilon", "levin-u"]), st.booleans())
@example(
    [2, 2, 2, 2.15, 2.32, 2.24, 2.17, 2.12], [2, 2, 2, 2.37, 2.17, 2.2, 2.12, 2.02], "auto", False
)
@example(
    [1, *[0] * 5, *[-1] * 3, 0, 0, 0, *[-1] * 3, 0, 0, -1, -1, 0, 0, 0, 8e-83, 1],
    [1],
    "auto",
    False,
)
@example([0, 0, 0, 0, 0, 1], [0, 0, 1, 1], "auto", True)
def test_any_floats_give_a_result_and_a_batch_agrees(one, other, method, is_series):
    call, rows = al.sum_series if is_series else al.limit, [one, (other * len(one))[: len(one)]]
    batch = call(np.repeat(np.array(rows, float), 10, axis=0), method=method)
    for i, row in zip((0, 10), rows, strict=True):
        single = call(list(map(float, row)), method=method)
        if single.ok and batch.ok[i]:
            apart = abs(mpmath.mpf(single.value) - batch.value[i])
            assert apart <= single.error + batch.error[i]


@pytest.mark.parametrize("power", [0.25, 0.5, 0.9])
def test_slowly_falling_terms_keep_their_antilimit(power):
    result = al.sum_series(lambda n: mpmath.mpf(n) ** -power, start=1, digits=20)
    with mpmath.workdps(30):
        assert abs(result.value - mpmath.zeta(power)) <= result.error < 1e-18
    assert result.diverges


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
    x = old = np.ones(2)
    losses = []
    for _ in range(count):
        x, old = x - rates * x + 0.6 * (x - old), x
        losses.append(1 + rates @ x**2)
    assert honest(al.limit(losses, uncertainties=1e-7), 1)


@pytest.mark.parametrize("strike", [0.85, 0.9, 1.1, 1.15])
@pytest.mark.parametrize("stride", [1, 2, 10])
def test_prices_on_a_binomial_tree_are_not_taken_from_one_arc(strike, stride):
    def price(steps):
        up = math.exp(0.2 / math.sqrt(steps))
        p, ups = 1 / (1 + up), np.arange(steps + 1)
        return binom.pmf(ups, steps, p) @ np.maximum(up ** (2 * ups - steps) - strike, 0)

    d = 0.1 - math.log(strike) / 0.2
    result = al.limit([price(stride * n) for n in range(1, 101)])
    assert honest(result, norm.cdf(d) - strike * norm.cdf(d - 0.2))


def test_four_terms_that_plunge_have_an_error_near_the_last():
    result = al.sum_series([1 / math.factorial(n) for n in range(4)], 0.002)
    assert abs(result.value - math.exp(0.002)) <= result.error < 1e-7
