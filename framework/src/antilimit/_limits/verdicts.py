"""One method's verdict on one sequence: which entry of its staircase to use, and its error."""

import functools
import math
import operator
from collections.abc import Sequence
from typing import Any, NamedTuple

from antilimit._input import probes
from antilimit._input.probes import Run
from antilimit._lattice.runner import Entry, Lattice, deepest, descend, on_diagonal, staircase_entry
from antilimit._limits import rules
from antilimit._limits.rules import FIRST_JUDGED, HISTORY, Held
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Index, Number, Size, Truth
from antilimit._plugins.protocol import Transformation, newest


class Verdict(NamedTuple):
    value: Number
    error: Size
    noise: Size
    order: Index
    m: Index
    exact: Truth
    """The staircase stopped abruptly, as it does on the method's model sequence."""
    broke: Truth
    """The last staircase entry broke down."""
    final_noise: Size
    witnesses: Sequence[Number] = ()
    """The last staircase entries as computed, by which the working precision is checked."""


@functools.lru_cache(maxsize=512)
def _staircase(method: Transformation, positions: range, max_order: int | None) -> list[Entry]:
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
        self._level = self._response = self._noise = self._doubt = 0.0
        self._rest = rules.Rest()
        self._calmest: tuple[Number, Any] = (math.nan, math.inf)

    def extend(self, runs: Sequence[Run], floor: Size) -> Verdict:
        """Take further elements. `floor` is the relative error below which none is claimed."""
        arithmetic, lattice = self.arithmetic, self.lattices[0]
        start = lattice.elements.end
        positions = range(start, start + len(runs[0].elements))
        walk = _staircase.__wrapped__ if start else _staircase  # a stream never asks twice
        entries = walk(self.method, positions, lattice.max_order)
        staircases = [
            x.extend(*run).read(entries) for x, run in zip(self.lattices, runs, strict=True)
        ]
        (values, orders), *repaired = (
            _repaired(*pair, entries) for pair in zip(self.lattices, staircases, strict=True)
        )
        responses = probes.noises(arithmetic, values, [probed for probed, _ in repaired])
        self._follow(positions, values, responses, floor)

        held = self.held
        error, exact = held.error, False
        turning = self._last_turn(runs[0], start)
        if not arithmetic.all(held.m < start):
            choices = positions[min(FIRST_JUDGED, len(positions) - 1) :]
            self._order, self._doubt = arithmetic.pick(
                lambda m: self._diagonal(m, orders[m - start]), held.m, choices
            )
        if positions[-1] >= FIRST_JUDGED:
            stuck = rules.turning_doubt(arithmetic, held.value, turning, runs[0].elements[-1])
            unsettled = rules.calm_doubt(arithmetic, held, *self._calmest)
            doubt = arithmetic.maximum(self._doubt, arithmetic.maximum(stuck, unsettled))
            drift = self._drift(positions[-1])
            error, exact = rules.doubted(arithmetic, held, doubt, self._rest, positions[-1], drift)
        broke = orders[-1] < entries[-1][0]
        return Verdict(
            held.value, error, held.noise, self._order, held.m, exact, broke, self._noise,
            staircases[0][-4:],
        )  # fmt: skip

    def _follow(
        self, positions: range, values: Sequence[Number], responses: Sequence[Size], floor: Size
    ) -> None:
        """Walk down the staircase, holding on to the best entry."""
        arithmetic = self.arithmetic
        size, maximum = arithmetic.size, arithmetic.maximum
        level, previous, noises = self._level, self._response, []
        for value, response in zip(values, responses, strict=True):
            level, previous = rules.noise_level(arithmetic, level, previous, response), response
            noises.append(maximum(level, response) + floor * size(value))
        before = values[0] if self._value is None else self._value
        steps = list(map(size, map(operator.sub, values, [before, *values])))
        history = [*self._steps, *steps]
        self._level, self._response, self._noise = level, previous, noises[-1]
        self._value, self._steps = values[-1], history[-HISTORY:]

        calm, least = self._calmest
        for i in range(max(2 - positions[0], 0), len(values)):
            motion = steps[i] + history[i - len(values) - 1]
            calm, least = (
                arithmetic.where(motion < least, values[i], calm),
                arithmetic.minimum(least, motion),
            )
        self._calmest = calm, least

        # While steps stand far above the noise, each entry replaces the last without being judged.
        fresh = FIRST_JUDGED
        while (
            positions[0] == 0
            and fresh + 1 < len(values)
            and arithmetic.all(steps[fresh + 1] > rules.NOISE_SLACK * noises[fresh + 1])
        ):
            fresh += 1
        for i in range(fresh if fresh > FIRST_JUDGED else 0, len(values)):
            m, noise = positions[i], noises[i]
            if m:
                self._rest = rules.rest(arithmetic, self._rest, steps[i], noise)
            if m < FIRST_JUDGED:
                self.held = Held(values[i], math.inf, noise, m)
                continue
            recent = history[i - len(values) :: -1][: min(m, HISTORY)]
            recent += recent[-1:] * (HISTORY - len(recent))
            new = Held(values[i], rules.truncation(arithmetic, recent, noise, m) + noise, noise, m)
            self.held = new if m == fresh else rules.advance(arithmetic, self.held, new)

    def _diagonal(self, m: int, order: Index) -> list[Any]:
        """The order of an entry that ends at s_m, and the most doubt that a column casts on it."""
        arithmetic, lattice, value = self.arithmetic, self.lattices[0], self.held.value
        doubt, excused, swinging = 0.0, True, False
        for k in range(len(lattice.columns)):
            if (n := m - newest(self.method, k, 0)) < 1:
                break
            cells, high = (lattice[k, n - 1], lattice[k, n]), k > 0 and 2 * k + 1 >= order
            found, receding, aside = rules.column_doubt(arithmetic, value, cells, high, excused)
            # Columns must recede from an antilimit, so only the first to do so is held to account.
            excused = receding & aside
            swinging = swinging if k else but_not(receding, aside)
            doubt = arithmetic.where((order >= k) & (found > doubt), found, doubt)
        # Where the sequence swings ever wider, a low column is huge and one-sided only by chance.
        return [
            order,
            arithmetic.where(
                swinging, arithmetic.minimum(doubt, rules.FAR * self.held.error), doubt
            ),
        ]

    def _drift(self, last: int) -> Any:
        """How far the order at which the staircase came to rest is from it now, less the noise."""
        arithmetic, lattice, method = self.arithmetic, self.lattices[0], self.method

        def now(m: int) -> list[Number]:
            entry = on_diagonal(method, staircase_entry(method, m, lattice.max_order)[0], last)
            return [deepest(method, arithmetic, lattice.__getitem__, entry)[0]]

        def drift() -> list[Any]:
            (cell,) = arithmetic.pick(now, last - self._rest.steps, range(last - rules.AT_REST + 1))
            return [arithmetic.size(cell - self.held.value) - rules.FAR * self._noise]

        return arithmetic.update(self._rest.steps >= rules.AT_REST, [0.0], drift)[0]

    def _last_turn(self, run: Run, start: int) -> Number:
        """The element at which the sequence last changed direction.

        It is NaN if there is none, and the newest element if it was just now: neither casts doubt.
        """
        arithmetic, terms = self.arithmetic, [self._term, *run.terms]
        places = range(len(run.terms) - 1, max(1 - start, -1), -1)
        self._term = terms[-1]
        if not places:
            return math.nan

        def earlier() -> list[Number]:
            turning = self._turning
            for j in reversed(places[1:]):
                here = rules.turns(arithmetic, terms[j], terms[j + 1])
                turning = arithmetic.where(here, run.elements[j] - terms[j + 1], turning)
            return [turning]

        just_now = rules.turns(arithmetic, terms[-2], terms[-1])
        (self._turning,) = arithmetic.update(
            but_not(True, just_now), [run.elements[-1] - terms[-1]], earlier
        )
        return arithmetic.where(just_now, run.elements[-1], self._turning)


def _repaired(
    lattice: Lattice, values: Sequence[Number], entries: Sequence[Entry]
) -> tuple[Sequence[Number], Sequence[Any]]:
    """The staircase and its orders, with lower ones standing in where it broke down."""
    arithmetic = lattice.arithmetic

    def substitutes() -> list[Any]:
        found = [descend(lattice.method, arithmetic, lattice.__getitem__, e) for e in entries]
        return [*(value for value, _ in found), *(order for _, order in found)]

    broken = but_not(True, arithmetic.finite(sum(values)))
    both = arithmetic.update(broken, [*values, *(k for k, _ in entries)], substitutes)
    return both[: len(values)], both[len(values) :]


def judge(
    method: Transformation, arithmetic: Arithmetic, runs: Sequence[Run], floor: Size
) -> Verdict:
    return Judge(method, arithmetic, len(runs)).extend(runs, floor)
