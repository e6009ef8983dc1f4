"""The singularities on which the fitted differential equations agree."""

import math
import statistics
from collections.abc import Sequence
from fractions import Fraction

import attrs
from flint import acb, arb

from antilimit import Growth, Number, Singularity, magnitude
from antilimit_differential import _far
from antilimit_differential._equation import CONFLUENT, NEAR, Equation
from antilimit_differential._family import family, median_and_spread, trimmed_mean
from antilimit_differential._presence import present
from antilimit_differential._recurrence import Recurrence
from antilimit_differential._rounded import Fits, exact

QUORUM = 0.6
"""A singularity counts if this share of the fits have it, or half as many if none does."""

RESOLVED = 20
"""Neighbouring roots are two singularities if they are this many times their scatter apart."""


def growth(c: Sequence[Number], max_order: int, start: Fraction) -> Growth:
    first = arb(start.numerator) / start.denominator
    k = _factorial_order(c, first)
    scaled, unit = _reduced(c, k, first)
    fits = [Fits(scaled, order) for order in range(max_order + 1)]
    if rule := _rule(fits, start):
        return _from(rule.twins, True, scaled, k, unit, start)
    if k:  # on a few coefficients, a power of n can pass for a factorial
        plain, plain_unit = _reduced(c, 0, first)
        if rule := _rule([Fits(plain, order) for order in range(max_order + 1)], start):
            return _from(rule.twins, True, plain, 0, plain_unit, start)
    if start >= len(c) and (alone := _far.single(scaled, first)):
        return _in_units(k, [alone], [alone.location], unit)
    lowest = 1 if len(c) < 20 or max_order < 2 else 2
    return _from(_approximations(fits[lowest:]), False, scaled, k, unit, start)


def _rule(fits: Sequence[Fits], start: Fraction) -> Fits | None:
    """A recurrence that truly holds, with a radius of convergence other than zero and infinity."""
    if not (rule := exact(fits, len(fits) + 2, start)):
        return None
    equation = Equation.of(rule.twins[0])
    return rule if equation.roots and equation.q[-1][0] != 0 else None


