"""Scalar methods on a map of one number."""

import cmath
import math

import pytest
from example_maps import DOTTIE, assert_found

import antilimit as al


def test_aitken_on_one_number_is_steffensens_method():
    visited, x = [], 1.0
    assert_found(al.fixed_point(lambda x: visited.append(x) or math.cos(x), x, "aitken"), DOTTIE)
    for seen in visited[:7:2]:
        assert seen == pytest.approx(x, abs=1e-12)
        once, twice = math.cos(x), math.cos(math.cos(x))
        x -= (once - x) ** 2 / (twice - 2 * once + x)
    z = al.fixed_point(lambda z: cmath.exp(1j * z) / 2, 0, "theta").value
    assert abs(z - cmath.exp(1j * z) / 2) < 1e-10
