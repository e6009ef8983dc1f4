"""One method's value for one sequence, and how it fares on evidence that did not produce it."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from antilimit._input import probes
from antilimit._input.data import Holds
from antilimit._input.probes import Run
from antilimit._limits.judging.ratios import turns
from antilimit._limits.judging.staircase import Staircase, tail
from antilimit._limits.scales import FAR, FIRST_JUDGED, HISTORY, SAFETY
from antilimit._limits.tables.base import MethodTable, Window
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Index, Number, Size, Truth


class Evidence(NamedTuple):
    """A value, and what its error is made from. Changes are net of noise."""

    value: Number
    order: Index
    m: Index
    """The newest element that the value uses."""
    noise: Size
    step: Size
    """The change on dropping the last element..."""
    tail: Size
    """...and the sum of all such changes to come."""
    trimmed: Size = 0.0
    """The largest change on dropping the first elements, up to a quarter of them."""
    halved: Size = 0.0
    """The largest change on dropping up to the first half, or the last quarter."""
    stagnation: Size = 0.0
    """How far from the value a shorter window stays, as it slides to the end."""
    excess: Size = 0.0
    """The noise, if the input is as much noisier than stated as the later entries suggest."""
    spread: Size = 0.0
    """The method's own bound on its error."""
    halt: Size = math.inf
    """If the staircase has just stopped dead: the change on dropping the first or last element."""
    exact: Truth = False
    """The method's model fits, with elements to spare."""
    receding: Truth = False
    """The method's shortest windows move away from the value as they slide to the end."""
    broke: Truth = False
    """The last staircase entry broke down."""
    vouched: Truth = False
    """The method has tested its own fit, and `spread` is the whole error."""
    partial: Truth = False
    """The method saw only some of the elements."""


Test = Callable[[Evidence, Size], Any]
"""What a check says of a candidate, given its evidence and its error."""

FLAGS = 5
"""How many of the last fields of `Evidence` are truth values."""


_EXACT_DRIFT = 10  # the most that an exact fit's drift adds to its error, in units of its noise


def weigh(table: MethodTable, partial: Sequence[bool]) -> list[Evidence]:
    """The evidence for the best entry of each staircase. `partial` has a flag for each."""
    arithmetic, staircase = table.arithmetic, Staircase(table)
    each, where, maximum = arithmetic.each, arithmetic.where, arithmetic.maximum
    m, straying = staircase.best()
    value, order, noise, step, to_come, halt = staircase.at(m)
    if len(table.values) <= FIRST_JUDGED:
        return [
            Evidence(value, order, m, noise, step, to_come, broke=table.broke, partial=partial[0])
        ]

    def change(other: Number) -> Size:
        apart = arithmetic.size(other - value) - noise
        return where(arithmetic.finite(other) & (apart > 0), apart, 0.0)

    def stagnation(now: Number, before: Number, change: Size) -> Size:
        return where(_stagnates(arithmetic, value, now, before, m), change, 0.0)

    others = table.read(_shorter, m)
    changes = each(change, others[:8])
    trimmed = functools.reduce(maximum, changes[:3])
    halved = functools.reduce(maximum, changes[3:5], trimmed)
    stagnant = functools.reduce(maximum, each(stagnation, others[5:8], others[11:], changes[5:]))
    # A fit to a late window may recede merely because it takes the window for the beginning.
    receding = not table.is_sparse and recedes(arithmetic, value, others[8:11], noise)

    def if_confirmed() -> list[Number]:
        """Confirm an exact fit: a window of the same length must fit the newest elements too.

        A stagnation passes that test, but rests on a few elements in the middle. So unless the fit
        needs its whole window, the elements after the window must give the value on their own.
        """
        read = table.read(_confirming, fit)
        newest, shorter, later = each(change, read[:3])
        # Elements that have grown since the fit are rounded so much more.
        growth = arithmetic.size(read[3]) / (
            arithmetic.size(read[4]) + arithmetic.size(value) + arithmetic.tiny
        )
        slack = FAR * arithmetic.take(table.last, staircase.noises)[0] * maximum(growth, 1.0)
        exact = (newest <= slack) & ((shorter > FAR * noise) | (later <= slack))
        drift = arithmetic.minimum(newest, _EXACT_DRIFT * noise) + noise
        pairs = zip([drift, drift, 0.0, 0.0, 0.0], sizes, strict=True)
        return [*(where(exact, *pair) for pair in pairs), exact]

    sizes, (stopped, fit) = [step, to_come, trimmed, halved, stagnant], staircase.fit()
    *found, exact = arithmetic.update(stopped & (fit <= m), [*sizes, False], if_confirmed)
    flags = exact > 0, but_not(receding, exact > 0), table.broke, False
    halt = halt + changes[0]
    rows = table.separate([value, order, m, noise, *found, straying * noise, 0.0, halt, *flags])
    return [Evidence._make((*row, part)) for row, part in zip(rows, partial, strict=True)]


