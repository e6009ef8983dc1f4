"""Turn a trace into a Python function without loops or calls, for one series at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from antilimit._kernels.tracers import Lane, schedule
from antilimit._trace import define

_TEMPLATES = {
    "/": "{0} / {1} if {1} else nan",
    "&": "{} and {}",
    "|": "{} or {}",
    "not": "not {}",
    "abs": "abs({})",
    "sqrt": "{} ** 0.5",
    "where": "{1} if {0} else {2}",
}


def compile_graph(outputs: Sequence[Lane]) -> Callable[[Sequence[float]], Sequence[Any]]:
    """A function from the values of one series to the outputs."""
    body = "\n    ".join([*_lines(outputs, set()), f"return [{_names(outputs)}]"])
    function: Callable[[Sequence[float]], Sequence[Any]]
    function = define(f"def run(values):\n    {body}", "run", nan=math.nan, inf=math.inf)
    return function


def _name(lane: Lane) -> str:
    if lane.operation == "constant":
        return f"({lane.detail!r})"
    return (
        f"v{lane.operands[0].index}_{lane.detail}"
        if lane.operation == "result"
        else f"v{lane.index}"
    )


def _names(lanes: Sequence[Lane]) -> str:
    return ", ".join(map(_name, lanes))


def _lines(wanted: Sequence[Lane], known: set[int]) -> Iterator[str]:
    for lane in schedule(wanted, known):
        known.add(lane.index)
        if lane.operation == "input":
            yield f"{_name(lane)} = values[{lane.detail[1]}]"
        elif lane.operation == "branch":
            condition, kept, changed = lane.arms()
            results = ", ".join(f"v{lane.index}_{i}" for i in range(lane.detail))
            yield f"if {_name(condition)}:"
            yield from (f"    {line}" for line in _lines(changed, set(known)))
            yield from (
                f"    {results} = {_names(changed)}",
                "else:",
                f"    {results} = {_names(kept)}",
            )
        elif lane.operation not in ("constant", "result"):
            template = _TEMPLATES.get(lane.operation, f"{{}} {lane.operation} {{}}")
            yield f"{_name(lane)} = {template.format(*map(_name, lane.operands))}"
