"""Limits, sums and predictions for a batch.

A first pass takes every series to be ordinary. Those that turn out to have other zeros or an
extreme scale go through again in groups, and what is left after that goes one by one.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from antilimit._estimates import blocks, limits, predictions, probes, views
from antilimit._estimates.blocks import Indices, Results, Which
from antilimit._numbers.arithmetic import LANES, Arithmetic, but_not
from antilimit._numbers.batches import Batch
from antilimit._numbers.inputs import Data
from antilimit._protocol import Method, Transformation
from antilimit._results import Estimate, Prediction, Status


def estimate_block(
    arithmetic: Arithmetic,
    data: Data,
    methods: Sequence[Transformation],
    summed: bool,
    zeros: Sequence[bool],
) -> list[Any]:
    """Whether the series are as assumed, the fields of their estimates, and the noise."""
    runs = probes.runs(arithmetic, data, summed)
    outcome = limits.solve(methods, arithmetic, data, summed, runs, limits.BLOCK_WINDOW, zeros)

    def source(i: int) -> list[Any]:
        method, view, _ = outcome.candidates[i]
        reach = outcome.order * (method.width - 1) + (outcome.order > 0) * method.lookahead
        return [methods.index(method), view.stride, view.place(arithmetic, outcome.m - reach)]

    ordinary = views.surely_has(arithmetic, runs[0], zeros, 0 if summed else 2 * data.relative)
    ordinary &= blocks.in_range(arithmetic, data.values[:4]) & arithmetic.finite(outcome.value)
    return [
        ordinary & (outcome.error >= 0),
        *(outcome.value, outcome.error, outcome.status, outcome.diverges, outcome.order),
        *arithmetic.pick(source, outcome.winner, range(len(outcome.candidates))),
        outcome.candidates[0].verdict.final_noise,
    ]


def estimate(
    batch: Batch, methods: Sequence[Transformation], summed: bool, **options: Any
) -> tuple[Estimate, str]:
    """`limit` or `sum_series` for a batch, and details for its warning."""
    out = Results(batch, methods)
    divergent = np.zeros(batch.size, bool)
    orders, starts, strides = (np.zeros(batch.size, np.int32) for _ in range(3))
    arrays: list[Any] = [out.values, out.errors, out.status, divergent]
    arrays += [orders, out.winners, strides, starts]

    def store(which: Which | int, fields: Sequence[Any]) -> Any:
        for array, field in zip(arrays, fields[1:], strict=False):
            array[which] = field
        return fields[0] > 0

    def regroup(which: Indices) -> Any:
        data, _ = blocks.scaled(batch, which)
        run, valid = probes.runs(LANES, data, summed)[0], blocks.valid(data)
        store(which[~valid], [True, np.nan, np.inf, Status.INVALID_INPUT, False, 0, 0, 1, 0])
        zeros = views.zero_terms(LANES, run, 0 if summed else 2 * data.relative)
        patterns = np.array(np.broadcast_arrays(*zeros, valid)[:-1])
        usable = valid & np.isfinite(run.elements[-1])
        for members in _groups(patterns, usable):
            part, unit = blocks.scaled(batch, which[members])
            fields = estimate_block(LANES, part, methods, summed, patterns[:, members[0]].tolist())
            store(which[members], [True, fields[1] * unit, fields[2] * unit, *fields[3:]])
        return ~valid | (usable & np.isfinite(out.values[which]) & (out.errors[which] >= 0))

    def single(i: int, data: Data) -> None:
        r = limits.estimate(data, methods, summed)
        (k, n), winner = r.entry, out.names.index(r.method)
        store(i, [True, r.value, r.error, r.status, r.diverges, k, winner, r.stride, n])

    rest: Iterable[int] = range(batch.size)
    if batch.in_doubles and batch.size > blocks.FEW:
        zeros = (False, *blocks.usual_zeros(batch)[1:]) if summed else (False,) * batch.length
        lanes = blocks.lanes(batch.length, limits.BLOCK_WINDOW)
        left = blocks.first_pass(batch, lanes, store, estimate_block, tuple(methods), summed, zeros)
        rest = blocks.in_blocks(regroup, left, lanes)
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


def _groups(patterns: Any, usable: Any) -> list[Indices]:
    """The usable series, by their columns of `patterns`."""
    keys = np.ascontiguousarray(np.packbits(patterns, axis=0).T)
    labels = np.unique(keys.view(f"V{keys.shape[1]}").ravel(), return_inverse=True)[1]
    return [np.flatnonzero((labels == label) & usable) for label in np.unique(labels[usable])]


def _predict_block(
    arithmetic: Arithmetic, data: Data, methods: Sequence[Method], count: int, zeros: Sequence[bool]
) -> list[Any]:
    """Whether the series are as assumed; the status and winner; the values; and the errors."""
    spacing = predictions.Spacing.of(zeros)
    squeezed = spacing.squeeze(data, predictions.window(len(methods)))
    needed = -(-count // spacing.step)
    trial, status, winner = predictions.choose(methods, arithmetic, squeezed, needed)
    ordinary = arithmetic.finite(sum(trial.values) + sum(trial.errors))
    for x, zero in list(zip(data.values, zeros, strict=True))[-predictions.window(1) :]:
        ordinary &= (x == 0) if zero else blocks.in_range(arithmetic, [x])
    rows = (spacing.spread(x, 0.0, len(zeros), count) for x in (trial.values, trial.errors))
    sound = but_not(ordinary, status == Status.BREAKDOWN)
    return [sound, status, winner, *next(rows), *next(rows)]


def predict(
    batch: Batch, methods: Sequence[Method], count: int, **options: Any
) -> tuple[Prediction, str]:
    """`predict` for a batch, and details for its warning."""
    # A predictor solves linear systems for one series at a time, so `auto` leaves it out of blocks.
    lattices = tuple(method for method in methods if isinstance(method, Transformation))
    side_by_side = batch.in_doubles and batch.size > blocks.FEW and bool(lattices)
    methods = lattices if side_by_side else methods
    out = Results(batch, methods, count)

    def store(which: Which, fields: Sequence[Any], unit: Any = 1) -> Any:
        done, out.status[which], out.winners[which], *rows = fields
        for j in range(count):
            out.values[which, j], out.errors[which, j] = rows[j] * unit, rows[count + j] * unit
        return done > 0

    def rescale(which: Indices) -> Any:
        data, unit = blocks.scaled(batch, which)
        done = store(which, _predict_block(LANES, data, methods, count, zeros), unit)
        out.reject(which[~blocks.valid(data)])
        return done | ~blocks.valid(data)

    def single(i: int, data: Data) -> None:
        result, _ = predictions.predict(data, methods, count)
        out.values[i], out.errors[i], out.status[i] = result.values, result.errors, result.status
        out.winners[i] = out.names.index(result.method)

    rest: Iterable[int] = range(batch.size)
    if side_by_side and not views.has_ended(zeros := blocks.usual_zeros(batch)):
        lanes = max(blocks.lanes(batch.length, predictions.window(len(methods))) // count, 64)
        left = blocks.first_pass(batch, lanes, store, _predict_block, methods, count, zeros)
        rest = blocks.in_blocks(rescale, left, lanes)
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
