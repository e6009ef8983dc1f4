"""Differential approximants, against recurrences and known coefficients."""

import math
from fractions import Fraction

import pytest
import sympy

import antilimit as al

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
