"""One method's value for one sequence, and how it fares on evidence that did not produce it."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from antilimit._input import probes
from antilimit._input.probes import Run
from antilimit._limits.approximations import Approximations
from antilimit._limits.direct import Direct
from antilimit._limits.fits import Fits
from antilimit._limits.scales import FAR, SAFETY
from antilimit._limits.staircase import FIRST_JUDGED, HISTORY, TO_SPARE, Staircase, tail
from antilimit._limits.trend import turns
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Index, Number, Size, Truth

Windows = Approximations | Direct | Fits


class Verdict(NamedTuple):
    """A value, and the evidence from which `formula` makes its error. Changes are net of noise."""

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
    """The same for the first half, or the last quarter."""
    stalled: Size = 0.0
    """How far from the value a shorter window lingers, as it slides to the end."""
    exact: Truth = False
    """The method's model fits, with elements to spare."""
    deserted: Truth = False
    """The method's shortest windows move away from the value as they slide to the end."""
    broke: Truth = False
    """The last staircase entry broke down."""
    spread: Size = 0.0
    """The method's own bound on its error."""


def judge(approximations: Windows, floor: Size) -> Verdict:
    """`floor` is the relative error below which none is claimed."""
    arithmetic, staircase = approximations.arithmetic, approximations.staircase(floor)
    where, maximum, last = arithmetic.where, arithmetic.maximum, staircase.last
    m, broke = staircase.best(), approximations.broke
    if last < FIRST_JUDGED:
        value, order, noise = approximations.value(m), approximations.order(m), staircase.noise(m)
        return Verdict(value, order, m, noise, math.inf, math.inf, broke=broke)

    def gather(m: int) -> list[Number]:
        return _Evidence.at(approximations, staircase, m).flat()

    found = _Evidence.of(arithmetic.pick(gather, m, range(FIRST_JUDGED, last + 1)))
    value, order, noise, earlier = found.main

    def change(other: Number) -> Size:
        apart = arithmetic.size(other - value) - noise
        return where(arithmetic.finite(other) & (apart > 0), apart, 0.0)

    *trims, half = map(change, found.trimmed)
    trimmed = functools.reduce(maximum, trims)
    halved = maximum(trimmed, maximum(change(earlier), half))
    stalled: Size = 0.0
    for now, before in zip(found.newest, found.slid, strict=True):
        stalled = maximum(
            stalled, where(_lingers(arithmetic, value, now, before, m), change(now), 0.0)
        )
    receding = _recedes(arithmetic, value, found.shortest, noise)

    def confirmed() -> list[Truth]:
        """The window that fitted must fit the newest elements too, with nothing growing in it.

        A stall does that as well, but needs only a few elements in the middle. So unless the fit
        needs all of its window, the elements after that window must bear it out alone.
        """

        def windows(fit: int) -> list[Number]:
            spans = (last - fit, last), (min(approximations.shortest, fit), fit), (fit, last)
            return [approximations.at(*span) for span in spans]

        newest, shorter, later = map(
            change, arithmetic.pick(windows, fit, range(1, last - TO_SPARE + 1))
        )
        slack = FAR * staircase.noise(last)
        start = change(approximations.at(0, min(approximations.shortest, last)))
        grown = receding & (change(found.shortest[0]) > start)
        return [
            but_not((newest <= slack) & ((shorter > FAR * noise) | (later <= slack)), grown),
            newest,
        ]

    stopped, fit = staircase.fit()
    exact, drift = arithmetic.update(stopped & (fit <= m), [False, 0.0], confirmed)
    exact, drift = exact > 0, arithmetic.minimum(drift, 10 * noise) + noise
    step, to_come = (where(exact, drift, x) for x in approximations.tail(found.steps, noise, m))
    trimmed, halved, stalled = (where(exact, 0.0, x) for x in (trimmed, halved, stalled))
    deserted = but_not(receding, exact)
    return Verdict(
        value, order, m, noise, step, to_come, trimmed, halved, stalled, exact, deserted, broke
    )


