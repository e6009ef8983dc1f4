"""The estimate for series side by side, as a flat list of fields that a kernel can return."""

from collections.abc import Sequence

from antilimit._input import probes
from antilimit._input.data import Data
from antilimit._input.zeros import surely_has
from antilimit._limits.outcome import solve
from antilimit._numbers.arithmetic import Arithmetic, needs_no_scaling
from antilimit._numbers.types import Index, Number
from antilimit._plugins.extrapolator import Summation

BLOCK_WINDOW = 48
"""The window for series side by side, which cannot turn to more precision to make use of more."""


def estimate_block(
    arithmetic: Arithmetic, data: Data, methods: Sequence[Summation], zeros: Sequence[bool]
) -> list[Number]:
    """Whether the series are as assumed, the fields of their estimates, and the noise."""
    runs = probes.runs(arithmetic, data)
    outcome = solve(methods, arithmetic, data, runs, BLOCK_WINDOW, zeros)
    value, order, m, *_ = outcome.verdict

    candidates = outcome.field.candidates

    def source(i: int) -> list[Index]:
        method, view, *_ = found = candidates[i]
        return [methods.index(method), view.stride, view.place(arithmetic, m - found.reach(order))]

    ordinary = surely_has(arithmetic, data, runs[0], zeros)
    ordinary &= needs_no_scaling(arithmetic, data.values[:4]) & arithmetic.finite(value)
    return [
        ordinary & (outcome.error >= 0),
        *(value, outcome.error, outcome.status, outcome.diverges, order),
        *arithmetic.pick(source, outcome.winner, range(len(candidates))),
        candidates[0].final_noise,
    ]
