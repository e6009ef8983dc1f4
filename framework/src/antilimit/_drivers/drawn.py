"""Draw terms from a function or an iterator until the result is good enough."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import attrs
from flint import fmpq

from antilimit._drivers import goals
from antilimit._drivers.sprint import sprint
from antilimit._drivers.terms import FIRST_DRAW, Terms, values_of, working_bits
from antilimit._errors import InputError
from antilimit._input.arguments import target_bits
from antilimit._input.data import Request
from antilimit._input.survey import Survey
from antilimit._limits.candidates import Memory
from antilimit._limits.estimate import estimate
from antilimit._numbers import ambient
from antilimit._numbers.arithmetic import fraction
from antilimit._numbers.deferred import libmp, mpmath
from antilimit._numbers.literals import ExactComplex
from antilimit._plugins.extrapolator import Summation
from antilimit._plugins.protocol import Transformation
from antilimit._results import Estimate, Status
from antilimit._results.progress import Progress, ticking

DEFAULT_MAX_TERMS = 1_000

_PATIENCE = 60


def is_endless(source: Any) -> bool:
    """Whether the input is a function of n or an iterator, whose length cannot be known."""
    return isinstance(source, Iterator) or (callable(source) and not hasattr(source, "__len__"))


def limit(source: Any, methods: Sequence[Summation], request: Request, max_terms: int) -> Estimate:
    """Estimate from more and more terms. An iterator that runs dry was a finite series."""
    values = source if isinstance(source, Iterator) else values_of(source, request.start or 0)
    with ticking("Terms") as progress:
        terms = Terms(values, request, max_terms, progress)
        return sprint(terms, methods) or _in_rounds(terms, methods)


def _in_rounds(terms: Terms, methods: Sequence[Summation]) -> Estimate:
    """All methods, on as many terms as have been drawn, and then on more and more."""
    digits, bits, max_terms, memory = terms.digits, terms.bits, terms.most, Memory(len(methods))
    lattices: list[Summation] = [m for m in methods if isinstance(m, Transformation)]
    before: Estimate | None = None
    quick: Estimate | None = None
    resume = 0
    for wanted in _rounds(max(len(terms), FIRST_DRAW), max_terms):
        if wanted < min(resume, max_terms):
            continue
        data, failure = terms.read(wanted)
        final = bool(failure) or len(data.values) == max_terms
        if len(data.values) < wanted and not failure:
            return estimate(data, methods, memory)
        if not final and goals.has_more_to_show(data):
            before = None
            continue
        result = estimate(data, lattices or methods, memory)
        # More terms cost less than extrapolators do, for as long as they help the lattices.
        slowing = wanted >= _PATIENCE and not (quick and goals.is_far_sharper(result, quick))
        quick = result
        if (
            lattices != list(methods)
            and lattices
            and (final or slowing)
            and not goals.meets(result, digits, bits)
        ):
            result = estimate(data, methods, memory)
        result = goals.better(result, before)
        if (
            goals.meets(result, digits, bits)
            and any(data.values)
            and (final or goals.lasts(result, before))
        ):
            return result
        if failure:
            raise failure
        if result.status is Status.NOISY and result.error == math.inf and not data.values[-1]:
            return result  # the terms have underflowed, so more of them cannot help
        if digits is None and before and goals.is_at_its_best(result, before):
            return result
        if before and wanted > _PATIENCE and goals.is_stuck(result, before, data):
            resume = 8 * wanted
        before = result
    return attrs.evolve(result, status=Status.MAX_TERMS)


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


def both_ways(function: Callable[[int], Any], z: Any, digits: int | None) -> Callable[[int], Any]:
    """The terms of a sum over all integers, with those of n and -n taken together."""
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
        bits = working_bits(target_bits(digits))
        ratios = (Fraction(x).as_integer_ratio() for x in (point.real, point.imag))
        point = mpmath.mp.make_mpc(tuple(libmp.from_rational(p, q, bits, "n") for p, q in ratios))
    elif isinstance(point, fmpq):
        point = fraction(point)

    def term(n: int) -> Any:
        if n == 0 or point == 1:
            return function(n) + function(-n) if n else function(0)
        return function(n) * point**n + function(-n) / point**n

    return term


def _rounds(wanted: int, max_terms: int) -> Iterator[int]:
    while 1.1 * wanted < max_terms:
        yield wanted
        wanted = wanted * (3 if wanted < 60 else 4) // 2
    yield max_terms
