"""Elements that arrive one at a time, of which a bounded number are kept."""

from collections.abc import Sequence
from typing import Any

from antilimit._input import reading
from antilimit._input.arguments import target_bits
from antilimit._input.data import Kind, Request
from antilimit._input.survey import read_number
from antilimit._limits.planning.budget import window
from antilimit._limits.planning.estimate import estimate
from antilimit._limits.planning.tabulation import Memory
from antilimit._limits.tables.views import NEWEST_LENGTH
from antilimit._plugins.registry import Lineup, Methods
from antilimit._results import Estimate


class Stream:
    """Keeps the first elements, which methods make most of, and the newest, which check them."""

    def __init__(
        self,
        methods: Methods,
        request: Request,
        kept: Sequence[Any] = (),
        omitted: range = range(0),
    ) -> None:
        self.methods, self.request = Lineup(methods, quick=True), request
        self.kept, self.omitted = list(kept), omitted
        self._head = window(target_bits(request.digits, request.exact), self.methods.on(False))
        self._memory = Memory()

    def push(self, element: Any) -> Estimate:
        position = len(self.kept) + len(self.omitted)
        read_number(element, f"position {position}", exact=self.request.exact)
        kept, omitted = [*self.kept, element], self.omitted or range(self._head, self._head)
        if len(kept) > omitted.start + 2 * NEWEST_LENGTH:
            del kept[omitted.start]
            omitted = range(omitted.start, omitted.stop + 1)
        data = reading.read(kept, self.request)
        data.omitted = omitted
        memory, self._memory = self._memory, Memory()  # in case it is left half updated
        result = estimate(data, self.methods.on(data.kind is Kind.FLOAT), memory)
        self.kept, self.omitted, self._memory = kept, omitted, memory
        return result
