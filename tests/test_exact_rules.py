"""Rules that hold exactly for a view of a series, and rules that only seem to hold."""

import math
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import antilimit as al
from antilimit._cli import main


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


def test_the_command_prints_the_rule_and_whole_numbers(tmp_path, capsys):
    (path := tmp_path / "p.txt").write_text("1 1 2 3 5 7 11 15 22 30 42 56")
    assert main(["predict", str(path)]) == 0
    printed = capsys.readouterr().out
    assert " 77 " in printed
    assert "obeys: c(n) - c(n-1) = 0" in printed
