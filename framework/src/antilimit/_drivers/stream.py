"""Elements that arrive one at a time, of which a bounded number are kept."""

from collections.abc import Sequence
from typing import Any

import attrs

from antilimit._input import reading
from antilimit._input.arguments import target_bits
from antilimit._input.data import Request
from antilimit._input.survey import read_number
from antilimit._limits.estimate import estimate, window
from antilimit._plugins.protocol import Transformation
from antilimit._results import Estimate


class Stream:
    def __init__(
        self,
        methods: Sequence[Transformation],
        request: Request,
        recent: Sequence[Any] = (),
        count: int = 0,
    ) -> None:
        self.methods, self.request = methods, request
        self.recent, self.count = list(recent), count
        self._window = window(target_bits(request.digits, request.exact), len(methods))

    def push(self, element: Any) -> Estimate:
        read_number(element, f"position {self.count}", exact=self.request.exact)
        recent = [*self.recent[1 - self._window :], element]
        result = estimate(reading.read(recent, self.request), self.methods)
        self.recent, self.count = recent, self.count + 1
        k, n = result.entry
        return attrs.evolve(result, terms=self.count, entry=(k, n + self.count - len(recent)))
