"""Padé approximants, against linear solves and mpmath."""

import math

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from series_examples import floats

import antilimit as al
from antilimit_epsilon import pade


@given(st.lists(st.integers(-1, 1), min_size=9, max_size=9), st.integers(0, 4), st.integers(0, 4))
def test_pade_exists_exactly_when_its_linear_system_is_solvable(c, l, m):
    rows = [[c[n - j] if n >= j else 0 for j in range(m + 1)] for n in range(l + 1, l + m + 1)]
    matrix = sympy.Matrix(m, m + 1, lambda i, j: rows[i][j])
    if matrix.rank() > matrix[:, 1:].rank():
        with pytest.raises(al.BreakdownError):
            pade(c, l, m)
    else:
        found = pade(c, l, m, exact=True)
        assert found.taylor(l + m + 1) == c[: l + m + 1]
        assert len(found.numerator) <= l + 1
        assert len(found.denominator) <= m + 1


def test_pade_agrees_with_mpmath_and_converts_as_scipy_returns():
    c = [1 / math.factorial(n) for n in range(6)]
    p, q = mpmath.pade(c, 3, 2)
    top, bottom = pade(c, 3, 2).poly1d()
    assert top.coeffs[::-1] == pytest.approx(floats(p))
    assert bottom.coeffs[::-1] == pytest.approx(floats(q))


@pytest.mark.parametrize(("l", "m"), [(-1, 2), (1.5, 1), (4, 4)])
def test_bad_degrees_are_refused(l, m):
    with pytest.raises(al.InputError):
        pade([1, 2, 3], l, m)
