"""From the evidence to an error: see docs/architecture.md, and benchmarks/calibrate.py."""

from typing import NamedTuple

from antilimit._limits.judging.course import Course
from antilimit._limits.judging.evidence import Evidence
from antilimit._limits.scales import ABRUPT, FAR
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Size


class Constants(NamedTuple):
    # The factors on the changes where the method gains much on the last element...
    tail: float = 0.25
    trimmed: float = 1
    stagnation: float = 1.7
    excess: float = 1
    # ...and what is added where it gains nothing.
    idle_step: float = 34
    idle_trimmed: float = 10
    idle_noise: float = 2
    fit: float = 0.1
    """The share of `trimmed` that counts for a fit with a bound of its own."""
    partial: float = 1.6
    """The factor on all of these for a subsequence, since one of many is calm by chance."""
    rough: float = 1.7
    """The factor on all of a method's changes if the terms are neither smooth nor one wave."""
    agreement: float = 0.08
    """The last element disagrees with a value if it is further off than this share of its error."""
    discrepancy: float = 1.6
    """The winner's error is at least this many times its distance from a rival that disagrees..."""
    rivals: float = 28
    """...or less, if the rival's error is more than this many times its own."""


FITTED = Constants()

_STAGNATION_REACH = 30  # a stagnation that may be chance counts up to this many times `trimmed`
_PAST_CHANCE = 7  # before this element, simple fractions as in ln 2 halt a method that looks ahead


def own_error(course: Course, x: Evidence, c: Constants) -> Size:
    """The error of a value, before the checks and the other candidates are heard.

    The changes measure the error fairly where they are far smaller than the method's correction to
    the last element. Elsewhere they understate the error, and the `idle` terms make up for that.
    """
    arithmetic, sqrt = course.arithmetic, course.arithmetic.sqrt
    idleness = sqrt(sqrt(course.doubt(x)))
    trimmed = x.trimmed * arithmetic.where(x.spread > 0, c.fit, 1.0)
    idle = c.idle_step * x.step + c.idle_trimmed * trimmed + c.idle_noise * x.noise
    # A lower order that stands in for a broken entry has no other windows to be held against.
    tail = arithmetic.where(x.broke, 1.0, c.tail) * x.tail
    # On a wave, and on terms that alternate and diverge, a short window is far worse than the long
    # ones. It then stalls by chance, at some lengths only.
    reach = _STAGNATION_REACH * x.trimmed + arithmetic.where(
        course.is_wave, idleness * x.halved, 0.0
    )
    by_chance = course.swings_wider | but_not(course.is_wave, x.partial)
    stagnation = arithmetic.where(by_chance, arithmetic.minimum(x.stagnation, reach), x.stagnation)
    changes = tail + c.trimmed * trimmed + c.stagnation * stagnation + c.excess * x.excess
    changes = changes + idle * idleness
    # A model that has only just got enough elements fits no shorter window. But if the staircase
    # halts far from the last element, the model has foretold that element.
    is_early = (x.order > 2) & (x.order < x.m) & (x.m < _PAST_CHANCE)
    may_be_chance = course.diverges | x.broke | x.partial | is_early
    foretold = but_not(ABRUPT * x.halt < course.distance(x.value), may_be_chance)
    changes = arithmetic.where(foretold, arithmetic.minimum(changes, FAR * x.halt), changes)
    # At nodes the candidates are fits, which choose their elements but have few rivals.
    if not course.nodes:
        changes = changes * arithmetic.where(x.partial, c.partial, 1.0)
        changes = changes * arithmetic.where(course.is_rough & (x.order > 0), c.rough, 1.0)
    return x.noise + x.spread + changes


def discrepancy(
    arithmetic: Arithmetic, x: Evidence, error: Size, rival: Evidence, its_error: Size, c: Constants
) -> Size:
    """The error needed to cover a rival that is nearly as sharp and disagrees; otherwise 0."""
    apart = arithmetic.size(rival.value - x.value) - rival.noise - rival.spread
    weight = arithmetic.minimum(c.rivals * error / (its_error + arithmetic.tiny), 1.0)
    # A rival counts for less if it lies far beyond anything that leaving out elements brings about.
    reach = FAR * (x.halved + error)
    weight = weight * arithmetic.minimum(reach / (arithmetic.size(apart) + arithmetic.tiny), 1.0)
    disagrees = apart > arithmetic.where(rival.order > 0, 0.0, c.agreement * its_error)
    return arithmetic.where(disagrees, c.discrepancy * apart * weight * weight, 0.0)
