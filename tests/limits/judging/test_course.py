"""Whether a sequence diverges."""

import mpmath
import pytest
from verdicts import quiet, right

import antilimit as al

pytestmark = quiet


def test_a_lasting_swing_diverges():
    result = al.limit([0.5 + 0.003 * (-1) ** n + 2.0**-n for n in range(19)])
    assert result.diverges
    assert right(result, 0.5, 1e-13)


@pytest.mark.parametrize("power", [0.25, 0.5, 0.9])
def test_slowly_falling_terms_keep_their_antilimit(power):
    result = al.sum_series(lambda n: mpmath.mpf(n) ** -power, start=1, digits=20)
    with mpmath.workdps(30):
        assert abs(result.value - mpmath.zeta(power)) <= result.error < 1e-18
    assert result.diverges
