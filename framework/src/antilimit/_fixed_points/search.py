"""One search for a fixed point: when it has ended, and with what."""

import math
from typing import NamedTuple

from antilimit._fixed_points.accuracy import Accuracy
from antilimit._fixed_points.descent import Descent
from antilimit._fixed_points.outcome import Call, Ending, Goal, Outcome
from antilimit._fixed_points.walk import Walk
from antilimit._numbers.vectors import Floats, norm
from antilimit._plugins.vector import VectorMethod

_RUNAWAY = 1e60
"""Points or residuals that have grown by this factor have run away."""
_UNBOUNDED = 1e6
"""A search that found nothing `diverges` if its points or residuals grew by this factor."""
_SETTLED = 1e-2
"""A larger error than this, relative to the point, means that no fixed point was located."""
_CLEAR_OF_NOISE = 1e3
_SURGE = 1e4
"""A residual that has grown so much is on its way elsewhere, and progress counts from there."""
_MOST_REJECTIONS = 60
_PATIENCE, _PATIENCE_IN_ROUNDING = 100, 30
"""So many calls may pass without halving the residual."""


class Best(NamedTuple):
    value: Floats
    error: float


class Search:
    """Follows the plain iteration. If that is lost, it starts again to find any fixed point."""

    # Released pickles lack these.
    _atol = math.inf
    _objective: float | None = None

    def __init__(
        self,
        method: VectorMethod,
        start: Call,
        rounding: float,
        goal: Goal,
        known: tuple[float, float] = (0, 0),
    ) -> None:
        """`known` is the gain that an earlier search showed, and the residual at its start."""
        self.calls = 1
        self.ending: Ending | None = None
        self.ran_away = self.repels = False
        self._method, self._start, self._objective = method, start[:2], start.objective
        self._rounding, self._tolerance = rounding, goal.relative
        self._atol = math.inf if goal.atol is None else float(goal.atol.min())
        self._scale = self._largest = max(norm(start.x), norm(start.gx))
        self._abandoned = start.x
        self._begin()
        self._accuracy.inherit(*known)
        self._judge(confirms=False)

    def _begin(self) -> None:
        self._walk = walk = Walk(self._method, *self._start, follows=not self.ran_away)
        if self._objective is not None:
            walk.descent = Descent(self._objective, self._rounding)
        tolerance = min(self._tolerance, self._atol / (self._scale or 1), 0.1)
        self._accuracy = Accuracy(self._rounding, norm(walk.residual), norm(walk.gx), tolerance)
        self.best = Best(walk.x, math.inf)
        self._has_met, self._rejections = False, 0
        self._record, self._record_at = math.inf, self.calls

    @property
    def method(self) -> VectorMethod:
        return self._method

    @property
    def accuracy(self) -> Accuracy:
        return self._accuracy

    @property
    def start(self) -> Call:
        return Call(*self._start)

    @property
    def last(self) -> Call:
        """The last point that was accepted."""
        return Call(self._walk.x, self._walk.gx)

    @property
    def idle(self) -> int:
        """The calls since the residual was last halved."""
        return self.calls - self._record_at

    def is_stalled(self) -> bool:
        if self.idle <= _PATIENCE_IN_ROUNDING:
            return False
        return not self.is_clear() or self.idle > max(_PATIENCE, self._record_at)

    def coarsen(self, rounding: float) -> None:
        """Allow for a value of g whose type has this relative rounding."""
        self._rounding = self._accuracy.rounding = max(self._rounding, rounding)

    def proposal(self) -> Floats:
        """The point at which g is wanted next. Once only rounding is left, the plain step."""
        return self._walk.gx if self._is_at_rounding() else self._walk.proposal()

    def take(self, x: Floats, gx: Floats | None, objective: float | None) -> None:
        """Take the value of g at x, or None if g failed there."""
        self.calls += 1
        accuracy, walk = self._accuracy, self._walk
        last, before = walk.x, walk.residual
        if objective is not None and not walk.descent:
            walk.descent = Descent(objective, self._rounding)
        if not walk.moves_to(x, gx, objective):
            self._rejections += 1
            if self._rejections > _MOST_REJECTIONS:
                self._stop()
            return
        self._rejections, was_clear, step = 0, self.is_clear(), norm(x - last)
        accuracy.observe(step, norm(walk.residual - before), norm(walk.residual), norm(walk.gx))
        if was_clear and len(walk.history) > 1 and (self._meets() or not self.is_clear()):
            model = walk.history.model()
            self.repels = model.repels()
            accuracy.allow_for(min(model.gain(), step / (accuracy.noise or math.inf)))
        # What ran away may be a drift that is small beside the point, so go on down to rounding.
        confirms = self._has_met and not self.ran_away
        # A noisy map with discrete values may return its argument by chance, but hardly twice.
        self._judge(confirms=confirms, may_end=bool(accuracy.residual) or not was_clear)

    def is_clear(self) -> bool:
        """Whether the residual is far above rounding."""
        return self._accuracy.residual > _CLEAR_OF_NOISE * self._accuracy.noise

    def _is_at_rounding(self) -> bool:
        return self._accuracy.is_at_rounding()

    def _meets(self, error: float | None = None) -> bool:
        """Whether the goal is met. A point that cannot be told from 0 needs a negligible error."""
        error, size = self._accuracy.error() if error is None else error, self._accuracy.size
        negligible = _CLEAR_OF_NOISE * self._rounding * min(self._scale, 1)
        has_digits = self._tolerance == math.inf or error <= self._tolerance * size
        return error <= self._atol and (has_digits or size <= error <= negligible)

    def _judge(self, *, confirms: bool, may_end: bool = True) -> None:
        accuracy, error = self._accuracy, self._accuracy.error()
        self.ending, self._has_met = None, self._meets(error)
        if not self._record / 2 <= accuracy.residual < self._record * _SURGE:
            self._record, self._record_at = accuracy.residual, self.calls
        self._largest = max(self._largest, accuracy.size, accuracy.residual)
        # A slow mode shows only once the fast ones are gone, so an earlier, smaller error is void.
        if accuracy.residual <= 2 * self._record:
            self.best = Best(self._walk.x, error)
        if not may_end:
            return
        if self._has_met and (confirms or self._is_at_rounding()):
            self.best, self.ending = Best(self._walk.x, error), Ending.REACHED
        elif (
            self._is_at_rounding()
            or max(accuracy.size, accuracy.residual) > _RUNAWAY * self._scale
            or (self.is_stalled() and (self.ran_away or self._has_settled()))
        ):
            self._stop()

    def _error_at_rest(self) -> float:
        return self._accuracy.error(is_noisy=not self._is_at_rounding())

    def _has_settled(self) -> bool:
        share = max(_SETTLED, _CLEAR_OF_NOISE * self._rounding)
        return self._error_at_rest() <= share * max(self._accuracy.size, self._scale)

    def _stop(self) -> None:
        """End the search, or start it again, since no further step would help."""
        if self._has_settled():
            self.best = Best(self._walk.x, self._error_at_rest())
            self.ending = Ending.NOISY if self.is_clear() else Ending.ROUNDED
        elif self.ran_away:
            self.best, self.ending = Best(self._abandoned, math.inf), Ending.LOST
        else:
            self.ran_away, self._abandoned = True, self.best.value
            del self._walk  # before the next one takes as much memory
            self._begin()

    def outcome(self, noise: float = 0) -> Outcome:
        """The result, given the rounding that g's values show, which may exceed their type's."""
        (value, error), ending = self.best, self.ending
        if ending in (None, Ending.LOST):
            return Outcome(value, error, ending, self._largest > _UNBOUNDED * self._scale)
        if ending in (Ending.REACHED, Ending.ROUNDED) and noise > self._accuracy.noise:
            error = max(self._accuracy.error(noise=noise), error)
            if not (ending is Ending.REACHED and self._meets(error)):
                is_useful = error <= _SETTLED * max(self._accuracy.size, self._scale)
                ending = Ending.ROUNDED if is_useful else Ending.NOISY
        return Outcome(value, error, ending, self.ran_away or self.repels)
