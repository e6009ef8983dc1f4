"""One sample in each octave of an infinite ray: where it has features, and whether it has a sum.

Extrapolation takes 1/n^1.5 times exp(-n/10⁹) for a pure power, unless it starts beyond the bend.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from antilimit._limits.scales import FAR
from antilimit._sums.far.smoothness import MAX_SMOOTH_NOISE, lost_at, noise_at
from antilimit._sums.far.summand import Ray, Stop, Term

_MOST_TURNS = 8  # groups whose sign changes in more octaves are a wave

_FIRST_FAR = 8
"""From this octave on, smooth terms vary too slowly to pass for noise."""


class Outlook(NamedTuple):
    """What one sample per octave shows. Octave j has the 2^j groups from 2^j - 1 on."""

    sizes: list[Any]
    """Each octave's length times the magnitude of its first group."""
    last_bend: int
    """The last octave at which the sizes depart ever more from their course."""
    last_rise: int
    has_died: bool
    """Whether the sizes have become far too small to matter."""
    converges: bool
    sign: int
    """±1 if the sums grow without bound in that direction, and otherwise 0."""
    stop: Stop | None
    is_wave: bool
    """Whether the groups keep changing their sign, and do not die away."""


def outlook(ray: Ray) -> Outlook:
    summand, ctx = ray.summand, ray.summand.ctx
    terms: list[Term] = []
    sizes: list[Any] = []
    bends: list[Any] = []
    last_bend, turns, has_died, stop = 0, 0, False, None
    try:
        for j in range(max(2 * summand.bits, 128)):
            (term,) = ray.at([2**j - 1])
            size = ctx.ldexp(abs(term.value), j)
            is_slow = j > 4 and FAR * size > sizes[-1]
            if is_slow and term.value and FAR * term.noise > abs(term.value):
                raise lost_at(ray, 2**j - 1)
            allowed = summand.allowed(max([*sizes, size]))
            bends.append(_bend(ctx, [*sizes[-4:], size]) if FAR * size > allowed else 0)
            floor = FAR * term.noise / abs(term.value) if term.value else 0
            if bends[-1] > 1.05 * max(bends[-4:-1], default=0) + floor:
                noise = (
                    noise_at(ray, 5 * 2**j // 4, 2**j // 2) if j >= _FIRST_FAR and is_slow else 0
                )
                last_bend = j if bends[-1] > FAR * min(noise, MAX_SMOOTH_NOISE) else last_bend
            if (
                terms
                and FAR * size > allowed
                and ctx.re(term.value * ctx.conj(terms[-1].value)) < 0
            ):
                last_bend, turns = j, turns + 1  # the sizes need not show a change of sign
            terms.append(term)
            sizes.append(size)
            nothing = ctx.ldexp(allowed, -summand.bits)
            if has_died := j > 3 and any(sizes) and max(sizes[-2:]) < nothing:
                break
    except Stop as reason:
        stop = reason
    rises = (j for j in range(1, len(sizes)) if sizes[j] > sizes[j - 1])
    converges = _tend_to_zero(terms) and (has_died or _fall_fast_enough(ctx, sizes))
    sign = 0 if converges or stop else _direction(ctx, terms, sizes)
    is_wave = turns > _MOST_TURNS and not has_died
    return Outlook(
        sizes, last_bend, max(rises, default=0), has_died, converges, sign, stop, is_wave
    )


def _bend(ctx: Any, sizes: Sequence[Any]) -> Any:
    """The fourth difference of the logarithms of five sizes."""
    if len(sizes) < 5:
        return 0
    a, b, c, d, e = sizes
    return abs(ctx.ln(a * e * c**6 / (b * d) ** 4)) if all(sizes) else 1


def _tend_to_zero(terms: Sequence[Term]) -> bool:
    """Whether single terms tend to 0. Groups would mislead: those of 1 - 1 + 1 - ... vanish."""
    if len(terms) < 4:
        return False
    last, before, middle = (terms[j].size for j in (-1, -2, len(terms) // 2))
    return not last or bool(last < 0.99 * before and 4 * last < middle)


def _fall_fast_enough(ctx: Any, sizes: Sequence[Any]) -> bool:
    """Whether the sizes of the octaves j fall faster than 1/j, or geometrically at any rate."""
    early, middle, last = (sizes[j * (len(sizes) - 1) // 8] for j in (6, 7, 8))
    if not (early and middle and last):
        return not last
    before, fall = ctx.ln(early / middle), ctx.ln(middle / last)
    is_geometric = fall > max(0.94 * before, 1e-6)
    return bool(sizes[-1] < sizes[-2] and (fall > 1.1 * math.log(8 / 7) or is_geometric))


def _direction(ctx: Any, terms: Sequence[Term], sizes: Sequence[Any]) -> int:
    late = terms[len(terms) // 2 :]
    if _fall_fast_enough(ctx, sizes) or any(ctx.im(x.value) or not x.value for x in late):
        return 0
    signs = {int(ctx.sign(ctx.re(x.value))) for x in late}
    # Groups of one sign may hide a swing, as those of 1 - 2 + 3 - ... do.
    is_steady = 2 * late[-1].size < sizes[-1]
    return signs.pop() if len(signs) == 1 and is_steady else 0
