"""The drawing loop: more and more terms of one series or of many, until each is good enough."""

import collections
from typing import Any

import attrs
import numpy as np

from antilimit._input.arguments import MAX_LENGTH, checked_integer, target_bits
from antilimit._input.data import Holds, Request
from antilimit._limits.judging.trend import Array, Trend, trend_of
from antilimit._limits.planning.estimate import estimate, infinity
from antilimit._plugins.registry import Lineup
from antilimit._results import Status
from antilimit._results.arrays import Fields, Findings
from antilimit._results.finding import Fallback, Finding
from antilimit._results.progress import ticking
from antilimit._sums.array_terms import ArrayTerms
from antilimit._sums.block import Block
from antilimit._sums.cross_checks import cross_checked, side_by_side
from antilimit._sums.fitting import FEWEST_TO_FIT, FIRST_FIT, Fit, Sums, summed
from antilimit._sums.rounds import FIRST_ROUND, Rounds, capped, grown
from antilimit._sums.shortfall import last_word
from antilimit._sums.terms import Terms

DEFAULT_MAX_TERMS = 1_000

Drawn = Terms | ArrayTerms


def checked_max_terms(max_terms: Any, default: Any = DEFAULT_MAX_TERMS) -> Any:
    return default if max_terms is None else checked_integer(max_terms, "max_terms", 1, MAX_LENGTH)


