"""The limit of one sequence, or the sum of one series, as the user is owed it."""

import cmath
from collections.abc import Sequence
from fractions import Fraction

import attrs

from antilimit._errors import AntilimitError, InputError
from antilimit._input import probes
from antilimit._input.data import Data, Holds, Kind
from antilimit._input.reading import sampled
from antilimit._limits.candidates import Memory
from antilimit._limits.choice import status_of
from antilimit._limits.exactly import last_values
from antilimit._limits.outcome import Outcome
from antilimit._limits.solving import inside
from antilimit._limits.stages import judged
from antilimit._numbers.arithmetic import DOUBLES, Arithmetic
from antilimit._plugins import names
from antilimit._plugins.extrapolator import Summation
from antilimit._results import Estimate, Status
from antilimit._results.export import exact_arithmetic, export, export_error


def estimate(data: Data, methods: Sequence[Summation], memory: Memory | None = None) -> Estimate:
    """A driver that comes back with the same series, grown at its end, passes the same `memory`."""
    if data.holds is Holds.TERMS and data.first_index < 0 and not data.z:
        raise InputError(f"the series starts at z^{data.first_index}, so z cannot be 0")
    if memory:
        memory.turn()
    if data.is_exact:
        return _exactly(data, methods, memory)
    outcome, arithmetic = judged(data, methods, memory)
    with inside(arithmetic):
        return _finish(outcome, data, methods, arithmetic)


def _finish(
    outcome: Outcome, data: Data, methods: Sequence[Summation], arithmetic: Arithmetic
) -> Estimate:
    winner, verdict = outcome.field.candidates[outcome.winner], outcome.verdict
    value = export(verdict.value, data, arithmetic)
    error, status, details = outcome.error, Status(outcome.status), dict(winner.details or {})
    if arithmetic is not DOUBLES:
        error = error + arithmetic.size(verdict.value) / 2**data.bits
    if data.kind is Kind.FLOAT and not cmath.isfinite(value):
        status = Status.OUT_OF_RANGE
    if 2 * (ambiguity := arithmetic.size(winner.verdict.value - verdict.value)) > outcome.error:
        details["ambiguity"] = export_error(ambiguity, data)
    return Estimate(
        value=value,
        error=export_error(error, data),
        status=status,
        diverges=bool(outcome.diverges),
        method=names.label(winner.method, methods),
        entry=(
            verdict.order,
            data.index(winner.view.indices[verdict.m - winner.reach(verdict.order)]),
        ),
        stride=winner.view.stride,
        terms=len(data.values) + len(data.omitted),
        details=details,
        options=names.option_texts(winner.method),
    )


def _exactly(data: Data, methods: Sequence[Summation], memory: Memory | None) -> Estimate:
    """Judge in balls, and then work out the winner's value exactly."""
    run = probes.unperturbed(exact_arithmetic(data), data)  # refused at once if it is too long
    numeric, left = sampled(data), list(methods)
    while True:
        outcome, balls = judged(numeric, left, memory, lead=False)
        field = outcome.field
        # A named method is asked for its own value, even where the plain sum was better.
        if len(left) == 1 and field.panel and outcome.winner == len(field.panel):
            outcome = outcome._replace(winner=0)
        winner, arithmetic = field.candidates[outcome.winner], exact_arithmetic(data)
        try:
            recent = last_values(
                winner, arithmetic, data, run, plain=outcome.winner == len(field.panel)
            )
            break
        except AntilimitError:
            left.remove(winner.method)
            if not left:
                raise
    value, order = recent[-1]
    exported = export(value, data, arithmetic)
    with inside(balls):
        near = balls.number(sampled(attrs.evolve(data, values=[exported])).values[0])
        error = outcome.error + (near - outcome.verdict.value).abs_upper()
        verdict = outcome.verdict._replace(order=order, m=len(winner.view.indices) - 1)
        if outcome.status <= Status.EXACT and error > 2 * outcome.error and not field.ended:
            outcome = outcome._replace(status=status_of(balls, verdict, error, field.trend))
        outcome = outcome._replace(verdict=verdict, error=error)
        result = _finish(outcome, attrs.evolve(data, kind=Kind.EXACT), methods, balls)
    details = {name: x for name, x in result.details.items() if name != "ambiguity"}
    result = attrs.evolve(result, value=exported, details=details)
    settled = len(recent) == 3 and all(x == value for x, _ in recent)
    if data.has_symbols:
        status = Status.EXACT if settled else Status.BREAKDOWN if verdict.broke else Status.OK
        return attrs.evolve(result, error=None, status=status, diverges=False, details={})
    certain = data.uncertainties is None and not data.z_is_uncertain
    if (settled or field.ended) and result.status is Status.EXACT and certain:
        return attrs.evolve(result, error=Fraction(0))
    return result
