"""The error of a fixed point holds."""

import math

import numpy as np
import pytest
from example_maps import assert_found, iterates, linear, norm
from hypothesis import given
from hypothesis import strategies as st

import antilimit as al


@given(st.integers(1, 60), st.floats(0.5, 3), st.integers(0, 99), st.integers(4, 10))
def test_the_error_holds_on_linear_contractions(size, slowness, seed, digits):
    g, truth = linear(np.linspace(1 - 10**-slowness, -0.9, size), seed)
    calls = []
    result = al.fixed_point(lambda x: calls.append(0) or g(x), np.zeros(size), digits=digits)
    assert_found(result, truth, digits)
    assert result.terms == len(calls)


def test_a_small_residual_at_a_warm_start_is_not_believed():
    def g(x):
        return 1 + np.array([0.5, 1 - 1e-5]) * (x - 1)

    assert_found(al.fixed_point(g, [1 + 1e-11, 1 + 1e-6]), np.ones(2))


def test_a_fixed_point_at_zero_is_reached():
    result = al.fixed_point(lambda x: x * [0.5, 0.9, 0.99], np.ones(3))
    assert result.ok
    assert norm(result.value) <= result.error < 1e-12


def test_single_precision_gives_the_digits_that_it_has():
    g, truth = linear(np.linspace(0, 0.98, 30), dtype=np.float32)
    result = al.fixed_point(g, np.zeros(30, np.float32))
    assert_found(result, truth, 3)
    assert (result.value.dtype, result.terms < 100) == (np.float32, True)
    with pytest.warns(al.AntilimitWarning, match="rounding in g does not allow 8 digits"):
        assert al.fixed_point(g, np.zeros(30, np.float32), digits=8).status is al.Status.NOISY


def test_a_noisy_map_ends_early_with_an_error_that_holds():
    (g, truth), random = linear(np.linspace(0, 0.98, 10)), np.random.default_rng(1)
    with pytest.warns(al.AntilimitWarning, match="noisy"):
        result = al.fixed_point(lambda x: g(x) + 1e-7 * random.normal(size=10), np.zeros(10))
    assert norm(result.value - truth) < result.error < 1e-2
    assert result.terms < 500


@pytest.mark.parametrize("x0", [1e20, 1e-20, np.float32(1e7)])
def test_a_far_start_does_not_make_the_answer_pass_for_zero(x0):
    assert_found(al.fixed_point(lambda x: (x + 2 / x) / 2, x0), math.sqrt(2), 3)


@pytest.mark.parametrize(("slowness", "digits"), [(1e-4, 2), (1e-6, 4), (1e-6, 6)])
def test_a_slow_mode_is_found_when_few_digits_are_wanted(slowness, digits):
    rates = np.append(np.linspace(0, 0.9, 30), 1 - slowness)
    result = al.fixed_point(lambda x: rates * (x - 1) + 1, np.zeros(31), digits=digits)
    assert_found(result, np.ones(31), digits)


@pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
@pytest.mark.parametrize(
    "cut", [lambda x: round(x, 4), lambda x: float(f"{x:.6g}"), lambda x: float(np.float32(x))]
)
def test_rounding_that_the_type_does_not_show_counts(cut):
    def g(x):
        return cut(0.99 * x + 0.01 * math.pi)

    for result in (al.fixed_point(g, 1.0), al.limit(iterates(g, 1.0, 2000), "rre")):
        assert abs(result.value - math.pi) <= result.error


@pytest.mark.parametrize(
    ("g", "x0"), [(lambda x: 1 + math.sin(x - 1), 2), (lambda x: x - (x - 1) ** 5, 1.5)]
)
def test_the_error_holds_at_a_neutral_fixed_point(g, x0):
    assert_found(al.fixed_point(g, x0), 1, 2)


def test_a_small_component_that_drifts_away_is_not_passed_over():
    with pytest.warns(al.AntilimitWarning):
        assert not al.fixed_point(lambda x: x * [0.5, 1] + [1e6, 1e-6], [0, 1]).ok


def test_single_precision_meets_the_few_digits_that_it_has():
    assert_found(al.fixed_point(np.cos, np.float32(1), digits=3), 0.7390851332151607, 3)
