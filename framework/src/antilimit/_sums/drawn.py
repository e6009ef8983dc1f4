"""The drawing loop: more and more terms of one series or of many, until each is good enough."""

import collections
import math
from typing import Any

import numpy as np

from antilimit._errors import InputError
from antilimit._input.arguments import MAX_LENGTH, checked_integer, target_bits
from antilimit._input.data import Data, Holds, Request
from antilimit._limits.planning.estimate import estimate
from antilimit._limits.scales import FAR
from antilimit._numbers.arithmetic import rational
from antilimit._numbers.contexts import context, into
from antilimit._plugins.extrapolator import Extrapolator
from antilimit._plugins.registry import Lineup
from antilimit._results import Status
from antilimit._results.arrays import Findings
from antilimit._results.finding import Fallback, Finding
from antilimit._results.progress import ticking
from antilimit._sums import goals, screening
from antilimit._sums.array_terms import ArrayTerms
from antilimit._sums.rounds import FIRST_ROUND, Rounds, capped
from antilimit._sums.screening import Screened, Verdict
from antilimit._sums.terms import Terms

DEFAULT_MAX_TERMS = 1_000

Drawn = Terms | ArrayTerms


def checked_max_terms(max_terms: Any, default: Any = DEFAULT_MAX_TERMS) -> Any:
    return default if max_terms is None else checked_integer(max_terms, "max_terms", 1, MAX_LENGTH)


def limit(terms: Drawn, methods: Lineup, request: Request, most: int) -> Finding:
    """Finished series drop out after each round. An iterator that runs dry was a finite series."""
    drawing = _Drawing(terms.shape, methods, request, most)
    first = capped(screening.FIRST_COUNT if terms.shape else FIRST_ROUND, most)
    stack = [(part, first) for part in terms.unfinished(drawing.is_done, first)]
    total = len(terms.which) if terms.shape else None
    with ticking("Series" if total else "Terms", total) as progress:
        while stack:
            terms, count = stack.pop()
            wanted = max(drawing.round(part, count) for part in terms.drawn(count, progress))
            stack += [(part, wanted) for part in terms.unfinished(drawing.is_done, wanted)]
            if total:
                progress.advance(int(drawing.is_done[terms.which].sum()))
    return drawing.single or drawing.found.together(drawing.counts.reshape(terms.shape))


class _Drawing:
    """What is known of each series between rounds."""

    def __init__(self, shape: tuple[int, ...], methods: Lineup, request: Request, most: int):
        self._methods, self._request, self._most = methods, request, most
        self._first = first = methods.for_blocks()
        known = dict.fromkeys(filter(None, [first, *(methods.on(True) if shape else ())]))
        self.found = Findings(shape, float, list(known))
        """Until a series is done, its value and own error from the last screening."""
        self.counts = np.zeros(self.found.size, np.int32)
        self.is_done = np.zeros(self.found.size, bool)
        self.single: Finding | None = None
        self._rounds = collections.defaultdict[int, Rounds](
            lambda: Rounds(request.digits, target_bits(request.digits), most)
        )

    def round(self, terms: Drawn, asked: int) -> int:
        """Settle the series that these terms allow. Returns how many terms the others need."""
        is_last = bool(terms.failure) or terms.count == self._most
        self.counts[terms.which] = terms.count
        if terms.count < asked and not terms.failure:
            self._finish(0, estimate(terms.series(0), self._methods.on(terms.in_floats)))
            return 0
        with np.errstate(all="ignore"):
            block = terms.block() if self._first and terms.count >= FIRST_ROUND else None
            wanted = capped(screening.next_count(terms.count), self._most)
            if block and terms.count < screening.FIRST_COUNT and not is_last:
                return wanted
            seen = block and self._screened(block, terms, is_last)
        if not seen:
            columns = range(len(terms.which))
            return max(self._by_all_methods(terms, j, is_last, None) for j in columns)
        for j in (seen.verdicts == Verdict.ALL_METHODS).nonzero()[0]:
            self._by_all_methods(terms, j, is_last, seen)
        return wanted

    def _screened(self, block: screening.Block, terms: Drawn, is_last: bool) -> Screened:
        method, found, which, last = self._first, self.found, terms.which, terms.count - 1
        assert isinstance(method, Extrapolator)
        seen = screening.screened(
            block, method, (found.values[which], found.errors[which]), is_last
        )
        self.is_done[which] = done = seen.verdicts >= Verdict.PLAIN_SUM
        order = last * (seen.verdicts == Verdict.FITTED)
        errors: Any = np.where(done, seen.errors, seen.own_errors)
        diverges = seen.infinities != 0
        found.store(which, [seen.values, errors, Status.OK, diverges, order, 0, 1, last - order])
        if done[0] and not found.shape:
            k, sign = int(order[0]), int(seen.infinities[0]) * np.isrealobj(seen.values)
            fields = seen.values.item(), errors.item(), Status.OK, found.names[0], last + 1
            self.single = Finding(*fields, (k, last - k), method, diverges.item(), sign)._replace(
                fallback=Fallback.of(k, False)
            )
        return seen

    def _by_all_methods(self, terms: Drawn, j: int, is_last: bool, seen: Screened | None) -> int:
        i = int(terms.which[j])
        if terms.shape and terms.failure and terms.count < min(FIRST_ROUND, self._most):
            self.is_done[i] = True
            self.found.reject(i)
            return 0
        data, rounds = terms.series(j), self._rounds[i]
        result = rounds.play(data, self._methods.on(terms.in_floats), is_last)
        if not result and not is_last:
            return rounds.wanted
        is_short = result is None
        result = result or rounds.best
        assert result
        if seen and is_last and _is_screening_better(result, seen, j):
            value, error, is_short = seen.values[j].item(), seen.errors[j].item(), True
            sign = int(seen.infinities[j])
            source = self.found.names[0], terms.count, (terms.count - 1, 0), self._first
            result = Finding(value, error, Status.OK, *source, bool(sign), sign)
        if is_short and not goals.is_passable(result, self._request.digits):
            result = _fallen_short(result, data, terms, self._request)
        self._finish(i, result)
        return 0

    def _finish(self, i: int, result: Finding) -> None:
        self.is_done[i] = True
        self._rounds.pop(i, None)
        if self.found.shape:
            self.found.put(i, result)
        else:
            self.single = result


