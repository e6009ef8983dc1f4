"""Exact arithmetics: rationals, and rational functions of named variables. Both have a budget."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import flint
from flint import fmpq, fmpq_mpoly

from antilimit._errors import TooLargeError
from antilimit._numbers.arithmetic import BROKEN, Arithmetic, rational
from antilimit._numbers.laurent import Laurent
from antilimit._numbers.literals import ExactComplex
from antilimit._numbers.types import Number

BUDGET = 2e9
"""The work allowed for one result, where a number of b bits counts b^1.5: about two seconds."""

MAX_MONOMIALS = 5_000
MAX_POLYNOMIAL_BITS = 3_000_000
MAX_SEQUENCE_BITS = 1_000_000_000
MAX_POWER_BITS = 3_000_000
_BITS_PER_TERM = 64

IMAGINARY_UNIT = "i"


class Rationals(Arithmetic):
    """flint's rationals. An instance counts the work spent, so each computation needs its own."""

    key = "rational"

    def __init__(self) -> None:
        self.reset_budget()

    def reset_budget(self) -> None:
        self._spent = 0.0

    def number(self, x: Any) -> Number:
        return rational(x)

    def weight(self, x: int | Fraction) -> Number:
        return rational(x)

    def spend(self, cells: Iterable[Any]) -> list[Any]:
        collected = []
        for cell in cells:
            collected.append(cell)
            self._spent += sum(map(_work, _scalars([cell])))
            if self._spent > BUDGET:
                raise _over_budget()
        return collected

    def hold(self, numbers: Iterable[Number]) -> list[Number]:
        collected, bits = [], 0
        for x in numbers:
            collected.append(x)
            if (bits := bits + sum(map(_bits, _scalars([x])))) > MAX_SEQUENCE_BITS:
                raise _too_long()
        return collected

    def afford(self, z: Number, exponent: int) -> None:
        parts = z.numerator.coeffs() if isinstance(z, Ratio) else [z]
        growth = max((x.height_bits() - 1 for x in parts), default=0) or len(parts) - 1
        if growth * exponent > MAX_POWER_BITS:
            raise _too_long()


def _too_long() -> TooLargeError:
    return TooLargeError(
        "the exact partial sums are too long; use fewer terms, or digits= in place of exact results"
    )


def _over_budget() -> TooLargeError:
    return TooLargeError(
        "the exact numbers have outgrown their budget, as they soon do under iterated methods; "
        "use fewer terms, or work with digits= in place of exact results"
    )


def _work(x: "fmpq | Ratio") -> float:
    # Bit for bit, polynomials are the cheaper: their common factors are found modulo small primes.
    return float(_bits(x) ** 1.5) / (6 if isinstance(x, Ratio) else 1)


def _bits(x: "fmpq | fmpq_mpoly | Ratio") -> int:
    if isinstance(x, fmpq):
        return x.height_bits()
    if isinstance(x, Ratio):
        return _bits(x.numerator) + _bits(x.denominator)
    return len(x) and len(x) * (x.coefficient(len(x) // 2).height_bits() + _BITS_PER_TERM)


def _scalars(cells: Sequence[Any]) -> Iterator[Any]:
    for cell in cells:
        if isinstance(cell, tuple | Laurent):
            yield from _scalars(cell if isinstance(cell, tuple) else cell.coefficients)
        elif isinstance(cell, fmpq | Ratio):
            yield cell


class Ratio:
    """A quotient of polynomials in lowest terms, whose denominator is real and monic."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly, *, coprime: bool = False):
        context = numerator.context()
        if IMAGINARY_UNIT in context.names():
            i = context.gen(context.variable_to_index(IMAGINARY_UNIT))
            denominator %= i * i + 1
            conjugate = 2 * denominator.subs({IMAGINARY_UNIT: 0}) - denominator
            if conjugate != denominator:
                numerator = numerator * conjugate
                denominator = denominator * conjugate % (i * i + 1)
            numerator, coprime = numerator % (i * i + 1), False
        if denominator.is_zero():
            raise ZeroDivisionError
        if not coprime or numerator.is_zero():
            numerator, denominator, _ = _cancelled(numerator, denominator)
        leading = denominator.leading_coefficient()
        self.numerator: fmpq_mpoly = numerator / leading
        self.denominator: fmpq_mpoly = denominator / leading

    # Common factors are taken out before multiplying, while the polynomials are still small.

    def __add__(self, other: Any) -> Any:
        if other is BROKEN or isinstance(other, Laurent):
            return NotImplemented
        if not isinstance(other, Ratio):
            return Ratio(self.numerator + self.denominator * other, self.denominator, coprime=True)
        p, q, shared = _cancelled(self.denominator, other.denominator)
        total, shared, _ = _cancelled(self.numerator * q + other.numerator * p, shared)
        return Ratio(total, p * q * shared, coprime=True)

    def __mul__(self, other: Any) -> Any:
        if other is BROKEN or isinstance(other, Laurent):
            return NotImplemented
        if not isinstance(other, Ratio):
            return Ratio(self.numerator * other, self.denominator, coprime=True)
        a, d, _ = _cancelled(self.numerator, other.denominator)
        c, b, _ = _cancelled(other.numerator, self.denominator)
        return Ratio(a * c, b * d, coprime=True)

    def __pow__(self, exponent: int) -> "Ratio":
        power = abs(int(exponent))
        p, q = self.numerator**power, self.denominator**power
        return Ratio(q, p, coprime=True) if exponent < 0 else Ratio(p, q, coprime=True)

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
        if isinstance(other, Ratio):
            return self.numerator == other.numerator and self.denominator == other.denominator
        return other is not BROKEN and self.denominator.is_one() and self.numerator == other

    __radd__ = __add__
    __rmul__ = __mul__


def _cancelled(a: fmpq_mpoly, b: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
    """a and b without their common factor, and that factor."""
    # One greatest common divisor can take minutes, so the budget of whole cells comes too late.
    for p in (a, b):
        if len(p) > MAX_MONOMIALS or (len(p) > 64 and _bits(p) > MAX_POLYNOMIAL_BITS):
            raise _over_budget()
    common = a.gcd(b)
    return a / common, b / common, common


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
