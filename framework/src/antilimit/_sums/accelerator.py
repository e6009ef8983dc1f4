"""The limit of a sequence whose elements arrive one at a time."""

import copy
from typing import Any

from antilimit._input.data import Holds, Request
from antilimit._naming import public
from antilimit._pickles import whole
from antilimit._plugins.registry import Methods
from antilimit._results.estimates import Single
from antilimit._sums.stream import Stream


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
        request = Request(Holds.ELEMENTS, digits=digits, exact=exact)
        self._stream = Stream(method, request)

    def push(self, element: Any) -> Single[Any, Any]:
        """Take the next element. One that is refused leaves the accelerator as it was."""
        return self._stream.push(element)

    def __copy__(self) -> "Accelerator":
        return copy.deepcopy(self)

    def __getstate__(self) -> dict[str, Any]:
        stream = self._stream
        return {
            "_methods": stream.methods.named,
            "_digits": stream.request.digits,
            "_exact": stream.request.exact,
            "_kept": whole(stream.kept),
            "_omitted": stream.omitted,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        request = Request(Holds.ELEMENTS, digits=state["_digits"], exact=state["_exact"])
        if "_recent" in state:  # format 1 holds the newest elements alone
            kept, omitted = state["_recent"], range(state["_count"] - len(state["_recent"]))
        else:
            kept, omitted = state["_kept"], state["_omitted"]
        self._stream = Stream(state["_methods"], request, kept, omitted)
