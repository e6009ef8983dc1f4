"""The limit of a sequence, and the sum of a series."""

from collections.abc import Iterable, Sequence
from typing import Any, Unpack, overload

from numpy.typing import NDArray

from antilimit._calls.manners import refuse_a_method_as, warned
from antilimit._calls.typed import AnyLimit, Endless, Exact, Matrix, Reading, Scalar, Vector
from antilimit._drivers import drawn, listed
from antilimit._errors import InputError
from antilimit._input import batches, reading
from antilimit._input.arguments import MAX_LENGTH, checked_integer, target_bits
from antilimit._input.data import Holds, Request
from antilimit._input.series import Series
from antilimit._plugins import registry
from antilimit._plugins.registry import Methods
from antilimit._results import Estimate
from antilimit._results.estimates import Many, Single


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
) -> Estimate:
    """The limit of a sequence s_0, s_1, ..., or its antilimit if it diverges.

    `sequence` is a list of numbers, an array of shape (..., N) for a batch, or a function of n or
    an iterator, from which up to `max_terms` elements are drawn until `digits` are reached.
    `digits` asks for mpmath numbers of that precision, and `exact=True` for fractions or formulas.
    `uncertainties` are independent standard deviations: one for each element, or one for all.
    """
    request = Request(Holds.ELEMENTS, 1, digits, exact, uncertainties)
    return warned(*find(sequence, method, request, max_terms))


@overload
def sum_series(
    coefficients: Series | Endless,
    z: Scalar = ...,
    method: Methods = ...,
    **options: Unpack[AnyLimit],
) -> Single[Any, Any]: ...
@overload
def sum_series(
    coefficients: Matrix | Sequence[list[Any]],
    z: Any = ...,
    method: Methods = ...,
    **options: Unpack[AnyLimit],
) -> Many: ...
@overload
def sum_series(
    coefficients: Iterable[Any],
    z: NDArray[Any] | list[Any],
    method: Methods = ...,
    **options: Unpack[AnyLimit],
) -> Many: ...
@overload
def sum_series(
    coefficients: Sequence[Exact],
    z: Exact = ...,
    method: Methods = ...,
    **options: Unpack[AnyLimit],
) -> Single[Any, Any]: ...
@overload
def sum_series(  # type: ignore[overload-overlap]
    coefficients: Sequence[float | Exact] | Vector,
    z: float = ...,
    method: Methods = ...,
    **options: Unpack[Reading],
) -> Single[float, float]: ...
@overload
def sum_series(
    coefficients: Sequence[Scalar] | Vector,
    z: complex = ...,
    method: Methods = ...,
    **options: Unpack[Reading],
) -> Single[complex, float]: ...
@overload
def sum_series(
    coefficients: Sequence[Scalar],
    z: Scalar = ...,
    method: Methods = ...,
    **options: Unpack[AnyLimit],
) -> Single[Any, Any]: ...
@overload
def sum_series(
    coefficients: Iterable[Any], z: Any = ..., method: Methods = ..., **options: Unpack[AnyLimit]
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
) -> Estimate:
    """The sum of c_n z^n, whether it converges or not. An array of z gives a batch.

    The other arguments are those of `limit`. Prefer this call where the terms are known: they
    carry more digits than the differences of their rounded partial sums.
    """
    request = Request(Holds.TERMS, z, digits, exact, uncertainties)
    return warned(*find(coefficients, method, request, max_terms))


def find(
    source: Any, method: Methods, request: Request, max_terms: int = drawn.DEFAULT_MAX_TERMS
) -> tuple[Estimate, str]:
    """`limit` or `sum_series` without the warning, but with details for one."""
    methods = registry.transformations(method)
    refuse_a_method_as(request.z, "z")
    if request.digits is not None:
        target_bits(request.digits, request.exact)
    if drawn.is_endless(source):
        if batches.read([0], request) is not None:
            raise InputError(
                "an array of z needs a list of coefficients, not a function or iterator"
            )
        most = checked_integer(max_terms, "max_terms", 1, MAX_LENGTH)
        return drawn.limit(source, methods, request, most), ""
    batch = batches.read(source, request)
    if batch is None:
        return listed.limit(reading.read(source, request), methods), ""
    from antilimit._drivers import batch_limits

    return batch_limits.limits(batch, methods)
