"""Numbers that state their own error: measurements with a standard deviation, and balls."""

import re
from decimal import Decimal
from typing import Any

from flint import acb, arb, fmpq

from antilimit._errors import InputError, quoted
from antilimit._input.arguments import BITS_PER_DIGIT
from antilimit._numbers import literals
from antilimit._numbers.arithmetic import fraction
from antilimit._numbers.literals import ExactComplex

_ATTRIBUTES = (("nominal_value", "std_dev"), ("mean", "sdev"))  # of uncertainties, and of gvar

_DECIMAL = r"(?:\d++\.?\d*+|\.\d++)"
_EXPONENT = r"(?:[eE][+-]?\d++)?"
_CONCISE = re.compile(rf"([+-]?{_DECIMAL})\(({_DECIMAL})\)({_EXPONENT})", re.ASCII)
_PLUS_MINUS = re.compile(rf"([+-]?{_DECIMAL}) *(?:±|\+/-) *({_DECIMAL})", re.ASCII)


def is_measurement(kind: type) -> bool:
    return any(hasattr(kind, name) for _, name in _ATTRIBUTES)


def measured(x: Any) -> tuple[Any, Any]:
    """The value and the standard deviation of a measurement. Anything else has None."""
    if isinstance(x, str):
        return _written(x.strip()) or (x, None)
    for value, deviation in _ATTRIBUTES:
        if hasattr(type(x), deviation):
            return getattr(x, value), getattr(x, deviation)
    return x, None


def _written(text: str) -> tuple[Any, Any] | None:
    if match := _PLUS_MINUS.fullmatch(text):
        return literals.parse_number(match[1]), literals.parse_number(match[2])
    if not (match := _CONCISE.fullmatch(text)):
        return None
    mantissa, digits, exponent = match.groups()
    value = literals.parse_number(mantissa + exponent)
    if "." in digits or not isinstance(value, Decimal):
        return value, literals.parse_number(digits + exponent)
    return value, literals.parse_number(f"{digits}e{value.as_tuple().exponent}")


def is_ball(kind: type) -> bool:
    return issubclass(kind, arb | acb)


def centre_and_radius(x: arb | acb) -> tuple[fmpq | ExactComplex, fmpq]:
    """The exact centre of a ball, and a bound on the distance from it."""
    if not x.is_finite():
        raise InputError(f"{quoted(x)} is not a finite number")
    if isinstance(x, arb):
        return _dyadic(x.mid()), _dyadic(x.rad())
    real, imag = (fraction(_dyadic(part.mid())) for part in (x.real, x.imag))
    return ExactComplex(real, imag), _dyadic(x.real.rad()) + _dyadic(x.imag.rad())


def _dyadic(x: arb) -> fmpq:
    mantissa, exponent = map(int, x.man_exp())
    return dyadic(mantissa, exponent)


def dyadic(mantissa: int, exponent: int) -> fmpq:
    """mantissa * 2^exponent, which is refused if it would take long to build."""
    size = exponent + mantissa.bit_length()
    if mantissa and abs(size) > literals.MAX_EXPONENT * BITS_PER_DIGIT:
        raise literals.exponent_too_large(f"2^{size}")
    if exponent < 0 and mantissa:
        return fmpq(mantissa, 1 << -exponent)
    return fmpq(mantissa and mantissa << exponent)
