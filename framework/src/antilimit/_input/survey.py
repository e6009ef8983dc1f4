"""Convert numbers of any type one by one, and tell from their looks how they were rounded."""

import cmath
import numbers
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import attrs
import numpy as np
from flint import fmpq, fmpz

from antilimit._errors import AntilimitError, InputError, InputTypeError, quoted
from antilimit._input.arguments import BITS_PER_DIGIT, target_bits
from antilimit._numbers import literals, symbolic
from antilimit._numbers.arithmetic import EPSILON, rational
from antilimit._numbers.literals import ExactComplex


def read_number(x: Any, name: str, *, exact: bool = False) -> Any:
    """One number on its own, in the form that `Data` holds."""
    return Survey(None, exact).take(x, name)


def is_short(x: float) -> bool:
    """Whether a float looks like a decimal that was typed or printed with few digits."""
    return not x.is_integer() and float(f"{x:.13g}") == x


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
    count: int = 0

    def take(self, x: Any, place: str) -> Any:
        self.count += 1
        try:
            return self._convert(x)
        except AntilimitError as error:
            raise type(error)(f"{place}: {error}") from None

    def _convert(self, x: Any) -> Any:
        if isinstance(x, np.ndarray) and x.ndim == 0:
            x = x[()]
        if isinstance(x, str):
            x = literals.parse_number(x)
        if isinstance(x, float | complex | np.inexact):
            return self._float(x)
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
        if hasattr(x, "_mpc_") and not hasattr(x, "_mpf_"):
            self.is_complex = True
            return _complex(*(self._mpf(part) for part in x._mpc_))
        if hasattr(x, "_mpf_"):
            return self._mpf(x._mpf_)
        if isinstance(x, list | tuple | np.ndarray):
            raise InputError(f"{quoted(x)} is a list where a number should be")
        raise InputTypeError(f"{quoted(x)} is not a number")

    def _float(self, x: Any) -> float | complex:
        if not cmath.isfinite(x):
            raise InputError(f"{x} is not a finite number")
        spacing = float(np.finfo(x.real.dtype).eps) if isinstance(x, np.inexact) else EPSILON
        self.float_rounding = max(self.float_rounding, spacing, EPSILON)
        if isinstance(x, complex | np.complexfloating):
            self.is_complex = True
            return complex(x)
        if is_short(float(x)):
            self._decimal(Decimal(repr(float(x))))
        return float(x)

    def _decimal(self, x: Decimal) -> fmpq:
        if not x.is_finite():
            raise InputError(f"{x} is not a finite number")
        self.decimals.append(literals.checked_decimal(x))
        return rational(x)

    def _mpf(self, parts: Sequence[Any]) -> fmpq:
        sign, mantissa, exponent, length = (int(part) for part in parts)
        if not mantissa and exponent:
            raise InputError("NaN or infinity is not a finite number")
        if abs(exponent + length) > literals.MAX_EXPONENT * BITS_PER_DIGIT:
            raise literals.exponent_too_large(f"2^{exponent + length}")
        self.mantissas.append(length)
        return fmpq(-mantissa if sign else mantissa) * fmpq(2) ** exponent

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
        return (
            self._mpf(x._mpf_)
            if x.is_Float
            else self._convert(symbolic.evaluated(x, target_bits(self.digits)))
        )

    def rounding(self) -> tuple[Any, Any]:
        """Bounds on the relative and the absolute error of the numbers, from how they look."""
        relative = rational(self.float_rounding)
        if lengths := [length for length in self.mantissas if length]:
            longest = max(lengths)
            if longest < 24 or not _mostly(lengths, longest - 8, len(lengths)):
                longest = max(longest, target_bits(None))
            relative = max(relative, fmpq(2) ** (1 - longest))
        # A settled sequence repeats its last value, whose length may be short by chance.
        for decimals in (self.decimals, list(set(self.decimals))) if self.decimals else ():
            # Many decimals of one length were cut there. Others are taken to be exact.
            total = self.count - len(self.decimals) + len(decimals)
            digits, places = zip(
                *((len(d), -int(e)) for _, d, e in map(Decimal.as_tuple, decimals)), strict=True
            )
            if max(places) >= 4 and _mostly(places, max(places), total):
                return relative, fmpq(10) ** -max(places) / 2
            if max(digits) >= 6 and _mostly(digits, max(digits) - 1, total):
                typical = sorted(digits)[len(digits) // 2]
                return max(relative, fmpq(10) ** (1 - typical) / 2), fmpq(0)
        return relative, fmpq(0)


def _mostly(lengths: Sequence[int], least: int, total: int) -> bool:
    return sum(length >= least for length in lengths) >= max(3, total * 0.6)


def _complex(real: Any, imag: Any) -> ExactComplex:
    return ExactComplex(*(Fraction(int(x.p), int(x.q)) for x in map(rational, (real, imag))))


def unrounded(x: Any) -> Any:
    """The short fraction that a float is the rounding of, if any. It keeps degrees true."""
    if not isinstance(x, float) or not 1e-13 < abs(x) < 1e6:
        return x
    short = Fraction(x).limit_denominator(int((2**44 / abs(x)) ** 0.5))
    return rational(short) if float(short) == x else x
