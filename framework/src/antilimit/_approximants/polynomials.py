"""Exact polynomials as lists of coefficients, lowest power first."""

from collections.abc import Sequence
from typing import Any

import flint

from antilimit._numbers.exact import Functions, Ratio
from antilimit._numbers.types import Number

Polynomials = tuple[Sequence[Number], Sequence[Number]]


def horner(coefficients: Sequence[Number], z: Number) -> Number:
    value = coefficients[-1]
    for c in reversed(coefficients[:-1]):
        value = value * z + c
    return value


def trimmed(polynomial: Sequence[Number]) -> list[Number]:
    degree = max((i for i, c in enumerate(polynomial) if c != 0), default=-1)
    return list(polynomial[: degree + 1])


def complex_roots(real: Any, imag: Any) -> list[Any]:
    """The zeros of real + i imag. flint isolates repeated zeros only of rational polynomials."""
    common = real.gcd(imag)
    roots = [root for root, count in common.complex_roots() for _ in range(count)]
    real, imag = real // common, imag // common
    # What is left shares no zero with its conjugate, so it has half of the zeros of their product.
    rest = flint.acb_poly(real) + flint.acb_poly(imag) * flint.acb(0, 1)
    for root, count in (real * real + imag * imag).complex_roots():
        if abs(rest(root)).mid() < abs(rest(root.conjugate())).mid():
            roots += [root] * count
    return roots


def lowest_terms(function: Ratio, field: Functions, is_complex: bool) -> Polynomials:
    p, q = (field.by_powers(x, "z") for x in (function.numerator, function.denominator))
    if not is_complex:
        return p, q
    # A `Ratio` has a real denominator, at the price of a complex common factor.
    common, rest = q, trimmed(p)
    while rest:
        common, rest = rest, _divided(common, rest)[1]
        field.spend(rest)
    return _divided(p, common)[0], _divided(q, common)[0]


def _divided(a: Sequence[Number], b: Sequence[Number]) -> tuple[list[Number], list[Number]]:
    """The quotient and remainder of polynomials with complex rational coefficients."""
    quotient: list[Number] = []
    rest = list(a)
    while len(rest) >= len(b):
        quotient.insert(0, rest.pop() / b[-1])
        for i, c in enumerate(b[:-1], len(rest) - len(b) + 1):
            rest[i] -= quotient[0] * c
    return quotient, trimmed(rest)
