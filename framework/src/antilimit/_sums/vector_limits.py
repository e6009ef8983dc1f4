"""The limit of stored iterates, where g cannot be called again.

The method's values from successive windows are themselves a sequence, with the slow modes that it
could not remove. So the error is their change from one iterate to the next, times the number of
iterates for which that may go on.
"""

import math
from typing import NamedTuple

import numpy as np

from antilimit._numbers.vectors import Floats, norm
from antilimit._plugins.vector import VectorMethod, next_point

_LOOKBACK = 3
FEWEST_ITERATES = 5
"""With fewer iterates there is no error."""

_LEAST_HORIZON = 200
_HORIZON_MARGIN = 4
_LEVEL = 1e-2


class Extrapolated(NamedTuple):
    value: Floats
    error: float
    window: int
    """How many of the last iterates the value rests on, less one."""
    diverges: bool


def needed(method: VectorMethod) -> int:
    """How many of the last iterates are read."""
    return method.window + 1 + _LOOKBACK


def extrapolate(method: VectorMethod, iterates: Floats, noise: float) -> Extrapolated:
    """`iterates` are rows, and `noise` is the length of their rounding."""
    offsets, least = iterates - iterates[-1], 0 if len(iterates) >= FEWEST_ITERATES else math.inf
    if not (unit := float(abs(offsets).max())):
        return Extrapolated(iterates[-1], max(least, _LEAST_HORIZON * noise), 0, False)
    basis, triangle = np.linalg.qr(offsets.T / unit)
    points, steps = triangle.T, np.diff(triangle.T, axis=0)
    window = min(method.window, len(steps))

    def value(end: int) -> Floats:
        used = slice(max(end - window, 0), end)
        point = next_point(method, points[used], steps[used]) if end > 1 else None
        return points[end] if point is None else point

    best, *earlier = (value(max(len(steps) - back, 0)) for back in range(_LOOKBACK + 1))
    drift = max(norm(best - x) / back for back, x in enumerate(earlier, 1))
    noise, last = noise / unit, norm(steps[-1])
    horizon = max(_LEAST_HORIZON, _HORIZON_MARGIN * norm(best) / (last + noise or 1))
    error = horizon * (drift + noise)

    # The centre of a cycle is steady, but a nonlinear map has its fixed point elsewhere.
    repeats = any(norm(steps[-1] - step) < _LEVEL * last for step in steps[:-2])
    swings = repeats and norm(steps[-1] - steps[-2]) > last / 2
    if swings:
        error += last
    grows = last > 1e3 * noise and (swings or last >= max(map(norm, steps[:-1]), default=math.inf))
    return Extrapolated(
        iterates[-1] + unit * (basis @ best), max(least, unit * error), window, grows
    )
