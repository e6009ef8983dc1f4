"""The one estimate, in working numbers: for one series, or for a block of them side by side."""

import bisect
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import acb

from antilimit._errors import AntilimitError
from antilimit._input.data import Data, Holds
from antilimit._input.nodes import is_regular
from antilimit._input.probes import Run
from antilimit._input.zeros import has_ended, zero_terms
from antilimit._limits import admission, views
from antilimit._limits.candidates import Candidate, Memory, floor, gather
from antilimit._limits.choice import SETTLED, choose, status_of
from antilimit._limits.scales import FAR
from antilimit._limits.staircase import is_abrupt
from antilimit._limits.trend import Trend, survey
from antilimit._limits.verdicts import Verdict, plain
from antilimit._limits.views import View
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.sequences import terms_of
from antilimit._numbers.types import Index, Size, Truth
from antilimit._plugins.extrapolator import Summation
from antilimit._plugins.protocol import Transformation
from antilimit._results import Status


class Field(NamedTuple):
    """All that there is to choose from."""

    zeros: Sequence[bool]
    trend: Trend
    plain: Candidate
    panel: list[Candidate]
    challengers: list[Candidate]
    failures: list[AntilimitError]
    ended: bool = False

    @property
    def candidates(self) -> list[Candidate]:
        return [*self.panel, self.plain, *self.challengers]


class Outcome(NamedTuple):
    """`winner` is an index into the field's candidates, and `verdict` is that candidate's."""

    verdict: Verdict
    error: Size
    status: Index
    diverges: Truth
    winner: Index
    field: Field


def solve(
    methods: Sequence[Summation],
    arithmetic: Arithmetic,
    data: Data,
    runs: Sequence[Run],
    window: int,
    zeros: Sequence[bool] | None = None,
    memory: Memory | None = None,
) -> Outcome:
    """The outcome of the lattices among the methods, none of which gets over `window` elements.

    The series of a block share their `zeros`.
    """
    zeros = zero_terms(arithmetic, data, runs[0]) if zeros is None else zeros
    groups = admission.split(methods)
    panel, challengers = ([m for m in group if isinstance(m, Transformation)] for group in groups)
    kept, gap = views.nonzero(zeros), data.omitted.start if data.omitted else None
    field = Field(zeros, *_course(groups[0][0], arithmetic, data, runs, kept), [], [], [])
    if has_ended(zeros) and not _hides_terms(arithmetic, data):
        return _ended(arithmetic, data, runs[0], kept, field._replace(ended=True))

    plans = views.plan(zeros, window, gap, thorough=len(panel) > 1)
    if len(panel) > 1 and not arithmetic.all(field.trend.diverges):
        plans += views.halves(plans[0][0])
    found, failures = gather(panel, arithmetic, data, runs, plans, memory)
    if failures and not found and len(panel) == len(groups[0]):
        raise failures[0]
    others, _ = gather(challengers, arithmetic, data, runs, plans, memory)
    return conclude(
        arithmetic, data, field._replace(panel=found, challengers=others, failures=failures)
    )


def conclude(arithmetic: Arithmetic, data: Data, field: Field) -> Outcome:
    """Choose, and say how far the choice can be trusted."""
    trend, candidates = field.trend, field.candidates
    verdict, error, winner = choose(
        arithmetic, [*field.panel, field.plain], trend, field.challengers
    )
    distance = arithmetic.size(verdict.value - trend.last)
    # A sequence runs away from its antilimit. If it seems to diverge and yet heads for the value,
    # then either the value is sharp and there is no divergence, or it is only a stage on the way.
    heading = trend.diverges & trend.approaches(arithmetic, verdict.value)
    reached = heading & (error < SETTLED**2 * distance)
    unseen = arithmetic.where(but_not(heading, reached), 1.0, trend.unseen)
    error = arithmetic.maximum(error, arithmetic.where(verdict.exact, 0.0, unseen * distance))
    error = arithmetic.where(trend.wander > 0, distance + 2 * trend.wander + verdict.noise, error)
    if not data.is_complex and isinstance(verdict.value, complex | acb):
        # A real series on a cut has a sum from above and one from below.
        ambiguity = arithmetic.size(verdict.value.imag)
        verdict, error = verdict._replace(value=verdict.value.real), error + ambiguity
    status = status_of(arithmetic, verdict, error, trend)

    def of_everything() -> Sequence[Index]:
        """A model that fits only a part of the input is not an exact result."""
        statuses = [[Status.EXACT if x.view.is_whole else Status.OK] for x in candidates]
        return arithmetic.pick(statuses.__getitem__, winner, range(len(candidates)))

    (status,) = arithmetic.update(status == Status.EXACT, [status], of_everything)
    return Outcome(verdict, error, status, but_not(trend.diverges, reached), winner, field)


