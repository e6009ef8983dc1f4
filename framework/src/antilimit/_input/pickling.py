"""Pickling that keeps every digit: on loading, mpmath 1.4 rounds to its current precision."""

from typing import Any

import attrs
import numpy as np

from antilimit._numbers.deferred import libmp, mpmath
from antilimit._plugins.predictor import Singularity


def reduce_whole(result: Any) -> tuple[Any, ...]:
    """`__reduce__` for an attrs class whose fields may hold mpmath numbers."""
    fields = attrs.fields(type(result))
    return _rebuild, (type(result), {f.alias: whole(getattr(result, f.name)) for f in fields})


def itself(frozen: Any) -> Any:
    """`__copy__` for such a class, since a shallow copy would hold the stand-ins."""
    return frozen


def _rebuild(cls: type, fields: dict[str, Any]) -> Any:
    return cls(**fields)


def _number(parts: Any, is_complex: bool) -> Any:
    if is_complex:
        return mpmath.mp.make_mpc(tuple(_number(part, False)._mpf_ for part in parts))
    sign, mantissa, exponent, length = parts
    return mpmath.mp.make_mpf((sign, libmp.MPZ(mantissa), exponent, length))


class _StandIn:
    def __init__(self, x: Any) -> None:
        # Plain integers, or the pickle would need gmpy2 if its writer had that.
        is_complex = isinstance(x, mpmath.mpc)
        parts = [tuple(map(int, part)) for part in (x._mpc_ if is_complex else [x._mpf_])]
        self.arguments = (parts if is_complex else parts[0], is_complex)

    def __reduce__(self) -> tuple[Any, ...]:
        return _number, self.arguments


class _Fields:
    def __init__(self, x: Any) -> None:
        self.x = x

    def __reduce__(self) -> tuple[Any, ...]:
        return reduce_whole(self.x)


def whole(x: Any) -> Any:
    """Something that, once pickled and loaded, is x with all its digits."""
    if isinstance(x, mpmath.mpf | mpmath.mpc):
        return _StandIn(x)
    if type(x) in (list, tuple):
        return type(x)(map(whole, x))
    if isinstance(x, Singularity):
        return _Fields(x)
    if type(x) is dict:
        return {key: whole(item) for key, item in x.items()}
    if isinstance(x, np.ndarray) and x.dtype == object:
        return np.frompyfunc(whole, 1, 1)(x)
    return x
