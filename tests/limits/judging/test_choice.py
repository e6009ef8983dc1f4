"""The status of the chosen value."""

import math

import mpmath
import pytest
from series_examples import floats, log_series, orbit
from verdicts import quiet, right

import antilimit as al

pytestmark = quiet


@pytest.mark.parametrize(
    "sequence",
    [
        [0.5**n for n in range(12)],
        [0.8**n / (n + 1) for n in range(25)],
        [1 / (n + 1) for n in range(20)],
        orbit(lambda x: x * x / (2 * x + 1), 1.0, 9),
    ],
)
def test_a_limit_of_zero_is_ok(sequence):
    result = al.limit(sequence)
    assert result.ok
    assert abs(result.value) <= result.error < 1e-7


def test_a_sum_of_zero_is_ok():
    result = al.sum_series(
        [(-1) ** n * math.pi ** (2 * n + 1) / math.factorial(2 * n + 1) for n in range(30)]
    )
    assert right(result, 0, 1e-13)


def test_exact_means_a_fit_and_not_the_working_precision():
    assert al.limit([1 + 0.9**n - 3 * 0.5**n for n in range(12)]).status is al.Status.EXACT
    assert al.sum_series([1, 1e-6, 0, 0]).status is al.Status.EXACT
    for result in (
        al.limit(orbit(lambda x: (x + 2 / x) / 2, 1.0, 12)),
        al.limit(orbit(math.cos, 1.0, 150)),
        al.limit([1 / (1 + math.exp(20 - n / 4)) for n in range(230)]),
        al.sum_series(floats(log_series(40))),
        al.sum_series(log_series(60)),
        al.sum_series([1 / math.factorial(n) for n in range(200)]),
        al.sum_series([mpmath.exp(-(n**2)) for n in range(30)]),
    ):
        assert (result.status, result.error < 1e-13) == (al.Status.OK, True)
