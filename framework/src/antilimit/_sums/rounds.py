"""For drawn terms: which methods run in each round, and how many terms the next round has."""

import functools
from collections.abc import Sequence

import attrs

from antilimit._input.arguments import BITS_PER_DIGIT
from antilimit._input.data import Data, Holds, Kind
from antilimit._limits.planning import lineup
from antilimit._limits.planning.estimate import estimate
from antilimit._limits.planning.pilot import LEAST_PACE, Pilot
from antilimit._limits.planning.tabulation import Memory
from antilimit._plugins import names
from antilimit._plugins.extrapolator import Extrapolator, Summation
from antilimit._plugins.protocol import Transformation
from antilimit._results import Status
from antilimit._results.finding import Fallback, Finding
from antilimit._sums import goals

FIRST_ROUND = 12

_SLOW_GROWTH = 60
"""Up to this many terms, rounds grow slowly and extrapolators wait."""


class Rounds:
    """A first choice runs alone for as long as it keeps its pace. Then all methods run, until one
    has half of the digits; the others have lost, and come back only for the last round.
    """

    def __init__(self, digits: int | None, bits: int, most: int) -> None:
        self._digits, self._bits, self._most = digits, bits, most
        self._goal = digits or bits / BITS_PER_DIGIT
        self._choices: list[Transformation] | None = None
        self._tried_alone = False
        self._survivors: list[Summation] = []
        self._memory, self._reached = Memory(), (0, -2.0)
        self._by_lattices: Finding | None = None
        self._first_used, self._rests = 0, False
        self.best: Finding | None = None
        self.wanted = capped(FIRST_ROUND, most)

    def play(
        self,
        data: Data,
        methods: Sequence[Summation],
        is_last: bool,
        found: Finding | None = None,
        fit: Finding | None = None,
    ) -> Finding | None:
        """The result, if it is good enough or cannot get better. Otherwise `wanted` has grown.

        The estimate may have been `found` already, beside those of other series.
        """
        count, pilot = len(data.values), functools.cache(lambda: Pilot(data))
        if data.first_used > self._first_used:  # what was found before a peak no longer counts
            self.best, self._first_used = None, data.first_used
        if self._rests and self.best and not goals.is_at_rest(self.best, data):
            self.best = None  # nor does a rest that has not lasted
        if is_last or data.kind is not Kind.MPMATH or data.uncertainties is not None:
            self._choices = []
        elif self._choices is None:
            self._choices = _first_choices(data, methods, pilot())
        alone, before = self._choices[:1], self.best
        digits = pilot().digits(alone[0]) if alone else None
        if digits is None or digits > self._goal:
            running = alone or (methods if is_last else self._survivors or methods)
            fresh = goals.sharper(found or self._estimate(data, running, is_last), fit)
            self.best = result = goals.better(fresh, before, data)
            is_at_rest = goals.is_at_rest(result, data)
            had_rested, self._rests = self._rests, is_at_rest and self._meets(fresh)
            if alone:
                result = result._replace(label=names.label(alone[0], methods))
            if self._meets(result) and any(data.values):
                if is_last or not is_at_rest or (had_rested and self._rests):
                    return result
                self.wanted = capped(count * 3 // 2, self._most)
                return None
            is_late = data.holds is Holds.ELEMENTS and count > _SLOW_GROWTH and not is_last
            if is_late and not before and goals.is_passable(result, self._digits):
                before = estimate(data[: count * 2 // 3], methods)  # rather than draw to compare
            if goals.is_at_an_end(result, before, data, self._digits):
                return result
            digits = min(goals.digits_of(result), self._goal) if result.ok else self._reached[1]
        if alone:
            if more := self._at_its_pace(count, digits):
                self._reached, self.wanted = (count, digits), count + more
                return None
            self._choices, self._reached, self.best = self._choices[1:], (0, -2.0), None
            self._tried_alone = True
            return self.play(data, methods, is_last)
        if 2 * digits > self._goal and not self._survivors:
            self._survivors = [
                m for m in methods if isinstance(m, Extrapolator) or m is result.method
            ]
        stuck = before and count > _SLOW_GROWTH and goals.is_stuck(result, before, data)
        self.wanted = capped(8 * count if stuck else grown(count), self._most)
        return None

    def added(self, data: Data, methods: Sequence[Summation], floats: Finding | None) -> Finding:
        """The sum of terms that have faded. A sum of `floats` comes here only if it has failed."""
        total = floats or estimate(attrs.evolve(data, is_complete=True), methods[:1])
        if floats or not (
            self._meets(total) or goals.is_passable(total, self._digits) or data.uncertainties
        ):
            return goals.swamped(total)
        return total._replace(status=Status.OK, fallback=Fallback.PLAIN_SUM)

    def _estimate(self, data: Data, methods: Sequence[Summation], is_last: bool) -> Finding:
        """More terms cost less than extrapolators do, for as long as they help the lattices."""
        run = functools.partial(estimate, data, memory=self._memory, tried_alone=self._tried_alone)
        lattices: list[Summation] = [m for m in methods if isinstance(m, Transformation)]
        if 0 < len(lattices) < len(methods) and not is_last:
            before, result = self._by_lattices, run(lattices)
            self._by_lattices, gains = result, before and goals.is_far_sharper(result, before)
            if len(data.values) < _SLOW_GROWTH or gains or self._meets(result):
                return result
        return run(methods)

    def _at_its_pace(self, count: int, digits: float) -> int:
        """How many more terms a method needs on its own, or 0 if it is too slow."""
        pace = (digits - self._reached[1]) / (count - self._reached[0])
        if pace > LEAST_PACE:
            more = min(int((self._goal + 1 - digits) / pace * 1.05) + 2, 4 * count)
        else:  # the first terms may not be typical
            more = count * (count == FIRST_ROUND or (count < 3 * FIRST_ROUND and pace > 0))
        return more if count + more < self._most else 0

    def _meets(self, result: Finding) -> bool:
        return goals.meets(result, self._digits, self._bits)


def capped(wanted: int, most: int) -> int:
    """The length of the next round. One that would be nearly the last is the last."""
    return wanted if 1.1 * wanted < most else most


def grown(count: int) -> int:
    return count * (3 if count <= _SLOW_GROWTH else 4) // 2


def _first_choices(data: Data, methods: Sequence[Summation], pilot: Pilot) -> list[Transformation]:
    if lineup.has_first_choice(data, methods):
        return pilot.first_choices(methods)
    return [m for m in methods[:1] if isinstance(m, Transformation)]
