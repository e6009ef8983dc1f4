"""Check what the user brought, and work out how it was rounded and what to return for it."""

import cmath
import enum
import itertools
import math
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any, cast

import attrs
import numpy as np
from flint import fmpq, fmpz

from antilimit._errors import AntilimitError, InputError, InputTypeError, TooLargeError, quoted
from antilimit._numbers import literals, symbolic
from antilimit._numbers.arithmetic import EPSILON, SETTINGS_LOCK, rational
from antilimit._numbers.deferred import mpmath
from antilimit._numbers.literals import ExactComplex
from antilimit._series import Series

MAX_DIGITS = 5_000
MAX_LENGTH = 2_000_000
BITS_PER_DIGIT = math.log2(10)


class Kind(enum.Enum):
    """What results are returned as."""

    FLOAT = enum.auto()
    MPMATH = enum.auto()
    EXACT = enum.auto()
    SYMPY = enum.auto()


@attrs.define
class Data:
    """One series, as floats, rationals, complex numbers or formulas; or a block of series."""

    values: Sequence[Any]
    z: Any = 1
    kind: Kind = Kind.FLOAT
    bits: int = 53
    is_complex: bool = False
    # How the values were rounded before they reached us: a relative and an absolute bound.
    relative: Any = 0
    absolute: Any = 0
    uncertainties: Sequence[Any] | None = None
    first_index: int = 0
    index_step: int = 1

    @property
    def is_exact(self) -> bool:
        return self.kind in (Kind.EXACT, Kind.SYMPY)


