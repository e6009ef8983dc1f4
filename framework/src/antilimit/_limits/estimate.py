"""The limit of one sequence, or the sum of one series, in the arithmetic that it calls for."""

import cmath
import contextlib
import math
from collections.abc import Sequence
from fractions import Fraction

import attrs

from antilimit._errors import AntilimitError, InputError
from antilimit._input import probes
from antilimit._input.data import Data, Holds, Kind
from antilimit._input.probes import Run
from antilimit._input.reading import sampled
from antilimit._lattice.runner import Lattice, deepest, on_diagonal, staircase_entry
from antilimit._limits import admission
from antilimit._limits.candidates import Memory
from antilimit._limits.choice import status_of
from antilimit._limits.outcome import Outcome, solve
from antilimit._limits.scales import FAR
from antilimit._numbers.arithmetic import DOUBLES, Arithmetic, Balls, precision
from antilimit._numbers.escalation import refine, starting_bits
from antilimit._numbers.types import Number
from antilimit._plugins import names
from antilimit._plugins.protocol import Transformation
from antilimit._results import Estimate, Status
from antilimit._results.export import exact_arithmetic, export, export_error

MAX_WINDOW = 1_024


def window(bits: int, methods: Sequence[Transformation]) -> int:
    """The most elements that one lattice is given. This caps the order, and so the cost."""
    several = len(admission.split(methods)[0]) > 1
    return min(max(bits, 64 if several else 128), MAX_WINDOW)


def estimate(
    data: Data, methods: Sequence[Transformation], memory: Memory | None = None
) -> Estimate:
    """A driver that comes back with the same series, grown at its end, passes the same `memory`."""
    if data.holds is Holds.TERMS and data.first_index < 0 and not data.z:
        raise InputError(f"the series starts at z^{data.first_index}, so z cannot be 0")
    if memory:
        memory.turn()
    if data.is_exact:
        return _exactly(data, methods, memory)
    outcome, arithmetic = judged(data, methods, memory)
    with precision(arithmetic.bits) if isinstance(arithmetic, Balls) else contextlib.nullcontext():
        return _finish(outcome, data, methods, arithmetic)


def judged(
    data: Data, methods: Sequence[Transformation], memory: Memory | None = None
) -> tuple[Outcome, Arithmetic]:
    """Floats run in doubles, unless that is what limits the result. The rest run in balls."""
    if data.kind is Kind.FLOAT and (outcome := _in_doubles(data, methods, memory)):
        return outcome, DOUBLES
    return _in_balls(data, methods, memory)


def _in_doubles(
    data: Data, methods: Sequence[Transformation], memory: Memory | None
) -> Outcome | None:
    top = abs(data.first_index) + len(data.values) * data.index_step
    try:
        if data.z and abs(math.log2(abs(DOUBLES.number(data.z)))) * top > 800:
            return None
        runs = probes.runs(DOUBLES, data)
    except (OverflowError, ValueError):
        return None
    if not (DOUBLES.in_range(runs[0].elements) and cmath.isfinite(runs[0].elements[-1])):
        return None
    outcome = solve(methods, DOUBLES, data, runs, window(data.bits, methods), memory=memory)
    panel = admission.split(methods)[0]
    noise = max(x.final_noise for x in outcome.candidates if x.method in panel)
    return None if improvable(data, outcome.verdict.value, outcome.error, noise) else outcome


def improvable(data: Data, value: complex, error: float, noise: float) -> bool:
    """Whether a sum is held back by its partial sums, which are rounded more than its terms."""
    if data.holds is Holds.ELEMENTS or data.uncertainties is not None:
        return False
    return 64 * float(data.relative) * abs(value) < error < FAR * noise


