"""Compiled kernels for large batches.

The framework's own code for a block of series, plugin included, is run once on tracers. What it
did is then compiled, so the kernel has no logic of its own and cannot drift from the NumPy path.
"""

import functools
import importlib.util
import math
import os
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from antilimit._batches.kernels import scalar
from antilimit._batches.kernels.tracers import Complex, Lane, Tracers, Unsuitable
from antilimit._errors import warn
from antilimit._input.batches import Batch
from antilimit._input.data import Data, Holds
from antilimit._numbers.arithmetic import EPSILON

# Compiling takes about a second for every 4,000 operations, so the longer a trace is, the more
# series it takes to repay that. Below the last row, NumPy is done before numba is imported.
OPERATIONS_BY_BATCH_SIZE = {500_000: 200_000, 50_000: 50_000}

Work = Callable[..., Sequence[Any]]
Kernel = Callable[[slice], list[NDArray[Any]]]


def _operations_worth_compiling(batch: Batch) -> int:
    """ANTILIMIT_FAST=0 turns kernels off, and ANTILIMIT_FAST=1 treats every batch as huge."""
    size = {"0": 0, "1": math.inf}.get(os.environ.get("ANTILIMIT_FAST", ""), batch.size)
    most = next((n for least, n in OPERATIONS_BY_BATCH_SIZE.items() if size >= least), 0)
    return most if most and importlib.util.find_spec("numba") else 0


@attrs.frozen
class _BatchForm:
    """All that a kernel needs to know of a batch."""

    length: int
    holds: Holds
    complex_values: bool = False
    complex_z: bool = False
    has_z: bool = False
    uncertain: bool = False
    rounding: float = EPSILON
    first_index: int = 0
    index_step: int = 1
    nodes: tuple[Fraction, ...] | None = None
    absolute: float = 0


def kernel(batch: Batch, work: Work, *arguments: Hashable) -> Kernel | None:
    """`work(arithmetic, data, *arguments)` for rows of a batch; None if it is not compiled."""
    if not (limit := _operations_worth_compiling(batch)):
        return None
    form = _BatchForm(
        batch.length,
        batch.request.holds,
        np.iscomplexobj(batch.values),
        np.iscomplexobj(batch.z),
        any(batch.z.strides) or batch.z.flat[0] != 1,
        batch.uncertainties is not None,
        batch.rounding,
        batch.first_index,
        batch.index_step,
        batch.request.sizes,
        batch.absolute,
    )
    if (found := _compiled(work, form, arguments, limit)) is None:
        return None
    function, widths = found

    def run(which: slice) -> list[NDArray[Any]]:
        values, z = batch.rows(batch.values, which), batch.rows(batch.z, which)[:, None]
        imag = values.imag if form.complex_values else values
        extra = values.real
        if batch.uncertainties is not None:
            extra = batch.rows(batch.uncertainties, which)
        parts = values.real, imag, z.real, z.imag, extra
        rows = iter(function([np.asarray(part, float) for part in parts], sum(widths)))
        return [next(rows) if width == 1 else next(rows) + 1j * next(rows) for width in widths]

    return run


def unrolled(length: int, holds: Holds, work: Work, *arguments: Hashable) -> Any:
    """`work` as a plain Python function of one series of floats; None if it cannot be traced."""
    results = _trace(
        work, _BatchForm(length, holds), arguments, min(OPERATIONS_BY_BATCH_SIZE.values())
    )
    return results and scalar.compile_graph([real for (real,) in results])


@functools.lru_cache(maxsize=64)
def _compiled(work: Work, form: _BatchForm, arguments: tuple[Hashable, ...], limit: int) -> Any:
    if (results := _trace(work, form, arguments, limit)) is None:
        return None
    try:
        from antilimit._batches.kernels.native import can_compile, compile_graph
    except ImportError as error:
        warn(f"numba cannot be imported ({error}), so NumPy is used; reinstall the extra `fast`")
        return None
    if not can_compile():
        return None
    return compile_graph([part for parts in results for part in parts]), list(map(len, results))


def _trace(
    work: Work, form: _BatchForm, arguments: Sequence[Hashable], limit: int
) -> list[list[Lane]] | None:
    """Trace the work. Each result is one lane, or two if complex. None if tracing fails."""
    tracers = Tracers(limit)

    def load(source: int, column: int, is_complex: bool = False) -> Any:
        real = tracers.input(source, column)
        return Complex(real, tracers.input(source + 1, column)) if is_complex else real

    columns = range(form.length)
    data = Data(
        [load(0, n, form.complex_values) for n in columns],
        load(2, 0, form.complex_z) if form.has_z else 1,
        form.holds,
        is_complex=form.complex_values or form.complex_z,
        relative=form.rounding,
        absolute=form.absolute,
        uncertainties=[load(4, n) for n in columns] if form.uncertain else None,
        first_index=form.first_index,
        index_step=form.index_step,
        nodes=form.nodes,
    )
    try:
        return [tracers.parts(x) for x in work(tracers, data, *arguments)]
    except (Unsuitable, Exception):
        return None
