"""Which methods run, and when no more need to: leaders, then all lattices, then extrapolators."""

import contextlib
from collections.abc import Sequence

import attrs

from antilimit._errors import AntilimitError, PluginError
from antilimit._input import probes
from antilimit._input.data import Data, Kind
from antilimit._input.zeros import zero_terms
from antilimit._limits import admission, extrapolated, views
from antilimit._limits.budget import MAX_FIT_BITS, window
from antilimit._limits.candidates import Memory
from antilimit._limits.leaders import is_final, leaders, may_lead
from antilimit._limits.outcome import Outcome, conclude, solve
from antilimit._limits.scales import FAR
from antilimit._limits.scouting import LEAST_PACE, Scout
from antilimit._limits.solving import by_lattices, first_bits, in_balls, inside, runs_in_doubles
from antilimit._numbers.arithmetic import DOUBLES, Arithmetic, Balls
from antilimit._plugins import registry
from antilimit._plugins.extrapolator import Extrapolator, Summation
from antilimit._plugins.protocol import Transformation
from antilimit._results import Status


def judged(
    data: Data, methods: Sequence[Summation], memory: Memory | None = None, lead: bool = True
) -> tuple[Outcome, Arithmetic]:
    """Lattices first: in balls or, on floats, in doubles unless that is what limits the result.

    Extrapolators cost far more, and are tried only if the lattices fall short.
    """
    methods = admission.at_nodes(methods, data.nodes)
    if data.kind is not Kind.FLOAT:
        probes.make_room(Balls(first_bits(data, methods[:1])), data)  # before any work is done
    if lead and may_lead(data, methods) and (led := _by_leader(data, methods)):
        return led
    outcome, arithmetic = by_lattices(data, methods, memory)
    if lead and len(methods) > 1 and outcome.field.panel:
        outcome, arithmetic = _by_winner(data, methods, outcome, arithmetic)
    panel, challengers = (
        [m for m in group if isinstance(m, Extrapolator)] for group in admission.split(methods)
    )
    field = outcome.field
    costly = min(len(data.values), data.bits) * data.bits > MAX_FIT_BITS
    with inside(arithmetic):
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


def _by_leader(data: Data, methods: Sequence[Summation]) -> tuple[Outcome, Arithmetic] | None:
    """The outcome of one method, if no other could add a digit to it."""
    doubles = runs_in_doubles(data)
    rough = DOUBLES if doubles else Balls(min(data.bits, 192) + 64)
    with inside(rough):
        run = doubles[0] if doubles else probes.unperturbed(rough, data)
        zeros = zero_terms(rough, data, run)
        suggested = leaders(rough, [run.terms[n] for n in views.nonzero(zeros)[1:]], methods)
        scale = sum(map(rough.size, run.terms))
    del run
    fitting = [method for method, suits in suggested if suits]
    for alone in ([method] for method in fitting if _promises(data, method, methods)):
        with contextlib.suppress(PluginError):
            outcome, arithmetic = (
                (solve(alone, rough, data, doubles, window(data.bits, alone), zeros), rough)
                if doubles
                else in_balls(data, alone, None)
            )
            with inside(arithmetic):
                if is_final(arithmetic, data, scale, outcome) or _outruns(
                    arithmetic, data, outcome, methods, pace=4
                ):
                    return outcome, arithmetic
    return None


def _cut_window(data: Data, methods: Sequence[Summation]) -> int | None:
    """The window of these methods, if cost makes it shorter than they could use."""
    length = window(data.bits, methods)
    return length if length < min(len(data.values), data.bits) else None


def _promises(data: Data, leader: Transformation, methods: Sequence[Summation]) -> bool:
    """Where a leader would get more elements than cost allows the others, a glance must back it."""
    if not (length := _cut_window(data, methods)):
        return True
    digits = Scout(attrs.evolve(data, values=data.values[: 2 * length])).digits(leader)
    return digits is not None and digits > LEAST_PACE * length


def _by_winner(
    data: Data, methods: Sequence[Summation], outcome: Outcome, arithmetic: Arithmetic
) -> tuple[Outcome, Arithmetic]:
    """A method that gained on all the elements that it could be given may go on alone."""
    alone = [outcome.field.candidates[outcome.winner].method]
    with inside(arithmetic):
        gains = _outruns(arithmetic, data, outcome, methods, pace=0.5)
        gains = gains and not _suffices(outcome, data, arithmetic)
    if gains and registry.is_calibrated(*alone):
        with contextlib.suppress(AntilimitError):
            further, balls = in_balls(data, alone, None)
            with inside(balls):
                apart = balls.size(further.verdict.value - outcome.verdict.value)
                if further.status <= Status.EXACT and apart + further.error < outcome.error:
                    return further, balls
    return outcome, arithmetic


def _outruns(
    arithmetic: Arithmetic, data: Data, outcome: Outcome, methods: Sequence[Summation], pace: float
) -> bool:
    """Whether cost cuts their window short, and the result has `pace` bits for each element."""
    if not (length := _cut_window(data, methods)) or outcome.status != Status.OK:
        return False
    return bool(outcome.error * 2 ** int(pace * length) < arithmetic.size(outcome.verdict.value))


def _suffices(outcome: Outcome, data: Data, arithmetic: Arithmetic) -> bool:
    """Whether a result has the digits wanted, or half of them and all that noise allows."""
    size, error = arithmetic.size(outcome.verdict.value), outcome.error
    if outcome.status > Status.OK or data.nodes:
        return bool(outcome.status == Status.EXACT)
    slack = FAR * FAR if data.kind is Kind.FLOAT else 8
    noisy = error < FAR * outcome.verdict.noise and error * 2 ** (data.bits // 2) < size
    return bool(error * 2**data.bits < slack * size or noisy)
