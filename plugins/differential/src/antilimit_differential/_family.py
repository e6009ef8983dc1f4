"""The family of recurrences that fit the end of a series, found quickly in floating point."""

import statistics
from collections.abc import Sequence
from typing import Any

from flint import acb, acb_mat, arb, arb_mat, fmpq

from antilimit import Number, magnitude
from antilimit_differential._recurrence import Recurrence, fit, monomials

MAX_UNKNOWNS = 40
"""Larger fits cost more than they gain, so a longer series is fitted on its last coefficients."""

SIZES = 6
"""How many fits of each order there are: each leaves out one more of the earliest equations."""

_TIE = 1 + 1e-9  # two values may share the middle, and rounding must not choose between them


def family(c: Sequence[Number], orders: Sequence[int]) -> list[Recurrence]:
    """The largest fits of these orders, without the defective ones unless all are."""
    most = min(len(c), MAX_UNKNOWNS)
    fits = [recurrence for order in orders for recurrence in _largest(c, order, most)]
    return [recurrence for recurrence in fits if not recurrence.is_defective] or fits


def _largest(c: Sequence[Number], order: int, most: int) -> list[Recurrence]:
    sizes = range(max(most - SIZES, order) + 1, most + 1)
    if not sizes:
        return []
    if not hasattr(c[0], "mid"):
        return [found for unknowns in sizes if (found := fit(c, order, unknowns))]
    try:
        return _nested(c, order, sizes)
    except ZeroDivisionError:  # a smaller recurrence holds, or the series has many zeros
        return _largest(c, order, most - 1 - most // 4)


def _nested(c: Sequence[Number], order: int, sizes: range) -> list[Recurrence]:
    """Each system is the leading block of the next, so one elimination serves them all."""
    matrix: Any = acb_mat if any(isinstance(x, acb) for x in c) else arb_mat
    last, small, extra = len(c), sizes[0], len(sizes) - 1
    rows = [monomials(c, last - j, last, order, sizes[-1] + 1) for j in range(1, sizes[-1] + 1)]
    block = [row[1 : small + 1] for row in rows]
    border = [[row[0], *row[small + 1 :]] for row in rows]
    solved = matrix(block[:small]).solve(matrix(border[:small]), algorithm="approx")
    rest = (matrix(border[small:]) - matrix(block[small:]) * solved).tolist() if extra else []
    fits = []
    for j in range(extra + 1):
        try:
            corner = matrix([row[1 : j + 1] for row in rest[:j]])
            right = matrix([[-row[0]] for row in rest[:j]])
            ends = corner.solve(right, algorithm="approx").entries() if j else []
        except ZeroDivisionError:
            continue
        q = -(solved * matrix([[x] for x in (1, *ends, *[0] * (extra - j))]))
        fits.append(Recurrence(order, last, [1, *q.mid().entries(), *ends]))
    return fits


def median(values: Sequence[Number], weights: Sequence[Number] = ()) -> int:
    """The place of the value nearest to all others, which also suits complex ones."""
    values = [arb(x) if isinstance(x, fmpq) else x for x in values]  # spares a gcd for each pair
    pairs = list(zip(values, weights or [1] * len(values), strict=True))
    distances = [sum(w * magnitude(x - y) for y, w in pairs) for x in values]
    least = min(map(magnitude, distances)) * _TIE
    return next(i for i, distance in enumerate(distances) if not distance > least)


def trimmed_mean(values: Sequence[Number], weights: Sequence[Number], centre: Number) -> Number:
    """The weighted mean of the values within twice the median distance from the centre."""
    gaps = [magnitude(x - centre) for x in values]
    reach = 2 * gaps[median(gaps, [w.sqrt() for w in weights])]
    kept = [(x, w) for x, w, gap in zip(values, weights, gaps, strict=True) if not gap > reach]
    return (sum((x * w for x, w in kept), arb(0)) / sum((w for _, w in kept), arb(0))).mid()


def median_and_spread(values: Sequence[Number]) -> tuple[Number, Number]:
    """The median, and the median distance from it."""
    if all(isinstance(x, arb) for x in values):
        centre = statistics.median(x.mid() for x in values).mid()
    else:
        centre = values[median(values)]
        if isinstance(centre, acb):
            totals = [sum(magnitude(x - y) for y in values) for x in values]
            least = min(map(magnitude, totals)) * _TIE
            middle = [x for x, total in zip(values, totals, strict=True) if not total > least]
            centre = (sum(middle, acb(0)) / len(middle)).mid()
    return centre, sorted(magnitude(x - centre) for x in values)[len(values) // 2]
