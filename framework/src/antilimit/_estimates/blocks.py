"""Batches: series side by side in blocks that fit the cache, or one by one where they must."""

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from antilimit._errors import InputError, InputTypeError, TooLargeError
from antilimit._estimates import backtests, limits, predictions, probes, verdicts, views
from antilimit._estimates.choice import Outcome
from antilimit._numbers import inputs
from antilimit._numbers.arithmetic import LANES
from antilimit._numbers.batches import Batch
from antilimit._numbers.inputs import Data
from antilimit._protocol import Method, Transformation, newest
from antilimit._results import Estimate, Prediction, Status

BLOCK_NUMBERS = 170_000
"""About how many input numbers a block holds."""

Which = slice | NDArray[np.intp]
Indices = NDArray[np.intp]


class Results:
    """The arrays of a batch's result, which blocks and single series are written into."""

    def __init__(self, batch: Batch, methods: Sequence[Method], *extra: int) -> None:
        self.batch = batch
        self.names = [method.name for method in methods]
        number = object if not batch.in_doubles else complex if batch.is_complex else float
        self.values = np.empty((batch.size, *extra), number)
        self.errors = np.empty((batch.size, *extra), float if batch.in_doubles else object)
        self.status = np.empty(batch.size, np.int8)
        self.winners = np.zeros(batch.size, np.int16)
        self.complaint = ""

    def shaped(self, array: NDArray[Any]) -> NDArray[Any]:
        return array.reshape(*self.batch.shape, *array.shape[1:])

    def methods(self) -> NDArray[Any]:
        if len(self.names) == 1:
            return np.broadcast_to(np.array(self.names[0]), self.batch.shape)
        return self.shaped(np.array(self.names, dtype=object)[self.winners])

    def reject(self, which: Any) -> None:
        self.values[which], self.errors[which] = np.nan, np.inf
        self.status[which] = Status.INVALID_INPUT

    def one_by_one(
        self, rows: Iterable[int], store: Callable[[int, Data], None], **options: Any
    ) -> None:
        for i in rows:
            series, z = self.batch.row(i)
            try:
                store(i, inputs.read(series, z=z, **options))
            except TooLargeError:
                raise
            except (InputError, InputTypeError):
                self.reject(i)

    def detail(self, **options: Any) -> str:
        """What is wrong with the input, if that is why the first failure failed."""
        failed = self.status > Status.EXACT
        first = int(failed.argmax()) if failed.size else 0
        if failed.size and self.status[first] == Status.INVALID_INPUT:
            series, z = self.batch.row(first)
            try:
                inputs.read(series, z=z, **options)
            except (InputError, InputTypeError) as error:
                return f"{error}; "
        return ""


def _in_blocks(
    work: Callable[[Any], Indices], rows: int | Indices, lanes: int, threads: int
) -> Indices:
    """Do the work block by block, and collect the rows that it leaves undone."""
    total = rows if isinstance(rows, int) else len(rows)
    parts = [slice(start, min(start + lanes, total)) for start in range(0, total, lanes)]

    def quietly(part: slice) -> Indices:
        with np.errstate(all="ignore"):
            left = work(part if isinstance(rows, int) else rows[part])
        return left + part.start if isinstance(rows, int) else rows[part][left]

    if threads > 1 and len(parts) > 1:
        with ThreadPoolExecutor(threads) as pool:
            return np.concatenate(list(pool.map(quietly, parts)))
    return np.concatenate([np.empty(0, np.intp), *map(quietly, parts)])


