"""Draw terms from a function or an iterator until the result is good enough."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import attrs
from flint import fmpq

from antilimit._drivers.terms import FIRST_DRAW, Terms, values_of, working_bits
from antilimit._errors import InputError, PluginError
from antilimit._input import probes
from antilimit._input.arguments import BITS_PER_DIGIT, target_bits
from antilimit._input.data import Data, Kind, Request
from antilimit._input.reading import sampled
from antilimit._input.survey import read_number
from antilimit._limits.candidates import Memory
from antilimit._limits.estimate import estimate
from antilimit._limits.leaders import leader
from antilimit._limits.scales import FAR
from antilimit._limits.trend import grows
from antilimit._numbers import ambient
from antilimit._numbers.arithmetic import Balls, fraction, precision, rational
from antilimit._numbers.deferred import libmp, mpmath
from antilimit._numbers.literals import ExactComplex
from antilimit._plugins import names
from antilimit._plugins.extrapolator import Summation
from antilimit._plugins.protocol import Transformation
from antilimit._results import Estimate, Status
from antilimit._results.progress import Progress

DEFAULT_MAX_TERMS = 1_000

FLOAT_DIGITS = 12
"""What is aimed at when terms are floats and `digits` is not given."""

_PATIENCE = 60

_LEAST_PACE = 0.3
"""The digits a term with which one method is left to go on alone."""


def is_endless(source: Any) -> bool:
    """Whether the input is a function of n or an iterator, whose length cannot be known."""
    return isinstance(source, Iterator) or (callable(source) and not hasattr(source, "__len__"))


def limit(source: Any, methods: Sequence[Summation], request: Request, max_terms: int) -> Estimate:
    """Estimate from more and more terms. An iterator that runs dry was a finite series."""
    bits = target_bits(request.digits)
    values = source if isinstance(source, Iterator) else values_of(source, request.start or 0)
    with Progress("Terms") as progress:
        return _in_rounds(Terms(values, bits, progress), methods, request, bits, max_terms)


def _in_rounds(
    terms: Terms, methods: Sequence[Summation], request: Request, bits: int, max_terms: int
) -> Estimate:
    digits, memory = request.digits, Memory(len(methods))
    if early := _sprint(terms, methods, request, bits, max_terms):
        return early
    lattices: list[Summation] = [m for m in methods if isinstance(m, Transformation)]
    before: Estimate | None = None
    quick: Estimate | None = None
    resume = 0
    for wanted in _rounds(max_terms):
        if wanted < min(resume, max_terms):
            continue
        data, failure = terms.read(wanted, request, max_terms)
        final = bool(failure) or len(data.values) == max_terms
        if len(data.values) < wanted and not failure:
            return estimate(data, methods, memory)
        if not final and _has_more_to_show(data):
            before = None
            continue
        result = estimate(data, lattices or methods, memory)
        # More terms cost less than extrapolators do, for as long as they help the lattices.
        slowing = wanted >= _PATIENCE and not (quick and _is_far_sharper(result, quick))
        quick = result
        if (
            lattices != list(methods)
            and lattices
            and (final or slowing)
            and not _meets(result, digits, bits)
        ):
            result = estimate(data, methods, memory)
        result = _better(result, before)
        if _meets(result, digits, bits) and any(data.values) and (final or _lasts(result, before)):
            return result
        if failure:
            raise failure
        if result.status is Status.NOISY and result.error == math.inf and not data.values[-1]:
            return result  # the terms have underflowed, so more of them cannot help
        if digits is None and before and _is_at_its_best(result, before):
            return result
        if before and wanted > _PATIENCE and _is_stuck(result, before, data):
            resume = 8 * wanted
        before = result
    return attrs.evolve(result, status=Status.MAX_TERMS)


def _sprint(
    terms: Terms, methods: Sequence[Summation], request: Request, bits: int, max_terms: int
) -> Estimate | None:
    """One method alone, in rounds that its pace says will do. None as soon as it flags."""
    goal = request.digits or bits / BITS_PER_DIGIT
    wanted, count, reached, before = FIRST_DRAW, 0, -2.0, None
    while wanted < max_terms:
        data, failure = terms.read(wanted, request, max_terms)
        if failure or len(data.values) < wanted or data.kind is not Kind.MPMATH:
            return None
        if not count:
            first = methods[0] if len(methods) == 1 else leader(data, methods)
        if not isinstance(first, Transformation):
            return None
        try:
            result = estimate(data, [first])
        except PluginError:
            return None
        if not (result.value and result.error):
            return None
        digits = _digits(result) if result.ok else reached
        rising = (result.diverges or result.status is Status.EXACT) and _has_more_to_show(data)
        met = not rising and _meets(result, request.digits, bits)
        if met and _lasts(result, before):
            return attrs.evolve(result, method=names.label(first, methods))
        pace = (digits - reached) / (wanted - count)
        if met:
            more = wanted // 2  # an exact result, which has yet to last
        elif pace > _LEAST_PACE and not rising:
            more = min(int((goal + 1 - digits) / pace * 1.03) + 2, 4 * wanted)
        elif not count:
            more = wanted  # the first terms may not be typical
        else:
            return None
        wanted, count, reached = wanted + max(more, 2), wanted, digits
        before = None if rising else result
    return None


def _digits(result: Estimate) -> float:
    value, error = (
        math.log10(int(x.p)) - math.log10(int(x.q)) if x else -1e9
        for x in (_size(result.value), _size(result.error))
    )
    return value - error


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
    point = read_number(z, "z", digits=digits)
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


def _rounds(max_terms: int) -> Iterator[int]:
    wanted = FIRST_DRAW
    while 1.1 * wanted < max_terms:
        yield wanted
        wanted = wanted * (3 if wanted < 60 else 4) // 2
    yield max_terms


def _has_more_to_show(data: Data) -> bool:
    """Whether the series has not begun, or its terms have one sign and have yet to reach a peak."""
    if data.has_symbols:
        return False
    numeric = sampled(data) if data.is_exact else data
    balls = Balls(2 * data.bits + 64)
    with precision(balls.bits):
        terms = [a for a in probes.unperturbed(balls, numeric).terms[1:] if a != 0]
        return not terms or bool(grows(balls, terms))


def _better(result: Estimate, before: Estimate | None) -> Estimate:
    """The earlier result, if it is far sharper and the further terms have not contradicted it."""
    if before is None or not before.ok or before.error is None or result.error is None:
        return result
    error, earlier = _size(result.error), _size(before.error)
    if (
        result.status is Status.EXACT
        or error < FAR * earlier
        or _size(result.value, before.value) > error
    ):
        return result
    return attrs.evolve(before, terms=result.terms)


def _is_far_sharper(result: Estimate, before: Estimate) -> bool:
    return result.error is None or FAR**3 * _size(result.error) < _size(before.error)


def _is_stuck(result: Estimate, before: Estimate, data: Data) -> bool:
    """Whether twice the terms gave no digit more, far from the goal, and they hold no wave."""
    if result.error is None:
        return False
    if _digits(result) > min(_digits(before) + 1, data.bits / BITS_PER_DIGIT / 4):
        return False
    sizes = list(map(_size, data.values[len(data.values) // 4 :]))
    return sorted(sizes) in (sizes, sizes[::-1])


def _lasts(result: Estimate, before: Estimate | None) -> bool:
    """A run of zeros may be only a gap, so an exact result has to last for one more round."""
    return result.status is not Status.EXACT or (
        before is not None and before.status is Status.EXACT
    )


def _is_at_its_best(result: Estimate, before: Estimate) -> bool:
    """Whether floats have given what they can: a good result that more terms left as it was."""
    if not isinstance(result.value, float | complex) or not (result.ok and before.ok):
        return False
    same = abs(result.value - before.value) <= result.error / 10 and result.error > before.error / 2
    return bool(same and 0 < result.error < 1e-6 * abs(result.value) and result.entry[0] > 0)


def _meets(result: Estimate, digits: int | None, bits: int) -> bool:
    if not result.ok or result.error is None:
        return bool(result.ok)
    if digits is None:
        floats = isinstance(result.value, float | complex)
        digits = FLOAT_DIGITS if floats else round(bits / BITS_PER_DIGIT) - 1
    size, error = _size(result.value), _size(result.error)
    # Where the limit cannot be told from zero, digits are counted after the decimal point.
    return bool(error * 10**digits <= (size if size > error else 1))


def _size(x: Any, less: Any = 0) -> Any:
    """About |x - less|, as a rational, for any kind of result. Infinity counts as very large."""
    try:
        a, b = (read_number(y, "a result") for y in (x, less))
    except InputError:
        return rational(2) ** 1_000_000
    parts = [(y.real, y.imag) if hasattr(y, "imag") else (y, 0) for y in (a, b)]
    return max(abs(rational(p) - rational(q)) for p, q in zip(*parts, strict=True))
