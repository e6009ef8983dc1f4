"""The weighted least-squares fit of values with uncertainties."""

import functools
import math
from collections.abc import Sequence
from fractions import Fraction

from antilimit import Extrapolation, Number, Sample, magnitude, solve, sqrt
from antilimit_powers import _exponent
from antilimit_powers._fits import Fit, continued, table

MAX_TERMS = 11

_STRICT, _LENIENT = 1.282, 3.09
"""The normal quantiles for χ² tests at 10% and 0.1%. One correct model in ten fails the first."""


def regression(sample: Sample, stated: Sequence[Fraction]) -> Extrapolation:
    """The fit with the fewest terms that χ² accepts, on the stated exponents or on simple ones."""
    count, (scatter, repeats) = len(sample.nodes), sample.scatter
    simple = [_exponent.ladder(p, 1) for p in _exponent.SIMPLE if p <= 6]

    @functools.cache
    def fitted(terms: int) -> list[tuple[list[Number], Number, Sequence[Number]]]:
        ladders = [continued(stated)] if stated else simple
        return [(*least_squares(sample, x, terms), x) for x in ladders]

    # The stated model is not given up for bad luck, nor is any if no longer fit does better.
    lengths = range(1, min(count, MAX_TERMS + 1))
    tests = [(n, _LENIENT if n == len(stated) > 1 else _STRICT) for n in lengths]
    for terms, level in [*tests, *((n, _LENIENT) for n in lengths)]:
        fits, freedom = fitted(terms), count - 1 - terms
        if good := [fit for fit in fits if freedom and _is_acceptable(fit[1], freedom, level)]:
            break
    (value, *amplitudes), misfit, exponents = min(
        good or fits, key=lambda fit: fit[1] + fit[2][0].denominator
    )
    # Any exponent that fits as well may be the true one, and χ² can miss a term.
    others = [solution[0] for solution, *_ in good or fits]
    if not stated and freedom:
        whole = (_exponent.ladder(p, 1) for p in range(1, math.ceil(exponents[0]) + 1))
        longer = (least_squares(sample, x, terms + 1) for x in whole)
        others += [solution[0] for solution, its in longer if its < misfit]
        # To first order, a leading exponent that is slightly off brings a factor ln h.
        free = [exponents[0], *exponents]
        centre, deviation = _limit(free, terms + 1, sample), _deviation(sample, free, terms + 1)
        others += [centre - 2 * deviation, centre + 2 * deviation]
    spread = max(magnitude(value - x) for x in others)
    neighbour = _limit(exponents, terms + 1 if freedom else max(terms - 1, 0), sample)
    doubts = [magnitude(value - neighbour) / 2]
    if good and not _is_acceptable(misfit, freedom, _STRICT):
        # If no term is missing, the values may scatter more than is stated, by Birge's ratio.
        doubts.append(3 * (sqrt(misfit / freedom) - 1) * _deviation(sample, exponents, terms))
    spread += max(doubts)
    details = Fit(value, spread, exponents[:terms], amplitudes).details()
    details |= {"chi_squared": misfit + scatter, "degrees_of_freedom": freedom + repeats}
    check = functools.partial(_limit, exponents, terms)
    return Extrapolation(value, spread, details, check=check, spread_suffices=bool(good))


def _limit(exponents: Sequence[Number], terms: int, sample: Sample) -> Number:
    return least_squares(sample, exponents, min(terms, len(sample.nodes) - 1))[0][0]


def least_squares(
    sample: Sample, exponents: Sequence[Number], terms: int
) -> tuple[list[Number], Number]:
    """y_0 and the amplitudes of a weighted fit, and its χ²."""
    rows, right = _weighted(sample, exponents, terms)
    found = solve(_normal(rows), [_dot(column, right) for column in zip(*rows, strict=True)])
    misfits = (magnitude(_dot(row, found) - y) ** 2 for row, y in zip(rows, right, strict=True))
    return found, magnitude(sum(misfits))


def _deviation(sample: Sample, exponents: Sequence[Number], terms: int) -> Number:
    """The standard deviation of y_0."""
    rows, _ = _weighted(sample, exponents, terms)
    return sqrt(magnitude(solve(_normal(rows), [1] + [0] * terms)[0]))


def _weighted(
    sample: Sample, exponents: Sequence[Number], terms: int
) -> tuple[list[list[Number]], list[Number]]:
    """The rows of the linear system and its right-hand side, each over its uncertainty."""
    deviations = [a + b for a, b in zip(sample.uncertainties or (), sample.rounding, strict=False)]
    least = max(map(magnitude, deviations), default=1) / 10**6  # a value without any weighs most
    weights = [1 / (d + least) for d in deviations] or [1] * len(sample.nodes)
    rows = zip(weights, table(sample, exponents, terms), strict=True)
    right = [w * y for w, y in zip(weights, sample.elements, strict=True)]
    return [[w * x for x in row] for w, row in rows], right


def _normal(rows: Sequence[Sequence[Number]]) -> list[list[Number]]:
    columns = list(zip(*rows, strict=True))
    return [[_dot(a, b) for b in columns] for a in columns]


def _dot(a: Sequence[Number], b: Sequence[Number]) -> Number:
    return sum(x * y for x, y in zip(a, b, strict=True))


def _is_acceptable(chi_squared: Number, freedom: int, quantile: float) -> bool:
    """The χ² test, by Wilson and Hilferty's cube."""
    variance = 2 / (9 * freedom)
    return bool(chi_squared < freedom * (1 - variance + quantile * variance**0.5) ** 3)
