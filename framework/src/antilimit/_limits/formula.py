"""From the evidence to an error. docs/errors.md explains it; benchmarks/calibrate.py fits it."""

from collections.abc import Iterable
from typing import NamedTuple

from antilimit._limits.trend import Trend
from antilimit._limits.verdicts import Verdict
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Number, Size


class Constants(NamedTuple):
    # The factors on the changes where the method gains much on the last element...
    tail: float = 0.29
    trimmed: float = 2.2
    stalled: float = 1.7
    # ...and what is added where it gains nothing.
    idle_step: float = 20
    idle_trimmed: float = 10
    idle_noise: float = 8
    subsequence: float = 2
    """The factor on all of these for a value that only some of the elements vouch for."""
    extrapolator: float = 0.5
    """The same for an extrapolator, which adds a spread of its own."""
    bend: float = 5
    """The least error, in swings of the sequence, while its terms head for a change of sign."""
    agreement: float = 0.17
    """Two candidates disagree if they are further apart than this share of their errors."""
    dissent: float = 1.3
    """The winner's error is then at least this many times their distance..."""
    rivals: float = 110
    """...or less, if the other's error is more than this many times its own."""


FITTED = Constants()


def own_error(
    arithmetic: Arithmetic, verdict: Verdict, trend: Trend, c: Constants = FITTED, factor: Size = 1
) -> Size:
    """The error of a value, before other candidates are heard.

    The changes are a fair measure of it where they are far smaller than the correction that the
    method makes to the last element. Where they are not, they understate it.
    """
    v, sqrt = verdict, arithmetic.sqrt
    correction = arithmetic.size(v.value - trend.last) + trend.step + v.noise + arithmetic.tiny
    doubtful = arithmetic.minimum(v.halved / correction, 1.0)
    idle = c.idle_step * v.step + c.idle_trimmed * v.trimmed + c.idle_noise * v.noise
    changes = c.tail * v.tail + c.trimmed * v.trimmed + c.stalled * v.stalled
    error = v.noise + v.spread + factor * (changes + idle * sqrt(sqrt(doubtful)))
    least = arithmetic.where(but_not(trend.bending, v.exact), c.bend * trend.swing, 0.0)
    return arithmetic.maximum(error, least)


def with_dissent(
    arithmetic: Arithmetic,
    value: Number,
    error: Size,
    rivals: Iterable[tuple[Verdict, Size]],
    c: Constants = FITTED,
) -> Size:
    """The error, widened to reach the values of rivals that are nearly as sharp and disagree."""
    widened = error
    for other, own in rivals:
        apart = arithmetic.size(other.value - value) - other.noise
        say = arithmetic.minimum(c.rivals * error / (own + arithmetic.tiny), 1.0)
        needed = c.dissent * apart * say * say
        heard = (apart > c.agreement * (own + error)) & (needed > widened)
        widened = arithmetic.where(heard, needed, widened)
    return widened
