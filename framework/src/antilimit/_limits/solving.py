"""Run lattices in the arithmetic and at the precision that the input calls for."""

import cmath
import contextlib
import math
from collections.abc import Sequence

from antilimit._errors import TooLargeError
from antilimit._input import probes
from antilimit._input.data import Data, Holds, Kind
from antilimit._input.probes import Run
from antilimit._limits.budget import MAX_WINDOW, window
from antilimit._limits.candidates import Memory
from antilimit._limits.outcome import Outcome, solve
from antilimit._limits.scales import FAR
from antilimit._numbers.arithmetic import DOUBLES, Arithmetic, Balls, precision, rational
from antilimit._numbers.escalation import refine, starting_bits
from antilimit._numbers.types import Number
from antilimit._plugins.extrapolator import Summation


def by_lattices(
    data: Data, methods: Sequence[Summation], memory: Memory | None
) -> tuple[Outcome, Arithmetic]:
    if runs := runs_in_doubles(data):
        outcome = solve(methods, DOUBLES, data, runs, window(data.bits, methods), memory=memory)
        noise = max((x.final_noise for x in outcome.field.panel), default=0.0)
        if improvable(data, outcome.verdict.value, outcome.error, noise):
            with contextlib.suppress(TooLargeError):
                return in_balls(data, methods, memory)
        return outcome, DOUBLES
    return in_balls(data, methods, memory)


def runs_in_doubles(data: Data) -> list[Run] | None:
    """None unless floats are owed, and the sequence stays well within their range."""
    if data.kind is not Kind.FLOAT:
        return None
    top = abs(data.first_index) + len(data.values) * data.index_step
    try:
        if data.z and abs(math.log2(abs(DOUBLES.number(data.z)))) * top > 800:
            return None
        runs = probes.runs(DOUBLES, data)
    except (OverflowError, ValueError):
        return None
    in_range = DOUBLES.in_range(runs[0].elements) and cmath.isfinite(runs[0].elements[-1])
    return runs if in_range else None


def improvable(data: Data, value: complex, error: float, noise: float) -> bool:
    """Whether a sum is held back by its partial sums, which are rounded more than its terms."""
    if data.holds is Holds.ELEMENTS or data.uncertainties is not None:
        return False
    return 64 * float(data.relative) * abs(value) < error < FAR * noise


def in_balls(
    data: Data, methods: Sequence[Summation], memory: Memory | None
) -> tuple[Outcome, Balls]:
    longest = MAX_WINDOW if data.is_exact and len(methods) == 1 else window(data.bits, methods)
    copies = 2 if data.holds is Holds.TERMS and data.bits <= 53 else 1

    def compute(balls: Balls) -> tuple[Outcome, Sequence[Number]]:
        runs = probes.runs(balls, data, copies)
        outcome = solve(methods, balls, data, runs, longest, memory=memory)
        verdict, witnesses = outcome.verdict, outcome.field.candidates[outcome.winner].witnesses
        needless = outcome.error * 2**data.bits < balls.size(verdict.value)
        drowned = verdict.noise > 2**20 * balls.radius(verdict.value) and not verdict.broke
        return outcome, [] if needless or drowned else [verdict.value, *witnesses]

    start = first_bits(data, methods)
    if len(methods) == 1 and _is_overprecise(data):
        # Rounding that is this small can ride along in the radii, which spares the second run.
        with precision(start):
            balls = Balls(start)
            outcome = solve(methods, balls, data, [probes.enclosed(balls, data)], longest)
            noise, size = outcome.verdict.noise, balls.size(outcome.verdict.value)
            negligible = FAR * noise * 2**data.bits < size or FAR**3 * noise < outcome.error
            if negligible and not any(x.verdict.broke for x in outcome.field.panel):
                return outcome, balls
    return refine(compute, data.bits, start, lambda balls: probes.has_room(balls, data, copies))


def first_bits(data: Data, methods: Sequence[Summation]) -> int:
    return starting_bits(data.bits, min(len(data.values), window(data.bits, methods)))


def _is_overprecise(data: Data) -> bool:
    other = data.absolute or data.z_rounding or data.uncertainties is not None
    return not other and 0 < rational(data.relative) * 4**data.bits < 1


def inside(arithmetic: Arithmetic) -> contextlib.AbstractContextManager[None]:
    return precision(arithmetic.bits) if isinstance(arithmetic, Balls) else contextlib.nullcontext()
