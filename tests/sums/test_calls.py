"""The keyword `start`, and sums over all integers."""

import math
from fractions import Fraction

import mpmath
import pytest
from verdicts import quiet

import antilimit as al

pytestmark = quiet


def test_start_is_the_first_index():
    assert al.sum_series(lambda n: 1 / n**2, start=1).value == pytest.approx(math.pi**2 / 6, 1e-11)
    assert al.sum_series(lambda n: 1 / n, 0.5, start=1).value == pytest.approx(math.log(2), 1e-12)
    assert al.sum_series([1 / n for n in range(1, 30)], 0.5, start=1).value == pytest.approx(
        math.log(2)
    )
    assert al.limit(lambda n: Fraction(n + 1, n) ** n, start=1).value == pytest.approx(
        math.e, 1e-14
    )


@pytest.mark.parametrize(
    ("term", "z", "true"),
    [
        (lambda n: Fraction(1, 1 + n * n), 1, lambda: mpmath.pi / mpmath.tanh(mpmath.pi)),
        (lambda n: 1 / (n + Fraction(1, 4)), 1, lambda: mpmath.pi),
        (lambda n: mpmath.exp(-((n + 20) ** 2)), 1, lambda: mpmath.jtheta(3, 0, mpmath.exp(-1))),
        (lambda n: mpmath.besselj(n, 3), "0.5", lambda: mpmath.exp(-2.25)),
        (lambda n: mpmath.besselj(n, 3), "0.6+0.8j", lambda: mpmath.expj(mpmath.mpf("2.4"))),
    ],
)
def test_sums_over_all_integers(term, z, true):
    result = al.sum_series(term, z, start=-math.inf, digits=20)
    with mpmath.workdps(40):
        assert abs(result.value - true()) <= result.error < 1e-19
