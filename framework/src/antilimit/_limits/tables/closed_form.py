"""A long lattice whose entries are weighted sums, each computed only when it is read."""

import functools
import itertools
from collections.abc import Sequence
from typing import Any

from flint import acb, acb_mat, arb, arb_mat

from antilimit._input.probes import Run
from antilimit._lattice.runner import Lattice, staircase_entry
from antilimit._limits.scales import HISTORY
from antilimit._limits.tables.base import SingleTable
from antilimit._numbers.arithmetic import Arithmetic
from antilimit._numbers.types import Number, Size
from antilimit._plugins.protocol import Transformation, newest

_PADDED_LENGTH = 64
"""Shorter sequences are padded with zeros to this length, so that they share cached weights."""


def _combination(method: Transformation, k: int, n: int, length: int) -> arb_mat:
    """The weight of each seed in the cell (k, n), as a row."""
    weights, zero = method.combination(k, n), [arb(0)]
    return arb_mat(1, length, [*zero * n, *weights, *zero * (length - n - len(weights))])


_remembered = functools.lru_cache(maxsize=2048)(_combination)


class ClosedForm(SingleTable):
    """The table of a method that has `combination`, in balls that hold all of the input's error."""

    is_sparse = True

    def __init__(
        self, method: Transformation, balls: Arithmetic, run: Run, nodes: Sequence[Any]
    ) -> None:
        self.method, self.arithmetic, self.last = method, balls, len(run.elements) - 1
        self.shortest = newest(method, 1, 0)
        self._seeds = Lattice(method, balls, max_order=0, nodes=nodes).extend(*run)
        cells = self._seeds.columns[0]
        self._has_parts = isinstance(cells[0], tuple)
        flat = list(itertools.chain(*cells)) if self._has_parts else list(cells)
        self._length, width = max(len(cells), _PADDED_LENGTH), len(flat) // len(cells)
        flat += [arb(0)] * (self._length * width - len(flat))
        matrix: Any = acb_mat if acb in set(map(type, flat)) else arb_mat
        self._parts = matrix(self._length, width, flat)
        self._known: dict[tuple[int, int], Number] = {}

    def with_staircase(self, floor: Size) -> "ClosedForm":
        """Compute the last entries of the staircase. Until then, only `at` can be used."""
        stops = range(self.last - HISTORY, self.last + 1)
        self.values = [self.at(0, m) for m in stops]
        self.orders = [staircase_entry(self.method, m)[0] for m in stops]
        self.responses, self.floor = list(map(self.arithmetic.radius, self.values)), floor
        return self

    def at(self, first: int, last: int) -> Number:
        if (first, last) not in self._known:
            self._known[first, last] = self._at(first, last)
        return self._known[first, last]

    def _at(self, first: int, last: int) -> Number:
        k, n = staircase_entry(self.method, last - first)
        if not k:
            return self._seeds[0, first + n]
        row = _remembered if self._length == _PADDED_LENGTH else _combination
        totals = tuple((row(self.method, k, first + n, self._length) * self._parts).entries())
        return self._seeds.value_of(totals if self._has_parts else totals[0])
