"""Sums that have a `last` term, or whose function may be called `far` out."""

import functools
import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import attrs

from antilimit._errors import InputError, InputTypeError, TooLargeError, quoted
from antilimit._input import batches, nodes, reading
from antilimit._input.arguments import MAX_LENGTH, as_list, checked_integer, target_bits
from antilimit._input.data import Kind, Request
from antilimit._input.series import Series
from antilimit._plugins.registry import Lineup, Methods
from antilimit._results import Estimate, Status
from antilimit._results.progress import ticking
from antilimit._sums import drawn, listed
from antilimit._sums.goals import size_of
from antilimit._sums.terms import Terms, values_of

MAX_INDEX = 10**100


class Span(NamedTuple):
    """The first and the last n, where None is infinite."""

    start: int | None
    last: int | None

    @property
    def is_empty(self) -> bool:
        return self.start is not None and self.last is not None and self.last < self.start


def span_of(source: Any, start: Any, last: Any, far: Any) -> Span:
    is_function = drawn.is_function(source)
    if not isinstance(far, bool):
        raise InputTypeError(f"far must be True or False, not {quoted(far)}")
    if far and not is_function:
        raise InputError(
            "far=True needs a function of n, since a list or iterator cannot be skipped through"
        )
    first = _index(Request().indexing_of(source)[0] if start is None else start, "start", -math.inf)
    if first is None and not is_function:
        raise InputError("start=-math.inf needs a function of n")
    return Span(first, None if last is None else _index(last, "last", math.inf))


def _index(n: Any, name: str, infinity: float) -> int | None:
    if isinstance(n, float) or hasattr(n, "_mpf_"):
        if n == infinity:
            return None
        if math.isfinite(n) and n == int(n):
            raise InputTypeError(f"{name} must be an integer, not {quoted(n)}; write {int(n):_}")
    if isinstance(n, int) and abs(n) > MAX_INDEX:
        raise TooLargeError(f"{name} must lie within ±10**100; for an endless sum, pass far=True")
    return checked_integer(n, name, -MAX_INDEX, MAX_INDEX)


def most_calls(max_terms: int) -> int | None:
    """None unless the caller has set it."""
    if max_terms is drawn.DEFAULT_MAX_TERMS:
        return None
    return checked_integer(max_terms, "max_terms", 1, MAX_LENGTH)


def find(
    source: Any, method: Methods, request: Request, span: Span, far: bool, max_terms: int
) -> Estimate:
    if request.raw or nodes.given(*request.nodes_of(source)):
        raise InputError("last= and far= cannot be combined with raw=, sizes= or steps=")
    endless = drawn.is_endless(source)
    if batches.read([0] if endless else source, Request(z=request.z)) is not None:
        raise InputError("last= and far= are for one series at one z, and not for a batch")
    target_bits(request.digits, request.exact)
    most, methods = most_calls(max_terms), Lineup(method, quick=True)
    is_plain = not request.exact and request.uncertainties is None
    if span.is_empty:
        return attrs.evolve(added([0], Span(0, 0), request._replace(uncertainties=None)), terms=0)
    if None in span and not far:
        return _drawn(source, method, request, span, max_terms)
    if None in span and not is_plain:
        raise InputError("far=True cannot be combined with exact= or uncertainties=")
    if not (is_plain and drawn.is_function(source)):
        return added(source, span, request, most)
    return sampled(
        source,
        request,
        span,
        most,
        methods,
        functools.partial(_drawn, source, method, request, span),
    )


def sampled(
    function: Callable[[int], Any],
    request: Request,
    span: Span,
    most: int | None,
    methods: Lineup,
    draw: Callable[[int], Estimate],
    of_logarithm: Callable[..., Estimate] | None = None,
) -> Estimate:
    """By far samples or, where those cannot be had or used, by `draw` with so many terms."""
    from antilimit._sums import far
    from antilimit._sums.far.summand import Summand

    with ticking("Terms") as progress:
        summand = Summand(function, request.z, request.digits, most, progress, bool(of_logarithm))
        result, owed, may_draw = far.total(summand, *span, methods)
        result = of_logarithm(result, owed) if of_logarithm else result
        left = (
            (most - result.terms) // (1 + (span == (None, None)))
            if most
            else drawn.DEFAULT_MAX_TERMS
        )
        return _after(result, draw(left)) if may_draw and left > 0 else result


def _after(sampled: Estimate, in_order: Estimate) -> Estimate:
    """The result from drawn terms, unless the samples have shown better."""
    terms, reason = sampled.terms + in_order.terms, sampled.details["reason"]
    if sampled.error < math.inf and not (
        in_order.error < sampled.error
        and size_of(in_order.value, sampled.value) <= size_of(sampled.error)
    ):
        return attrs.evolve(sampled, terms=terms)
    details = {**in_order.details, "stopped": f"{reason}, so all were drawn in order"}
    if not in_order.ok or (sampled.unbounded and not in_order.diverges):
        details |= {"reason": reason, "remedy": sampled.details["remedy"]}
        in_order = attrs.evolve(in_order, status=Status.NOT_CONVERGED)
    return attrs.evolve(
        in_order,
        terms=terms,
        details=details,
        diverges=in_order.diverges or sampled.diverges,
        unbounded=sampled.unbounded or in_order.unbounded,
    )


def _drawn(source: Any, method: Methods, request: Request, span: Span, most: int) -> Estimate:
    if span.start is None:
        source = drawn.outwards(source, request.z, request.digits, span.last)
        request = request._replace(z=1)
    else:
        request = request._replace(start=span.start)
    return drawn.limit(source, Lineup(method, quick=request.exact), request, most)


def added(source: Any, span: Span, request: Request, most: int | None = None) -> Estimate:
    """The plain sum of a finite range, with what the rounding of its terms does to it."""
    assert span.start is not None
    assert span.last is not None
    request = request._replace(start=checked_integer(span.start, "start", -(10**9), 10**9))
    count = (span.last - span.start) // request.indexing_of(source)[1] + 1
    if drawn.is_endless(source):
        if count > (most := most or MAX_LENGTH):
            raise TooLargeError(
                f"the range has {count:,} terms, and at most {most:,} are added one by one; pass a "
                "function of n, without exact= and uncertainties=, and it is sampled"
            )
        values = source if isinstance(source, Iterator) else values_of(source, span.start)
        with ticking("Terms") as progress:
            data, failure = Terms(itertools.islice(values, count), request, count, progress).read(
                count
            )
        if failure:
            raise failure
    else:
        if not isinstance(request.uncertainties, str) and hasattr(request.uncertainties, "__len__"):
            request = request._replace(uncertainties=request.uncertainties[:count])
        data = reading.read(
            (source if isinstance(source, Series) else as_list(source))[:count], request
        )
    if len(data.values) < count:
        raise InputError(
            f"last={span.last:,} needs {count:,} numbers from n = {span.start} on, "
            f"but there are {len(data.values):,}; "
            f"the last of them has n = {span.start + (len(data.values) - 1) * data.index_step:,}"
        )
    data = attrs.evolve(data, is_complete=True)
    result = listed.limit(data, Lineup("auto", quick=True).on(data.kind is Kind.FLOAT)[:1])
    return attrs.evolve(result, method="addition", options={})
