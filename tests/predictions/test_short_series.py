"""The unit of the coupling, and SymPy's numbers and symbols, on a few coefficients."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from verdicts import quiet

import antilimit as al

pytestmark = quiet

NF = sympy.Symbol("n_f")
BETA = [11 - 2 * NF / 3, 102 - 38 * NF / 3, (77139 - 15099 * NF + 325 * NF**2) / 54]


@pytest.mark.parametrize("unit", [4.1, -1 / math.pi, 1e-3])
@pytest.mark.parametrize(
    "c",
    [
        [1, 0, 0.5],
        [2, -0.9524, 0.007225, -0.09487],
        [34.95, 0, 0.9786, 6.646, 0.6324],
        [1, 0.4141, 0.07597, 0.01295, 0.0009818, 0.0004165],
        [-0.3226, 0.04448, -0.09438, 0.06818, -0.07952, 0.07438, -0.08123, 0.07922],
        [math.gamma(n + 1.3) / math.log(n + 2) for n in range(12)],
    ],
)
def test_the_unit_of_the_coupling_does_not_matter(c, unit):
    c = [math.e * x for x in c]  # so that no rounding shows in the digits
    scaled, factor = [x * unit**n for n, x in enumerate(c)], unit ** len(c)
    for form in (list, lambda x: np.array([x] * 20)):
        one, other = al.predict(form(c)), al.predict(form(scaled))
        assert np.divide(other.values, factor) == pytest.approx(np.array(one.values), rel=1e-6)
        margins = np.divide(other.margin(0.68), abs(factor))
        assert margins == pytest.approx(np.array(one.margin(0.68)), rel=1e-3)


def test_ties_are_not_broken_by_the_unit():
    typed = np.array([-1.385, 2.079, -11.192, -109.427, -269.67])
    one, other = (al.predict(np.tile(typed * u ** np.arange(5), (20, 1))) for u in (1, 10))
    assert other.values == pytest.approx(one.values * 10**5)
    c = [Fraction(x, 1000) for x in (1243, 345, 391, 557, -13, 74, 5, 23)]
    one, other = (al.predict([x * u**n for n, x in enumerate(c)], exact=True) for u in (1, 10))
    assert other.values[0] == one.values[0] * 10**8


@pytest.mark.parametrize("c", [[x.subs(NF, 5) for x in BETA], list(map(sympy.catalan, range(10)))])
def test_sympys_rationals_are_predicted_as_fractions_are(c):
    ahead, plain = (
        al.predict(c, exact=True),
        al.predict([Fraction(x.p, x.q) for x in c], exact=True),
    )
    assert isinstance(ahead.values[0], sympy.Rational)
    assert (ahead.values, ahead.errors, ahead.status) == (plain.values, plain.errors, plain.status)


def test_exact_complex_coefficients_are_predicted_and_shown():
    ahead = al.predict([1, 2 + sympy.I, 7, 9], exact=True)
    assert str(ahead.values[0]) in str(ahead)
    plain = al.predict([1, "2+1j", 7, 9], exact=True)
    assert complex(ahead.values[0]) == pytest.approx(complex(plain.values[0]))


def test_symbols_get_the_status_that_numbers_would():
    for call in (al.predict, al.sum_series):
        with pytest.warns(al.AntilimitWarning, match="too few terms"):
            result = call(BETA, exact=True)
        assert result.status is call([x.subs(NF, 5) for x in BETA]).status
        assert result.margin(0.68) is None


def test_symbols_are_ok_if_the_back_tests_vouch_for_them():
    assert al.predict([NF**n / (n + 1) for n in range(10)], method="epsilon", exact=True).ok
    assert not al.predict([NF + (n**3 % 7) for n in range(10)], method="epsilon", exact=True).ok


def test_a_symbol_does_not_hide_its_higher_powers():
    c = [sympy.Rational(1, j + 1) + NF**j * (1 if j % 3 else -2) / (j * j + 1) for j in range(8)]
    assert al.predict([x.subs(NF, Fraction(1, 7)) for x in c], method="epsilon", exact=True).ok
    assert not al.predict(c, method="epsilon", exact=True).ok


def test_several_coefficients_are_predicted_from_sympys_constants():
    c = [1, 2, sympy.zeta(3), 5]
    ahead, plain = al.predict(c, 2, "aitken", exact=True), al.predict(map(float, c), 2, "aitken")
    assert list(map(float, ahead.values)) == pytest.approx(plain.values)
    assert ahead.usable == plain.usable


def test_a_coefficient_may_bring_its_uncertainty_in_ascii():
    known = ["0.5", "-0.328478965", "1.181241456", "-1.912245764"]
    stated = al.predict([*known, "5.891"], uncertainties=[0, 0, 0, 0, "0.061"])
    assert al.predict([*known, "5.891+-0.061"]) == stated
