"""The singularities on which the fitted differential equations agree."""

import cmath
import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import acb, acb_poly, arb

from antilimit import Growth, Number, Singularity, magnitude
from antilimit_differential._family import family, median_and_spread
from antilimit_differential._recurrence import Recurrence, fit, smallest_exact

NEAR = 0.05
"""Roots of different fits that are this close, relatively, stand for one singularity..."""

QUORUM = 0.6
"""...which counts if this share of the fits have it."""


class _Equation(NamedTuple):
    """With p_i(n) = a_i n^K + b_i n^(K-1) + ..., the polynomials Σ a_i z^i and Σ b_i z^i."""

    a: acb_poly
    b: acb_poly
    roots: list[complex]

    @classmethod
    def of(cls, recurrence: Recurrence) -> "_Equation":
        width = recurrence.order + 1
        a, b = (list(recurrence.q[d::width]) for d in (width - 1, width - 2))
        largest = max(map(magnitude, a))
        roots = np.roots([complex(x / largest) for x in a[::-1]]).tolist() if largest > 0 else []
        return cls(
            acb_poly(a), acb_poly(b), [root for root in roots if root and cmath.isfinite(root)]
        )

    def near(self, z: complex) -> complex | None:
        root = min(self.roots, key=lambda root: abs(root - z), default=math.inf)
        return root if abs(root - z) < NEAR * abs(z) else None

    def singularity(self, root: complex) -> tuple[acb, acb]:
        """The root to full precision, and the power of n that goes with it."""
        z, slope = acb(root), self.a.derivative()
        for _ in range(4):
            z = (z - self.a(z) / slope(z)).mid()
        return z, (self.b(z) / (z * slope(z))).mid()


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
    equations = list(map(_Equation.of, _fits(scaled, max_order)))
    found = [_agreed(equations, z, unit) for z in _places(equations)]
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
    return family(
        [x.mid() for x in c], range(1 if len(c) < 20 or max_order < 2 else 2, max_order + 1)
    )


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


def _places(equations: Sequence[_Equation]) -> list[complex]:
    """One root for each singularity, taken from where the fits crowd most."""
    crowds = []
    for z in (root for equation in equations for root in equation.roots):
        gaps = sorted(abs(root / z - 1) for equation in equations if (root := equation.near(z)))
        if len(gaps) >= QUORUM * len(equations):
            crowds.append((gaps[len(gaps) // 2], z.real, z.imag))
    places: list[complex] = []
    for _, x, y in sorted(crowds):
        if all(abs(complex(x, y) - z) > 2 * NEAR * abs(z) for z in places):
            places.append(complex(x, y))
    return places


def _agreed(equations: Sequence[_Equation], z: complex, unit: Number) -> Singularity | None:
    pairs = (equation.singularity(root) for equation in equations if (root := equation.near(z)))
    if not (finite := [pair for pair in pairs if all(x.is_finite() for x in pair)]):
        return None
    (place, apart), (exponent, spread) = map(median_and_spread, zip(*finite, strict=True))
    return Singularity(place * unit, 5 * apart * unit, exponent, 10 * spread)
