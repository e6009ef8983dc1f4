"""The table of an extrapolator, in which the value from each window is a call of its own."""

from antilimit._errors import PluginError
from antilimit._input import probes
from antilimit._limits.scales import FIRST_JUDGED
from antilimit._limits.tables.base import SingleTable
from antilimit._limits.tables.samples import Samples, answer
from antilimit._numbers.types import Number, Size
from antilimit._plugins.extrapolator import Extrapolator
from antilimit._plugins.protocol import with_exact_options


class Fits(SingleTable):
    """An extrapolator's table, over the part of the first `count` elements that it `used`."""

    is_sparse = True

    def __init__(self, method: Extrapolator, samples: Samples, count: int) -> None:
        self.arithmetic, self.samples = samples.arithmetic, samples
        plugin = with_exact_options(method)
        sample, before = samples.sample(0, count - 1)
        self.found = answer(plugin.extrapolate, self.arithmetic, sample)
        self.used = range(count) if self.found.used is None else self.found.used
        if not (
            isinstance(self.used, range)
            and 0 <= self.used.start < self.used.stop
            and self.used[-1] < count
        ):
            raise PluginError(f"{method.name}: `used` must be a rising range within 0..{count - 1}")
        self.check = self.found.check or plugin.extrapolate
        self.broke = not self.arithmetic.finite(self.found.value)
        self.last = len(self.used) - 1
        # A fit may well be poor on a few elements, and that says nothing against it.
        self.shortest = min(max(FIRST_JUDGED, self.last // 2 + 1), self.last)
        self._known = {(0, self.last, 0): self.found.value + before}

    def with_staircase(self, floor: Size) -> "Fits":
        """Compute the last entries of the staircase. Until then, only single values can be had."""
        stops = range(self.last + 1)[-FIRST_JUDGED - 1 :]
        self.values, self.floor = list(map(self.value, stops)), floor
        self.orders = [m if self.arithmetic.finite(self.at(0, m)) else 0 for m in stops]
        # Measurements at nodes are few, and without one of them a fit can be far more uncertain.
        uncertain = self.samples.data.uncertainties and self.samples.data.nodes
        self.responses = [self.response(m if uncertain else self.last) for m in stops]
        return self

    def at(self, first: int, last: int, copy: int = 0) -> Number:
        if (first, last, copy) not in self._known:
            sample, before = self.samples.sample(self.used[first], self.used[last], copy)
            value = self.arithmetic.broken
            if not self.broke:
                value = answer(self.check, self.arithmetic, sample).value
            self._known[first, last, copy] = value + before
        return self._known[first, last, copy]

    def value(self, m: int, copy: int = 0) -> Number:
        """The value from the elements 0..m or, if there is none, the element m."""
        if self.arithmetic.finite(value := self.at(0, m, copy)):
            return value
        return self.samples.runs[copy].elements[self.used[m]]

    def response(self, m: int) -> Size:
        probed = [[self.value(m, copy)] for copy in range(1, len(self.samples.runs))]
        return probes.noises(self.arithmetic, [self.value(m)], probed)[0]
