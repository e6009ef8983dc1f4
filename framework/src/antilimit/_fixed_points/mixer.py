"""The fixed point of an iteration x → g(x), in our loop or in the user's."""

from collections import deque
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from antilimit._errors import InputError, InputTypeError, quoted
from antilimit._fixed_points.search import Ending, Search
from antilimit._fixed_points.steffensen import Restarted
from antilimit._input.arguments import checked_integer
from antilimit._input.points import Layout, numeric, plain
from antilimit._input.rounding import probed, visible_rounding
from antilimit._naming import public
from antilimit._plugins import registry
from antilimit._plugins.extrapolator import Summation
from antilimit._plugins.protocol import Method
from antilimit._plugins.vector import VectorMethod
from antilimit._results import Estimate, Status
from antilimit._results.advice import warned
from antilimit._results.estimates import Single
from antilimit._results.finding import Finding
from antilimit._results.progress import Progress

DEFAULT_DIGITS = 8
DEFAULT_EVALUATIONS = 5_000

_MOST_DIGITS = 15


@public
class Mixer:
    """Accelerates an iteration x → g(x) inside your own loop. It can be pickled at any step.

    method, digits: as for `fixed_point`.

    `push(x, g(x))` returns the next point. `done` says when to stop, and `estimate` is the result.
    g must leave x as it is.

    >>> import math, antilimit as al
    >>> mixer, x = al.Mixer(), 1.0
    >>> while not mixer.done:
    ...     x = mixer.push(x, math.cos(x))
    >>> round(mixer.estimate.value, 8)
    0.73908513
    """

    def __init__(self, method: str | Method = "auto", *, digits: int | None = None) -> None:
        self._method = registry.for_iterations(method)
        self._digits = None if digits is None else _checked_digits(digits)
        self._search: Search | None = None
        self._seen = deque[float](maxlen=36)

    def push(self, x: Any, gx: Any) -> Any:
        """The next point, given x and g(x). Where g failed, pass NaN or None for g(x)."""
        if isinstance(x, np.ndarray) and isinstance(gx, np.ndarray) and np.shares_memory(x, gx):
            raise InputError("g has overwritten x, so call it as g(x.copy())")
        with np.errstate(all="ignore"):
            if self._search is None:
                self._search = self._begun(numeric(x, "x0"), gx)
            elif (point := self._layout.flat(numeric(x, "x"), "x")) is None:
                raise InputError("x is not finite; pass the point at which g was called")
            else:
                self._search.take(point, self._value(gx))
            return self._layout.shaped(self._search.proposal())

    def _value(self, gx: Any) -> Any:
        value = None if gx is None else numeric(gx, "g(x)")
        if value is None or (not value.shape and not np.isfinite(value)):
            return None
        if (vector := self._layout.flat(value, "g(x)")) is not None:
            self._seen.extend(probed(vector))
        return vector

    def _begun(self, x: Any, gx: Any) -> Search:
        self._layout = layout = Layout.of(x, numeric(np.nan if gx is None else gx, "g(x)"))
        if (start := layout.flat(x, "x0")) is None:
            raise InputError("x0 is not finite")
        if (value := self._value(gx)) is None:
            raise InputError("g(x0) is not finite; start from a point at which g is defined")
        method = self._method
        if not isinstance(method, VectorMethod):
            assert isinstance(method, Summation)
            if x.size > 1:
                raise InputError(
                    f"{method.name} is for sequences of numbers, but x0 has {x.size:,}; leave the "
                    f"method out, or name one of: {', '.join(registry.methods('vector'))}"
                )
            method = Restarted(method)
        return Search(
            method, start, value, layout.rounding, 10.0 ** -(self._digits or DEFAULT_DIGITS)
        )

    @property
    def done(self) -> bool:
        """Whether the digits are reached, or more steps would not help. See `estimate.ok`."""
        return self._search is not None and self._search.ending is not None

    @property
    def estimate(self) -> Single[Any, float]:
        """The fixed point as it is known so far. It is not `ok` before the mixer is `done`."""
        if (search := self._search) is None:
            raise InputError("there is no estimate before the first `push`")
        best, ending = search.outcome(visible_rounding(self._seen, search.best.value))
        status, details = _verdict(ending, self._digits)
        return Finding(
            value=self._layout.shaped(best.value),
            error=best.error,
            status=status,
            diverges=search.diverges,
            label=self._method.name,
            entry=(0, search.calls - 1),
            terms=search.calls,
            details=details,
            method=self._method,
        ).as_estimate()


