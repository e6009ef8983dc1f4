"""The point z, when it has an error or meets very small coefficients."""

import math
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
from uncertainties import ufloat
from verdicts import quiet

import antilimit as al

pytestmark = quiet
EXACT = [Fraction((-1) ** n, n + 1) for n in range(16)]
F = list(map(float, EXACT))


@pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
@pytest.mark.parametrize("z", [ufloat(0.5, 0.01), "0.50(1)", flint.arb(0.5, 0.01)], ids=type)
def test_an_error_in_z_is_not_dropped(z):
    for terms in (F, lambda n: mpmath.mpf(-1) ** n / (n + 1)):
        result = al.sum_series(terms, z, max_terms=40, **{"digits": 2} if callable(terms) else {})
        for point in (0.49, 0.51):
            assert abs(result.value - math.log1p(point) / point) <= result.error < 0.05


@pytest.mark.parametrize(
    ("c", "z", "spread"),
    [
        ([1 / math.factorial(n) for n in range(20)], 1, 0.01),
        ([0.0, 2.0, -1.0, *[0.0] * 10], 0.95, 0.05),
        ([math.sin(n * math.pi / 2) * (n % 2) / math.factorial(n) for n in range(30)], 1.54, 0.03),
    ],
    ids=["at one", "beside a maximum", "beside that of the sine"],
)
def test_an_error_in_z_is_followed_to_both_sides(c, z, spread):
    for given in (flint.arb(z, spread), ufloat(z, spread / 3)):
        result = al.sum_series(c, given)
        for point in np.linspace(z - spread, z + spread, 9):
            assert abs(result.value - np.polyval(c[::-1], point)) <= result.error < 0.5


def test_a_sum_over_all_integers_refuses_an_error_in_z():
    def term(n):
        return mpmath.mpf(2) ** (-n * n)

    with pytest.raises(al.InputError, match="an error in z"):
        al.sum_series(term, ufloat(2, 0.01), start=-math.inf)
    result = al.sum_series(term, flint.arb(2), start=-math.inf)
    assert result.value == pytest.approx(sum(2.0 ** (n - n * n) for n in range(-9, 10)))


def test_a_z_that_is_hardly_known_is_refused():
    with pytest.raises(al.InputError, match="error is too large to follow"):
        al.sum_series(F, flint.arb(0.5, 0.2))


def test_fractions_too_small_for_doubles_count_at_an_array_of_z():
    terms = [Fraction(1, math.factorial(n)) for n in range(400)]
    result = al.sum_series(terms, np.array([300.0, 1.0]))
    assert np.all(abs(result.value - np.exp([300, 1])) <= result.error)
    assert al.sum_series(terms, np.array([2.0, 1.0])).value.dtype == float
