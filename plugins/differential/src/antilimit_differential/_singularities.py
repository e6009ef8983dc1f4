"""The singularities on which the fitted differential equations agree."""

import math
import statistics
from collections.abc import Sequence

from flint import acb, arb

from antilimit import Growth, Number, Singularity, magnitude
from antilimit_differential._equation import NEAR, Equation
from antilimit_differential._family import family, median_and_spread, trimmed_mean
from antilimit_differential._recurrence import Recurrence, fit, smallest_exact

QUORUM = 0.6
"""A singularity counts if this share of the fits have it, or half as many if none does."""


def growth(c: Sequence[Number], max_order: int) -> Growth:
    k = _factorial_order(c)
    factorials = [arb.fac_ui(abs(k) * n) for n in range(len(c))]
    reduced = [x / f if k >= 0 else x * f for x, f in zip(c, factorials, strict=True)]
    # In units of the radius, roots are of a size that floats can hold.
    unit = _envelope(reduced, len(c) // 2) / _envelope(reduced, len(c) - 1)
    unit = (unit ** (arb(1) / (len(c) - 1 - len(c) // 2))).mid()
    if not unit.is_finite() or not unit > 0:
        raise ZeroDivisionError("the last coefficients are zero")
    scaled = [x * unit**n for n, x in enumerate(reduced)]
    equations = list(map(Equation.of, _fits(scaled, max_order)))
    found = [
        _agreed(equations, z, unit)
        for z in _places(equations, QUORUM) or _places(equations, QUORUM / 2)
    ]
    return Growth(
        k,
        [x for x in found if x],
        [root * unit for equation in equations for root in map(acb, equation.roots)],
    )


def _fits(c: Sequence[Number], max_order: int) -> list[Recurrence]:
    for order in range(1, max_order + 1):
        unknowns = min(len(c), 40)
        if not fit(c, order, unknowns) and (exact := smallest_exact(c, order, unknowns)):
            return [exact]
    lowest = 1 if len(c) < 20 or max_order < 2 else 2
    return family([x.mid() for x in c], range(lowest, max_order + 1))


def _envelope(c: Sequence[Number], n: int) -> Number:
    return max(map(magnitude, c[max(n - 2, 0) : n + 1]))


def _factorial_order(c: Sequence[Number]) -> int:
    """From the curvature of ln|c_n|, over several spans, so that no small coefficient decides."""
    estimates = []
    for d in {2 * max(len(c) // 12, 1), 2 * max(len(c) // 8, 1), 2 * max(len(c) // 6, 1)}:
        for n in range(max(len(c) - 4, 2 * d), len(c)):
            if all(c[n - j * d] != 0 for j in range(3)):
                curvature = float(magnitude(c[n] * c[n - 2 * d] / c[n - d] ** 2).log())
                estimates.append(
                    curvature
                    / (math.lgamma(n + 1) + math.lgamma(n - 2 * d + 1) - 2 * math.lgamma(n - d + 1))
                )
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
    for _, x, y in sorted(crowds):
        if all(abs(complex(x, y) - z) > 2 * NEAR * abs(z) for z in places):
            places.append(complex(x, y))
    return places


def _agreed(equations: Sequence[Equation], z: complex, unit: Number) -> Singularity | None:
    pairs = (equation.singularity(root) for equation in equations if (root := equation.near(z)))
    if not (finite := [pair for pair in pairs if all(x.is_finite() for x in pair)]):
        return None
    (place, apart), (exponent, spread) = map(_mean_and_spread, zip(*finite, strict=True))
    return Singularity(place * unit, 5 * apart * unit, exponent, 10 * spread)


def _mean_and_spread(values: Sequence[Number]) -> tuple[Number, Number]:
    centre, spread = median_and_spread(values)
    return trimmed_mean(values, [arb(1)] * len(values), centre), spread
