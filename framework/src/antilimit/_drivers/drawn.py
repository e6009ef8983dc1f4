"""Draw terms from a function or an iterator until the result is good enough."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import attrs

from antilimit._errors import InputError
from antilimit._input import reading
from antilimit._input.arguments import BITS_PER_DIGIT, target_bits
from antilimit._input.data import Request
from antilimit._input.survey import read_number
from antilimit._limits.estimate import estimate
from antilimit._numbers.arithmetic import SETTINGS_LOCK, rational
from antilimit._numbers.deferred import mpmath
from antilimit._plugins.protocol import Transformation
from antilimit._results import Estimate, Status

DEFAULT_MAX_TERMS = 1_000

FLOAT_DIGITS = 12
"""What is aimed at when terms are floats and `digits` is not given."""

_FIRST_DRAW = 12


def is_endless(source: Any) -> bool:
    """Whether the input is a function of n or an iterator, whose length cannot be known."""
    return isinstance(source, Iterator) or (callable(source) and not hasattr(source, "__len__"))


def limit(
    source: Any, methods: Sequence[Transformation], request: Request, max_terms: int
) -> Estimate:
    """Estimate from more and more terms. An iterator that runs dry was a finite series."""
    digits, bits = request.digits, target_bits(request.digits)
    terms = source if isinstance(source, Iterator) else _values(source)
    drawn: list[Any] = []
    wanted, before = min(_FIRST_DRAW, max_terms), None
    while True:
        try:
            # Methods lose digits to cancellation, so terms in mpmath are computed with more.
            with SETTINGS_LOCK, mpmath.workprec(3 * bits + 64):
                drawn += itertools.islice(terms, wanted - len(drawn))
        except InputError:
            # A factorial overflows, say, but the terms before it may do.
            if not before or not _meets(
                result := estimate(reading.read(drawn, request), methods), digits, bits
            ):
                raise
            return result
        result = estimate(reading.read(drawn, request), methods)
        if len(drawn) < wanted:
            return result
        if _meets(result, digits, bits) and (wanted == max_terms or _lasts(result, before, drawn)):
            return result
        if digits is None and before and _is_at_its_best(result, before):
            return result
        if wanted == max_terms:
            return attrs.evolve(result, status=Status.MAX_TERMS)
        wanted, before = min(wanted * (3 if wanted < 60 else 4) // 2, max_terms), result


def _lasts(result: Estimate, before: Estimate | None, drawn: list[Any]) -> bool:
    """A run of zeros may be only a gap, so an exact result has to last for one more round.

    Input that has not yet changed at all may not have begun.
    """
    if result.status is not Status.EXACT:
        return True
    unchanged = result.entry[0] == 0 and all(x == drawn[0] for x in drawn)
    return before is not None and before.status is Status.EXACT and not unchanged


def _is_at_its_best(result: Estimate, before: Estimate) -> bool:
    """Whether floats have given what they can: a good result that more terms left as it was."""
    if not isinstance(result.value, float | complex) or not (result.ok and before.ok):
        return False
    same = abs(result.value - before.value) <= result.error / 10 and result.error > before.error / 2
    return bool(same and 0 < result.error < 1e-6 * abs(result.value) and result.entry[0] > 0)


def _values(function: Callable[[int], Any]) -> Iterator[Any]:
    for n in itertools.count():
        try:
            yield function(n)
        except (ArithmeticError, ValueError) as error:
            remedy = "lower max_terms, or compute in mpmath" if n else "n counts from 0"
            raise InputError(f"the function fails at n = {n} ({error}); {remedy}") from error


def _meets(result: Estimate, digits: int | None, bits: int) -> bool:
    if not result.ok or result.error is None:
        return bool(result.ok)
    if digits is None:
        floats = isinstance(result.value, float | complex)
        digits = FLOAT_DIGITS if floats else round(bits / BITS_PER_DIGIT) - 1
    value = read_number(result.value, "the value")
    parts = (value.real, value.imag) if hasattr(value, "imag") else (value,)
    size = max(abs(rational(part)) for part in parts)
    error = rational(read_number(result.error, "the error"))
    # Where the limit cannot be told from zero, digits are counted after the decimal point.
    return bool(error * 10**digits <= (size if size > error else 1))
