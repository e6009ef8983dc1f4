"""The limit of a sequence whose elements arrive one at a time."""

import copy
from typing import Any

import attrs

from antilimit._input import reading
from antilimit._input.arguments import target_bits
from antilimit._input.data import Holds, Kind, Request
from antilimit._input.survey import read_number
from antilimit._limits.planning.budget import window
from antilimit._limits.planning.estimate import estimate
from antilimit._limits.planning.tabulation import Memory
from antilimit._limits.tables.views import NEWEST_LENGTH
from antilimit._naming import public
from antilimit._pickles import whole
from antilimit._plugins.registry import Lineup, Methods
from antilimit._results.estimates import Single


@public
class Accelerator:
    """Estimates a limit anew with each element, in memory that does not grow with their number.

    method, digits, exact: as for `limit`.

    `push(element)` returns the `Estimate` so far. It does not warn, since the first estimates of
    any sequence are not `ok`.

    >>> import antilimit as al
    >>> accelerator = al.Accelerator()
    >>> estimates = [accelerator.push(1 + 1 / n) for n in range(1, 12)]
    >>> round(estimates[-1].value, 8), estimates[0].ok, estimates[-1].ok
    (1.0, False, True)
    """

    def __init__(
        self, method: Methods = "auto", *, digits: int | None = None, exact: bool = False
    ) -> None:
        self._methods = Lineup(method, quick=True)
        self._request = Request(Holds.ELEMENTS, digits=digits, exact=exact)
        # The first elements are kept, which methods make most of, and the newest, which check them.
        self._head = window(target_bits(digits, exact), self._methods.on(False))
        self._kept: list[Any] = []
        self._omitted, self._memory = range(0), Memory()

    def push(self, element: Any) -> Single[Any, Any]:
        """Take the next element. One that is refused leaves the accelerator as it was."""
        position = len(self._kept) + len(self._omitted)
        read_number(element, f"position {position}", exact=self._request.exact)
        kept, omitted = [*self._kept, element], self._omitted or range(self._head, self._head)
        if len(kept) > omitted.start + 2 * NEWEST_LENGTH:
            del kept[omitted.start]
            omitted = range(omitted.start, omitted.stop + 1)
        data = attrs.evolve(reading.read(kept, self._request), omitted=omitted)
        memory, self._memory = self._memory, Memory()  # in case it is left half updated
        result = estimate(data, self._methods.on(data.kind is Kind.FLOAT), memory)
        self._kept, self._omitted, self._memory = kept, omitted, memory
        return result.as_estimate()

    def __copy__(self) -> "Accelerator":
        return copy.deepcopy(self)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "_methods": self._methods.named,
            "_digits": self._request.digits,
            "_exact": self._request.exact,
            "_kept": whole(self._kept),
            "_omitted": self._omitted,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        Accelerator.__init__(
            self, state["_methods"], digits=state["_digits"], exact=state["_exact"]
        )
        if "_recent" in state:  # format 1 holds the newest elements alone
            self._kept = list(state["_recent"])
            self._omitted = range(state["_count"] - len(self._kept))
        else:
            self._kept, self._omitted = state["_kept"], state["_omitted"]
