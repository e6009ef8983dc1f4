"""A short cut for a call on floats that a program makes again and again with the same length.

Most of such a call's time goes into the loops of the framework, which a trace has unrolled. The
operations are the same, and so is the result.
"""

import functools
from collections.abc import Sequence
from typing import Any

from antilimit._estimates import limits
from antilimit._numbers.arithmetic import EPSILON
from antilimit._numbers.inputs import Data, Kind
from antilimit._protocol import Transformation
from antilimit._results import Estimate, Status

CALLS = 100
"""Tracing costs about as much as this many calls, and is done after as many."""


class _Shortcut:
    calls = 0
    function: Any = None


@functools.lru_cache(maxsize=128)
def _shortcut(method: Transformation, summed: bool, length: int) -> _Shortcut:
    return _Shortcut()


def estimate(data: Data, methods: Sequence[Transformation], summed: bool) -> Estimate:
    """`limits.estimate`, by the short cut where there is one."""
    plain = data.kind is Kind.FLOAT and type(data.relative) is float and type(data.z) is int
    if (
        not plain
        or data.z != 1
        or data.uncertainties
        or len(methods) > 1
        or len(data.values) > limits.BLOCK_WINDOW
    ):
        return limits.estimate(data, methods, summed)
    method, length = methods[0], len(data.values)
    shortcut = _shortcut(method, summed, length)
    shortcut.calls += 1
    if shortcut.calls == CALLS:
        shortcut.function = _traced(method, summed, length)
    if shortcut.function:
        ordinary, value, error, status, diverges, k, _, _, n, noise = shortcut.function(data.values)
        if ordinary and not (summed and limits.improvable(value, error, noise, EPSILON)):
            return Estimate(
                value=value,
                error=error,
                status=Status(int(status)),
                diverges=bool(diverges),
                method=method.name,
                entry=(int(k), int(n)),
                terms=length,
            )
    return limits.estimate(data, methods, summed)


def _traced(method: Transformation, summed: bool, length: int) -> Any:
    from antilimit import _kernels
    from antilimit._estimates.batched import estimate_block

    return _kernels.unrolled(length, estimate_block, (method,), summed, (False,) * length)
