"""How much work a family of fits may take."""

import math
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

import flint

from antilimit import Number, TooLargeError

MAX_BITS = 2048
"""No fit that only approximates is right to so many bits."""

BUDGET = 2e9
"""For exact fits, where an unknown of b bits counts b^1.5 / 40: a few seconds."""


def modest_precision() -> AbstractContextManager[Any]:
    manager: AbstractContextManager[Any] = flint.ctx.workprec(min(flint.ctx.prec, MAX_BITS))
    return manager


def afford(c: Sequence[Number], unknowns: int, fits: int, count: int = 0) -> None:
    """Refuse exact fits to rational coefficients if their determinants would be too long.

    Each of the `count` predictions is longer than the one before, by one determinant.
    """
    if not all(isinstance(x, flint.fmpq) for x in c):
        return
    last = c[-unknowns:]
    common = math.lcm(*(int(x.q) for x in last)).bit_length()
    bits = sum(max(x.p.bit_length() - x.q.bit_length() + common, 0) for x in last)
    if fits * unknowns * bits**1.5 / 40 * max(count**2.5 / 200, 1) > BUDGET:
        raise TooLargeError(
            "the exact fits would outgrow their budget; "
            "use fewer terms or a lower count, or work with digits= in place of exact results"
        )
