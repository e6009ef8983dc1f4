"""The sums of a block of doubles: plain, or by a method that has `remainders` and the judge."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from antilimit._errors import PluginError, guard
from antilimit._input import probes
from antilimit._input.batches import FEW
from antilimit._input.data import Data, Holds
from antilimit._input.zeros import NEGLIGIBLE
from antilimit._limits.judging.choice import Judge
from antilimit._limits.judging.course import Course
from antilimit._limits.judging.evidence import Evidence
from antilimit._limits.judging.trend import Array, Trend
from antilimit._limits.scales import ABRUPT, FAR
from antilimit._numbers.arithmetic import DOUBLES, EPSILON
from antilimit._numbers.lanes import LANES
from antilimit._plugins.extrapolator import Extrapolator
from antilimit._results import Status
from antilimit._sums import goals
from antilimit._sums.block import Block

FEWEST_TO_FIT, FIRST_FIT = 24, 36
"""Rounds with a fit have 36, 64, 160, 400, 1,000 terms, and so on."""

FEW_TERMS = 50
"""On up to this many terms, lattices may do far better than a fit, also across a peak."""

# These were set on sums with closed forms, and on powers of n with a weak factor exp(-εn).
_ALL_DIGITS = 1e-13  # a relative error that more terms need not improve
_NOISE_FLOOR = 3  # nor one within this many times the rounding of the plain sum
_SETTLED = 1e-9  # a relative error with which a series stops as soon as a round gains little
_PATIENCE = 160  # up to this many terms, a round that gains little may hide a weak factor
_GAIN = 4  # a round gains if it divides the error by this
_HARMONIC, _LEVEL = 0.3, 0.9  # what 1/n and level terms keep, at least, as n is tripled
_BRIEF = 10  # terms enough for the checks that look at the newest only
_ROUNDED = 1e-3  # a relative error that is `ok` if it comes from the rounding of the terms


class Sums(NamedTuple):
    """One item for each series of a block."""

    values: Array
    own_errors: Array
    """Those that the method states, with the rounding of the terms; infinite without a fit."""
    errors: Array
    """Those that hold after the round before and the checks have been heard."""
    status: Array
    diverges: Array
    orders: Array
    """0 for a plain sum."""
    is_final: Array
    stands_alone: Array
    """Whether no lattice can know better."""


class Fit(NamedTuple):
    values: Array
    errors: Array


def summed(
    block: Block, trend: Trend, method: Extrapolator | None, before: Fit, is_last: bool
) -> Sums:
    """Add up the terms that have faded, and fit those that fall."""
    of_terms, size, count = block.holds is Holds.TERMS, len(block.totals), len(block.terms)
    is_added = trend.has_faded | (trend.has_ended & of_terms & (count > FEWEST_TO_FIT))
    # What has sunk below the rounding adds up to more, the longer it took to get there.
    unseen = (block.absolute if of_terms else block.noise) * trend.length / 4
    errors = np.where(is_added | (trend.length == 0), block.noise + unseen, math.inf)
    values, own = block.totals.copy(), np.full(size, math.inf)
    diverges, stands = np.zeros(size, bool), is_added.copy()

    is_rising = trend.has_more_to_show | trend.is_steady | trend.has_climbed
    may_fall = ~(is_rising | (trend.is_one_sided & trend.is_smooth))
    is_unfit = trend.nears_a_peak | trend.has_faded | trend.has_ended
    suits = (trend.falls | may_fall if is_last else trend.falls & ~trend.will_fade) & ~is_unfit
    if method and count >= FEWEST_TO_FIT and len(j := suits.nonzero()[0]):
        some, theirs = block.only(j), trend.only(j)
        fit, before = _fits(some, theirs, method, Fit(before.values[j], before.errors[j]), is_last)
        values[j], own[j] = fit
        if np.isfinite(before.errors).any():
            errors[j], diverges[j], stands[j] = _borne_out(some, theirs, fit, before, is_last)

    first = abs(block.terms[0]) + (block.terms[0] == 0) * abs(block.terms[:2]).sum(axis=0)
    has_digits = (errors <= _ROUNDED * abs(values)) | goals.is_zero(errors, first)
    is_fitted = np.isfinite(errors) & suits
    is_exact = trend.has_ended & (not block.absolute)
    is_hopeless = trend.nears_a_peak & (trend.is_smooth | trend.is_one_sided)
    # On terms of one sign that have long been falling, lattices lack the fit's rows to spare.
    is_slow = trend.is_one_sided & trend.falls & (2 * trend.past_peak <= count)
    is_best = is_fitted & (is_slow | (errors <= _SETTLED * abs(values))) & (count > FEW_TERMS)
    return Sums(
        values=values,
        own_errors=own,
        errors=errors,
        status=np.where(is_exact, Status.EXACT.value, Status.OK.value),
        diverges=diverges,
        orders=(count - 1) * is_fitted,
        is_final=stands & has_digits & np.isfinite(values + errors) & (of_terms | is_added),
        stands_alone=(is_added | is_hopeless | is_best | (trend.length == 0)) & of_terms,
    )


def _fits(
    block: Block, trend: Trend, method: Extrapolator, before: Fit, is_last: bool
) -> tuple[Fit, Fit]:
    """The method's fit from the last peak on, and one on fewer terms to hold it against."""
    totals, count, is_first = block.totals, len(block.terms), np.isinf(before.errors)
    # For a first look, and for many series, more terms cost less than a wider search.
    enough = _SETTLED * abs(totals) * (is_first | (len(totals) > FEW)) * (count <= _PATIENCE)
    if len(totals) > FEW:
        enough = np.clip(before.errors / 10, enough, abs(totals))
    sharp = _ALL_DIGITS * abs(totals)
    tolerances = np.maximum(sharp, block.noise) + enough * (not is_last)
    seen = block.terms * (np.arange(count)[:, None] >= trend.past_peak)
    rests, spreads = _remainders(method, seen, tolerances)
    # A shorter fit stands in for the round before if this round may be the last: by `max_terms`,
    # or as the first, with all digits. Waves may have had only a rough fit before.
    if is_last:
        is_new = is_first | ((FAR * FAR * spreads < before.errors) & ~trend.is_one_sided)
    else:
        is_new = trend.is_smooth & (spreads <= sharp) & (count == FIRST_FIT)
    if len(j := is_new.nonzero()[0]):
        before = Fit(before.values + 0 * totals, before.errors)
        shorter = count - (count - trend.past_peak.max()) // (4 if is_last else 3)
        its_rests, its_spreads = _remainders(method, seen[:shorter, j], tolerances[j])
        before.values[j] = its_rests + totals[j] - block.terms[shorter:, j].sum(axis=0)
        before.errors[j] = np.where(is_last | (its_spreads <= sharp[j]), its_spreads, math.inf)
    return Fit(totals + rests, spreads + block.noise + EPSILON * abs(rests)), before


