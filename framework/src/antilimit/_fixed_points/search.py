"""The search for a fixed point: when it has ended, and with what."""

import enum
import math
from typing import NamedTuple

from antilimit._fixed_points.accuracy import Accuracy
from antilimit._fixed_points.walk import Walk
from antilimit._numbers.vectors import Floats, norm
from antilimit._plugins.vector import VectorMethod

_RUNAWAY = 1e60
"""Points or residuals that have grown by this factor have run away."""
_SETTLED = 1e-2
"""A larger error than this, relative to the point, means that no fixed point was located."""
_CLEAR_OF_NOISE = 1e3
_SURGE = 1e4
"""A residual that has grown so much is on its way elsewhere, and progress counts from there."""
_MOST_REJECTIONS = 60
_PATIENCE, _PATIENCE_IN_ROUNDING = 100, 30


class Ending(enum.Enum):
    REACHED = enum.auto()
    ROUNDED = enum.auto()
    """Rounding allows no smaller error."""
    NOISY = enum.auto()
    """The residual stays far above rounding, though the point has settled."""
    LOST = enum.auto()


class Best(NamedTuple):
    value: Floats
    error: float


class Search:
    """It follows the plain iteration. If that is lost, it starts again to find any fixed point."""

    def __init__(
        self, method: VectorMethod, x: Floats, gx: Floats, rounding: float, tolerance: float
    ) -> None:
        self.calls = 1
        self.ending: Ending | None = None
        self.ran_away = self.repels = False
        self._method, self._start = method, (x, gx)
        self._rounding, self._tolerance = rounding, tolerance
        self._scale = self._largest = max(norm(x), norm(gx))
        self._abandoned = gx
        self._begin()
        self._judge(confirms=False)

    def _begin(self) -> None:
        self._walk = Walk(self._method, *self._start, follows=not self.ran_away)
        self._accuracy = Accuracy(
            self._rounding, norm(self._walk.residual), norm(self._walk.gx), self._tolerance
        )
        self.best = Best(self._walk.gx, math.inf)
        self._has_met, self._rejections = False, 0
        self._record, self._record_at = math.inf, self.calls

    def proposal(self) -> Floats:
        """Once rounding is all that is left, the plain step."""
        return self._walk.gx if self._is_at_rounding() else self._walk.proposal()

    def take(self, x: Floats, gx: Floats | None) -> None:
        """The value of g at x, or None if g failed there."""
        self.calls += 1
        accuracy, last, residual = self._accuracy, self._walk.x, self._walk.residual
        if not self._walk.moves_to(x, gx):
            self._rejections += 1
            if self._rejections > _MOST_REJECTIONS:
                self._stop()
            return
        self._rejections, was_clear = 0, self._is_clear()
        now = self._walk.residual
        accuracy.observe(norm(x - last), norm(now - residual), norm(now), norm(self._walk.gx))
        if was_clear and len(self._walk.history) > 1 and (self._meets() or not self._is_clear()):
            model = self._walk.history.model()
            self.repels = model.repels()
            accuracy.allow_for(min(model.gain(), norm(x - last) / (accuracy.noise or math.inf)))
        # What ran away may be a drift that is small beside the point, so go on down to rounding.
        self._judge(confirms=self._has_met and not self.ran_away)

    def _is_clear(self) -> bool:
        return self._accuracy.residual > _CLEAR_OF_NOISE * self._accuracy.noise

    def _is_at_rounding(self) -> bool:
        return self._accuracy.residual <= 2 * self._accuracy.noise

    def _meets(self) -> bool:
        """A point that cannot be told from 0 has no digits, so its error must be negligible."""
        error, size = self._accuracy.error(), self._accuracy.size
        negligible = _CLEAR_OF_NOISE * self._rounding * min(self._scale, 1)
        return error <= self._tolerance * size or size <= error <= negligible

    def _judge(self, *, confirms: bool) -> None:
        accuracy, self.ending, self._has_met = self._accuracy, None, self._meets()
        if not self._record / 2 <= accuracy.residual < self._record * _SURGE:
            self._record, self._record_at = accuracy.residual, self.calls
        self._largest = max(self._largest, accuracy.size, accuracy.residual)
        idle, error = self.calls - self._record_at, accuracy.error()
        patience = max(_PATIENCE, self._record_at) if self._is_clear() else _PATIENCE_IN_ROUNDING
        # A slow mode shows only once the fast ones are gone, so an earlier, smaller error is void.
        if accuracy.residual <= 2 * self._record:
            self.best = Best(self._walk.gx, error)
        if self._has_met and (confirms or self._is_at_rounding()):
            self.best, self.ending = Best(self._walk.gx, error), Ending.REACHED
        elif (
            self._is_at_rounding()
            or max(accuracy.size, accuracy.residual) > _RUNAWAY * self._scale
            or (idle > patience and (self.ran_away or self._has_settled()))
        ):
            self._stop()

    def _error_at_rest(self) -> float:
        return self._accuracy.error(is_noisy=not self._is_at_rounding())

    def _has_settled(self) -> bool:
        share = max(_SETTLED, _CLEAR_OF_NOISE * self._rounding)
        return self._error_at_rest() <= share * max(self._accuracy.size, self._scale)

    def _stop(self) -> None:
        """No further step would help."""
        if self._has_settled():
            self.best = Best(self._walk.gx, self._error_at_rest())
            self.ending = Ending.NOISY if self._is_clear() else Ending.ROUNDED
        elif self.ran_away:
            self.best, self.ending = Best(self._abandoned, math.inf), Ending.LOST
        else:
            self.ran_away, self._abandoned = True, self.best.value
            del self._walk  # before the next one takes as much memory
            self._begin()

    @property
    def diverges(self) -> bool:
        """Whether the plain iteration would not reach the point, or reaches none as it grows."""
        if self.ending in (None, Ending.LOST):
            return self._largest > 1e6 * self._scale
        return self.ran_away or self.repels

    def outcome(self, noise: float) -> tuple[Best, Ending | None]:
        """The result, given the rounding that g's values show, which may exceed their type's."""
        if self.ending not in (Ending.REACHED, Ending.ROUNDED) or noise <= self._accuracy.noise:
            return self.best, self.ending
        error = max(self._accuracy.error(noise=noise), self.best.error)
        reached = self.ending is Ending.REACHED and error <= self._tolerance * self._accuracy.size
        is_useful = error <= _SETTLED * max(self._accuracy.size, self._scale)
        ending = Ending.REACHED if reached else Ending.ROUNDED if is_useful else Ending.NOISY
        return Best(self.best.value, error), ending
