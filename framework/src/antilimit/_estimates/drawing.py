"""Draw terms from a function or an iterator until the result is good enough."""

import itertools
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import attrs
import mpmath

from antilimit._errors import InputError
from antilimit._numbers import inputs
from antilimit._numbers.arithmetic import SETTINGS_LOCK
from antilimit._results import Estimate, Status

DEFAULT_MAX_TERMS = 1_000

FLOAT_DIGITS = 12
"""What is aimed at when terms are floats and `digits` is not given."""

_FIRST_DRAW = 12


def is_endless(source: Any) -> bool:
    """Whether the input is a function of n or an iterator, whose length cannot be known."""
    return isinstance(source, Iterator) or (callable(source) and not hasattr(source, "__len__"))


def draw(
    source: Any, estimate: Callable[[list[Any]], Estimate], digits: int | None, max_terms: int
) -> Estimate:
    """Estimate from more and more terms. An iterator that runs dry was a finite series."""
    bits = inputs.target_bits(digits)
    terms = source if isinstance(source, Iterator) else _values(source)
    drawn: list[Any] = []
    wanted, ended = min(_FIRST_DRAW, max_terms), False
    while True:
        # Methods lose digits to cancellation, so terms in mpmath are computed with more of them.
        with SETTINGS_LOCK, mpmath.workprec(3 * bits + 64):
            drawn += itertools.islice(terms, wanted - len(drawn))
        result = estimate(drawn)
        if len(drawn) < wanted:
            return result
        # A run of zeros may be only a gap, so an exact result has to last for one more round.
        confirmed = ended or result.status is not Status.EXACT or wanted == max_terms
        if confirmed and _meets(result, digits, bits):
            return result
        if wanted == max_terms:
            return attrs.evolve(result, status=Status.MAX_TERMS)
        wanted, ended = (
            min(wanted * (3 if wanted < 60 else 4) // 2, max_terms),
            result.status is Status.EXACT,
        )


def _values(function: Callable[[int], Any]) -> Iterator[Any]:
    for n in itertools.count():
        try:
            yield function(n)
        except ArithmeticError as error:
            remedy = "lower max_terms, or compute in mpmath" if n else "n counts from 0"
            raise InputError(f"the function fails at n = {n} ({error}); {remedy}") from error


def _meets(result: Estimate, digits: int | None, bits: int) -> bool:
    if not result.ok or result.error is None:
        return bool(result.ok)
    if digits is None:
        floats = isinstance(result.value, float | complex)
        digits = FLOAT_DIGITS if floats else round(bits / inputs.BITS_PER_DIGIT) - 1
    value = inputs.read_number(result.value, "the value")
    parts = (value.real, value.imag) if hasattr(value, "imag") else (value,)
    size, error = max(map(_size, parts)), _size(inputs.read_number(result.error, "the error"))
    # Where the limit cannot be told from zero, digits are counted after the decimal point.
    return bool(error * 10**digits <= (size if size > error else 1))


def _size(x: Any) -> Fraction:
    return abs(Fraction(x) if isinstance(x, float | Fraction) else Fraction(int(x.p), int(x.q)))
