"""The rational function of low degree that rounded coefficients came from, if there is one.

Worked out exactly, an approximant of higher degree would spend its other poles on the rounding.
Errors that the coefficients state count as rounding does.
"""

import itertools
import math

import attrs
from flint import acb, acb_mat, acb_poly, arb, fmpq

from antilimit._input.data import Data
from antilimit._input.measurements import centre_and_radius
from antilimit._numbers.arithmetic import EPSILON, Balls, fraction, precision, rational
from antilimit._numbers.exact import constant_parts
from antilimit._numbers.literals import ExactComplex
from antilimit._numbers.sequences import divided
from antilimit._results.export import exact_arithmetic

MAX_DEGREE = 12
"""The most for numerator plus denominator. Higher degrees also fit what is not rational."""

MAX_RESTORED_BITS = 100_000
"""The most bits in all coefficients. The search takes seconds there, and its result is too long."""

_ROUNDINGS = 4
"""A coefficient may be off by this many times its error, from repeated rounding or by chance."""

_NEWTON_STEPS = 3


def restored(data: Data) -> Data:
    """The exact coefficients of a fit with at most half as many parameters, or else `data`."""
    stated = _stated(data)
    powers = [n for n, c in enumerate(data.values) if c or stated.get(n)]
    rounding = rational(data.relative)
    if stated:
        rounding = rounding or min(rational(EPSILON), fmpq(2) ** (1 - data.bits))
    elif not 0 < rounding < rational(1e-6) or data.absolute:
        return data
    bits = max(rounding.height_bits(), 53 if stated else 0)
    if len(powers) < 4 or bits * len(powers) > MAX_RESTORED_BITS:
        return data
    places = range(powers[0], len(data.values), math.gcd(*(n - powers[0] for n in powers)))
    if len(places) != len(powers):  # a zero is exact, which a fit cannot be
        return data
    with precision(6 * bits + 128):
        balls = Balls(6 * bits + 128)
        c = [acb(balls.number(data.values[n])).mid() for n in places]
        errors = [
            (_ROUNDINGS * (abs(x) * rounding + stated.get(n, 0) + rational(data.absolute))).mid()
            for n, x in zip(places, c, strict=True)
        ]
        found = _fit(c, errors, arb(fmpq(2) ** (6 - 2 * bits)))
    if found is None:
        return data
    field, values = exact_arithmetic(data), list(data.values)
    with precision(bits + 16):
        parts = ([+x if data.is_complex else +x.real for x in part] for part in found)
        p, q = ([field.number(centre_and_radius(x.mid())[0]) for x in part] for part in parts)
    for n, x in zip(places, divided(p + [0 * q[0]] * len(places), q), strict=False):
        real, imag = constant_parts(x)
        values[n] = ExactComplex(fraction(real), fraction(imag)) if data.is_complex else real
    return attrs.evolve(data, values=values)


def _stated(data: Data) -> dict[int, fmpq]:
    """The standard deviations by power. Powers that the input skipped have none."""
    if data.is_exact or not data.uncertainties:
        return {}
    for powers in (range(len(data.values)), [n for n, c in enumerate(data.values) if c]):
        if len(powers) == len(data.uncertainties):
            return dict(zip(powers, data.uncertainties, strict=True))
    return {}


def _fit(c: list[acb], errors: list[arb], nothing: arb) -> tuple[list[acb], list[acb]] | None:
    """The simplest quotient whose series is within the errors of c, unless it is c itself.

    Misses are in units of the errors.
    """
    for degree in range(1, min(len(c) // 2 - 1, MAX_DEGREE) + 1):
        for m in range(degree, 0, -1):
            try:
                q, miss = _recurrence(c, errors, degree - m, m)
                if miss < nothing:
                    return None
                if miss < 4:
                    p, q, miss = _polished(c, errors, _times(c, q, degree - m + 1), q)
                    if miss < 1:
                        return p, q
            except ZeroDivisionError:
                continue
    return None


def _recurrence(c: list[acb], errors: list[arb], top: int, m: int) -> tuple[list[acb], arb]:
    """The denominator that best cancels the coefficients after `top`, and how far it fails."""
    rows = [[c[n - j] if n >= j else acb(0) for j in range(m + 1)] for n in range(top + 1, len(c))]
    scaled = [[x / e for x in row] for row, e in zip(rows, errors[top + 1 :], strict=True)]
    q = [acb(1), *_least_squares([row[1:] for row in scaled], [-row[0] for row in scaled])]
    left = _times(c, q, len(c))
    allowed = _times(list(map(acb, errors)), [acb(abs(x)) for x in q], len(c))
    return q, max(abs(left[n] / allowed[n]).mid() for n in range(top + 1, len(c)))


def _polished(
    c: list[acb], errors: list[arb], p: list[acb], q: list[acb]
) -> tuple[list[acb], list[acb], arb]:
    """Gauss-Newton steps on the misses of the series of p/q, and the largest one left."""
    for step in itertools.count():
        inverse = [x.mid() for x in divided([acb(n == 0) for n in range(len(c))], q)]
        series = _times(p, inverse, len(c))
        misses = [(a - b) / e for a, b, e in zip(c, series, errors, strict=True)]
        if step == _NEWTON_STEPS:
            break
        slope = [-x for x in _times(series, inverse, len(c))]
        columns = [(inverse, j) for j in range(len(p))] + [(slope, j) for j in range(1, len(q))]
        rows = [
            [x[n - j] / e if n >= j else acb(0) for x, j in columns] for n, e in enumerate(errors)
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
