"""Exact arithmetics: rationals, and rational functions of named variables. Both have a budget."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import flint
from flint import fmpq, fmpq_mpoly

from antilimit._errors import TooLargeError
from antilimit._numbers.arithmetic import BROKEN, Arithmetic, rational
from antilimit._numbers.laurent import Laurent
from antilimit._numbers.literals import ExactComplex
from antilimit._protocol import Number

MAX_NUMBER_BITS = 400_000
MAX_FUNCTION_BITS = 2_000_000
MAX_FUNCTION_TERMS = 2_000
MAX_TOTAL_BITS = 60_000_000

IMAGINARY_UNIT = "i"


class Rationals(Arithmetic):
    """flint's rationals. One object serves one computation, since it keeps its account."""

    key = "rational"

    def __init__(self) -> None:
        self.reset_budget()

    def reset_budget(self) -> None:
        self._spent = 0

    def number(self, x: Any) -> Number:
        return rational(x)

    def weight(self, x: int | Fraction) -> Number:
        return rational(x)

    def spend(self, cells: Sequence[Any]) -> None:
        for x in _scalars(cells):
            if isinstance(x, Ratio):
                coefficients = [*x.numerator.coeffs(), *x.denominator.coeffs()]
                bits = sum(c.height_bits() for c in coefficients)
                too_large = bits > MAX_FUNCTION_BITS or len(coefficients) > MAX_FUNCTION_TERMS
            else:
                bits = x.height_bits()
                too_large = bits > MAX_NUMBER_BITS
            self._spent += bits
            if too_large or self._spent > MAX_TOTAL_BITS:
                raise TooLargeError(
                    "the exact numbers have outgrown their budget, as they soon do under iterated "
                    "methods; use fewer terms, or work with digits= in place of exact results"
                )


def _scalars(cells: Sequence[Any]) -> Iterator[Any]:
    for cell in cells:
        if isinstance(cell, tuple | Laurent):
            yield from _scalars(cell if isinstance(cell, tuple) else cell.coefficients)
        elif isinstance(cell, fmpq | Ratio):
            yield cell


class Ratio:
    """A quotient of polynomials in lowest terms, whose denominator is real."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> None:
        context = numerator.context()
        if IMAGINARY_UNIT in context.names():
            i = context.gen(context.variable_to_index(IMAGINARY_UNIT))
            denominator %= i * i + 1
            conjugate = 2 * denominator.subs({IMAGINARY_UNIT: 0}) - denominator
            if conjugate != denominator:
                numerator = numerator * conjugate
                denominator = denominator * conjugate % (i * i + 1)
            numerator %= i * i + 1
        if denominator.is_zero():
            raise ZeroDivisionError
        common = numerator.gcd(denominator) * denominator.leading_coefficient()
        self.numerator: fmpq_mpoly = numerator / common
        self.denominator: fmpq_mpoly = denominator / common

    def _parts(self, other: Any) -> tuple[Any, Any]:
        return (other.numerator, other.denominator) if isinstance(other, Ratio) else (other, 1)

    def __add__(self, other: Any) -> Any:
        if other is BROKEN or isinstance(other, Laurent):
            return NotImplemented
        p, q = self._parts(other)
        return Ratio(self.numerator * q + self.denominator * p, self.denominator * q)

    def __mul__(self, other: Any) -> Any:
        if other is BROKEN or isinstance(other, Laurent):
            return NotImplemented
        p, q = self._parts(other)
        return Ratio(self.numerator * p, self.denominator * q)

    def __pow__(self, exponent: int) -> "Ratio":
        power = abs(int(exponent))
        p, q = self.numerator**power, self.denominator**power
        return Ratio(q, p) if exponent < 0 else Ratio(p, q)

    def __truediv__(self, other: Any) -> Any:
        return self * (fmpq(1) / other)

    def __rtruediv__(self, other: Any) -> Any:
        return self**-1 * other

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __eq__(self, other: object) -> bool:
        p, q = self._parts(other)
        return other is not BROKEN and bool(self.numerator * q == self.denominator * p)

    __radd__ = __add__
    __rmul__ = __mul__


class Functions(Rationals):
    """Rational functions of the named variables, one of which may be the imaginary unit."""

    def __init__(self, *names: str) -> None:
        super().__init__()
        self.context = flint.fmpq_mpoly_ctx.get(names, "lex")

    def polynomial(self, p: fmpq_mpoly) -> Ratio:
        return Ratio(p, self.context.constant(1))

    def variable(self, name: str) -> Ratio:
        return self.polynomial(self.context.gen(self.context.variable_to_index(name)))

    def number(self, x: Any) -> Number:
        if isinstance(x, Ratio):
            parts = (p.project_to_context(self.context) for p in (x.numerator, x.denominator))
            return Ratio(*parts)
        if isinstance(x, complex | ExactComplex):
            return self.variable(IMAGINARY_UNIT) * rational(x.imag) + rational(x.real)
        return self.polynomial(self.context.constant(rational(x)))

    def at_zero(self, x: Number, name: str) -> Number:
        """The limit of x as one variable goes to zero; broken if it has a pole there."""
        if not isinstance(x, Ratio):
            return x
        try:
            return Ratio(x.numerator.subs({name: 0}), x.denominator.subs({name: 0}))
        except ZeroDivisionError:
            return BROKEN

    def by_powers(self, p: fmpq_mpoly, name: str) -> list[Ratio]:
        """The coefficients of a polynomial in one variable, lowest power first."""
        index = self.context.variable_to_index(name)
        groups: list[dict[Any, Any]] = [{} for _ in range(max(p.degrees()[index], 0) + 1)]
        for powers, c in p.terms():
            groups[powers[index]][(*powers[:index], 0, *powers[index + 1 :])] = c
        return [self.polynomial(self.context.from_dict(group)) for group in groups]


def constant_parts(x: Number) -> tuple[fmpq, fmpq]:
    """The real and imaginary parts of an exact number in which no variable is left."""
    if not isinstance(x, Ratio):
        return fmpq(x), fmpq(0)
    parts = {any(powers): c for powers, c in x.numerator.terms()}
    return parts.get(False, fmpq(0)), parts.get(True, fmpq(0))