def _checked_digits(digits: Any) -> int:
    if checked_integer(digits, "digits", 1, 10**9) > _MOST_DIGITS:
        raise InputError(
            f"an iteration runs in doubles, so digits must be at most {_MOST_DIGITS}; for more "
            "digits of one number, pass an iterator of its iterates to `limit`"
        )
    return int(digits)


def _verdict(ending: Ending | None, digits: int | None) -> tuple[Status, dict[str, str]]:
    if ending is Ending.REACHED or (ending is Ending.ROUNDED and digits is None):
        return Status.OK, {}
    status, reason, remedy = {
        None: (
            Status.MAX_TERMS,
            "the calls of g ended before the digits were reached",
            "raise max_evaluations; if that does not help, g may have no fixed point",
        ),
        Ending.ROUNDED: (
            Status.NOISY,
            f"rounding in g does not allow {digits} digits",
            "lower digits, or leave it out to get as many as there are",
        ),
        Ending.NOISY: (
            Status.NOISY,
            "g seems noisy, so that its residual cannot fall further",
            "compute g more precisely, or lower digits",
        ),
        Ending.LOST: (
            Status.NOT_CONVERGED,
            "the iteration does not settle, and no fixed point was found",
            "g may have no fixed point, or move too slowly for its rounding; check it and x0",
        ),
    }[ending]
    return status, {"reason": reason, "remedy": remedy}


def fixed_point(
    g: Callable[[Any], Any],
    x0: Any,
    method: str | Method = "auto",
    *,
    digits: int | None = None,
    max_evaluations: int = DEFAULT_EVALUATIONS,
) -> Single[Any, float]:
    """The point x = g(x) that the iteration x → g(x) reaches from x0, in far fewer calls of g.

    g: a function of a number or an array. Outside its domain it may return NaN, or raise an
        `ArithmeticError` or a `ValueError`. If g(x0) is real, a complex value counts as NaN.
    x0: the starting point, a number or an array of any shape, real or complex.
    method: one of `methods(kind="vector")`. For one number, a method for sequences will do too.
    digits: how many are wanted. By default 8, or as many as the rounding of g allows.
    max_evaluations: the most calls of g.

    Returns an `Estimate`. Its `value` has the shape of x0, `error` bounds the 2-norm of the
    distance to the fixed point, and `terms` counts the calls of g. `diverges` says that the plain
    iteration would not reach this point.

    >>> import math, antilimit as al
    >>> result = al.fixed_point(math.cos, 1.0)
    >>> round(result.value, 8), result.ok
    (0.73908513, True)
    """
    return warned(find(g, x0, Mixer(method, digits=digits), max_evaluations), "")


def find(g: Callable[[Any], Any], x0: Any, mixer: Mixer, max_evaluations: int) -> Estimate:
    """`fixed_point` without the warning."""
    if not callable(g):
        raise InputTypeError(
            f"g must be a function, not {quoted(g)}; for iterates that you have stored, "
            'use limit(iterates, "rre", axis=0)'
        )
    most = checked_integer(max_evaluations, "max_evaluations", 1, 10**9)
    start = numeric(x0, "x0")
    if not np.isfinite(start).all():
        raise InputError("x0 is not finite")
    x = start.copy() if start.shape else plain(start)
    failures, failure = 0, ""
    with Progress("Iterating") as progress, np.errstate(all="ignore"):
        for calls in range(most):
            try:
                gx = g(x.copy() if isinstance(x, np.ndarray) else x)
            except (ArithmeticError, ValueError) as error:
                failures, failure = failures + 1, f"{type(error).__name__}: {error}"
                if not calls:
                    raise InputError(f"g fails at x0: {failure}") from error
                gx = None
            else:
                if gx is None:
                    raise InputTypeError("g returned None; it must return the next point")
            x = mixer.push(x, gx)
            progress.advance()
            if mixer.done:
                break
    result = mixer.estimate
    if result.ok or not failures:
        return result
    reason = f"g failed in {failures:,} of {result.terms:,} calls, last with {failure}"
    return attrs.evolve(result, details={**result.details, "reason": reason})
