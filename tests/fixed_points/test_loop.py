"""What `fixed_point` passes to the user's functions, and what it returns."""

import numpy as np
import pytest
from example_maps import VECTOR, assert_found, linear, recording
from hypothesis import given
from hypothesis import strategies as st
from verdicts import quiet

import antilimit as al


def test_args_reach_g_and_the_objective():
    result = al.fixed_point(
        lambda x, a, b: a * x + b,
        0,
        args=(0.9, 1),
        objective=lambda x, a, b: (x - b / (1 - a)) ** 2,
    )
    assert_found(result, 10)
    with pytest.raises(al.InputTypeError, match=r"args=\(data,\)"):
        al.fixed_point(np.add, [0, 0], args=np.ones(2))


@quiet
@given(st.sampled_from(VECTOR), st.integers(1, 80), st.sampled_from([0, 1e-4]), st.integers(0, 9))
def test_the_value_is_a_point_at_which_g_was_finite_whenever_the_calls_end(
    method, most, noise, seed
):
    (f, truth), random = linear([0.9, 0.5, -0.5], seed), np.random.default_rng(seed)

    def is_defined(x):
        return np.linalg.norm(x) < 1.02 * np.linalg.norm(truth)

    g, visited = recording(
        lambda x: f(x) + noise * random.normal(size=3) if is_defined(x) else np.nan
    )
    result = al.fixed_point(g, np.zeros(3), method, max_evaluations=most)
    assert result.terms == len(visited) <= most
    assert any(np.array_equal(x, result.value) for x in visited)
    assert is_defined(result.value)
