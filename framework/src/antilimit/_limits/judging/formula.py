"""From the evidence to an error. docs/errors.md explains it; benchmarks/calibrate.py fits it."""

from typing import NamedTuple

from antilimit._limits.judging.course import Course
from antilimit._limits.judging.evidence import Evidence
from antilimit._numbers.arithmetic import Arithmetic
from antilimit._numbers.types import Size


class Constants(NamedTuple):
    # The factors on the changes where the method gains much on the last element...
    tail: float = 0.25
    trimmed: float = 1
    stagnation: float = 1.7
    excess: float = 0.5
    # ...and what is added where it gains nothing.
    idle_step: float = 28
    idle_trimmed: float = 10
    idle_noise: float = 2
    agreement: float = 0.08
    """Two candidates disagree if they are further apart than this share of their errors."""
    discrepancy: float = 1.3
    """The winner's error is then at least this many times their distance..."""
    rivals: float = 40
    """...or less, if the other's error is more than this many times its own."""


FITTED = Constants()


def own_error(course: Course, x: Evidence, c: Constants) -> Size:
    """The error of a value, before the checks and the other candidates are heard.

    The changes measure the error fairly where they are far smaller than the method's correction to
    the last element. Elsewhere they understate the error, and the `idle` terms make up for that.
    """
    arithmetic, sqrt = course.arithmetic, course.arithmetic.sqrt
    idle = c.idle_step * x.step + c.idle_trimmed * x.trimmed + c.idle_noise * x.noise
    # A lower order that stands in for a broken entry has no other windows to be held against.
    tail = arithmetic.where(x.broke, 1.0, c.tail) * x.tail
    changes = tail + c.trimmed * x.trimmed + c.stagnation * x.stagnation + c.excess * x.excess
    return x.noise + x.spread + changes + idle * sqrt(sqrt(course.doubt(x)))


def discrepancy(
    arithmetic: Arithmetic, x: Evidence, error: Size, rival: Evidence, its_error: Size, c: Constants
) -> Size:
    """The error needed to cover a rival that is nearly as sharp and disagrees; otherwise 0."""
    apart = arithmetic.size(rival.value - x.value) - rival.noise
    weight = arithmetic.minimum(c.rivals * error / (its_error + arithmetic.tiny), 1.0)
    disagrees = apart > c.agreement * (its_error + error)
    return arithmetic.where(disagrees, c.discrepancy * apart * weight * weight, 0.0)
