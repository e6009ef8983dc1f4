"""What the ratios of the terms say about those far ahead."""

import itertools
import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Number, Size, Truth

_FAR = 10

_SAME = 1e-4
"""Ratios that differ by less are equal but for the rounding of small steps."""

_UNSEEN_SAFETY = 30
"""Wide, because the unseen part of a tail has a logarithm of 1 - z as a factor."""


def is_positive(arithmetic: Arithmetic, x: Number) -> Truth:
    return arithmetic.size(x - arithmetic.size(x)) <= 1e-3 * arithmetic.size(x)


def raabe(
    arithmetic: Arithmetic, terms: Sequence[Number], count: int
) -> tuple[Truth, Size, Size, Size]:
    """Whether the ratios vary smoothly, and the power of n with which the terms fall: halfway, now
    and far ahead. These are the last five or more of `count` terms.
    """
    size, last = arithmetic.size, len(terms) - 1
    spacing = max(last // 4, 1)
    places = [last, last - spacing, last - 2 * spacing]
    ratios = [terms[n] / terms[n - 1] for n in places]
    pace = size(ratios[0] - ratios[1]) / spacing
    step = size(ratios[0] - terms[-2] / terms[-3])
    steady = size(ratios[0] - ratios[1]) <= 2 * size(ratios[1] - ratios[2]) + 1e-6
    smooth = steady & (step <= 2 * pace + 1e-6) & (pace < size(ratios[0]) + size(ratios[1]))

    # n (1 - |ratio|) tends to that power. It is fitted by a n + b + c/n and read off far ahead,
    # since terms that fall now may grow later, and the other way round.
    counts = [count - last + n for n in places]
    powers = [n * (1 - size(ratio)) for n, ratio in zip(counts, ratios, strict=True)]
    far = _FAR * count
    ahead = sum(
        p * (n * _lagrange(counts, n, far) / far) for n, p in zip(counts, powers, strict=True)
    )
    # A power that is slowing down has no part that grows with n.
    newer, older = powers[0] - powers[1], powers[1] - powers[2]
    ahead = arithmetic.where(
        size(newer) < 0.8 * size(older), powers[0] + newer * counts[1] / spacing, ahead
    )
    # The fit may span a change of regime, so the pace of the newest ratios must allow what it says.
    rise = arithmetic.maximum(size(ratios[0]) - size(terms[-2] / terms[-3]), 0.0)
    return (
        smooth,
        powers[2],
        powers[0],
        arithmetic.maximum(
            ahead, arithmetic.minimum(powers[0], count * (1 - size(ratios[0]) - far * rise))
        ),
    )


def nears_a_peak(arithmetic: Arithmetic, terms: Sequence[Number]) -> Truth:
    """Whether the logarithms of the ratios rise ever faster, as those of no factorial do.

    Terms grow so on the near side of a resonance, and what lies on the far side is unknown.
    """
    if len(terms) < 8:
        return False
    places = (len(terms) - 1 - j * (len(terms) // 4) for j in range(3))
    new, middle, old = (arithmetic.size(terms[n] / terms[n - 1]) for n in places)
    return (middle > old) & (new / middle - 1 > 1.1 * (middle / old - 1) + 1e-3)


def unseen_share(arithmetic: Arithmetic, terms: Sequence[Number]) -> Size:
    """The share of the tail that hangs on a geometric factor too weak to have shown its effect.

    Terms like zⁿ/n² with z = 0.9999 pass for 1/n², and methods sum them as such. But the ratios of
    the terms betray z, and what lies beyond n = 1/(1 - z) is then known to be uncertain.
    """
    size, count = arithmetic.size, len(terms)
    if count < 10:
        return 0.0

    def share() -> list[Size]:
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
    # Those of the polynomial in 1/n, at 0.
    weights = (
        Fraction(n ** (len(counts) - 1), math.prod(n - m for m in counts if m != n)) for n in counts
    )
    pairs = zip(weights, counts, strict=True)
    return sum(arithmetic.weight(w) * (terms[n - 1] / terms[n - 2]) for w, n in pairs)


def _lagrange(nodes: Sequence[Any], node: Any, x: int) -> Any:
    """The weight of one node in the polynomial through them all, at x."""
    return math.prod((x - other) / (node - other) for other in nodes if other != node)


def wander(arithmetic: Arithmetic, terms: Sequence[Number]) -> Size:
    """How far steps can still go that shrink by one factor, in directions without a period; or 0.

    Those of a bisection do so, and any stretch of them fits some model by chance.
    """
    size = arithmetic.size
    if len(terms) < 5:
        return 0.0
    rate = size(terms[-1]) / (size(terms[-2]) + arithmetic.tiny)

    def bound() -> list[Size]:
        ratios = [b / a for a, b in itertools.pairwise(terms)]

        def agree(pairs: Iterable[tuple[Number, Number]]) -> Truth:
            return sum(size(a - b) for a, b in pairs) < _SAME * rate

        erratic = agree((size(x), rate) for x in ratios)
        for period in range(1, max(len(ratios) // 3, 1) + 1):
            erratic = but_not(erratic, agree(zip(ratios, ratios[period:], strict=False)))
        return [arithmetic.where(erratic, size(terms[-1]) * rate / (1 - rate), 0.0)]

    steady = size(size(terms[-3]) * rate - size(terms[-2])) < _SAME * size(terms[-2])
    return arithmetic.update(steady & (rate < 0.95), [0.0], bound)[0]
