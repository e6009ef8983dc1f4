"""The misprint in the paper's recursion for theta."""

import pytest
from example_methods import MisprintedTheta
from series_examples import log_series

import antilimit as al
from antilimit.testing import ConformanceError, check_method


def test_the_kit_locates_the_misprint_in_theta():
    with pytest.raises(ConformanceError, match=r"`prediction` first .* entry \(1, 0\)") as caught:
        check_method(MisprintedTheta())
    assert "remainder" not in str(caught.value)
    entry = al.term_table(log_series(4), 5, MisprintedTheta()).staircase()[3]
    assert 5**4 * entry == pytest.approx(65.10, abs=0.005)
