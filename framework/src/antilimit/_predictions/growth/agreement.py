"""Whether the coefficients grow as their singularities say."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb

from antilimit._numbers.arithmetic import Balls
from antilimit._numbers.types import Number
from antilimit._plugins.predictor import Singularity

WIDEST = 64
"""Coefficients may oscillate, so their size is the largest in a window of up to this many."""


def factorial(k: int, n: Fraction) -> Number:
    """(kn)!, where a negative k stands for 1/(|k|n)!."""
    return (arb(abs(k) * n.numerator) / n.denominator + 1).gamma() ** (1 if k > 0 else -1)


class Coefficients(NamedTuple):
    """Coefficients with a factor (kn)!, where n counts from `start`."""

    balls: Balls
    values: Sequence[Any]
    k: int
    start: Fraction

    def follows(self, found: Sequence[Singularity], end: int) -> bool:
        """Whether the coefficients before `end` grow like a singularity, or between two."""
        return self._between(found, end - 2 * (end // 6 + 1), end, 0)

    def goes_on(self, found: Sequence[Singularity], fitted: int) -> bool:
        """As `follows`, for each stretch after the fitted coefficients, where errors add up."""
        end = len(self.values)
        while end > fitted:
            earlier = 2 * end // 3
            if not self._between(found, earlier, end, end - earlier):
                return False
            end = earlier
        return True

    def _between(self, found: Sequence[Singularity], earlier: int, end: int, steps: int) -> bool:
        width = min(max(end // 6, 3), WIDEST)
        faster = slower = True
        for x in found:
            excess = (self._peak(x, end, width) / self._peak(x, earlier, width)).log()
            allowed = math.log(end / earlier) + steps * x.location_error / abs(x.location)
            faster, slower = faster and not excess < allowed, slower and not excess > -allowed
        return not (faster or slower)

    def _peak(self, x: Singularity, end: int, width: int) -> Number:
        def size(j: int) -> Number:
            n = j + self.start
            power = self.balls.number(n + 1) ** x.exponent.real
            reduced = self.balls.number(self.values[j]) / factorial(self.k, n) / power
            return self.balls.size(reduced * self.balls.size(x.location) ** j)

        return max(map(size, range(end - width, end)))
