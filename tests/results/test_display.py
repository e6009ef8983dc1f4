"""Long integers and users' text are shown safely."""

from fractions import Fraction

import pytest
import sympy
from verdicts import quiet

import antilimit as al


@quiet
def test_an_escape_code_in_a_symbol_does_not_reach_the_terminal():
    x = sympy.Symbol("x\x1b[2J")
    powers = [x**n for n in range(6)]
    total = al.sum_series(powers, method="epsilon", exact=True)
    for result in (
        total,
        al.predict(powers, method="epsilon", exact=True),
        al.table(powers[:3], "epsilon", exact=True),
        al.approximant(powers[:3], "epsilon", exact=True),
    ):
        assert "x\\x1b[2J" in str(result)
        assert "\x1b" not in str(result) + repr(result)


LONG = [10**5000 * (1 + Fraction(1, 2**n)) for n in range(10)]


@pytest.mark.parametrize(
    "call",
    [
        lambda: al.limit(LONG, exact=True),
        lambda: al.limit([LONG, LONG], exact=True),
        lambda: al.limit([al.ExactComplex(x, x) for x in LONG], "aitken", exact=True),
        lambda: al.predict([10**5000 * 2**n for n in range(10)], 1, exact=True),
    ],
)
def test_a_repr_holds_integers_of_any_length(call):
    assert "0" * 4990 in repr(call())


def test_a_series_of_long_integers_has_a_repr():
    assert "a very long Fraction" in repr(al.Series(LONG))
