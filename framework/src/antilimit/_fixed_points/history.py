"""The last few points and residuals of an iteration, and the linear model that they give."""

from typing import NamedTuple

import numpy as np

from antilimit._fixed_points.basis import Basis
from antilimit._numbers.vectors import Floats

_LEAST_ANGLE = 1e-5
_STEEPEST = 2
_SPARE_ROWS = 3


class Model(NamedTuple):
    """The derivative of the residual, g' - 1, along the newest independent steps."""

    directions: Floats
    """Orthonormal rows."""
    images: Floats
    """How the residual changes along each of them."""

    @property
    def projection(self) -> Floats:
        """Its eigenvalues, the Ritz values, estimate those of g' - 1."""
        return self.directions @ self.images.T

    def growth(self) -> float:
        """The largest real part of a Ritz value, if positive: the iteration moves away so fast."""
        matrix = self.projection
        try:  # far quicker than eigenvalues, and usually enough to show that none is positive
            np.linalg.cholesky(-matrix - matrix.T)
        except np.linalg.LinAlgError:
            return max(float(np.linalg.eigvals(matrix).real.max()), 0.0)
        return 0.0

    def gain(self) -> float:
        """The longest step that changes the residual by 1."""
        return 1 / max(float(np.linalg.svd(self.images, compute_uv=False)[-1]), 1e-150)

    def repels(self) -> bool:
        """Whether g' has an eigenvalue on or outside the unit circle, which is unclear near 1."""
        values, vectors = np.linalg.eig(self.projection)
        misfits = self.images.T @ vectors - self.directions.T @ vectors * values
        sizes = abs(1 + values) - 3 * np.linalg.norm(misfits, axis=0)
        return bool(np.any(sizes > np.where(abs(values) > 0.3, 1 - 1e-6, 1.05)))


class History:
    """Up to `window` points with their residuals, as coordinates. The last is at the origin."""

    def __init__(self, size: int, window: int) -> None:
        self.basis = Basis(size, 2 * window + _SPARE_ROWS)
        self.window = window
        self.points = self.residuals = np.zeros((0, self.basis.dimension))

    def __len__(self) -> int:
        return len(self.points)

    def add(self, step: Floats, residual: Floats, *, move: bool = True) -> None:
        """Take a new point. Unless we move there, it goes before the last."""
        points, residuals = self.points[1 - self.window :], self.residuals[1 - self.window :]
        if move:
            self.points = np.concatenate([points, step[None]]) - step
            self.residuals = np.concatenate([residuals, residual[None]])
        else:
            self.points = np.insert(points, -1, step, axis=0)
            self.residuals = np.insert(residuals, -1, residual, axis=0)

    def make_room(self) -> None:
        """For the two vectors of another point. Coordinates from before are then void."""
        if self.basis.room < 2:
            renewal = self.basis.keep(np.concatenate([self.residuals, self.points[:-1]]))
            self.points, self.residuals = self.points @ renewal, self.residuals @ renewal

    def clear(self) -> None:
        self.points = self.residuals = self.points[:0]
        self.basis.clear()

    def keep(self, count: int) -> None:
        self.points, self.residuals = self.points[-count:], self.residuals[-count:]

    def model(self) -> Model:
        """It ends before the first step that newer ones nearly span, or whose slope is far steeper
        than any that was seen: the map has changed between there and here."""
        steps = self.points[-2::-1]
        lengths = np.sqrt(np.einsum("ij,ij->i", steps, steps))[:, None] + 1e-150
        steps, changes = steps / lengths, (self.residuals[-2::-1] - self.residuals[-1]) / lengths
        triangle = np.linalg.cholesky(steps @ steps.T + 1e-13 * np.eye(len(steps)))
        inverse = np.linalg.inv(triangle)
        images = inverse @ changes
        steepest = _STEEPEST**2 * max(1, np.einsum("ij,ij->i", changes, changes).max())
        stale = (triangle.diagonal() < _LEAST_ANGLE) | (
            np.einsum("ij,ij->i", images, images) > steepest
        )
        count = max(int(stale.argmax()), 1) if stale.any() else len(steps)
        return Model(inverse[:count] @ steps, images[:count])
