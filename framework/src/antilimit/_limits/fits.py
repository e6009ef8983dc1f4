"""An extrapolator as the checks see it: a value for any window, each from a call of its own."""

import itertools
from collections.abc import Sequence

from antilimit._errors import PluginError
from antilimit._input import probes
from antilimit._limits.samples import Samples, answer
from antilimit._limits.scales import FAR, SAFETY
from antilimit._limits.staircase import FIRST_JUDGED, Staircase, summed
from antilimit._limits.trend import turns
from antilimit._numbers.types import Number, Size
from antilimit._plugins.extrapolator import Extrapolator
from antilimit._plugins.protocol import with_exact_options

STOPS = 4
"""How many entries of the staircase are computed."""


class Fits:
    """The counterpart of `Approximations`. Its elements are those that the method says it used."""

    def __init__(self, method: Extrapolator, samples: Samples, last: int) -> None:
        self.arithmetic, self.samples = samples.arithmetic, samples
        plugin = with_exact_options(method)
        sample, before = samples.sample(0, last)
        self.found = answer(plugin.extrapolate, self.arithmetic, sample)
        self.used = range(last + 1) if self.found.used is None else self.found.used
        if not (
            isinstance(self.used, range)
            and 0 <= self.used.start < self.used.stop
            and self.used[-1] <= last
        ):
            raise PluginError(f"{method.name}: `used` must be a rising range within 0..{last}")
        self.check = self.found.check or plugin.extrapolate
        self.broke = not self.arithmetic.finite(self.found.value)
        self.shortest = min(FIRST_JUDGED, len(self.used) - 1)
        self._known = {(0, len(self.used) - 1, 0): self.found.value + before}

    def at(self, first: int, last: int, copy: int = 0) -> Number:
        """The value from the elements first..last alone. It may be broken."""
        if (first, last, copy) not in self._known:
            sample, before = self.samples.sample(self.used[first], self.used[last], copy)
            value = (
                self.arithmetic.broken
                if self.broke
                else answer(self.check, self.arithmetic, sample).value
            )
            self._known[first, last, copy] = value + before
        return self._known[first, last, copy]

    def value(self, m: int, copy: int = 0) -> Number:
        """The value from the elements 0..m or, if there is none, the element m."""
        value = self.at(0, m, copy)
        return (
            value
            if self.arithmetic.finite(value)
            else self.samples.runs[copy].elements[self.used[m]]
        )

    def order(self, m: int) -> int:
        return m if self.arithmetic.finite(self.at(0, m)) else 0

    def response(self, m: int) -> Size:
        probed = [[self.value(m, copy)] for copy in range(1, len(self.samples.runs))]
        return probes.noises(self.arithmetic, [self.value(m)], probed)[0]

    def staircase(self, floor: Size) -> Staircase:
        stops = range(len(self.used))[-STOPS:]
        responses = [self.response(stops[-1])] * len(stops)
        return Staircase(self.arithmetic, list(map(self.value, stops)), responses, floor, stops[0])

    def tail(self, steps: Sequence[Size], noise: Size, m: int) -> tuple[Size, Size]:
        """As `staircase.tail`, from three steps. Fits move in no periods, but often to and fro.

        Only steps that keep their direction can add up to many times the last.
        """
        arithmetic, maximum = self.arithmetic, self.arithmetic.maximum
        moves = [self.value(m - j) - self.value(m - j - 1) for j in range(3)]
        # A shorter sample can be far more uncertain.
        noises = [
            maximum(noise, self.response(m - j - 1)) if self.samples.data.uncertainties else noise
            for j in range(3)
        ]
        newest, older, oldest = (
            maximum(step - x, 0.0) for step, x in zip(steps, noises, strict=False)
        )
        floor = noise + arithmetic.tiny
        rate = arithmetic.minimum(maximum(newest / (older + floor), older / (oldest + floor)), 1.0)
        step = maximum(newest, older * rate)
        if any(turns(arithmetic, *pair) for pair in itertools.pairwise(moves)):
            return step, SAFETY * step
        return step, summed(arithmetic, step, rate * rate, m)

    def quietest(self) -> int:
        """The position at which to cut the sample, if noise makes its later elements do harm."""

        def motion(m: int) -> tuple[Size, Size]:
            return self.arithmetic.size(self.value(m) - self.value(m - 1)), self.response(m)

        m = len(self.used) - 1
        while m > 10:
            step, noise = motion(m)
            if FAR * noise < step or not sum(motion(3 * m // 4)) < step + noise:
                break
            m = 3 * m // 4
        return self.used[m]
