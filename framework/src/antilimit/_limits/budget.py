"""How many elements a lattice is given. This caps its order, and so its time and memory."""

import math
from collections.abc import Sequence

from antilimit._input import probes
from antilimit._input.data import Data
from antilimit._limits import admission
from antilimit._limits.direct import has_closed_form
from antilimit._numbers.arithmetic import Balls
from antilimit._plugins.extrapolator import Summation
from antilimit._plugins.protocol import Transformation

MAX_WINDOW = 1_024

FIELD_WORK = 2e6
"""What methods that run side by side may spend together: a few seconds."""

LATTICE_BYTES = 1_000_000_000

ALL_BYTES = 1_400_000_000
"""For the sequence and its lattices. With the input and the interpreter, that is within 2 GB."""

MAX_FIT_BITS = 50_000
"""Beyond this product of length and precision, extrapolators run only if no lattice does."""


def window(bits: int, methods: Sequence[Summation]) -> int:
    """The most elements that are of use for a result of so many bits, and can be afforded."""
    lattices = [m for m in admission.split(methods)[0] if isinstance(m, Transformation)]
    if len(lattices) > 1:
        cell = 1.5 + (bits / 800) ** 1.6  # about its microseconds, guard bits included
        return max(min(bits, math.isqrt(int(FIELD_WORK / len(lattices) / cell)), MAX_WINDOW), 64)
    if bits > 3 * MAX_WINDOW and lattices and has_closed_form(lattices[0]):
        return bits // 3
    return min(max(bits, 128), MAX_WINDOW)


def fillable(balls: Balls, data: Data, runs: int, methods: int) -> int:
    """The most elements for which the lattices fit in the memory that the sequence leaves."""
    room = min(LATTICE_BYTES, ALL_BYTES - probes.footprint(balls, data, runs))
    each = balls.footprint * runs * methods * (1 + data.is_complex)
    return min(max(math.isqrt(max(room, 0) // each), 40), MAX_WINDOW)
