"""Choose among the verdicts of several methods and views, and give the result its status."""

import functools
import math
import operator
from collections.abc import Sequence
from typing import Any, NamedTuple

from antilimit._errors import blame
from antilimit._input.probes import Run
from antilimit._limits import verdicts, views
from antilimit._limits.divergence import diverges, grows_like_a_polynomial, unseen_share
from antilimit._limits.rules import FAR, FIRST_JUDGED, SAFETY
from antilimit._limits.verdicts import Verdict
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Index, Number, Size, Truth
from antilimit._plugins.protocol import Transformation
from antilimit._results import Status

USEFUL = 0.1
"""A result is `ok` if its error is below this share of its value..."""

SETTLED = 1e-3
"""...or below this share of the first elements, which matters where the limit is zero."""


class Candidate(NamedTuple):
    method: Transformation
    view: views.View
    verdict: Verdict


class Outcome(NamedTuple):
    """An estimate in working numbers. `winner` is an index into `candidates`."""

    value: Number
    error: Size
    status: Index
    diverges: Truth
    order: Index
    m: Index
    winner: Index
    candidates: Sequence[Candidate]


def gather(
    methods: Sequence[Transformation],
    arithmetic: Arithmetic,
    runs: Sequence[Run],
    plans: Sequence[views.Phases],
    floor: Size,
) -> list[Candidate]:
    """Every method's verdict on every view. Among several methods, one that raises is left out."""
    candidates, failures = [], []
    for phases in plans:
        seen = [[view.of(run) for run in runs] for view in phases]
        for method in methods:
            try:
                first, *others = (verdicts.judge(method, arithmetic, runs, floor) for runs in seen)
            except Exception as failure:
                failures.append(blame(method.name, failure))
                continue
            for other in others:
                # Half the elements give half the evidence, hence a second factor of safety.
                apart = arithmetic.size(first.value - other.value)
                first = first._replace(error=SAFETY * arithmetic.maximum(first.error, apart))
            if phases[0].partial:
                first = first._replace(exact=False)
            candidates.append(Candidate(method, phases[0], first))
    if failures and not candidates:
        raise failures[0]
    return candidates


class _Standing(NamedTuple):
    """How a verdict fares against all the others."""

    verdict: Verdict
    position: Index
    support: Size
    """The least error of an unrelated method that agrees with it."""
    dissent: Sequence[Any]
    """For each candidate, whether its error bar misses the verdict's."""


def _sharpest(
    arithmetic: Arithmetic, candidates: Sequence[Candidate], eligible: Sequence[Any]
) -> _Standing:
    where, all_verdicts = arithmetic.where, [candidate.verdict for candidate in candidates]
    best, index = all_verdicts[0], 0
    least = where(eligible[0], best.error, math.inf)
    for i, verdict in enumerate(all_verdicts[1:], 1):
        better = eligible[i] & (verdict.error < least)
        best = Verdict(*(where(better, *pair) for pair in zip(verdict[:-1], best, strict=False)))
        index, least = where(better, i, index), where(better, verdict.error, least)

    # Methods of one width on one view are often variants, which tend to share their mistakes.
    kinds = [(candidate.method.width, id(candidate.view)) for candidate in candidates]
    families = [kinds.index(kind) for kind in kinds]
    (family,) = arithmetic.pick(lambda i: [families[i]], index, range(len(families)))
    dissent = [arithmetic.size(v.value - best.value) - v.error > best.error for v in all_verdicts]
    support = where(best.exact, best.error, math.inf)
    for other, verdict, dissents in zip(families, all_verdicts, dissent, strict=True):
        confirms = but_not((family != other) & (verdict.error < support), dissents)
        support = where(confirms, verdict.error, support)
    return _Standing(best, index, support, dissent)


