"""The logarithms of the factors of a product, in order, and how far their rounding moves them."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import attrs

from antilimit._errors import InputError
from antilimit._input import reading, units
from antilimit._input.arguments import MAX_DIGITS, as_list, target_bits
from antilimit._input.data import Data, Format, Holds, Kind, Request
from antilimit._input.probes import DEVIATIONS
from antilimit._input.series import Series
from antilimit._input.survey import read_number
from antilimit._numbers.arithmetic import DOUBLES
from antilimit._numbers.contexts import context, into, out_of
from antilimit._sums.evaluator import (
    Evaluator,
    working_bits,
)
from antilimit._sums.far.summand import ZeroFactor
from antilimit._sums.rounds import FIRST_ROUND


class Logarithms:
    """An iterator's first factors are read at once, and show what kind of number it gives."""

    def __init__(self, factors: Any, start: int, count: int | None, digits: int | None) -> None:
        bits, is_endless = working_bits(target_bits(digits)), isinstance(factors, Iterator)
        self._ctx, self._start = context(bits), start
        self._rest: Iterator[Any] = iter(())
        if is_endless:
            self._rest = rest = itertools.islice(factors, count and min(count, 2**62))
            factors = Evaluator(rest, bits).all(FIRST_ROUND)
        units.without_unit(factors, "a factor")
        if not is_endless:
            factors = (factors if isinstance(factors, Series) else as_list(factors))[:count]
        data = reading.read(factors, Request(Holds.ELEMENTS, digits=digits))
        if data.nodes:
            raise InputError("the factors of a product have no sizes or steps")
        self.format = Format(kind=data.kind, bits=data.bits, is_complex=data.is_complex)
        # A logarithm of some hundreds needs more digits than the product.
        self.digits = None if data.kind is Kind.FLOAT else min(data.bits * 3 // 10 + 2, MAX_DIGITS)
        self.first = [self._of(x, i) for i, x in enumerate(data.values)]
        self.request = Request(digits=self.digits)
        if self.digits is None and not data.uncertainties:
            least = min(map(abs, DOUBLES.numbers(data.values))) if data.absolute else 1
            self.request = Request(rounding=float(data.relative) + float(data.absolute) / least)
        elif max(moved := self._deviations(data)) > self._ctx.ldexp(1, -2 * data.bits):
            listed = list(map(out_of, moved))
            self.request = self.request._replace(
                uncertainties=max(listed) if is_endless else listed
            )

    def _deviations(self, data: Data) -> list[Any]:
        """Those of the logarithms, from the rounding and the uncertainties of the factors."""
        ctx, stated = self._ctx, data.uncertainties or [0] * len(data.values)
        relative, absolute = (into(ctx, x) / DEVIATIONS for x in (data.relative, data.absolute))
        pairs = zip(stated, data.values, strict=True)
        return [relative + (absolute + into(ctx, own)) / abs(into(ctx, x)) for own, x in pairs]

    def terms(self) -> Iterator[Any]:
        yield from self.first
        for i, x in enumerate(self._rest, len(self.first)):
            yield self._of(read_number(x, f"position {i}", digits=self.digits), i)

    def _of(self, factor: Any, position: int) -> Any:
        if self.digits is None and type(factor) is float and factor > 0:
            return math.log(factor)
        if not (x := into(self._ctx, factor)):
            raise ZeroFactor(self._start + position)
        if self._ctx.im(x):
            self.format = attrs.evolve(self.format, is_complex=True)
        return out_of(self._ctx.ln(x), self.digits is None)
