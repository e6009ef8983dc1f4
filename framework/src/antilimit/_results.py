"""What the calls return."""

import enum
from typing import Any

import attrs
import numpy as np

from antilimit._numbers.pickling import reduce_whole


class Status(enum.IntEnum):
    """Why a computation ended as it did. A batch has an integer array of these."""

    OK = 0
    """The approximations settled, and the error says how far."""
    EXACT = 1
    """The limit was reached exactly, but for rounding: the series ends or fits the method."""
    TOO_FEW_TERMS = 2
    """There are not enough approximations to compare."""
    NOT_CONVERGED = 3
    """The approximations do not settle, or the error is not small beside the value."""
    NOISY = 4
    """Rounding or the stated uncertainties swamp the result."""
    BREAKDOWN = 5
    """A denominator vanished before the approximations had settled."""
    MAX_TERMS = 6
    """`max_terms` terms were drawn, and the error is still above what `digits` asks for."""
    INVALID_INPUT = 7
    """This series of a batch holds something that is not a finite number."""
    OUT_OF_RANGE = 8
    """The result is too large for a float."""

    def __str__(self) -> str:
        return self.name.lower().replace("_", " ")


def _is_ok(result: Any) -> Any:
    return result.status <= Status.EXACT


@attrs.frozen(kw_only=True)
class Estimate:
    """A limit or a sum. For a batch, every field is an array of the batch's shape."""

    value: Any
    error: Any
    """A bound on |value - limit| that can be expected to hold. None for a formula."""
    status: Any
    diverges: Any
    """Whether the input seems to diverge, which makes `value` an antilimit."""
    method: Any
    entry: Any
    """The (k, n) of `value` in the method's table, where n counts elements of the input."""
    stride: Any = 1
    """The method ran on every stride-th element."""
    terms: int
    """How many elements were given or drawn."""

    __reduce__ = reduce_whole

    @property
    def ok(self) -> Any:
        """Whether `error` can be relied on."""
        return _is_ok(self)


@attrs.frozen(kw_only=True)
class Prediction:
    """The next coefficients. For a batch, they run along the last axis of an array."""

    values: Any
    errors: Any
    """Bounds on the absolute errors that can be expected to hold. None for formulas."""
    start: int
    """The index of the first predicted coefficient."""
    step: int = 1
    """The distance between indices."""
    status: Any
    method: Any

    __reduce__ = reduce_whole

    @property
    def ok(self) -> Any:
        """Whether `errors` can be relied on."""
        return _is_ok(self)


_ADVICE = {
    Status.TOO_FEW_TERMS: "there are too few terms to judge it; supply more",
    Status.NOT_CONVERGED: "the approximations do not settle; supply more terms or compare methods",
    Status.NOISY: "noise in the input swamps it; supply the terms with more digits, or exactly",
    Status.BREAKDOWN: "a denominator of the recursion vanishes; try another method",
    Status.MAX_TERMS: "max_terms was reached before digits; raise max_terms or lower digits",
    Status.INVALID_INPUT: "the input is not a finite number; repair or remove that series",
    Status.OUT_OF_RANGE: "it is too large for a float; pass digits= to get mpmath numbers",
}


def complaint(result: Estimate | Prediction, detail: str = "") -> str | None:
    """The one warning that a result is owed, with cause and remedy; None if it is `ok`."""
    if not isinstance(result.status, np.ndarray):
        if result.ok:
            return None
        return f"the result of {result.method} is not reliable: {detail}{_ADVICE[result.status]}"
    failed = np.argwhere(~result.ok)
    if not len(failed):
        return None
    first = tuple(failed[0].tolist())
    return (
        f"{len(failed):,} of {result.status.size:,} results are not reliable (see `status`). "
        f"The first is at {list(first)}: {detail}{_ADVICE[Status(result.status[first])]}"
    )
