"""The kind of method that accelerates an iteration x → g(x) of vectors."""

from typing import TYPE_CHECKING, ClassVar

import attrs
import numpy as np

from antilimit._errors import PluginError, guard
from antilimit._naming import public
from antilimit._numbers.vectors import Floats
from antilimit._plugins.protocol import Method

MAX_WINDOW = 100


@public
@attrs.frozen
class VectorMethod(Method):
    """A method that makes the next point of an iteration from a few points and their residuals.

    The residual at x is g(x) - x. `name`, `window` and `next_point` are compulsory. Shapes, the
    history, safeguards, stopping and the error are the framework's.
    """

    consecutive: ClassVar[bool] = False
    """Whether each point must be the one before plus its residual. The framework then takes plain
    steps between two extrapolations. Otherwise every step is extrapolated."""

    fewest: ClassVar[int] = 2
    """How many points it needs."""

    if TYPE_CHECKING:

        @property
        def window(self) -> int:
            """The most points that it reads. It may be a class attribute, or an option."""

    @property
    def model_order(self) -> int:
        """A full window solves a linear map with this many distinct eigenvalues exactly."""
        return 1

    def next_point(self, points: Floats, residuals: Floats) -> Floats:
        """The next point, from `fewest` to `window` points and residuals, in rows, oldest first.

        All are real coordinates in an orthonormal basis, with any origin. Raise
        `ZeroDivisionError` or NumPy's `LinAlgError` where there is no answer.
        """
        raise NotImplementedError


def next_point(method: VectorMethod, points: Floats, residuals: Floats) -> Floats | None:
    """The method's next point, or None where it has none."""
    if len(points) < method.fewest:
        return None
    with guard(method.name):
        try:
            point = np.asarray(method.next_point(points.copy(), residuals.copy()), dtype=float)
        except (ZeroDivisionError, np.linalg.LinAlgError):
            return None
        except IndexError as error:
            raise PluginError(
                f"{method.name} raised IndexError on {len(points)} points ({error}); "
                "if it needs more, say how many as `fewest`"
            ) from error
    if point.shape != points.shape[1:]:
        raise PluginError(
            f"{method.name} gives a point of shape {point.shape}, "
            f"but the rows of `points` have shape {points.shape[1:]}"
        )
    return point if np.isfinite(point @ point) else None
