"""Check the candidates against the course of the sequence, choose one, and give it its status."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from antilimit._limits.candidates import Candidate
from antilimit._limits.formula import FITTED, Constants, own_error, with_dissent
from antilimit._limits.scales import FAR, SAFETY
from antilimit._limits.staircase import FIRST_JUDGED
from antilimit._limits.trend import Trend
from antilimit._limits.verdicts import Verdict
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Index, Size, Truth
from antilimit._plugins.extrapolator import Extrapolator
from antilimit._results import Status

USEFUL = 0.1
"""A result is `ok` if its error is below this share of its value..."""

SETTLED = 1e-3
"""...or below this share of both the first and the newest elements, as for a limit of zero."""


class Choice(NamedTuple):
    verdict: Verdict
    error: Size
    winner: Index
    """An index into the candidates."""


def checked_error(
    arithmetic: Arithmetic,
    candidate: Candidate,
    plain: tuple[Verdict, Size],
    trend: Trend,
    c: Constants = FITTED,
) -> Size:
    """A candidate's own error; or, if the sequence contradicts its value, one that no rival has.

    A lattice can stall where the sequence once stood still, and then agrees with itself perfectly.
    """
    v, (last, bound) = candidate.verdict, plain
    factor = arithmetic.where(v.exact, 10, c.subsequence) if candidate.view.is_part else 1
    error = own_error(
        arithmetic,
        v,
        trend,
        c,
        c.extrapolator if isinstance(candidate.method, Extrapolator) else factor,
    )
    distance = arithmetic.size(v.value - last.value)
    stalled = trend.leaves(arithmetic, v.value) | trend.rests_at(arithmetic, v.value)
    refuted = but_not(stalled, v.exact) | but_not(v.deserted, trend.diverges)
    astray = distance > bound + error + 10 * last.tail
    astray |= trend.is_pinned(arithmetic, v.value, error)
    refuted |= but_not(astray, v.exact & candidate.view.is_whole)
    error = arithmetic.where(refuted, error + FAR * (distance + bound), error)
    return arithmetic.where(error >= 0, error, math.inf)


def choose(
    arithmetic: Arithmetic,
    candidates: Sequence[Candidate],
    trend: Trend,
    challengers: Sequence[Candidate] = (),
    c: Constants = FITTED,
) -> Choice:
    """The candidate with the least error. The last is the plain sum, which must be `ok` to win.

    `challengers` are of methods that the formula was not fitted to, and count on after those.
    """
    plain = candidates[-1].verdict
    bound = own_error(arithmetic, plain, trend, c)
    errors = [checked_error(arithmetic, x, (plain, bound), trend, c) for x in candidates[:-1]]
    best = Choice(candidates[0].verdict, [*errors, bound][0], 0)
    for i, (candidate, error) in enumerate(zip(candidates[1:], errors[1:], strict=False), 1):
        best = _either(arithmetic, error < best.error, Choice(candidate.verdict, error, i), best)
    enough = is_useful(arithmetic, plain, bound, trend) & (SAFETY * bound < best.error)
    best = _either(arithmetic, enough | (trend.wander > 0), Choice(plain, bound, len(errors)), best)
    rivals = list(zip((x.verdict for x in candidates), [*errors, bound], strict=True))
    error = with_dissent(arithmetic, best.verdict.value, best.error, rivals, c)
    best = held = best._replace(error=error)

    # A challenger has no say in the error of others, and its exact fit excuses it from no check.
    for i, candidate in enumerate(challengers, len(candidates)):
        v = candidate.verdict._replace(exact=False)
        error = FAR * checked_error(
            arithmetic, candidate._replace(verdict=v), (plain, bound), trend, c
        )
        error = with_dissent(arithmetic, v.value, error, rivals, c)
        agrees = arithmetic.size(v.value - held.verdict.value) < held.error
        sharper = (10 * error < held.error) & (error < best.error)
        ok = status_of(arithmetic, v, error, trend) <= Status.EXACT
        best = _either(arithmetic, agrees & sharper & ok, Choice(candidate.verdict, error, i), best)
    return best


def _either(arithmetic: Arithmetic, condition: Truth, new: Choice, old: Choice) -> Choice:
    *fields, error, winner = arithmetic.update(
        condition, [*old.verdict, *old[1:]], lambda: [*new.verdict, *new[1:]]
    )
    *numbers, exact, deserted, broke, spread = fields
    return Choice(
        Verdict._make([*numbers, exact > 0, deserted > 0, broke > 0, spread]), error, winner
    )


def is_useful(arithmetic: Arithmetic, verdict: Verdict, error: Size, trend: Trend) -> Truth:
    faded = (error <= SETTLED * (arithmetic.size(trend.last) + trend.swing)) | (
        error <= FAR * verdict.noise
    )
    return (error <= USEFUL * arithmetic.size(verdict.value)) | (
        faded & (error <= SETTLED * trend.start)
    )


def status_of(arithmetic: Arithmetic, verdict: Verdict, error: Size, trend: Trend) -> Index:
    where = arithmetic.where
    failure = where(
        verdict.m < FIRST_JUDGED,
        Status.TOO_FEW_TERMS,
        where(
            error < FAR * verdict.noise,
            Status.NOISY,
            where(verdict.broke, Status.BREAKDOWN, Status.NOT_CONVERGED),
        ),
    )
    # While terms of one sign grow, only an antilimit or an exact fit can be vouched for.
    antilimit = but_not(trend.diverges, trend.approaches(arithmetic, verdict.value))
    premature = but_not(trend.growing, antilimit | verdict.exact) | trend.polynomial
    good = but_not(is_useful(arithmetic, verdict, error, trend), premature)
    return where(good, where(verdict.exact, Status.EXACT, Status.OK), failure)
