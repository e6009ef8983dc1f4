"""Which methods decide an estimate, and which may only try to do better."""

import functools
from collections.abc import Sequence
from fractions import Fraction

from antilimit._input.probes import Run
from antilimit._limits.approximations import Approximations
from antilimit._numbers.arithmetic import Balls, jitter, precision
from antilimit._numbers.sequences import terms_of
from antilimit._numbers.types import Number
from antilimit._plugins import registry
from antilimit._plugins.protocol import Transformation, newest

_BALLS = Balls(512)


def split(methods: Sequence[Transformation]) -> tuple[list[Transformation], list[Transformation]]:
    """The panel and its challengers. Without a calibrated method, all are on the panel."""
    if len(methods) == 1:
        return list(methods), []
    admitted = [m for m in methods if registry.is_calibrated(m) or _is_regular(m)] or list(methods)
    return registry.panel_and_challengers(admitted)


@functools.lru_cache(maxsize=256)
def _is_regular(method: Transformation) -> bool:
    """Whether its values follow a shift and a scaling of the sequence.

    No check on one sequence can expose a method that is off by a constant, or returns one.
    """
    count = newest(method, 2, 2) + 1

    def value(shift: int, factor: int) -> Number:
        s = [shift + factor * _BALLS.number(Fraction(jitter(n), 100 + n)) for n in range(count + 1)]
        approximations = Approximations(method, _BALLS, 1)
        approximations.extend([Run(s[1:], terms_of(s)[1:])])
        return approximations.at(0, count - 1)

    try:
        with precision(_BALLS.bits):
            return bool(abs(value(7, -3) - 7 + 3 * value(0, 1)) < 2.0**-200)
    except Exception:
        return False
