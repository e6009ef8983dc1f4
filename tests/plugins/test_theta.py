"""The misprint in the paper's recursion for theta."""

import attrs
import pytest
from series_examples import log_series

import antilimit as al
from antilimit.testing import ConformanceError, check_method
from antilimit_theta import Theta


@attrs.frozen
class MisprintedTheta(Theta):
    name = "misprinted"

    def prediction(self, p):
        d0, d1, d2 = (p.gamma[j] + p.delta(j) for j in range(3))
        dd0, dd1 = p.z * d1 - d0, p.z * d2 - d1
        return p[3] - d2 * (d2 * dd0 + d1 * d1 - d0 * d2) / (d2 * dd0 - d0 * dd1)


def test_the_kit_locates_the_misprint_in_theta():
    with pytest.raises(ConformanceError, match=r"`prediction` first .* entry \(1, 0\)") as caught:
        check_method(MisprintedTheta())
    assert "remainder" not in str(caught.value)
    entry = al.term_table(log_series(4), 5, MisprintedTheta()).staircase()[3]
    assert 5**4 * entry == pytest.approx(65.10, abs=0.005)
