"""A vector method, written against format 3."""

import attrs

import antilimit as al


@attrs.frozen
class IronsTuck(al.VectorMethod):
    """Aitken's process along the change of the residual."""

    name = "irons-tuck"
    window = 2
    consecutive = True

    def next_point(self, points, residuals):
        change = residuals[1] - residuals[0]
        return points[1] + residuals[1] * (1 - residuals[1] @ change / (change @ change))


@al.hookimpl
def antilimit_methods():
    return [IronsTuck()]
