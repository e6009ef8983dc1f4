"""Rounding that is coarser than the type of the numbers says.

A map may compute in single precision and return doubles, and iterates may have been printed.
"""

import math
import statistics
from collections.abc import Iterable
from decimal import Decimal

from antilimit._input.survey import is_short
from antilimit._numbers.vectors import Floats, norm

_SINGLE_BITS = 24


def probed(vector: Floats) -> list[float]:
    """A few components, from which to tell the rounding."""
    return [float(vector[i]) for i in (0, len(vector) // 2, -1)]


def visible_rounding(numbers: Iterable[float], point: Floats) -> float:
    """The 2-norm of a point's rounding, as the digits of some numbers like its own show it."""
    if len(distinct := set(numbers) - {0}) < 4:
        return 0
    bits = list(map(_bits, distinct))
    if max(bits) <= _SINGLE_BITS and statistics.median(bits) >= _SINGLE_BITS - 4:
        return 2.0 ** (1 - _SINGLE_BITS) * norm(point)
    if not all(is_short(x) or x.is_integer() for x in distinct):
        return 0
    decimals = [Decimal(repr(x)).normalize().as_tuple() for x in distinct]
    if places := _usual([-int(x.exponent) for x in decimals], 1):
        return 10.0**-places / 2 * math.sqrt(len(point))
    digits = _usual([len(x.digits) for x in decimals], 3)
    return 10.0 ** (1 - digits) / 2 * norm(point) if digits else 0


def _bits(x: float) -> int:
    top = abs(x.as_integer_ratio()[0])
    return (top // (top & -top)).bit_length()


def _usual(lengths: list[int], least: int) -> int:
    """The greatest length if most have it, as numbers do that were cut there; or else 0."""
    longest = max(lengths)
    return longest if longest >= least and 2 * lengths.count(longest) > len(lengths) else 0
