"""A method's predictions, judged by how well it would have predicted the last known coefficients."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from antilimit import _power_series
from antilimit._errors import AntilimitError, PluginError
from antilimit._estimates import probes
from antilimit._lattice import deepest, on_diagonal, staircase_entry
from antilimit._numbers.arithmetic import Arithmetic
from antilimit._protocol import Forecast, Method, Number, Predictor, Transformation

BACKTESTS = 3
"""How many of the last known coefficients are predicted again."""

SAFETY = 3


class Row(NamedTuple):
    """What is predicted from the coefficients up to some index."""

    values: Sequence[Number]
    spreads: Sequence[Any] = ()
    broke: Any = False


class Trial(NamedTuple):
    """Predictions with their errors. `scale` is the size to expect of the first."""

    values: list[Number]
    errors: list[Any]
    merit: Any
    """The relative error to expect, without the margins that `errors` has. Methods compete on it."""
    noise: Any
    scale: Any
    broke: Any
    exact: Any
    """Every back-test came out right, but for rounding."""


Rows = Callable[[int], Row]


def rows(
    method: Method, arithmetic: Arithmetic, coefficients: Sequence[Number], count: int
) -> Rows:
    """For each m, the `count` coefficients that the method predicts from those up to m."""
    if isinstance(method, Predictor):
        return lambda m: _extension(method, arithmetic, coefficients[: m + 1], count)
    assert isinstance(method, Transformation)
    lookup = functools.cache(_power_series.expansions(method, arithmetic, coefficients, count))

    def row(m: int) -> Row:
        entry = staircase_entry(method, m)
        _, order = deepest(method, arithmetic, lambda e: sum(lookup(e)), entry)
        values = [
            arithmetic.pick(lambda k, j=j: lookup(on_diagonal(method, k, m))[j], order)
            for j in range(count)
        ]
        return Row(values, broke=order < entry[0])

    return row


def _extension(
    method: Predictor, arithmetic: Arithmetic, coefficients: Sequence[Number], count: int
) -> Row:
    try:
        answer = method.extend(list(coefficients), count)
        values, spreads = (
            (answer.values, answer.spreads) if isinstance(answer, Forecast) else (answer, ())
        )
        if len(values) != count:
            raise PluginError(f"{method.name} gave {len(values)} coefficients, not {count}")
        one = arithmetic.number(1)
        values, spreads = ([one * x for x in numbers] for numbers in (values, spreads))
    except ZeroDivisionError:
        values = [arithmetic.broken]
    except AntilimitError:
        raise
    except Exception as error:
        raise PluginError(f"{method.name} raised {type(error).__name__}: {error}") from error
    if not all(map(arithmetic.finite, values)):
        return Row([arithmetic.number(0)] * count, broke=True)
    return Row(values, spreads)


def trial(
    method: Method,
    arithmetic: Arithmetic,
    copies: Sequence[Sequence[Number]],
    count: int,
    exactness: Any,
    make_rows: Callable[[Method, Arithmetic, Sequence[Number], int], Rows] = rows,
) -> Trial:
    """Predict from the coefficients, and estimate the errors. Perturbed copies follow the first.

    A back-test is exact if its relative error is below `exactness`.
    """
    size, maximum = arithmetic.size, arithmetic.maximum
    known, last = copies[0], len(copies[0]) - 1
    row = make_rows(method, arithmetic, known, count + 1 if count > 1 else 1)
    newest, *earlier = (row(last - j) for j in range(min(BACKTESTS, last) + 1))
    values = list(newest.values[:count])
    probed = [make_rows(method, arithmetic, copy, count)(last).values for copy in copies[1:]]
    noises = probes.noises(arithmetic, values, probed)

    scales = _scales(arithmetic, [*known[-BACKTESTS - 2 :], *values])
    past, ahead = scales[:-count][::-1], scales[-count:]
    misses = [
        size(before.values[0] - known[last - j]) / (past[j] + arithmetic.tiny)
        for j, before in enumerate(earlier)
    ]
    relative = _next_miss(arithmetic, misses)
    errors = []
    for j, (noise, scale) in enumerate(zip(noises, ahead, strict=True)):
        if j and earlier:
            # With one coefficient less, the same prediction lay one step further ahead.
            change = size(earlier[0].values[j + 1] - values[j]) / (scale + arithmetic.tiny)
            relative = maximum(relative * (j + 1) / j, SAFETY * change)
        spread = size(newest.spreads[j]) if newest.spreads else 0.0
        errors.append(maximum(relative * scale, SAFETY * spread) + noise)
    merit = sum(miss / 2**j for j, miss in enumerate(misses)) / 1.75 if misses else 1.0
    if newest.spreads:
        merit = arithmetic.minimum(
            merit, 2 * size(newest.spreads[0]) / (ahead[0] + arithmetic.tiny)
        )
    merit = merit + noises[0] / (ahead[0] + arithmetic.tiny)
    worst = functools.reduce(maximum, misses) if len(misses) == BACKTESTS else 1.0
    exact = worst <= exactness
    return Trial(values, errors, merit, noises[0], ahead[0], newest.broke, exact)


def _next_miss(arithmetic: Arithmetic, misses: Sequence[Any]) -> Any:
    """The relative error to expect, from those of the back-tests, newest first."""
    if len(misses) < BACKTESTS:
        return functools.reduce(arithmetic.maximum, misses, 1.0)
    maximum = arithmetic.maximum
    rate = arithmetic.minimum(maximum(misses[0], misses[1]) / (misses[2] + arithmetic.tiny), 1.0)
    return SAFETY * maximum(misses[0], maximum(misses[1] * arithmetic.sqrt(rate), misses[2] * rate))


def _scales(arithmetic: Arithmetic, coefficients: Sequence[Number]) -> list[Any]:
    """The size of each coefficient; or what its neighbours suggest, if it is small by chance."""
    sizes = list(map(arithmetic.size, coefficients))
    scales = sizes[:1]
    for n in range(1, len(sizes)):
        if n + 1 < len(sizes):
            suggested = arithmetic.sqrt(sizes[n - 1] * sizes[n + 1])
        else:
            suggested = scales[-1] * (scales[-1] / (scales[max(n - 2, 0)] + arithmetic.tiny))
        scales.append(arithmetic.maximum(sizes[n], suggested))
    return scales
