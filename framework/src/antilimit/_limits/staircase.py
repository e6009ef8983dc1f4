"""Where on a staircase to stop, and how far it still has to go.

All of it is plain arithmetic on sizes, without branches on values, so it serves one series, a block
of them, and the compiled kernel alike.
"""

import functools
import math
import operator
from collections.abc import Callable, Sequence
from typing import NamedTuple

from antilimit._limits.scales import ABRUPT, FAR, NOISE_SLACK, SAFETY
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Index, Number, Size, Truth

FIRST_JUDGED = 3
"""The first index m at which there are steps enough to compare."""

HISTORY = 6
"""How many steps `tail` looks back."""

TO_SPARE = 3
"""How many further elements must confirm an exact fit."""


class Staircase:
    """Approximations from more and more elements, with the steps between them and their noise."""

    def __init__(
        self,
        arithmetic: Arithmetic,
        values: Sequence[Number],
        responses: Sequence[Size],
        floor: Size,
        start: int = 0,
    ) -> None:
        """No relative error below `floor` is claimed. Entries before `start` were not computed."""
        size, maximum, minimum = arithmetic.size, arithmetic.maximum, arithmetic.minimum
        self.arithmetic, self.values, self.start = arithmetic, values, start
        self.last = start + len(values) - 1
        self.steps = [0.0, *map(size, map(operator.sub, values[1:], values))]
        # Once noise has the upper hand, entries stop responding to it although they are no better.
        # So it never falls again, but for a single spike where a denominator happens to be small.
        level, self.noises = 0.0, []
        for value, previous, response in zip(values, [0.0, *responses], responses, strict=False):
            level = maximum(level, minimum(previous, response))
            self.noises.append(maximum(level, response) + floor * size(value))

    def best(self) -> Index:
        """The newest entry, unless an earlier one is calmer and there is a reason to prefer it.

        Noise is one reason. The other is that the staircase has since become far worse, without
        going anywhere else.
        """
        arithmetic, values, steps, noises = self.arithmetic, self.values, self.steps, self.noises
        where, size = arithmetic.where, arithmetic.size
        if self.start or self.last < FIRST_JUDGED:
            return self.last
        held = calmest = _Stop(FIRST_JUDGED, values[FIRST_JUDGED], math.inf)
        for m in range(FIRST_JUDGED, len(values)):
            motion = steps[m] + steps[m - 1] + steps[m - 2] + SAFETY * noises[m]
            new, calmer = _Stop(m, values[m], motion), motion <= held.motion
            if arithmetic.all(motion <= calmest.motion):
                held = calmest = new
                continue
            apart = arithmetic.maximum(held.motion, size(new.value - held.value))
            held = new.or_else(where, calmer | (apart >= NOISE_SLACK * noises[m]), held)
            calmest = new.or_else(where, motion <= calmest.motion, calmest)
        worse = (FAR * FAR * calmest.motion < held.motion) & (
            size(calmest.value - held.value) < held.motion
        )
        return where(worse, calmest.m, held.m)

    def recent_steps(self, m: int) -> list[Size]:
        """The `HISTORY` steps up to entry m, newest first."""
        steps = self.steps[m - self.start : 0 : -1][:HISTORY]
        return steps + steps[-1:] * (HISTORY - len(steps))

    def noise(self, m: int) -> Size:
        return self.noises[m - self.start]

    def fit(self) -> tuple[Truth, Index]:
        """Whether the staircase stopped dead with elements to spare, and at which entry."""
        arithmetic, steps, noises = self.arithmetic, self.steps, self.noises
        if (last := self.last) <= TO_SPARE or self.start:
            return False, 0
        moves = [steps[m] > SAFETY * noises[m] for m in range(last - TO_SPARE + 1, last + 1)]

        def last_move() -> list[Index]:
            found: Sequence[Number] = [0, 0.0, 0.0, 0.0]
            for m in range(1, last - TO_SPARE + 1):
                moved = steps[m] > SAFETY * noises[m]
                here = (m, steps[m], steps[m - 1], noises[m])
                found = [arithmetic.where(moved, *pair) for pair in zip(here, found, strict=True)]
            # The later entries vouch for nothing if their noise could hide such a move.
            noise = arithmetic.maximum(found[3], noises[-1] / FAR)
            return [is_abrupt(arithmetic, found[1], found[2], noise), found[0]]

        resting = but_not(True, functools.reduce(operator.or_, moves))
        abrupt, entry = arithmetic.update(resting, [False, 0], last_move)
        return abrupt > 0, entry


class _Stop(NamedTuple):
    m: Index
    value: Number
    motion: Size

    def or_else(self, where: Callable[..., Number], condition: Truth, other: "_Stop") -> "_Stop":
        return _Stop(*map(where, [condition] * 3, self, other))


def is_abrupt(arithmetic: Arithmetic, step: Size, step_before: Size, noise: Size) -> Truth:
    """Whether a last step was too large to be followed by none, had it gone on as before.

    The square allows for convergence like that of Newton's method.
    """
    ratio = step / (arithmetic.maximum(step, step_before) + arithmetic.tiny)
    return step * ratio * ratio > ABRUPT * noise


def tail(arithmetic: Arithmetic, steps: Sequence[Size], noise: Size, m: Index) -> tuple[Size, Size]:
    """The typical size of the last step, and the sum of those to come, both less the noise.

    `steps` are newest first. They are taken in twos and threes because staircases move in such
    periods, and because one step may be small by chance.
    """
    maximum = arithmetic.maximum
    steps = [maximum(step - noise, 0.0) for step in steps]
    newer, older = maximum(steps[0], steps[1]), maximum(steps[2], steps[3])
    oldest = maximum(maximum(steps[3], steps[4]), steps[5])
    floor = noise + arithmetic.tiny
    rate = maximum(newer / (older + floor), maximum(newer, steps[2]) / (oldest + floor))
    rate = arithmetic.minimum(rate, 1.0)
    root = arithmetic.sqrt(rate)
    step = maximum(steps[0], maximum(steps[1] * root, steps[2] * rate))
    return step, summed(arithmetic, step, rate, m)


def summed(arithmetic: Arithmetic, step: Size, rate: Size, m: Index) -> Size:
    """A safe sum of the steps after step m, if they shrink by this rate in every two."""
    # Steps that shrink like 1/m have the rate m/(m+2) and no sum, so the margin is taken from
    # there and not from 1. That is what keeps logarithmic convergence honest.
    margin = arithmetic.maximum(m / (m + 2) - rate, 0.5 / m)
    return step * (1 + SAFETY * (arithmetic.sqrt(rate) + 2 * rate / margin))
