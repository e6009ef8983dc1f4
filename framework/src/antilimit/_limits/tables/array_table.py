"""The lattices of several methods on several views of a few series of floats, all in one array.

Each number of this table is an array with the axes (method, view). Where an entry lies depends only
on the methods and the lengths of the views, and is worked out once.
"""

import functools
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from antilimit._input import probes
from antilimit._input.probes import Run
from antilimit._lattice import columns
from antilimit._lattice.columns import Array
from antilimit._lattice.runner import column_sizes, staircase_entry
from antilimit._limits.tables.base import MethodTable, Windows
from antilimit._numbers.arithmetic import Row
from antilimit._numbers.lanes import ARRAYS
from antilimit._numbers.types import Index, Number
from antilimit._plugins.protocol import Transformation, newest

_NOWHERE = -1
"""The row that stands for every entry that does not exist. It holds NaN."""


class Columns(MethodTable):
    arithmetic = ARRAYS

    def __init__(
        self,
        methods: Sequence[Transformation],
        views: Sequence[tuple[Sequence[Run], Sequence[Any], float]],
        origin: Number = None,
    ) -> None:
        """Each view has its runs, its nodes and its floor. An `origin` is added to every value."""
        runs, nodes, floors = zip(*views, strict=True)
        both = _side_by_side(runs)
        elements, terms = both.reshape(*both.shape[:3], -1)
        parts = (columns.fill(method, elements, terms, nodes) for method in methods)
        entries = np.concatenate([elements, *itertools.chain(*parts), elements[:1] * np.nan])
        self._entries = entries.reshape(-1, *both.shape[2:])
        self._origin = 0.0 if origin is None else origin
        self._index = index = _entry_rows(tuple(methods), tuple(map(len, nodes)))
        self._series = tuple(map(np.arange, both.shape[4:]))
        """For a block, the positions along one more axis, which every array has last."""
        self._wide = wide = (..., *[None] * len(self._series))

        # By copy, position, method and view.
        by_copy = self._entries.swapaxes(1, 2).swapaxes(0, 1)
        staircases: Array = by_copy.take(index.staircases, axis=1)
        self.last, self.floor = index.last[wide], np.array(floors)[wide]
        self.orders = (
            index.orders[wide].repeat(len(self._series[0]), -1) if self._series else index.orders
        )
        if np.count_nonzero(broken := index.exists[wide] > np.isfinite(staircases)):
            self._repair(staircases, broken.nonzero())
        self.responses = probes.noises(ARRAYS, staircases[0], staircases[1:])
        self.values = staircases[0] + self._origin

    def _repair(self, staircases: Array, broken: tuple[Array, ...]) -> None:
        """Replace each broken entry by the highest sound order on its diagonal."""
        index, (copy, m, method, view, *series) = self._index, broken
        lower = self._entries[index.rows[method, :, m].T, view, copy, *series]
        sound = np.isfinite(lower) & (ARRAYS.positions(lower) < index.orders[m, method, view])
        order, own = ARRAYS.last_where(sound), copy == 0
        (staircases[broken],) = ARRAYS.take(order, lower)
        orders: Array = np.array(self.orders)
        self.orders = orders
        orders[tuple(x[own] for x in broken[1:])] = order[own]
        (self.broke,) = ARRAYS.take(self.last, orders < index.orders[self._wide])

    def read(self, windows: Windows, m: Index) -> Sequence[Number]:
        method, view = (x[self._wide] for x in self._index.lanes)
        rows = self._index.rows_of(windows)[:, method, view, m]
        values: Sequence[Number] = self._entries[rows, view, 0, *self._series] + self._origin
        return values

    def separate(self, fields: Row) -> Sequence[Row]:
        count, shape = self.last.size, np.shape(self.values[0])

        def rows(x: Array) -> Any:
            return (
                np.broadcast_to(x, shape).reshape(count, -1) if self._series else x.ravel().tolist()
            )

        apart = (rows(x) if isinstance(x, np.ndarray) else [x] * count for x in fields)
        return list(zip(*apart, strict=True))


def _side_by_side(views: Sequence[Sequence[Run]]) -> Array:
    """The elements and the terms, each by position, view and copy. Short views end in NaN."""
    blocks: list[Array] = [np.array(runs).swapaxes(0, 1).swapaxes(1, 2) for runs in views]
    shape = (2, max(block.shape[1] for block in blocks), len(blocks), *blocks[0].shape[2:])
    both = np.full(shape, np.nan, np.result_type(*blocks))
    for i, block in enumerate(blocks):
        both[:, : block.shape[1], i] = block
    return both


class _EntryRows:
    """The row of each entry: first come the elements, and then each method's columns in turn."""

    def __init__(self, methods: Sequence[Transformation], lengths: Sequence[int]) -> None:
        self._methods, length = methods, max(lengths)
        self.rows = np.full((len(methods), length, length), _NOWHERE)
        """The row of an entry, by method, order and newest element."""
        self.rows[:, 0], free = range(length), length
        for j, method in enumerate(methods):
            for k, size in enumerate(column_sizes(method, length)[1:], 1):
                self.rows[j, k, -size:], free = range(free, free + size), free + size
        places = np.arange(length)[:, None]
        orders = np.array([[staircase_entry(x, m)[0] for x in methods] for m in range(length)])
        self.staircases = self.rows[range(len(methods)), orders, places]
        self.orders: Array = np.repeat(orders[..., None], len(lengths), axis=2)
        self.lanes = np.ix_(range(len(methods)), range(len(lengths)))
        self.last = np.tile(lengths, (len(methods), 1)) - 1
        self.exists = places[..., None] <= self.last
        self._read: dict[Windows, Array] = {}

    def rows_of(self, windows: Windows) -> Array:
        """The rows of the windows' values, by window, method, view and position."""
        if windows not in self._read:
            rows = np.full((len(windows(0, 0, 0)), *self.last.shape, len(self.orders)), _NOWHERE)
            for (j, i), end in np.ndenumerate(self.last):
                first, last = _tabulated(windows, int(end), newest(self._methods[j], 1, 0))
                found = self.rows[j, self.orders[last - first, j, i], last]
                rows[:, j, i, : end + 1] = np.where(first < 0, _NOWHERE, found)
            self._read[windows] = rows
        return self._read[windows]


_entry_rows = functools.lru_cache(maxsize=64)(_EntryRows)


@functools.lru_cache(maxsize=256)
def _tabulated(windows: Windows, last: int, shortest: int) -> Array:
    """The first and the last element of each window at each position; -1 for no window."""
    listed = [[x or (-1, -1) for x in windows(m, last, shortest)] for m in range(last + 1)]
    return np.array(listed).T
