"""The terms of a function or an iterator: computed once, at more than the precision asked for."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import attrs
from flint import fmpq

from antilimit._errors import InputError, TooLargeError
from antilimit._input import reading
from antilimit._input.arguments import BITS_PER_DIGIT, MAX_BYTES
from antilimit._input.data import Data, Request
from antilimit._input.survey import Survey
from antilimit._numbers.arithmetic import rational
from antilimit._numbers.deferred import mpmath
from antilimit._numbers.literals import MAX_EXPONENT
from antilimit._results.progress import Progress
from antilimit._sums.evaluator import Evaluator
from antilimit._sums.rounds import FIRST_ROUND

_COPIES = 5.6
"""About how many times over the terms are held, in one form or another."""


class Terms:
    """The numbers that an evaluator gives, read as one series."""

    def __init__(self, evaluator: Evaluator, request: Request, most: int) -> None:
        self._evaluator, self._request, self._most = evaluator, request, most
        self._drawn: list[Any] = []
        self._seen = Survey(request.digits, request.exact)
        evaluator.source = _within_memory(evaluator.source, evaluator.bits)

    def read(self, wanted: int, progress: Progress) -> tuple[Data, InputError | None]:
        """So many, or why there are fewer. A factorial may overflow when enough terms are known."""
        evaluator = self._evaluator
        try:
            for term in map(_flushed, evaluator.draw(wanted, progress)[len(self._drawn) :]):
                self._seen.add(term)
                self._drawn.append(term)
        except InputError as failure:
            evaluator.failure = failure
        if evaluator.failure and len(self._drawn) < min(FIRST_ROUND, self._most):
            raise evaluator.failure
        data = reading.read(self._drawn, self._request, self._seen)
        if data.z_rounding and not data.z_is_uncertain:
            data = attrs.evolve(data, z_rounding=0)  # or no number of terms could meet the digits
        if data.relative and all(map(_is_short, self._drawn)):  # they had room for more
            data = attrs.evolve(data, relative=fmpq(2) ** (1 - evaluator.bits))
        if evaluator.lowest < evaluator.bits and not self._request.exact:
            lowered = fmpq(2) ** (1 - evaluator.lowest)
            data = attrs.evolve(data, relative=max(rational(data.relative), lowered))
        return data, evaluator.failure if len(self._drawn) < wanted else None


def _within_memory(terms: Iterator[Any], bits: int) -> Iterator[Any]:
    held = 0
    for term in terms:
        if type(term) in (int, Fraction):
            held += term.numerator.bit_length() + term.denominator.bit_length()
        elif not isinstance(term, float):
            held += bits
        if _COPIES * held > 8 * MAX_BYTES:
            raise TooLargeError(
                "the terms take too much memory, and have not given the digits asked for; "
                "lower max_terms to see how far they get"
            )
        yield term


def _is_short(term: Any) -> bool:
    return isinstance(term, mpmath.mpf) and term._mpf_[3] < 24


def _flushed(term: Any) -> Any:
    """Zero for an mpmath number that is too small to hold, as a float would have become."""
    if hasattr(term, "context") and term.context.mag(term) < -MAX_EXPONENT * BITS_PER_DIGIT + 2:
        return term * 0
    return term
