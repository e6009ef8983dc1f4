"""The limit of one sequence of vectors."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from antilimit._errors import InputError
from antilimit._input.batches import along_last_axis, finite
from antilimit._input.data import Request
from antilimit._input.points import Layout, numeric
from antilimit._input.rounding import visible_rounding
from antilimit._input.sizes import check_size
from antilimit._numbers.vectors import norm
from antilimit._plugins.vector import VectorMethod
from antilimit._results import Status
from antilimit._results.finding import Finding
from antilimit._sums import vector_limits
from antilimit._sums.drawn import checked_max_terms

_LARGEST_ERROR = 0.1
"""Of an `ok` result, beside the larger of the value and the last iterate."""


def limit(
    source: Any, method: VectorMethod, request: Request, axis: int, most: int | None
) -> Finding:
    for name in ("digits", "exact", "uncertainties", "sizes", "steps"):
        if getattr(request, name) is not Request._field_defaults[name]:
            raise InputError(
                f"{method.name} takes iterates of floats as they are; leave out {name}="
            )
    if callable(source):
        raise InputError(f"{method.name} needs stored iterates; for a function use `fixed_point`")
    if isinstance(source, Iterator):
        source = list(itertools.islice(source, checked_max_terms(most)))
    for x in source if isinstance(source, list | tuple) else ():
        check_size(x, "an iterate")
    array = along_last_axis(numeric(finite(source), "the iterates"), axis)
    if not array.size:
        raise InputError("there are no iterates")
    count, layout = array.shape[-1], Layout(array.shape[:-1], array.dtype)
    rows = []
    for n in range(max(count - vector_limits.needed(method), 0), count):
        if (row := layout.flat(array[..., n], "an iterate")) is None:
            raise InputError(f"iterate {n} is not finite; pass only those before it")
        rows.append(row)
    # The last iterates may all print alike, so the rounding is told from earlier ones too.
    corners = array[(0,) * len(layout.shape)], array[(-1,) * len(layout.shape)]
    numbers = [x for corner in corners for x in corner.real.tolist()[1:] if math.isfinite(x)]
    with np.errstate(all="ignore"):
        noise = max(layout.rounding * norm(rows[-1]), visible_rounding(numbers, rows[-1]))
        found = vector_limits.extrapolate(method, np.array(rows), noise)
    status, details, size = Status.OK, {}, max(norm(found.value), norm(rows[-1]))
    if count < vector_limits.FEWEST_ITERATES:
        status = Status.TOO_FEW_TERMS
    elif not found.error <= _LARGEST_ERROR * size:
        status = Status.NOT_CONVERGED
    elif found.diverges and found.error > math.sqrt(layout.rounding) * size:
        # Only a linear map keeps going. Others leave one fixed point on their way to another.
        status, details = Status.NOT_CONVERGED, {"reason": "the iterates move away from this point"}
    if status is not Status.OK and array.ndim > 1 and axis == -1:
        details = {"reason": "the iterates were taken along the last axis, and rows need axis=0"}
    return Finding(
        value=layout.shaped(found.value),
        error=found.error if found.error < math.inf else math.inf,
        status=status,
        diverges=found.diverges,
        label=method.name,
        entry=(found.window, count - 1 - found.window),
        terms=count,
        details=details,
        method=method,
    )
