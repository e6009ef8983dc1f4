"""Decide once what kind of input a limit or a sum has, and hand it to the module for that kind."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

from antilimit._errors import InputError
from antilimit._input import batches, nodes, reading
from antilimit._input.arguments import checked_integer, once, target_bits
from antilimit._input.data import Holds, Kind, Request
from antilimit._limits.planning.raw import raw_estimate
from antilimit._numbers import ambient
from antilimit._plugins.registry import Lineup, Methods, refuse_a_method_as
from antilimit._results.finding import Finding
from antilimit._results.progress import Progress
from antilimit._sums import drawn, listed, many, spans
from antilimit._sums.evaluator import Evaluator, is_endless, is_function
from antilimit._sums.families import Family, with_args
from antilimit._sums.terms import Terms


def find(
    source: Any,
    method: Methods,
    request: Request,
    max_terms: int | None = None,
    start: Any = None,
    axis: int = -1,
    args: Any = (),
    last: Any = None,
    far: Any = False,
) -> tuple[Finding, str]:
    """`limit` or `sum_series` without the warning, but with details for one."""
    refuse_a_method_as(request.z, "z")
    if request.digits is not None:
        target_bits(request.digits, request.exact)
    given, is_range = nodes.given(*request.nodes_of(source)), last is not None or far is not False
    span = spans.span_of(source, start, last, far) if is_range else _from(start, source, request)
    if is_function(source):
        batches.along(axis, source, request)  # which refuses any axis
    source = with_args(source, args, request, span, far)
    if isinstance(source, Family):
        return many.find(source, method, request, span, max_terms), ""
    if far or span.last is not None:
        from antilimit._sums import ranges

        return ranges.find(source, method, request, span, far, max_terms), ""
    if start is not None:
        source, request = spans.in_order(source, request, span)
    if is_endless(source):
        most = drawn.checked_max_terms(max_terms)
        source = _opened(source, request, given, most, axis)
        if isinstance(source, Evaluator):
            methods = Lineup(method, quick=request.exact)
            return drawn.limit(Terms(source, request, most), methods, request, most), ""
    source, request = batches.along(axis, once(source), request)
    batch = batches.read(source, request)
    quick = not given and (request.exact or bool(batch and batches.is_large(batch)))
    methods = Lineup(method, at_nodes=bool(given), quick=quick)
    if request.raw and len(methods.on(True)) > 1:
        raise InputError("raw=True gives one method's own value, so name one method")
    if batch:
        from antilimit._sums import batch_sums

        return batch_sums.limits(batch, methods.on(batch.in_doubles))
    data = reading.read(source, request)
    estimate = raw_estimate if request.raw and not request.exact else listed.limit
    return estimate(data, methods.on(data.kind is Kind.FLOAT)), ""


def _from(start: Any, source: Any, request: Request) -> spans.Span:
    if not (isinstance(start, float) and start == -math.inf):
        first = 0 if start is None else checked_integer(start, "start", -(10**9), 10**9)
        return spans.Span(first, None)
    if request.holds is Holds.ELEMENTS or not callable(source):
        raise InputError("start=-math.inf needs `sum_series` and a function of n")
    return spans.Span(None, None)


def _opened(source: Any, request: Request, given: list[Any] | None, most: int, axis: int) -> Any:
    """An evaluator that draws a function's or an iterator's numbers, or else all of them."""
    if not is_function(source) and axis not in (0, -1):
        return source
    many_points = batches.is_nested(request.z)
    if many_points or (request.raw and not given):
        if not is_function(source) and len(items := _head(source, most + 1)) <= most:
            return items
        what = "an array of z" if many_points else "raw=True"
        raise InputError(
            f"{what} needs a list of numbers, or an iterator that ends within max_terms"
        )
    if given:
        return _at_nodes(source, request, given)
    evaluator = Evaluator.of(source, request)
    gives_rows = not is_function(source) and any(map(batches.is_nested, evaluator.draw(1)))
    return itertools.chain(evaluator.values, source) if gives_rows else evaluator


def _head(source: Iterator[Any], count: int) -> list[Any]:
    return list(itertools.islice(source, count))


def _at_nodes(source: Any, request: Request, given: list[Any]) -> Any:
    # Bad nodes are refused before a costly function runs, which may return measurements.
    nodes.read(request.sizes, request.steps, may_repeat=True)
    if not is_function(source):
        first = _head(source, len(given))
        return itertools.chain(first, source) if first and batches.is_nested(first[0]) else first
    if request.holds is Holds.TERMS:
        raise InputError("a function is called at sizes or steps by `limit`, not by `sum_series`")
    evaluator = Evaluator.of(map(source, given), request)
    with Progress("Values", len(given)) as progress:
        values = evaluator.all(len(given), progress)
    # Values that are cut to one length show how they were rounded.
    return ambient.cut(values, evaluator.lowest) if evaluator.lowest < evaluator.bits else values
