"""Drawn terms in doubles, with a column for each series, and how far their rounding moves a sum."""

import math
from typing import Any, NamedTuple

import numpy as np

from antilimit._input import rounding
from antilimit._input.data import Data, Holds
from antilimit._limits.judging.trend import Array, Trend
from antilimit._numbers.arithmetic import EPSILON

_TINY = np.finfo(float).tiny
_MOST_ROWS = 2_000  # longer series are added up in groups, which bounds the work of every method
_NEGLIGIBLE = 100  # terms do not matter if all of them together are this far below the noise


class Block(NamedTuple):
    terms: Array
    """For a sequence, its first element and then its steps."""
    numbers: Array
    """The terms, or the elements."""
    holds: Holds
    totals: Array
    """The last partial sum or element."""
    noise: Array
    """How far the rounding of the numbers may have moved the total."""
    relative: Array
    absolute: float

    @classmethod
    def of(
        cls, numbers: Array, holds: Holds, relative: Any, absolute: float, cancelled: Any = 0
    ) -> "Block":
        """`cancelled` is how much of the sizes was lost in adding the terms at n and -n."""
        count, relative = len(numbers), relative + np.zeros(numbers.shape[1])
        stride = math.ceil(count / _MOST_ROWS) | 1  # an odd one keeps alternating terms so
        if holds is Holds.ELEMENTS:
            numbers = numbers[(count - 1) % stride :: stride]
            noise = 2 * (relative * abs(numbers[-1]) + absolute)
            steps = np.diff(numbers, axis=0, prepend=0)
            return cls(steps, numbers, holds, numbers[-1], noise, relative, absolute)
        sizes = abs(numbers)
        bulk = sizes.sum(axis=0) + cancelled
        noise = (2 * relative + EPSILON) * bulk + 2 * absolute * math.sqrt(count)
        # An argument such as n x is rounded as well, by more and more.
        noise += EPSILON * bulk * np.sqrt(np.arange(count) ** 2.0 @ np.fmax(sizes / bulk, 0) ** 2)
        if stride > 1:
            numbers = np.add.reduceat(numbers, np.r_[0, count % stride + stride : count : stride])
        # Each series is added up along a row, where NumPy's error grows like ln n only.
        totals = np.ascontiguousarray(numbers[::-1].T).sum(axis=1)
        relative = relative * np.fmax(bulk / abs(numbers).sum(axis=0), 1)
        return cls(numbers, numbers, holds, totals, noise, relative, absolute * stride)

    def only(self, j: Array) -> "Block":
        if len(j) == len(self.totals):
            return self
        return Block._make(x[..., j] if isinstance(x, np.ndarray) else x for x in self)

    def trend(self) -> Trend:
        sizes = abs(self.terms)
        blur = self.noise if self.holds is Holds.ELEMENTS else self.absolute
        noise = np.where(self.noise < math.inf, self.noise, 0)
        negligible = np.maximum(blur, noise / (_NEGLIGIBLE * len(sizes)))
        directions = self.terms / (sizes + _TINY)
        return Trend.of(np.log(sizes * (sizes > blur)), directions, np.log(negligible))

    def series(self, column: int) -> Data:
        numbers, relative = self.numbers[:, column], float(self.relative[column])
        return Data(
            numbers.tolist(),
            holds=self.holds,
            relative=relative if relative > rounding.UNREMARKABLE else EPSILON,
            absolute=self.absolute,
            is_complex=np.iscomplexobj(numbers),
        )


def times_powers(coefficients: Array, z: Any, n: Any) -> Array:
    """The terms c zⁿ. One is NaN if zⁿ is so large that the underflow of c could matter."""
    powers = z**n
    return np.where(
        (abs(coefficients) < 1e-300) & (abs(powers) > 1e200), math.nan, coefficients * powers
    )


def typical_power(terms: Array, n: Array) -> Any:
    """The mean of |n| over the terms, weighted by their squares."""
    weights = abs(terms / abs(terms).max(axis=0)) ** 2
    return np.nan_to_num((weights * abs(n)).sum(axis=0) / weights.sum(axis=0))
