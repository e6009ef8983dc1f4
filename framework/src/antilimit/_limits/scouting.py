"""A glance at how far one method has come, for a fraction of the cost of an estimate."""

import math
from collections.abc import Sequence

from antilimit._input import probes
from antilimit._input.data import Data
from antilimit._input.zeros import zero_terms
from antilimit._limits import views
from antilimit._limits.direct import Direct, has_closed_form
from antilimit._limits.leaders import leaders
from antilimit._limits.staircase import FIRST_JUDGED
from antilimit._limits.views import View
from antilimit._numbers.arithmetic import Balls, precision
from antilimit._numbers.escalation import starting_bits
from antilimit._plugins.extrapolator import Summation
from antilimit._plugins.protocol import Transformation

LEAST_PACE = 0.3
"""The digits a term with which a method is left to go on alone."""


class Scout:
    """What it says decides only when an estimate is made, and never what that says."""

    def __init__(self, data: Data) -> None:
        self.see(data)

    def see(self, data: Data) -> None:
        self.data, self._balls = data, Balls(starting_bits(data.bits, len(data.values)))
        with precision(self._balls.bits):
            run = probes.unperturbed(self._balls, data)
            kept = views.nonzero(zero_terms(self._balls, data, run))
            self._run, self._nodes = View(kept).only(run), data.nodes_at(kept)

    def leaders(self, methods: Sequence[Summation]) -> list[Transformation]:
        with precision(self._balls.bits):
            return [m for m, suits in leaders(self._balls, self._run.terms[1:], methods) if suits]

    def digits(self, method: Transformation) -> float | None:
        """About how many the method, or else the plain sum, has. None if no glance can tell."""
        balls, (elements, terms) = self._balls, self._run
        if (last := len(elements) - 1) < 2 * FIRST_JUDGED or not has_closed_form(method):
            return None
        with precision(balls.bits):
            size, windows = balls.size, Direct(method, balls, self._run, self._nodes)
            value, trimmed = windows.value(last), windows.at(-(-last // 4), last)
            change = 5 * size(value - trimmed) + balls.radius(value)
            rest = 10 * (size(terms[-1]) + size(terms[-2]))
            ratios = size(value) / (change + balls.tiny), size(elements[-1]) / rest
            logarithms = [float(x.log()) / math.log(10) for x in ratios if x > 0]
        return max(logarithms, default=None)
