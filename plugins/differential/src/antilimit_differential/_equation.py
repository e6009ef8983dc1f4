"""The differential equation behind a recurrence, and its singular points."""

import cmath
import math
from typing import NamedTuple

import numpy as np
from flint import acb, acb_poly

from antilimit import magnitude
from antilimit_differential._recurrence import Recurrence

NEAR = 0.05
"""Roots of different fits that are this close, relatively, stand for one singularity."""

CONFLUENT = 1e-4
"""Roots of one fit that are this close are one multiple root, split by rounding."""


class Equation(NamedTuple):
    """Σ Q_k(z) θ^k, where θ = z d/dz. `roots` are those of the last Q."""

    q: list[acb_poly]
    roots: list[complex]

    @classmethod
    def of(cls, recurrence: Recurrence) -> "Equation":
        width = recurrence.order + 1
        factors = [acb(0 if acb(x).contains(0) else x) for x in recurrence.q]
        shifts = [
            acb_poly(factors[j : j + width])(acb_poly([j // width - recurrence.origin, 1]))
            for j in range(0, len(factors), width)
        ]
        q = [acb_poly([p[k] for p in shifts]) for k in range(max(map(len, shifts)))]
        leading = q[-1].coeffs()[::-1]
        largest = max(map(magnitude, leading))
        roots = np.roots([complex(x / largest) for x in leading]).tolist()
        return cls(q, [root for root in roots if root and cmath.isfinite(root)])

    def near(self, z: complex) -> complex | None:
        root = min(self.roots, key=lambda root: abs(root - z), default=math.inf)
        return root if abs(root - z) < NEAR * abs(z) else None

    def singularity(self, root: complex) -> tuple[acb, acb]:
        """The root to full precision, and the highest power of n that goes with it."""
        order = len(self.q) - 1
        m = sum(abs(other / root - 1) < CONFLUENT for other in self.roots)
        z, simple = acb(root), _taylor(self.q[-1], m - 1)
        for _ in range(6):
            z = (z - simple(z) / simple.derivative()(z)).mid()
        if order == 0:  # a pole of order m
            return z, acb(m - 1)
        # f ~ (1 - x/z)^λ has the exponent -λ - 1, and λ is a root of the indicial polynomial.
        indicial = acb_poly([])
        for j in range(min(m, order) + 1):
            indicial = indicial * acb_poly([j - order, 1]) * z + _taylor(self.q[-1 - j], m - j)(z)
        powers = np.roots([complex(x / indicial.coeffs()[-1]) for x in indicial.coeffs()[::-1]])
        power = acb(complex(min(powers, key=lambda x: x.real, default=math.nan)))
        if abs(slope := indicial.derivative()(power)) > CONFLUENT * abs(indicial.coeffs()[-1]):
            for _ in range(6):
                power = (power - indicial(power) / slope).mid()
        return z, -power - 1


def _taylor(p: acb_poly, j: int) -> acb_poly:
    """The j-th derivative over j!."""
    return acb_poly([math.comb(i, j) * x for i, x in enumerate(p.coeffs())][j:])
