"""How noisy the terms are, and whether one is an exception."""

import operator
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from antilimit._limits.scales import FAR
from antilimit._sums.far.summand import Noise, Ray, Stop

ORDER = 8

MAX_SMOOTH_NOISE = 1e-6
"""The relative noise at which terms have lost their digits, and are no longer smooth."""


def roughness(values: Sequence[Any]) -> Any:
    """The values' relative noise, from high differences of their ratios; 1 if only some are 0."""
    if not all(values):
        return int(any(values))
    ratios = list(map(operator.truediv, values[1:], values))
    differences = ratios
    for _ in range(ORDER):
        differences = list(map(operator.sub, differences[1:], differences))
    return max(map(abs, differences)) / (2**ORDER * min(map(abs, ratios)))


def has_spike(values: Sequence[Any], noise: Any) -> bool:
    """Whether a single value stands far off a course that its neighbours keep."""
    windows = zip(*(values[i:] for i in range(5)), strict=False)
    return any(
        abs(c - b) > 5 * (abs(a - b) + abs(b - d) + abs(d - e)) + abs(b) / FAR + 8 * noise
        for a, b, c, d, e in windows
    )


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
    return roughness([x.value for x in ray.at(group + stride * i for i in range(ORDER + 2))])
