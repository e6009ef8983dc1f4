"""Prediction by differential approximants."""

from collections.abc import Sequence

import attrs

from antilimit import Forecast, Method, Number, Predictor, hookimpl, magnitude
from antilimit_differential._recurrence import Recurrence, fit, smallest_exact

__all__ = ["Differential"]

MAX_UNKNOWNS = 40
"""Larger fits cost more than they gain, so a longer series is fitted on its last coefficients."""

SIZES = 6
"""How many fits of each order there are: each leaves out one more of the earliest equations."""


@attrs.frozen
class Differential(Predictor):
    """Differential approximants: the median of a family of fitted recurrences.

    Formula: a linear differential equation of order K with polynomial coefficients makes

        p_0(n) c_n + p_1(n) c_(n-1) + ... + p_L(n) c_(n-L) = 0,

    where the p_i have degree K. For K = 1..max_order, these are fitted to the newest equations,
    and each fit extends the series. A recurrence that holds exactly is used alone.

    Model sequence: the coefficients of a function that satisfies such an equation.

    The best choice for series from lattice models and combinatorics, with singularities of power
    type. A poor choice for fewer than about eight coefficients, and for noisy ones.
    """

    name = "differential"

    max_order: int = attrs.field(
        default=3, validator=[attrs.validators.instance_of(int), attrs.validators.in_(range(1, 7))]
    )

    def extend(self, coefficients: Sequence[Number], count: int) -> Forecast:
        fits: list[Recurrence] = []
        most = min(len(coefficients), MAX_UNKNOWNS)
        for order in range(1, self.max_order + 1):
            for unknowns in range(max(most - SIZES, order) + 1, most + 1):
                if recurrence := fit(coefficients, order, unknowns):
                    fits.append(recurrence)
                elif exact := smallest_exact(coefficients, order, unknowns):
                    return Forecast(exact.extend(coefficients, count), [0] * count)
        sound = [recurrence for recurrence in fits if not recurrence.is_defective] or fits
        extensions = [recurrence.extend(coefficients, count) for recurrence in sound]
        if not extensions:
            raise ZeroDivisionError("no recurrence fits")
        values, spreads = zip(*map(_median_and_spread, zip(*extensions, strict=True)), strict=True)
        return Forecast(values, spreads)


def _median_and_spread(values: Sequence[Number]) -> tuple[Number, Number]:
    """The value nearest to all others, which also suits complex ones, and its median distance."""
    if len(values) == 1:
        return values[0], 0
    distances = [sorted(magnitude(x - y) for y in values) for x in values]
    central = min(range(len(values)), key=lambda i: sum(distances[i]))
    return values[central], distances[central][len(values) // 2]


@hookimpl
def antilimit_methods() -> list[Method]:
    return [Differential()]
