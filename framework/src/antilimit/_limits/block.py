"""The estimate for series side by side, as a flat list of fields that a kernel can return."""

from collections.abc import Sequence
from typing import NamedTuple

from antilimit._input import probes
from antilimit._input.data import Data
from antilimit._input.probes import Run
from antilimit._input.zeros import surely_has
from antilimit._limits import views
from antilimit._limits.leaders import is_final, leaders, may_lead
from antilimit._limits.outcome import Outcome, solve
from antilimit._numbers.arithmetic import Arithmetic, Row, but_not, needs_no_scaling
from antilimit._numbers.types import Index, Number, Truth
from antilimit._plugins.extrapolator import Summation
from antilimit._plugins.protocol import Transformation

BLOCK_WINDOW = 48
"""The window for series side by side, which cannot turn to more precision to make use of more."""


def estimate_block(
    arithmetic: Arithmetic, data: Data, methods: Sequence[Summation], zeros: Sequence[bool]
) -> list[Number]:
    """Whether the series are as assumed, the fields of their estimates, and the noise."""
    runs = probes.runs(arithmetic, data)
    terms = [runs[0].terms[n] for n in views.nonzero(zeros)[1:]]
    first = leaders(arithmetic, terms, methods) if may_lead(data, methods) else []
    found = _Block(arithmetic, data, methods, runs, zeros).in_turn(first, True)
    ordinary = surely_has(arithmetic, data, runs[0], zeros)
    ordinary &= needs_no_scaling(arithmetic, data.values[:4]) & arithmetic.finite(found[0])
    return [ordinary & (found[1] >= 0), *found]


class _Block(NamedTuple):
    arithmetic: Arithmetic
    data: Data
    methods: Sequence[Summation]
    runs: Sequence[Run]
    zeros: Sequence[bool]

    def in_turn(self, first: Sequence[tuple[Transformation, Truth]], pending: Truth) -> Row:
        """For each series, the fields from the first of these to be final, or else from all."""
        arithmetic, data, methods, runs, zeros = self
        if not first:
            return self.flat(solve(methods, arithmetic, data, runs, BLOCK_WINDOW, zeros))
        (method, suits), *later = first
        if arithmetic.all(but_not(True, suits & pending)):
            return self.in_turn(later, pending)
        outcome = solve([method], arithmetic, data, runs, BLOCK_WINDOW, zeros)
        scale = sum(map(arithmetic.size, runs[0].terms))
        left = but_not(pending, suits & is_final(arithmetic, data, scale, outcome))
        return arithmetic.update(left, self.flat(outcome), lambda: self.in_turn(later, left))

    def flat(self, outcome: Outcome) -> Row:
        (value, order, m, *_), candidates = outcome.verdict, outcome.field.candidates

        def source(i: int) -> list[Index]:
            method, view, *_ = found = candidates[i]
            place = view.place(self.arithmetic, m - found.reach(order))
            return [self.methods.index(method), view.stride, place]

        return [
            *(value, outcome.error, outcome.status, outcome.diverges, order),
            *self.arithmetic.pick(source, outcome.winner, range(len(candidates))),
            candidates[0].final_noise,
        ]