def choose(arithmetic: Arithmetic, candidates: Sequence[Candidate]) -> tuple[Verdict, Any]:
    """The verdict with the least error, widened to reach the error bars of those that dissent."""
    if len(candidates) == 1:
        return candidates[0].verdict, 0
    where, size = arithmetic.where, arithmetic.size
    first = _sharpest(arithmetic, candidates, [True] * len(candidates))
    rival = _sharpest(arithmetic, candidates, first.dissent)
    # A lone verdict, however sharp, yields to unrelated methods that agree on another value.
    apart = size(rival.verdict.value - first.verdict.value)
    disputed = functools.reduce(operator.or_, first.dissent)
    overruled = disputed & (FAR * FAR * rival.support < apart) & (first.support > apart)

    def widened(standing: _Standing, heard: Sequence[Any]) -> list[Any]:
        best, error = standing.verdict, standing.verdict.error
        for (_, _, other), dissents, counts in zip(
            candidates, standing.dissent, heard, strict=True
        ):
            # A dissent is ignored if an unrelated method confirms the verdict far more sharply.
            weighs = dissents & counts & (other.error < FAR * standing.support)
            error = where(weighs, arithmetic.maximum(error, size(other.value - best.value)), error)
        return [standing.position, *best._replace(error=error)[:-1]]

    everyone = [True] * len(candidates)
    winner, *fields = arithmetic.update(
        overruled, widened(first, everyone), lambda: widened(rival, first.dissent)
    )
    return Verdict(*fields), winner


def status_of(arithmetic: Arithmetic, best: Verdict, scale: Size) -> Any:
    where = arithmetic.where
    good = best.error <= arithmetic.maximum(USEFUL * arithmetic.size(best.value), SETTLED * scale)
    failure = where(
        best.m < FIRST_JUDGED,
        Status.TOO_FEW_TERMS,
        where(
            USEFUL * best.error < best.noise,
            Status.NOISY,
            where(best.broke, Status.BREAKDOWN, Status.NOT_CONVERGED),
        ),
    )
    return where(good, where(best.exact, Status.EXACT, Status.OK), failure)


def decide(
    methods: Sequence[Transformation],
    arithmetic: Arithmetic,
    runs: Sequence[Run],
    zeros: Sequence[bool],
    window: int,
    floor: Size,
) -> Outcome:
    """The estimate for a sequence, or a block of them, whose zero terms are known."""
    elements, terms = runs[0]
    kept = [a for a, zero in zip(terms, zeros, strict=True) if not zero] if any(zeros) else terms
    divergent = diverges(arithmetic, kept)
    candidates = gather(methods, arithmetic, runs, views.plan(zeros, window), floor)
    # The two halves of a divergent sequence can agree on a value that is not its antilimit.
    if len(methods) > 1 and not arithmetic.all(divergent):
        for method, view, verdict in gather(
            methods, arithmetic, runs, views.halves(zeros, window), floor
        ):
            error = arithmetic.where(divergent, math.inf, verdict.error)
            candidates.append(Candidate(method, view, verdict._replace(error=error)))
    scale = arithmetic.size(elements[0]) + arithmetic.size(kept[min(1, len(kept) - 1)])
    return conclude(arithmetic, candidates, Run(elements[-1:], kept), scale, divergent)


def conclude(
    arithmetic: Arithmetic,
    candidates: Sequence[Candidate],
    last: Run,
    scale: Size,
    divergent: Truth,
) -> Outcome:
    """`last` has the newest element and the nonzero terms; `scale` is the first elements' size."""
    where, size = arithmetic.where, arithmetic.size
    best, winner = choose(arithmetic, candidates)
    # A sequence runs away from its antilimit. If it seems to diverge and yet heads for the value,
    # then either the value is only a stage on its way, or it is sharp and there is no divergence.
    element, term = last.elements[-1], last.terms[-1]
    now, before = size(element - best.value), size(element - term - best.value)
    contradiction = divergent & (now < before) & (size(term) < before)
    sharp = best.error < SETTLED**2 * now
    unbounded = but_not(contradiction, sharp | (best.error < SETTLED**4 * size(best.value)))
    unbounded |= divergent & grows_like_a_polynomial(arithmetic, last)
    share = where(unbounded, 1.0, where(best.exact, 0.0, unseen_share(arithmetic, last.terms)))
    best = best._replace(error=arithmetic.maximum(best.error, share * now))
    status = status_of(arithmetic, best, scale)
    status = where(unbounded & (status <= Status.EXACT), Status.NOT_CONVERGED, status)
    divergent = but_not(divergent, contradiction & sharp)
    return Outcome(
        best.value, best.error, status, divergent, best.order, best.m, winner, candidates
    )
