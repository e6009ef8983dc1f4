"""Values that the course of the sequence contradicts are rejected."""

import itertools
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from verdicts import assert_enough_ok, honest, quiet, right

import antilimit as al

RATIOS = [Fraction(7, 10), Fraction(-1, 2)]
RUNS = [(3, 12), (3, 24), (4, 12), (4, 40), (5, 18), (5, 24)]


def sum_of_runs(kind, ratio, run, count):
    return al.sum_series([kind(ratio ** (n // run)) for n in range(count)])


@quiet
@pytest.mark.parametrize("kind", [float, Fraction])
@pytest.mark.parametrize("ratio", RATIOS)
@pytest.mark.parametrize(("run", "count"), RUNS)
def test_repeated_terms_do_not_pin_the_value_to_a_partial_sum(kind, ratio, run, count):
    result = sum_of_runs(kind, ratio, run, count)
    assert honest(result, float(run / (1 - ratio)))
    if count < 40:
        assert not result.ok


@quiet
def test_ten_runs_of_repeated_terms_can_be_summed():
    assert_enough_ok((sum_of_runs(Fraction, ratio, 4, 40) for ratio in RATIOS), 1)


@quiet
@pytest.mark.parametrize("count", [12, 16, 20, 30])
def test_a_bisection_is_not_taken_for_a_geometric_series(count):
    roots = np.random.default_rng(count).uniform(0.3, 1.7, 20)
    rows = np.full((len(roots), count), 1.0)
    for n in range(1, count):
        rows[:, n] = rows[:, n - 1] + np.sign(roots - rows[:, n - 1]) * 0.7 / 2**n
    together = al.limit(rows)
    assert np.all(abs(together.value - roots) <= together.error)
    for row, root in zip(rows, roots, strict=True):
        assert right(al.limit(list(row)), root, 2.0 ** (7 - count))


@quiet
@pytest.mark.parametrize("signs", [(1, 1, -1), (1, 1, -1, -1), (1, -1, -1, -1)])
def test_geometric_terms_with_periodic_signs_are_summed_in_full(signs):
    period = sum(sign * 0.8**n for n, sign in enumerate(signs))
    terms = [sign * 0.8**n for n, sign in zip(range(20), itertools.cycle(signs))]
    assert right(al.sum_series(terms), period / (1 - 0.8 ** len(signs)), 1e-12)


@quiet
def test_a_method_that_stalls_on_a_turning_point_is_not_believed():
    terms = [math.sin(0.3 * n) / n for n in range(1, 15)]
    for method in ("levin-u", "theta", "auto"):
        result = al.sum_series(terms, method=method)
        assert abs(result.value - (math.pi - 0.3) / 2) < result.error


@pytest.mark.slow
@quiet
@pytest.mark.parametrize("x", [0.2, 0.35])
def test_the_halt_at_a_zero_of_a_slow_wave_is_not_its_sum(x):
    result = al.sum_series(lambda n: math.sin(x * n) ** 2 / n**2, start=1, digits=6)
    assert abs(result.value - x * (math.pi - x) / 2) <= result.error


@quiet
@pytest.mark.parametrize(("ratio", "run", "count"), [(0.5, 2, 8), (0.7, 3, 16)])
def test_a_method_that_broke_down_does_not_win_with_a_bare_element(ratio, run, count):
    result = al.sum_series([ratio ** (n // run) for n in range(count)])
    assert result.value == pytest.approx(run / (1 - ratio), 1e-12)


HUMPS = [math.sin(n) ** 4 / n**2 for n in range(1, 101)]
HUMP_COUNTS = [12, 25, 40, 100]
HUMP_METHODS = ["auto", "levin-t", "levin-u", "weniger-delta", "sidi-d2"]


@quiet
@pytest.mark.parametrize("method", HUMP_METHODS)
@pytest.mark.parametrize("count", HUMP_COUNTS)
def test_positive_terms_give_no_less_than_they_add_up_to(method, count):
    result = al.sum_series(HUMPS[:count], method=method)
    assert honest(result, math.pi / 4)
    assert result.value + result.error >= sum(HUMPS[:count])


@quiet
def test_enough_sums_of_positive_humps_are_ok():
    sums = (al.sum_series(HUMPS[:n], method=m) for n in HUMP_COUNTS for m in HUMP_METHODS)
    assert_enough_ok(sums, 6)


@quiet
def test_one_small_term_does_not_hold_the_value():
    terms = [math.cos(0.7 * n) * 0.93**n + 0.3 * 0.8**n for n in range(20)]
    terms[15] = 1e-7
    assert not al.sum_series(terms, method="levin-t").ok


@quiet
@pytest.mark.parametrize(
    "term", [lambda n: (-1) ** n * 0.9999 ** (2**n), lambda n: (-1) ** n / (1 + 3**n / 10**6)]
)
def test_level_terms_that_then_die_away(term):
    result = al.sum_series(term)
    assert right(result, math.fsum(map(term, range(80))), 1e-11, within=1e-15)
    assert not result.diverges


def test_the_halt_at_a_zero_is_no_antilimit_of_the_terms_that_rise_from_it():
    pace = 0.17323
    true = (mpmath.expj(1) * mpmath.polylog(2, mpmath.expj(pace))).real
    assert right(al.sum_series([math.cos(pace * n + 1) / n**2 for n in range(1, 101)]), true, 1e-6)


@pytest.mark.parametrize("method", ["auto", "levin-u"])
def test_a_turning_point_is_no_antilimit(method):
    sizes = range(1, 25)
    values = [1 + 1.4 * (n - 3) * (n - 4) * (n - 5) / n**4 for n in sizes]
    result = al.limit(values, method, sizes=sizes)
    assert abs(result.value - 1) <= result.error
