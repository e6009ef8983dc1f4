"""Convert numbers of any type one by one, and tell from each how precise it is."""

import cmath
import functools
import math
import numbers
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, cast

import attrs
import numpy as np
from flint import fmpq, fmpz

from antilimit._errors import AntilimitError, InputError, InputTypeError, quoted
from antilimit._input import measurements, rounding, units
from antilimit._input.arguments import target_bits
from antilimit._input.containers import is_masked
from antilimit._numbers import literals, symbolic
from antilimit._numbers.arithmetic import EPSILON, rational
from antilimit._numbers.literals import ExactComplex


def read_number(x: Any, name: str, *, exact: bool = False, digits: int | None = None) -> Any:
    """One number on its own, in the form that `Data` holds."""
    return Survey(digits, exact).take(x, name)


def spacing(kind: Any) -> float:
    """The relative rounding of numbers of this type once they are doubles."""
    return max(float(np.finfo(kind).eps), EPSILON) if issubclass(kind, np.inexact) else EPSILON


def is_long(kind: type) -> bool:
    """Whether it is a machine type with more digits and more range than a double."""
    return issubclass(kind, np.longdouble | np.clongdouble)


@functools.cache
def _is_mpf(kind: type) -> bool:
    """The commonest kind after floats is known at once, and without importing mpmath."""
    return kind.__name__ == "mpf" and kind.__module__.startswith("mpmath.")


