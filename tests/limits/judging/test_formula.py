"""The error formula on irregular, noisy and very short input."""

import math

import numpy as np
import pytest
import sympy
from verdicts import assert_enough_ok, honest, quiet, right

import antilimit as al

pytestmark = quiet


def test_later_entries_show_how_irregular_the_terms_are():
    terms = [(-1) ** n / p**3 for n, p in enumerate(sympy.primerange(7920))]
    assert right(al.sum_series(terms), 0.09346363139964989, 1e-11)


def test_an_exact_fit_is_confirmed_by_elements_that_have_grown():
    result = al.sum_series([0.99**n + 0.7**n + (-2) ** n for n in range(20)], method="epsilon")
    assert right(result, 100 + 1 / 0.3 + 1 / 3, 1e-6)


def test_a_tail_beneath_the_declared_noise_is_covered():
    results = []
    for seed in range(40):
        noise = np.random.default_rng(seed).normal(0, 1e-3, 20)
        results.append(al.limit(1 + 0.1 * 0.85 ** np.arange(20) + noise, uncertainties=1e-3))
    assert sum(not honest(result, 1) for result in results) <= 2
    assert_enough_ok(results, 31)


def test_four_terms_that_plunge_have_an_error_near_the_last():
    result = al.sum_series([1 / math.factorial(n) for n in range(4)], 0.002)
    assert abs(result.value - math.exp(0.002)) <= result.error < 1e-7


@pytest.mark.parametrize(
    ("terms", "true"),
    [
        ([(-1) ** n / (n + 1) for n in range(5)], math.log(2)),
        ([1 / n**2 for n in range(1, 6)], math.pi**2 / 6),
        ([1 / math.factorial(n) for n in range(7)], math.e),
    ],
)
def test_two_entries_that_are_equal_by_chance_foretell_nothing(terms, true):
    result = al.sum_series(terms)
    assert abs(result.value - true) <= result.error


def test_one_element_to_spare_bears_out_a_polynomial():
    result = al.limit([(1 + 2.3 / n) ** 3 for n in range(1, 6)], "richardson")
    assert result.ok
    assert abs(result.value - 1) <= result.error < 1e-10
