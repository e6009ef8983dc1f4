"""A search, and the stages that take over where it stalls or its result is in doubt."""

import math

from antilimit._fixed_points import noise
from antilimit._fixed_points.outcome import HUGE_GAIN, Ending, Goal, Outcome
from antilimit._fixed_points.recheck import DOUBTFUL_GAIN, Recheck
from antilimit._fixed_points.search import Search
from antilimit._fixed_points.zoom import Zoom, is_uneven
from antilimit._numbers.vectors import Floats, norm

_IDLE = 10
"""After so many calls that did not halve the residual, g is tested for noise."""
_RETEST = 1e3
"""g is tested again once the residual is within this factor of the change that a nudge made."""
_MOSTLY_NOISE = 10
"""Averaging takes over from a residual within this factor of the noise."""
_SECOND_CHANCE = 100
"""After averaging has failed, the search goes on for at least so many calls."""
_REPEATS = 8
"""A noisy g may leave a point in place by chance, so it must do so this many times more."""
_STALLING_GAIN = 1e3
"""Without noise, a search stalls because of a gain above this, or else because g jumps."""


class Stages:
    """Hands each call of g to the search, or to the stage that has taken over from it.

    A stage that ends with an outcome has the last word. Otherwise the search goes on.
    """

    def __init__(self, search: Search, goal: Goal) -> None:
        self.search, self.calls, self._goal = search, search.calls, goal
        self._stage: noise.Averaging | Recheck | Zoom | None = None
        self._final: Outcome | None = None
        self._nudges = self._is_noisy = self._is_rechecked = False
        self._change, self._next_test = math.inf, 0
        self._ended = 0
        """For how many calls in a row the search has held that it is over."""
        self._failed_at = math.inf
        """The level of the noise when averaging last failed."""

    @property
    def done(self) -> bool:
        if self._final or self._stage or self.search.ending is None:
            return self._final is not None
        is_stuck = self.search.ending in (Ending.NOISY, Ending.LOST)
        return not self._is_noisy or self._ended > _REPEATS or is_stuck

    def proposal(self) -> Floats:
        """The point at which g is wanted next."""
        if self._final:
            return self._final.value
        if self._nudges:
            return noise.nudged(self.search.last, self.search.accuracy.rounding)
        return (self._stage or self.search).proposal()

    def take(self, x: Floats, gx: Floats | None, objective: float | None) -> None:
        """Take the value of g at x, or None if g failed there."""
        self.calls += 1
        if self._final:
            return
        if self._nudges:
            self._take_nudge(x, gx)
        elif self._stage:
            self._stage.take(x, gx, objective)
        elif self._ended and self._is_noisy and gx is not None and self._refutes(x, gx):
            self._stage, self._ended = self._averaging(x), 0
        else:
            self.search.take(x, gx, objective)
        self.plan()

    def plan(self) -> None:
        """Leave a stage that is over, and begin the next if one is needed."""
        search, stage = self.search, self._stage
        if stage:
            if not stage.is_over:
                return
            self._final = stage.outcome
            if isinstance(stage, noise.Averaging) and not self._final:
                self._final = self._after_failure(stage)
            if self._final:
                return
            self._stage = None
        self._ended = self._ended + 1 if search.ending else 0
        if self._goal.atol is not None and self._is_stuck():
            self._stage = Zoom(search, self._goal)
            self.plan()
        elif search.ending is None:
            self._nudges = (
                search.idle >= _IDLE
                and self.calls >= self._next_test
                and search.is_clear()
                and search.accuracy.residual <= _RETEST * self._change
            )
        elif search.ending in (Ending.REACHED, Ending.ROUNDED) and self.done:
            if not self._is_rechecked and search.accuracy.gain() > DOUBTFUL_GAIN:
                self._stage, self._is_rechecked = Recheck(search, self._goal), True
            elif search.ending is Ending.ROUNDED and self._goal.atol is not None:
                self._stage = Zoom(search, self._goal)
                self.plan()

    def _is_stuck(self) -> bool:
        """Whether the search has stalled without noise, as it may if components differ in size."""
        search = self.search
        is_open = search.ending in (None, Ending.NOISY) and not search.ran_away
        return is_open and not self._is_noisy and search.is_stalled() and is_uneven(search.last.gx)

    def _take_nudge(self, x: Floats, gx: Floats | None) -> None:
        search, last = self.search, self.search.last
        self._nudges, self._next_test = False, self.calls + _IDLE
        if gx is None:
            return
        self._change = norm(gx - last.gx)
        if noise.is_noise(last, x, gx):
            self._is_noisy = True
            if search.accuracy.residual <= _MOSTLY_NOISE * self._change:
                self._stage = self._averaging(x)

    def _refutes(self, x: Floats, gx: Floats) -> bool:
        return norm(gx - x) > self.search.best.error

    def _averaging(self, x: Floats) -> noise.Averaging:
        scale = max(norm(x), norm(self.search.start.x))
        return noise.Averaging(x, scale, self._goal, follows=not self.search.ran_away)

    def _after_failure(self, averaging: noise.Averaging) -> Outcome | None:
        """Give up if averaging has failed twice, and the search got nowhere in between."""
        if averaging.is_at_rest and averaging.level > self._failed_at / 2:
            return Outcome(self.search.last.x, math.inf, Ending.NOISY)
        self._failed_at, self._next_test = averaging.level, self.calls + _SECOND_CHANCE
        return None

    def outcome(self, rounding: float) -> Outcome:
        """The result, given the `rounding` that g's values show, which may exceed their type's."""
        found = self.search.outcome(rounding)
        is_coarse = isinstance(self._stage, Zoom) and rounding > self.search.accuracy.noise
        if self._final and not is_coarse:
            return self._final
        if not self.done:
            found = found._replace(ending=None)
        gain = 0 if self._is_noisy else self.search.accuracy.gain()
        if found.ending is Ending.NOISY and self.search.is_clear() and gain > _STALLING_GAIN:
            return found._replace(error=math.inf, ending=Ending.ILL_CONDITIONED)
        if found.ending in (None, Ending.LOST) and gain > HUGE_GAIN and not found.diverges:
            return found._replace(error=math.inf, huge_gain=gain)
        return found
