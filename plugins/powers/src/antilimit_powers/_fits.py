"""Fits of y = y_0 + Σ a_j h^p_j to values at steps h = 1/node."""

import functools
import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from antilimit import Number, Sample, exp, log, magnitude, solve

MAX_TERMS = 24

_ALWAYS_TRIED, _HOPELESS = 6, 100


class Fit(NamedTuple):
    value: Number
    error: Number
    exponents: Sequence[Number]
    amplitudes: Sequence[Number]

    def details(self) -> dict[str, Any]:
        shown = [p if p.denominator < 10**6 else float(p) for p in self.exponents]
        return {"exponent": shown[0], "exponents": shown, "amplitudes": self.amplitudes}


def continued(exponents: Sequence[Number]) -> list[Number]:
    """The list, carried on by its last difference that is not zero, or else by 1."""
    step = next((b - a for a, b in itertools.pairwise(exponents[::-1]) if a != b), -1)
    return [*exponents, *(exponents[-1] - j * step for j in range(1, MAX_TERMS))]


def _real(p: Number, like: Number) -> Number:
    return like**0 * p.numerator / p.denominator if isinstance(p, Fraction) else p


def table(sample: Sample, exponents: Sequence[Number], terms: int) -> list[list[Number]]:
    """At each node, 1 and the first h^p. Earlier repeats of a p have higher powers of ln h."""
    logs = functools.cache(lambda: list(map(log, sample.nodes)))  # whole powers may do without

    def column(p: Number, repeats: int) -> list[Number]:
        if isinstance(p, int | Fraction) and p.denominator == 1:
            powers = [node ** -int(p) for node in sample.nodes]
        else:
            exponent = _real(-p, sample.nodes[0])
            powers = [exp(x * exponent) for x in logs()]
        return (
            [x * (-y) ** repeats for x, y in zip(powers, logs(), strict=True)]
            if repeats
            else powers
        )

    columns = (column(p, exponents[j + 1 :].count(p)) for j, p in enumerate(exponents[:terms]))
    return [[x**0, *row] for x, *row in zip(sample.nodes, *columns, strict=True)]


def through(rows: Sequence[Sequence[Number]], values: Sequence[Number]) -> list[Number]:
    """y_0 and the amplitudes of the fit that passes through all these values."""
    return solve([row[: len(rows)] for row in rows], values)


def through_finest(exponents: Sequence[Number], terms: int, sample: Sample) -> Number:
    """y_0 of the fit with so many terms, or as many as there are values for."""
    m = min(terms + 1, len(sample.nodes))
    return through(table(sample, exponents, m - 1)[-m:], sample.elements[-m:])[0]


def interpolations(sample: Sample, exponents: Sequence[Number]) -> Iterator[Fit]:
    """Fits through ever more of the finest values, until three in a row are far from the best.

    The error is the larger change on dropping the finest or the coarsest, plus the rounding.
    """
    y, rows = sample.elements, table(sample, exponents, min(len(sample.nodes) - 1, MAX_TERMS))
    value, errors = y[-1], list[Number]()
    for m in range(2, len(rows[0]) + 1):
        rough = value, through(rows[-m:-1], y[-m:-1])[0]
        value, *amplitudes = through(rows[-m:], y[-m:])
        noise = _noise(rows[-m:], sample.rounding[-m:])
        errors.append(magnitude(max(magnitude(value - x) for x in rough) + noise))
        yield Fit(value, errors[-1], exponents[: m - 1], amplitudes)
        if m > _ALWAYS_TRIED and min(errors[-3:]) > _HOPELESS * min(errors):
            return


def _noise(rows: Sequence[Sequence[Number]], rounding: Sequence[Number]) -> Number:
    if all(d == 0 for d in rounding):
        return 0
    weights = solve(list(zip(*rows, strict=True))[: len(rows)], [1] + [0] * (len(rows) - 1))
    return sum(magnitude(w) * d for w, d in zip(weights, rounding, strict=True))
