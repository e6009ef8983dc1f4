"""The next coefficients of a series: the choice of method, and the way round zeros."""

import cmath
import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import attrs
from flint import arb, fmpq

from antilimit import _power_series
from antilimit._errors import TooLargeError, blame
from antilimit._estimates import backtests, probes, views
from antilimit._estimates.backtests import Row, Rows, Trial
from antilimit._estimates.rules import FAR
from antilimit._lattice import staircase_entry
from antilimit._numbers import inputs
from antilimit._numbers.arithmetic import Arithmetic, Balls, but_not, jitter, precision, rational
from antilimit._numbers.escalation import refine, starting_bits
from antilimit._numbers.exact import Functions
from antilimit._numbers.inputs import Data, Kind
from antilimit._numbers.outputs import exact_arithmetic, export, export_error
from antilimit._protocol import Method, Number, Transformation, newest
from antilimit._results import Prediction, Status

MAX_COUNT = 100

USEFUL = 0.2
"""A prediction is `ok` if its error is below this share of the size expected of it."""

ENOUGH = 8
"""With fewer coefficients than this, a failure is put down to their number."""

MakeRows = Callable[[Method, Arithmetic, Sequence[Number], int], Rows]


def window(methods: int) -> int:
    """How many of the newest coefficients are used. This caps the order, and so the cost."""
    return 96 if methods > 1 else 256


def can_predict(method: Method) -> bool:
    try:
        return not isinstance(method, Transformation) or _power_series.reproduces_series(method)
    except Exception:
        return False


class Choice(NamedTuple):
    trial: Trial
    status: Any
    winner: Any


def choose(
    methods: Sequence[Method],
    arithmetic: Arithmetic,
    data: Data,
    count: int,
    make_rows: MakeRows = backtests.rows,
) -> Choice:
    """The method with the best back-tests, its errors widened to reach those that dissent."""
    where, size = arithmetic.where, arithmetic.size
    copies = probes.copies(arithmetic, data)
    exactness = arithmetic.number(max(1024 * rational(data.relative), fmpq(1, 2**data.bits)))
    trials, failures = {}, []
    for i, method in enumerate(methods):
        try:
            trials[i] = backtests.trial(method, arithmetic, copies, count, exactness, make_rows)
        except Exception as failure:
            failures.append(blame(method.name, failure))
    if not trials:
        raise failures[0]

    def either(condition: Any, new: Any, old: Any) -> Any:
        if isinstance(new, list):
            return [where(condition, *pair) for pair in zip(new, old, strict=True)]
        return where(condition, new, old)

    (winner, best), *others = trials.items()
    for i, trial in others:
        better = (trial.merit < best.merit) | but_not(True, arithmetic.finite(best.merit))
        best = Trial(*(either(better, *pair) for pair in zip(trial, best, strict=True)))
        winner = where(better, i, winner)
    errors = list(best.errors)
    for trial in trials.values() if others else ():
        for j, (own, other) in enumerate(zip(best.errors, trial.errors, strict=True)):
            apart = size(trial.values[j] - best.values[j])
            dissents = (apart > own + other) & (other < FAR * own)
            errors[j] = where(dissents & (apart > errors[j]), apart, errors[j])
    best = best._replace(errors=errors)
    return Choice(best, _status(arithmetic, best, len(data.values)), winner)


def _status(arithmetic: Arithmetic, trial: Trial, length: int) -> Any:
    where = arithmetic.where
    unsettled = Status.TOO_FEW_TERMS if length < ENOUGH else Status.NOT_CONVERGED
    failure = where(trial.errors[0] < 2 * trial.noise, Status.NOISY, unsettled)
    good = trial.errors[0] <= USEFUL * trial.scale
    status = where(trial.broke, Status.BREAKDOWN, where(good, Status.OK, failure))
    return where(trial.exact & good, Status.EXACT, status)


