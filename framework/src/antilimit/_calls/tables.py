"""The calls that return whole lattices."""

import itertools
import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import attrs
import numpy as np
from flint import acb, arb

from antilimit._errors import TooLargeError, warn
from antilimit._input import batches, nodes, reading
from antilimit._input.data import Data, Holds, Kind, Request
from antilimit._lattice import power_series
from antilimit._lattice.runner import COUNTING, Lattice
from antilimit._numbers.arithmetic import DOUBLES, LANES, Arithmetic, Balls, precision
from antilimit._numbers.escalation import MAX_DOUBLINGS, refine, starting_bits
from antilimit._numbers.laurent import Laurent
from antilimit._numbers.sequences import powers, terms_of
from antilimit._numbers.types import Number
from antilimit._plugins.protocol import Method, Transformation, defines, newest
from antilimit._plugins.registry import transformation
from antilimit._results.export import exact_arithmetic, export
from antilimit._results.table import Table

MAX_TABLE_LENGTH = 1_000
MAX_TABLE_NUMBERS = 50_000_000
MAX_TABLE_BYTES = 1_400_000_000
MAX_TABLE_SECONDS = 60
"""As estimated from sizes, so that what is refused does not depend on the machine."""
MAX_BATCH_SECONDS = 600

_PILOT_LENGTH = 200

Build = Callable[[Transformation, Arithmetic, Sequence[Number], Number], power_series.Lookup]
Columns = Callable[[Data, Arithmetic], list[list[Number]]]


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
        power_series.remainder_terms,
        found,
        remainders,
        Request(Holds.TERMS, z, digits, exact),
        "remainder",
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
        "prediction",
    )


def _tabulate(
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
        sizes = _sizes(method, len(values))
        return [[lookup((k, n)) for n in range(size)] for k, size in enumerate(sizes)]

    batch = batches.read(source, request)
    if batch is None:
        source = batches.finite(source)
        _check_size(len(source), 1)
        return Table(method, _exported(columns, reading.read(source, request), _Cost(method)))
    _check_size(batch.length, batch.size)
    if batch.in_doubles and request.holds is Holds.ELEMENTS:
        arrays = _side_by_side(columns, batch, _sizes(method, batch.length))
    else:
        arrays = _stacked(list(_one_by_one(columns, batch, method)))
    result = Table(method, [[x.reshape(batch.shape) for x in column] for column in arrays])
    if breakdowns := result.breakdowns:
        warn(f"some series have NaN in their {method.name} table, first at {breakdowns[0]}")
    return result


def _sizes(method: Transformation, length: int) -> list[int]:
    """How many entries each column has."""
    orders = range(1 + (length if method.highest_order is None else method.highest_order))
    lengths = (length - newest(method, k, 0) for k in orders)
    return list(itertools.takewhile(lambda size: size > 0, lengths))


def _side_by_side(columns: Columns, batch: batches.Batch, sizes: list[int]) -> list[list[Any]]:
    """In blocks, since a lattice takes several times the memory of its table."""
    entries = np.empty((sum(sizes), batch.size), complex if batch.is_complex else float)
    lanes = max((MAX_TABLE_BYTES - entries.nbytes) // (4 * len(entries) * entries.itemsize), 1)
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
    columns: Columns, batch: batches.Batch, method: Transformation
) -> Iterator[list[list[Any]]]:
    seconds, held = 0.0, 0
    for i in range(batch.size):
        cost, data = _Cost(method), batch.row(i)
        cells = _exported(columns, data, cost)
        kept = sum(_bytes(x) for column in cells for x in column)
        # Exact numbers keep their own account, so their time is told from their length.
        seconds, held = seconds + (cost.seconds or 1e-7 * kept), held + kept
        scale = batch.size / (i + 1) if seconds > 1 else 1
        if seconds * scale > MAX_BATCH_SECONDS or held * scale + cost.peak > MAX_TABLE_BYTES:
            raise _too_costly("fewer series at a time, fewer elements")
        yield cells


def _bytes(x: Any) -> int:
    """The memory of an entry as the user gets it."""
    if x is None or isinstance(x, float | complex):
        return 56
    if hasattr(x, "_mpf_"):
        return 260 + int(x._mpf_[3]) // 7
    if hasattr(x, "denominator") and isinstance(x.denominator, int):
        return 140 + int(x.numerator.bit_length() + x.denominator.bit_length()) // 7
    return _bytes(x.real) + _bytes(x.imag) if hasattr(x, "imag") else 1000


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


def _too_costly(fewer: str = "fewer elements") -> TooLargeError:
    return TooLargeError(
        f"this table would take too much time or memory at the precision that it needs; pass "
        f"{fewer} or lower digits=, or use `limit` or `sum_series`"
    )


@attrs.define
class _Cost:
    """The estimated time of all the lattices behind one table, and the memory of the largest."""

    method: Transformation
    seconds: float = 0.0
    peak: float = 0.0
    refused: bool = False


class _Metered(Balls):
    """Balls that tell from each column what the rest of a lattice will cost.

    Only the cells show how many numbers a method keeps in one, and whether those are long.
    """

    def __init__(self, bits: int, length: int, cost: _Cost) -> None:
        super().__init__(bits)
        self._cost, self._held, self._seconds = cost, 0.0, 0.0
        self._entries = self._left = sum(_sizes(cost.method, length))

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
        if (
            self._cost.seconds + seconds * ahead > MAX_TABLE_SECONDS
            or self._cost.peak > MAX_TABLE_BYTES
        ):
            self._cost.refused = True
            raise _too_costly()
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


def _in_balls(columns: Columns, data: Data, cost: _Cost) -> tuple[list[list[Number]], Balls]:
    length = len(data.values)

    def compute(balls: Balls) -> tuple[list[list[Number]], list[Number]]:
        cells = columns(data, _Metered(balls.bits, length, cost))
        return cells, [x for column in cells for x in column]

    def lost(count: int) -> int:
        short = attrs.evolve(data, values=data.values[:count], bits=53)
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
    found = refine(compute, data.bits, start)
    if cost.refused:  # blurred entries will not do, since a table has no errors to show it
        raise _too_costly()
    return found


def _exported(columns: Columns, data: Data, cost: _Cost) -> list[list[Any]]:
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
