"""What the terms themselves say of how a series converges or diverges."""

import functools
import math
import operator
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from antilimit._input.probes import Run
from antilimit._limits.rules import turns
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Number

_FAR = 10
_MARGIN = 0.02

_UNSEEN_SAFETY = 30
"""Wide, because the unseen part of a tail has a logarithm of 1 - z as a factor."""


def diverges(arithmetic: Arithmetic, terms: Sequence[Number], start: int = 0) -> Any:
    """By Raabe's test if the ratios of these nonzero terms vary smoothly, or else by their size."""
    last = len(terms) - 1
    if last < 4:
        return last > 1 and arithmetic.size(terms[-1]) >= arithmetic.size(terms[-2])
    size = arithmetic.size
    spacing = max(last // 4, 1)
    places = [last, last - spacing, last - 2 * spacing]
    ratios = [terms[n] / terms[n - 1] for n in places]
    pace = size(ratios[0] - ratios[1]) / spacing
    step = size(ratios[0] - terms[-2] / terms[-3])
    steady = size(ratios[0] - ratios[1]) <= 2 * size(ratios[1] - ratios[2]) + 1e-6
    smooth = steady & (step <= 2 * pace + 1e-6) & (pace < size(ratios[0]) + size(ratios[1]))

    # n (1 - |ratio|) tends to the power with which the terms fall. It is fitted by a n + b + c/n
    # and read off far ahead, since terms that fall now may grow later, and the other way round.
    counts = [start + n + 1 for n in places]
    far = _FAR * counts[0]
    power = sum(
        (1 - size(ratio)) * (n * n * _lagrange(counts, n, far) / far)
        for n, ratio in zip(counts, ratios, strict=True)
    )
    rotating = turns(arithmetic, terms[-2], terms[-1]) | (size(ratios[0] - size(ratios[0])) > 1e-3)
    by_ratio = power < arithmetic.where(rotating, _MARGIN, 1 + _MARGIN)

    def by_size() -> list[Any]:
        third = max(len(terms) // 3, 2)
        late, early = (
            functools.reduce(arithmetic.maximum, map(size, part))
            for part in (terms[-third:], terms[-2 * third : -third])
        )
        return [late > 0.9 * early]

    return arithmetic.update(but_not(True, smooth), [by_ratio], by_size)[0] > 0


def grows_like_a_polynomial(arithmetic: Arithmetic, last: Run) -> Any:
    """As 1 + 2 + 3 + ... does. Its antilimit would depend on where the counting starts."""
    differences = last.terms[1:][-5:]
    if len(differences) < 3:
        return False
    while len(differences) > 1:
        differences = list(map(operator.sub, differences[1:], differences))
    return arithmetic.size(differences[0]) <= 2.0**-46 * arithmetic.size(last.elements[-1])


def unseen_share(arithmetic: Arithmetic, terms: Sequence[Number]) -> Any:
    """The share of the tail that hangs on a geometric factor too weak to have shown its effect.

    Terms like zⁿ/n² with z = 0.9999 pass for 1/n², and methods sum them as such. But the ratios of
    the terms betray z, and what lies beyond n = 1/(1 - z) is then known to be uncertain.
    """
    size, count = arithmetic.size, len(terms)
    if count < 10:
        return 0.0

    def share() -> list[Any]:
        counts = [count - j * max(count // 10, 1) for j in range(7)]
        rough, fine = (_ratio_at_infinity(arithmetic, terms, counts[:used]) for used in (6, 7))
        reach = size(1 - fine) * count
        weak = (size(1 - fine) > 10 * size(fine - rough) + 1e-9) & (reach < 0.1)
        power = count * size(1 - terms[-1] / terms[-2])
        rest = arithmetic.where(power < 1.75, arithmetic.sqrt(reach), reach)
        return [
            arithmetic.where(
                weak, _UNSEEN_SAFETY * arithmetic.where(power < 2.5, rest, rest * rest), 0.0
            )
        ]

    slow = size(terms[-1] - terms[-2]) * count < 4 * size(terms[-2])
    return arithmetic.update(slow, [0.0], share)[0]


def _ratio_at_infinity(
    arithmetic: Arithmetic, terms: Sequence[Number], counts: list[int]
) -> Number:
    inverses = [Fraction(1, n) for n in counts]
    weights = (_lagrange(inverses, inverse, 0) for inverse in inverses)
    pairs = zip(weights, counts, strict=True)
    return sum(arithmetic.weight(w) * (terms[n - 1] / terms[n - 2]) for w, n in pairs)


def _lagrange(nodes: Sequence[Any], node: Any, x: int) -> Any:
    """The weight of one node in the polynomial through them all, at x."""
    return math.prod((x - other) / (node - other) for other in nodes if other != node)
