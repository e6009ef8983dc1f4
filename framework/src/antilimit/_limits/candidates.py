"""Every method's verdict on every view, and the plain sum's."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from antilimit._errors import AntilimitError, blame
from antilimit._input.data import Data
from antilimit._input.probes import Run
from antilimit._limits import direct
from antilimit._limits.approximations import Approximations
from antilimit._limits.budget import fillable
from antilimit._limits.scales import FAR
from antilimit._limits.verdicts import Verdict, judge
from antilimit._limits.views import Phases, View
from antilimit._numbers.arithmetic import Arithmetic, Balls
from antilimit._numbers.types import Index, Number, Size
from antilimit._plugins.extrapolator import Sample, Summation
from antilimit._plugins.protocol import Transformation


class Candidate(NamedTuple):
    method: Summation
    view: View
    verdict: Verdict
    final_noise: Size = 0.0
    """The noise of the last staircase entry."""
    witnesses: Sequence[Number] = ()
    """Balls by which the working precision is checked."""
    details: Mapping[str, Any] | None = None
    check: Callable[[Sample], Any] | None = None
    """How an extrapolator gets the value again."""

    def reach(self, order: Index) -> Index:
        """How far before its newest element a value of this order begins."""
        if not isinstance(self.method, Transformation):
            return order
        return order * (self.method.width - 1) + (order > 0) * self.method.lookahead


class Memory:
    """What was computed for a series, kept for the time when it has grown at its end."""

    def __init__(self, shares: int = 1) -> None:
        self.shares = shares
        """How many lattices divide the memory and the time among them."""
        self._old: dict[Hashable, tuple[View, Approximations, Candidate]] = {}
        self._new: dict[Hashable, tuple[View, Approximations, Candidate]] = {}

    def turn(self) -> None:
        """Begin another estimate, and forget what the last one had no use for."""
        self._old, self._new = self._new, {}

    def candidate(
        self,
        method: Transformation,
        arithmetic: Arithmetic,
        data: Data,
        view: View,
        runs: Sequence[Run],
    ) -> Candidate:
        """`runs` hold the view's elements."""
        if isinstance(arithmetic, Balls) and len(view.indices) >= direct.SHORTEST:
            if len(runs) == 1 and (quick := _directly(method, arithmetic, data, view, runs[0])):
                return quick
            if len(view.indices) > (most := fillable(arithmetic, data, len(runs), self.shares)):
                view = View(view.indices[:most], view.zeros, is_part=view.is_part)
                runs = [Run(run.elements[:most], run.terms[:most]) for run in runs]
        start = data.index(view.indices[0])
        key = (
            method,
            arithmetic.key,
            len(runs),
            data.relative,
            data.absolute,
            start,
            view.stride,
            bool(view.zeros),
        )
        seen, approximations, found = self._old.pop(key, None) or (None, None, None)
        if found and approximations and seen == view:
            self._new[key] = view, approximations, found
            return found
        if not (seen and approximations and seen.begins(view)):
            approximations = Approximations(method, arithmetic, len(runs))
        approximations.extend(runs, data.nodes_at(view.indices))
        verdict = judge(approximations, floor(arithmetic, data, view.indices[-1]))
        found = Candidate(
            method, view, verdict, approximations.responses[-1], approximations.witnesses
        )
        self._new[key] = view, approximations, found
        return found


def _directly(
    method: Transformation, balls: Balls, data: Data, view: View, run: Run
) -> Candidate | None:
    if data.nodes or not direct.has_closed_form(method):
        return None
    windows = direct.Direct(method, balls, run, data.nodes_at(view.indices))
    if not windows.is_enough():
        return None
    verdict = judge(windows, floor(balls, data, view.indices[-1]))
    return Candidate(method, view, verdict, verdict.noise, [verdict.value])


def floor(arithmetic: Arithmetic, data: Data, last: int) -> Size:
    """The relative error that all entries share, and that comparing them cannot reveal."""
    count = data.index(last) + 1
    return 2 * arithmetic.number(data.relative) + arithmetic.rounding * math.sqrt(count) / 2


def gather(
    methods: Sequence[Transformation],
    arithmetic: Arithmetic,
    data: Data,
    runs: Sequence[Run],
    plans: Sequence[Phases],
    memory: Memory | None = None,
) -> tuple[list[Candidate], list[AntilimitError]]:
    """The candidates, and the failures of the methods that raised."""
    candidates, failures = [], []
    for phases in plans:
        seen = [(view, [view.of(run) for run in runs]) for view in phases]
        for method in methods:
            try:
                first, *others = (
                    (memory or Memory(len(methods))).candidate(method, arithmetic, data, *x)
                    for x in seen
                )
            except Exception as failure:
                failures.append(blame(method.name, failure))
                continue
            verdict = first.verdict
            for other in others:
                apart = arithmetic.size(verdict.value - other.verdict.value)
                verdict = verdict._replace(
                    trimmed=arithmetic.maximum(verdict.trimmed, apart),
                    halved=arithmetic.maximum(verdict.halved, apart),
                    exact=verdict.exact & other.verdict.exact & (apart <= FAR * verdict.noise),
                )
            candidates.append(first._replace(verdict=verdict))
    return candidates, failures
