"""Fill whole lattices, for one series or a batch."""

import itertools
import math
import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from antilimit._errors import warn
from antilimit._input import batches, nodes, reading
from antilimit._input.arguments import MAX_BYTES, once
from antilimit._input.data import Data, Holds, Kind, Request
from antilimit._lattice import power_series
from antilimit._lattice.runner import column_sizes
from antilimit._limits.tables.properties import uses_nodes
from antilimit._numbers.arithmetic import DOUBLES, Arithmetic, Balls, precision
from antilimit._numbers.escalation import MAX_DOUBLINGS, refine, starting_bits
from antilimit._numbers.lanes import LANES
from antilimit._numbers.sequences import powers
from antilimit._numbers.types import Number
from antilimit._plugins.protocol import Transformation, defines
from antilimit._results.export import exact_arithmetic, export
from antilimit._results.progress import working_on
from antilimit._tables.cost import (
    MAX_BATCH_SECONDS,
    Cost,
    Metered,
    check_size,
    entry_bytes,
    too_costly,
)
from antilimit._tables.table import Table

_PILOT_LENGTH = 200

Build = Callable[[Transformation, Arithmetic, Sequence[Number], Number], power_series.Lookup]
Fill = Callable[[Data, Arithmetic], list[list[Number]]]


def tabulate(
    build: Build, method: Transformation, source: Any, request: Request, member: str = "forward"
) -> Table:
    def columns(data: Data, arithmetic: Arithmetic) -> list[list[Number]]:
        values, z = [arithmetic.number(x) for x in data.values], arithmetic.number(data.z)
        if data.is_exact and not defines(method, member):
            # The lattice is derived from one of partial sums, which come before its own budget.
            terms = map(operator.mul, values, powers(z, len(values)))
            sums = itertools.accumulate(terms) if member == "prediction" else terms
            exact_arithmetic(data).spend(sums)
        lookup = build(method, arithmetic, values, z)
        sizes = column_sizes(method, len(values))
        return [[lookup((k, n)) for n in range(size)] for k, size in enumerate(sizes)]

    source, request = once(source), request.settled()
    if nodes.given(*request.nodes_of(source)):
        if request.holds is Holds.TERMS:
            warn("the sizes or steps are ignored, since this is the table of a power series")
        elif not uses_nodes(method):
            warn(
                f"{method.name} ignores sizes and steps, so its table is the same without them, "
                "and extrapolates only if they are evenly or geometrically spaced"
            )
    batch = batches.read(source, request)
    if batch is None:
        source = batches.finite(source)
        check_size(len(source), 1)
        with working_on(data := reading.read(source, request)):
            return Table(method, _exported(columns, data, Cost(method)))
    check_size(batch.length, batch.size)
    if batch.in_doubles and request.holds is Holds.ELEMENTS:
        arrays = _side_by_side(columns, batch, column_sizes(method, batch.length))
    else:
        arrays = _stacked(list(_one_by_one(columns, batch, method)))
    result = Table(method, [[x.reshape(batch.shape) for x in column] for column in arrays])
    if breakdowns := result.breakdowns:
        warn(f"some series have NaN in their {method.name} table, first at {breakdowns[0]}")
    return result


def _side_by_side(columns: Fill, batch: batches.Batch, sizes: list[int]) -> list[list[Any]]:
    """Fill a batch's table in blocks, since a lattice takes several times its table's memory."""
    entries = np.empty((sum(sizes), batch.size), complex if batch.is_complex else float)
    lanes = max((MAX_BYTES - entries.nbytes) // (4 * len(entries) * entries.itemsize), 1)
    parts = np.split(entries, list(itertools.accumulate(sizes[:-1])))
    for start in range(0, batch.size, lanes):
        block = batch.block(which := slice(start, start + lanes))
        with np.errstate(all="ignore"):
            unit = LANES.unit(block.values)
            scaled = attrs.evolve(block, values=[x / unit for x in block.values])
            for part, column in zip(parts, columns(scaled, LANES), strict=True):
                for row, x in zip(part, column, strict=True):
                    row[which] = x
                cells = part[:, which]
                cells[...] = np.where(np.isfinite(cells), cells * unit, np.nan)
    return list(map(list, parts))


def _one_by_one(
    columns: Fill, batch: batches.Batch, method: Transformation
) -> Iterator[list[list[Any]]]:
    seconds, held = 0.0, 0
    for i in range(batch.size):
        cost, data = Cost(method), batch.row(i)
        cells = _exported(columns, data, cost)
        kept = sum(entry_bytes(x) for column in cells for x in column)
        # Exact arithmetic is not metered, so its time is estimated from the entries' size.
        seconds, held = seconds + (cost.seconds or 1e-7 * kept), held + kept
        scale = batch.size / (i + 1) if seconds > 1 else 1
        if seconds * scale > MAX_BATCH_SECONDS or held * scale + cost.peak > MAX_BYTES:
            raise too_costly("fewer series at a time, fewer elements")
        yield cells


def _stacked(tables: Sequence[list[list[Any]]]) -> list[list[Any]]:
    return [
        [
            np.array([math.nan if x is None else x for x in cell])
            for cell in zip(*column, strict=True)
        ]
        for column in zip(*tables, strict=True)
    ]


def _in_balls(columns: Fill, data: Data, cost: Cost) -> tuple[list[list[Number]], Balls]:
    length = len(data.values)

    def compute(balls: Balls) -> tuple[list[list[Number]], list[Number]]:
        cells = columns(data, Metered(balls.bits, length, cost))
        return cells, [x for column in cells for x in column]

    def lost(count: int) -> int:
        short = attrs.evolve(data[:count], bits=53)
        cells, balls = _in_balls(columns, short, cost)
        known = (x for column in cells for x in column if balls.finite(x) and x != 0)
        return balls.bits - min([balls.bits, *(int(x.rel_accuracy_bits()) for x in known)])

    start = starting_bits(data.bits, length)
    if length >= _PILOT_LENGTH:
        # Two short tables show how fast digits are lost, so that no long one is filled in vain.
        eighth, quarter = lost(length // 8), lost(length // 4)
        # The guess is kept low, since too many bits could have a table refused for nothing.
        growth = min(max(quarter / max(eighth, 1), 1), 4)
        needed = data.bits + int(0.7 * quarter * growth**2)
        start <<= min((needed // start).bit_length(), MAX_DOUBLINGS)
    return refine(compute, data.bits, start)


def _exported(columns: Fill, data: Data, cost: Cost) -> list[list[Any]]:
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
    cells, balls = _in_balls(columns, data, cost)
    with precision(balls.bits):
        return finish(cells, balls)
