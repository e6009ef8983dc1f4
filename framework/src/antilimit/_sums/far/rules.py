"""The weights that sum a polynomial over 0..length-1 from its values at a few integers."""

import functools
import math
from typing import Any, NamedTuple

from flint import arb, arb_poly

from antilimit._numbers.arithmetic import Balls, precision
from antilimit._numbers.deferred import libmp

_GRID = 3**33
"""Odd, so that the nodes of a long block are not all even."""

_NULL_RULES = 3


class Rule(NamedTuple):
    """A summation rule. The weights are in mpmath's raw form, which belongs to no context."""

    nodes: list[int]
    weights: list[Any]
    null_rules: list[list[Any]]
    """Weights that give 0 on all but the highest degrees, and so measure what is not resolved."""


def node_count(bits: int) -> int:
    """A power of n on a block from N to 2N gives 2.5 bits for each node."""
    return 2 * (bits // 5 + 5)


def _nodes(length: int, count: int) -> list[int]:
    """Chebyshev's points, as distinct integers."""
    half = [0]
    for i in range(1, count // 2):
        share = int(_GRID * math.sin(math.pi * i / (2 * (count - 1))) ** 2) | 1
        half.append(max(((length - 1) * share + _GRID // 2) // _GRID, half[-1] + 1))
    return half + [length - 1 - x for x in reversed(half)]


@functools.lru_cache(maxsize=512)
def rule(length: int, count: int) -> Rule:
    nodes, bits = _nodes(length, count), 4 * count + 64
    with precision(bits + 4 * count):
        points = [arb(2 * x + 1 - length) / length for x in nodes]
        nodal = arb_poly.from_roots(points)
        # The weight of a node t is the sum of nodal(x) / (x - t), over the slope of nodal at t.
        # As a function of t, that sum is the polynomial `associated`.
        product = nodal * arb_poly(_moments(length, count)[::-1])
        associated, slope = arb_poly(product.coeffs()[count:]), nodal.derivative()
        half = points[: count // 2]
        inverses = [1 / slope(t).mid() for t in half]
        weights = [associated(t).mid() * x for t, x in zip(half, inverses, strict=True)]
        weights += weights[::-1]
        inverses += [-x for x in inverses[::-1]]
        nulls = [
            [x * t.chebyshev_t(k) for t, x in zip(points, inverses, strict=True)]
            for k in range(_NULL_RULES)
        ]
        # Scaled so, each gives about twice the length times a last Chebyshev coefficient.
        scales = [3 * sum(map(abs, weights)) / sum(map(abs, null)) for null in nulls]
        return Rule(
            nodes,
            [_raw(w, bits) for w in weights],
            [[_raw(x * s, bits) for x in null] for null, s in zip(nulls, scales, strict=True)],
        )


def _moments(length: int, count: int) -> list[Any]:
    """The sums of t^k over the block, with t scaled to (-1, 1). Σ exp(tu) = sinh u / sinh(u/L)."""
    above = [1 / arb.fac_ui(k + 1) if k % 2 == 0 else arb(0) for k in range(count)]
    below = [x / arb(length) ** (k + 1) for k, x in enumerate(above)]
    series = Balls(4 * count).quotient(above, below)
    return [x.mid() * arb.fac_ui(k) for k, x in enumerate(series)]


def _raw(x: Any, bits: int) -> Any:
    return libmp.from_man_exp(*map(int, x.mid().man_exp()), bits, "n")
