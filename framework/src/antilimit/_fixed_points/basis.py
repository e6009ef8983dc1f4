"""An orthonormal basis, in which long vectors have a few coordinates."""

import math

import numpy as np

from antilimit._numbers.vectors import Floats, norm

_BLOCK = 2048


class Basis:
    """Up to `capacity` orthonormal rows. Short vectors are their own coordinates."""

    def __init__(self, size: int, capacity: int) -> None:
        self.dimension = min(size, capacity)
        self._rows = np.zeros((capacity, size)) if size > capacity else None
        self._used = 0

    @property
    def room(self) -> float:
        """How many more vectors it can take."""
        return math.inf if self._rows is None else self.dimension - self._used

    def clear(self) -> None:
        self._used = 0

    def coordinates(self, v: Floats) -> Floats:
        """Those of v, after its new direction, if it has one, has joined the basis."""
        if self._rows is None:
            return v
        used, found = self._used, np.zeros(self.dimension)
        rows, rest, length = self._rows[:used], self._rows[used], norm(v)
        rest[:] = v
        for _ in range(2):  # Gram-Schmidt needs a second pass where much cancels
            part, before = rows @ rest, length
            rest -= part @ rows
            found[:used] += part
            if (length := norm(rest)) > 0.7 * before:
                rest /= length
                found[used] = length
                self._used += 1
                break
        return found

    def vector(self, coordinates: Floats) -> Floats:
        if self._rows is None:
            return coordinates.copy()
        return coordinates[: self._used] @ self._rows[: self._used]

    def keep(self, spanning: Floats) -> Floats:
        """Drop all but the span of these rows. Returns the matrix that renews coordinates."""
        assert self._rows is not None
        kept = np.linalg.qr(spanning[:, : self._used].T)[0]
        renewal = np.zeros((self.dimension, self.dimension))
        renewal[: self._used, : kept.shape[1]] = kept
        for first in range(0, self._rows.shape[1], _BLOCK):  # in place, to spare memory
            block = self._rows[: self._used, first : first + _BLOCK]
            block[: kept.shape[1]] = kept.T @ block
        self._used = kept.shape[1]
        return renewal