def checked_integer(value: Any, name: str, lowest: int, highest: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputTypeError(f"{name} must be an integer, not {quoted(value)}")
    if int(value) < lowest:
        raise InputError(f"{name} must be at least {lowest}, not {quoted(value)}")
    if int(value) > highest:
        raise TooLargeError(f"{name} must be at most {highest:,}, not {quoted(value)}")
    return int(value)


def target_bits(digits: int | None, exact: bool = False) -> int:
    """The precision of results in mpmath numbers."""
    if digits is None:
        with SETTINGS_LOCK:
            return int(mpmath.mp.prec)
    if exact:
        raise InputError("exact=True gives every digit; pass either it or digits=")
    return round((checked_integer(digits, "digits", 1, MAX_DIGITS) + 1) * BITS_PER_DIGIT)


def as_list(source: Any, name: str = "the input") -> list[Any]:
    """The items of a finite collection, which is refused if it is empty or too long."""
    if type(source) is not list:
        if isinstance(source, str | bytes | Mapping | Set) or not isinstance(source, Iterable):
            hint = "; `read_series` reads a file" if isinstance(source, str | os.PathLike) else ""
            raise InputTypeError(f"{name} must be a list of numbers, not {quoted(source)}{hint}")
        if isinstance(source, np.ndarray):
            if source.ndim == 0:
                raise InputTypeError(f"{name} must be a list of numbers, not a single one")
            source = source[: MAX_LENGTH + 1]
            plain = source.dtype.kind not in "fc" or source.dtype in (np.float64, np.complex128)
            source = source.tolist() if plain or np.ma.isMaskedArray(source) else source
        source = list(itertools.islice(source, MAX_LENGTH + 1))
    if not source:
        raise InputError(f"{name} is empty: there is no number at position 0")
    if len(source) > MAX_LENGTH:
        raise TooLargeError(f"{name} has more than {MAX_LENGTH:,} numbers")
    return cast("list[Any]", source)


def read(
    source: Any,
    *,
    z: Any = 1,
    digits: int | None = None,
    exact: bool = False,
    uncertainties: Any = None,
) -> Data:
    """One series and its point z, in the form that every computation starts from."""
    items = as_list(source)
    data = Data(items, z)
    if isinstance(source, Series):
        data.first_index, data.index_step = source.first_index, source.index_step
        uncertainties = source.uncertainties if uncertainties is None else uncertainties
    ordinary = digits is None and not exact and type(z) in (int, float) and abs(z) < 1e300
    if (
        ordinary
        and set(map(type, items)) == {float}
        and math.isfinite(sum(items))
        and not _is_short(items[-1])
    ):
        data.relative = EPSILON
    else:
        _read_numbers(
            data, isinstance(source, np.ndarray) and source.dtype != object, digits, exact
        )
    if uncertainties is not None:
        data.uncertainties = _deviations(uncertainties, len(items))
    return data


def _is_short(x: float) -> bool:
    """Whether a float looks like a decimal that was typed or printed with few digits."""
    return not x.is_integer() and float(f"{x:.13g}") == x


def _read_numbers(data: Data, from_array: bool, digits: int | None, exact: bool) -> None:
    seen = _Survey(digits, exact)
    data.values = [seen.take(x, f"position {i}") for i, x in enumerate(data.values)]
    if not exact:
        data.relative, data.absolute = seen.rounding()
    data.z = 1 if type(data.z) is int and data.z == 1 else seen.take(data.z, "z")
    data.is_complex = seen.is_complex
    if exact:
        data.kind, data.bits = (
            Kind.SYMPY if seen.sympy else Kind.EXACT,
            max(target_bits(digits, exact), 113),
        )
    elif digits is not None or seen.mantissas or not (seen.float_rounding or from_array):
        data.kind, data.bits = Kind.MPMATH, target_bits(digits)


def has_symbols(data: Data) -> bool:
    return any(getattr(x, "free_symbols", None) for x in (*data.values, data.z))


def sampled(data: Data) -> Data:
    """Exact data as numbers that balls can hold, with each symbol at an arbitrary value."""
    survey = _Survey(None, exact=False)
    digits = 2 * data.bits + 2 * len(data.values)
    *values, z = (survey.take(symbolic.evaluated(x, digits), "it") for x in (*data.values, data.z))
    is_complex = data.is_complex or survey.is_complex
    return attrs.evolve(data, values=values, z=z, is_complex=is_complex)


def read_number(x: Any, name: str, *, exact: bool = False) -> Any:
    """One number on its own, in the form that `Data` holds."""
    return _Survey(None, exact).take(x, name)


def _deviations(uncertainties: Any, length: int) -> list[fmpq] | None:
    single = isinstance(uncertainties, str) or np.ndim(np.array(uncertainties, dtype=object)) == 0
    items = [uncertainties] * length if single else as_list(uncertainties, "uncertainties")
    if len(items) != length:
        raise InputError(f"there are {length} numbers but {len(items)} uncertainties")
    deviations = []
    survey = _Survey(None, exact=False)
    for i, item in enumerate(items):
        x = survey.take(item, f"uncertainty {i}")
        if survey.is_complex or x < 0:
            raise InputError(f"uncertainty {i} is {quoted(item)}; it must be real and not negative")
        deviations.append(rational(x))
    return deviations if any(deviations) else None


@attrs.define
class _Survey:
    """Converts numbers one by one, and remembers what kinds it met."""

    digits: int | None
    exact: bool
    is_complex: bool = False
    sympy: bool = False
    float_rounding: float = 0.0
    mantissas: list[int] = attrs.Factory(list)
    decimals: list[tuple[int, int]] = attrs.Factory(list)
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
        if _is_short(float(x)):
            self._decimal(Decimal(repr(float(x))))
        return float(x)

    def _decimal(self, x: Decimal) -> fmpq:
        if not x.is_finite():
            raise InputError(f"{x} is not a finite number")
        _, digits, exponent = literals.checked_decimal(x).as_tuple()
        self.decimals.append((len(digits), -int(exponent)))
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
        relative, absolute = rational(self.float_rounding), fmpq(0)
        if lengths := [length for length in self.mantissas if length]:
            longest = max(lengths)
            if longest < 24 or not _mostly(lengths, longest - 8, len(lengths)):
                longest = max(longest, target_bits(None))
            relative = max(relative, fmpq(2) ** (1 - longest))
        if self.decimals:
            # Many decimals of one length were cut there. Others are taken to be exact.
            digits, places = zip(*self.decimals, strict=True)
            if max(places) >= 4 and _mostly(places, max(places), self.count):
                absolute = fmpq(10) ** -max(places) / 2
            elif max(digits) >= 6 and _mostly(digits, max(digits) - 1, self.count):
                relative = max(relative, fmpq(10) ** (1 - sorted(digits)[len(digits) // 2]) / 2)
        return relative, absolute


def _mostly(lengths: Sequence[int], least: int, total: int) -> bool:
    return sum(length >= least for length in lengths) >= max(3, total * 0.6)


def _complex(real: Any, imag: Any) -> ExactComplex:
    return ExactComplex(*(Fraction(int(x.p), int(x.q)) for x in map(rational, (real, imag))))
