"""Estimates from very few terms and from very many."""

import math

import numpy as np
import pytest
from series_examples import floats, log_series, partial_sums
from verdicts import quiet

import antilimit as al


def test_five_coefficients_get_an_answer_and_one_frank_warning():
    with pytest.warns(al.AntilimitWarning, match="too few terms") as caught:
        result = al.predict([1, 1, 1.64, 6.37, 49.08])
    assert len(caught) == 1
    assert caught[0].filename == __file__
    assert not result.ok
    assert 100 < result.values[0] < 1000
    assert result.errors[0] > 100


@quiet
@pytest.mark.parametrize("count", [1, 2, 3])
def test_hardly_any_terms(count):
    assert al.sum_series(log_series(count)).status is al.Status.TOO_FEW_TERMS
    assert al.limit(floats(log_series(count))).error == math.inf
    assert al.predict(log_series(count), 2).status is al.Status.TOO_FEW_TERMS


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "epsilon", "levin-u"])
@pytest.mark.parametrize(
    ("term", "true"),
    [
        (lambda n: (-1.0) ** n / (n + 1), math.log(2)),
        (lambda n: 1 / (n + 1) ** 2, math.pi**2 / 6),
        (lambda n: 1 / (n + 1) ** 4, math.pi**4 / 90),
        (lambda n: 0.9999**n, 1 / (1 - 0.9999)),
        (lambda n: 0.5**n + (n == 5000), 3),
    ],
)
@quiet
def test_long_input_is_honest(term, true, method):
    terms = term(np.arange(100_000.0))
    for result in (al.sum_series(terms, method=method), al.limit(terms.cumsum(), method)):
        assert abs(result.value - true) <= result.error
        is_lattice = isinstance(al.get(result.method), al.Transformation)
        assert result.entry[0] < (128 if is_lattice else 2_000)


def test_the_entry_reported_is_the_one_used():
    sums = partial_sums(floats(log_series(30)), -0.9)
    result = al.limit(sums, "levin-u")
    assert result.entry[0] < 29
    assert al.table(sums, "levin-u")[result.entry] == result.value
