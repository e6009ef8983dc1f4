"""Recurrences that hold to within the radii of the coefficients, and fit no more than that."""

import bisect
import functools
import random
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import attrs
import flint
from flint import acb, acb_mat, arb, arb_mat

from antilimit import Number, magnitude, solve
from antilimit_differential._family import MAX_UNKNOWNS
from antilimit_differential._recurrence import Recurrence, monomials

ROWS = 60
"""A recurrence is to hold on this many of the newest coefficients."""

TO_SPARE = 2

SLACK = 16
"""Computed coefficients are often off by several times their rounding."""

LEAP = 1e4
"""The last unknown of a true recurrence cuts the misfit by this. Approximations creep."""

TWINS = 4


def radius(x: Number) -> Number:
    return (acb(x).rad() + magnitude(x) * arb((1, -flint.ctx.prec))).mid()


class Fits:
    """The least-squares fits of one order, to many more equations than they have unknowns."""

    def __init__(self, c: Sequence[Number], order: int, most: int = MAX_UNKNOWNS) -> None:
        self.c, self.order, self.radii = c, order, list(map(radius, c))
        self.sizes = [
            size
            for size in range(order + 1, most + 1)
            if len(c) - size // (order + 1) >= size + TO_SPARE and size + size // (order + 1) < ROWS
        ]
        self.bits = min(max(x.rel_accuracy_bits() for x in c if x.mid() != 0), flint.ctx.prec)
        self.fit = functools.cache(self._fit)

    def _fit(self, size: int) -> tuple[Recurrence, arb]:
        """The fit, and its residual in units of what the radii allow."""
        c, order, last = self.c, self.order, len(self.c)
        span = range(max(size // (order + 1), last - ROWS), last)
        matrix: Any = acb_mat if any(isinstance(x, acb) for x in c) else arb_mat
        with flint.ctx.workprec(53):
            floor, depth = min(filter(None, self.radii)), size // (order + 1)
            weights = [(1 / (sum(self.radii[n - depth : n + 1]) + floor)).mid() for n in span]
            blurs = arb_mat(self._rows(self.radii, span, weights, size))
            noise = blurs.transpose() * blurs
        with flint.ctx.workprec(2 * max(self.bits, 0) + 128):  # normal equations lose half the bits
            rows = matrix(self._rows([x.mid() for x in c], span, weights, size)).mid()
            gram = (rows.transpose() if matrix is arb_mat else rows.transpose().conjugate()) * rows
            for j in range(size + 1):  # this keeps out what only the rounding would determine
                gram[j, j] += noise[j, j].mid() + arb((1, -64))
            first = matrix([[int(j == 0)] for j in range(size + 1)])
            solved = gram.solve(first, algorithm="approx").entries()
            q = [(x / solved[0]).mid() for x in solved]
            residuals = (rows * matrix([[x] for x in q])).entries()
            missed = sum((magnitude(x) ** 2 for x in residuals), arb(0))
            allowed = sum(magnitude(x) ** 2 * noise[j, j] for j, x in enumerate(q))
            return Recurrence(order, last, q), (missed / allowed).sqrt().mid()

    def _rows(
        self, c: Sequence[Number], span: range, weights: Sequence[arb], size: int
    ) -> list[list[Number]]:
        return [
            [weight * x for x in monomials(c, n, len(c), self.order, size + 1)]
            for n, weight in zip(span, weights, strict=True)
        ]

    @functools.cached_property
    def enough(self) -> int:
        """The fewest unknowns that explain the coefficients, or 0 if none do."""

        def holds(size: int) -> bool:
            return bool(self.fit(size)[1] < SLACK)

        if not self.sizes or self._is_ruled_out(self.sizes[-1]) or not holds(self.sizes[-1]):
            return 0
        end = next(2**j for j in range(8) if holds(self.sizes[: 2**j][-1]))
        return self.sizes[bisect.bisect_left(self.sizes[:end], True, key=holds)]

    def _is_ruled_out(self, size: int) -> bool:
        """A quick test: whether the newest equations alone surely have no solution."""
        c, last = [x + arb(0, SLACK * radius(x)) for x in self.c], len(self.c)
        rows = [monomials(c, n, last, self.order, size + 1) for n in range(last - size - 1, last)]
        try:
            solve(rows, [1] * len(rows))
        except ZeroDivisionError:
            return False
        return True

    def is_exact(self, leap: float, rivals: Sequence["Fits"] = ()) -> bool:
        """Whether a recurrence holds, and far better than any fit with one unknown less."""
        if not (size := self.enough):
            return False
        smaller = [x.fit(size - 1)[1] for x in (self, *rivals) if size - 1 in x.sizes]
        before = min(smaller, default=arb((1, self.bits)))
        return bool(before > leap * max(self.fit(size)[1], arb(0.1)))

    def approximations(self) -> list[Recurrence]:
        """The fits that just reach the rounding."""
        near = range(self.enough - 1, self.enough + 3) if self.enough else ()
        return [self.fit(size)[0] for size in self.sizes if size in near]

    @functools.cached_property
    def twins(self) -> list[Recurrence]:
        """The fit that holds, and refits to coefficients that are moved within their radii."""
        own, misfit = self.fit(self.enough)
        fits, draw = [own], random.Random(0)
        for _ in range(TWINS):
            moved = [x + (radius(x) * (1 + misfit) * draw.gauss()).mid() for x in self.c]
            fits.append(Fits(moved, self.order).fit(self.enough)[0])
        blurs = [
            arb(0, 10 * max(magnitude(x - column[0]) for x in column) + radius(column[0]))
            for column in zip(*(fit.q for fit in fits), strict=True)
        ]
        unit = acb(1, 1) if any(isinstance(x, acb) for x in own.q) else 1
        return [
            attrs.evolve(fit, q=[x + unit * blur for x, blur in zip(fit.q, blurs, strict=True)])
            for fit in fits
        ]


def exact(fits: Sequence[Fits], max_order: int, start: Fraction) -> Fits | None:
    """Of the recurrences that truly hold, the shortest, since a longer one has roots to spare."""
    leap = LEAP * float(1 + start / len(fits[0].c)) ** 3  # far out, approximations stride too
    best = next((x for x in fits if x.is_exact(leap, fits)), None)
    if best and best.order:
        for order in range(best.order + 1, max_order + 1):
            depth = best.enough // (best.order + 1)
            shorter = Fits(best.c, order, min(depth * (order + 1) - 1, MAX_UNKNOWNS))
            best = shorter if shorter.is_exact(leap) else best
    return best
