"""Whether terms are smooth, alone or in groups, and how noisy they are."""

import contextlib
import itertools
import math
import operator
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import attrs

from antilimit._limits.scales import FAR
from antilimit._sums.far.summand import Noise, Ray, Stop

PERIODS = (1, 2, 3, 4, 5, 6, 8, 10, 12)
WINDOW = 120
_OFFSETS = (0, 250, 900, 3_000)
_ORDER = 8

MAX_SMOOTH_NOISE = 1e-6
"""The relative noise at which terms have lost their digits, and are no longer smooth."""


def roughness(values: Sequence[Any]) -> Any:
    """The values' relative noise, from high differences of their ratios; 1 if only some are 0."""
    if not all(values):
        return int(any(values))
    ratios = list(map(operator.truediv, values[1:], values))
    differences = ratios
    for _ in range(_ORDER):
        differences = list(map(operator.sub, differences[1:], differences))
    return max(map(abs, differences)) / (2**_ORDER * min(map(abs, ratios)))


def _turns(values: Sequence[Any]) -> bool:
    """Whether the values change their sign or phase, and do not soon die away."""
    ratio = values[1] / values[0] if values[0] else 1
    return bool(abs(ratio) > 0.9 and abs(ratio - abs(ratio)) > 0.01)


def period_of(values: Sequence[Any]) -> int | None:
    """The shortest period whose group sums are about as smooth as any; None if all are rough."""
    sums = {
        p: [sum(values[i + 1 : i + p], values[i]) for i in range(0, WINDOW, p)] for p in PERIODS
    }
    found = {p: 1 if _turns(groups) else roughness(groups) for p, groups in sums.items()}
    least = min(found.values())
    return next(p for p in found if found[p] <= FAR * least) if least < MAX_SMOOTH_NOISE else None


def has_spike(values: Sequence[Any]) -> bool:
    """Whether a single value stands far off a course that its neighbours keep."""
    windows = zip(*(values[i:] for i in range(5)), strict=False)
    return any(
        abs(c - b) > 5 * (abs(a - b) + abs(b - d) + abs(d - e)) + abs(b) / FAR
        for a, b, c, d, e in windows
    )


def grouped(ray: Ray, count: float = math.inf) -> Ray | None:
    """The ray in smooth groups, or None if it has none. A jump may spoil one window."""
    ray.at([0])  # a failure at the first term is the caller's mistake, so let it raise
    is_rough = False
    with contextlib.suppress(Stop):
        for offset in (x for x in _OFFSETS if x + WINDOW <= count):
            values = [term.value for term in ray.at(range(offset, offset + WINDOW))]
            if not offset:  # the first terms may vary quickly, so only gaps count as rough
                is_rough = sum(bool(a) and not b for a, b in itertools.pairwise(values)) > 1
            elif any(values):
                if period := period_of(values):
                    return attrs.evolve(ray, period=period)
                is_rough |= all(values) or bool(values[-1] or not values[0])  # not an underflow
    return None if is_rough else ray


def noise_at(ray: Ray, group: int, room: int) -> Any:
    """The noise near a group. Raises `Stop` if digits were lost gradually, and not at once."""
    noise = roughness_at(ray, group, room)
    if (
        noise > MAX_SMOOTH_NOISE
        and noise / FAR**3 < roughness_at(ray, group // 8, room) < noise / 2
    ):
        raise lost_at(ray, group)
    return noise


def lost_at(ray: Ray, group: int) -> Stop:
    return Noise(
        f"the terms lose their digits or their smoothness near n = {Decimal(ray.n(group)):.1e}"
    )


def roughness_at(ray: Ray, group: int, room: int) -> Any:
    """The roughness within `room` groups, sampled apart since neighbours may share rounding."""
    stride = 1 + min(1 << 2 * group.bit_length() // 3, room) // 1024
    return roughness([x.value for x in ray.at(group + stride * i for i in range(_ORDER + 2))])
