"""Turn a trace into a Python function without loops or calls, for one series at a time."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any, cast

from antilimit._batches.kernels.tracers import Lane, schedule
from antilimit._numbers.trace import define

_TEMPLATES = {
    "/": "{0} / {1} if {1} else {0} * copysign(inf, {1})",
    "&": "{} and {}",
    "|": "{} or {}",
    "not": "not {}",
    "abs": "abs({})",
    "sqrt": "{0} ** 0.5 if {0} >= 0 else nan",
    "where": "{1} if {0} else {2}",
}


def compile_graph(outputs: Sequence[Lane]) -> Callable[[Sequence[float]], Sequence[Any]]:
    """A function from the values of one series to the outputs."""
    uses = Counter(lane.index for lane in outputs)
    for lane in outputs[0].tracers.trace.values():
        uses.update(x.index for x in lane.operands)
        uses.update(x.index for x in lane.operands if lane.operation in ("/", "sqrt"))
    text: dict[int, str] = {}
    lines = [*_lines(outputs, text, uses), f"return [{_listed(outputs, text)}]"]
    code = "\n    ".join(["def run(values):", *lines])
    function = define(code, "run", nan=math.nan, inf=math.inf, copysign=math.copysign)
    return cast(Callable[[Sequence[float]], Sequence[Any]], function)


def _listed(lanes: Sequence[Lane], text: dict[int, str]) -> str:
    return ", ".join(text[lane.index] for lane in lanes)


def _lines(wanted: Sequence[Lane], text: dict[int, str], uses: Counter[int]) -> Iterator[str]:
    """The statements that the wanted lanes need. `text` gets an expression for each lane."""
    for lane in schedule(wanted, text):
        name = text[lane.index] = f"v{lane.index}"
        if lane.operation == "constant":
            text[lane.index] = f"({lane.detail!r})"
        elif lane.operation == "input":
            yield f"{name} = values[{lane.detail[1]}]"
        elif lane.operation == "result":
            text[lane.index] = f"v{lane.operands[0].index}_{lane.detail}"
        elif lane.operation == "branch":
            (condition, kept, changed), inside = lane.arms(), dict(text)
            results = ", ".join(f"{name}_{i}" for i in range(lane.detail))
            yield f"if {text[condition.index]}:"
            yield from (f"    {line}" for line in _lines(changed, inside, uses))
            yield f"    {results} = {_listed(changed, inside)}"
            yield f"else: {results} = {_listed(kept, text)}"
        else:
            template = _TEMPLATES.get(lane.operation, f"{{}} {lane.operation} {{}}")
            expression = template.format(*(text[x.index] for x in lane.operands))
            # What is used once is written where it is used, and costs nothing if that is skipped.
            if uses[lane.index] == 1 and len(expression) < 200:
                text[lane.index] = f"({expression})"
            else:
                yield f"{name} = {expression}"