def _course(
    method: Summation, arithmetic: Arithmetic, data: Data, runs: Sequence[Run], kept: Sequence[int]
) -> tuple[Trend, Candidate]:
    """The trend, and the plain sum as a candidate. That is order 0 of any method."""
    (elements, terms), last = runs[0], len(runs[0].elements) - 1
    newest = kept[bisect.bisect_right(kept, data.omitted.start) :] if data.omitted else kept
    newest, count = newest or kept, len(kept) + len(data.omitted)
    start = arithmetic.size(elements[0]) + arithmetic.size(terms[kept[:2][-1]])
    counted = runs
    if data.nodes:
        # As they would be if the nodes were 1, 2, 3..., for an error that falls like a power.
        gaps = zip(data.nodes, terms_of(data.nodes), strict=True)
        factors = [x / gap / n for n, (x, gap) in enumerate(gaps, 1)]
        counted = [_scaled(arithmetic, run, factors) for run in runs]
        runs = [_scaled(arithmetic, run, [max(x, Fraction(1)) for x in factors]) for run in runs]
    trend = survey(arithmetic, [View(newest).only(run) for run in counted], count, start)
    if data.nodes:
        # The tests of the ratios are made for elements that are counted one by one.
        bending, growing = trend.bending & is_regular(data.nodes), trend.growing
        trend = trend._replace(
            bending=bending, diverges=growing, flees=growing, unseen=0.0, polynomial=False
        )
    verdict = plain(arithmetic, runs, newest, count, floor(arithmetic, data, last))
    return trend, Candidate(method, View(range(last + 1), is_whole=True), verdict)


def _scaled(arithmetic: Arithmetic, run: Run, factors: Sequence[Fraction]) -> Run:
    return Run(
        run.elements, [a * arithmetic.weight(x) for a, x in zip(run.terms, factors, strict=True)]
    )


def _hides_terms(arithmetic: Arithmetic, data: Data) -> bool:
    """Whether a term that is given as zero may be something else."""
    uncertain = data.uncertainties is not None and not arithmetic.all(data.uncertainties[-1] == 0)
    return data.holds is Holds.TERMS and bool(uncertain or data.absolute)


def _ended(
    arithmetic: Arithmetic, data: Data, run: Run, kept: Sequence[int], field: Field
) -> Outcome:
    """The last element. It is exact if the terms stopped, and did not merely fade away."""
    size, error = arithmetic.size, field.plain.verdict.noise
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
        if data.relative:
            jump = _relapse(arithmetic, [size(run.terms[n]) for n in kept[1:]])
            status, error = arithmetic.where(jump > error, Status.NOISY, status), error + jump
    else:
        closing = sum(map(size, run.terms[kept[-1] + 1 :]))
        exact = (closing <= 0) & (step >= error * 2.0**-100)  # or else the terms underflowed
        if len(kept) > 2 and all(
            isinstance(data.values[n], float | complex | np.ndarray) for n in kept[-2:]
        ):
            # A coefficient may underflow while its power of z keeps the term large.
            old, new = (abs(data.values[n]) for n in kept[-2:])
            lost = (new / old * new < 2.0**-1020) & (step > FAR * error)
            status = arithmetic.where(lost, Status.NOISY, status)
            error = arithmetic.where(lost, math.inf, error)
        error = error + size(run.terms[-1])
    exact &= status == Status.OK
    status = arithmetic.where(exact, Status.EXACT, status)
    return Outcome(field.plain.verdict._replace(exact=exact), error, status, False, 0, field)


def _relapse(arithmetic: Arithmetic, steps: Sequence[Size]) -> Size:
    """The largest step after the elements had settled: cancellation has then ruined the rest."""
    if len(steps) < 4:
        return 0.0
    least, jump = steps[2], 0.0
    for step in steps[3:]:
        relapsed = (least < SETTLED * steps[0]) & (least < SETTLED * step)
        jump = arithmetic.where(relapsed, arithmetic.maximum(jump, step), jump)
        least = arithmetic.minimum(least, step)
    return arithmetic.where(steps[1] < steps[0], 2 * jump, 0.0)
