"""A lattice that is filled cell by cell, in any arithmetic, and can grow at its end."""

import functools
from collections.abc import Sequence
from typing import Any

from antilimit._input import probes
from antilimit._input.probes import Run
from antilimit._lattice.runner import Entry, Lattice, descend, staircase_entry
from antilimit._limits.tables.base import SingleTable
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Index, Number, Size
from antilimit._plugins.protocol import Transformation, newest

_entry = functools.lru_cache(maxsize=4096)(staircase_entry)


class Cells(SingleTable):
    def __init__(
        self, method: Transformation, arithmetic: Arithmetic, runs: int, origin: Number = None
    ) -> None:
        """An `origin`, from which the elements are measured, is added to every value."""
        self.method, self.arithmetic, self.shortest = method, arithmetic, newest(method, 1, 0)
        self.values, self.responses, self.orders = [], [], []
        self._origin = origin
        self._lattices = [Lattice(method, arithmetic) for _ in range(runs)]

    def extend(self, runs: Sequence[Run], nodes: Sequence[Any], floor: Size) -> "Cells":
        """Append the elements of these runs that the table has not seen yet."""
        start, self.last, self.floor = len(self.values), len(runs[0].elements) - 1, floor
        if not (entries := [_entry(self.method, m) for m in range(start, self.last + 1)]):
            return self
        for lattice in self._lattices:
            lattice.nodes = nodes
        staircases = [
            lattice.extend(elements[start:], terms[start:]).read(entries)
            for lattice, (elements, terms) in zip(self._lattices, runs, strict=True)
        ]
        (values, orders), *probed = (
            _repaired(*pair, entries) for pair in zip(self._lattices, staircases, strict=True)
        )
        responses = probes.noises(self.arithmetic, values, [moved for moved, _ in probed])
        self.values = [*self.values, *map(self._placed, values)]
        self.orders, self.responses = [*self.orders, *orders], [*self.responses, *responses]
        self.witnesses = [*self.witnesses, *staircases[0]][-4:]
        self.broke = orders[-1] < entries[-1][0]
        return self

    def at(self, first: int, last: int) -> Number:
        k, n = _entry(self.method, last - first)
        return self._placed(self._lattices[0][k, first + n])

    def _placed(self, value: Number) -> Number:
        return value if self._origin is None else value + self._origin


def _repaired(
    lattice: Lattice, values: Sequence[Number], entries: Sequence[Entry]
) -> tuple[Sequence[Number], Sequence[Index]]:
    """The staircase and its orders, with lower orders standing in for broken entries."""
    arithmetic = lattice.arithmetic

    def substitutes() -> list[Number]:
        found = [descend(lattice.method, arithmetic, lattice.__getitem__, e) for e in entries]
        return [*(value for value, _ in found), *(order for _, order in found)]

    broken = but_not(True, arithmetic.finite(sum(values)))
    both = arithmetic.update(broken, [*values, *(k for k, _ in entries)], substitutes)
    return both[: len(values)], both[len(values) :]