class Spacing(NamedTuple):
    """The nonzero coefficients of a series lie at first, first + step, ..."""

    first: int
    step: int

    @classmethod
    def of(cls, zeros: Sequence[bool]) -> "Spacing":
        places = [n for n, zero in enumerate(zeros) if not zero]
        if len(places) < 3:
            return cls(0, 1)
        return cls(places[0], math.gcd(*(n - places[0] for n in places)))

    def squeeze(self, data: Data, limit: int) -> Data:
        """The series without its regular zeros, and cut to its newest `limit` coefficients."""
        kept = slice(self.first, None, self.step)
        deviations = None if data.uncertainties is None else data.uncertainties[kept][-limit:]
        return attrs.evolve(data, values=data.values[kept][-limit:], uncertainties=deviations)

    def spread(self, found: Sequence[Any], zero: Any, length: int, count: int) -> list[Any]:
        """Predictions for a squeezed series, with the zeros put back."""
        remaining = iter(found)
        places = range(length, length + count)
        return [zero if (n - self.first) % self.step else next(remaining) for n in places]


class Found(NamedTuple):
    choice: Choice
    spacing: Spacing
    crossed: bool
    balls: Balls


def predict(data: Data, methods: Sequence[Method], count: int) -> tuple[Prediction, str]:
    """The prediction for one series, and details for its warning."""
    numeric = inputs.sampled(data) if data.is_exact else data
    while True:
        found = _in_balls(numeric, methods, count)
        (trial, status, winner), spacing, _, balls = found
        method = methods[winner]
        spread = functools.partial(spacing.spread, length=len(data.values), count=count)
        with precision(balls.bits):
            try:
                values = _exactly(data, method, found) if data.is_exact else None
            except TooLargeError:
                methods = [other for other in methods if other is not method]
                if not methods:
                    raise
                continue
            values = values or [export(x, data, balls) for x in (balls.number(0), *trial.values)]
            sizes = (balls.size(x) / 2**data.bits for x in trial.values)
            bounds = [arb(0), *(a + b for a, b in zip(trial.errors, sizes, strict=True))]
            if data.is_exact and status == Status.EXACT and data.uncertainties is None:
                bounds = [arb(0)] * len(bounds)
            errors = [export_error(bound, data) for bound in bounds]
            detail = _culprit(method, balls, numeric) if status == Status.BREAKDOWN else ""
        break
    if data.kind is Kind.FLOAT and not all(map(cmath.isfinite, values)):
        status = Status.OUT_OF_RANGE
    formulas = data.kind is Kind.SYMPY and inputs.has_symbols(data)
    prediction = Prediction(
        values=tuple(spread(values[1:], values[0])),
        errors=None if formulas else tuple(spread(errors[1:], errors[0])),
        start=data.first_index + len(data.values) * data.index_step,
        step=data.index_step,
        status=Status.OK if formulas and status != Status.BREAKDOWN else Status(status),
        method=method.name,
    )
    return prediction, detail


