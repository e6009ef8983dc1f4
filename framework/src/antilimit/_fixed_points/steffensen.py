"""A method for sequences, on the iteration of one number. With Aitken's, this is Steffensen's."""

import attrs
import numpy as np

from antilimit._errors import BreakdownError
from antilimit._input.data import Data, Holds
from antilimit._limits.planning.raw import own_value
from antilimit._numbers.vectors import Floats
from antilimit._plugins.extrapolator import Summation
from antilimit._plugins.protocol import Transformation, newest
from antilimit._plugins.vector import VectorMethod


@attrs.frozen
class Restarted(VectorMethod):
    """Applies the method to a few plain iterates, and starts again from its value."""

    consecutive = True

    method: Summation
    name: str = attrs.field(default=attrs.Factory(lambda self: self.method.name, takes_self=True))  # type: ignore[misc]

    @property
    def window(self) -> int:
        return max(newest(self.method, 1, 0), 2) if isinstance(self.method, Transformation) else 5

    def next_point(self, points: Floats, residuals: Floats) -> Floats:
        is_complex = points.shape[1] == 2
        iterates = np.vstack([points, points[-1] + residuals[-1]])
        elements = iterates.view(complex if is_complex else float).ravel().tolist()
        try:
            value, _ = own_value(
                Data(elements, 1, Holds.ELEMENTS, is_complex=is_complex), self.method
            )
        except BreakdownError:
            raise ZeroDivisionError from None
        return np.array([value.real, value.imag][: points.shape[1]])
