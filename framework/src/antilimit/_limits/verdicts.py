"""One method's value for one sequence, and how it fares on evidence that did not produce it."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

from antilimit._input import probes
from antilimit._input.probes import Run
from antilimit._limits.approximations import Approximations
from antilimit._limits.scales import FAR, SAFETY
from antilimit._limits.staircase import FIRST_JUDGED, HISTORY, TO_SPARE, Staircase, tail
from antilimit._limits.trend import turns
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Index, Number, Size, Truth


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
    exact: Truth = False
    """The method's model fits, with elements to spare."""
    deserted: Truth = False
    """The method's shortest windows move away from the value as they slide to the end."""
    broke: Truth = False
    """The last staircase entry broke down."""


def judge(approximations: Approximations, floor: Size) -> Verdict:
    """`floor` is the relative error below which none is claimed."""
    arithmetic, values = approximations.arithmetic, approximations.values
    where, maximum = arithmetic.where, arithmetic.maximum
    staircase, last = (
        Staircase(arithmetic, values, approximations.responses, floor),
        len(values) - 1,
    )
    m, broke = staircase.best(), approximations.broke
    if last < FIRST_JUDGED:
        order, noise = approximations.orders[m], staircase.noises[m]
        return Verdict(values[m], order, m, noise, math.inf, math.inf, broke=broke)

    def evidence(m: int) -> list[Number]:
        windows = [(first, m) for first in (1, 2, (m + 3) // 4, (m + 1) // 2)]
        return [
            *(values[m], approximations.orders[m], staircase.noises[m], values[3 * m // 4]),
            *(approximations.at(*window) for window in windows),
            *(_sliding(approximations, m - j) for j in range(3)),
            *staircase.recent_steps(m),
        ]

    value, order, noise, *rest = arithmetic.pick(evidence, m, range(FIRST_JUDGED, last + 1))

    def change(other: Number) -> Size:
        apart = arithmetic.size(other - value) - noise
        return where(arithmetic.finite(other) & (apart > 0), apart, 0.0)

    earlier, *trims, half = map(change, rest[:5])
    trimmed = functools.reduce(maximum, trims)
    step, to_come = tail(arithmetic, rest[8:], noise, m)
    receding = _recedes(arithmetic, value, rest[5:8], noise)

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
        slack = FAR * staircase.noises[-1]
        start = change(_sliding(approximations, approximations.shortest))
        grown = receding & (change(rest[5]) > start)
        return [
            but_not((newest <= slack) & ((shorter > FAR * noise) | (later <= slack)), grown),
            newest,
        ]

    stopped, fit = staircase.fit()
    exact, drift = arithmetic.update(stopped & (fit <= m), [False, 0.0], confirmed)
    exact, drift = exact > 0, arithmetic.minimum(drift, 10 * noise) + noise
    return Verdict(
        value, order, m, noise,
        where(exact, drift, step),
        where(exact, drift, to_come),
        where(exact, 0.0, trimmed),
        where(exact, 0.0, maximum(trimmed, maximum(earlier, half))),
        exact, but_not(receding, exact), broke,
    )  # fmt: skip


def _sliding(approximations: Approximations, last: int) -> Number:
    """The value of the shortest window that ends at this element; broken if there is none."""
    first = last - approximations.shortest
    if first < 0 or last >= len(approximations.values):
        return approximations.arithmetic.broken
    return approximations.at(first, last)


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
    halved = size(value - elements[kept[3 * (len(kept) - 1) // 4]])
    return Verdict(value, 0, last, noise, step, to_come, 0.0, halved)
