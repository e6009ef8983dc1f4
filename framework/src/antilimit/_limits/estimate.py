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
from antilimit._input.reading import sampled
from antilimit._limits import admission, extrapolated
from antilimit._limits.candidates import Memory
from antilimit._limits.choice import status_of
from antilimit._limits.exactly import last_values
from antilimit._limits.leaders import leader
from antilimit._limits.outcome import Outcome, conclude, solve
from antilimit._limits.scales import FAR
from antilimit._numbers.arithmetic import DOUBLES, Arithmetic, Balls, precision, rational
from antilimit._numbers.escalation import refine, starting_bits
from antilimit._numbers.types import Number
from antilimit._plugins import names
from antilimit._plugins.extrapolator import Extrapolator, Summation
from antilimit._plugins.protocol import Transformation
from antilimit._results import Estimate, Status
from antilimit._results.export import exact_arithmetic, export, export_error

MAX_WINDOW = 1_024

MAX_FIT_BITS = 50_000
"""Beyond this product of length and precision, extrapolators run only if no lattice does."""


def window(bits: int, methods: Sequence[Summation]) -> int:
    """The most elements that one lattice is given. This caps the order, and so the cost."""
    several = sum(isinstance(m, Transformation) for m in admission.split(methods)[0]) > 1
    return min(max(bits, 64 if several else 128), MAX_WINDOW)


def estimate(data: Data, methods: Sequence[Summation], memory: Memory | None = None) -> Estimate:
    """A driver that comes back with the same series, grown at its end, passes the same `memory`."""
    if data.holds is Holds.TERMS and data.first_index < 0 and not data.z:
        raise InputError(f"the series starts at z^{data.first_index}, so z cannot be 0")
    if memory:
        memory.turn()
    if data.is_exact:
        return _exactly(data, methods, memory)
    outcome, arithmetic = judged(data, methods, memory)
    with _inside(arithmetic):
        return _finish(outcome, data, methods, arithmetic)


def judged(
    data: Data, methods: Sequence[Summation], memory: Memory | None = None, lead: bool = True
) -> tuple[Outcome, Arithmetic]:
    """Lattices first: in balls or, on floats, in doubles unless that is what limits the result.

    Extrapolators cost far more, and are tried only if the lattices fall short.
    """
    methods = admission.at_nodes(methods, data.nodes)
    if lead and (led := _by_leader(data, methods)):
        return led
    outcome, arithmetic = _by_lattices(data, methods, memory)
    panel, challengers = (
        [m for m in group if isinstance(m, Extrapolator)] for group in admission.split(methods)
    )
    field = outcome.field
    costly = min(len(data.values), data.bits) * data.bits > MAX_FIT_BITS
    with _inside(arithmetic):
        if (
            field.ended
            or not (panel or challengers)
            or (field.panel and (costly or _suffices(outcome, data, arithmetic)))
        ):
            return outcome, arithmetic
        found, failures = extrapolated.gather(
            panel, arithmetic, data, field.zeros, asked=len(methods) == 1
        )
        if not (found or field.panel) and (failures := field.failures + failures):
            raise failures[0]
        others, _ = extrapolated.gather(challengers, arithmetic, data, field.zeros, asked=False)
        field = field._replace(panel=field.panel + found, challengers=field.challengers + others)
        return conclude(arithmetic, data, field), arithmetic


def _by_lattices(
    data: Data, methods: Sequence[Summation], memory: Memory | None
) -> tuple[Outcome, Arithmetic]:
    if data.kind is Kind.FLOAT and (outcome := _in_doubles(data, methods, memory)):
        return outcome, DOUBLES
    return _in_balls(data, methods, memory)


def _by_leader(data: Data, methods: Sequence[Summation]) -> tuple[Outcome, Arithmetic] | None:
    """The outcome of one method, if no other could add a digit to it."""
    if not (first := leader(data, methods)):
        return None
    try:
        outcome, arithmetic = _by_lattices(data, [first], None)
    except AntilimitError:
        return None
    with _inside(arithmetic):
        slack = FAR if data.kind is Kind.FLOAT else 1
        sharp = outcome.error * 2**data.bits < slack * arithmetic.size(outcome.verdict.value)
    return (outcome, arithmetic) if sharp and outcome.status <= Status.EXACT else None


def _inside(arithmetic: Arithmetic) -> contextlib.AbstractContextManager[None]:
    return precision(arithmetic.bits) if isinstance(arithmetic, Balls) else contextlib.nullcontext()


def _suffices(outcome: Outcome, data: Data, arithmetic: Arithmetic) -> bool:
    """Whether a result has the digits wanted, or half of them and all that noise allows."""
    size, error = arithmetic.size(outcome.verdict.value), outcome.error
    if outcome.status > Status.OK or data.nodes:
        return bool(outcome.status == Status.EXACT)
    slack = FAR * FAR if data.kind is Kind.FLOAT else 8
    noisy = error < FAR * outcome.verdict.noise and error * 2 ** (data.bits // 2) < size
    return bool(error * 2**data.bits < slack * size or noisy)


def _in_doubles(data: Data, methods: Sequence[Summation], memory: Memory | None) -> Outcome | None:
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
    noise = max((x.final_noise for x in outcome.field.panel), default=0.0)
    return None if improvable(data, outcome.verdict.value, outcome.error, noise) else outcome


def improvable(data: Data, value: complex, error: float, noise: float) -> bool:
    """Whether a sum is held back by its partial sums, which are rounded more than its terms."""
    if data.holds is Holds.ELEMENTS or data.uncertainties is not None:
        return False
    return 64 * float(data.relative) * abs(value) < error < FAR * noise


def _in_balls(
    data: Data, methods: Sequence[Summation], memory: Memory | None
) -> tuple[Outcome, Balls]:
    longest = MAX_WINDOW if data.is_exact and len(methods) == 1 else window(data.bits, methods)

    def compute(balls: Balls) -> tuple[Outcome, Sequence[Number]]:
        runs = probes.runs(balls, data, 2 if data.holds is Holds.TERMS and data.bits <= 53 else 1)
        outcome = solve(methods, balls, data, runs, longest, memory=memory)
        verdict, witnesses = outcome.verdict, outcome.field.candidates[outcome.winner].witnesses
        needless = outcome.error * 2**data.bits < balls.size(verdict.value)
        drowned = verdict.noise > 2**20 * balls.radius(verdict.value) and not verdict.broke
        return outcome, [] if needless or drowned else [verdict.value, *witnesses]

    length = min(len(data.values), window(data.bits, methods))
    start = starting_bits(data.bits, length)
    if len(methods) == 1 and _is_overprecise(data):
        # Rounding that is this small can ride along in the radii, which spares the second run.
        with precision(start):
            balls = Balls(start)
            outcome = solve(methods, balls, data, [probes.enclosed(balls, data)], longest)
            noise, size = outcome.verdict.noise, balls.size(outcome.verdict.value)
            negligible = FAR * noise * 2**data.bits < size or FAR**3 * noise < outcome.error
            if negligible and not any(x.verdict.broke for x in outcome.field.panel):
                return outcome, balls
    return refine(compute, data.bits, start)


def _is_overprecise(data: Data) -> bool:
    other = data.absolute or data.z_rounding or data.uncertainties is not None
    return not other and 0 < rational(data.relative) * 4**data.bits < 1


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
    with _inside(balls):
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
    if (settled or field.ended) and result.status is Status.EXACT and data.uncertainties is None:
        return attrs.evolve(result, error=Fraction(0))
    return result
