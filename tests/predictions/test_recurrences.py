"""Exact rules for coefficients, and rules that only seem to hold."""

import math
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import antilimit as al


def product(exponent, length):
    """The coefficients of the product of (1 - z^d)^(-exponent(d))."""
    c = [1] + [0] * (length - 1)
    for d in range(1, length):
        for _ in range(abs(exponent(d))):
            for n in range(d, length) if exponent(d) > 0 else reversed(range(d, length)):
                c[n] += c[n - d] if exponent(d) > 0 else -c[n - d]
    return c


def ordered_bell(n):
    return sum(math.comb(n, k) * ordered_bell(k) for k in range(n)) if n else 1


@pytest.mark.parametrize(
    "c",
    [
        pytest.param([int(sympy.partition(n)) for n in range(15)], id="partitions"),
        pytest.param(product(lambda d: d, 15), id="plane partitions"),
        pytest.param([0, *product(lambda d: -24, 13)], id="Ramanujan's tau"),
        pytest.param(product(lambda d: d % 5 in (1, 4), 36), id="Rogers-Ramanujan"),
        pytest.param([int(sympy.bell(n)) for n in range(16)], id="Bell"),
        pytest.param([ordered_bell(n) for n in range(16)], id="ordered Bell"),
        pytest.param(
            [Fraction(*sympy.bernoulli(n).as_numer_denom()) for n in range(17)], id="Bernoulli"
        ),
    ],
)
def test_what_is_built_of_regular_parts_is_continued_exactly(c):
    result = al.predict(c[:-4], 4, exact=True)
    assert (list(result.values), result.status) == (c[-4:], al.Status.EXACT)
    assert set(result.details) == {"series", "obeys"}


@settings(max_examples=10)
@given(st.lists(st.integers(1, 4), min_size=1, max_size=4))
def test_a_product_with_periodic_exponents_is_continued_exactly(period):
    c = product(lambda d: period[d % len(period)], 25)
    assert list(al.predict(c[:20], 5, exact=True).values) == c[20:]


@pytest.mark.parametrize("is_part", [sympy.isprime, lambda d: d & (d - 1) == 0])
def test_exponents_that_are_regular_only_for_a_while_give_no_rule(is_part):
    c = list(map(Fraction, product(lambda d: int(is_part(d)), 32)))
    assert not any(al.get("differential").exactly(c[:n], 1) for n in range(8, 32))


def test_equations_between_zeros_are_no_evidence():
    c = [Fraction(int(sympy.euler(n))) for n in range(48)]
    for n in range(20, 46):
        found = al.get("differential").exactly(c[:n], 2)
        assert not found or found.values == c[n : n + 2]


CATALAN = [math.comb(2 * n, n) // (n + 1) for n in range(20)]


def test_catalan_numbers_give_their_recurrence_in_integers():
    result = al.predict(CATALAN[:9], 3)
    assert result.details["recurrence"] == {0: (1, 1), 1: (2, -4)}
    assert (list(result.values), set(result.errors)) == (CATALAN[9:12], {0})
    assert (result.status, result.usable) == (al.Status.EXACT, 3)


def test_a_recurrence_of_third_degree_is_found_and_holds():
    apery = [
        sum((math.comb(n, k) * math.comb(n + k, k)) ** 2 for k in range(n + 1)) for n in range(26)
    ]
    result = al.predict(apery[:22], 4, exact=True)
    assert list(result.values) == apery[22:]
    for n in range(2, 26):
        shifts = result.details["recurrence"].items()
        assert sum(x * n**d * apery[n - i] for i, p in shifts for d, x in enumerate(p)) == 0


def test_one_wrong_coefficient_leaves_no_recurrence():
    for wrong in (15, 14, 11):
        result = al.predict([x + (n == wrong) for n, x in enumerate(CATALAN[:16])])
        assert "recurrence" not in result.details


def test_exact_fits_to_very_long_numbers_are_refused():
    with pytest.raises(al.TooLargeError, match="digits="):
        al.predict([math.factorial(n) ** 2000 for n in range(16)], 1, "differential", exact=True)