def _lanes(length: int) -> int:
    # A lattice has about length²/4 cells, so long series get fewer lanes than the input alone needs.
    return max(min(BLOCK_NUMBERS // length, 40 * BLOCK_NUMBERS // min(length, 256) ** 2, 8192), 1)


def _threads() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _scaled(batch: Batch, which: Which) -> tuple[Data, Any]:
    """A block, brought into the middle of the range of doubles by powers of two."""
    data = batch.block(which)
    unit = LANES.unit(data.values)
    if isinstance(unit, np.ndarray):
        data.values = data.values / unit
        data.uncertainties = None if data.uncertainties is None else data.uncertainties / unit
    return data, unit


def _valid(data: Data) -> NDArray[np.bool_]:
    valid: NDArray[np.bool_] = np.isfinite(data.values).all(axis=0) & np.isfinite(data.z)
    return valid


def estimate(
    batch: Batch, methods: Sequence[Transformation], summed: bool, **options: Any
) -> tuple[Estimate, str]:
    """`limit` or `sum_series` for a batch, and details for its warning."""
    out = Results(batch, methods)
    divergent = np.zeros(batch.size, bool)
    orders, starts, strides = (np.zeros(batch.size, np.int32) for _ in range(3))
    judge, threads = verdicts.judge, 1

    def store(which: Which, outcome: Outcome, unit: Any) -> None:
        out.values[which], out.errors[which] = outcome.value * unit, outcome.error * unit
        out.status[which], divergent[which] = outcome.status, outcome.diverges
        orders[which] = outcome.order
        rows = np.arange(batch.size)[which] if len(outcome.candidates) > 1 else None
        for i, (method, view, _) in enumerate(outcome.candidates):
            won = np.broadcast_to(outcome.winner == i, np.shape(outcome.value))
            place, order, m = which, outcome.order, outcome.m
            if rows is not None:
                place, order, m = (np.broadcast_to(x, won.shape)[won] for x in (rows, order, m))
            reach = order * (method.width - 1) + (order > 0) * method.lookahead
            starts[place] = np.asarray(view.indices)[m - reach]
            out.winners[place], strides[place] = methods.index(method), view.stride

    def regular(which: Which) -> Indices:
        data, unit = _scaled(batch, which)
        runs = probes.runs(LANES, data, summed)
        outcome = limits.solve(methods, LANES, data, summed, runs, [False] * batch.length, judge)
        store(which, outcome, unit)
        suspect = views.may_have_zeros(runs[0], 0 if summed else 2 * data.relative)
        return np.flatnonzero(
            suspect | ~np.isfinite(outcome.value + runs[0].elements[-1] + runs[0].elements[0])
        )

    def irregular(which: Indices) -> Indices:
        """Series with zero terms go through again, grouped by where the zeros are."""
        data, _ = _scaled(batch, which)
        (run, *_), valid = probes.runs(LANES, data, summed), _valid(data)
        out.reject(which[~valid])
        zeros = views.zero_terms(LANES, run, 0 if summed else 2 * data.relative)
        table = np.array(np.broadcast_arrays(*zeros, valid)[:-1])
        usable = valid & np.isfinite(run.elements[-1])
        keys = np.ascontiguousarray(np.packbits(table, axis=0).T)
        groups = np.unique(keys.view(f"V{keys.shape[1]}").ravel(), return_inverse=True)[1]
        for group in np.unique(groups[usable]):
            members = np.flatnonzero((groups == group) & usable)
            part, unit = _scaled(batch, which[members])
            pattern = table[:, members[0]].tolist()
            runs = probes.runs(LANES, part, summed)
            store(
                which[members],
                limits.solve(methods, LANES, part, summed, runs, pattern, judge),
                unit,
            )
        return np.flatnonzero(valid & ~(usable & np.isfinite(out.values[which])))

    def single(i: int, data: Data) -> None:
        result = limits.estimate(data, methods, summed)
        out.values[i], out.errors[i], out.status[i] = result.value, result.error, result.status
        divergent[i], (orders[i], starts[i]), strides[i] = (
            result.diverges,
            result.entry,
            result.stride,
        )
        out.winners[i] = out.names.index(result.method)

    rest: Iterable[int] = range(batch.size)
    if batch.in_doubles:
        lanes = _lanes(batch.length)
        rest = _in_blocks(
            irregular, _in_blocks(regular, batch.size, lanes, threads), lanes, threads
        )
    out.one_by_one(rest, single, **options)
    result = Estimate(
        value=out.shaped(out.values),
        error=out.shaped(out.errors),
        status=out.shaped(out.status),
        diverges=out.shaped(divergent),
        method=out.methods(),
        entry=(out.shaped(orders), out.shaped(starts)),
        stride=out.shaped(strides),
        terms=batch.length,
    )
    return result, out.detail(**options)


def predict(
    batch: Batch, methods: Sequence[Method], count: int, **options: Any
) -> tuple[Prediction, str]:
    """`predict` for a batch, and details for its warning."""
    # A predictor solves linear systems for one series at a time, so `auto` leaves it out here.
    lattices = [method for method in methods if isinstance(method, Transformation)]
    side_by_side = batch.in_doubles and bool(lattices)
    methods = lattices if side_by_side else methods
    out = Results(batch, methods, count)
    make_rows, threads = backtests.rows, 1

    def regular(which: Which) -> Indices:
        data, unit = _scaled(batch, which)
        valid = _valid(data)
        spacing = predictions.Spacing.of((~np.any(np.asarray(data.values) != 0, axis=1)).tolist())
        squeezed = spacing.squeeze(data, predictions.window(len(methods)))
        needed = -(-count // spacing.step)
        trial, status, winner = predictions.choose(methods, LANES, squeezed, needed, make_rows)
        for array, found in ((out.values, trial.values), (out.errors, trial.errors)):
            for j, row in enumerate(spacing.spread(found, 0.0, batch.length, count)):
                array[which, j] = row * unit
        out.status[which], out.winners[which] = status, winner
        out.reject(np.arange(batch.size)[which][~valid] if not valid.all() else [])
        sound = np.isfinite(sum(trial.values) + sum(trial.errors)) & np.all(squeezed.values, axis=0)
        return np.flatnonzero(valid & (~sound | (status == Status.BREAKDOWN)))

    def single(i: int, data: Data) -> None:
        result, _ = predictions.predict(data, methods, count)
        out.values[i], out.errors[i], out.status[i] = result.values, result.errors, result.status
        out.winners[i] = out.names.index(result.method)

    rest: Iterable[int] = range(batch.size)
    if side_by_side:
        rest = _in_blocks(regular, batch.size, _lanes(batch.length * count), threads)
    out.one_by_one(rest, single, **options)
    result = Prediction(
        values=out.shaped(out.values),
        errors=out.shaped(out.errors),
        start=batch.first_index + batch.length * batch.index_step,
        step=batch.index_step,
        status=out.shaped(out.status),
        method=out.methods(),
    )
    return result, out.detail(**options)
