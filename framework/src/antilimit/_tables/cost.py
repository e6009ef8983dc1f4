"""What a table will cost, told early enough to refuse it."""

from collections.abc import Iterable, Iterator
from typing import Any

import attrs
from flint import acb, arb

from antilimit._errors import TooLargeError
from antilimit._input.arguments import MAX_BYTES
from antilimit._lattice.runner import column_sizes
from antilimit._numbers.arithmetic import Balls
from antilimit._numbers.laurent import Laurent
from antilimit._plugins.protocol import Transformation

MAX_TABLE_LENGTH = 1_000
MAX_TABLE_NUMBERS = 50_000_000
MAX_TABLE_SECONDS = 60
"""The time is estimated from sizes, so that what is refused does not depend on the machine."""
MAX_BATCH_SECONDS = 600


def check_size(length: int, series: int) -> None:
    if length > MAX_TABLE_LENGTH or series * length * length // 2 > MAX_TABLE_NUMBERS:
        raise TooLargeError(
            f"a table takes at most {MAX_TABLE_LENGTH:,} elements and holds at most "
            f"{MAX_TABLE_NUMBERS:,} numbers; pass fewer, or use `limit` or `sum_series`"
        )


def too_costly(fewer: str = "fewer elements") -> TooLargeError:
    return TooLargeError(
        f"this table would take too much time or memory at the precision that it needs; pass "
        f"{fewer} or lower digits=, or use `limit` or `sum_series`"
    )


@attrs.define
class Cost:
    """The estimated time of all the lattices behind one table, and the memory of the largest."""

    method: Transformation
    seconds: float = 0.0
    peak: float = 0.0


class Metered(Balls):
    """Balls that estimate from each column what the rest of a lattice will cost.

    Only the cells themselves show how many numbers a method keeps in each, and of how many bits.
    """

    def __init__(self, bits: int, length: int, cost: Cost) -> None:
        super().__init__(bits)
        self._cost, self._held, self._seconds = cost, 0.0, 0.0
        self._entries = self._left = sum(column_sizes(cost.method, length))

    def spend(self, cells: Iterable[Any]) -> list[Any]:
        column = list(cells)
        sample = column[:: len(column) // 8 + 1]
        bits = list(_lengths(sample))
        seconds = sum(15e-6 + 8e-11 * b**1.5 for b in bits) / max(len(sample), 1)
        size = sum(100 + b / 8 for b in bits) / max(len(sample), 1)
        self._left = max(self._left - len(column), 0)
        self._held += size * len(column)
        self._seconds += seconds * len(column)
        self._cost.seconds += seconds * len(column)
        # A lattice that soon breaks down is cheap, however its first columns look.
        ahead = self._left if self._seconds > 1 else 0
        entries = (self._entries - self._left + ahead) * (100 + max(bits, default=0) / 8)
        self._cost.peak = max(self._cost.peak, self._held + size * ahead + entries)
        if self._cost.seconds + seconds * ahead > MAX_TABLE_SECONDS or self._cost.peak > MAX_BYTES:
            raise too_costly()
        return column


def _lengths(cells: Iterable[Any]) -> Iterator[int]:
    """The bits of each real number in these cells."""
    for x in cells:
        if isinstance(x, arb):
            yield x.bits()
        elif isinstance(x, acb):
            yield from _lengths((x.real, x.imag))
        elif isinstance(x, tuple | list | Laurent):
            yield from _lengths(x.coefficients if isinstance(x, Laurent) else x)


def entry_bytes(x: Any) -> int:
    """The memory of an entry as the user gets it."""
    if x is None or isinstance(x, float | complex):
        return 56
    if hasattr(x, "_mpf_"):
        return 260 + int(x._mpf_[3]) // 7
    if hasattr(x, "denominator") and isinstance(x.denominator, int):
        return 140 + int(x.numerator.bit_length() + x.denominator.bit_length()) // 7
    return entry_bytes(x.real) + entry_bytes(x.imag) if hasattr(x, "imag") else 1000
