"""A method as the checks see it: a value for any window of the elements."""

import functools
from collections.abc import Sequence
from typing import Any

from antilimit._input import probes
from antilimit._input.probes import Run
from antilimit._lattice.runner import Entry, Lattice, descend, staircase_entry
from antilimit._limits.staircase import Staircase, tail
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Index, Number, Size, Truth
from antilimit._plugins.protocol import Transformation, newest


@functools.lru_cache(maxsize=4096)
def _entry(method: Transformation, m: int) -> Entry:
    return staircase_entry(method, m)


class Approximations:
    """The values that a transformation gives, on a sequence and on its perturbed copies.

    `values[m]` is the value from s_0..s_m, and `responses[m]` how far it moves on the copies.
    """

    def __init__(self, method: Transformation, arithmetic: Arithmetic, runs: int) -> None:
        self.method, self.arithmetic = method, arithmetic
        self.values: list[Number] = []
        self.responses: list[Size] = []
        self.orders: list[Index] = []
        self.witnesses: Sequence[Number] = ()
        """The last entries as computed, by which the working precision is checked."""
        self.shortest = newest(method, 1, 0)
        """last - first for the shortest window that the method does anything with."""
        self._lattices = [Lattice(method, arithmetic) for _ in range(runs)]

    def extend(self, runs: Sequence[Run], nodes: Sequence[Any]) -> None:
        """Take the elements that these runs have beyond those already seen."""
        start = len(self.values)
        for lattice in self._lattices:
            lattice.nodes = nodes
        entries = [_entry(self.method, m) for m in range(start, len(runs[0].elements))]
        staircases = [
            lattice.extend(elements[start:], terms[start:]).read(entries)
            for lattice, (elements, terms) in zip(self._lattices, runs, strict=True)
        ]
        (values, orders), *probed = (
            _repaired(*pair, entries) for pair in zip(self._lattices, staircases, strict=True)
        )
        self.values += values
        self.orders += orders
        self.responses += probes.noises(self.arithmetic, values, [moved for moved, _ in probed])
        self.witnesses = [*self.witnesses, *staircases[0]][-4:]

    def at(self, first: int, last: int) -> Number:
        """The value from the elements first..last alone. It may be broken."""
        k, n = _entry(self.method, last - first)
        return self._lattices[0][k, first + n]

    def value(self, m: int) -> Number:
        return self.values[m]

    def order(self, m: int) -> Index:
        return self.orders[m]

    def staircase(self, floor: Size) -> Staircase:
        return Staircase(self.arithmetic, self.values, self.responses, floor)

    def tail(self, steps: Sequence[Size], noise: Size, m: Index) -> tuple[Size, Size]:
        return tail(self.arithmetic, steps, noise, m)

    @property
    def broke(self) -> Truth:
        """Whether a lower order stands in for the last staircase entry."""
        return self.orders[-1] < _entry(self.method, len(self.values) - 1)[0]


def _repaired(
    lattice: Lattice, values: Sequence[Number], entries: Sequence[Entry]
) -> tuple[Sequence[Number], Sequence[Index]]:
    """The staircase and its orders, with lower ones standing in where it broke down."""
    arithmetic = lattice.arithmetic

    def substitutes() -> list[Number]:
        found = [descend(lattice.method, arithmetic, lattice.__getitem__, e) for e in entries]
        return [*(value for value, _ in found), *(order for _, order in found)]

    broken = but_not(True, arithmetic.finite(sum(values)))
    both = arithmetic.update(broken, [*values, *(k for k, _ in entries)], substitutes)
    return both[: len(values)], both[len(values) :]
