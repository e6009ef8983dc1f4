"""Remove the regular zeros of a series in z² or z³, and put them back in its predictions."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from antilimit._input.data import Data


class Spacing(NamedTuple):
    """The nonzero coefficients of a series lie at first, first + step, ..."""

    first: int
    step: int

    @classmethod
    def of(cls, zeros: Sequence[bool]) -> "Spacing":
        places = [n for n, zero in enumerate(zeros) if not zero]
        if len(places) < 3:
            return cls(0, 1)
        return cls(places[0], math.gcd(*(n - places[0] for n in places)))

    def squeeze(self, data: Data, limit: int) -> Data:
        """The series without its regular zeros, and cut to its newest `limit` coefficients."""
        return data[self.first :: self.step][-limit:]

    def spread(self, found: Sequence[Any], zero: Any, length: int, count: int) -> list[Any]:
        """Predictions for a squeezed series, with the zeros put back."""
        remaining = iter(found)
        places = range(length, length + count)
        return [zero if (n - self.first) % self.step else next(remaining) for n in places]
