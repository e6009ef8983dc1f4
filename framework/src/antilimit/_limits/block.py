"""The estimate for series side by side, as a flat list of fields that a kernel can return."""

from collections.abc import Sequence
from typing import Any

from antilimit._input import probes
from antilimit._input.data import Data
from antilimit._input.zeros import surely_has
from antilimit._limits.estimate import BLOCK_WINDOW, solve
from antilimit._numbers.arithmetic import Arithmetic, needs_no_scaling
from antilimit._plugins.protocol import Transformation


def estimate_block(
    arithmetic: Arithmetic,
    data: Data,
    methods: Sequence[Transformation],
    zeros: Sequence[bool],
) -> list[Any]:
    """Whether the series are as assumed, the fields of their estimates, and the noise."""
    runs = probes.runs(arithmetic, data)
    outcome = solve(methods, arithmetic, data, runs, BLOCK_WINDOW, zeros)

    def source(i: int) -> list[Any]:
        method, view, _ = outcome.candidates[i]
        reach = outcome.order * (method.width - 1) + (outcome.order > 0) * method.lookahead
        return [methods.index(method), view.stride, view.place(arithmetic, outcome.m - reach)]

    ordinary = surely_has(arithmetic, data, runs[0], zeros)
    ordinary &= needs_no_scaling(arithmetic, data.values[:4]) & arithmetic.finite(outcome.value)
    return [
        ordinary & (outcome.error >= 0),
        *(outcome.value, outcome.error, outcome.status, outcome.diverges, outcome.order),
        *arithmetic.pick(source, outcome.winner, range(len(outcome.candidates))),
        outcome.candidates[0].verdict.final_noise,
    ]