def _is_screening_better(result: Finding, seen: Screened, j: int) -> bool:
    """On steadily falling terms, a lattice cannot know better than a fit with rows to spare."""
    value, error = seen.values[j], seen.errors[j]
    if result.status is Status.EXACT or not error < (
        abs(value) / FAR if result.diverges else math.inf
    ):
        return False
    agrees = goals.size_of(result.value, value) <= goals.size_of(error) + goals.size_of(
        result.error
    )
    return bool(seen.are_monotone[j] or error < result.error or not agrees)


def _fallen_short(result: Finding, data: Data, terms: Drawn, request: Request) -> Finding:
    """A result for which there are no more terms, with the best advice that they allow."""
    result = result._replace(status=Status.MAX_TERMS)
    if failure := terms.failure:
        if not (terms.shape or _is_overflow(failure)):
            raise failure
        reason, _, _ = str(failure).partition("; ")
        return result.noting(reason=reason, remedy="write the term so that it stays in range")
    return _advised(result, data, request) if terms.is_function else result


def _is_overflow(failure: Exception) -> bool:
    is_infinite = isinstance(failure, InputError) and "inf is not" in str(failure)
    return is_infinite or isinstance(failure.__cause__, OverflowError)


def _advised(result: Finding, data: Data, request: Request) -> Finding:
    """With better advice than more terms, if they lack digits or are smooth and change slowly."""
    from antilimit._sums.far.periods import WINDOW, period_of
    from antilimit._sums.far.summand import Term

    if request.digits and rational(data.relative) * 10 ** (request.digits + 3) > 1:
        reason = f"the function's values have too few digits for digits={request.digits}"
        remedy = "let it compute in mpmath or in fractions, and not in floats, or lower digits"
        return result.noting(reason=reason, remedy=remedy)
    is_plain = data.holds is Holds.TERMS and not (data.is_exact or data.uncertainties)
    if not is_plain or len(data.values) < WINDOW:
        return result
    ctx = context(2 * data.bits)
    z = into(ctx, data.z) ** data.index_step
    terms = [into(ctx, c) * z**n for n, c in enumerate(data.values[-WINDOW:])]
    older, newer = (ctx.fsum(terms[i : i + 12], absolute=True) for i in (0, WINDOW - 12))
    is_smooth = period_of([Term(a, abs(a) * into(ctx, data.relative), abs(a)) for a in terms])
    far = "pass far=True if the function can be called at any n"
    if not any(data.values):
        result = result._replace(error=math.inf * (1 + result.error))
    if not any(data.values) or (newer > older and is_smooth == 1):
        return result.noting(remedy=f"the terms may peak further out, so {far}")
    if result.infinity or not (is_smooth and 0 < newer < 1e6 * older):
        return result
    return result.noting(
        remedy=f"{len(data.values):,} terms were not enough; since they vary smoothly, {far}"
    )
