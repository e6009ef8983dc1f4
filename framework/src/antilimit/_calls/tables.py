"""The calls that return whole lattices."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import attrs
import numpy as np

from antilimit._errors import TooLargeError, warn
from antilimit._input import batches, nodes, reading
from antilimit._input.data import Data, Holds, Kind, Request
from antilimit._lattice import power_series
from antilimit._lattice.runner import COUNTING, Lattice
from antilimit._numbers.arithmetic import DOUBLES, LANES, Arithmetic, precision
from antilimit._numbers.escalation import refine, starting_bits
from antilimit._numbers.sequences import terms_of
from antilimit._numbers.types import Number
from antilimit._plugins.protocol import Method, Transformation, newest
from antilimit._plugins.registry import transformation
from antilimit._results.export import exact_arithmetic, export
from antilimit._results.table import Table

MAX_TABLE_LENGTH = 1_000
MAX_TABLE_NUMBERS = 50_000_000

Build = Callable[[Transformation, Arithmetic, Sequence[Number], Number], power_series.Lookup]


def table(
    sequence: Any,
    method: str | Method,
    *,
    digits: int | None = None,
    exact: bool = False,
    sizes: Any = None,
    steps: Any = None,
) -> Table:
    """The approximants T(k, n) of a sequence. The keywords are those of `limit`."""

    found, request = (
        transformation(method),
        Request(Holds.ELEMENTS, 1, digits, exact, None, sizes, steps),
    )
    given = nodes.read(*request.nodes_of(sequence))

    def build(
        method: Transformation, arithmetic: Arithmetic, elements: Sequence[Number], z: Number
    ) -> power_series.Lookup:
        lattice = Lattice(method, arithmetic, nodes=given.values if given else COUNTING)
        return lattice.extend(elements, terms_of(elements)).__getitem__

    return _tabulate(build, found, sequence, request)


def remainder_table(
    remainders: Any, z: Any, method: str | Method, *, digits: int | None = None, exact: bool = False
) -> Table:
    """The error terms R(k, n) at z, from the remainders (f_n - f) / z^(n+1).

    The approximant is f + z^(m+1) R, where s_m is the newest element that it uses.
    """
    found = transformation(method)
    power_series.require_prediction(found)
    return _tabulate(
        power_series.remainder_terms, found, remainders, Request(Holds.TERMS, z, digits, exact)
    )


def term_table(
    coefficients: Any,
    z: Any,
    method: str | Method,
    *,
    digits: int | None = None,
    exact: bool = False,
) -> Table:
    """The transformation terms Φ(k, n) at z, from the coefficients of a power series.

    The approximant is f_m + z^(m+1) Φ. At z = 0, Φ is the prediction of coefficient m + 1.
    """
    found = transformation(method)
    power_series.require_prediction(found)
    return _tabulate(
        power_series.transformation_terms,
        found,
        coefficients,
        Request(Holds.TERMS, z, digits, exact),
    )


def _tabulate(build: Build, method: Transformation, source: Any, request: Request) -> Table:
    def columns(data: Data, arithmetic: Arithmetic) -> list[list[Number]]:
        values = [arithmetic.number(x) for x in data.values]
        lookup = build(method, arithmetic, values, arithmetic.number(data.z))
        orders = range(1 + (len(values) if method.highest_order is None else method.highest_order))
        lengths = (len(values) - newest(method, k, 0) for k in orders)
        sizes = itertools.takewhile(lambda length: length > 0, lengths)
        return [[lookup((k, n)) for n in range(size)] for k, size in enumerate(sizes)]

    batch = batches.read(source, request)
    if batch is None:
        source = batches.finite(source)
        _check_size(len(source), 1)
        return Table(method, _exported(columns, reading.read(source, request)))
    _check_size(batch.length, batch.size)
    if batch.in_doubles and request.holds is Holds.ELEMENTS:
        block = batch.block(slice(None))
        with np.errstate(all="ignore"):
            unit = LANES.unit(block.values)
            cells = columns(attrs.evolve(block, values=[x / unit for x in block.values]), LANES)
            arrays = [[np.where(np.isfinite(x), x * unit, np.nan) for x in c] for c in cells]
    else:
        arrays = _stacked([_exported(columns, batch.row(i)) for i in range(batch.size)])
    result = Table(method, [[x.reshape(batch.shape) for x in column] for column in arrays])
    if breakdowns := result.breakdowns:
        warn(f"some series have NaN in their {method.name} table, first at {breakdowns[0]}")
    return result


def _stacked(tables: Sequence[list[list[Any]]]) -> list[list[Any]]:
    return [
        [
            np.array([math.nan if x is None else x for x in cell])
            for cell in zip(*column, strict=True)
        ]
        for column in zip(*tables, strict=True)
    ]


def _check_size(length: int, series: int) -> None:
    if length > MAX_TABLE_LENGTH or series * length * length // 2 > MAX_TABLE_NUMBERS:
        raise TooLargeError(
            f"a table takes at most {MAX_TABLE_LENGTH:,} elements and holds at most "
            f"{MAX_TABLE_NUMBERS:,} numbers; pass fewer, or use `limit` or `sum_series`"
        )


def _exported(
    columns: Callable[[Data, Arithmetic], list[list[Number]]], data: Data
) -> list[list[Any]]:
    def finish(cells: list[list[Number]], arithmetic: Arithmetic) -> list[list[Any]]:
        return [
            [export(x, data, arithmetic) if arithmetic.finite(x) else None for x in column]
            for column in cells
        ]

    if data.is_exact:
        arithmetic = exact_arithmetic(data)
        return finish(columns(data, arithmetic), arithmetic)
    if data.kind is Kind.FLOAT and data.holds is Holds.ELEMENTS and DOUBLES.in_range(data.values):
        return finish(columns(data, DOUBLES), DOUBLES)

    def compute(balls: Arithmetic) -> tuple[list[list[Number]], list[Number]]:
        cells = columns(data, balls)
        return cells, [x for column in cells for x in column]

    cells, balls = refine(compute, data.bits, starting_bits(data.bits, len(data.values)))
    with precision(balls.bits):
        return finish(cells, balls)
