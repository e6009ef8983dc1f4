"""Indices, options and constants for a plugin's code, which stay exact in whatever it computes in.

Python's own numbers do not: `(k + 1) / 3` is a float, and a `Fraction` does not mix with a ball.
"""

import contextlib
import math
import operator
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from antilimit._numbers.arithmetic import power
from antilimit._numbers.types import Number

Lift = Callable[[int | Fraction], Number]

_lift: ContextVar[Lift | None] = ContextVar("lift", default=None)


@contextlib.contextmanager
def working_in(lift: Lift) -> Iterator[None]:
    """While a plugin runs, `lift` turns a rational into the kind of number that it works on."""
    token = _lift.set(lift)
    try:
        yield
    finally:
        _lift.reset(token)


def is_working() -> bool:
    return _lift.get() is not None


def lifted(x: Number) -> Number:
    """A rational or a constant as a working number, which is a float if no plugin is running."""
    if isinstance(x, Constant):
        return x.compute()
    if not isinstance(x, int | Fraction):
        return x
    return (_lift.get() or float)(Fraction(x.numerator, x.denominator))


def exact(x: Any) -> Any:
    """Wrap a real Python number, or each in a tuple, as a `Whole` or a `Quotient`."""
    if type(x) is tuple:
        return tuple(map(exact, x))
    if (
        isinstance(x, bool)
        or not isinstance(x, int | Fraction | float | Decimal)
        or (isinstance(x, float | Decimal) and not math.isfinite(x))
    ):
        return x
    # Through the text, so that 0.1 is one tenth.
    q = Fraction(x.numerator, x.denominator) if isinstance(x, int | Fraction) else Fraction(str(x))
    return Whole(q.numerator) if q.denominator == 1 else Quotient(q)


def _combine(operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    if _lift.get() and not isinstance(lifted(1), float):
        a, b = exact(a), exact(b)  # unless the cells are floats, a float is a literal in the plugin
    rationals = [isinstance(x, int | Fraction) for x in (a, b)]
    if all(rationals) and (operation is not power or b.denominator == 1):
        return exact(operation(*(Fraction(int(x.numerator), int(x.denominator)) for x in (a, b))))
    if not is_working() and all(isinstance(x, int | Fraction | Constant) for x in (a, b)):
        return Constant(lambda: operation(lifted(a), lifted(b)))
    if operation is power and isinstance(b, int):
        return lifted(a) ** int(b)
    return operation(lifted(a), lifted(b))


def _operators(operation: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    return lambda a, b: _combine(operation, a, b), lambda a, b: _combine(operation, b, a)


class _ExactOperators:
    __slots__ = ()
    __add__, __radd__ = _operators(operator.add)
    __sub__, __rsub__ = _operators(operator.sub)
    __mul__, __rmul__ = _operators(operator.mul)
    __truediv__, __rtruediv__ = _operators(operator.truediv)
    __pow__, __rpow__ = _operators(power)

    def __neg__(self) -> Any:
        return self * -1

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        def plain(x: Any) -> Any:
            if isinstance(x, Whole):
                return int(x)
            return float(x) if isinstance(x, Quotient | Constant) else x

        return getattr(ufunc, method)(*map(plain, inputs), **options)


class Whole(_ExactOperators, int):
    """An `int` whose quotients are exact."""


class Quotient(_ExactOperators, Fraction):
    """A `Fraction` that mixes with every working number."""


class Constant(_ExactOperators):
    """An irrational number, which is computed once the arithmetic is known."""

    def __init__(self, compute: Callable[[], Number]) -> None:
        self.compute = compute

    def __float__(self) -> float:
        with working_in(float):
            return float(self.compute())

    def __repr__(self) -> str:
        return repr(float(self))
