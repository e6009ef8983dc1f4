"""The linear model that the last points give."""

import numpy as np
import pytest
from example_maps import assert_found, iterates

import antilimit as al


@pytest.mark.parametrize("method", ["anderson", "rre", "mpe"])
@pytest.mark.parametrize("peak", [0.35, 0.5, 0.62])
def test_steps_that_move_few_components_show_no_false_gain(method, peak):
    floor = 0.8 - 12 * (np.linspace(0, 1, 15) - peak) ** 2

    def g(u):
        return np.maximum(floor, np.convolve(u, [0.5, 0, 0.5], "same"))

    result = al.fixed_point(g, 0 * floor, method, digits=10)
    assert_found(result, iterates(g, 0 * floor, 1500)[-1], 10)
