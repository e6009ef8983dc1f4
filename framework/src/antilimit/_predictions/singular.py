"""Cells that divide by zero: the limit across them, and the name of the first."""

from collections.abc import Sequence

from flint import arb

from antilimit._lattice import power_series
from antilimit._lattice.runner import staircase_entry
from antilimit._numbers.arithmetic import Arithmetic, Balls, jitter
from antilimit._numbers.types import Number
from antilimit._plugins.protocol import Method, Transformation, newest
from antilimit._predictions import backtests
from antilimit._predictions.backtests import Continuation, Continuations


def crossing_rows(
    bits: int, method: Method, balls: Arithmetic, coefficients: Sequence[Number], count: int
) -> Continuations:
    """Predictions as limits over coefficients that are moved off a singular cell ever so slightly.

    The limit is taken to exist if two different ways of moving them lead to the same value.
    """
    sizes = [balls.size(c) for c in coefficients if c != 0] or [arb(1)]
    delta = min(sizes) * arb((1, -2 * bits - 64))
    moved = ([c + delta * jitter(n, way) for n, c in enumerate(coefficients)] for way in (0, 1))
    one, other = (backtests.rows(method, balls, x, count) for x in moved)

    def row(m: int) -> Continuation:
        a, b = one(m), other(m)
        values, apart = [], a.broke or b.broke
        for x, y in zip(a.values, b.values, strict=True):
            gap = balls.size(x - y)
            apart |= gap > (balls.size(x) + min(sizes)) / 2**bits
            values.append(x + arb(0, 64 * gap))
        return (
            backtests.rows(method, balls, coefficients, count)(m) if apart else Continuation(values)
        )

    return row


def culprit(method: Method, balls: Balls, values: Sequence[Number]) -> str:
    """Name the first cell that divides by zero."""
    if not isinstance(method, Transformation):
        return ""
    coefficients = balls.numbers(values)
    last = len(coefficients) - 1
    lookup = power_series.expansions(method, balls, coefficients, 1)
    order, start = staircase_entry(method, last)
    entries = (
        (k, n) for k in range(order + 1) for n in range(start, last + 1 - newest(method, k, 0))
    )
    entry = next((e for e in entries if not balls.finite(lookup(e)[0])), (order, start))
    return f"entry {entry} does not exist, so a lower order stands in for {(order, start)}; "