def _reduced(c: Sequence[Number], k: int, first: arb) -> tuple[list[Number], Number]:
    """Divide out the factorial and scale z by the radius, so that floats can hold the roots."""
    factorials = [(abs(k) * (first + j) + 1).gamma() for j in range(len(c))]
    reduced = [x / f if k >= 0 else x * f for x, f in zip(c, factorials, strict=True)]
    unit = _envelope(reduced, len(c) // 2) / _envelope(reduced, len(c) - 1)
    unit = (unit ** (arb(1) / (len(c) - 1 - len(c) // 2))).mid()
    if not unit.is_finite() or not unit > 0:
        raise ZeroDivisionError("the last coefficients are zero")
    return [x * unit**n for n, x in enumerate(reduced)], unit


def _approximations(fits: Sequence[Fits]) -> list[Recurrence]:
    if any(x.enough for x in fits):  # larger fits would only follow the rounding
        return [recurrence for x in fits for recurrence in x.approximations()]
    return family([x.mid() for x in fits[0].c], [x.order for x in fits])


def _from(
    fits: Sequence[Recurrence],
    holds: bool,
    c: Sequence[Number],
    k: int,
    unit: Number,
    start: Fraction,
) -> Growth:
    equations = [Equation.of(fit, holds) for fit in fits]
    if holds:
        own = equations[0]
        places = list({frozenset(own.cluster(z)): z for z in own.roots}.values())
    else:
        places = _places(equations, QUORUM)
    found = [x for z in places if (x := _agreed(equations, z))]
    if not holds:
        # Only the best fits may see a weak singularity, and it matters if it is the nearest.
        radius = min((abs(z) for z in places), default=math.inf) * (1 - NEAR)
        rare = (_agreed(equations, z) for z in _places(equations, QUORUM / 2) if abs(z) < radius)
        found += [x for x in rare if x and (not places or x.exponent_error < 1)]
        if start >= len(c):  # the fits share a bias, which grows with the way to the origin
            found = [_widened(x, float(start) / len(c)) for x in found]
    order = len(equations[0].q) - 1 if equations else 0
    if order:  # the shortest recurrence with constant factors has no root to spare
        found = present(found, fits, c, float(start))
    if holds and order and len(found) > 1:
        radius = min(magnitude(x.location) for x in found)
        nearest = [
            x for x in found if not abs(x.location) - x.location_error > radius * (1 + 1e-12)
        ]
        top = max(x.exponent.real.mid() for x in nearest) - 1e-6
        found = [
            x for x in found if (x in nearest and x.exponent.real > top) or not _is_zero(x, order)
        ]
    roots = [acb(root) for equation in equations[: 1 if holds else None] for root in equation.roots]
    return _in_units(k, found, roots, unit)


def _widened(x: Singularity, factor: float) -> Singularity:
    return attrs.evolve(
        x, location_error=factor * x.location_error, exponent_error=factor * x.exponent_error
    )


def _is_zero(x: Singularity, order: int) -> bool:
    """Whether the exponent is that of a mere zero of the Wronskian, where f is regular."""
    whole = round(float(x.exponent.real))
    return whole < -order and bool(abs(x.exponent - whole) < x.exponent_error + 1e-9)


def _in_units(
    k: int, found: Sequence[Singularity], roots: Sequence[Number], unit: Number
) -> Growth:
    moved = [
        attrs.evolve(x, location=x.location * unit, location_error=x.location_error * unit)
        for x in found
    ]
    return Growth(k, moved, [root * unit for root in roots])


def _envelope(c: Sequence[Number], n: int) -> Number:
    return max(map(magnitude, c[max(n - 2, 0) : n + 1]))


def _factorial_order(c: Sequence[Number], first: arb) -> int:
    """The k in (kn)!, from the curvature of ln|c_n| over several spans, to outvote small c_n."""
    estimates = []
    for d in {2 * max(len(c) // 12, 1), 2 * max(len(c) // 8, 1), 2 * max(len(c) // 6, 1)}:
        for n in range(max(len(c) - 4, 2 * d), len(c)):
            if all(c[n - j * d] != 0 for j in range(3)):
                curvature = magnitude(c[n] * c[n - 2 * d] / c[n - d] ** 2).log()
                late, middle, early = ((first + n - j * d + 1).lgamma() for j in range(3))
                estimates.append(float(curvature / (late - 2 * middle + early)))
    if not estimates:
        raise ZeroDivisionError("there are too few coefficients that are not zero")
    if abs(k := round(statistics.median(estimates))) > 12:
        raise ZeroDivisionError("the coefficients grow or fall faster than any likely factorial")
    return k


def _places(equations: Sequence[Equation], quorum: float) -> list[complex]:
    """One root for each singularity, taken from where the fits crowd most."""
    crowds = []
    for z in (root for equation in equations for root in equation.roots):
        gaps = sorted(abs(root / z - 1) for equation in equations if (root := equation.near(z)))
        if len(gaps) >= quorum * len(equations):
            crowds.append((gaps[len(gaps) // 2], z.real, z.imag))
    places: list[complex] = []
    for gap, x, y in sorted(crowds):
        apart = min(2 * NEAR, RESOLVED * gap + CONFLUENT)
        if all(abs(complex(x, y) - z) > apart * abs(z) for z in places):
            places.append(complex(x, y))
    return places


def _agreed(equations: Sequence[Equation], z: complex) -> Singularity | None:
    roots = [(x, root) for x in equations if (root := x.near(z))]
    single = _averaged([x.singularity(x.cluster(root)) for x, root in roots])
    # Fits split a double root, as under cos(ln n), into two whose middle is far steadier.
    pairs = [(x, pair) for x, root in roots if len(pair := x.cluster(root, NEAR)) == 2]
    if single and len(pairs) >= max(QUORUM * len(roots), 3):
        double = _averaged([x.singularity(pair) for x, pair in pairs])
        if double and 3 * double.location_error < single.location_error:
            return double
    return single


def _averaged(pairs: Sequence[tuple[acb, acb]]) -> Singularity | None:
    if not (finite := [pair for pair in pairs if all(x.is_finite() for x in pair)]):
        return None
    (place, apart), (exponent, spread) = map(_mean_and_spread, zip(*finite, strict=True))
    return Singularity(place, 5 * apart, exponent, 10 * spread)


def _mean_and_spread(values: Sequence[Number]) -> tuple[Number, Number]:
    blur = sorted(x.rad() for x in values)[len(values) // 2]
    values = [x.mid() for x in values]
    centre, spread = median_and_spread(values)
    return trimmed_mean(values, [arb(1)] * len(values), centre), (spread + blur).mid()