def _shorter(m: int, last: int, shortest: int) -> list[Window]:
    """The windows that the entry m is compared with."""

    def ending(end: int, length: int) -> Window:
        return (end - length, end) if shortest <= length <= end else None

    quarters = m // 4, m // 2, 3 * m // 4
    return [
        # Without the first element, two, a quarter and half; and without the last quarter.
        *((min(first, m), m) for first in (1, 2, m - quarters[2], m - quarters[1])),
        (0, quarters[2]),
        # The newest quarter, half and three quarters; the last three of the shortest windows.
        *(ending(m, length) for length in quarters),
        *(ending(m - j, shortest) for j in range(3)),
        # Those quarters, one element earlier.
        *(ending(m - 1, length) for length in quarters),
    ]


def _confirming(fit: int, last: int, shortest: int) -> list[Window]:
    """The fit's window moved to the end, shortened, and continued; then two single elements."""
    return [(last - fit, last), (min(shortest, fit), fit), (fit, last), (last, last), (fit, fit)]


_STEPS_TO_ARRIVE = 10  # an estimate is slow if m of its steps cover under this many distances
_STEPS_TO_CLOSE = 5  # it has stalled if this many times m steps would not close the distance


def _stagnates(
    arithmetic: Arithmetic, value: Number, now: Number, before: Number, m: Index
) -> Truth:
    """Whether the estimate of a sliding window has all but stopped, short of the value.

    Iterated methods lock on to the turning points of their own lower orders.
    """
    distance = arithmetic.size(now - value)
    slow = arithmetic.size(now - before) * arithmetic.maximum(m, 10) < _STEPS_TO_ARRIVE * distance
    return slow & (_STEPS_TO_CLOSE * m * (arithmetic.size(before - value) - distance) < distance)


def recedes(arithmetic: Arithmetic, value: Number, newest: Sequence[Number], noise: Size) -> Truth:
    """Whether three estimates, newest first, move steadily away from the value."""
    size, (now, before, earlier) = arithmetic.size, newest
    distance = size(now - value)
    away = (distance > size(before - value)) & (distance > size(now - before))
    steady = but_not(arithmetic.finite(earlier), turns(arithmetic, now - before, before - earlier))
    return away & steady & (distance > SAFETY * noise)


_PLUNGE = 10  # terms that fall by this factor three times running are not small by chance
_TWO_FALLS = 1e5  # two such falls may do, if together they come to this factor
_QUARTERS_TO_COME = 30  # the last quarter's progress, times its rate, may recur this many times


def plain(
    arithmetic: Arithmetic,
    runs: Sequence[Run],
    kept: Sequence[int],
    count: int,
    floor: Size,
    holds: Holds,
) -> Evidence:
    """The last element as a candidate. `kept` indexes the newest of `count` nonzero terms."""
    (elements, terms), size, last = runs[0], arithmetic.size, len(runs[0].elements) - 1
    value = elements[-1]
    (response,) = probes.noises(arithmetic, [value], [run.elements[-1:] for run in runs[1:]])
    noise = response + floor * size(value)
    if len(kept) <= FIRST_JUDGED:
        return Evidence(value, 0, last, noise, math.inf, math.inf)
    # The terms are known better than the differences of the elements, so no noise is taken off.
    steps = [size(terms[kept[max(len(kept) - 1 - j, 1)]]) for j in range(HISTORY)]
    falls = [_PLUNGE * steps[j] < steps[j + 1] for j in range(3)]
    plunging = falls[0] & falls[1] & falls[2]
    # Iterations of a high order reach their rounding in two falls. Terms do so before a gap.
    if holds is Holds.ELEMENTS or len(kept) == FIRST_JUDGED + 1:
        plunging |= falls[0] & falls[1] & (_TWO_FALLS * steps[0] < steps[2])
    next_step = _PLUNGE * steps[0] * (steps[0] / (steps[1] + arithmetic.tiny))
    step, to_come = (
        arithmetic.where(plunging, next_step, x) for x in tail(arithmetic, steps, 0.0, count - 1)
    )
    quarter, half = (elements[kept[j * (len(kept) - 1) // 4]] for j in (3, 2))
    halved = size(value - quarter)
    if len(kept) > 4 * HISTORY:
        # Terms may dip for a while. Unless they have collapsed, the last quarters tell more.
        lasting = functools.reduce(arithmetic.maximum, steps) * len(kept) * FAR > halved
        rate = arithmetic.minimum(halved / (size(quarter - half) + arithmetic.tiny), 1.0)
        ahead = arithmetic.where(lasting, _QUARTERS_TO_COME * halved * rate, 0.0)
        to_come = arithmetic.maximum(to_come, ahead)
    return Evidence(value, 0, last, noise, step, to_come, 0.0, halved)


def of_phases(arithmetic: Arithmetic, one: Evidence, other: Evidence) -> Evidence:
    """The evidence for a subsequence, weakened by its distance from an interleaved subsequence."""
    apart = arithmetic.size(one.value - other.value)
    return one._replace(
        trimmed=arithmetic.maximum(one.trimmed, apart),
        halved=arithmetic.maximum(one.halved, apart),
        exact=one.exact & other.exact & (apart <= FAR * one.noise),
    )
