"""Whether a sequence diverges."""

import math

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


@pytest.mark.slow
@pytest.mark.parametrize(("pace", "phase"), [(1, 0), (1, 1), (0.7, 0.3), (2.2, 0)])
def test_a_wave_that_does_not_fade_diverges_at_every_length(pace, phase):
    wave = [math.cos(pace * n + phase) for n in range(200)]
    # The terms decide, not the method, so the long lists get a quick one.
    results = {n: al.limit(wave[:n], "auto" if n <= 40 else "aitken") for n in range(12, 201)}
    assert [n for n, result in results.items() if not result.diverges] == []


def test_a_function_that_swings_on_diverges():
    assert al.limit(math.cos).diverges
