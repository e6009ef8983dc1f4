"""The limit of one sequence, or the sum of one series, in the arithmetic that it calls for."""

import cmath
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import attrs

from antilimit._errors import InputError, TooLargeError
from antilimit._input import probes
from antilimit._input.data import Data, Holds, Kind
from antilimit._input.probes import Run
from antilimit._input.reading import sampled
from antilimit._input.zeros import has_ended, zero_terms
from antilimit._lattice.runner import Lattice, deepest, on_diagonal, staircase_entry
from antilimit._limits import choice, verdicts, views
from antilimit._limits.choice import Candidate, Outcome
from antilimit._numbers.arithmetic import DOUBLES, Arithmetic, Balls, precision
from antilimit._numbers.escalation import refine, starting_bits
from antilimit._numbers.types import Number, Size
from antilimit._plugins.protocol import Transformation
from antilimit._results import Estimate, Status
from antilimit._results.export import exact_arithmetic, export, export_error

MAX_WINDOW = 1_024

BLOCK_WINDOW = 48
"""The window for series side by side, which cannot turn to more precision to make use of more."""


def window(bits: int, methods: int) -> int:
    """The most elements that one lattice is given. This caps the order, and so the cost."""
    return min(max(bits, 64 if methods > 1 else 128), MAX_WINDOW)


def floor(arithmetic: Arithmetic, data: Data, length: int) -> Any:
    """The relative error that all entries share, and that comparing them cannot reveal."""
    return 2 * arithmetic.number(data.relative) + arithmetic.rounding * math.sqrt(length) / 2


def solve(
    methods: Sequence[Transformation],
    arithmetic: Arithmetic,
    data: Data,
    runs: Sequence[Run],
    longest: int,
    zeros: Sequence[bool] | None = None,
) -> Outcome:
    """The estimate for one series, or for a block of series whose terms have the same `zeros`."""
    if zeros is None:
        zeros = zero_terms(arithmetic, data, runs[0])
    least = floor(arithmetic, data, len(zeros))
    uncertain = data.uncertainties is not None and not arithmetic.all(data.uncertainties[-1] == 0)
    if has_ended(zeros) and not (data.holds is Holds.TERMS and (uncertain or data.absolute)):
        return _ended(methods[0], arithmetic, data, runs, zeros, least)
    return choice.decide(methods, arithmetic, runs, zeros, longest, least)


def _ended(
    method: Transformation,
    arithmetic: Arithmetic,
    data: Data,
    runs: Sequence[Run],
    zeros: Sequence[bool],
    floor: Size,
) -> Outcome:
    value, last = runs[0].elements[-1], len(zeros) - 1
    (noise,) = probes.noises(arithmetic, [value], [run.elements[-1:] for run in runs[1:]])
    error = noise + floor * arithmetic.size(value)
    if data.holds is Holds.ELEMENTS:
        moved = max(n for n, zero in enumerate(zeros) if not zero)
        error = with_faded_terms(arithmetic, error, moved, runs[0].terms[moved])
    verdict = verdicts.Verdict(value, error, error, 0, last, True, False, error)
    candidate = Candidate(method, views.View(range(len(zeros))), verdict)
    return Outcome(value, error, Status.EXACT, False, 0, last, 0, [candidate])


def with_faded_terms(arithmetic: Arithmetic, error: Size, index: int, term: Number) -> Any:
    """The error of a sequence that last moved by this term, at this index.

    Terms that sank below the rounding of the elements may still add up to something.
    """
    return error + index * arithmetic.minimum(error, arithmetic.size(term))


def estimate(data: Data, methods: Sequence[Transformation]) -> Estimate:
    """Floats run in doubles, unless that is what limits the result. The rest run in balls."""
    if data.holds is Holds.TERMS and data.first_index < 0 and not data.z:
        raise InputError(f"the series starts at z^{data.first_index}, so z cannot be 0")
    if data.is_exact:
        return _exactly(data, methods)
    if data.kind is Kind.FLOAT and (outcome := _in_doubles(data, methods)):
        return finish(outcome, data, DOUBLES)
    outcome, balls = _in_balls(data, methods)
    with precision(balls.bits):
        return finish(outcome, data, balls)


def _in_doubles(data: Data, methods: Sequence[Transformation]) -> Outcome | None:
    top = abs(data.first_index) + len(data.values) * data.index_step
    try:
        if data.z and abs(math.log2(abs(DOUBLES.number(data.z)))) * top > 800:
            return None
        runs = probes.runs(DOUBLES, data)
    except (OverflowError, ValueError):
        return None
    if not (DOUBLES.in_range(runs[0].elements) and cmath.isfinite(runs[0].elements[-1])):
        return None
    outcome = solve(methods, DOUBLES, data, runs, window(data.bits, len(methods)))
    noise = max(candidate.verdict.final_noise for candidate in outcome.candidates)
    return None if improvable(data, outcome.value, outcome.error, noise) else outcome


