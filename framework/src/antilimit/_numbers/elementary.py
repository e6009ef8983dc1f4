"""log, exp, sqrt and π, for every kind of number that can have them."""

import cmath
import math
from fractions import Fraction

import numpy as np
from flint import acb, arb, fmpq

from antilimit._errors import NotRationalError
from antilimit._numbers.scalars import Constant, is_working, lifted
from antilimit._numbers.types import Number


def log(x: Number) -> Number:
    """The natural logarithm, for use in a plugin.

    x: any kind of number that a method is handed. A negative real one is a breakdown, like 1/0.

    Returns a number of the same kind.

    >>> import antilimit as al
    >>> al.log(1.0)
    0.0
    """
    return _apply("log", x)


def exp(x: Number) -> Number:
    """The exponential function, for use in a plugin.

    x: any kind of number that a method is handed.

    Returns a number of the same kind.

    >>> import antilimit as al
    >>> al.exp(0.0)
    1.0
    """
    return _apply("exp", x)


def sqrt(x: Number) -> Number:
    """The square root, for use in a plugin.

    x: any kind of number that a method is handed. A negative real one is a breakdown, like 1/0.

    Returns a number of the same kind.

    >>> import antilimit as al
    >>> al.sqrt(4.0)
    2.0
    """
    return _apply("sqrt", x)


def half_turns(x: Number) -> Number:
    """π x."""
    return _apply("half_turns", x)


pi: Number = Constant(lambda: half_turns(1))
e: Number = Constant(lambda: exp(1))

FUNCTIONS = {function.__name__: function for function in (log, exp, sqrt, half_turns)}


def _apply(name: str, x: Number) -> Number:
    if isinstance(x, int | Fraction | Constant):
        constant = Constant(lambda: _apply(name, lifted(x)))
        return constant.compute() if is_working() else constant
    if hasattr(x, "elementary"):  # a tracer, or a broken cell
        return x.elementary(name)
    if isinstance(x, arb | acb):
        return arb.pi() * x if name == "half_turns" else getattr(x, name)()
    if isinstance(x, float | complex | np.ndarray | np.number):
        return math.pi * x if name == "half_turns" else _in_doubles(name, x)
    if hasattr(x, "_mpf_") or hasattr(x, "_mpc_"):
        return getattr(x.context, name)(x)
    if name == "sqrt" and isinstance(x, fmpq) and x.p.is_square() and x.q.is_square():
        return x.sqrt()
    if (name, x) in [("log", 1), ("exp", 0)]:
        return fmpq(int(name == "exp"))
    what = "π" if name == "half_turns" else f"a {name}"
    raise NotRationalError(f"{what} is not rational; use digits= in place of exact=True")


def _in_doubles(name: str, x: Number) -> Number:
    if isinstance(x, np.ndarray):
        return getattr(np, name)(x)
    try:
        return getattr(cmath if isinstance(x, complex) else math, name)(x)
    except (OverflowError, ValueError):
        return math.nan