def _borne_out(
    block: Block, trend: Trend, fit: Fit, before: Fit, is_last: bool
) -> tuple[Array, Array, Array]:
    """The errors after the earlier fit and the checks; `diverges`; and whether the fit stands."""
    (values, own), sizes, count = fit, abs(block.terms), len(block.terms)
    # A sum of zero has no digits, so its error is measured by the first terms.
    scale = np.where(abs(values) > own, abs(values), sizes[0] + sizes[1])
    apart = np.where(np.isinf(before.errors), math.inf, abs(values - before.values))
    agrees = np.isfinite(apart) & (apart <= own + before.errors)
    is_sharp = agrees & (own <= np.maximum(_ALL_DIGITS * scale, _NOISE_FLOOR * block.noise))
    has_gained, rests = _GAIN * own < before.errors, abs(values - block.totals)
    # Rounds that contradict each other and gain nothing may drift on, by as much each time, until
    # the cause of the drift is as large as the terms.
    drift = apart * np.fmax(3, ~(has_gained | agrees) * np.log(abs(values) / apart))
    # A method understates its error where it adds far more than the terms that it has seen.
    reach = np.minimum(np.maximum(rests / sizes[count // 4 :].sum(axis=0), 1), 10)
    widened = np.maximum(2 * reach * (own - block.noise), np.where(has_gained & agrees, 0, drift))
    errors = np.where(is_sharp, own, widened + block.noise)
    has_stalled = ~has_gained & (errors <= _SETTLED * scale) & (count > _PATIENCE)
    may_stand = (is_sharp | has_stalled) & trend.falls & (is_last | ~trend.bends)
    # A fit counts as exact if the round before has foretold it. Terms of one sign may be drifting.
    margin = np.where(trend.is_one_sided, ABRUPT, FAR)
    is_foretold = agrees & (margin * (apart + own) < rests + sizes[count // 2 :].max(axis=0))
    evidence = Evidence(
        value=values,
        order=0,
        m=0,
        noise=block.noise,
        step=0.0,
        tail=0.0,
        halved=apart,
        spread=errors - block.noise,
        exact=is_foretold,
    )
    is_due = (may_stand | is_last | (block.holds is Holds.ELEMENTS)) & np.isfinite(values + errors)
    checked, diverges = _checked(block, evidence, is_due, is_foretold & trend.is_smooth)
    # The newest terms may mislead the judge, where all have fallen too far to diverge.
    old, new = (sizes[i * count // 4 :][: count // 4].max(axis=0) for i in (1, 3))
    diverges &= new > old * np.where(trend.is_one_sided, _HARMONIC, _LEVEL)
    return np.maximum(checked, block.noise), diverges, may_stand & (checked <= _GAIN * errors)


def _checked(block: Block, fit: Evidence, is_due: Array, is_brief: Array) -> tuple[Array, Array]:
    """The judge's errors, which are infinite where none is due; and whether the series diverge.

    The checks that look far back excuse an exact fit, so a `brief` look spares them the work.
    """
    errors, diverges = np.full(len(is_due), math.inf), np.zeros(len(is_due), bool)
    for some, most in ((is_due & is_brief, _BRIEF), (is_due & ~is_brief, len(block.terms))):
        if len(columns := some.nonzero()[0]):
            for j, data, unit in _without_zeros(block, columns, most):
                errors[j], diverges[j] = _judged(data, fit, j, unit)
    return errors, diverges


def _remainders(method: Extrapolator, terms: Array, tolerances: Array) -> tuple[Array, Array]:
    with guard(method.name):
        rests, errors = map(np.asarray, method.remainders(terms.T, tolerances))
        if not rests.shape == errors.shape == tolerances.shape:
            raise PluginError(
                f"{method.name}: `remainders` must return two arrays of shape {tolerances.shape}"
            )
    known = np.isfinite(rests) & (errors >= 0)
    return np.where(known, rests, 0), np.where(known, errors, math.inf)


def _without_zeros(block: Block, columns: Array, most: int) -> Iterator[tuple[Array, Data, Array]]:
    """Groups of these series, with equally many of their newest nonzero terms, in these units.

    The first row stands for all earlier terms. A small group is split into single series.
    """
    sizes, numbers = abs(block.terms[:, columns]), block.numbers[:, columns]
    units = np.ldexp(0.5, np.frexp(sizes.max(axis=0))[1])
    is_kept = sizes > units * NEGLIGIBLE**6  # or products of terms could underflow
    is_kept[1:-1] &= sizes[1:-1] > NEGLIGIBLE * np.minimum(sizes[:-2], sizes[2:])
    is_kept[-1] &= sizes[-1] > NEGLIGIBLE * sizes[-2]
    is_kept[0] = True
    if not is_kept.all():
        numbers = np.take_along_axis(numbers, is_kept.argsort(axis=0, kind="stable"), 0)
    lengths = is_kept.sum(axis=0)
    for octave in set((octaves := np.rint(np.log2(len(sizes) / lengths))).tolist()):
        members = (octaves == octave).nonzero()[0]
        for j in [members] if len(members) > FEW else members[:, None]:
            length = lengths[j].min()
            rows = numbers[-min(length, most) :, j] / units[j]
            if block.holds is Holds.TERMS:
                rows[0] += numbers[: -len(rows), j].sum(axis=0) / units[j]
            data = Data(
                list(rows) if len(j) > 1 else rows[:, 0].tolist(),
                holds=block.holds,
                relative=float(block.relative[columns[j]].max()),
                is_complex=np.iscomplexobj(rows),
                omitted=range(length - len(rows)),
            )
            yield columns[j], data, units[j]


def _judged(data: Data, fit: Evidence, j: Array, unit: Array) -> tuple[Array, Array]:
    """The judge's errors for the series `j` of the fit, and whether they diverge."""
    arithmetic, last = LANES if len(j) > 1 else DOUBLES, len(data.values) - 1
    fields = {name: getattr(fit, name)[j] / unit for name in ("value", "noise", "halved", "spread")}
    fields["exact"] = np.asarray(fit.exact)[j]
    own = fit._replace(
        order=last, m=last, **{name: x if len(j) > 1 else x.item() for name, x in fields.items()}
    )
    course = Course(arithmetic, data, probes.runs(arithmetic, data), range(last + 1))
    winner, error, _, diverges, _ = Judge(course, data.is_complex).decide([own])
    return (error + abs(winner.value - own.value)) * unit, diverges
