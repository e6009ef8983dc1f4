"""The runner for floats: a traced recursion, a whole column at a time in NumPy.

An array here has the axes (position, sequence, copy), so that several sequences and their perturbed
copies share each operation. Shorter sequences are padded with NaN.
"""

import functools
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from antilimit._lattice.formulas import TracedFormula, recursion
from antilimit._lattice.runner import column_sizes
from antilimit._numbers.arithmetic import DOUBLES
from antilimit._plugins.protocol import Transformation, newest

Array: TypeAlias = Any
"""A NumPy array, which also serves where a sequence of numbers is asked for."""

_FEW_COPIES = 3
"""With up to this many copies, repeating the weights is faster than broadcasting them."""


@functools.lru_cache(maxsize=256)
def _formulas(method: Transformation) -> list[Any]:
    found = recursion(method, "forward", 1)
    return [found.seed, found.first, found.later, found.value]


@functools.lru_cache(maxsize=256)
def runs_by_columns(method: Transformation) -> bool:
    """Whether the method could be traced, and every part of a cell depends on the sequence."""
    return all(
        isinstance(formula, TracedFormula) and all(node.varies for node in formula.outputs)
        for formula in filter(None, _formulas(method))
    )


def fill(
    method: Transformation, elements: Array, terms: Array, nodes: tuple[Sequence[Any], ...]
) -> Sequence[Array]:
    """The entries of the orders 1, 2, ..., column after column. Each sequence has `nodes`."""
    seed, first, later, value = _formulas(method)
    copies = elements.shape[2] if elements.shape[2] <= _FEW_COPIES else 1
    if not any(formula and formula.reads_nodes for formula in (seed, first, later)):
        nodes = (range(len(elements)),) * len(nodes)
    if not (steps := _steps(method, nodes, copies)):
        return []
    cells: Sequence[Array] = (elements,)
    if seed:
        cells = seed.column(cells, None, (terms,), *steps[0])
    back, columns, column = None, [], first.column
    for count, weights in steps[1:]:
        back, cells, column = cells, column(cells, back, None, count, weights), later.column
        columns.append(cells)
    if not value:
        return [cells[0] for cells in columns]
    parts = [np.concatenate(part) for part in zip(*columns, strict=True)]
    weights = value.weights(DOUBLES, 0, range(1), (), 0)[0] if value.weight_nodes else ()
    entries: Sequence[Array] = value.column(parts, None, None, len(parts[0]), weights)
    return entries


@functools.lru_cache(maxsize=128)
def _steps(
    method: Transformation, nodes: tuple[Sequence[Any], ...], copies: int
) -> list[tuple[int, Sequence[Array]]]:
    """The length and the weights of each column, starting with the column of seeds."""
    seed, first, later, _ = _formulas(method)
    length = max(map(len, nodes))

    def step(formula: Any, k: int, span: int) -> tuple[int, Sequence[Array]]:
        count = length - span + 1
        if not (formula and formula.weight_nodes):
            return count, ()
        found = np.full((len(formula.weight_nodes), count, len(nodes)), np.nan)
        for i, own in enumerate(nodes):
            if (cells := len(own) - span + 1) > 0:
                found.T[i, :cells] = formula.weights(DOUBLES, k, range(cells), own, span)
        return count, tuple(np.repeat(found[..., None], copies, axis=3))

    orders = range(len(column_sizes(method, length)) - 1)
    columns = [step(later if k else first, k, newest(method, k + 1, 0) + 1) for k in orders]
    return [step(seed, 0, method.lookahead + 1), *columns] if columns else []
