"""Calls of a user's function."""

import pytest

import antilimit as al


def test_a_function_that_fails_is_reported_with_its_index():
    with pytest.raises(al.InputError, match=r"n = 0.*counts from 0"):
        al.sum_series(lambda n: 1 / n**2)
