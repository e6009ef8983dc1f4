"""Steps that fall steadily and then rise again, as where cancellation sets in."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

from antilimit._limits.judging.ratios import turns
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Index, Number, Size, Truth


class Trough(NamedTuple):
    steps: Index = 0
    """How many steps lead down to the trough, or 0 if there is no trough."""
    level: Size = 0.0
    """The size of the first step that rises."""
    is_erratic: Truth = False
    """Whether the later steps are erratic, unlike the steps of a divergent series."""
    still_rises: Truth = False


_TROUGH_FALL = 1000  # the steps must first fall by this factor...
_TROUGH_RISE = 100  # ...and then rise by this factor, unless the elements come to repeat


def trough(arithmetic: Arithmetic, steps: Sequence[Number], has_stopped: bool) -> Trough:
    """Find where steps that had fallen steadily and far rise again.

    The steps are not zero. `has_stopped` says that the elements repeat after the last of them.
    """
    if len(steps) < 5:
        return Trough()
    where, maximum, sizes = arithmetic.where, arithmetic.maximum, list(map(arithmetic.size, steps))
    late, least = maximum(sizes[-1], sizes[-2]), functools.reduce(arithmetic.minimum, sizes)

    def found() -> list[Index]:
        # An early step may be small by chance.
        falling = has_fallen = sizes[2] < maximum(sizes[0], sizes[1])
        top, count, level, turned = sizes[0], 0, 0.0, has_stopped
        for n in range(3, len(steps)):
            falls = sizes[n] < sizes[n - 1]
            rises = but_not(falling, falls)
            count, level = where(rises, n, count), where(rises, sizes[n], level)
            # The steps may have begun with a hump, which unlike an outlier falls three times.
            begins = falls & (sizes[n - 1] < sizes[n - 2]) & (sizes[n - 2] < sizes[n - 3])
            begins = but_not(begins, has_fallen)
            top, has_fallen = where(begins, sizes[n - 1], top), has_fallen | begins
            falling = (falling & falls) | begins
            turned = turned | but_not(
                turns(arithmetic, steps[n - 1], steps[n]) & has_fallen, falling
            )
        (lowest,) = arithmetic.take(maximum(count - 1, 0), sizes)
        rise = 1 if has_stopped else _TROUGH_RISE
        deep = (count > 0) & (_TROUGH_FALL * lowest < top) & (rise * lowest < late)
        new, old = (steps[n] / steps[n - 1] for n in (-1, -2))
        jumps = has_stopped | (2 * arithmetic.size(new - old) > arithmetic.size(old))
        erratic = turned & (count + 1 < len(steps)) & jumps
        rising = (sizes[-1] > sizes[-2]) & (sizes[-2] > sizes[-3])
        return [where(deep, count, 0), level, deep & erratic, deep & rising]

    may_be = (2 * least < late) & (_TROUGH_FALL * least < functools.reduce(maximum, sizes))
    count, level, erratic, rising = arithmetic.update(may_be, Trough(), found)
    return Trough(count, level, erratic > 0, rising > 0)
