"""The further methods, against mpmath, closed forms and linear solves."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from series_examples import floats, log_series, partial_sums

import antilimit as al


@pytest.mark.parametrize("variant", ["u", "t", "v"])
def test_levin_agrees_with_mpmath(variant):
    sums = partial_sums(log_series(12), Fraction(3, 2))
    with mpmath.workdps(60):
        precise = [mpmath.mpf(s.numerator) / s.denominator for s in sums]
        expected, _ = mpmath.levin(method="levin", variant=variant).update_psum(precise)
        assert abs(al.limit(sums, f"levin-{variant}").value - expected) < 1e-45


@pytest.mark.parametrize(("name", "kind"), [("levin-d", "levin"), ("weniger-delta", "sidi")])
def test_first_neglected_term_is_mpmaths_t_variant_one_element_on(name, kind):
    sums = partial_sums(log_series(12), Fraction(3, 2))
    with mpmath.workdps(60):
        precise = [mpmath.mpf(s.numerator) / s.denominator - 1 for s in sums[1:]]
        expected, _ = mpmath.levin(method=kind, variant="t").update_psum(precise)
        assert abs(al.limit(sums, name).value - 1 - expected) < 1e-45


@pytest.mark.parametrize("beta", [Fraction(1, 2), 3])
def test_levin_u_is_its_binomial_sum(beta):
    terms, k = log_series(7), 6
    weights = [(-1) ** j * math.comb(k, j) * (beta + j) ** (k - 2) / terms[j] for j in range(k + 1)]
    expected = sum(w * s for w, s in zip(weights, partial_sums(terms), strict=True)) / sum(weights)
    assert al.table(partial_sums(terms), al.get("levin-u", beta=beta), exact=True)[k, 0] == expected


@pytest.mark.parametrize("method", ["levin-u", "levin-t", "levin-d", "levin-v", "weniger-delta"])
def test_high_orders_do_not_overflow_in_floats(method):
    table = al.table(floats(partial_sums(log_series(400))), method)
    assert table[398, 0] == pytest.approx(math.log(2), 1e-13)


def test_richardson_is_polynomial_interpolation_in_one_over_n():
    sums = partial_sums([Fraction(1, n**2) for n in range(1, 8)])
    points = [(sympy.Rational(1, n + 1), sympy.Rational(s)) for n, s in enumerate(sums)]
    assert al.table(sums, "richardson", exact=True)[6, 0] == sympy.interpolate(points, 0)


def test_richardson_with_the_right_exponent():
    method = al.get("richardson", exponent=0.5)
    result = al.sum_series([n**-1.5 for n in range(1, 16)], method=method)
    assert abs(result.value - mpmath.zeta(1.5)) < result.error < 1e-6
    with pytest.raises(al.InputError, match="digits="):
        al.table([1, 2, 4], method, exact=True)


RECURRENT = {
    "catalan": lambda n: math.comb(2 * n, n) // (n + 1),
    "motzkin": lambda n: sum(
        math.comb(n, 2 * k) * math.comb(2 * k, k) // (k + 1) for k in range(n + 1)
    ),
    "apery": lambda n: sum((math.comb(n, k) * math.comb(n + k, k)) ** 2 for k in range(n + 1)),
    "factorial": math.factorial,
}


@pytest.mark.parametrize("count", [16, 40, 70])
@pytest.mark.parametrize("name", RECURRENT)
def test_differential_recovers_an_exact_recurrence(name, count):
    numbers = [RECURRENT[name](n) for n in range(count + 5)]
    result = al.predict(numbers[:count], 5, "differential", exact=True)
    assert (list(result.values), result.ok) == (numbers[count:], True)
    assert al.predict(numbers[:count], digits=120).values[0] == numbers[count]


@pytest.mark.parametrize("rotation", [1, 1j])
def test_differential_beats_pade_on_a_series_without_a_recurrence(rotation):
    bell = [int(sympy.bell(n)) for n in range(2, 17)]  # from 0 on, they are continued exactly
    series = [b * rotation**n for n, b in enumerate(bell)]
    fitted, pade = (al.predict(series[:-1], 1, method) for method in ("differential", "epsilon"))
    assert abs(fitted.values[0] - series[-1]) < fitted.errors[0]
    assert abs(fitted.values[0] - series[-1]) < abs(pade.values[0] - series[-1]) / 10


@pytest.mark.parametrize(
    ("method", "error"), [("aitken", 4.5e-6), ("epsilon", -2.5e-7), ("theta", 5.7e-10)]
)
def test_next_bender_wu_coefficient(method, error):
    *known, true = al.catalogue()["bender-wu"].take(26)
    assert known[:5] == [Fraction(x) for x in ("1/2", "3/4", "-21/8", "333/16", "-30885/128")]
    found = al.predict(known, 4, method).values[0]
    assert f"{float(found) / float(true) - 1:.1e}" == f"{error:.1e}"


def test_oscillator_energy_agrees_with_a_matrix_eigenvalue():
    lowering = np.diag(np.sqrt(np.arange(1, 120)), 1)
    x = (lowering + lowering.T) / math.sqrt(2)
    hamiltonian = np.diag(np.arange(120) + 0.5) + 0.1 * np.linalg.matrix_power(x, 4)
    problem = al.catalogue()["bender-wu"]
    assert float(problem.answer) == pytest.approx(np.linalg.eigvalsh(hamiltonian)[0], 1e-12)
    summed = al.sum_series(problem.take(120), problem.z, "weniger-delta", digits=40)
    assert abs(summed.value - problem.answer) < summed.error < 1e-22
