"""Whether the series is singular at a root, or only other solutions of its equation are."""

import math
from collections.abc import Sequence

import attrs
from flint import arb

from antilimit import Number, Singularity, magnitude
from antilimit_differential._recurrence import Recurrence

STRIDE = 12
FURTHEST = 2000
APART = 0.3
"""Continuations that differ by this share of their size tell no more."""


def present(
    found: Sequence[Singularity], fits: Sequence[Recurrence], c: Sequence[Number], start: float
) -> list[Singularity]:
    """Drop the nearest roots if the series is regular there. Doubtful roots get a wide error."""
    found = sorted(found, key=lambda x: magnitude(x.location))
    while found and found[0].exponent_error < 1:
        near = found[0]
        reach = abs(near.location) * (1 + 1e-12) + near.location_error
        farther = [x for x in found if abs(x.location) - x.location_error > reach]
        if not farther or (shows := _shows(near, farther[0], fits, c, start)):
            break
        if shows is None:
            return [x if x in farther else attrs.evolve(x, exponent_error=arb(1)) for x in found]
        found = farther
    return found


def _shows(
    near: Singularity,
    far: Singularity,
    fits: Sequence[Recurrence],
    c: Sequence[Number],
    start: float,
) -> bool | None:
    """Whether `near` takes over as the fits continue the series; None if that stays unclear.

    If only the errors of the fits feed `near`, the continuations drift apart first.
    """
    width = min(STRIDE, len(c) // 3)
    fits = [attrs.evolve(fit, q=[(arb(1) * x).mid() for x in fit.q]) for fit in fits]
    runs = [[x.mid() for x in c] for _ in fits]
    while (n := len(runs[0])) < len(c) + FURTHEST:
        ranked = sorted(runs, key=lambda run: _peak(run[-width:]))
        middle = ranked[len(runs) // 2]
        now, before = _peak(middle[-width:]), _peak(middle[-2 * width : -width])
        gaps = sorted(
            _peak([a - b for a, b in zip(run[-width:], middle[-width:], strict=True)])
            for run in runs
        )
        if not gaps[len(gaps) * 3 // 4] < APART * now:
            blur = sum(x.location_error / abs(x.location) for x in (near, far)) * (n - len(c))
            return False if blur < APART else None
        stretch = math.log((n + start) / (n + start - width))
        to_near, to_far = (
            magnitude((now / before * abs(x.location) ** width).log() - x.exponent.real * stretch)
            for x in (near, far)
        )
        if to_near < to_far:
            return True
        for fit, run in zip(fits, runs, strict=True):
            for _ in range(width):
                run.append(fit.extend(run, 1)[0].mid())
    return None


def _peak(values: Sequence[Number]) -> arb:
    peak: arb = max(map(magnitude, values))
    return peak
