"""Sums of the catalogue's problems and of other series with known answers."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from series_examples import floats
from verdicts import assert_enough_ok, quiet

import antilimit as al


@pytest.mark.slow
@quiet
@pytest.mark.parametrize(
    "name", ["sawtooth", "zeta2", "euler", "bender-wu", "log-near-pole", "mixed"]
)
def test_more_terms_do_not_make_a_list_much_worse(name):
    problem = al.catalogue()[name]
    terms = floats(c * problem.z**n for n, c in enumerate(problem.take(120)))
    misses = [
        abs(al.sum_series(terms[:n]).value - problem.answer) + 1e-15 for n in (15, 30, 60, 120)
    ]
    assert all(later < 100 * earlier for earlier, later in itertools.combinations(misses, 2))


CATALOGUE = {name: problem for name, problem in al.catalogue().items() if problem.core}


@quiet
@pytest.mark.parametrize("name", CATALOGUE)
def test_auto_is_honest_on_the_catalogue_and_knows_what_diverges(name):
    problem = CATALOGUE[name]
    for coefficients in (problem.take(30), floats(problem.take(20))):
        result = al.sum_series(coefficients, problem.z)
        assert result.ok
        assert abs(result.value - problem.answer) <= result.error
        assert result.diverges == (problem.kind in ("divergent", "factorial"))


def polylogarithm(z, power, count):
    return al.sum_series([0.0] + [1 / n**power for n in range(1, count)], z)


@quiet
@given(st.integers(-600, 90).map(lambda n: n / 100), st.integers(1, 4), st.integers(10, 40))
def test_polylogarithms_are_summed_honestly(z, power, count):
    result = polylogarithm(z, power, count)
    with mpmath.workdps(30):
        assert not result.ok or abs(result.value - mpmath.polylog(power, z).real) <= result.error


@quiet
def test_enough_polylogarithms_are_summed():
    grid = itertools.product((-6, -3, -1, -0.3, 0.5, 0.9), (1, 2, 4), (10, 20, 40))
    assert_enough_ok(itertools.starmap(polylogarithm, grid), 51)


@pytest.mark.slow
def test_oscillator_energy_agrees_with_a_matrix_eigenvalue():
    lowering = np.diag(np.sqrt(np.arange(1, 120)), 1)
    x = (lowering + lowering.T) / math.sqrt(2)
    hamiltonian = np.diag(np.arange(120) + 0.5) + 0.1 * np.linalg.matrix_power(x, 4)
    problem = al.catalogue()["bender-wu"]
    assert float(problem.answer) == pytest.approx(np.linalg.eigvalsh(hamiltonian)[0], 1e-12)
    summed = al.sum_series(problem.take(120), problem.z, "weniger-delta", digits=40)
    assert abs(summed.value - problem.answer) < summed.error < 1e-22
