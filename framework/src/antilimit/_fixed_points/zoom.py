"""Small components, where large ones have kept a search from reaching `atol`."""

import math

import numpy as np

from antilimit._fixed_points.outcome import HUGE_GAIN, Call, Ending, Goal, Outcome
from antilimit._fixed_points.search import Search
from antilimit._numbers.vectors import Floats, norm

_UNEVEN = 1e3
"""Components that differ by less than this factor gain nothing from units of their own."""


def is_uneven(x: Floats) -> bool:
    sizes = abs(x[x != 0])
    return bool(sizes.max(initial=0) > _UNEVEN * sizes.min(initial=math.inf))


class Zoom:
    """Goes on from the first search, in units that make the roundings of the components alike."""

    def __init__(self, first: Search, goal: Goal) -> None:
        assert goal.atol is not None
        self.is_over = False
        self.outcome: Outcome | None = None
        self._first, self._goal, last, accuracy = first.outcome(), goal, first.last, first.accuracy
        self._constants = first.start.gx
        self._moves = (last.gx != first.start.gx) | (last.gx != last.x)
        # Powers of two, so that changing the units rounds nothing.
        sizes = np.maximum(math.sqrt(accuracy.rounding) * abs(last.gx), goal.atol.min())
        units: Floats = np.exp2(np.floor(np.log2(sizes)))
        self._units = units
        known = accuracy.gain(), norm((first.start.gx - first.start.x) / units)
        if first.ending is not Ending.ROUNDED:  # a stalled search has shown nothing reliable
            known, self._first = (0, 0), self._first._replace(error=math.inf)
        self._most_gain = max(known[0], HUGE_GAIN)
        start = Call(last.x / units, last.gx / units)
        finer = Goal(atol=goal.atol / units)
        self._second = Search(first.method, start, accuracy.rounding, finer, known)
        self._judge()

    def proposal(self) -> Floats:
        return self._second.proposal() * self._units

    def take(self, x: Floats, gx: Floats | None, objective: float | None) -> None:
        self._second.take(x / self._units, None if gx is None else gx / self._units, objective)
        if gx is not None:
            self._moves |= gx != self._constants
        self._judge()

    def _judge(self) -> None:
        if self._second.ending is None:
            return
        value, error, ending, diverges, _ = self._second.outcome()
        value = value * self._units
        # A component for which g has always returned the same number has no error.
        errors = np.where(self._moves | (value != self._constants), error * self._units, 0)
        error = float(errors.max())
        if ending is not Ending.LOST and self._second.accuracy.gain() > self._most_gain:
            error, ending = math.inf, Ending.ILL_CONDITIONED
        elif ending is not Ending.LOST:
            error = min(error, self._first.error + norm(value - self._first.value))
            is_met = self._goal.is_met(value, error, np.minimum(errors, error))
            if ending is not Ending.NOISY:
                ending = Ending.REACHED if is_met else Ending.ROUNDED
            elif self._first.ending is Ending.ROUNDED:  # the rounding of others is this noise
                ending = Ending.ROUNDED
        self.is_over = True
        self.outcome = Outcome(value, error, ending, diverges or self._first.diverges)