class _Evidence(NamedTuple):
    """What is read off a method around the entry m. A window that does not exist is broken."""

    main: Sequence[Number]
    """The value, its order and noise, and the value without the last quarter."""
    trimmed: Sequence[Number]
    """The values without the first element, two, a quarter and half."""
    newest: Sequence[Number]
    """The values from the newest quarter, half and three quarters..."""
    slid: Sequence[Number]
    """...and from the same windows one element earlier."""
    shortest: Sequence[Number]
    """The values from the last three of the shortest windows, newest first."""
    steps: Sequence[Size]

    @classmethod
    def at(cls, method: Windows, staircase: Staircase, m: int) -> "_Evidence":
        def window(last: int, length: int) -> Number:
            exists = method.shortest <= length <= last
            return method.at(last - length, last) if exists else method.arithmetic.broken

        lengths = [m // 4, m // 2, 3 * m // 4]
        return cls(
            [method.value(m), method.order(m), staircase.noise(m), method.value(3 * m // 4)],
            [method.at(m - length, m) for length in (m - 1, m - 2, 3 * m // 4, m // 2)],
            [window(m, length) for length in lengths],
            [window(m - 1, length) for length in lengths],
            [window(m - j, method.shortest) for j in range(3)],
            staircase.recent_steps(m),
        )

    def flat(self) -> list[Number]:
        return list(itertools.chain(*self))

    @classmethod
    def of(cls, flat: Sequence[Number]) -> "_Evidence":
        return cls(flat[:4], flat[4:8], flat[8:11], flat[11:14], flat[14:17], flat[17:])


def _lingers(arithmetic: Arithmetic, value: Number, now: Number, before: Number, m: Index) -> Truth:
    """Whether the estimate of a sliding window has all but stopped, short of the value.

    Iterated methods lock on to the turning points of their own lower orders.
    """
    distance = arithmetic.size(now - value)
    slow = arithmetic.size(now - before) * arithmetic.maximum(m, 10) < 10 * distance
    return slow & (5 * m * (arithmetic.size(before - value) - distance) < distance)


def _recedes(arithmetic: Arithmetic, value: Number, course: Sequence[Number], noise: Size) -> Truth:
    """Whether three estimates, newest first, move steadily away from the value."""
    size, (now, before, earlier) = arithmetic.size, course
    distance = size(now - value)
    away = (distance > size(before - value)) & (distance > size(now - before))
    steady = but_not(arithmetic.finite(earlier), turns(arithmetic, now - before, before - earlier))
    return away & steady & (distance > SAFETY * noise)


def plain(
    arithmetic: Arithmetic, runs: Sequence[Run], kept: Sequence[int], count: int, floor: Size
) -> Verdict:
    """The last element as it is. `kept` are the indices of the nonzero terms, `count` in all."""
    (elements, terms), size, last = runs[0], arithmetic.size, len(runs[0].elements) - 1
    value = elements[-1]
    (response,) = probes.noises(arithmetic, [value], [run.elements[-1:] for run in runs[1:]])
    noise = response + floor * size(value)
    if len(kept) <= FIRST_JUDGED:
        return Verdict(value, 0, last, noise, math.inf, math.inf)
    # The terms are known better than the differences of the elements, so no noise is taken off.
    steps = [size(terms[kept[max(len(kept) - 1 - j, 1)]]) for j in range(HISTORY)]
    # Terms that fall tenfold three times running are not small by chance.
    plunging = (10 * steps[0] < steps[1]) & (10 * steps[1] < steps[2]) & (10 * steps[2] < steps[3])
    step, to_come = (
        arithmetic.where(plunging, steps[0], x) for x in tail(arithmetic, steps, 0.0, count - 1)
    )
    quarter, half = (elements[kept[j * (len(kept) - 1) // 4]] for j in (3, 2))
    halved = size(value - quarter)
    if len(kept) > 4 * HISTORY:
        # Terms may dip for a while. Unless they have collapsed, the last quarters tell more.
        lasting = functools.reduce(arithmetic.maximum, steps) * len(kept) * FAR > halved
        rate = arithmetic.minimum(halved / (size(quarter - half) + arithmetic.tiny), 1.0)
        to_come = arithmetic.maximum(to_come, arithmetic.where(lasting, 30 * halved * rate, 0.0))
    return Verdict(value, 0, last, noise, step, to_come, 0.0, halved)
