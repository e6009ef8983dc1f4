"""The terms of a function or an iterator: computed once, at more than the precision asked for."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

from flint import fmpq

from antilimit._errors import InputError
from antilimit._input import reading
from antilimit._input.arguments import BITS_PER_DIGIT
from antilimit._input.data import Data, Request
from antilimit._input.survey import read_number
from antilimit._numbers import ambient, symbolic
from antilimit._numbers.arithmetic import rational
from antilimit._numbers.deferred import mpmath
from antilimit._numbers.literals import MAX_EXPONENT
from antilimit._results.progress import Progress

FIRST_DRAW = 12


def working_bits(bits: int) -> int:
    """Methods lose digits to cancellation, so terms in mpmath are computed with more."""
    return 3 * bits + 64


class Terms:
    def __init__(self, source: Iterator[Any], bits: int, progress: Progress) -> None:
        self._source, self._bits, self._progress = source, working_bits(bits), progress
        self._drawn: list[Any] = []
        self._failure: InputError | None = None
        self._rounding = fmpq(0)  # of terms during which the program lowered mpmath's precision

    def read(self, wanted: int, request: Request, max_terms: int) -> tuple[Data, InputError | None]:
        """Up to this many, and why not more. A factorial may overflow, and the terms before do."""
        try:
            while len(self._drawn) < wanted and not self._failure:
                self._draw()
        except InputError as failure:
            self._failure = failure
        except StopIteration:
            pass
        if self._failure and len(self._drawn) < min(FIRST_DRAW, max_terms):
            raise self._failure
        data = reading.read(self._drawn[:wanted], request)
        data.z_rounding = 0  # or no number of terms could meet the digits asked for
        if data.relative and all(map(_is_short, self._drawn[:wanted])):
            data.relative = fmpq(2) ** (1 - self._bits)  # they had room for more digits
        if self._rounding and not request.exact:
            data.relative = max(rational(data.relative), self._rounding)
        return data, self._failure if len(self._drawn) < wanted else None

    def _draw(self) -> None:
        term, had = ambient.evaluate(self._source.__next__, self._bits)
        if had < self._bits and isinstance(term, mpmath.mpf | mpmath.mpc):
            self._rounding = max(self._rounding, fmpq(2) ** (1 - had))
        self._progress.advance()
        term = _flushed(term)
        read_number(term, f"position {len(self._drawn)}", exact=symbolic.is_sympy(term))
        self._drawn.append(term)


def values_of(function: Callable[[int], Any], first: int) -> Iterator[Any]:
    for n in itertools.count(first):
        try:
            yield function(n)
        except (ArithmeticError, ValueError) as error:
            remedy = (
                f"n counts from {first}; pass start= to begin later"
                if n == first
                else "lower max_terms, or compute in mpmath"
            )
            raise InputError(f"the function fails at n = {n} ({error}); {remedy}") from error


def _is_short(term: Any) -> bool:
    return isinstance(term, mpmath.mpf) and term._mpf_[3] < 24


def _flushed(term: Any) -> Any:
    """Zero for an mpmath number that is too small to hold, as a float would have become."""
    if hasattr(term, "context") and term.context.mag(term) < -MAX_EXPONENT * BITS_PER_DIGIT + 2:
        return term * 0
    return term
