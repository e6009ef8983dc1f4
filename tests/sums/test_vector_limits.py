"""Limits of stored iterates."""

import math

import numpy as np
import pytest
from example_maps import MAPS, assert_found, iterates, linear, norm
from verdicts import assert_enough_ok

import antilimit as al


@pytest.mark.parametrize("method", ["anderson", "mpe", "rre", "vector-epsilon"])
def test_stored_iterates_of_a_linear_map_give_its_fixed_point(method):
    g, truth = linear(np.resize([0.95, 0.6, -0.7], 12))
    stored = iterates(g, np.zeros(12), 12)
    result = al.limit(stored.reshape(12, 3, 4), method, axis=0)
    assert_found(result, truth.reshape(3, 4), 4)
    assert (result.terms, result.diverges) == (12, False)
    assert np.allclose(
        al.limit(stored.T, method).value, al.limit(list(stored), method, axis=0).value
    )


@pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
def test_errors_of_stored_iterates_hold_on_the_catalogue():
    results = []
    for problem in MAPS.values():
        stored = iterates(problem.coefficients, problem.x0, 320)
        for count in (5, 10, 20, 40, 80, 160, 320):
            result = al.limit(stored[:count], "rre", axis=0)
            assert not result.ok or norm(result.value - problem.answer) <= result.error
            results.append(result)
    assert_enough_ok(results, 15)


def test_stored_iterates_that_run_away_or_cycle_are_marked():
    result = al.limit(iterates(lambda x: 2 * x - 1, np.array([0.0, 3]), 8), "rre", axis=0)
    assert_found(result, np.ones(2))
    assert result.diverges
    with pytest.warns(al.AntilimitWarning):
        assert al.limit([[1.0, 2], [3, 1]] * 8, "rre", axis=0).diverges


def test_slips_with_stored_iterates_are_named():
    stored = iterates(linear(np.linspace(0, 0.9, 30))[0], np.zeros(30), 20)
    with pytest.warns(al.AntilimitWarning, match="rows need axis=0"):
        al.limit(stored, "rre")
    with pytest.warns(al.AntilimitWarning, match="too few"):
        al.limit(stored[:3], "rre", axis=0)
    for call, message in [
        (lambda: al.limit(stored, "rre", axis=0, digits=20), "leave out digits="),
        (lambda: al.limit(stored, ["rre", "epsilon"]), "name it alone"),
        (lambda: al.limit(np.vstack([stored, np.nan * stored]), "rre", axis=0), "not finite"),
        (lambda: al.limit([[1, 2], [3]], "rre", axis=0), "rectangular"),
        (lambda: al.limit(math.cos, "rre"), "use `fixed_point`"),
        (lambda: al.sum_series([1, 2, 3], method="rre"), "is for vectors"),
        (lambda: al.table([1, 2, 3], "rre"), "is for vectors"),
        (lambda: al.predict([1, 2, 3], method="rre"), "rre"),
    ]:
        with pytest.raises(al.AntilimitError, match=message):
            call()


def test_iterates_past_the_limits_of_a_point_are_refused():
    endless, doubled = [1.0], [1.0]
    endless.append(endless)
    for _ in range(40):
        doubled = [doubled, doubled]
    for given in (endless, doubled, [range(10**10)]):
        with pytest.raises(al.TooLargeError, match="an iterate"):
            al.limit(given, "rre", axis=0)
