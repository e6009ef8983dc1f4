"""Rounding that the digits of numbers show, where their type does not.

Numbers that were cut to one length mostly have that length, and exact numbers have all sorts. This
is the one test of that: for lists, files, drawn terms, far samples and iterations.
"""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from flint import fmpq

from antilimit._numbers.arithmetic import EPSILON
from antilimit._numbers.vectors import Floats, norm

_SINGLE, _DOUBLE = 24, 53  # the bits of the machine types
_FULL_WITHIN = 3  # 15 in 16 rounded mantissas end in at most this many zero bits
_FEWEST = 3  # fewer numbers have one length by chance
_MOST = 0.6  # the share of numbers that must have the full length; 0.9 of rounded decimals do

# A user may give exact numbers such as 0.125 or 5000000.5, but an iteration seldom computes them.
_TYPED, _COMPUTED = (4, 6), (1, 3)  # the fewest places and digits of decimals that were rounded
_TYPED_BITS = 8  # a given number with no more bits after the point may be exact


def is_short(x: float) -> bool:
    """Whether a float looks like a decimal that was typed or printed with few digits."""
    return not x.is_integer() and float(f"{x:.13g}") == x


def mostly(lengths: Sequence[int], least: int, total: int) -> bool:
    """Whether most of `total` numbers are at least so long."""
    return sum(length >= least for length in lengths) >= max(_FEWEST, total * _MOST)


def of_widened(numbers: Sequence[Any], computed: bool = False) -> float:
    """The relative rounding of numbers that were computed in a narrower machine type; or else 0.

    Singles may come as doubles, and either as mpmath numbers.
    """
    lengths, widest = {}, 0
    for x in reversed(numbers):  # the first numbers are often simple, and would not end the loop
        for part in (x.real, x.imag) if isinstance(x, complex) else (x,):
            length, places = _mantissa(part)
            if (widest := max(widest, length)) > (_SINGLE if isinstance(part, float) else _DOUBLE):
                return 0.0
            if length > 0 and (computed or places > _TYPED_BITS):
                lengths[part] = length
    bits = _SINGLE if widest <= _SINGLE else _DOUBLE
    full = [length for length in lengths.values() if length >= bits - _FULL_WITHIN]
    # Exact numbers such as 1e6 + 2⁻ⁿ pass through those lengths, but repeat none.
    is_cut = mostly(full, 0, len(lengths)) and len(set(full)) < len(full)
    return 2.0 ** (1 - bits) if is_cut else 0.0


def _mantissa(x: Any) -> tuple[int, int]:
    """The significant bits of a float or an mpf, and the bits after its point. Others have none."""
    if isinstance(x, float) and x and math.isfinite(x):
        top, bottom = x.as_integer_ratio()
        return (top // (top & -top)).bit_length(), bottom.bit_length() - 1
    _, _, exponent, length = getattr(x, "_mpf_", (0, 0, 0, 0))
    return length, -exponent


def of_decimals(
    decimals: Sequence[Decimal], count: int, computed: bool = False
) -> tuple[fmpq, fmpq]:
    """The relative and the absolute rounding of `count` numbers, of which these are decimals."""
    fewest_places, fewest_digits = _COMPUTED if computed else _TYPED
    # A settled sequence repeats its last value, whose length may be short by chance.
    for some in (decimals, list(set(decimals))) if decimals else ():
        total = count - len(decimals) + len(some)
        digits, places = zip(
            *((len(d), -int(e)) for _, d, e in map(Decimal.as_tuple, some)), strict=True
        )
        if max(places) >= fewest_places and mostly(places, max(places), total):
            return fmpq(0), fmpq(10) ** -max(places) / 2
        if max(digits) >= fewest_digits and mostly(digits, max(digits) - (not computed), total):
            return fmpq(10) ** (1 - sorted(digits)[len(digits) // 2]) / 2, fmpq(0)
    return fmpq(0), fmpq(0)


def may_show(floats: Sequence[float]) -> bool:
    """A quick test, which nearly all doubles with their full precision fail."""
    printed = is_short(floats[-1]) and 2 * sum(map(is_short, floats)) > len(floats)
    return printed or of_widened(floats) > 0


UNREMARKABLE = 16 * EPSILON
"""Up to this relative rounding, the margins of the error formula cover a double's own."""

_WINDOW = 24
_OFFSETS = np.array([[-8], [12], [32]])  # of the windows from the largest term, in the order tried
_LARGEST_SCATTER = 1e-10  # terms that are rougher than this may be so by nature
_DIFFERENCES = [
    np.diff(np.eye(_WINDOW - 1), k - 1, axis=0) / math.sqrt(math.comb(2 * k, k) * (_WINDOW - k))
    for k in (12, 16)
]
"""From ratios of terms to differences of ln|a|, whose 2-norm is then the size of white noise."""

FEWEST_FOR_SCATTER = _WINDOW + 4


def scatter(terms: Any) -> Any:
    """The relative rounding inside each column of terms, as in exp(n ln λ - λ - ln n!); or 0.

    The differences of smooth terms shrink with their order, until they level off at the rounding.
    """
    if len(terms) < FEWEST_FOR_SCATTER:
        return 0.0
    # Where the first terms are the largest, later ones say little of them.
    peaks = abs(terms).argmax(axis=0)
    starts = np.minimum(np.maximum((peaks + _OFFSETS) * (peaks >= 4), 4), len(terms) - _WINDOW)
    each = np.arange(terms.shape[1])
    with np.errstate(all="ignore"):
        near = terms.take((starts[:, None] + np.arange(_WINDOW)[:, None]) * len(each) + each)
        ratios = near[:, 1:] / near[:, :-1]
        ratios /= abs(ratios[:, _WINDOW // 2, None])
        low, high = (np.sqrt((abs(x @ ratios) ** 2).sum(axis=1)) for x in _DIFFERENCES)
    is_level = (low < 4 * high) & (high < _LARGEST_SCATTER)
    return np.where(is_level, high, 0.0)[is_level.argmax(axis=0), each]


def of_terms(terms: Sequence[Any]) -> float:
    """The same for a list of doubles, if it is remarkable."""
    if len(terms) < FEWEST_FOR_SCATTER or not set(map(type, terms)) <= {float, complex}:
        return 0
    inside = float(scatter(np.array(terms)[:, None])[0])
    return inside if inside > UNREMARKABLE else 0


def probed(vector: Floats) -> list[float]:
    """A few components, from which to tell the rounding."""
    return [float(vector[i]) for i in (0, len(vector) // 2, -1)]


def visible_rounding(numbers: Iterable[float], point: Floats) -> float:
    """The 2-norm of a point's rounding, as the digits of some numbers like its own show it."""
    if len(distinct := list(set(numbers) - {0})) <= _FEWEST:
        return 0
    relative, absolute = of_widened(distinct, computed=True), 0.0
    if not relative and all(is_short(x) or x.is_integer() for x in distinct):
        decimals = [Decimal(repr(x)).normalize() for x in distinct]
        relative, absolute = map(float, of_decimals(decimals, len(decimals), computed=True))
    return relative * norm(point) if relative else absolute * math.sqrt(len(point))
