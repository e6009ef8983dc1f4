"""Rational functions from `approximant`: their degrees, values and poles."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from series_examples import floats, log_series, partial_sums

import antilimit as al
from antilimit_epsilon import pade

COSINE = [Fraction((-1) ** (n // 2) * (1 - n % 2), math.factorial(n)) for n in range(11)]


def test_zeros_on_the_way():
    c = ["1.4", "1.12", "0", "-1.08", "0", "1.6", "-0.41"]
    assert pade(c, 2, 4, exact=True).taylor(8)[-1] == Fraction(-220334113, 81316480)
    assert pade(floats(c), 2, 4).taylor(8)[-1] == pytest.approx(-220334113 / 81316480, 1e-13)


def test_even_function():
    found = pade(COSINE, 2, 4, exact=True)
    assert [600 * c for c in found.numerator] == [600, 0, -244]
    assert [600 * c for c in found.denominator] == [600, 0, 56, 0, 3]


def test_complex_coefficients():
    found = pade([1, 1j], 0, 1)
    assert (found.numerator, found.denominator, found.poles()) == ((1,), (1, -1j), [-1j])
    assert found(2) == pytest.approx(1 / (1 - 2j))


@pytest.mark.parametrize("ratio", [1, 1j, Fraction(-2, 3)])
def test_lower_true_degree(ratio):
    c = [ratio**n for n in range(7)]
    for found in (pade(c, 2, 2), *(al.approximant(c, m) for m in ("aitken", "epsilon", "theta"))):
        assert found.numerator == (1,)
        assert [complex(x) for x in found.denominator] == [1, complex(-ratio)]


def test_an_entry_that_does_not_exist_names_the_nearest():
    with pytest.raises(al.BreakdownError, match=r"\[2/3\] does not exist.*\[1/2\].*z\^4"):
        pade([0, 1, 0, "-1/6", 0, "1/120"], 2, 3)


def test_ill_conditioned_floats():
    euler = [float((-1) ** n * math.factorial(n)) for n in range(21)]
    assert pade(euler, 10, 10)(1) == pytest.approx(0.596379, abs=5e-7)


def test_constant():
    assert pade([3], 0, 0)(17) == 3


@pytest.mark.parametrize("method", ["aitken", "epsilon", "theta", "levin-u", "rho"])
def test_approximant_at_a_point_is_the_last_staircase_entry(method):
    found = al.approximant(log_series(9), method, exact=True)
    z = Fraction(3, 2)
    expected = al.table(partial_sums(log_series(9), z), method, exact=True).staircase()[-1]
    assert found(z) == pickle.loads(pickle.dumps(found))(z) == expected
    assert found(np.array([1.5, 1.5])) == pytest.approx([float(expected)] * 2, 1e-11)
    assert found(sympy.Symbol("z")).subs("z", sympy.Rational(z)) == expected


@pytest.mark.parametrize("method", ["aitken", "epsilon"])
def test_complex_approximant_is_the_real_one_rotated(method):
    c = [1, 2, 5, 14, 42, 132, 429]
    real = al.approximant(floats(c), method)
    rotated = al.approximant([x * 1j**n for n, x in enumerate(c)], method)
    assert rotated.denominator == pytest.approx([x * 1j**n for n, x in enumerate(real.denominator)])
    assert sorted(map(abs, rotated.poles())) == pytest.approx(sorted(map(abs, real.poles())))


def test_poles_of_a_stieltjes_function_lie_on_its_cut_at_gauss_nodes():
    nodes = (np.polynomial.legendre.leggauss(4)[0] + 1) / 2
    assert pade(floats(log_series(8)), 3, 4).poles() == pytest.approx(-1 / nodes[::-1], 1e-9)


def test_a_repeated_pole_counts_twice_and_has_no_value():
    found = pade([1, 2, 3, 4, 5], 2, 2)
    assert found.poles() == [1, 1]
    with pytest.raises(al.BreakdownError, match="pole"):
        found(1)


def test_coefficients_may_hold_a_parameter():
    a = sympy.Symbol("a")
    c = [sympy.binomial(a, n).expand(func=True) for n in range(3)]
    for found in (al.approximant(c, "epsilon", exact=True), pade(c, 1, 1, exact=True)):
        assert sympy.simplify(found.denominator[1] - (1 - a) / 2) == 0
