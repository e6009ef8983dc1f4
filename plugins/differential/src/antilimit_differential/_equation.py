"""The differential equation behind a recurrence, and its singular points."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import flint
import numpy as np
from flint import acb, acb_poly, arb

from antilimit import magnitude
from antilimit_differential._recurrence import Recurrence

NEAR = 0.05
"""Roots of different fits that are this close, relatively, may stand for one singularity."""

CONFLUENT = 1e-4
"""Roots of one approximate fit that are this close are one multiple root."""


class Equation(NamedTuple):
    """Σ Q_k(z) θ^k, where θ = z d/dz. `roots` are those of the last Q."""

    q: list[acb_poly]
    roots: list[complex]
    exact: bool
    """Whether the recurrence truly holds. Its balls then tell which roots are multiple."""

    @classmethod
    def of(cls, recurrence: Recurrence, exact: bool = False) -> "Equation":
        width = recurrence.order + 1
        factors = [acb(0 if acb(x).contains(0) else x) for x in recurrence.q]
        # θ counts from the origin of the fit, which moves no exponent and keeps the balls narrow.
        shifts = [
            acb_poly(factors[j : j + width])(acb_poly([j // width, 1]))
            for j in range(0, len(factors), width)
        ]
        q = [acb_poly([p[k] for p in shifts]) for k in range(max(map(len, shifts)))]
        return cls(q, [root for root in _roots(q[-1]) if root] if q else [], exact)

    def near(self, z: complex) -> complex | None:
        root = min(self.roots, key=lambda root: abs(root - z), default=math.inf)
        return root if abs(root - z) < NEAR * abs(z) else None

    def cluster(self, root: complex, reach: float = CONFLUENT) -> list[complex]:
        """The roots that form one multiple root together with `root`."""
        if self.exact:
            return _cluster(self.q[-1], self.roots, root)
        return [other for other in self.roots if abs(other / root - 1) < reach]

    def singularity(self, cluster: Sequence[complex]) -> tuple[acb, acb]:
        """The root, and the highest power of n that goes with it, with the radii of the search."""
        order, m = len(self.q) - 1, len(cluster)
        place = _polished(self.q[-1], cluster, self.exact)
        if order == 0:  # a pole of order m
            return place, acb(m - 1)
        # f ~ (1 - x/z)^λ has the exponent -λ - 1, and λ is a root of the indicial polynomial.
        indicial, z = acb_poly([]), place.mid()
        for j in range(min(m, order) + 1):
            indicial = indicial * acb_poly([j - order, 1]) * z + _taylor(self.q[-1 - j], m - j)(z)
        if not (powers := _roots(indicial)):
            return place, acb("nan")
        power = min(powers, key=lambda x: x.real + x.imag / 1000)  # of a pair, always the same
        return place, -_polished(indicial, _cluster(indicial, powers, power), self.exact) - 1


def _roots(p: acb_poly) -> list[complex]:
    largest = max(map(magnitude, p.coeffs()), default=0)
    floats = [complex(x.mid() / largest) for x in p.coeffs()[::-1]]
    if not all(map(cmath.isfinite, floats)):
        return []
    return [complex(x) for x in np.roots([x if abs(x) > 1e-290 else 0 for x in floats])]


def _cluster(p: acb_poly, roots: Sequence[complex], root: complex) -> list[complex]:
    """The largest cluster around `root` that the balls of p allow to be one multiple root."""
    close = [x for x in roots if abs(x - root) <= 0.5 * abs(root) + CONFLUENT]
    close.sort(key=lambda x: abs(x - root))
    for m in range(len(close), 1, -1):
        z = _polished(p, close[:m], True).mid()
        own = abs(complex(z) - root) <= abs(close[m - 1] - root) + 1e-12
        if own and all(_taylor(p, j)(z).contains(0) for j in range(m - 1)):
            return close[:m]
    return close[:1]


def _polished(p: acb_poly, cluster: Sequence[complex], fully: bool) -> acb:
    """The centre of a cluster of roots by Newton's method, with the last step as its radius."""
    simple = _taylor(p, len(cluster) - 1)
    z, slope = acb(sum(cluster) / len(cluster)), simple.derivative()
    for _ in range(60 if fully else 6):
        step = simple(z).mid() / slope(z).mid()
        z, size = (z - step).mid(), magnitude(step)
        if not size > (1 + magnitude(z)) * arb((1, -2 * flint.ctx.prec // 3)):
            break
    return z + arb(0, 4 * size)


def _taylor(p: acb_poly, j: int) -> acb_poly:
    """The j-th derivative over j!."""
    return acb_poly([math.comb(i, j) * x for i, x in enumerate(p.coeffs())][j:])
