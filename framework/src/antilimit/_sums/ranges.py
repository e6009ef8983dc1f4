"""Sums that have a `last` term, or whose function may be called `far` out."""

import functools
import math
from collections.abc import Callable
from typing import Any

import attrs

from antilimit._errors import InputError, TooLargeError
from antilimit._input import batches, nodes, reading
from antilimit._input.arguments import MAX_LENGTH, as_list, checked_integer, target_bits
from antilimit._input.data import Kind, Request
from antilimit._input.series import Series
from antilimit._plugins.registry import Lineup, Methods
from antilimit._results import Status
from antilimit._results.finding import Finding
from antilimit._results.progress import ticking
from antilimit._sums import drawn, listed, spans
from antilimit._sums.evaluator import (
    Evaluator,
    is_endless,
    is_function,
)
from antilimit._sums.goals import size_of
from antilimit._sums.spans import Span
from antilimit._sums.terms import Terms


def most_calls(max_terms: int) -> int | None:
    """`max_terms` if the caller has set it, and otherwise None."""
    if max_terms is drawn.DEFAULT_MAX_TERMS:
        return None
    return checked_integer(max_terms, "max_terms", 1, MAX_LENGTH)


def find(
    source: Any, method: Methods, request: Request, span: Span, far: bool, max_terms: int
) -> Finding:
    if request.raw or nodes.given(*request.nodes_of(source)):
        raise InputError("last= and far= cannot be combined with raw=, sizes= or steps=")
    endless = is_endless(source)
    if batches.read([0] if endless else source, Request(z=request.z)) is not None:
        raise InputError("last= and far= are for one series at one z, and not for a batch")
    target_bits(request.digits, request.exact)
    most, methods = most_calls(max_terms), Lineup(method, quick=True)
    is_plain = not request.exact and request.uncertainties is None
    if span.is_empty:
        return added([0], Span(0, 0), request._replace(uncertainties=None))._replace(terms=0)
    if None in span and not far:
        return _drawn(source, method, request, span, max_terms)
    if None in span and not is_plain:
        raise InputError("far=True cannot be combined with exact= or uncertainties=")
    if not (is_plain and is_function(source)):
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
    draw: Callable[[int], Finding],
    of_logarithm: Callable[..., Finding] | None = None,
) -> Finding:
    """The sum from far samples. Where they fail, `draw` is given the calls that are left."""
    from antilimit._sums import far
    from antilimit._sums.far.summand import Summand

    with ticking("Terms") as progress:
        summand = Summand(function, request.z, request.digits, most, progress, bool(of_logarithm))
        result, wanted, may_draw = far.total(summand, *span, methods)
        result = of_logarithm(result, wanted) if of_logarithm else result
        left = (
            (most - result.terms) // (1 + (span == (None, None)))
            if most
            else drawn.DEFAULT_MAX_TERMS
        )
        return _after(result, draw(left)) if may_draw and left > 0 else result


def _after(sampled: Finding, in_order: Finding) -> Finding:
    """The result from drawn terms, unless the samples have shown better."""
    terms, reason = sampled.terms + in_order.terms, sampled.details["reason"]
    if sampled.error < math.inf and not (
        in_order.error < sampled.error
        and size_of(in_order.value, sampled.value) <= size_of(sampled.error)
    ):
        return sampled._replace(terms=terms)
    details = {**in_order.details, "stopped": f"{reason}, so all were drawn in order"}
    if not in_order.ok or (sampled.infinity and not in_order.diverges):
        details |= {"reason": reason, "remedy": sampled.details["remedy"]}
        in_order = in_order._replace(status=Status.NOT_CONVERGED)
    return in_order._replace(
        terms=terms,
        details=details,
        diverges=in_order.diverges or sampled.diverges,
        infinity=sampled.infinity or in_order.infinity,
    )


def _drawn(source: Any, method: Methods, request: Request, span: Span, most: int) -> Finding:
    source, request = spans.in_order(source, request, span)
    methods = Lineup(method, quick=request.exact)
    return drawn.limit(Evaluator.of(source, request), methods, request, most)


def added(source: Any, span: Span, request: Request, most: int | None = None) -> Finding:
    """The plain sum of a finite range, with what the rounding of its terms does to it."""
    assert span.start is not None
    assert span.last is not None
    request = request._replace(start=checked_integer(span.start, "start", -(10**9), 10**9))
    count = (span.last - span.start) // request.indexing_of(source)[1] + 1
    if is_endless(source):
        if count > (most := most or MAX_LENGTH):
            raise TooLargeError(
                f"the range has {count:,} terms, and at most {most:,} are added one by one; pass a "
                "function of n, without exact= and uncertainties=, and it is sampled"
            )
        with ticking("Terms") as progress:
            terms = Terms(Evaluator.of(source, request), request, count)
            data, failure = terms.read(count, progress)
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
    return result._replace(label="addition", method=None)
