"""Truncated Laurent series over any arithmetic.

flint's series cannot hold arrays or formulas, and cannot divide by a series that starts at a
higher power. This class keeps track of powers and orders, and leaves products and quotients of
coefficients to the arithmetic.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from antilimit._numbers.arithmetic import BROKEN, Arithmetic
from antilimit._numbers.types import Number

_NEVER = 10**9


class Laurent:
    """z^valuation (c_0 + c_1 z + ...), known as far as its coefficients go."""

    __slots__ = ("coefficients", "ring", "valuation")
    __array_ufunc__ = None

    def __init__(self, ring: "Expansions", valuation: int, coefficients: list[Number]) -> None:
        self.ring = ring
        self.valuation = valuation
        self.coefficients = coefficients

    @property
    def order(self) -> int:
        """The lowest power whose coefficient is unknown."""
        return self.valuation + len(self.coefficients)

    def _constant(self, x: Any) -> "Laurent":
        return x if isinstance(x, Laurent) else self.ring.polynomial([x * self.ring.weight(1)])

    def __add__(self, other: Any) -> Any:
        if other is BROKEN:
            return other
        low, high = self, self._constant(other)
        if low.valuation > high.valuation:
            low, high = high, low
        gap = high.valuation - low.valuation
        total = low.coefficients[: high.order - low.valuation]
        for i, c in zip(range(gap, len(total)), high.coefficients, strict=False):
            total[i] = total[i] + c
        lost = 0
        while gap == 0 and lost < len(total):
            if not self.ring.over.cancelled(total[lost], low.coefficients[lost]):
                break
            lost += 1
        return Laurent(self.ring, low.valuation + lost, total[lost:])

    def __mul__(self, other: Any) -> Any:
        if other is BROKEN:
            return other
        if not isinstance(other, Laurent):
            return Laurent(self.ring, self.valuation, [c * other for c in self.coefficients])
        product = self.ring.over.product(*self._aligned(other))
        return Laurent(self.ring, self.valuation + other.valuation, product)

    def __truediv__(self, other: Any) -> Any:
        if other is BROKEN:
            return other
        if not isinstance(other, Laurent):
            return Laurent(self.ring, self.valuation, [c / other for c in self.coefficients])
        if not other.coefficients:
            raise ZeroDivisionError
        quotient = self.ring.over.quotient(*self._aligned(other))
        return Laurent(self.ring, self.valuation - other.valuation, quotient)

    def _aligned(self, other: "Laurent") -> tuple[list[Number], list[Number]]:
        length = min(len(self.coefficients), len(other.coefficients))
        return self.coefficients[:length], other.coefficients[:length]

    def __rtruediv__(self, other: Any) -> Any:
        return self._constant(other) / self

    def __pow__(self, exponent: Any) -> Any:
        if float(exponent) % 1:
            raise ValueError("a fractional power of a power series is not one")
        exponent = int(float(exponent))
        if exponent < 1:
            return self ** (exponent + 1) / self
        return self if exponent == 1 else self ** (exponent - 1) * self

    def __neg__(self) -> "Laurent":
        return Laurent(self.ring, self.valuation, [-c for c in self.coefficients])

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__


class Expansions(Arithmetic):
    """Laurent series in z, each with up to `length` coefficients from another arithmetic."""

    def __init__(self, over: Arithmetic, length: int) -> None:
        self.over = over
        self.length = length
        self.key = over.key

    def polynomial(self, coefficients: Sequence[Number], valuation: int = 0) -> Laurent:
        """z^valuation times the polynomial with these coefficients."""
        first = next((i for i, c in enumerate(coefficients) if not self.over.all(c == 0)), None)
        if first is None:
            return Laurent(self, _NEVER, [])
        kept = list(coefficients[first : first + self.length])
        padding = [self.over.weight(0)] * (self.length - len(kept))
        return Laurent(self, valuation + first, kept + padding)

    def taylor(self, series: Any, power: int, count: int) -> list[Number]:
        """The coefficients from z^power on. Broken if they are unknown or lower powers occur."""
        if not isinstance(series, Laurent) or series.valuation < power:
            return [self.over.broken] * count
        zeros = [self.over.weight(0)] * min(series.valuation - power, count)
        return [*zeros, *series.coefficients, *[self.over.broken] * count][:count]

    def weight(self, x: Any) -> Number:
        return self.over.weight(x)

    def spend(self, cells: Iterable[Any]) -> list[Any]:
        return self.over.spend(cells)
