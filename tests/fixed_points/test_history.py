"""The linear model that the last points give."""

import numpy as np
import pytest
from example_maps import assert_found, iterates
from verdicts import quiet

import antilimit as al


@pytest.mark.parametrize("method", ["anderson", "rre", "mpe"])
@pytest.mark.parametrize("peak", [0.35, 0.5, 0.62])
def test_steps_that_move_few_components_show_no_false_gain(method, peak):
    floor = 0.8 - 12 * (np.linspace(0, 1, 15) - peak) ** 2

    def g(u):
        return np.maximum(floor, np.convolve(u, [0.5, 0, 0.5], "same"))

    result = al.fixed_point(g, 0 * floor, method, digits=10)
    assert_found(result, iterates(g, 0 * floor, 1500)[-1], 10)


@quiet
def test_a_few_unknowns_with_gains_up_to_a_million_mostly_take_few_calls():
    random, solved = np.random.default_rng(0), 0
    for _ in range(25):
        size = random.integers(2, 12)
        axes = np.linalg.qr(random.normal(size=(size, size)))[0]
        slopes = axes * (1 - 10 ** random.uniform(-6, 0, size)) @ axes.T
        true = random.normal(size=size)

        def g(x, slopes, true):
            return true + slopes @ (x - true) - 1e-7 * np.tanh(x - true) ** 3

        result = al.fixed_point(g, np.zeros(size), args=(slopes, true), max_evaluations=1000)
        assert not result.ok or np.linalg.norm(result.value - true) <= result.error
        solved += result.ok
    assert solved >= 23  # which ones depends on the rounding of the BLAS
