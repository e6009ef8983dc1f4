"""Draw terms from a function or an iterator until the result is good enough."""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import attrs
from flint import fmpq

from antilimit._errors import InputError
from antilimit._input.arguments import target_bits
from antilimit._input.data import Data, Holds, Kind, Request
from antilimit._input.survey import Survey
from antilimit._limits.planning.estimate import estimate
from antilimit._numbers import ambient
from antilimit._numbers.arithmetic import fraction, rational
from antilimit._numbers.contexts import context, into, out_of
from antilimit._numbers.literals import ExactComplex
from antilimit._plugins.registry import Lineup
from antilimit._results import Estimate, Status
from antilimit._results.progress import Progress, ticking
from antilimit._sums import goals
from antilimit._sums.rounds import Rounds
from antilimit._sums.terms import Terms, values_of, working_bits


class _Default(int):
    """Unlike the same number from a caller, it does not bound far samples."""


DEFAULT_MAX_TERMS: int = _Default(1_000)


def is_endless(source: Any) -> bool:
    """Whether the input is a function of n or an iterator, whose length cannot be known."""
    return isinstance(source, Iterator) or (callable(source) and not hasattr(source, "__len__"))


def is_function(source: Any) -> bool:
    """Whether it can be called at any n, unlike an iterator."""
    return is_endless(source) and not isinstance(source, Iterator)


def limit(source: Any, methods: Lineup, request: Request, max_terms: int) -> Estimate:
    """Estimate from more and more terms. An iterator that runs dry was a finite series."""
    values = source if isinstance(source, Iterator) else values_of(source, request.start or 0)
    with ticking("Terms") as progress:
        terms = Terms(values, request, max_terms, progress)
        rounds = Rounds(request.digits, terms.bits, max_terms)
        while True:
            data, failure = terms.read(rounds.wanted)
            running, count = methods.on(data.kind is Kind.FLOAT), len(data.values)
            if count < rounds.wanted and not failure:
                return estimate(data, running)
            if result := rounds.play(data, running, bool(failure) or count == max_terms):
                return result
            if failure:
                raise failure
            if count == max_terms and rounds.best:
                result = attrs.evolve(rounds.best, status=Status.MAX_TERMS)
                return result if isinstance(source, Iterator) else _advised(result, data, request)


def _advised(result: Estimate, data: Data, request: Request) -> Estimate:
    """With better advice than more terms, if they lack digits or are smooth and change slowly."""
    from antilimit._sums.far.smoothness import WINDOW, period_of

    is_plain = data.holds is Holds.TERMS and not (data.is_exact or data.uncertainties)
    lacks_digits = request.digits and rational(data.relative) * 10 ** (request.digits + 3) > 1
    if lacks_digits:
        reason = f"the function's values have too few digits for digits={request.digits}"
        remedy = "let it compute in mpmath or in fractions, and not in floats, or lower digits"
        return attrs.evolve(result, details={**result.details, "reason": reason, "remedy": remedy})
    if not is_plain or result.unbounded or len(data.values) < WINDOW:
        return result
    ctx = context(2 * data.bits)
    z = into(ctx, data.z) ** data.index_step
    terms = [into(ctx, c) * z**n for n, c in enumerate(data.values[-WINDOW:])]
    older, newer = (ctx.fsum(terms[i : i + 12], absolute=True) for i in (0, WINDOW - 12))
    if not (period_of(terms) and 0 < newer < 1e6 * older):
        return result
    remedy = (
        f"{len(data.values):,} terms were not enough; "
        "since they vary smoothly, pass far=True if the function can be called at any n"
    )
    return attrs.evolve(result, details={**result.details, "remedy": remedy})


def at_nodes(function: Callable[[Any], Any], nodes: Sequence[Any], digits: int | None) -> list[Any]:
    """A function's values at the sizes or steps given."""
    bits = working_bits(target_bits(digits))
    found = []
    with Progress("Values", len(nodes)) as progress:
        for node in nodes:
            found.append(ambient.evaluate(functools.partial(function, node), bits))
            progress.advance()
    # Values that are cut to one length show how they were rounded.
    lowest = min(had for _, had in found)
    return [ambient.cut(value, lowest) if lowest < bits else value for value, _ in found]


def outwards(
    function: Callable[[int], Any], z: Any, digits: int | None, last: int | None = None
) -> Callable[[int], Any]:
    """The terms of a sum from -∞: downwards from `last`, or else those of n and -n together."""
    point = (seen := Survey(digits, exact=False)).take(z, "z")
    error = seen.deviations.get(0, 0) + seen.radii.get(0, 0)
    if error * 2 ** target_bits(digits) > 16 * goals.size_of(point):
        raise InputError(
            "an error in z cannot be followed through a sum over all integers; "
            "sum at several values of z within it"
        )
    if not point:
        raise InputError("a sum over all integers has negative powers of z, so z cannot be 0")
    if isinstance(point, ExactComplex):
        point = out_of(into(context(working_bits(target_bits(digits))), point))
    elif isinstance(point, fmpq):
        point = fraction(point)

    def term(n: int) -> Any:
        if last is not None:
            return function(last - n) * (1 if point == 1 else point ** (last - n))
        if n == 0 or point == 1:
            return function(n) + function(-n) if n else function(0)
        return function(n) * point**n + function(-n) / point**n

    return term
