"""A recurrence that rational coefficients obey exactly."""

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import fmpz_mat, nmod_mat

TO_SPARE = 5
"""So many equations beyond those that fix a recurrence must bear it out. With three, some lie."""

MAX_UNKNOWNS = 64
_PRIME = 2**61 - 1

Polynomials = list[list[int]]


def find(c: Sequence[Fraction], max_order: int) -> Polynomials | None:
    """The p_i of the simplest Σ p_i(n) c_(n-i) = 0, in integers and lowest power first.

    It may fail for the first few n, as long as it holds for all after them.
    """
    if any(x.denominator % _PRIME == 0 for x in c):
        return None
    residues = [x.numerator * pow(x.denominator, -1, _PRIME) % _PRIME for x in c]
    shapes = [(order, depth) for order in range(max_order + 1) for depth in range(1, MAX_UNKNOWNS)]
    for order, depth in sorted(shapes, key=lambda shape: (shape[0] + 1) * (shape[1] + 1)):
        width = (order + 1) * (depth + 1)
        first = max(depth, (len(c) - width - TO_SPARE) // 4)
        if width > MAX_UNKNOWNS or len(c) - first < width - 1 + TO_SPARE:
            continue
        # A rank modulo a prime rules out nearly every shape, and quickly.
        rows = [_row(residues, n, order, depth) for n in range(first, len(c))]
        if nmod_mat(rows, _PRIME).rank() == width - 1 and (
            found := _solved(c, order, depth, first)
        ):
            return found
    return None


def _row(c: Sequence[int | Fraction], n: int, order: int, depth: int) -> list[int]:
    window = c[n - depth : n + 1][::-1]
    scale = math.lcm(*(x.denominator for x in window))
    return [int(x * scale) * n**d for x in window for d in range(order + 1)]


def _solved(c: Sequence[Fraction], order: int, depth: int, first: int) -> Polynomials | None:
    rows = [row for n in range(first, len(c)) if any(row := _row(c, n, order, depth))]
    if len(rows) < (order + 1) * (depth + 1) - 1 + TO_SPARE:
        return None  # equations between zeros prove nothing
    basis, nullity = fmpz_mat(rows).nullspace()
    q = [int(row[0]) for row in basis.tolist()]
    # Where p_0 vanishes, the coefficient is free: a factor n - m would excuse any error in c_m.
    newest = range(max(len(c) - depth - TO_SPARE, first), len(c))
    if nullity != 1 or not all(_at(q[: order + 1], n) for n in newest):
        return None
    unit = math.gcd(*q) * (1 if next(x for x in q[order::-1] if x) > 0 else -1)
    return [[x // unit for x in q[i : i + order + 1]] for i in range(0, len(q), order + 1)]


def _at(polynomial: Sequence[int], n: int) -> int:
    return sum(x * n**d for d, x in enumerate(polynomial))


def extend(polynomials: Polynomials, c: Sequence[Fraction], count: int) -> list[Fraction]:
    series = list(c)
    for n in range(len(c), len(c) + count):
        leading, *others = (_at(p, n) for p in polynomials)
        series.append(
            -sum((p * series[n - i] for i, p in enumerate(others, 1)), Fraction(0)) / leading
        )
    return series[len(c) :]
