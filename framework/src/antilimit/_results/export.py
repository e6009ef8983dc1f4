"""Turn working numbers into the kind of number that the call returns."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from flint import acb, arb, fmpq, fmpz

from antilimit._input.data import Data, Format, Kind
from antilimit._numbers.arithmetic import Arithmetic, Balls, fraction, rational
from antilimit._numbers.deferred import libmp, mpmath
from antilimit._numbers.exact import IMAGINARY_UNIT, Functions, Rationals, constant_parts
from antilimit._numbers.literals import ExactComplex
from antilimit._numbers.scalars import Whole
from antilimit._numbers.symbolic import Formulas, is_sympy
from antilimit._numbers.types import Number, Size


def exact_arithmetic(data: Data, *variables: str) -> Rationals:
    """The smallest exact arithmetic that holds the data and these variables."""
    names = (*variables, IMAGINARY_UNIT) if data.is_complex else variables
    if data.kind is Kind.SYMPY:
        return Formulas([x for x in (*data.values, data.z) if is_sympy(x)], *names)
    return Functions(*names) if names else Rationals()


def export(x: Number, data: Format, arithmetic: Arithmetic) -> Any:
    """A finite working number as a float, an mpmath number, a fraction or a formula."""
    if isinstance(arithmetic, Formulas):
        return arithmetic.expression(x)
    if isinstance(arithmetic, Rationals):
        real, imag = constant_parts(x)
        if data.kind is not Kind.EXACT:
            a, b = (libmp.from_rational(int(x.p), int(x.q), data.bits, "n") for x in (real, imag))
            return _rounded(a, b, data)
        return ExactComplex(fraction(real), fraction(imag)) if data.is_complex else fraction(real)
    if isinstance(arithmetic, Balls):
        ball = acb(x)
        return _rounded(_raw(ball.real, data.bits, "n"), _raw(ball.imag, data.bits, "n"), data)
    return complex(x) if data.is_complex else x


def export_error(size: Size, data: Format) -> Any:
    """An error bound as a real number, rounded up."""
    if not isinstance(size, arb):
        return size if size == size else math.inf
    if not size.is_finite():
        return mpmath.inf if data.kind is Kind.MPMATH else math.inf
    raw = _raw(size.upper(), 30, "c")
    if data.kind is Kind.MPMATH:
        return mpmath.mp.make_mpf(raw)
    if data.kind is Kind.FLOAT:
        return _float(raw) or (math.ulp(0) if size > 0 else 0.0)
    # A bound that stands only for a zero need not become a number of a billion digits.
    return fraction(int(raw[1]) * rational(2) ** max(raw[2], -200_000))


def export_mpmath(value: Any, error: Any, wanted: Format) -> tuple[Any, Any]:
    """A number of any mpmath context, and its error with the rounding of the result added."""
    bits = wanted.bits
    real, imag = value._mpc_ if hasattr(value, "_mpc_") else (value._mpf_, libmp.fzero)
    parts = [libmp.mpf_pos(x, bits, "n") for x in (real, imag)]
    if parts != [real, imag]:
        error += abs(value) / 2**bits
    bound = libmp.mpf_pos(error._mpf_, 30, "c")
    if wanted.kind is Kind.FLOAT:
        return _rounded(parts[0], parts[1], wanted), _float(bound) or math.ulp(0) * bool(error)
    return _rounded(parts[0], parts[1], wanted), mpmath.mp.make_mpf(bound)


def _raw(x: arb, bits: int, rounding: str) -> Any:
    if not x.mid().is_finite():
        return libmp.fnan
    mantissa, exponent = x.mid().man_exp()
    return libmp.from_man_exp(int(mantissa), int(exponent), bits, rounding)


def _float(raw: Any) -> float:
    return float(libmp.to_float(raw, rnd="n"))


def _rounded(real: Any, imag: Any, data: Format) -> Any:
    if data.kind is Kind.FLOAT:
        return complex(_float(real), _float(imag)) if data.is_complex else _float(real)
    # Built from their parts, since mpf() would round to the precision that all threads share.
    return mpmath.mp.make_mpc((real, imag)) if data.is_complex else mpmath.mp.make_mpf(real)


def export_details(details: Any, data: Format, balls: Balls) -> Any:
    """What a method found, with its balls as the user's kind of number."""
    if isinstance(details, Mapping):
        return {str(name): export_details(x, data, balls) for name, x in details.items()}
    if isinstance(details, list | tuple):
        return tuple(export_details(x, data, balls) for x in details)
    if isinstance(details, arb | acb):
        kind = Kind.MPMATH if data.is_exact else data.kind
        return export(
            details, Format(kind=kind, bits=data.bits, is_complex=isinstance(details, acb)), balls
        )
    if isinstance(details, Fraction | fmpq | fmpz | Whole):
        number = Fraction(int(details.numerator), int(details.denominator))
        return number.numerator if number.denominator == 1 else number
    return details
