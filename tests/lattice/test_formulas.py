"""Recursions derived from `forward`."""

from fractions import Fraction

import numpy as np
import pytest
from example_methods import BareAitken, BareEpsilon, Untraceable
from series_examples import floats, log_series

import antilimit as al


@pytest.mark.parametrize(
    ("bare", "full"),
    [(BareAitken(), "aitken"), (BareEpsilon(), "epsilon"), (Untraceable(), "aitken")],
)
def test_derived_recursions_equal_the_papers(bare, full):
    c = log_series(11)
    assert al.predict(c, 4, bare, exact=True).values == al.predict(c, 4, full, exact=True).values
    assert al.predict(log_series(25), 3, bare).values == al.predict(log_series(25), 3, full).values
    rows = np.tile(floats(c), (20, 1))
    assert al.predict(rows, 2, bare).values == pytest.approx(al.predict(rows, 2, full).values, 1e-9)
    for build in (al.term_table, al.remainder_table):
        for z in (0, Fraction(1, 3)):
            derived, written = (build(c, z, method, exact=True) for method in (bare, full))
            assert derived.staircase() == written.staircase()
