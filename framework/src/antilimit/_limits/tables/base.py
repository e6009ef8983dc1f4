"""What every kind of table offers: a lattice, a closed form or a fit."""

import abc
from collections.abc import Callable, Sequence
from typing import TypeAlias

from antilimit._numbers.arithmetic import Arithmetic, Row
from antilimit._numbers.types import Index, Number, Size, Truth

Window: TypeAlias = tuple[int, int] | None
"""The indices of the first and the last of some consecutive elements, or None for no window."""

Windows: TypeAlias = Callable[[int, int, int], Sequence[Window]]
"""Which windows to read, given a position and a table's `last` and `shortest`."""


class MethodTable(abc.ABC):
    """A method's value from any window of the elements 0..last.

    Its staircase is the sequence of values from the windows 0..m. A table may hold several methods
    and sequences side by side, and each of its numbers is then an array.
    """

    arithmetic: Arithmetic
    last: Index

    values: Sequence[Number]
    """The staircase, with a lower order standing in for any entry that broke down."""
    orders: Sequence[Index]
    responses: Sequence[Size]
    """How far each value moves when the input is perturbed."""
    floor: Size
    """The relative error that all values share, and that comparing them cannot reveal."""

    broke: Truth = False
    """Whether the last entry of the staircase broke down."""
    is_sparse: bool = False
    """Whether the staircase has only its last few entries, because each is costly."""
    witnesses: Sequence[Number] = ()
    """Balls by which the working precision can be checked."""

    @abc.abstractmethod
    def read(self, windows: Windows, m: Index) -> Sequence[Number]:
        """The values from the windows around position m. Any of them may be broken."""

    def separate(self, fields: Row) -> Sequence[Row]:
        """Split fields that cover the whole table into a row for each method and sequence."""
        return [fields]


class SingleTable(MethodTable):
    """The table of one method on one sequence."""

    shortest: int
    """last - first for the shortest window that the method can transform."""

    @abc.abstractmethod
    def at(self, first: int, last: int) -> Number:
        """The value from the elements first..last alone. It may be broken."""

    def read(self, windows: Windows, m: Index) -> Sequence[Number]:
        def around(m: int) -> list[Number]:
            chosen = windows(m, self.last, self.shortest)
            return [self.at(*window) if window else self.arithmetic.broken for window in chosen]

        return self.arithmetic.pick(around, m, range(self.last + 1))