def improvable(data: Data, value: complex, error: float, noise: float) -> bool:
    """Whether a sum is held back by its partial sums, which are rounded more than its terms."""
    if data.holds is Holds.ELEMENTS or data.uncertainties is not None:
        return False
    return 64 * float(data.relative) * abs(value) < error < 100 * noise


def _in_balls(data: Data, methods: Sequence[Transformation]) -> tuple[Outcome, Balls]:
    longest = MAX_WINDOW if data.is_exact and len(methods) == 1 else window(data.bits, len(methods))

    def compute(balls: Balls) -> tuple[Outcome, Sequence[Number]]:
        runs = probes.runs(
            balls, data, rounding_probes=2 if data.holds is Holds.TERMS and data.bits <= 53 else 1
        )
        outcome = solve(methods, balls, data, runs, longest)
        verdict = outcome.candidates[outcome.winner].verdict
        needless = outcome.error * 2**data.bits < balls.size(outcome.value)
        drowned = verdict.noise > 2**20 * balls.radius(outcome.value) and not verdict.broke
        return outcome, [] if needless or drowned else [outcome.value, *verdict.witnesses]

    length = min(len(data.values), window(data.bits, len(methods)))
    return refine(compute, data.bits, starting_bits(data.bits, length))


def finish(outcome: Outcome, data: Data, arithmetic: Arithmetic) -> Estimate:
    method, view, _ = outcome.candidates[outcome.winner]
    value = export(outcome.value, data, arithmetic)
    error, status = outcome.error, Status(outcome.status)
    if arithmetic is not DOUBLES:
        error = error + arithmetic.size(outcome.value) / 2**data.bits
    if data.kind is Kind.FLOAT and not cmath.isfinite(value):
        status = Status.OUT_OF_RANGE
    k, n = on_diagonal(method, outcome.order, outcome.m)
    return Estimate(
        value=value,
        error=export_error(error, data),
        status=status,
        diverges=bool(outcome.diverges),
        method=method.name,
        entry=(k, view.indices[n]),
        stride=view.stride,
        terms=len(data.values),
    )


def _exactly(data: Data, methods: Sequence[Transformation]) -> Estimate:
    """Judge in balls, and then work out the winner's last staircase entry exactly."""
    numeric = sampled(data)
    while True:
        outcome, balls = _in_balls(numeric, methods)
        method, view, _ = outcome.candidates[outcome.winner]
        arithmetic = exact_arithmetic(data)
        try:
            run = probes.unperturbed(arithmetic, data)
            over = outcome.status == Status.EXACT and outcome.order == 0 and run.terms[-1] == 0
            recent = _last_entries(method, arithmetic, view.of(run), 0 if over else None)
        except TooLargeError:
            methods = [other for other in methods if other is not method]
            if not methods:
                raise
        else:
            break
    with precision(balls.bits):
        outcome = outcome._replace(m=len(view.indices) - 1)
        return finish_exactly(outcome, balls, recent, data, arithmetic)


def finish_exactly(
    outcome: Outcome,
    balls: Balls,
    recent: Sequence[tuple[Number, int]],
    data: Data,
    arithmetic: Arithmetic,
) -> Estimate:
    """The estimate with an exact value: the last of the `recent` (entry, order) pairs."""
    value, order = recent[-1]
    exported = export(value, data, arithmetic)
    numeric = attrs.evolve(data, kind=Kind.EXACT)
    result = attrs.evolve(finish(outcome._replace(order=order), numeric, balls), value=exported)
    settled = len(recent) == 3 and all(x == value for x, _ in recent)
    if data.has_symbols:
        broke = outcome.candidates[outcome.winner].verdict.broke
        status = Status.EXACT if settled else Status.BREAKDOWN if broke else Status.OK
        return attrs.evolve(result, error=None, status=status, diverges=False)
    if settled and result.status is Status.EXACT and data.uncertainties is None:
        return attrs.evolve(result, error=Fraction(0))
    near = balls.number(sampled(attrs.evolve(data, values=[exported])).values[0])
    error = outcome.error + (near - outcome.value).abs_upper()
    return attrs.evolve(result, error=export_error(error, data))


def _last_entries(
    method: Transformation, arithmetic: Arithmetic, run: Run, max_order: int | None
) -> list[tuple[Number, int]]:
    lattice = Lattice(method, arithmetic, max_order=max_order).extend(*run)
    entries = (staircase_entry(method, m, max_order) for m in range(len(run.elements))[-3:])
    return [deepest(method, arithmetic, lattice.__getitem__, entry) for entry in entries]
