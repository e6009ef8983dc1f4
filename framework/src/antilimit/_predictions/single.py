"""The prediction for one series: judged in balls, and returned in the user's kind of number."""

import cmath
import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs
from flint import arb, fmpq

from antilimit._errors import AntilimitError
from antilimit._input.data import Data, Kind
from antilimit._input.reading import sampled
from antilimit._input.zeros import has_ended
from antilimit._numbers.arithmetic import Balls, jitter, precision
from antilimit._numbers.escalation import refine, starting_bits
from antilimit._numbers.exact import BUDGET, Functions
from antilimit._numbers.symbolic import is_rational
from antilimit._numbers.types import Number
from antilimit._plugins import names, registry
from antilimit._plugins.protocol import Method, Transformation
from antilimit._predictions import backtests
from antilimit._predictions.backtests import Backtested
from antilimit._predictions.recurrences import exact_prediction
from antilimit._predictions.selection import Choice, choose
from antilimit._predictions.singular import crossing_rows, culprit
from antilimit._predictions.spacing import Spacing
from antilimit._results import Prediction, Status, margins
from antilimit._results.export import exact_arithmetic, export, export_details, export_error

MAX_COUNT = 100

MAX_WORK = 300_000_000
"""The limit on coefficients² × count × bits for lattices, whose cells hold `count` numbers."""


def window(several: bool) -> int:
    """How many of the newest coefficients are used. This caps the order, and so the cost."""
    return 96 if several else 256


def has_rivals(methods: Sequence[Method]) -> bool:
    return len(registry.calibrated_and_others(methods)[0]) > 1


_Cache = dict[tuple[Spacing, bool, int, int], dict[int, Backtested]]


class _Attempt(NamedTuple):
    choice: Choice
    spacing: Spacing
    crossed: bool
    balls: Balls


def prediction(data: Data, methods: Sequence[Method], count: int) -> tuple[Prediction, str]:
    """The prediction for one series, and details for its warning."""
    if data.kind is Kind.SYMPY and all(map(is_rational, data.values)):
        return _of_sympy_rationals(data, methods, count)
    if not has_ended([not x for x in data.values]) and (
        exact := exact_prediction(data, methods, count)
    ):
        return exact, ""
    numeric = sampled(data) if data.is_exact else data
    done: _Cache = {}
    share = 1.0
    while True:
        found = _in_balls(numeric, methods, count, done)
        (trial, status, winner), spacing, _, balls = found
        method = methods[winner]
        spread = functools.partial(spacing.spread, length=len(data.values), count=count)
        with precision(balls.bits):
            try:
                values = _exactly(data, method, found, share) if data.is_exact else None
            except AntilimitError:
                methods = [other for other in methods if other is not method]
                if not methods:
                    raise
                if isinstance(method, Transformation):
                    share /= 2  # so that all tries together take two budgets
                continue
            values = values or [export(x, data, balls) for x in (balls.number(0), *trial.values)]
            sizes = (balls.size(x) / 2**data.bits for x in trial.values)
            bounds = [arb(0), *(a + b for a, b in zip(trial.errors, sizes, strict=True))]
            if data.is_exact and status == Status.EXACT and data.uncertainties is None:
                bounds = [arb(0)] * len(bounds)
            elif data.is_exact and not data.has_symbols and trial.forecast:
                # A predictor need not do in exact numbers all that it does in balls.
                near = balls.numbers(sampled(attrs.evolve(data, values=values[1:])).values)
                bounds[1:] = (
                    x + (a - b).abs_upper()
                    for x, a, b in zip(bounds[1:], near, trial.values, strict=True)
                )
            errors = [export_error(bound, data) for bound in bounds]
            noises = [export_error(arb(x), data) for x in trial.noises]
            details = export_details(trial.forecast.details if trial.forecast else {}, data, balls)
            newest = numeric.values[-window(several=False) :]
            detail = culprit(method, balls, newest) if status == Status.BREAKDOWN else ""
        break
    if data.kind is Kind.FLOAT and not all(map(cmath.isfinite, values)):
        status = Status.OUT_OF_RANGE
    formulas = data.kind is Kind.SYMPY and data.has_symbols
    if formulas and status <= Status.EXACT:  # at a small value, a symbol hides its higher powers
        large = _in_balls(sampled(data, is_large=True), [method], 1, {}).choice.status
        status = status if large == Status.EXACT else large
    prediction = Prediction(
        values=tuple(spread(values[1:], values[0])),
        errors=None if formulas else tuple(spread(errors[1:], errors[0])),
        start=data.first_index + len(data.values) * data.index_step,
        step=data.index_step,
        status=Status(status),
        method=names.label(method, methods),
        details=details,
        options=names.option_texts(method),
        basis=margins.Basis(
            sum(map(bool, numeric.values)), spread(noises, errors[0]), share=float(trial.share)
        ),
    )
    return prediction, detail


