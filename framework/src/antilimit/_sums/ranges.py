"""Sums that have a `last` term, or whose function may be called `far` out."""

import contextlib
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
from antilimit._sums import drawn, goals, listed, spans
from antilimit._sums.evaluator import (
    Evaluator,
    is_endless,
    is_function,
)
from antilimit._sums.goals import size_of
from antilimit._sums.spans import Span
from antilimit._sums.terms import Terms


def find(
    source: Any, method: Methods, request: Request, span: Span, far: bool, max_terms: int | None
) -> Finding:
    if request.raw or nodes.given(*request.nodes_of(source)):
        raise InputError("last= and far= cannot be combined with raw=, sizes= or steps=")
    if batches.read([0] if is_endless(source) else source, Request(z=request.z)) is not None:
        raise InputError("last= and far= are for one series at one z, and not for a batch")
    most, methods = drawn.checked_max_terms(max_terms, None), Lineup(method, quick=True)
    is_plain = not request.exact and request.uncertainties is None
    draw = functools.partial(_drawn, source, method, request, span)
    if span.count == 0:
        return added([0], Span(0, 0), request._replace(uncertainties=None))._replace(terms=0)
    if span.count is None and not far:
        return draw(most or drawn.DEFAULT_MAX_TERMS)
    if span.count is None and not is_plain:
        raise InputError("far=True cannot be combined with exact= or uncertainties=")
    if not (is_plain and is_function(source)):
        return added(source, span, request, most)
    result = sampled(source, request, span, most, methods, draw)
    may_repeat = result.terms == span.count and (not most or most >= 2 * result.terms)
    if may_repeat and _has_cancelled(result, request.digits):
        with contextlib.suppress(TooLargeError):  # a list keeps exact terms exact
            result = added(source, span, request)._replace(terms=2 * result.terms)
        if not result.ok:
            return result.noting(remedy="the terms cancel; raise digits, or give them as fractions")
    return result


def _has_cancelled(result: Finding, digits: int | None) -> bool:
    """Whether precise terms have added up to fewer digits than were asked for."""
    size, error = abs(result.value), result.error
    return not isinstance(size, float) and bool(error * 2 ** target_bits(digits) > 4 * size)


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
        result, wanted, may_draw = far.total(summand, span.start, span.last, methods)
        result = of_logarithm(result, wanted) if of_logarithm else result
        left = (
            (most - result.terms) // (1 + (span == Span(None, None)))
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
    return drawn.limit(Terms(Evaluator.of(source, request), request, most), methods, request, most)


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
            (terms,) = Terms(Evaluator.of(source, request), request, count).drawn(count, progress)
        if terms.failure:
            raise terms.failure
        data = terms.series()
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
    result = result._replace(label="addition", method=None)
    if request.exact or not result.ok:
        return result
    first = size_of(next(filter(None, data.values), 0))
    has_digit = goals.has_a_digit(size_of(result.value), size_of(result.error), first)
    return result if has_digit else result._replace(status=Status.NOISY)