@attrs.define
class Survey:
    """Converts numbers one by one, and remembers what kinds it met."""

    digits: int | None
    exact: bool
    is_complex: bool = False
    sympy: bool = False
    float_rounding: float = 0.0
    mantissas: list[int] = attrs.Factory(list)
    decimals: list[Decimal] = attrs.Factory(list)
    values: list[Any] = attrs.Factory(list)
    """The numbers that were passed to `add`, converted."""
    count: int = 0
    unit: str = ""
    constant_bits: int = 0
    # The errors that numbers stated themselves, by position.
    deviations: dict[int, fmpq] = attrs.Factory(dict)
    radii: dict[int, fmpq] = attrs.Factory(dict)

    def add(self, x: Any) -> None:
        self.values.append(self.take(x, len(self.values)))

    def take(self, x: Any, place: str | int) -> Any:
        if self.unit or units.may_have_unit(type(x)):  # type: ignore[arg-type]
            x = self._without_unit(x)
        self.count += 1
        try:
            return self._binary(x._mpf_) if _is_mpf(cast("type", type(x))) else self._convert(x)
        except AntilimitError as error:
            self.count -= 1
            name = place if isinstance(place, str) else f"position {place}"
            raise type(error)(f"{name}: {error}") from None

    def _without_unit(self, x: Any) -> Any:
        if (unit := units.unit_of(x)) != self.unit and (unit or x != 0):
            if self.unit or any(self.values):
                raise units.mixed(f"position {self.count}", self.unit, unit)
            self.unit = unit
        return units.bare(x)

    def _convert(self, x: Any) -> Any:
        if type(x) in (int, Fraction):
            return rational(x)
        if isinstance(x, float | complex | np.inexact):
            return self._long(x) if is_long(type(x)) else self._float(x)
        if isinstance(x, str):
            value, deviation = measurements.measured(x)
            if deviation is not None:
                return self._measurement(value, deviation)
            x = literals.parse_number(x)
        if symbolic.is_sympy(x):
            return self._sympy(x)
        if isinstance(x, numbers.Integral | fmpz):
            return fmpq(int(x))
        if isinstance(x, Fraction | fmpq | numbers.Rational):
            return fmpq(int(x.numerator), int(x.denominator))
        if isinstance(x, Decimal):
            return self._decimal(x)
        if isinstance(x, ExactComplex):
            self.is_complex = True
            return _complex(self._convert(x.real), self._convert(x.imag))
        return self._foreign(x)

    def _foreign(self, x: Any) -> Any:
        """A number of another library, known by what it can do."""
        if measurements.is_ball(type(x)):
            centre, self.radii[self.count - 1] = measurements.centre_and_radius(x)
            self.mantissas.append(0)
            return self._convert(centre)
        if hasattr(x, "_mpf_"):
            return self._constant(x) if callable(x) and not self.exact else self._mpf(x)
        if isinstance(x, numbers.Complex) and hasattr(x.real, "_mpf_"):
            self.is_complex = True
            return _complex(self._mpf(x.real), self._mpf(x.imag))
        if hasattr(x, "_mpc_"):
            self.is_complex = True
            return _complex(*map(self._binary, x._mpc_))
        value, deviation = measurements.measured(x)
        if deviation is not None:
            return self._measurement(value, deviation)
        if hasattr(x, "as_py"):  # an item of an Arrow array
            return self._convert(x.as_py())
        if getattr(x, "ndim", None) == 0 and hasattr(x, "__array__"):
            if is_masked(x):
                raise InputTypeError("the number is masked")
            if not isinstance(x, np.generic):
                return self._convert(np.asarray(x)[()])
        if isinstance(x, list | tuple | np.ndarray):
            raise InputError(f"{quoted(x)} is a list where a number should be")
        raise InputTypeError(f"{quoted(x)} is not a number")

    def _measurement(self, value: Any, deviation: Any) -> Any:
        if isinstance(deviation, ExactComplex) or not 0 <= deviation < math.inf:
            raise InputError(
                f"its standard deviation is {deviation}; it must be finite, real and not negative"
            )
        self.deviations[self.count - 1] = rational(deviation)
        return self._convert(value)

    def _long(self, x: Any) -> Any:
        if not np.isfinite(x):
            raise InputError(f"{x} is not a finite number")
        if isinstance(x, np.complexfloating):
            self.is_complex = True
            return _complex(self._long(x.real), self._long(x.imag))
        with np.errstate(all="ignore"):
            # It may have been widened from a double, unless it is as short as 1 or 0.5.
            if x == np.float64(x) and (self.digits is None or x != np.float32(x)):
                return self._float(float(x))
        own = EPSILON if self.digits is None else float(np.finfo(x.dtype).eps)
        self.float_rounding = max(self.float_rounding, own)
        return rational(x)

    def _float(self, x: Any) -> float | complex:
        if not cmath.isfinite(x):
            raise InputError(f"{x} is not a finite number")
        self.float_rounding = max(self.float_rounding, spacing(type(x)))
        if isinstance(x, complex | np.complexfloating):
            self.is_complex = True
            return complex(x)
        if rounding.is_short(float(x)):
            self._decimal(Decimal(repr(float(x))))
        return float(x)

    def _decimal(self, x: Decimal) -> fmpq:
        if not x.is_finite():
            raise InputError(f"{x} is not a finite number")
        self.decimals.append(literals.checked_decimal(x))
        return rational(x)

    def _constant(self, x: Any) -> fmpq:
        """One of mpmath's constants, which has as many digits as it is asked for."""
        bits = 3 * target_bits(self.digits) + 64
        sharp = x(prec=bits)
        if not abs(sharp - x) < abs(sharp) / 2:  # `eps` is no constant: it follows the precision
            return self._mpf(x)
        self.constant_bits = bits
        value = self._mpf(sharp)
        self.mantissas[-1] = 0  # its length says nothing about the numbers beside it
        return value

    def _mpf(self, x: Any) -> fmpq:
        # gmpy2 marks zero as mpmath marks what is not finite.
        return self._binary((0, 0, 0, 0) if x == 0 else x._mpf_)

    def _binary(self, parts: Sequence[Any]) -> fmpq:
        sign, mantissa, exponent, length = parts
        if not mantissa and exponent:
            raise InputError("NaN or infinity is not a finite number")
        self.mantissas.append(length)
        return measurements.dyadic(int(-mantissa if sign else mantissa), int(exponent))

    def _sympy(self, x: Any) -> Any:
        import sympy

        if x.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
            raise InputError(f"{quoted(x)} is not finite")
        if self.exact:
            self.sympy = True
            self.is_complex |= x.has(sympy.I)
            return x.xreplace({f: sympy.Rational(f) for f in x.atoms(sympy.Float)})
        if x.free_symbols:
            raise InputError(f"{quoted(x)} has symbols in it; pass exact=True")
        if not x.is_Float:
            return self._convert(symbolic.evaluated(x, target_bits(self.digits)))
        if x._prec < 53:  # so few bits would pass for an exact number
            self.float_rounding = max(self.float_rounding, 2.0 ** (1 - x._prec))
        return self._binary(x._mpf_)

    def uncertainties(self) -> list[fmpq] | None:
        """The standard deviation of each number, if any stated an error."""
        if not any(self.deviations.values()) and not any(self.radii.values()):
            return None
        # Radii are bounds, and n of them may add up to √n times their root sum of squares. Errors
        # cover three standard deviations, so those must be a third of that.
        widening = max(fmpq(math.isqrt(sum(map(bool, self.radii.values()))) + 1, 3), fmpq(1))
        return [
            self.deviations.get(i, fmpq(0)) + widening * self.radii.get(i, 0)
            for i in range(self.count)
        ]

    def rounding(self) -> tuple[Any, Any]:
        """Bounds on the relative and the absolute error of the numbers, from how they look."""
        printed, absolute = rounding.of_decimals(self.decimals, self.count)
        widened = rounding.of_widened(self.values)
        relative = max(printed, rational(max(self.float_rounding, widened)))
        if self.constant_bits:
            relative = max(relative, fmpq(2) ** (1 - self.constant_bits))
        if lengths := [length for length in self.mantissas if length]:
            longest = max(lengths)
            if longest < 24 or not rounding.mostly(lengths, longest - 8, len(lengths)):
                longest = max(longest, target_bits(None))
            relative = max(relative, fmpq(2) ** (1 - longest))
        return relative, absolute


def _complex(real: Any, imag: Any) -> ExactComplex:
    return ExactComplex(*(Fraction(int(x.p), int(x.q)) for x in map(rational, (real, imag))))


def unrounded(x: Any) -> Any:
    """The short fraction that a float is the rounding of, if any. It keeps degrees true."""
    if not isinstance(x, float) or not 1e-13 < abs(x) < 1e6:
        return x
    short = Fraction(x).limit_denominator(int((2**44 / abs(x)) ** 0.5))
    return rational(short) if float(short) == x else x
