"""Private mpmath contexts, which hold any exponent and leave mpmath's global precision alone."""

from typing import Any

from antilimit._numbers.arithmetic import rational
from antilimit._numbers.deferred import libmp, mpmath
from antilimit._numbers.literals import ExactComplex


def context(bits: int) -> Any:
    ctx = mpmath.MPContext()
    ctx.prec = bits
    return ctx


def into(ctx: Any, x: Any) -> Any:
    """Convert a float, a rational or a complex number of either to a number of the context."""
    if isinstance(x, complex | ExactComplex):
        return ctx.mpc(into(ctx, x.real), into(ctx, x.imag))
    x = rational(x)
    return ctx.make_mpf(libmp.from_rational(int(x.p), int(x.q), ctx.prec, "n"))


def out_of(x: Any, as_float: bool = False) -> Any:
    """Convert a context's number to a float, or without rounding to a number of `mpmath.mp`."""
    if hasattr(x, "_mpc_"):
        return complex(x) if as_float else mpmath.mp.make_mpc(x._mpc_)
    return float(x) if as_float else mpmath.mp.make_mpf(x._mpf_)
