"""Where on a staircase to stop, and how far it still has to go."""

import functools
import itertools
import math
import operator
from collections.abc import Sequence

from antilimit._limits.judging.ratios import turns
from antilimit._limits.scales import (
    ABRUPT,
    FAR,
    FIRST_JUDGED,
    HISTORY,
    NOISE_SLACK,
    SAFETY,
    TO_SPARE,
)
from antilimit._limits.tables.base import MethodTable
from antilimit._numbers.arithmetic import Arithmetic, Row, but_not
from antilimit._numbers.types import Index, Number, Size, Truth


class Staircase:
    """A table's values from more and more elements, with the steps between them and their noise."""

    def __init__(self, table: MethodTable) -> None:
        self.table, self.arithmetic = table, table.arithmetic
        arithmetic, values, responses = table.arithmetic, table.values, table.responses
        each, size = arithmetic.each, arithmetic.size
        self.steps = arithmetic.padded(each(size, each(operator.sub, values[1:], values[:-1])), 0.0)
        if not table.is_sparse:
            # Once noise dominates, entries stop responding to it although they are no better. So
            # the noise is never let fall, except after a spike from a small denominator.
            lasting = each(arithmetic.minimum, responses, arithmetic.padded(responses[:-1], 0.0))
            responses = each(arithmetic.maximum, responses, arithmetic.running_maximum(lasting))
        self.noises = each(lambda noise, x: noise + table.floor * size(x), responses, values)

    def best(self) -> Sequence[Index]:
        """The entry to use, and how far the later entries stray from it, in units of their noise.

        The newest entry is used, unless an earlier one is calmer and either noise has taken over,
        or the staircase has since become far worse without moving to another value.
        """
        arithmetic, table = self.arithmetic, self.table
        each, size, where = arithmetic.each, arithmetic.size, arithmetic.where
        if table.is_sparse or len(table.values) <= FIRST_JUDGED:
            return table.last, 0.0
        values, noises = table.values[FIRST_JUDGED:], self.noises[FIRST_JUDGED:]
        steps = (self.steps[FIRST_JUDGED - j : len(self.steps) - j] for j in range(3))
        motions = each(lambda a, b, c, noise: size(a + b + c + SAFETY * noise), *steps, noises)

        def calmest(motions: Row) -> tuple[Index, Size]:
            least = arithmetic.least(motions)
            return arithmetic.last_where(each(lambda x: x <= least, motions)), least

        def unless_it_has_moved() -> list[Index]:
            (calm,) = arithmetic.take(first, values)

            def has_moved(value: Number, noise: Size) -> Truth:
                return arithmetic.maximum(least, size(value - calm)) >= NOISE_SLACK * noise

            since = arithmetic.last_where(each(has_moved, values, noises))
            places = arithmetic.positions(motions)
            later, motion = calmest(
                each(lambda m, x: where(m < since, math.inf, x), places, motions)
            )
            apart = size(arithmetic.take(later, values)[0] - calm)
            best = where((FAR * FAR * least < motion) & (apart < motion), first, later)
            (value,) = arithmetic.take(best, values)

            def closeness(m: Index, other: Number, noise: Size) -> Size:
                return where(m > best, noise / (size(other - value) + arithmetic.tiny), math.inf)

            return [
                best,
                1 / (arithmetic.least(each(closeness, places, values, noises)) + 1 / NOISE_SLACK),
            ]

        first, least = calmest(motions)
        is_early = first < table.last - FIRST_JUDGED
        best, straying = arithmetic.update(is_early, [first, 0.0], unless_it_has_moved)
        return FIRST_JUDGED + best, straying

    def at(self, m: Index) -> Row:
        """The value of entry m, its order and noise, its last step and those to come, and its halt.

        The halt is the last step with its noise, if that step is abruptly small; else infinity.
        """
        arithmetic, table = self.arithmetic, self.table
        own, steps = (table.values, table.orders, self.noises), self.steps
        place = len(steps) - 1 if table.is_sparse else m
        if len(steps) <= FIRST_JUDGED:
            return [*arithmetic.take(place, *own), math.inf, math.inf, math.inf]
        if table.is_sparse and len(steps) < HISTORY:
            return [*arithmetic.take(place, *own), *self._tail_of_fits(m), math.inf]
        padded = arithmetic.padded(steps[1:], steps[1], HISTORY)
        earlier = (padded[HISTORY - 1 - j :] for j in range(HISTORY))
        value, order, noise, *recent = arithmetic.take(place, *own, *earlier)
        last = recent[0] + noise
        halt = arithmetic.where(ABRUPT * last < recent[1], last, math.inf)
        # A step is about the error of the value before it, which is far worse if the steps plunge.
        steps = [arithmetic.maximum(x, noise) + arithmetic.tiny for x in recent[:4]]
        fall = functools.reduce(arithmetic.maximum, map(operator.truediv, steps, steps[1:]))
        share = arithmetic.minimum(SAFETY * fall, 1.0)
        return [value, order, noise, *(share * x for x in tail(arithmetic, recent, noise, m)), halt]

    def _tail_of_fits(self, m: int) -> tuple[Size, Size]:
        """As `tail`, from three steps. The values of fits have no period, but often zigzag.

        Only steps that keep their direction can add up to many times the last.
        """
        arithmetic, maximum, noise = self.arithmetic, self.arithmetic.maximum, self.noises[-1]
        moves = [b - a for a, b in itertools.pairwise(self.table.values)]
        newest, older, oldest = (
            maximum(self.steps[-j] - maximum(noise, self.noises[-j - 1]), 0.0) for j in (1, 2, 3)
        )
        floor = noise + arithmetic.tiny
        rate = arithmetic.minimum(maximum(newest / (older + floor), older / (oldest + floor)), 1.0)
        step = maximum(newest, older * rate)
        if any(turns(arithmetic, *pair) for pair in itertools.pairwise(moves)):
            return step, SAFETY * step
        return step, _summed(arithmetic, step, rate * rate, m)

    def fit(self) -> tuple[Truth, Index]:
        """Whether the staircase stopped dead with elements to spare, and at which entry."""
        arithmetic, steps, noises, last = self.arithmetic, self.steps, self.noises, self.table.last
        if self.table.is_sparse:
            return False, 0
        moves = arithmetic.each(lambda step, noise: step > SAFETY * noise, steps, noises)

        def last_move() -> list[Index]:
            entry, before = arithmetic.last_where(moves), arithmetic.padded(steps, 0.0)
            step, before, noise = arithmetic.take(entry, steps, before, noises)
            # The later entries vouch for nothing if their noise could hide such a move.
            noise = arithmetic.maximum(noise, arithmetic.take(last, noises)[0] / FAR)
            return [is_abrupt(arithmetic, step, before, noise), entry]

        newest = arithmetic.take(last + 1 - TO_SPARE, *(moves[j:] for j in range(TO_SPARE)))
        resting = but_not(True, functools.reduce(operator.or_, newest))
        abrupt, entry = arithmetic.update(resting, [False, 0], last_move)
        return abrupt > 0, entry


def is_abrupt(arithmetic: Arithmetic, step: Size, step_before: Size, noise: Size) -> Truth:
    """Whether the steps stopped dead: at their last rate, the next step would have shown.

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
    return step, _summed(arithmetic, step, rate, m)


def _summed(arithmetic: Arithmetic, step: Size, rate: Size, m: Index) -> Size:
    """A safe sum of the steps after step m, if they shrink by this rate in every two."""
    # Steps that shrink like 1/m have the rate m/(m+2) and no sum, so the margin is taken from
    # there and not from 1. That is what keeps logarithmic convergence honest.
    margin = arithmetic.maximum(m / (m + 2) - rate, 0.5 / m)
    return step * (1 + SAFETY * (arithmetic.sqrt(rate) + 2 * rate / margin))
