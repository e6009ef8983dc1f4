"""Whether a series diverges, as far as its terms show."""

import functools
import operator
from collections.abc import Sequence
from typing import Any

from antilimit._estimates.probes import Run
from antilimit._estimates.rules import turns
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._protocol import Number

_FAR = 10
_MARGIN = 0.02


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


def _lagrange(nodes: Sequence[int], node: int, x: int) -> float:
    weight = 1.0
    for other in nodes:
        if other != node:
            weight *= (x - other) / (node - other)
    return weight
