"""Each check in `CHECKS` has an input on which the result is wrong without that check alone."""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import mpmath
import numpy as np
import pytest
from series_examples import binomial_price, black_scholes_price, losses_with_momentum, orbit
from verdicts import quiet

import antilimit as al
from antilimit._limits.judging import checks
from antilimit._sums import listed

pytestmark = quiet

NO_ANSWER = math.nan
"""No error covers it, so any result that is `ok` is a miss."""


def is_outside_its_error(result, answer):
    return not np.all(abs(result.value - answer) <= result.error)


def is_a_miss(result, answer):
    return np.all(result.ok) and is_outside_its_error(result, answer)


class Case(NamedTuple):
    call: Callable
    answer: float
    is_wrong: Callable = is_a_miss


def series(term, count, method="auto"):
    return lambda: al.sum_series([float(term(n)) for n in range(1, count + 1)], method=method)


def sequence(elements, method="auto"):
    return lambda: al.limit([float(x) for x in elements], method)


def added_up(term, count):
    return math.fsum(map(term, range(1, count + 1)))


def second_difference(h):
    return (math.cos(1 + h) - 2 * math.cos(1) + math.cos(1 - h)) / h**2


def bisection(root, count):
    def halve(x, n):
        return x + math.copysign(0.7 / 2**n, root - x)

    return list(itertools.accumulate(range(1, count), halve, initial=1.0))


def narrow_humps(n):
    return math.sin(math.pi * n / 10) ** 100 / n**2


def damped_humps(n):
    return math.cos(0.2383 * (n - 1)) ** 6 * 0.876 ** (n - 1) / n**1.55


BURSTS = [6.49e-3, 5.59e-4, 2.71e-5, 9.31e-7, 2.51e-8, 5.54e-10]
BURSTS += [0.546, 0.208, 0.0244, 1.61e-3, 7.28e-5, 2.49e-6]

CASES = {
    "mere_element": Case(series(lambda n: 0.7 ** ((n - 1) // 3), 12), 10),
    # Neither result is `ok`, but the error holds with the check and fails without it.
    "mere_element, of order 0": Case(
        series(lambda n: 0.7 ** ((n - 1) // 4), 15), 40 / 3, is_outside_its_error
    ),
    "receding_windows": Case(
        sequence([binomial_price(1.1, n) for n in range(1, 41)]), black_scholes_price(1.1)
    ),
    "monotone_sequence": Case(series(lambda n: math.sin(n) ** 4 / n**2, 25), math.pi / 4),
    "growing_component": Case(sequence(orbit(lambda x: x / 2 + 1 / x, 1e9, 20)), math.sqrt(2)),
    "past_the_trough, running away": Case(
        sequence([second_difference(8.0**-k) for k in range(16)]), -math.cos(1)
    ),
    "receding_sequence": Case(
        series(lambda n: math.cos(0.07 * n) / n**4, 100), mpmath.clcos(4, 0.07)
    ),
    "stagnation": Case(series(narrow_humps, 13, "aitken"), 0.050069992926),
    "erratic_steps": Case(sequence(bisection(1.234, 12)), 1.234),
    "change_of_sign": Case(
        series(lambda n: math.cos(0.04 * n) / n**2, 30), math.pi**2 / 6 - 0.02 * math.pi + 0.0004
    ),
    "change_of_sign, growing": Case(sequence([1 / (1 + math.exp(20 - n)) for n in range(12)]), 1),
    "growing_terms, at a peak": Case(
        sequence([math.atan((n - 20) / 3) for n in range(1, 22)]), math.pi / 2
    ),
    "irregular_steps": Case(series(damped_humps, 20), added_up(damped_humps, 1000)),
    "recent_jumps": Case(
        series(lambda n: n.bit_length() / n**2, 26), sum(mpmath.zeta(2, 2**k) for k in range(60))
    ),
    "recent_kinks": Case(
        sequence([binomial_price(1.1, 2 * n) for n in range(1, 81)]), black_scholes_price(1.1)
    ),
    "speeding_away": Case(sequence(losses_with_momentum((0.02, 0.4), 10)), 1),
    "end_of_a_dip": Case(series(narrow_humps, 12), 0.050069992926),
    # One sequence alone is cut short before the ruin, so this is a batch.
    "past_the_trough": Case(
        lambda: al.limit(np.tile([(1 + 10.0**-k) ** 10.0**k for k in range(1, 14)], (20, 1))),
        math.e,
    ),
    "weak_geometric_factor": Case(
        series(lambda n: 0.999999**n / n**1.5, 20), mpmath.polylog(1.5, 0.999999).real
    ),
    "growing_terms, before a peak": Case(
        series(lambda n: 1 / ((n - 25) ** 2 + 4), 22), mpmath.psi(0, mpmath.mpc(-24, 2)).imag / 2
    ),
    "growing_terms": Case(
        series(lambda n: (n == 1) + math.exp(-35) * 35 ** (n - 1) / math.factorial(n - 1), 8), 2
    ),
    "no_antilimit": Case(series(lambda n: n, 8), NO_ANSWER),
    "no_antilimit, harmonic": Case(series(lambda n: 1 / n, 100), NO_ANSWER),
    "sudden_rise": Case(lambda: al.sum_series(BURSTS), 0.89295),
    "sudden_rise, an outlier": Case(
        sequence(np.repeat([1.9, 4.5, -1.1e16, 3.5, 3.3, 1.1, 5.4e16, 3.3], 2)), NO_ANSWER
    ),
}


def test_every_check_has_a_case():
    assert {name.split(",")[0] for name in CASES} == {x.prepare.__name__ for x in checks.CHECKS}


@pytest.mark.parametrize("name", CASES)
def test_a_result_goes_wrong_without_the_check(name, monkeypatch):
    call, answer, is_wrong = CASES[name]
    # A call that is made often is unrolled, and would keep its checks.
    monkeypatch.setattr(listed, "_shortcut", listed._shortcut.__wrapped__)
    monkeypatch.setenv("ANTILIMIT_FAST", "0")  # So would a compiled kernel.
    assert not is_wrong(call(), answer)

    others = [check for check in checks.CHECKS if check.prepare.__name__ != name.split(",")[0]]
    monkeypatch.setattr(checks, "CHECKS", others)
    assert is_wrong(call(), answer)
