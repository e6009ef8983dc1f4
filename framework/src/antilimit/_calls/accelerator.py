"""The limit of a sequence whose elements arrive one at a time."""

from typing import Any

from antilimit._drivers.stream import Stream
from antilimit._errors import InputError
from antilimit._input.data import Holds, Request
from antilimit._plugins import registry
from antilimit._plugins.protocol import Method
from antilimit._results.estimates import Single
from antilimit._results.pickling import whole


class Accelerator:
    """Estimates a limit anew with each element, in memory that does not grow with their number.

    `push` does not warn, since the first estimates of any sequence are not `ok`: read `status`.
    """

    __module__ = "antilimit"

    def __init__(
        self, method: str | Method = "auto", *, digits: int | None = None, exact: bool = False
    ) -> None:
        if exact and registry.is_auto(method):
            raise InputError("with exact=True, an Accelerator needs a named method")
        request = Request(Holds.ELEMENTS, digits=digits, exact=exact)
        self._stream = Stream(registry.transformations(method), request)

    def push(self, element: Any) -> Single[Any, Any]:
        """Take the next element. One that is refused leaves the accelerator as it was."""
        return self._stream.push(element)

    def __getstate__(self) -> dict[str, Any]:
        stream = self._stream
        return {
            "_methods": stream.methods,
            "_digits": stream.request.digits,
            "_exact": stream.request.exact,
            "_recent": whole(stream.recent),
            "_count": stream.count,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        request = Request(Holds.ELEMENTS, digits=state["_digits"], exact=state["_exact"])
        self._stream = Stream(state["_methods"], request, state["_recent"], state["_count"])
