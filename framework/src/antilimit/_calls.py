"""The three questions: the limit, the sum, and the next coefficients."""

from typing import Any, TypeVar

from antilimit import _power_series, _registry
from antilimit._errors import InputError, warn
from antilimit._estimates import drawing, predictions, repeated
from antilimit._numbers import batches, inputs
from antilimit._protocol import Method, Transformation
from antilimit._results import Estimate, Prediction, complaint

Result = TypeVar("Result", Estimate, Prediction)


def limit(
    sequence: Any,
    method: str | Method = "auto",
    *,
    digits: int | None = None,
    exact: bool = False,
    uncertainties: Any = None,
    max_terms: int = drawing.DEFAULT_MAX_TERMS,
) -> Estimate:
    """The limit of a sequence s_0, s_1, ..., or its antilimit if it diverges.

    `sequence` is a list of numbers, an array of shape (..., N) for a batch, or a function of n or
    an iterator, from which up to `max_terms` elements are drawn until `digits` are reached.
    `digits` asks for mpmath numbers of that precision, and `exact=True` for fractions or formulas.
    `uncertainties` are independent standard deviations: one for each element, or one for all.
    """
    return _warned(*estimate(sequence, 1, method, False, digits, exact, uncertainties, max_terms))


def sum_series(
    coefficients: Any,
    z: Any = 1,
    method: str | Method = "auto",
    *,
    digits: int | None = None,
    exact: bool = False,
    uncertainties: Any = None,
    max_terms: int = drawing.DEFAULT_MAX_TERMS,
) -> Estimate:
    """The sum of c_n z^n, whether it converges or not. An array of z gives a batch.

    The other arguments are those of `limit`. Prefer this call where the terms are known: they
    carry more digits than the differences of their rounded partial sums.
    """
    return _warned(
        *estimate(coefficients, z, method, True, digits, exact, uncertainties, max_terms)
    )


def predict(
    coefficients: Any,
    count: int = 1,
    method: str | Method = "auto",
    *,
    digits: int | None = None,
    exact: bool = False,
    uncertainties: Any = None,
) -> Prediction:
    """The next `count` coefficients of a power series.

    The other arguments are those of `limit`. The errors come from predicting the last known
    coefficients again, and `status` speaks for the first prediction.
    """
    return _warned(*extend(coefficients, count, method, digits, exact, uncertainties))


def _refuse_a_method_as(second: Any, name: str) -> None:
    if isinstance(second, str) and second in _registry.methods():
        raise InputError(f"the second argument is {name}; write method={second!r}")


def _warned(result: Result, detail: str) -> Result:
    if message := complaint(result, detail):
        warn(message)
    return result


def estimate(
    source: Any,
    z: Any,
    method: str | Method,
    summed: bool,
    digits: int | None = None,
    exact: bool = False,
    uncertainties: Any = None,
    max_terms: int = drawing.DEFAULT_MAX_TERMS,
) -> tuple[Estimate, str]:
    """`limit` or `sum_series` without the warning, but with details for one."""
    methods = _registry.transformations(method)
    _refuse_a_method_as(z, "z")
    if digits is not None:
        inputs.target_bits(digits, exact)

    def single(numbers: Any) -> Estimate:
        data = inputs.read(numbers, z=z, digits=digits, exact=exact, uncertainties=uncertainties)
        return repeated.estimate(data, methods, summed)

    if drawing.is_endless(source):
        if batches.read([0], z) is not None:
            raise InputError(
                "an array of z needs a list of coefficients, not a function or iterator"
            )
        most = inputs.checked_integer(max_terms, "max_terms", 1, inputs.MAX_LENGTH)
        return drawing.draw(source, single, digits, most), ""
    batch = batches.read(source, z, digits=digits, exact=exact, uncertainties=uncertainties)
    if batch is None:
        return single(source), ""
    from antilimit._estimates import batched

    return batched.estimate(batch, methods, summed, digits=digits, exact=exact)


def extend(
    source: Any,
    count: int,
    method: str | Method,
    digits: int | None = None,
    exact: bool = False,
    uncertainties: Any = None,
) -> tuple[Prediction, str]:
    """`predict` without the warning, but with details for one."""
    _refuse_a_method_as(count, "count")
    count = inputs.checked_integer(count, "count", 1, predictions.MAX_COUNT)
    inputs.target_bits(digits, exact)
    if _registry.is_auto(method):
        methods = list(filter(predictions.can_predict, _registry.registered()))
        if not methods:
            raise InputError("no registered method can predict")
    else:
        methods = [_registry.get(method)]
        if isinstance(methods[0], Transformation):
            _power_series.require_prediction(methods[0])
    batch = batches.read(source, digits=digits, exact=exact, uncertainties=uncertainties)
    if batch is None:
        data = inputs.read(source, digits=digits, exact=exact, uncertainties=uncertainties)
        return predictions.predict(data, methods, count)
    from antilimit._estimates import batched

    return batched.predict(batch, methods, count, digits=digits, exact=exact)
