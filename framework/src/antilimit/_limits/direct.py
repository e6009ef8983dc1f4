"""A long lattice with a closed form, as the checks see it: only what they read is computed."""

import functools
import operator
from collections.abc import Sequence
from typing import Any

from flint import arb

from antilimit._input.probes import Run
from antilimit._lattice.runner import Lattice, staircase_entry
from antilimit._limits import admission
from antilimit._limits.scales import FAR
from antilimit._limits.staircase import HISTORY, TO_SPARE, Staircase, tail
from antilimit._numbers.arithmetic import Arithmetic, precision
from antilimit._numbers.sequences import terms_of
from antilimit._numbers.types import Index, Number, Size
from antilimit._plugins.protocol import Transformation, defines, newest

SHORTEST = 24
"""Below this length, filling the lattice is as quick."""

_KEPT = 128
"""The order up to which weights are small enough to keep."""


def _combination(method: Transformation, k: int, n: int) -> list[arb]:
    return list(map(arb, method.combination(k, n)))


_remembered = functools.lru_cache(maxsize=1024)(_combination)


class Direct:
    """The counterpart of `Approximations`, for balls that hold all the error of the input."""

    broke = False

    def __init__(
        self, method: Transformation, arithmetic: Arithmetic, run: Run, nodes: Sequence[Any]
    ) -> None:
        self.method, self.arithmetic, self.last = method, arithmetic, len(run.elements) - 1
        self.shortest = newest(method, 1, 0)
        self._seeds = Lattice(method, arithmetic, max_order=0, nodes=nodes).extend(*run)
        cells = self._seeds.columns[0]
        self._has_parts = isinstance(cells[0], tuple)
        self._parts = list(zip(*cells, strict=True)) if self._has_parts else [cells]
        self._known: dict[tuple[int, int], Number] = {}

    def at(self, first: int, last: int) -> Number:
        if (first, last) not in self._known:
            self._known[first, last] = self._at(first, last)
        return self._known[first, last]

    def _at(self, first: int, last: int) -> Number:
        k, n = staircase_entry(self.method, last - first)
        if not k:
            return self._seeds[0, first + n]
        weights = (_remembered if k < _KEPT else _combination)(self.method, k, first + n)
        span = slice(first + n, first + n + len(weights))
        totals = tuple(sum(map(operator.mul, part[span], weights)) for part in self._parts)
        return self._seeds.value_of(totals if self._has_parts else totals[0])

    def value(self, m: int) -> Number:
        return self.at(0, m)

    def order(self, m: int) -> Index:
        return staircase_entry(self.method, m)[0]

    def staircase(self, floor: Size) -> Staircase:
        first = self.last - HISTORY
        values = [self.value(m) for m in range(first, self.last + 1)]
        radii = list(map(self.arithmetic.radius, values))
        return Staircase(self.arithmetic, values, radii, floor, first)

    def tail(self, steps: Sequence[Size], noise: Size, m: Index) -> tuple[Size, Size]:
        return tail(self.arithmetic, steps, noise, m)

    def is_enough(self) -> bool:
        """Whether the staircase gains to the last. If not, it has to be seen as a whole."""
        last, size = self.last, self.arithmetic.size
        # An exact fit shows only on the whole staircase, and in a long one it shows early.
        stops = last, 3 * last // 4, min(last - TO_SPARE, 40 if last >= 80 else last)
        newest, earlier, early = map(self.value, stops)
        step, blur = size(newest - self.value(last - 1)), self.arithmetic.radius(newest)
        gains = FAR * FAR * step < size(newest - earlier) or step < FAR * blur
        return bool(gains and newest != early and self.arithmetic.finite(newest))


@functools.lru_cache(maxsize=256)
def has_closed_form(method: Transformation) -> bool:
    """Whether it offers one that is right. A subclass may inherit one that is not."""
    if not defines(method, "combination"):
        return False
    try:
        with precision(admission.BALLS.bits):
            s = admission.BALLS.numbers(admission.trial_sequences()[0])
            run, last, nodes = Run(s, terms_of(s)), len(s) - 1, range(1, len(s) + 1)
            lattice = Lattice(method, admission.BALLS).extend(*run)
            k, n = staircase_entry(method, last - 2)
            gap = Direct(method, admission.BALLS, run, nodes).at(2, last) - lattice[k, n + 2]
            return bool(abs(gap) < 2.0**-200)
    except Exception:
        return False
