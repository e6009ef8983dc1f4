"""What a search for a fixed point is asked for, and what it ends with."""

import enum
import math
from typing import NamedTuple

from antilimit._numbers.vectors import Floats, norm

HUGE_GAIN = 1e6
"""Beyond this gain, an error that no second search has confirmed is not reported."""


class Ending(enum.Enum):
    """Pickles hold these values."""

    REACHED = 1
    ROUNDED = 2
    """Rounding allows no smaller error."""
    NOISY = 3
    """Noise or jumps in g allow no smaller error."""
    LOST = 4
    ILL_CONDITIONED = 5
    """Points far apart have residuals that are equally small."""


class Call(NamedTuple):
    """A point, and what was computed there."""

    x: Floats
    gx: Floats
    objective: float | None = None


class Outcome(NamedTuple):
    value: Floats
    """A point at which g was finite."""
    error: float
    ending: Ending | None
    diverges: bool = False
    huge_gain: float = 0
    """The gain that an unfinished search has shown, if it is huge."""


class Goal(NamedTuple):
    """Both parts must hold."""

    relative: float = math.inf
    """The largest error, as a share of the 2-norm of the point."""
    atol: Floats | None = None
    """The largest error of each component."""

    def is_met(self, value: Floats, error: float, errors: Floats) -> bool:
        """`error` bounds the 2-norm, and `errors` each component."""
        has_digits = self.relative == math.inf or error <= self.relative * norm(value)
        return has_digits and (self.atol is None or bool((errors <= self.atol).all()))
