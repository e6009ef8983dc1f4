"""Borel summation, against closed forms, integrals and eigenvalues."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from series_examples import log_series
from verdicts import quiet

import antilimit as al

pytestmark = quiet


@pytest.mark.parametrize("method", ["auto", "borel"])
@pytest.mark.parametrize(("g", "error"), [(1, 1e-6), (10, 1e-2)])
def test_the_oscillator_at_strong_coupling(g, error, method):
    lowering = np.diag(np.sqrt(np.arange(1, 300)), 1)
    x = (lowering + lowering.T) / math.sqrt(2)
    true = np.linalg.eigvalsh(np.diag(np.arange(300) + 0.5) + g * np.linalg.matrix_power(x, 4))[0]
    result = al.sum_series(al.catalogue()["bender-wu"].take(32), g, method)
    assert abs(result.value - true) <= result.error < error
    assert (result.method, result.details, result.diverges) == ("borel", {"k": 1}, True)


@pytest.mark.parametrize("method", ["auto", "borel"])
def test_on_a_cut_real_input_gets_the_principal_value_and_complex_input_the_sum_from_above(method):
    c = [math.factorial(n) for n in range(24)]
    principal, ambiguity = 10 * mpmath.ei(10) / mpmath.exp(10), 10 * mpmath.pi / mpmath.exp(10)
    real, above = (al.sum_series(c, z, method) for z in ("0.1", "0.1+0j"))
    assert isinstance(real.value, mpmath.mpf)
    assert abs(real.value - mpmath.mpc(principal, ambiguity)) <= real.error < 10 * ambiguity
    assert real.details["ambiguity"] == pytest.approx(ambiguity, 1e-6)
    assert abs(above.value - mpmath.mpc(principal, ambiguity)) <= above.error + 1e-15 < 1e-12


@pytest.mark.parametrize("z", [-3 + 0j, -3 + 0.5j, -3 - 0.5j, 100])
def test_a_convergent_series_is_continued_as_far_as_its_cut(z):
    result = al.sum_series(log_series(40), str(z).strip("()"))
    assert abs(result.value - mpmath.log(1 + z) / z) <= result.error + 1e-15 < 1e-8


@pytest.mark.parametrize("z", [3, -3])
def test_an_odd_series_on_its_cut_is_taken_from_above(z):
    artanh = al.Series([Fraction(1, 2 * n + 1) for n in range(30)], first_index=1, index_step=2)
    result = al.sum_series(artanh, f"{z}+0j")
    assert abs(result.value - mpmath.atanh(mpmath.mpc(z, 1e-30))) <= result.error < 1e-6


def test_faster_factorial_growth():
    c = [(-1) ** n * math.factorial(2 * n) * Fraction(n + 2, n + 1) for n in range(30)]
    true = mpmath.quad(
        lambda t: mpmath.exp(-t) * (1 / (1 + t * t) + mpmath.log1p(t * t) / t**2),
        [0, 1, 9, mpmath.inf],
    )
    result = al.sum_series(c, method="borel")
    assert (result.details["k"], abs(result.value - true) <= result.error < 1e-4) == (2, True)


def test_a_rounded_z_limits_the_digits_claimed():
    result = al.sum_series([Fraction(1, math.factorial(n)) for n in range(40)], 0.1, digits=30)
    with mpmath.workdps(40):
        for z in (0.1, mpmath.mpf("0.1")):
            assert abs(result.value - mpmath.exp(z)) <= result.error < 1e-14


def test_a_method_without_an_answer_says_why():
    with pytest.warns(al.AntilimitWarning, match="give `k`"):
        assert not al.sum_series([1, -2, 9, -80], method="borel").ok
