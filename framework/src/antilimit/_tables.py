"""Whole lattices, for reading and plotting."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from antilimit import _power_series
from antilimit._errors import BreakdownError, InputError, TooLargeError, quoted, warn
from antilimit._lattice import Entry, Lattice, on_diagonal, staircase_entry, terms_of
from antilimit._numbers import batches, inputs
from antilimit._numbers.arithmetic import DOUBLES, LANES, Arithmetic, precision
from antilimit._numbers.escalation import refine, starting_bits
from antilimit._numbers.inputs import Data, Kind
from antilimit._numbers.outputs import exact_arithmetic, export
from antilimit._numbers.pickling import reduce_whole
from antilimit._protocol import Method, Number, Transformation, newest
from antilimit._registry import transformation

MAX_TABLE_LENGTH = 1_000
MAX_TABLE_NUMBERS = 50_000_000

Build = Callable[[Transformation, Arithmetic, Sequence[Number], Number], _power_series.Lookup]


class MissingEntryError(InputError, IndexError):
    """The table does not reach that far."""


@attrs.frozen(repr=False, eq=False)
class Table:
    """The entries (k, n) of a lattice, where k counts orders and n the first element used.

    An entry that does not exist because a denominator vanishes raises `BreakdownError`.
    In the table of a batch, entries are arrays, with NaN for the series that broke down.
    """

    _method: Transformation
    _columns: Sequence[Sequence[Any]]

    __reduce__ = reduce_whole

    @property
    def method(self) -> str:
        return self._method.name

    @property
    def orders(self) -> int:
        """How many columns there are, that of the input included."""
        return len(self._columns)

    def column(self, k: int) -> list[Any]:
        """The entries of order k, with None for those that broke down."""
        if not 0 <= k < self.orders:
            raise MissingEntryError(f"the table has orders 0 to {self.orders - 1}, not {k}")
        return list(self._columns[k])

    def __getitem__(self, entry: Entry) -> Any:
        try:
            k, n = entry
            value = self._columns[k][n] if min(k, n) >= 0 else self.column(-1)
        except (IndexError, TypeError, ValueError):
            raise MissingEntryError(
                f"{quoted(entry)} is not an entry (k, n) of this table of "
                f"{len(self._columns[0])} elements and orders 0 to {self.orders - 1}"
            ) from None
        if value is None:
            raise BreakdownError(self._explain(entry))
        return value

    def __iter__(self) -> Iterator[Entry]:
        """The indices (k, n) of all entries that exist."""
        for k, column in enumerate(self._columns):
            yield from ((k, n) for n, value in enumerate(column) if value is not None)

    @property
    def breakdowns(self) -> list[Entry]:
        """The entries that do not exist (in some series of a batch), lowest order first."""
        return [
            (k, n)
            for k, column in enumerate(self._columns)
            for n, value in enumerate(column)
            if value is None or (isinstance(value, np.ndarray) and (value != value).any())
        ]

    def _explain(self, entry: Entry) -> str:
        last = newest(self._method, *entry)
        inside = (
            e for e in self.breakdowns if e[1] >= entry[1] and newest(self._method, *e) <= last
        )
        cause = next(inside)
        where = "its denominator vanishes" if cause == entry else f"{cause} divides by zero"
        return f"{self.method} has no entry {entry}: {where}"

    def staircase(self) -> list[Any]:
        """The method's best entry after each element of the input.

        One that broke down gives way, with a warning, to the highest order on its diagonal that
        did not.
        """
        steps, missing = [], []
        for m in range(len(self._columns[0])):
            k, n = staircase_entry(self._method, m)
            if self._columns[k][n] is None:
                missing.append((k, n))
            while k and self._columns[k][n] is None:
                k, n = on_diagonal(self._method, k - 1, m)
            steps.append(self._columns[k][n])
        if missing:
            warn(
                f"{self._explain(missing[0])}. Lower orders stand in for {len(missing)} entries of "
                "the staircase; `limit` and `sum_series` tell whether the limit had been reached"
            )
        return steps

    def __repr__(self) -> str:
        return f"<Table of {self.method}: {len(self._columns[0])} elements, {self.orders} orders>"


def table(
    sequence: Any, method: str | Method, *, digits: int | None = None, exact: bool = False
) -> Table:
    """The approximants T(k, n) of a sequence."""

    def build(
        method: Transformation, arithmetic: Arithmetic, elements: Sequence[Number], z: Number
    ) -> _power_series.Lookup:
        return Lattice(method, arithmetic).extend(elements, terms_of(elements)).__getitem__

    return _tabulate(build, transformation(method), sequence, 1, digits, exact, in_doubles=True)


def remainder_table(
    remainders: Any, z: Any, method: str | Method, *, digits: int | None = None, exact: bool = False
) -> Table:
    """The error terms R(k, n) at z, from the remainders (f_n - f) / z^(n+1).

    The approximant is f + z^(m+1) R, where s_m is the newest element that it uses.
    """
    found = transformation(method)
    _power_series.require_prediction(found)
    return _tabulate(_power_series.remainder_terms, found, remainders, z, digits, exact)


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
    _power_series.require_prediction(found)
    return _tabulate(_power_series.transformation_terms, found, coefficients, z, digits, exact)


def _tabulate(
    build: Build,
    method: Transformation,
    source: Any,
    z: Any,
    digits: int | None,
    exact: bool,
    in_doubles: bool = False,
) -> Table:
    def columns(data: Data, arithmetic: Arithmetic) -> list[list[Number]]:
        values = [arithmetic.number(x) for x in data.values]
        lookup = build(method, arithmetic, values, arithmetic.number(data.z))
        lengths = (len(values) - newest(method, k, 0) for k in itertools.count())
        sizes = itertools.takewhile(lambda length: length > 0, lengths)
        return [[lookup((k, n)) for n in range(size)] for k, size in enumerate(sizes)]

    def single(source: Any, z: Any) -> list[list[Any]]:
        source = batches.finite(source)
        _check_size(len(source), 1)
        return _exported(columns, inputs.read(source, z=z, digits=digits, exact=exact), in_doubles)

    batch = batches.read(source, z, digits=digits, exact=exact)
    if batch is None:
        return Table(method, single(source, z))
    _check_size(batch.length, batch.size)
    if batch.in_doubles and in_doubles:
        block = batch.block(slice(None))
        with np.errstate(all="ignore"):
            unit = LANES.unit(block.values)
            cells = columns(attrs.evolve(block, values=[x / unit for x in block.values]), LANES)
            arrays = [[np.where(np.isfinite(x), x * unit, np.nan) for x in c] for c in cells]
    else:
        arrays = _stacked(batch, single)
    result = Table(method, [[x.reshape(batch.shape) for x in column] for column in arrays])
    if breakdowns := result.breakdowns:
        warn(f"some series have NaN in their {method.name} table, first at {breakdowns[0]}")
    return result


def _stacked(
    batch: batches.Batch, single: Callable[[Any, Any], list[list[Any]]]
) -> list[list[Any]]:
    tables = [single(*batch.row(i)[:2]) for i in range(batch.size)]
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
    columns: Callable[[Data, Arithmetic], list[list[Number]]], data: Data, in_doubles: bool
) -> list[list[Any]]:
    def finish(cells: list[list[Number]], arithmetic: Arithmetic) -> list[list[Any]]:
        return [
            [export(x, data, arithmetic) if arithmetic.finite(x) else None for x in column]
            for column in cells
        ]

    if data.is_exact:
        arithmetic = exact_arithmetic(data)
        return finish(columns(data, arithmetic), arithmetic)
    if data.kind is Kind.FLOAT and in_doubles and DOUBLES.in_range(data.values):
        return finish(columns(data, DOUBLES), DOUBLES)

    def compute(balls: Arithmetic) -> tuple[list[list[Number]], list[Number]]:
        cells = columns(data, balls)
        return cells, [x for column in cells for x in column]

    cells, balls = refine(compute, data.bits, starting_bits(data.bits, len(data.values)))
    with precision(balls.bits):
        return finish(cells, balls)
