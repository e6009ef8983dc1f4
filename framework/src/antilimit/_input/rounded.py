"""The rational function of low degree that rounded coefficients came from, if there is one.

Worked out exactly, an approximant of higher degree would spend its other poles on the rounding.
"""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import attrs
from flint import acb, acb_mat, acb_poly, arb

from antilimit._input.data import Data
from antilimit._input.measurements import centre_and_radius
from antilimit._numbers.arithmetic import Balls, precision, rational
from antilimit._numbers.literals import ExactComplex

MAX_DEGREE = 12
"""Of numerator and denominator together. Higher degrees also fit what is not rational."""

_ROUNDINGS = 4
"""How many times its rounding a coefficient may be off, since it was computed in several steps."""

_NEWTON_STEPS = 3


def restored(data: Data) -> Data:
    """The coefficients of such a function, which has at most half as many parameters as they."""
    powers = [n for n, c in enumerate(data.values) if c]
    rounding = rational(data.relative)
    if not 0 < rounding < rational(1e-6) or data.absolute or len(powers) < 4:
        return data
    places = range(powers[0], len(data.values), math.gcd(*(n - powers[0] for n in powers)))
    if len(places) != len(powers):  # a zero is exact, which a fit cannot be
        return data
    bits = rounding.height_bits()
    with precision(6 * bits + 128):
        balls = Balls(6 * bits + 128)
        c = [acb(balls.number(data.values[n])).mid() for n in places]
        found = _fit(c, _ROUNDINGS * arb(rounding))
    if found is None:
        return data
    with precision(bits + 16):
        p, q = ([_exact(x, data.is_complex) for x in part] for part in found)
    values = list(data.values)
    for n, x in zip(places, _expansion(p, q, len(places)), strict=True):
        values[n] = ExactComplex(*x) if data.is_complex else rational(x[0])
    return attrs.evolve(data, values=values)


def _fit(c: list[acb], tolerance: arb) -> tuple[list[acb], list[acb]] | None:
    """The simplest quotient whose series is within the tolerance of c, unless it is c itself."""
    for degree in range(1, min(len(c) // 2 - 1, MAX_DEGREE) + 1):
        for m in range(degree, 0, -1):
            try:
                q, miss = _recurrence(c, degree - m, m)
                if miss < tolerance**3:
                    return None
                if miss < 4 * tolerance:
                    p, q, miss = _polished(c, _times(c, q, degree - m + 1), q)
                    if miss < tolerance:
                        return p, q
            except ZeroDivisionError:
                continue
    return None


def _recurrence(c: list[acb], top: int, m: int) -> tuple[list[acb], arb]:
    """The denominator that best cancels the coefficients after `top`, and how far it fails."""
    rows = [[c[n - j] if n >= j else acb(0) for j in range(m + 1)] for n in range(top + 1, len(c))]
    scaled = [[x / abs(row[0]) for x in row] for row in rows]
    q = [acb(1), *_least_squares([row[1:] for row in scaled], [-row[0] for row in scaled])]
    products = ([a * b for a, b in zip(row, q, strict=True)] for row in rows)
    return q, max((abs(sum(x, acb(0))) / sum(map(abs, x), arb(0))).mid() for x in products)


def _polished(c: list[acb], p: list[acb], q: list[acb]) -> tuple[list[acb], list[acb], arb]:
    """Gauss-Newton steps on the relative errors of the series of p/q, and the largest one left."""
    for step in itertools.count():
        inverse = [acb(1)]
        for _ in c[1:]:
            inverse.append(-sum(map(acb.__mul__, q[1:], reversed(inverse)), acb(0)).mid())
        series = _times(p, inverse, len(c))
        misses = [(a - b) / abs(a) for a, b in zip(c, series, strict=True)]
        if step == _NEWTON_STEPS:
            break
        slope = [-x for x in _times(series, inverse, len(c))]
        columns = [(inverse, j) for j in range(len(p))] + [(slope, j) for j in range(1, len(q))]
        rows = [
            [x[n - j] / abs(a) if n >= j else acb(0) for x, j in columns] for n, a in enumerate(c)
        ]
        moves = _least_squares(rows, misses)
        moved = [(a + b).mid() for a, b in zip(p + q[1:], moves, strict=True)]
        p, q = moved[: len(p)], [q[0], *moved[len(p) :]]
    return p, q, max(abs(x).mid() for x in misses)


def _least_squares(rows: list[list[acb]], right: list[acb]) -> list[acb]:
    a = acb_mat(rows)
    adjoint = a.conjugate().transpose()
    x = (adjoint * a).solve(adjoint * acb_mat([[b] for b in right]), algorithm="approx")
    return [entry.mid() for entry in x.entries()]


def _times(a: list[acb], b: list[acb], length: int) -> list[acb]:
    product = acb_poly(a) * acb_poly(b)
    return [product[n].mid() for n in range(length)]


Pair = tuple[Fraction, Fraction]


def _exact(x: acb, is_complex: bool) -> Pair:
    centre: Any = centre_and_radius((+x).mid())[0]
    return centre.real, centre.imag if is_complex else Fraction(0)


def _expansion(p: Sequence[Pair], q: Sequence[Pair], length: int) -> list[Pair]:
    series: list[Pair] = []
    for n in range(length):
        real, imag = p[n] if n < len(p) else (Fraction(0), Fraction(0))
        for (a, b), (x, y) in zip(q[1:], reversed(series), strict=False):
            real, imag = real - a * x + b * y, imag - a * y - b * x
        series.append((real, imag))
    return series
