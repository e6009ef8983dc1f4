"""The terms of a function or an iterator: computed once, at more than the precision asked for."""

import functools
import itertools
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import attrs
from flint import fmpq

from antilimit._errors import InputError, TooLargeError, quoted
from antilimit._input import reading
from antilimit._input.arguments import BITS_PER_DIGIT, MAX_BYTES, target_bits
from antilimit._input.batches import is_nested
from antilimit._input.data import Data, Request
from antilimit._input.survey import Survey
from antilimit._numbers import ambient
from antilimit._numbers.arithmetic import rational
from antilimit._numbers.deferred import mpmath
from antilimit._numbers.literals import MAX_EXPONENT
from antilimit._results.progress import Progress
from antilimit._sums.rounds import FIRST_ROUND

_COPIES = 5.6
"""About how many times over the terms are held, in one form or another."""


def working_bits(bits: int) -> int:
    """Methods lose digits to cancellation, so terms in mpmath are computed with more."""
    return 3 * bits + 64


class GivesRows(InputError):
    """What should give numbers gives lists of them, as a batch would."""

    rows: list[Any]


class Terms:
    def __init__(self, source: Iterator[Any], request: Request, most: int, progress: Progress):
        self.bits, self.most = target_bits(request.digits), most
        self._source, self._request, self._progress = source, request, progress
        self._drawn: list[Any] = []
        self._seen = Survey(request.digits, request.exact)
        self._failure: InputError | None = None
        self._is_dry, self._held = False, 0
        self._rounding = fmpq(0)  # of terms during which the program lowered mpmath's precision

    def __len__(self) -> int:
        return len(self._drawn)

    def read(self, wanted: int) -> tuple[Data, InputError | None]:
        """At least this many, or why not. A factorial may overflow, and the terms before do."""
        while len(self) < wanted and not (self._failure or self._is_dry):
            self._draw(wanted - len(self))
        if self._failure and len(self) < min(FIRST_ROUND, self.most):
            raise self._failure
        data = reading.read(self._drawn, self._request, self._seen)
        if data.z_rounding and not data.z_is_uncertain:
            data = attrs.evolve(data, z_rounding=0)  # or no number of terms could meet the digits
        if data.relative and all(map(_is_short, self._drawn)):  # they had room for more
            data = attrs.evolve(data, relative=fmpq(2) ** (1 - working_bits(self.bits)))
        if self._rounding and not self._request.exact:
            data = attrs.evolve(data, relative=max(rational(data.relative), self._rounding))
        return data, self._failure if len(self) < wanted else None

    def _draw(self, count: int) -> None:
        bits = working_bits(self.bits)
        terms, had = ambient.evaluate(functools.partial(self._while_undisturbed, count), bits)
        if terms and not self._drawn and is_nested(terms[0]):
            error = GivesRows(f"the first term is {quoted(terms[0])}, but must be one number")
            error.rows = terms
            raise error
        if had < bits and any(isinstance(x, mpmath.mpf | mpmath.mpc) for x in terms):
            self._rounding = max(self._rounding, fmpq(2) ** (1 - had))
        try:
            for term in map(_flushed, terms):
                self._seen.add(term)
                self._drawn.append(term)
        except InputError as failure:
            self._failure = failure

    def _while_undisturbed(self, count: int) -> list[Any]:
        """Further terms, up to one that leaves mpmath's precision changed."""
        terms, context = [], mpmath.mp
        bits = context.prec
        try:
            for term in itertools.islice(self._source, count):
                self._hold(term, bits)
                terms.append(term)
                self._progress.advance()
                if context.prec != bits:
                    return terms
        except InputError as failure:
            self._failure = failure
        self._is_dry = len(terms) < count
        return terms

    def _hold(self, term: Any, bits: int) -> None:
        if type(term) in (int, Fraction):
            bits = term.numerator.bit_length() + term.denominator.bit_length()
        self._held += 0 if isinstance(term, float) else bits
        if _COPIES * self._held > 8 * MAX_BYTES:
            raise TooLargeError(
                "the terms take too much memory, and have not given the digits asked for; "
                "lower max_terms to see how far they get"
            )


def values_of(function: Callable[[int], Any], first: int) -> Iterator[Any]:
    for n in itertools.count(first):
        try:
            yield function(n)
        except (ArithmeticError, ValueError) as error:
            raise failure_at(n, first, error) from error


def failure_at(n: int, first: int, error: Exception) -> InputError:
    remedy = (
        f"n counts from {first}; pass start= to begin later"
        if n == first
        else "lower max_terms, or compute in mpmath"
    )
    return InputError(f"the function fails at n = {n} ({error}); {remedy}")


def _is_short(term: Any) -> bool:
    return isinstance(term, mpmath.mpf) and term._mpf_[3] < 24


def _flushed(term: Any) -> Any:
    """Zero for an mpmath number that is too small to hold, as a float would have become."""
    if hasattr(term, "context") and term.context.mag(term) < -MAX_EXPONENT * BITS_PER_DIGIT + 2:
        return term * 0
    return term
