"""An orthonormal basis, in which long vectors have a few coordinates."""

import math

import numpy as np

from antilimit._numbers.vectors import Floats, norm

_BLOCK = 2048
_SHORT = 200
"""Up to this length, a vector costs less to work with than its coordinates cost to find."""


class Basis:
    """Up to `capacity` orthonormal rows. Short vectors are their own coordinates."""

    def __init__(self, size: int, capacity: int) -> None:
        is_short = size <= max(capacity, _SHORT)
        self.dimension = size if is_short else capacity
        self._rows = None if is_short else np.zeros((capacity, size))
        self._used = 0

    @property
    def room(self) -> float:
        """How many more vectors the basis can take."""
        return math.inf if self._rows is None else self.dimension - self._used

    def clear(self) -> None:
        self._used = 0

    def coordinates(self, v: Floats) -> Floats:
        """The coordinates of v. Any part of v outside the basis joins it as a new row."""
        if self._rows is None:
            return v
        used, found = self._used, np.zeros(self.dimension)
        rows, rest, length = self._rows[:used], self._rows[used], norm(v)
        rest[:] = v
        for _ in range(2):  # Gram-Schmidt needs a second pass where much cancels
            part, before = rows.dot(rest), length
            rest -= part.dot(rows)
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
        vector: Floats = coordinates[: self._used].dot(self._rows[: self._used])
        return vector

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
