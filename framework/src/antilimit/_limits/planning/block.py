"""The estimate for series side by side, as a flat list of fields that a kernel can return."""

import math
from collections.abc import Sequence

from antilimit._input import probes
from antilimit._input.data import Data
from antilimit._input.zeros import surely_has
from antilimit._limits.planning.budget import BLOCK_WINDOW
from antilimit._limits.planning.stages import in_doubles
from antilimit._limits.planning.workspace import Outcome, Workspace
from antilimit._numbers.arithmetic import Arithmetic, Row, but_not, needs_no_scaling
from antilimit._numbers.types import Index, Number
from antilimit._plugins.extrapolator import Summation
from antilimit._results import Status


def estimate_block(
    arithmetic: Arithmetic, data: Data, methods: Sequence[Summation], zeros: Sequence[bool]
) -> list[Number]:
    """Whether the series are as assumed, the fields of their estimates, and the noise."""

    def fields(outcome: Outcome) -> Row:
        (x, error, status, diverges, winner), candidates = outcome.decision, outcome.candidates

        def source(i: int) -> list[Index]:
            method, view, *_ = found = candidates[i]
            place = view.place(arithmetic, x.m - found.reach(x.order))
            return [methods.index(method), view.stride, place]

        origin = arithmetic.pick(source, winner, range(len(candidates)))
        return [x.value, error, status, diverges, x.order, *origin, x.noise]

    runs = probes.runs(arithmetic, data)
    work = Workspace(arithmetic, data, runs, zeros=zeros)
    value, error, status, *others = in_doubles(work, methods, fields, BLOCK_WINDOW)
    # Without an error a series goes on alone, where its ruined elements are left out.
    is_ruined = work.judge.course.trough.is_erratic
    error = arithmetic.where(is_ruined & (status > Status.EXACT), math.nan, error)
    ordinary = surely_has(arithmetic, data, runs[0], zeros)
    ordinary &= needs_no_scaling(arithmetic, data.values[:4]) & arithmetic.finite(value)
    return [but_not(ordinary & (error >= 0), is_ruined), value, error, status, *others]
