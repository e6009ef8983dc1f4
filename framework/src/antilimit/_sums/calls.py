"""The limit of a sequence, and the sum of a series."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Unpack, overload

from numpy.typing import NDArray

from antilimit._errors import InputError
from antilimit._input import batches, nodes, reading
from antilimit._input.arguments import MAX_LENGTH, checked_integer, once, target_bits
from antilimit._input.batches import along, is_large
from antilimit._input.data import Holds, Kind, Request
from antilimit._input.series import Series
from antilimit._input.typed import (
    AnyLimit,
    AnySum,
    Endless,
    Exact,
    Matrix,
    Reading,
    Scalar,
    Summing,
    Vector,
)
from antilimit._limits.planning.raw import raw_estimate
from antilimit._plugins import registry
from antilimit._plugins.registry import Methods, refuse_a_method_as
from antilimit._results import Estimate
from antilimit._results.advice import warned
from antilimit._results.estimates import Many, Single
from antilimit._sums import drawn, listed
from antilimit._sums.terms import GivesRows


@overload
def limit(
    sequence: Series | Endless, method: Methods = ..., **options: Unpack[AnyLimit]
) -> Single[Any, Any]: ...
@overload
def limit(
    sequence: Matrix | Sequence[list[Any]], method: Methods = ..., **options: Unpack[AnyLimit]
) -> Many: ...
@overload
def limit(
    sequence: Sequence[Exact], method: Methods = ..., **options: Unpack[AnyLimit]
) -> Single[Any, Any]: ...
@overload
def limit(
    sequence: Sequence[float] | Vector, method: Methods = ..., **options: Unpack[Reading]
) -> Single[float, float]: ...
@overload
def limit(
    sequence: Sequence[complex], method: Methods = ..., **options: Unpack[Reading]
) -> Single[complex, float]: ...
@overload
def limit(
    sequence: Sequence[Scalar],
    method: Methods = ...,
    **options: Unpack[AnyLimit],
) -> Single[Any, Any]: ...
@overload
def limit(
    sequence: Iterable[Any], method: Methods = ..., **options: Unpack[AnyLimit]
) -> Estimate: ...
def limit(
    sequence: Any,
    method: Methods = "auto",
    *,
    digits: int | None = None,
    exact: bool = False,
    uncertainties: Any = None,
    max_terms: int = drawn.DEFAULT_MAX_TERMS,
    start: float | None = None,
    axis: int = -1,
    sizes: Any = None,
    steps: Any = None,
    raw: bool = False,
) -> Estimate:
    """The limit of a sequence s_0, s_1, ..., or its antilimit if it diverges.

    sequence: a list of numbers, or an array with one sequence in each row. From a function of n
        or an iterator, elements are drawn until `digits` are reached.
    method: a name from `methods()`, a method object, or a list to choose among. "auto" tries
        several, and takes the one with the least error. A method for vectors, such as "rre",
        takes an array as one sequence of vectors.
    digits: return mpmath numbers of this precision.
    exact: return fractions, or SymPy expressions if any were given.
    uncertainties: independent standard deviations, one for each number or one for all.
    max_terms: the most elements to draw.
    start: the first n with which a function is called.
    axis: the axis of an array along which the sequences run.
    sizes, steps: the size or the step at which each element was computed, in any order. The limit
        is then that of infinite size, or of step 0. A function is called at each.
    raw: return the named method's last entry, however bad. Otherwise an earlier entry, or the last
        element, is returned where that is clearly better, and `fallback` says so.

    Returns an `Estimate`. Its `value` is within `error` of the limit if `ok` is true. If it is not,
    a warning says why.

    >>> import antilimit as al
    >>> result = al.limit([(1 + 1 / n) ** n for n in range(1, 13)])
    >>> round(result.value, 6), result.ok
    (2.718282, True)
    """
    request = Request(
        Holds.ELEMENTS, 1, digits, exact, uncertainties, sizes, steps, raw=raw
    ).settled()
    method = once(method, "method")
    if vector := registry.for_vectors(method):
        from antilimit._sums import iterates

        return warned(iterates.limit(sequence, vector, request, axis, max_terms), "")
    found = find(sequence, method, request, max_terms, start, axis)
    return warned(*found, request.nodes_of(sequence))


@overload
def sum_series(
    coefficients: Series | Endless,
    z: Scalar = ...,
    method: Methods = ...,
    **options: Unpack[AnySum],
) -> Single[Any, Any]: ...
@overload
def sum_series(
    coefficients: Matrix | Sequence[list[Any]],
    z: Any = ...,
    method: Methods = ...,
    **options: Unpack[AnySum],
) -> Many: ...
@overload
def sum_series(
    coefficients: Iterable[Any],
    z: NDArray[Any] | list[Any],
    method: Methods = ...,
    **options: Unpack[AnySum],
) -> Many: ...
@overload
def sum_series(
    coefficients: Sequence[Exact],
    z: Exact = ...,
    method: Methods = ...,
    **options: Unpack[AnySum],
) -> Single[Any, Any]: ...
@overload
def sum_series(  # type: ignore[overload-overlap]
    coefficients: Sequence[float | Exact] | Vector,
    z: float = ...,
    method: Methods = ...,
    **options: Unpack[Summing],
) -> Single[float, float]: ...
@overload
def sum_series(
    coefficients: Sequence[Scalar] | Vector,
    z: complex = ...,
    method: Methods = ...,
    **options: Unpack[Summing],
) -> Single[complex, float]: ...
@overload
def sum_series(
    coefficients: Sequence[Scalar],
    z: Scalar = ...,
    method: Methods = ...,
    **options: Unpack[AnySum],
) -> Single[Any, Any]: ...
@overload
def sum_series(
    coefficients: Iterable[Any], z: Any = ..., method: Methods = ..., **options: Unpack[AnySum]
) -> Estimate: ...
def sum_series(
    coefficients: Any,
    z: Any = 1,
    method: Methods = "auto",
    *,
    digits: int | None = None,
    exact: bool = False,
    uncertainties: Any = None,
    max_terms: int = drawn.DEFAULT_MAX_TERMS,
    start: float | None = None,
    axis: int = -1,
    sizes: Any = None,
    steps: Any = None,
    raw: bool = False,
    last: float | None = None,
    far: bool = False,
) -> Estimate:
    """The sum of c_n z^n, whether it converges or not.

    coefficients: a list of numbers, or an array with one series in each row. From a function of n
        or an iterator, terms are drawn until `digits` are reached.
    z: the point at which to sum, or an array of points.
    method: a name from `methods()`, a method object, or a list to choose among. "auto" tries
        several, and takes the one with the least error.
    digits: return mpmath numbers of this precision.
    exact: return fractions, or SymPy expressions if any were given.
    uncertainties: independent standard deviations, one for each number or one for all.
    max_terms: the most terms to draw.
    start: the first n. -math.inf sums a function over all integers.
    axis, sizes, steps, raw: as for `limit`, of the partial sums.
    last: the last n of a finite sum. On a long range a function is only sampled.
    far: allow the function to be called at any integers, in any order. Use it for terms that fall
        very slowly.

    Returns an `Estimate`. Its `value` is within `error` of the sum if `ok` is true. If it is not, a
    warning says why. Where you know the terms, prefer this call to `limit`, since they carry more
    digits than the differences of their rounded partial sums.

    >>> import antilimit as al
    >>> result = al.sum_series([(-1) ** n / (n + 1) for n in range(12)])
    >>> round(result.value, 10), result.ok
    (0.6931471806, True)
    """
    request = Request(Holds.TERMS, z, digits, exact, uncertainties, sizes, steps, raw=raw).settled()
    method = once(method, "method")
    if last is not None or far is not False:
        from antilimit._sums import ranges

        refuse_a_method_as(z, "z")
        span = ranges.span_of(coefficients, start, last, far)
        if far or span.last is not None:
            return warned(ranges.find(coefficients, method, request, span, far, max_terms), "")
    found = find(coefficients, method, request, max_terms, start, axis)
    return warned(*found, request.nodes_of(coefficients))


def find(
    source: Any,
    method: Methods,
    request: Request,
    max_terms: int = drawn.DEFAULT_MAX_TERMS,
    start: Any = None,
    axis: int = -1,
) -> tuple[Estimate, str]:
    """`limit` or `sum_series` without the warning, but with details for one."""
    refuse_a_method_as(request.z, "z")
    if request.digits is not None:
        target_bits(request.digits, request.exact)
    given = nodes.given(*request.nodes_of(source))
    if drawn.is_endless(source):
        source = _listed_if_needed(source, request, bool(given), max_terms, axis)
    endless = drawn.is_endless(source)
    source = source if endless else once(source)
    if start is not None:
        source, request = _from(start, source, request)
    if endless and given:
        source, endless = _at(given, source, request), False
    source, request = along(axis, source, request)
    batch = None if endless else batches.read(source, request)
    quick = not given and (request.exact or bool(batch and is_large(batch)))
    methods = registry.Lineup(method, at_nodes=bool(given), quick=quick)
    if request.raw and len(methods.on(True)) > 1:
        raise InputError("raw=True gives one method's own value, so name one method")
    if endless:
        most = checked_integer(max_terms, "max_terms", 1, MAX_LENGTH)
        try:
            result = drawn.limit(source, methods, request, most)
        except GivesRows as batch_so_far:
            if not isinstance(source, Iterator):
                raise
            return find(
                once(itertools.chain(batch_so_far.rows, source)), method, request, axis=axis
            )
    elif batch is None:
        data = reading.read(source, request)
        result = (raw_estimate if request.raw and not request.exact else listed.limit)(
            data, methods.on(data.kind is Kind.FLOAT)
        )
    else:
        from antilimit._sums import batch_sums

        return batch_sums.limits(batch, methods.on(batch.in_doubles))
    return result, ""


def _listed_if_needed(source: Any, request: Request, at_nodes: bool, most: int, axis: int) -> Any:
    """A function or an iterator as it is, or the list of all its numbers if the call needs that."""
    if isinstance(source, Iterator) and axis not in (0, -1):
        return once(source)
    many_points = batches.is_nested(request.z)
    if not (many_points or (request.raw and not at_nodes)):
        return source
    most = checked_integer(most, "max_terms", 1, MAX_LENGTH)
    if (
        isinstance(source, Iterator)
        and len(items := list(itertools.islice(source, most + 1))) <= most
    ):
        return items
    what = "an array of z" if many_points else "raw=True"
    raise InputError(f"{what} needs a list of numbers, or an iterator that ends within max_terms")


def _from(start: Any, source: Any, request: Request) -> tuple[Any, Request]:
    if not (isinstance(start, float) and start == -math.inf):
        return source, request._replace(start=checked_integer(start, "start", -(10**9), 10**9))
    if request.holds is Holds.ELEMENTS or not callable(source):
        raise InputError("start=-math.inf needs `sum_series` and a function of n")
    return drawn.outwards(source, request.z, request.digits), request._replace(z=1)


def _at(given: list[Any], source: Any, request: Request) -> Any:
    # Bad nodes are refused before a costly function runs, which may return measurements.
    nodes.read(request.sizes, request.steps, may_repeat=True)
    if isinstance(source, Iterator):
        first = list(itertools.islice(source, len(given)))
        return (
            once(itertools.chain(first, source)) if first and batches.is_nested(first[0]) else first
        )
    if request.holds is Holds.TERMS:
        raise InputError("a function is called at sizes or steps by `limit`, not by `sum_series`")
    return drawn.at_nodes(source, given, request.digits)