def _in_balls(
    data: Data, methods: Sequence[Transformation], memory: Memory | None
) -> tuple[Outcome, Balls]:
    longest = MAX_WINDOW if data.is_exact and len(methods) == 1 else window(data.bits, methods)

    def compute(balls: Balls) -> tuple[Outcome, Sequence[Number]]:
        runs = probes.runs(balls, data, 2 if data.holds is Holds.TERMS and data.bits <= 53 else 1)
        outcome = solve(methods, balls, data, runs, longest, memory=memory)
        verdict, witnesses = outcome.verdict, outcome.candidates[outcome.winner].witnesses
        needless = outcome.error * 2**data.bits < balls.size(verdict.value)
        drowned = verdict.noise > 2**20 * balls.radius(verdict.value) and not verdict.broke
        return outcome, [] if needless or drowned else [verdict.value, *witnesses]

    length = min(len(data.values), window(data.bits, methods))
    return refine(compute, data.bits, starting_bits(data.bits, length))


def _finish(
    outcome: Outcome, data: Data, methods: Sequence[Transformation], arithmetic: Arithmetic
) -> Estimate:
    (method, view, *_), verdict = outcome.candidates[outcome.winner], outcome.verdict
    value = export(verdict.value, data, arithmetic)
    error, status = outcome.error, Status(outcome.status)
    if arithmetic is not DOUBLES:
        error = error + arithmetic.size(verdict.value) / 2**data.bits
    if data.kind is Kind.FLOAT and not cmath.isfinite(value):
        status = Status.OUT_OF_RANGE
    k, n = on_diagonal(method, verdict.order, verdict.m)
    return Estimate(
        value=value,
        error=export_error(error, data),
        status=status,
        diverges=bool(outcome.diverges),
        method=names.label(method, methods),
        entry=(k, data.index(view.indices[n])),
        stride=view.stride,
        terms=len(data.values) + len(data.omitted),
    )


def _exactly(data: Data, methods: Sequence[Transformation], memory: Memory | None) -> Estimate:
    """Judge in balls, and then work out the winner's last staircase entry exactly."""
    numeric, left = sampled(data), list(methods)
    while True:
        outcome, balls = _in_balls(numeric, left, memory)
        method, view, *_ = outcome.candidates[outcome.winner]
        # A named method is asked for its own entry, even where the plain sum was better.
        plain = outcome.verdict.order == 0 and (len(left) > 1 or len(outcome.candidates) == 1)
        if not plain and outcome.verdict.order == 0:
            outcome = outcome._replace(winner=0)
            view = outcome.candidates[0].view
        arithmetic = exact_arithmetic(data)
        try:
            run = view.of(probes.unperturbed(arithmetic, data))
            recent = _last_entries(method, arithmetic, run, 0 if plain else None)
            break
        except AntilimitError:
            left.remove(method)
            if not left:
                raise
    value, order = recent[-1]
    exported = export(value, data, arithmetic)
    with precision(balls.bits):
        near = balls.number(sampled(attrs.evolve(data, values=[exported])).values[0])
        error = outcome.error + (near - outcome.verdict.value).abs_upper()
        verdict = outcome.verdict._replace(order=order, m=len(view.indices) - 1)
        if outcome.status <= Status.EXACT and error > 2 * outcome.error and not plain:
            outcome = outcome._replace(status=status_of(balls, verdict, error, outcome.trend))
        outcome = outcome._replace(verdict=verdict, error=error)
        result = _finish(outcome, attrs.evolve(data, kind=Kind.EXACT), methods, balls)
    result = attrs.evolve(result, value=exported)
    settled = len(recent) == 3 and all(x == value for x, _ in recent)
    if data.has_symbols:
        status = Status.EXACT if settled else Status.BREAKDOWN if verdict.broke else Status.OK
        return attrs.evolve(result, error=None, status=status, diverges=False)
    if settled and result.status is Status.EXACT and data.uncertainties is None:
        return attrs.evolve(result, error=Fraction(0))
    return result


def _last_entries(
    method: Transformation, arithmetic: Arithmetic, run: Run, max_order: int | None
) -> list[tuple[Number, int]]:
    lattice = Lattice(method, arithmetic, max_order=max_order).extend(*run)
    entries = (staircase_entry(method, m, max_order) for m in range(len(run.elements))[-3:])
    return [deepest(method, arithmetic, lattice.__getitem__, entry) for entry in entries]
