"""One run of a method from a starting point, in full vectors."""

import numpy as np

from antilimit._fixed_points.history import History
from antilimit._fixed_points.steering import steering_for
from antilimit._numbers.vectors import Floats, norm
from antilimit._plugins.vector import VectorMethod

_NEAREST_TO_ZERO = 0.1
_UNEVEN = 4


class Walk:
    """Proposes points, and stands at the last one that its safeguards accepted.

    Many maps are defined only for positive weights, rates or variances. That is assumed once g has
    failed, or a step would make the first negative component. From then on, a component that g has
    always kept positive stays so, and if it has kept all, each is measured by its largest value.
    """

    def __init__(self, method: VectorMethod, x: Floats, gx: Floats, *, follows: bool) -> None:
        self.x, self.gx, self.residual = x, gx, gx - x
        self._method, self._follows = method, follows
        self._peaks, self._is_bounded = np.maximum(gx, 0), False
        self._proposal: tuple[Floats, Floats] | None = None
        self._unit: Floats | float = norm(self.residual) or 1.0
        self.history = History(x.size, method.window)
        self._restart()
        self._steering = steering_for(method, follows)

    def _restart(self) -> None:
        self.history.clear()
        residual = self._coordinates(self.residual)
        self.history.add(0 * residual, residual)

    def _coordinates(self, v: Floats) -> Floats:
        return self.history.basis.coordinates(v / self._unit)

    def proposal(self) -> Floats:
        """The point at which g is wanted next."""
        if not 1e-100 < norm(self.history.residuals[-1]) < 1e100 and self.residual.any():
            self._unit = norm(self.residual)
            self._restart()
        self.history.make_room()
        step = self._steering.step(self.history)
        point = self.history.basis.vector(step)
        point *= self._unit
        point += self.x
        self._proposal = point, step
        if self._is_bounded or (self._peaks.all() and point.min() < 0):
            floor, self._is_bounded = _NEAREST_TO_ZERO * self.gx, True
            if (low := (point < floor) & (self._peaks > 0)).any():
                point[low], self._proposal = floor[low], None
        return point

    def moves_to(self, x: Floats, gx: Floats | None) -> bool:
        """Take a value of g, which is None where g failed."""
        if self._proposal and np.array_equal(x, self._proposal[0]):
            step = self._proposal[1]
        else:
            self.history.make_room()
            step = self._coordinates(x - self.x)
        self._proposal, self._is_bounded = None, self._is_bounded or gx is None
        if gx is None:
            return self._steering.moves(self.history, step, None)
        residual = gx - x
        coordinates = self._coordinates(residual)
        if not (step.any() and self.residual.any()):
            self.x, self.gx, self.residual = x, gx, residual
            self._restart()
            self._steering = steering_for(self._method, self._follows)
        elif self._steering.moves(self.history, step, coordinates):
            self.x, self.gx, self.residual = x, gx, residual
            self.history.add(step, coordinates)
            self._follow_signs()
        else:
            return False
        return True

    def _follow_signs(self) -> None:
        if not self._peaks.any():
            return
        kept = (self.gx >= 0) & (self._peaks > 0)
        np.maximum(self._peaks, self.gx, out=self._peaks)
        self._peaks *= kept
        if self._is_bounded and kept.all():
            weights = self._peaks / self._unit
            if weights.max() > _UNEVEN * weights.min():
                self._unit = self._peaks.copy()
                self._restart()
