"""A recurrence that rational coefficients obey exactly, or that a view of them does."""

import itertools
import math
import operator
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpq_mat, nmod, nmod_mat

from antilimit import Forecast, Number
from antilimit_differential._views import (
    View,
    borel,
    chained,
    divisor_parts,
    itself,
    logarithmic_derivative,
    reciprocal,
)

TO_SPARE = 5
"""A recurrence must hold on this many further equations. With three, some false ones pass."""

MAX_UNKNOWNS = 64

MAX_UNKNOWNS_OF_A_VIEW = 16
"""Each view is one more chance of a false find, and one more search."""

DERIVED: dict[str, View] = {
    "the exponents in f = Π (1 - z^(n+1))^(-c(n))": chained(logarithmic_derivative, divisor_parts),
    "1/f": reciprocal,
    "f'/f": logarithmic_derivative,
    "1/g, for the exponential generating function g": chained(borel, reciprocal),
    "g'/g, for the exponential generating function g": chained(borel, logarithmic_derivative),
}
"""Views that count the parts of partitions, sequences and sets. f starts at its first term."""

_PRIME = 2**61 - 1

Polynomials = list[list[int]]


def forecast(c: Sequence[Fraction], count: int, max_order: int) -> Forecast | None:
    if any(x.denominator % _PRIME == 0 for x in c):
        return None
    exact = [fmpq(x.numerator, x.denominator) for x in c]
    residues = [nmod(x.numerator, _PRIME) / x.denominator for x in c]
    for name, view in {"": itself, **DERIVED}.items():
        for shape in _holding(list(map(int, view(residues)[0])), max_order, strict=bool(name)):
            series, back = view(exact)
            if found := _solved(series, shape):
                values = [Fraction(int(x.p), int(x.q)) for x in back(_extend(found, series, count))]
                rule = {i: tuple(p[: _length(p)]) for i, p in enumerate(found) if any(p)}
                details = {"series": name, "obeys": rule} if name else {"recurrence": found}
                return Forecast(values, [0] * count, details)
    return None


class Shape(NamedTuple):
    """Σ p_i(n) c_(n-i) = 0 for i up to `depth`, with p_i of degree `order`."""

    order: int
    depth: int
    holds: range
    """The n at which the recurrence must hold."""
    fixes: range
    """The n at which p_0 must not vanish, since that would excuse any error in c_n."""

    def rows(self, c: Sequence[Number], span: Sequence[int]) -> list[list[Number]]:
        powers = {n: [n**d for d in range(self.order + 1)] for n in span}
        return [[c[n - i] * x for i in range(self.depth + 1) for x in powers[n]] for n in span]


def _holding(residues: Sequence[int], max_order: int, strict: bool) -> Iterator[Shape]:
    """The shapes that hold modulo a prime, which rules out nearly all. The simplest come first.

    Unless the search is `strict`, the first few coefficients may be exceptions.
    """
    length, most = len(residues), MAX_UNKNOWNS_OF_A_VIEW if strict else MAX_UNKNOWNS
    pairs = itertools.product(range(max_order + 1), range(1, most))
    for width, order, depth in sorted(((k + 1) * (d + 1), k, d) for k, d in pairs):
        holds = range(max(depth, 0 if strict else (length - width - TO_SPARE) // 4), length)
        if width <= most and len(holds) >= width - 1 + TO_SPARE:
            shape = Shape(order, depth, holds, holds if strict else holds[-depth - TO_SPARE :])
            if nmod_mat(shape.rows(residues, holds[-width:]), _PRIME).rank() < width and (
                nmod_mat(shape.rows(residues, holds), _PRIME).rank() == width - 1
            ):
                yield shape


def _solved(c: Sequence[fmpq], shape: Shape) -> Polynomials | None:
    """The p_i in integers, lowest power first."""
    rows, size = shape.rows(c, shape.holds), shape.order + 1
    basis, nullity = fmpq_mat(rows).numer_denom()[0].nullspace()
    q = [int(row[0]) for row in basis.tolist()]
    # An equation in which every product is zero proves nothing.
    telling = sum(any(map(operator.mul, row, q)) for row in rows)
    if nullity != 1 or telling < len(q) - 1 + TO_SPARE:
        return None
    if not all(_at(q[:size], n) for n in shape.fixes):
        return None
    unit = math.gcd(*q) * (1 if q[_length(q[:size]) - 1] > 0 else -1)
    return [[x // unit for x in q[i : i + size]] for i in range(0, len(q), size)]


def _at(polynomial: Sequence[int], n: int) -> int:
    return sum(x * n**d for d, x in enumerate(polynomial))


def _length(polynomial: Sequence[int]) -> int:
    return max(d for d, x in enumerate(polynomial, 1) if x)


def _extend(polynomials: Polynomials, c: Sequence[fmpq], count: int) -> list[fmpq]:
    series = list(c)
    for n in range(len(c), len(c) + count):
        leading, *others = (_at(p, n) for p in polynomials)
        series.append(-sum((p * series[n - i] for i, p in enumerate(others, 1)), fmpq(0)) / leading)
    return series[len(c) :]
