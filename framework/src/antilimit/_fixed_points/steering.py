"""Safeguards, which keep a method on the course that the plain iteration would take.

If they are told not to follow it, they may lead to a fixed point that repels.
"""

import math

from antilimit._fixed_points.history import History
from antilimit._numbers.vectors import Floats, norm
from antilimit._plugins.vector import VectorMethod, next_point

# How far a residual may be from the expected one, in lengths of the residual before the step.
_GOOD_MISS, _BAD_MISS, _BAD_PLAIN_MISS = 1, 3, 10

_WORST_RISE = 30
"""An extrapolation stirs up fast modes, so a good one may well raise the residual."""


class Sliding:
    """Extrapolates at every step, by pseudo-transient continuation.

    The method is shown the residuals f(x) - σ (x - x_last). Their root is a step of length 1/σ of
    the implicit Euler method for x' = f(x), which is the course of the plain iteration. The shift
    σ falls to 0 while steps end as expected, and stays above any rate at which that course departs.
    """

    def __init__(self, method: VectorMethod, follows: bool) -> None:
        self._method, self._follows = method, follows
        self._shift = self._used = float(follows)
        self._damping, self._is_plain = 1.0, True

    def step(self, history: History) -> Floats:
        """The coordinates of the next step from the last point."""
        if len(history) > 1:
            model = history.model()
            history.keep(len(model.images) + 1)
            self._used = max(self._shift, 2 * model.growth()) if self._follows else self._shift
            shifted = (history.residuals - self._used * history.points) / max(self._used, 1)
            if (point := next_point(self._method, history.points, shifted)) is not None:
                self._is_plain = False
                return point
        self._is_plain = True
        return self._damping * history.residuals[-1]  # type: ignore[no-any-return]

    def moves(self, history: History, step: Floats, residual: Floats | None) -> bool:
        """Whether to go on from where the step led. `residual` is None where g failed."""
        size, shift = norm(history.residuals[-1]), 0 if self._is_plain else self._used
        miss = math.inf if residual is None else norm(residual - shift * step) / size
        if self._is_plain:
            self._damping = self._damping / 4 if miss > _BAD_PLAIN_MISS else 1.0
            return miss <= _BAD_PLAIN_MISS
        rate = size / (norm(step) or size)
        if miss <= _BAD_MISS:
            self._shift = (
                min(self._shift, 1) / 3 if miss < _GOOD_MISS else max(self._shift, min(1, rate / 2))
            )
            return True
        self._shift = max(4 * shift, 2 * rate)
        if shift > 1:
            history.keep(1)
            self._shift = 1
        elif residual is not None:
            history.add(step, residual, move=False)
        return False


class Cycles:
    """Takes plain steps until the window is full, and then one extrapolated step.

    That step is at most `reach` plain ones long, and is left out while the iteration departs from
    the point that it would lead to.
    """

    def __init__(self, method: VectorMethod, follows: bool) -> None:
        self._method, self._follows = method, follows
        self._damping, self._reach = 1.0, 16.0
        self._plain_steps, self._is_plain = 0, True

    def step(self, history: History) -> Floats:
        plain: Floats = self._damping * history.residuals[-1]
        self._is_plain = True
        if self._plain_steps < self._method.window - 1 or len(history) < self._method.window:
            return plain
        rises = norm(history.residuals[-1]) > norm(history.residuals[0])
        if self._follows and (rises or history.model().growth() > 0):
            return plain
        point = next_point(self._method, history.points, self._damping * history.residuals)
        if point is None:
            return plain
        self._is_plain, beyond = False, point - plain
        return plain + beyond * min(1, self._reach * norm(plain) / (norm(beyond) or 1))

    def moves(self, history: History, step: Floats, residual: Floats | None) -> bool:
        last = history.residuals[-1]
        if self._is_plain:
            self._plain_steps += 1
            # Past twice the distance to the fixed point, plain steps swing ever wider.
            if residual is None or (
                step @ (last - residual) > 2 * (step @ last) and self._damping > 1e-6
            ):
                self._damping, self._plain_steps = self._damping / 2, 0
                return False
            return True
        self._plain_steps, length = 0, norm(step) / (self._damping * norm(last))
        sound = residual is not None and norm(residual) < _WORST_RISE * norm(history.residuals[0])
        self._reach = max(self._reach, 4 * length) if sound else length / 4
        return sound
