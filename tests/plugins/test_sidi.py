"""Sidi's transformations, against linear solves and closed forms."""

import math
from fractions import Fraction

import mpmath
import mpmath as mp
import numpy as np
import pytest
from series_examples import log_series
from verdicts import quiet

import antilimit as al

pytestmark = quiet


@pytest.mark.parametrize("m", [2, 4])
@pytest.mark.parametrize("order", [1, 3, 6])
def test_sidis_lattice_solves_its_linear_system(m, order):
    terms = [Fraction((-1) ** n * (n * n + 2), n**3 + 3) + Fraction(1, 3**n + n) for n in range(14)]
    sums, points = np.cumsum(terms), range(m + 2, m + 3 + order)

    def row(n):
        g = [(n + 1) ** q * np.diff(terms[: n + 1], q - 1)[-1] for q in range(1, m + 1)]
        return [1, *(g[i % m] / (n + 1) ** (i // m) for i in range(order))]

    with mpmath.workdps(60):
        matrix = mpmath.matrix([[mpmath.mpmathify(x) for x in row(n)] for n in points])
        solved = mpmath.lu_solve(matrix, [mpmath.mpmathify(sums[n]) for n in points])[0]
        assert abs(solved - al.table(sums, f"sidi-d{m}", exact=True)[order, 2]) < 1e-40


@pytest.mark.slow
@pytest.mark.parametrize(
    ("term", "true"),
    [
        (lambda n: mpmath.log(n) / n**2, lambda: -mpmath.zeta(2, 1, 1)),
        (lambda n: (mpmath.sqrt(n) + 1) / n**2, lambda: mpmath.zeta(1.5) + mpmath.zeta(2)),
        (lambda n: mpmath.sin(n) ** 2 / n**2, lambda: (mpmath.pi - 1) / 2),
    ],
)
def test_auto_gets_thirty_digits_where_terms_obey_a_recurrence(term, true):
    result = al.sum_series(term, start=1, digits=30)
    with mpmath.workdps(50):
        assert abs(result.value - true()) <= result.error < 1e-29
    assert (result.method, result.details["m"] > 1) == ("sidi", True)


def test_sidi_of_order_one_is_levins_u():
    sums = np.cumsum(log_series(9))
    expected = al.table(sums, "levin-u", exact=True)[7, 1]
    assert al.limit(sums, "sidi(m=1, stride=1)", exact=True).value == expected


@pytest.mark.parametrize("count", range(20, 27))
def test_a_zero_term_does_not_make_sidi_return_a_partial_sum(count):
    result = al.sum_series(
        [mpmath.sinpi(mpmath.mpf(n) / 3) / n for n in range(1, count)], method="sidi"
    )
    assert abs(result.value - math.pi / 3) <= result.error < 1e-4


def test_the_least_squares_fit_solves_its_normal_equations():
    """The narrowest model of degree 2, which is exact here, by NumPy's own least squares."""
    n = np.arange(1.0, 65)
    terms = 1 / (n * (n + 1) * (n + 2))
    columns = np.column_stack([n**0, n * terms, terms, terms / n])
    total = np.linalg.lstsq(columns, terms.cumsum(), rcond=None)[0][0]
    (rest,), (error,) = al.get("sidi-ls").remainders(terms[None], np.zeros(1))
    assert terms.sum() + rest == pytest.approx(total, 1e-13)
    assert abs(rest - 1 / (2 * 65 * 66)) <= error < 1e-15


@pytest.mark.parametrize(("s", "digits"), [(1.1, 10), (2 + 1j, 13)])
def test_the_fit_gains_digits_on_a_long_list(s, digits):
    result = al.sum_series([n**-s for n in range(1, 101)])
    assert result.method == "sidi-ls"
    assert abs(result.value - complex(mp.zeta(s))) <= result.error < 10.0**-digits


@pytest.mark.slow
def test_the_fit_gains_digits_on_numbers_of_thirty_digits():
    with mp.workdps(30):
        result = al.sum_series([mp.log(n) / n**2 for n in range(1, 101)])
        assert result.method == "sidi-ls"
        assert abs(result.value + mp.zeta(2, derivative=1)) <= result.error < 1e-15


@pytest.mark.parametrize("raw", [False, True])
def test_sidi_names_the_entry_that_it_used(raw):
    sums = np.cumsum(log_series(8))
    result = al.limit(sums, "sidi(m=1, stride=1)", raw=raw)
    assert result.entry == (6, 1)
    assert result.value == al.table(sums, "levin-u")[6, 1]
