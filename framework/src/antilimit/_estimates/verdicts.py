"""One method's verdict on one sequence: which entry of its staircase to use, and its error."""

import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from antilimit._estimates import probes, rules
from antilimit._estimates.probes import Run
from antilimit._estimates.rules import FIRST_JUDGED, HISTORY, Held
from antilimit._lattice import Entry, Lattice, deepest, on_diagonal, staircase_entry
from antilimit._numbers.arithmetic import Arithmetic
from antilimit._protocol import Number, Transformation, newest


class Verdict(NamedTuple):
    value: Number
    error: Any
    noise: Any
    order: Any
    m: Any
    exact: Any
    """The staircase stopped abruptly, as it does on the method's model sequence."""
    broke: Any
    """The last staircase entry broke down."""
    final_noise: Any
    witnesses: Sequence[Number] = ()
    """The last staircase entries as computed, by which the working precision is checked."""


@functools.lru_cache(maxsize=512)
def staircase(method: Transformation, positions: range, max_order: int | None) -> list[Entry]:
    return [staircase_entry(method, m, max_order) for m in positions]


class Judge:
    """Runs a method on a sequence and its perturbed copies, and applies the rules to its staircase.

    The elements may come all at once or in pieces. Only as much is remembered as the rules need.
    """

    def __init__(
        self,
        method: Transformation,
        arithmetic: Arithmetic,
        runs: int,
        max_order: int | None = None,
    ) -> None:
        self.method = method
        self.arithmetic = arithmetic
        self.lattices = [Lattice(method, arithmetic, max_order=max_order) for _ in range(runs)]
        self.held = Held(None, math.inf, 0.0, 0)
        self._steps: list[Any] = []
        self._value: Number = None
        self._term: Number = None
        self._turning: Number = math.nan
        self._order: Any = 0
        self._level = self._response = self._noise = self._last_move = self._doubt = 0.0
        self._since = 0

    def extend(self, runs: Sequence[Run], floor: Any) -> Verdict:
        """Take further elements. `floor` is the relative error below which none is claimed."""
        arithmetic, lattice = self.arithmetic, self.lattices[0]
        start = lattice.elements.end
        positions = range(start, start + len(runs[0].elements))
        entries = staircase(self.method, positions, lattice.max_order)
        staircases = [
            x.extend(*run).read(entries) for x, run in zip(self.lattices, runs, strict=True)
        ]
        repaired = [
            _repaired(*pair, entries) for pair in zip(self.lattices, staircases, strict=True)
        ]
        values, orders = repaired[0]
        responses = probes.noises(arithmetic, values, [probed for probed, _ in repaired[1:]])
        self._follow(positions, values, responses, floor)

        held = self.held
        error, exact = held.error, False
        turning = self._last_turn(runs[0], start)
        if not arithmetic.all(held.m < start):
            self._order = arithmetic.pick(orders.__getitem__, held.m - start)
            self._doubt = self._diagonal_doubt()
        if positions[-1] >= FIRST_JUDGED:
            stuck = rules.turning_doubt(arithmetic, held.value, turning, runs[0].elements[-1])
            doubt = arithmetic.maximum(self._doubt, stuck)
            drift = self._drift(positions[-1])
            error, exact = rules.doubted(
                arithmetic, held, doubt, self._last_move, self._since, drift
            )
        broke = orders[-1] < entries[-1][0]
        return Verdict(
            held.value, error, held.noise, self._order, held.m, exact, broke, self._noise,
            staircases[0][-4:],
        )  # fmt: skip

    def _follow(
        self, positions: range, values: Sequence[Number], responses: Sequence[Any], floor: Any
    ) -> None:
        arithmetic = self.arithmetic
        size, maximum = arithmetic.size, arithmetic.maximum
        for m, value, response in zip(positions, values, responses, strict=True):
            self._level = rules.noise_level(arithmetic, self._level, self._response, response)
            noise = maximum(self._level, response) + floor * size(value)
            if m:
                step = size(value - self._value)
                self._steps = [step, *self._steps[: HISTORY - 1]] if m > 1 else [step] * HISTORY
                self._last_move, self._since = rules.rest(
                    arithmetic, self._last_move, self._since, step, noise
                )
            self._value, self._response, self._noise = value, response, noise
            if m < FIRST_JUDGED:
                self.held = Held(value, math.inf, noise, m)
                continue
            new = Held(value, rules.truncation(arithmetic, self._steps, noise, m) + noise, noise, m)
            self.held = new if m == FIRST_JUDGED else rules.advance(arithmetic, self.held, new)

    def _diagonal_doubt(self) -> Any:
        """The greatest doubt that any column casts on the entry held."""
        arithmetic, lattice, m = self.arithmetic, self.lattices[0], self.held.m
        doubt, leaving = 0.0, True
        for k in range(len(lattice.columns)):
            first = newest(self.method, k, 0)
            if arithmetic.all(m <= first):
                break

            def cell(last: int, k: int = k, first: int = first) -> Number:
                return lattice[k, max(last - first, 0)]

            cells = arithmetic.pick(cell, m - 1), arithmetic.pick(cell, m)
            high = (2 * k + 1 >= self._order) & (k > 0)
            found, leaving = rules.column_doubt(arithmetic, self.held.value, cells, high, leaving)
            counts = (m > first) & (self._order >= k) & (found > doubt)
            doubt = arithmetic.where(counts, found, doubt)
        return doubt

    def _drift(self, last: int) -> Any:
        """How far the order at which the staircase came to rest is from it now, less the noise."""
        arithmetic, lattice, method = self.arithmetic, self.lattices[0], self.method

        def now(m: int) -> Number:
            k, _ = staircase_entry(method, m, lattice.max_order)
            return deepest(method, arithmetic, lattice.__getitem__, on_diagonal(method, k, last))[0]

        distance = arithmetic.size(arithmetic.pick(now, last - self._since) - self.held.value)
        return distance - rules.NOISE_SLACK * self._noise

    def _last_turn(self, run: Run, start: int) -> Number:
        """The element at which the sequence last changed direction.

        It is NaN if there is none, and the newest element if it was just now: neither casts doubt.
        """
        arithmetic, newest_element = self.arithmetic, run.elements[-1]
        terms = [self._term, *run.terms]
        turning, found, just_now = self._turning, False, False
        for j in range(len(run.terms) - 1, max(1 - start, -1), -1):
            here = rules.turns(arithmetic, terms[j], terms[j + 1])
            just_now = here if j == len(run.terms) - 1 else just_now
            element = run.elements[j] - terms[j + 1]
            turning = arithmetic.where(here > found, element, turning)
            found = found | here
            if arithmetic.all(found):
                break
        self._term, self._turning = terms[-1], turning
        return arithmetic.where(just_now, newest_element, turning)


def _repaired(
    lattice: Lattice, values: Sequence[Number], entries: Sequence[Entry]
) -> tuple[Sequence[Number], Sequence[Any]]:
    """The staircase and its orders, with lower ones standing in where it broke down."""
    arithmetic = lattice.arithmetic
    if arithmetic.all(arithmetic.finite(sum(values))):
        return values, [k for k, _ in entries]
    found = (deepest(lattice.method, arithmetic, lattice.__getitem__, entry) for entry in entries)
    repaired, orders = zip(*found, strict=True)
    return repaired, orders


def judge(
    method: Transformation, arithmetic: Arithmetic, runs: Sequence[Run], floor: Any
) -> Verdict:
    return Judge(method, arithmetic, len(runs)).extend(runs, floor)
