"""The one estimate, in working numbers: for one series, or for a block of them side by side."""

import bisect
from collections.abc import Sequence
from typing import NamedTuple

from antilimit._input.data import Data, Holds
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
from antilimit._numbers.types import Index, Size, Truth
from antilimit._plugins.protocol import Transformation
from antilimit._results import Status


class Outcome(NamedTuple):
    """`winner` is an index into `candidates`, and `verdict` is that candidate's."""

    verdict: Verdict
    error: Size
    status: Index
    diverges: Truth
    winner: Index
    candidates: Sequence[Candidate]
    trend: Trend


def solve(
    methods: Sequence[Transformation],
    arithmetic: Arithmetic,
    data: Data,
    runs: Sequence[Run],
    window: int,
    zeros: Sequence[bool] | None = None,
    memory: Memory | None = None,
) -> Outcome:
    """No lattice gets more than `window` elements. The series of a block share their `zeros`."""
    zeros = zero_terms(arithmetic, data, runs[0]) if zeros is None else zeros
    panel, challengers = admission.split(methods)
    kept, gap = views.nonzero(zeros), data.omitted.start if data.omitted else None
    trend, plain = _course(panel[0], arithmetic, data, runs, kept)
    if has_ended(zeros) and not _hides_terms(arithmetic, data):
        return _ended(arithmetic, data, runs[0], kept, plain, trend)

    plans = views.plan(zeros, window, gap, thorough=len(panel) > 1)
    if len(panel) > 1 and not arithmetic.all(trend.diverges):
        plans += views.halves(plans[0][0])
    candidates, failures = gather(panel, arithmetic, data, runs, plans, memory)
    if not candidates:
        raise failures[0]
    candidates.append(plain)
    others, _ = gather(challengers, arithmetic, data, runs, plans, memory)
    verdict, error, winner = choose(arithmetic, candidates, trend, others)
    candidates += others

    distance = arithmetic.size(verdict.value - trend.last)
    # A sequence runs away from its antilimit. If it seems to diverge and yet heads for the value,
    # then either the value is sharp and there is no divergence, or it is only a stage on the way.
    heading = trend.diverges & trend.approaches(arithmetic, verdict.value)
    reached = heading & (error < SETTLED**2 * distance)
    unseen = arithmetic.where(but_not(heading, reached), 1.0, trend.unseen)
    error = arithmetic.maximum(error, arithmetic.where(verdict.exact, 0.0, unseen * distance))
    status = status_of(arithmetic, verdict, error, trend)

    def of_everything() -> Sequence[Index]:
        """A model that fits only a part of the input is not an exact result."""
        choices = range(len(candidates))
        return arithmetic.pick(
            lambda i: [Status.EXACT if candidates[i].view.is_whole else Status.OK], winner, choices
        )

    (status,) = arithmetic.update(status == Status.EXACT, [status], of_everything)
    return Outcome(
        verdict, error, status, but_not(trend.diverges, reached), winner, candidates, trend
    )


def _course(
    method: Transformation,
    arithmetic: Arithmetic,
    data: Data,
    runs: Sequence[Run],
    kept: Sequence[int],
) -> tuple[Trend, Candidate]:
    """The trend, and the plain sum as a candidate. That is order 0 of any method."""
    (elements, terms), last = runs[0], len(runs[0].elements) - 1
    newest = kept[bisect.bisect_right(kept, data.omitted.start) :] if data.omitted else kept
    newest, count = newest or kept, len(kept) + len(data.omitted)
    start = arithmetic.size(elements[0]) + arithmetic.size(terms[kept[:2][-1]])
    trend = survey(arithmetic, [View(newest).only(run) for run in runs], count, start)
    verdict = plain(arithmetic, runs, newest, count, floor(arithmetic, data, last))
    return trend, Candidate(method, View(range(last + 1), is_whole=True), verdict)


def _hides_terms(arithmetic: Arithmetic, data: Data) -> bool:
    """Whether a term that is given as zero may be something else."""
    uncertain = data.uncertainties is not None and not arithmetic.all(data.uncertainties[-1] == 0)
    return data.holds is Holds.TERMS and bool(uncertain or data.absolute)


def _ended(
    arithmetic: Arithmetic,
    data: Data,
    run: Run,
    kept: Sequence[int],
    plain: Candidate,
    trend: Trend,
) -> Outcome:
    """The last element. It is exact if the terms stopped, and did not merely fade away."""
    size, error = arithmetic.size, plain.verdict.noise
    step, before = (size(run.terms[n]) for n in (kept[-1], kept[-2:][0]))
    if data.holds is Holds.ELEMENTS:
        exact = is_abrupt(arithmetic, step, before, error) | (len(kept) == 1)
        # Terms that sank below the rounding of the elements may still add up to something, and
        # the more, the longer they took to fade.
        fading: Index = kept[-1]
        for n in kept:
            fading = arithmetic.where(size(run.terms[n]) > FAR * error, kept[-1] - n, fading)
        error = error * (1 + fading / 2)
    else:
        closing = sum(map(size, run.terms[kept[-1] + 1 :]))
        exact = (closing <= 0) & (step >= error * 2.0**-100)  # or else the terms underflowed
        error = error + size(run.terms[-1])
    verdict = plain.verdict._replace(exact=exact)
    status = arithmetic.where(exact, Status.EXACT, Status.OK)
    return Outcome(verdict, error, status, False, 0, [plain._replace(verdict=verdict)], trend)
