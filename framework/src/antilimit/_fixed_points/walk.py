"""One run of a method from a starting point, in full vectors."""

import numpy as np
from numpy import count_nonzero  # several times quicker than `any` and `all` on short vectors

from antilimit._fixed_points.descent import Descent
from antilimit._fixed_points.history import History
from antilimit._fixed_points.steering import steering_for
from antilimit._numbers.vectors import Floats, norm
from antilimit._plugins.vector import VectorMethod

_NEAREST_TO_ZERO = 0.1
_UNEVEN = 4


class Walk:
    """Proposes points, and stands at the last point that its safeguards accepted.

    Many maps are defined only for positive weights, rates or variances. That is assumed once g has
    failed, or a step would make the first negative component. From then on, a component that g has
    always kept positive stays so, and if it has kept all, each is measured by its largest value.
    A walk that no longer `follows` the plain iteration assumes it only once g has failed.
    """

    descent: Descent | None = None
    """Set where there is an objective."""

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
        if self.descent and self.descent.is_early:
            return self.gx
        self.history.make_room()
        if not isinstance(self._unit, float):  # such maps are far from linear, as Sinkhorn's is
            self._steering.distrust()
        step = self._steering.step(self.history)
        point = self.history.basis.vector(step)
        point *= self._unit
        point += self.x
        self._proposal = point, step
        if self._is_bounded or (self._follows and count_nonzero(point < 0) and self._peaks.all()):
            floor, self._is_bounded = _NEAREST_TO_ZERO * self.gx, True
            if (low := (point < floor) & (self._peaks > 0)).any():
                point[low], self._proposal = floor[low], None
        return point

    def moves_to(self, x: Floats, gx: Floats | None, objective: float | None) -> bool:
        """Take the value of g at x, which is None where g failed, and say whether x is accepted."""
        if self._proposal and not count_nonzero(x != self._proposal[0]):
            step = self._proposal[1]
        else:
            self.history.make_room()
            step = self._coordinates(x - self.x)
        self._proposal, self._is_bounded = None, self._is_bounded or gx is None
        descent, is_early = self.descent, False
        if descent and objective is not None:
            is_early = descent.is_early
            if self._steering.extrapolated and not descent.allows(objective):
                gx = None
        if gx is None:
            if descent:
                descent.is_early = False  # or a plain step that failed would be proposed again
            return self._steering.moves(self.history, step, None)
        residual = gx - x
        coordinates = self._coordinates(residual)
        if not (count_nonzero(step) and count_nonzero(self.residual)):
            self.x, self.gx, self.residual = x, gx, residual
            self._restart()
            self._steering = steering_for(self._method, self._follows)
        elif is_early or self._steering.moves(self.history, step, coordinates):
            self.x, self.gx, self.residual = x, gx, residual
            self.history.add(step, coordinates)
            self._follow_signs()
        else:
            return False
        if descent and objective is not None:
            descent.observe(objective)
        return True

    def _follow_signs(self) -> None:
        if not (positive := count_nonzero(self._peaks)):
            return
        if positive < len(self._peaks) or count_nonzero(self.gx < 0):
            self._peaks *= self.gx >= 0
            np.maximum(self._peaks, self.gx, out=self._peaks, where=self._peaks > 0)
            return
        np.maximum(self._peaks, self.gx, out=self._peaks)
        if self._is_bounded:
            weights = self._peaks / self._unit
            if weights.max() > _UNEVEN * weights.min():
                self._unit = self._peaks.copy()
                self._restart()
