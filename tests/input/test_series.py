"""The indices of a `Series`."""

import math
from fractions import Fraction

import numpy as np
import pytest
from series_examples import floats

import antilimit as al


def test_indices_of_a_series_are_powers_of_z():
    found = al.approximant(al.Series([1] * 5, first_index=1, index_step=2), "epsilon", exact=True)
    assert (found.numerator, found.denominator) == ((0, 1), (1, 0, -1))


def test_indices_of_a_series_are_honoured():
    series = al.Series(
        [Fraction((-1) ** n, 2 * n + 1) for n in range(14)], first_index=1, index_step=2
    )
    assert float(al.sum_series(series, 0.5).value) == pytest.approx(math.atan(0.5), 1e-14)
    assert al.sum_series(series, np.full(20, 0.5)).value == pytest.approx(math.atan(0.5), 1e-14)
    ahead = al.predict(series, 2)
    assert (ahead.start, ahead.step, floats(ahead.values)) == (29, 2, [1 / 29, -1 / 31])