def _of_sympy_rationals(
    data: Data, methods: Sequence[Method], count: int
) -> tuple[Prediction, str]:
    """The prediction that fractions would get, with any exact rule, in SymPy's numbers."""
    import sympy

    numbers = attrs.evolve(sampled(data), kind=Kind.EXACT)
    found, detail = prediction(numbers, methods, count)
    values = tuple(sympy.Rational(x.numerator, x.denominator) for x in found.values)
    return attrs.evolve(found, values=values), detail


def own_prediction(data: Data, method: Method, count: int) -> Sequence[Any]:
    """The next coefficients without errors. Back-tests run only after zeros or a breakdown."""
    newest = data.values[-window(several=False) :]

    def compute(balls: Balls) -> tuple[Any, Sequence[Number]]:
        row = backtests.rows(method, balls, balls.numbers(newest), count)(len(newest) - 1)
        return None if row.broke else [export(x, data, balls) for x in row.values], row.values

    start = starting_bits(data.bits, 2 * len(newest))
    values: Sequence[Any] | None = None
    if all(newest):
        values = refine(compute, data.bits, start, lambda balls: balls.bits <= 4 * start)[0]
    return values or prediction(data, [method], count)[0].values


def _in_balls(data: Data, methods: Sequence[Method], count: int, done: _Cache) -> _Attempt:
    """Try the coefficients as they are, then across singular cells, then without regular zeros."""
    zeros = [not x for x in data.values]
    plain, spacing = Spacing(0, 1), Spacing.of(zeros)

    def attempt(spacing: Spacing, crossed: bool = False) -> _Attempt:
        squeezed = spacing.squeeze(data, window(has_rivals(methods)))
        needed = -(-count // spacing.step)
        make_rows = functools.partial(crossing_rows, data.bits) if crossed else backtests.rows

        def compute(balls: Balls) -> tuple[Choice, list[Number]]:
            known = done.setdefault((spacing, crossed, len(squeezed.values), balls.bits), {})
            choice = choose(methods, balls, squeezed, needed, make_rows, known)
            trial = choice.trial
            return choice, [*trial.values, *[balls.broken] * bool(trial.broke)]

        most = _affordable_bits(methods, len(squeezed.values), needed)
        bits = int(min(data.bits, most))
        start = starting_bits(bits, 2 * len(squeezed.values)) * (4 if crossed else 1)
        # A single method gets any precision that it needs. One of several may drop out.
        ceiling = 4 * most if has_rivals(methods) else math.inf
        choice, balls = refine(compute, bits, start, lambda balls: balls.bits <= ceiling)
        return _Attempt(choice, spacing, crossed, balls)

    if has_ended(zeros):
        return _ended(data, count)
    if has_rivals(methods):
        return attempt(spacing)
    found = attempt(plain)
    if found.choice.trial.broke and isinstance(methods[found.choice.winner], Transformation):
        crossing = attempt(plain, crossed=True)
        found = found if crossing.choice.trial.broke else crossing
    if spacing == plain or (spacing.step == 1 and not found.choice.trial.broke):
        return found
    return _reconciled(found, attempt(spacing), len(data.values), count)


def _affordable_bits(methods: Sequence[Method], length: int, count: int) -> float:
    """The most precision to aim at. What is lost shows in the radii, and so in the errors."""
    if not any(isinstance(method, Transformation) for method in methods):
        return math.inf
    return max(MAX_WORK // (length**2 * count), 256)


def _ended(data: Data, count: int) -> _Attempt:
    zeros = [arb(0)] * count
    trial = Backtested(zeros, zeros, 0.0, zeros, 0.0, False, True)
    return _Attempt(Choice(trial, Status.EXACT, 0), Spacing(0, 1), False, Balls(data.bits))


def _reconciled(own: _Attempt, squeezed: _Attempt, length: int, count: int) -> _Attempt:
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


def _exactly(data: Data, method: Method, found: _Attempt, share: float) -> list[Any]:
    """A zero, and then the winner's predictions in exact numbers, on this share of the budget."""
    squeezed = found.spacing.squeeze(data, window(several=False))
    count, last = len(found.choice.trial.values), len(squeezed.values) - 1
    arithmetic = exact_arithmetic(data, *["delta"] * found.crossed)
    arithmetic.spend([fmpq(2) ** int(((1 - share) * BUDGET) ** (2 / 3))])
    coefficients = arithmetic.numbers(squeezed.values)
    if has_ended([c == 0 for c in coefficients]):
        values: Sequence[Number] = [arithmetic.number(0)] * count
    elif found.crossed and isinstance(arithmetic, Functions):
        delta = arithmetic.variable("delta")
        moved = [c + delta * jitter(n) for n, c in enumerate(coefficients)]
        row = backtests.rows(method, arithmetic, moved, count)(last)
        values = [arithmetic.at_zero(x, "delta") for x in row.values]
    else:
        values = backtests.rows(method, arithmetic, coefficients, count)(last).values
    return [export(x, data, arithmetic) for x in (arithmetic.number(0), *values)]
