"""`atol` holds for each component, however they differ in size."""

import re

import numpy as np
import pytest
from example_maps import DOTTIE, linear
from hypothesis import given
from hypothesis import strategies as st
from verdicts import quiet

import antilimit as al


def in_units(units, seed):
    f, truth = linear(np.linspace(0, 0.98, len(units)), seed)
    return (lambda x: units * f(x / units)), units * truth


@pytest.mark.slow
@quiet
@given(st.lists(st.integers(-7, 7), min_size=2, max_size=6), st.integers(3, 9), st.integers(0, 99))
def test_an_ok_result_is_within_atol(powers, digits, seed):
    units = 10.0 ** np.array(powers)
    (g, truth), atol = in_units(units, seed), units * 10.0**-digits
    result = al.fixed_point(g, 0 * units, atol=atol, max_evaluations=500)
    assert not result.ok or (abs(result.value - truth) <= atol).all()


@pytest.mark.parametrize("seed", range(5))
def test_coupled_components_of_very_different_sizes_are_all_found(seed):
    units = np.array([1e6, 1, 1e-6])
    g, truth = in_units(units, seed)
    result = al.fixed_point(g, 0 * units, atol=1e-7 * units)
    assert result.ok
    assert (abs(result.value - truth) <= 1e-7 * units).all()


def test_a_loose_atol_saves_calls_unless_digits_ask_for_more():
    g, truth = linear(np.linspace(0, 0.9, 50))
    goals = [{"atol": 1e-2}, {}, {"atol": 1e-2, "digits": 10}]
    loose, usual, both = (al.fixed_point(g, 0 * truth, **goal) for goal in goals)
    assert loose.ok
    assert both.ok
    assert loose.terms < usual.terms < both.terms
    assert abs(loose.value - truth).max() <= loose.error <= 1e-2


def two_sizes(x):
    return {"large": x["large"] / 2 + 1e14, "small": x["small"] - 0.01 * np.tanh(x["small"] - 3)}


def test_a_small_component_is_found_even_where_a_large_one_cannot_meet_atol():
    x0 = {"large": 0, "small": [0, 1]}
    met = al.fixed_point(two_sizes, x0, atol={"large": 1e5, "small": 1e-9})
    with pytest.warns(al.AntilimitWarning, match="rounding in g does not allow this atol"):
        missed = al.fixed_point(two_sizes, x0, atol=1e-9)
    assert met.ok
    for result in (met, missed):
        assert abs(result.value["small"] - 3).max() <= 1e-9


@quiet
def test_the_atol_that_is_advised_is_met():
    remedy = al.fixed_point(np.cos, [1, 2], atol=1e-20).details["remedy"]
    atol = float(re.search("atol=(.*)", remedy)[1])
    result = al.fixed_point(np.cos, [1, 2], atol=atol)
    assert result.ok
    assert abs(result.value - DOTTIE).max() <= atol < 1e-12


@quiet
def test_a_small_component_without_a_fixed_point_is_noticed():
    assert not al.fixed_point(lambda x: [1e14, x[1] + 1e-3], [1e14, 0], atol=1e-6).ok
