"""The sum of a series whose terms have stopped."""

import math
from collections.abc import Sequence

import numpy as np

from antilimit._input.data import Data, Holds
from antilimit._input.probes import Run
from antilimit._input.zeros import has_ended
from antilimit._limits.judging.choice import Decision
from antilimit._limits.judging.course import Course
from antilimit._limits.judging.staircase import is_abrupt
from antilimit._limits.scales import FAR
from antilimit._numbers.arithmetic import Arithmetic
from antilimit._numbers.types import Index
from antilimit._results import Status


def is_over(arithmetic: Arithmetic, data: Data, zeros: Sequence[bool]) -> bool:
    """Whether the series has ended in true zeros, not in terms below their uncertainty."""
    if data.is_complete or not has_ended(zeros):
        return data.is_complete
    uncertain = data.uncertainties is not None and not arithmetic.all(data.uncertainties[-1] == 0)
    return data.holds is Holds.ELEMENTS or not (uncertain or data.absolute)


_STOPPED_DEAD = 2.0**-100  # a last term below this share of the noise faded, and did not stop
_UNDERFLOW = 2.0**-1020  # a coefficient below this is lost: 4 times the least normal float


def at_its_end(course: Course, data: Data, run: Run, kept: Sequence[int]) -> Decision:
    """The last element as the sum, which is exact if the terms stopped and did not fade away."""
    arithmetic, plain = course.arithmetic, course.plain
    size, error = arithmetic.size, plain.noise
    if data.is_complete:
        return Decision(plain._replace(exact=True), error, Status.EXACT, False, 0)
    step, before = (size(run.terms[n]) for n in (kept[-1], kept[-2:][0]))
    status: Index = Status.OK
    if data.holds is Holds.ELEMENTS:
        exact = is_abrupt(arithmetic, step, before, error) | (len(kept) == 1)
        # Terms that sank below the rounding of the elements may still add up to something, and
        # the more, the longer they took to fade.
        fading: Index = kept[-1]
        for n in kept:
            fading = arithmetic.where(size(run.terms[n]) > FAR * error, kept[-1] - n, fading)
        error = error * (1 + fading / 2)
        ruined = course.trough.steps > 0
        status = arithmetic.where(ruined, Status.NOISY, status)
        error = arithmetic.where(ruined, error + 2 * course.furthest(course.last, 3)[1], error)
    else:
        closing = sum(map(size, run.terms[kept[-1] + 1 :]))
        exact = (closing <= 0) & (step >= error * _STOPPED_DEAD)
        if len(kept) > 2 and all(
            isinstance(data.values[n], float | complex | np.ndarray) for n in kept[-2:]
        ):
            # A coefficient may underflow while its power of z keeps the term large.
            old, new = (abs(data.values[n]) for n in kept[-2:])
            lost = (new / old * new < _UNDERFLOW) & (step > FAR * error)
            status = arithmetic.where(lost, Status.NOISY, status)
            error = arithmetic.where(lost, math.inf, error)
        error = error + size(run.terms[-1])
    exact &= status == Status.OK
    status = arithmetic.where(exact, Status.EXACT, status)
    return Decision(plain._replace(exact=exact), error, status, False, 0)