def _in_balls(data: Data, methods: Sequence[Method], count: int) -> Found:
    """Try the coefficients as they are, then across singular cells, then without regular zeros."""
    zeros = [not x for x in data.values]
    plain, spacing = Spacing(0, 1), Spacing.of(zeros)

    def attempt(spacing: Spacing, crossed: bool = False) -> Found:
        squeezed = spacing.squeeze(data, window(len(methods)))
        needed = -(-count // spacing.step)
        make_rows = functools.partial(_crossing_rows, data.bits) if crossed else backtests.rows

        def compute(balls: Balls) -> tuple[Choice, list[Number]]:
            choice = choose(methods, balls, squeezed, needed, make_rows)
            trial = choice.trial
            return choice, [*trial.values, *[balls.broken] * bool(trial.broke)]

        start = starting_bits(data.bits, 2 * len(squeezed.values)) * (4 if crossed else 1)
        choice, balls = refine(compute, data.bits, start)
        return Found(choice, spacing, crossed, balls)

    if views.has_ended(zeros):
        return _ended(data, count)
    if len(methods) > 1:
        return attempt(spacing)
    found = attempt(plain)
    if found.choice.trial.broke and isinstance(methods[0], Transformation):
        crossing = attempt(plain, crossed=True)
        found = found if crossing.choice.trial.broke else crossing
    if spacing == plain or (spacing.step == 1 and not found.choice.trial.broke):
        return found
    return _reconciled(found, attempt(spacing), len(data.values), count)


def _ended(data: Data, count: int) -> Found:
    zeros = [arb(0)] * count
    trial = Trial(zeros, zeros, 0.0, 0.0, 0.0, False, True)
    return Found(Choice(trial, Status.EXACT, 0), Spacing(0, 1), False, Balls(data.bits))


def _reconciled(own: Found, squeezed: Found, length: int, count: int) -> Found:
    """The method's own entry, if it exists and lies within the errors of the squeezed series."""
    trial, other = own.choice.trial, squeezed.choice.trial
    if trial.broke:
        return squeezed
    if squeezed.choice.status > Status.EXACT:
        return own
    with precision(own.balls.bits):
        values, errors = (
            squeezed.spacing.spread(x, arb(0), length, count) for x in (other.values, other.errors)
        )
        gaps = [own.balls.size(a - b) for a, b in zip(trial.values, values, strict=True)]
        allowed = [error + other.scale / 2**100 for error in errors]
        if any(gap > most for gap, most in zip(gaps, allowed, strict=True)):
            return squeezed
        trial = trial._replace(errors=[a + b for a, b in zip(gaps, errors, strict=True)])
    return own._replace(choice=squeezed.choice._replace(trial=trial))


def _crossing_rows(
    bits: int, method: Method, balls: Arithmetic, coefficients: Sequence[Number], count: int
) -> Rows:
    """Predictions as limits over coefficients that are moved off a singular cell ever so slightly.

    The limit is taken to exist if two different ways of moving them lead to the same value.
    """
    sizes = [balls.size(c) for c in coefficients if c != 0] or [arb(1)]
    delta = min(sizes) * arb((1, -2 * bits - 64))
    moved = ([c + delta * jitter(n, way) for n, c in enumerate(coefficients)] for way in (0, 1))
    one, other = (backtests.rows(method, balls, x, count) for x in moved)

    def row(m: int) -> Row:
        a, b = one(m), other(m)
        values, apart = [], a.broke or b.broke
        for x, y in zip(a.values, b.values, strict=True):
            gap = balls.size(x - y)
            apart |= gap > (balls.size(x) + min(sizes)) / 2**bits
            values.append(x + arb(0, 64 * gap))
        return backtests.rows(method, balls, coefficients, count)(m) if apart else Row(values)

    return row


def _exactly(data: Data, method: Method, found: Found) -> list[Any]:
    """A zero, and then the predictions that were judged in balls, worked out exactly."""
    squeezed = found.spacing.squeeze(data, window(1))
    count, last = len(found.choice.trial.values), len(squeezed.values) - 1
    arithmetic = exact_arithmetic(data, *["delta"] * found.crossed)
    coefficients = arithmetic.numbers(squeezed.values)
    if views.has_ended([c == 0 for c in coefficients]):
        values: Sequence[Number] = [arithmetic.number(0)] * count
    elif found.crossed and isinstance(arithmetic, Functions):
        delta = arithmetic.variable("delta")
        moved = [c + delta * jitter(n) for n, c in enumerate(coefficients)]
        row = backtests.rows(method, arithmetic, moved, count)(last)
        values = [arithmetic.at_zero(x, "delta") for x in row.values]
    else:
        values = backtests.rows(method, arithmetic, coefficients, count)(last).values
    return [export(x, data, arithmetic) for x in (arithmetic.number(0), *values)]


def _culprit(method: Method, balls: Balls, data: Data) -> str:
    """Name the first cell that divides by zero."""
    if not isinstance(method, Transformation):
        return ""
    coefficients = balls.numbers(data.values[-window(1) :])
    last = len(coefficients) - 1
    lookup = _power_series.expansions(method, balls, coefficients, 1)
    order, start = staircase_entry(method, last)
    entries = (
        (k, n) for k in range(order + 1) for n in range(start, last + 1 - newest(method, k, 0))
    )
    entry = next((e for e in entries if not balls.finite(lookup(e)[0])), (order, start))
    return f"entry {entry} does not exist, so a lower order stands in for {(order, start)}; "
