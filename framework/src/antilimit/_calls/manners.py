"""What the calls have in common: the axis, a hint for a frequent slip, and the one warning."""

from collections.abc import Iterator
from typing import Any, TypeVar

from antilimit._errors import InputError, quoted, warn
from antilimit._input import batches, units
from antilimit._input.containers import array_of
from antilimit._input.data import Request
from antilimit._plugins import registry
from antilimit._results import Estimate, Prediction
from antilimit._results.advice import complaint, swap_hint

Result = TypeVar("Result", Estimate, Prediction)


def refuse_a_method_as(second: Any, name: str) -> None:
    first = second[0] if isinstance(second, list | tuple) and second else second
    if isinstance(first, str) and registry.registry().find(first.partition("(")[0]):
        raise InputError(f"the second argument is {name}; write method={quoted(second)}")


def warned(result: Result, detail: str, nodes: tuple[Any, Any] = (None, None)) -> Result:
    """The result, after any warning that it is owed. `nodes` are the call's sizes and steps."""
    if message := complaint(result, detail):
        warn(message + swap_hint(result, *nodes))
    return result


def along(axis: Any, source: Any, request: Request) -> tuple[Any, Request]:
    """The input, and any uncertainties of its shape, with the series along the last axis."""
    if type(axis) is int and axis == -1:
        return source, request
    if isinstance(source, Iterator):  # its first axis is its last, unless it turns out to give rows
        return source, request
    if callable(source):
        raise InputError("axis= is for arrays; a function gives one number at a time")
    deviations = request.uncertainties
    moved = batches.along_last_axis(source, axis)
    if deviations is not None and array_of(deviations).ndim == array_of(moved).ndim:
        units.check_alike(source, deviations)
        request = request._replace(
            uncertainties=batches.along_last_axis(deviations, axis, "uncertainties")
        )
    return moved, request
