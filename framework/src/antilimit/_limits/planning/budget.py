"""The time and memory of one estimate, which are bounded by how many elements methods see."""

import math
from collections.abc import Sequence

from antilimit._input import probes
from antilimit._input.arguments import MAX_BYTES
from antilimit._input.data import Data
from antilimit._limits.planning import lineup
from antilimit._limits.tables.properties import has_closed_form
from antilimit._numbers.arithmetic import Arithmetic
from antilimit._plugins.extrapolator import Summation
from antilimit._plugins.protocol import Transformation

MICROSECONDS = 1e6
"""The time for all lattices of an estimate, on one view and one copy of the input."""

MAX_LATTICE = 1_024

BLOCK_WINDOW = 48
"""The most elements of a series in a block. A kernel grows with the square of this number."""

_MAX_FIT_BITS = 50_000


def window(bits: int, methods: Sequence[Summation]) -> int:
    """The most elements that are of use for a result of so many bits, and that time allows."""
    lattices = [m for m in lineup.split(methods)[0] if isinstance(m, Transformation)]
    if len(lattices) > 1:
        cell = 1.5 + (bits / 800) ** 1.6  # about its microseconds, guard bits included
        return max(min(bits, math.isqrt(int(MICROSECONDS / len(lattices) / cell)), MAX_LATTICE), 64)
    if bits > 3 * MAX_LATTICE and lattices and has_closed_form(lattices[0]):
        return bits // 3
    return min(max(bits, 128), MAX_LATTICE)


def cut_window(data: Data, methods: Sequence[Summation]) -> int | None:
    """The window of these methods, if time makes it shorter than they could use."""
    length = window(data.bits, methods)
    return length if length < min(len(data.values), data.bits) else None


def allows_fits(data: Data) -> bool:
    """Whether there is time for extrapolators beside the lattices."""
    return min(len(data.values), data.bits) * data.bits <= _MAX_FIT_BITS


def fillable(arithmetic: Arithmetic, data: Data, runs: int, methods: int) -> int:
    """The most elements for which the lattices fit in the memory that the sequence leaves."""
    room = MAX_BYTES - probes.footprint(arithmetic, data, runs)
    each = 1.4 * arithmetic.footprint * runs * methods * (1 + data.is_complex)
    return min(max(math.isqrt(int(max(room, 0) / each)), 40), MAX_LATTICE)