def limit(terms: Drawn, methods: Lineup, request: Request, most: int) -> Finding:
    """Draw terms in rounds. After each, the `Trend` of a series decides what becomes of it.

    - Terms that have faded away are added up, and nothing overrules that sum.
    - Terms that fall are extrapolated from beyond their last peak. Floats are fitted, and the fit
      stands once it agrees with a fit on fewer terms and passes the checks.
    - Terms that grow or stay level in one steady way get their antilimit from the lattices, unless
      they have one sign and grow more slowly than a factorial, which a cut-off may yet end.
    - Any others are drawn on. At the last term, two lengths must agree on a value, and none is `ok`
      before a pole or a peak.

    Elements of a sequence and measured terms are costly and soon drown in noise. So the lattices
    are asked in every round, unless the steps have more to show, for as long as that gains digits.
    An iterator that runs dry was a finite list.
    """
    drawing = _Drawing(terms.shape, methods, request, most)
    first = capped(FIRST_ROUND, most)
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
        self.fit = methods.for_blocks()
        others = methods.on(True) if shape or not self.fit else []
        self._known = list(dict.fromkeys(filter(None, [self.fit, *others])))
        self.found = Findings(shape, float, self._known)
        """Until a series is done, the value and the own error of its last fit."""
        self.counts = np.zeros(self.found.size, np.int32)
        self.is_done = np.zeros(self.found.size, bool)
        self.single: Finding | None = None
        self._rounds = collections.defaultdict[int, Rounds](
            lambda: Rounds(request.digits, target_bits(request.digits), most)
        )

    def round(self, terms: Drawn, asked: int) -> int:
        """Settle the series that these terms allow. Returns how many terms the others need."""
        count, is_last = terms.count, bool(terms.failure) or terms.count == self._most
        self.counts[terms.which] = count
        if count < asked and not terms.failure:
            self._finish(0, estimate(terms.series(0), self._methods.on(terms.in_floats)))
            return 0
        if terms.failure and count < min(FIRST_ROUND, self._most):
            self.is_done[terms.which] = True
            self.found.reject(terms.which)
            return 0
        is_costly = self._request.holds is Holds.ELEMENTS or terms.is_measured
        fits_first = bool(self.fit and terms.in_floats and not is_costly)
        if fits_first and count < FIRST_FIT and not is_last:
            return capped(FIRST_FIT, self._most)
        with np.errstate(all="ignore"):
            block = terms.block()
            trend = block.trend() if block else trend_of(terms.series(0))
            sums = block and self._summed(terms, block, trend, is_last)
        if self.single:
            return 0
        is_due = is_last | _is_due(trend, is_costly, has_a_fit=bool(fits_first and block))
        if block:  # sums beyond the range of doubles are for the lattices, which turn to balls
            is_due |= ~np.isfinite(block.noise) & trend.falls
        is_left = ~self.is_done[terms.which]
        for i in terms.which[is_left & ~is_due] if self._rounds else ():
            self._rounds.pop(i, None)  # what was found before a rise no longer counts
        wanted = capped(
            (64 if count < 64 else count * 5 // 2) if fits_first else grown(count), self._most
        )
        needs = [wanted] if (is_left & ~is_due).any() else []
        if len(columns := np.flatnonzero(is_left & is_due)):
            needs += self._by_all_methods(terms, block, trend, sums, columns, is_last)
        return (min if is_costly else max)(needs, default=0)

    def _summed(self, terms: Drawn, block: Block, trend: Trend, is_last: bool) -> Sums:
        """Add up or fit a block of doubles, and finish the series for which that is final."""
        which, found = terms.which, self.found
        sums = summed(
            block, trend, self.fit, Fit(found.values[which], found.errors[which]), is_last
        )
        self.is_done[which] = sums.is_final
        if sums.is_final[0] and not found.shape:
            self.single = self._finding(terms, sums, 0)
            return sums
        errors = np.where(sums.is_final, sums.errors, sums.own_errors)
        fields = Fields(
            value=sums.values,
            error=errors,
            status=sums.status,
            diverges=sums.diverges,
            order=sums.orders,
            start=terms.count - 1 - sums.orders,
        )
        found.store(which, fields)
        return sums

    def _finding(self, terms: Drawn, sums: Sums, j: int) -> Finding:
        order, diverges = int(sums.orders[j]), bool(sums.diverges[j])
        return Finding(
            value=sums.values[j].item(),
            error=sums.errors[j].item(),
            status=Status(sums.status[j]),
            label=self.found.names[0],
            terms=terms.count,
            entry=(order, terms.count - 1 - order),
            method=self._known[0],
            diverges=diverges,
            infinity=infinity(terms.series(0)) if diverges and not terms.shape else 0,
            fallback=Fallback.NONE if sums.status[j] == Status.EXACT else Fallback.of(order, False),
        )

    def _by_all_methods(
        self,
        terms: Drawn,
        block: Block | None,
        trend: Trend,
        sums: Sums | None,
        columns: Array,
        is_last: bool,
    ) -> list[int]:
        """Finish these series if possible. Returns how many terms each of the others needs."""
        methods = self._methods.on(terms.in_floats)
        if sums and terms.count >= FEWEST_TO_FIT:  # it has had its say
            methods = [method for method in methods if method is not self.fit] or methods
        heads = trend.past_peak * (self._request.holds is Holds.TERMS)
        series = {
            j: attrs.evolve(terms.series(j, block), first_used=int(heads[j])) for j in columns
        }
        found = {j: self._finding(terms, sums, j) for j in columns if sums and sums.stands_alone[j]}
        others = {j: series[j] for j in columns if j not in found}
        found |= side_by_side(others, methods)
        if is_last and self._request.holds is Holds.TERMS and not terms.is_measured:
            found = cross_checked(others, methods, found, trend, sums)
        needs = []
        for j, data in series.items():
            rounds, own = self._rounds[terms.which[j]], trend.only(j)
            fit = self._finding(terms, sums, j) if sums and sums.orders[j] else None
            if own.has_faded and data.holds is Holds.TERMS and not data.is_exact:
                result: Finding | None = rounds.added(data, methods, found.get(j))
            elif is_last or (own.has_soared and terms.in_floats):
                met = rounds.play(data, methods, True, found.get(j), fit)
                result = last_word(met, rounds.best, own, terms, data, self._request.digits)
            else:
                result = rounds.play(data, methods, False, found.get(j), fit)
            if result:
                self._finish(terms.which[j], result._replace(terms=terms.count))
            else:
                has_grown = rounds.wanted > terms.count  # which it has not for terms in groups
                needs.append(rounds.wanted if has_grown else capped(2 * terms.count, self._most))
        return needs

    def _finish(self, i: int, result: Finding) -> None:
        self.is_done[i] = True
        self._rounds.pop(i, None)
        if self.found.shape:
            self.found.put(i, result)
        else:
            self.single = result


def _is_due(trend: Trend, is_costly: bool, *, has_a_fit: bool) -> Array:
    """Whether all methods are to be asked before the last term."""
    is_over = trend.has_ended | trend.has_faded
    if is_costly:
        swells = trend.nears_a_peak & trend.is_smooth & ~trend.is_one_sided
        return is_over | ~(trend.rises | trend.has_more_to_show | swells)
    return is_over | trend.is_steady | (trend.falls & ~trend.bends & (not has_a_fit))
