"""Where terms are heading: the one answer that drawing, fitting and advice all read.

Arrays have a column for each series. Sizes come as logarithms, so any kind of number will do.
"""

import functools
import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from antilimit._input import probes, reading
from antilimit._input.data import Data, Holds
from antilimit._input.zeros import zero_terms
from antilimit._numbers.arithmetic import Balls, precision
from antilimit._numbers.escalation import starting_bits

Array: TypeAlias = Any

SURE_END = 16
"""So many zeros are no accident of a denominator that overflows before its numerator."""

# These were set on poles, peaks and waves at n = 2 to 3,000, beside powers and factorials.
_ONE_SIDED = 0.99  # terms have one sign or phase if so little of their directions cancels
_FALL = math.log(0.9)  # rough terms fall if the newest quarter is below this share of those before
_FADED = math.log(1e-6)  # terms that vanish from above this share of the largest have stopped dead
_SMOOTH = 1e-4  # sizes are smooth if their logarithms follow the model of growth this closely
_FACTORIAL = 0.1  # terms go like a power of n! if that power is at least this
_NEAREST_POLE = 30_000  # growth is steady once a pole at this n would have shown
_FAINT = 0.02  # a smaller bend is read from the fit, and a larger one from the terms
_SWELLING = 2e-3  # the power of n with which a wave grows is constant if it rises by less
_DAMPED = -0.7  # waves are damped if an octave changes their logarithm by this, and ever more
_ONE_WAVE = 0.015  # the logarithm of the amplitude of one wave follows the model this closely
_SOARING = 5  # terms that grow by e to this in an octave are too quick to be nearing a pole...
_GEOMETRIC = 0.7  # ...and are steady if that is 2.5 times the octave before, give or take this
_SLOW_WAVE = 7  # a wave is slow if it changes its sign less often than this in the newest half
_NARROW = 200  # among so few terms, a smooth peak is not much wider than a lattice
_ENOUGH = 50  # so many terms show that a wave soars, and three times as many give all its digits


class Trend(NamedTuple):
    """One item for each series."""

    has_faded: Array
    """The terms have sunk below what matters, for longer than any gap before."""
    will_fade: Array
    """The terms fall ever faster, and will not matter once twice as many have been drawn. Or they
    fall geometrically, and are neither smooth nor one wave, like a chirp that only seems to fit."""
    has_ended: Array
    """The terms have stopped dead, and as many zeros have followed."""
    has_more_to_show: Array
    """The terms are all zero, have just paused, or have one sign and are rising."""
    rises: Array
    """The last term has the direction of the one before, and exceeds the two before."""
    recovers: Array
    """The sizes have grown in each of the last two eighths, as on a new tooth of a saw."""
    falls: Array
    """The terms fall, and are past their last peak."""
    bends: Array
    """The sizes depart from n!ᵏ Aⁿ nᵖ ever faster, so that later terms may hold a surprise."""
    is_steady: Array
    """The terms grow or stay level as n!ᵏ Aⁿ nᵖ does, with no turn ahead. If they have one sign,
    they grow like a factorial, since a cut-off may yet end slower growth."""
    has_climbed: Array
    """The newest terms are far above those of the first quarter, and not far below any."""
    has_soared: Array
    """The terms have grown so far that further ones would only add rounding."""
    nears_a_peak: Array
    """The terms head for a pole or a peak, on which the sum depends."""
    is_smooth: Array
    is_one_sided: Array
    length: Array
    """How many terms there are up to the last that matters."""
    past_peak: Array
    """The position from which methods may begin; 0 without a peak, or terms enough after it."""

    @property
    def is_settled(self) -> Array:
        """Whether the terms have taken a course on which one length is enough to judge a value."""
        is_past_a_peak = self.is_one_sided & (self.past_peak > 0)
        return self.falls | self.is_steady | self.has_ended | self.has_faded | is_past_a_peak

    def only(self, j: Array) -> "Trend":
        return Trend._make(x[j] for x in self)

    @classmethod
    def of(cls, logs: Array, directions: Array, negligible: Array) -> "Trend":
        """From ln|a|, a/|a|, and the logarithm of the size below which a term does not matter."""
        count, half = len(logs), len(logs) // 2
        newest = directions[half:]
        is_one_sided = abs(newest.sum(axis=0)) >= _ONE_SIDED * abs(newest).sum(axis=0)
        if count > 3 and (logs[2:] < logs[1:-1]).all() and (logs[-1] > negligible).all():
            return cls._falling(logs, directions, negligible, is_one_sided)
        length, has_faded, has_ended, has_paused = _endings(logs, negligible)
        upper = np.maximum(logs[half:], logs[max(half - 1, 0) :][: count - half])  # over any gap
        up, down = upper[1:] > upper[:-1], upper[1:] < upper[:-1]
        has_turned_down = (np.logical_or.accumulate(up) & down).any(axis=0) | down[-2:].any(axis=0)
        has_more_to_show = has_paused | (is_one_sided & ~has_turned_down & (length > half))
        keeps_direction = abs(newest[-2:].sum(axis=0)) > 1.9
        rises = keeps_direction & (logs[-1] > logs[-3:-1].max(axis=0, initial=-np.inf))

        peak = _past_peak(np.maximum(logs, negligible))
        is_past_peak = 4 * peak <= 3 * count
        sixteenths = (half + logs[half:].argmax(axis=0)) * 16 // count + 1  # few, for few blocks
        peak = np.where(is_past_peak, peak, sixteenths * count // 16)
        eighths = np.maximum.reduceat(logs, np.arange(8) * count // 8)
        early, (second, third, fourth) = eighths[1], np.maximum(eighths[2::2], eighths[3::2])
        sinks = (fourth < _FALL + np.maximum(second, third)) & (third < np.maximum(early, second))
        falls = (sinks | (down.any(axis=0) & ~up.any(axis=0))) & is_past_peak & ~has_more_to_show

        growth = _Growth.of(logs, directions, is_one_sided, has_faded)
        if count <= _NARROW and peak.any():
            # Methods get over a smooth peak, if they begin with terms that are not far too small.
            foot = 2 ** np.frexp((logs > logs[-1] + _FADED / 2).argmax(axis=0))[1]
            is_hill = growth.is_smooth & ~rises & (is_one_sided | (8 * peak <= 7 * count))
            peak = np.where(is_hill, np.minimum(np.minimum(peak, half), foot), peak)
        will_fade = growth.is_smooth & _plunges(logs, negligible)
        if len(j := np.flatnonzero(falls & growth.is_rough)):
            older, newer = _octaves(logs[:, j])
            will_fade[j] |= (newer < _DAMPED) & (newer < 1.5 * older)
        older, newer = np.zeros((2, logs.shape[1]))
        if len(rest := np.flatnonzero(~(falls | has_faded))):
            older[rest], newer[rest] = _octaves(logs[:, rest])
        soars = (newer > _SOARING) & (count >= _ENOUGH) & ~growth.nears_a_pole
        # A slow wave under a bell adds up to much, and on the way up it passes for steady growth.
        is_slow = abs(newest[1:] - newest[:-1]).sum(axis=0) < 2 * _SLOW_WAVE
        is_wave_growing = (
            soars & ~(is_one_sided | is_slow) & (abs(newer / older - 2.5) < _GEOMETRIC)
        )
        is_steady = (growth.is_steady | is_wave_growing) & ~falls
        foothills, summit = eighths[:2].max(axis=0), eighths.max(axis=0)
        has_climbed = eighths[-1] > np.maximum(foothills + _SOARING, summit - _SOARING)
        swells = (newer > older + _SWELLING) & (newer < _SOARING) & (rises | (count >= _ENOUGH))
        slows = ~rises | ((older > _SOARING) & (newer / older < 2.5 - _GEOMETRIC))
        is_at_peak = is_one_sided & slows & (8 * peak > 7 * count) & (newer > 1)
        is_at_peak |= is_slow & has_climbed & ~(growth.is_smooth | falls)
        # Under falling terms of one sign, a weak second power looks just like a pole.
        nears_a_pole = growth.nears_a_pole & ~(is_one_sided & falls)
        return cls(
            has_faded=has_faded,
            will_fade=will_fade,
            has_ended=has_ended,
            has_more_to_show=has_more_to_show,
            rises=rises,
            recovers=(np.diff(eighths[5:], axis=0) > -2 * _FALL).all(axis=0),
            falls=falls,
            bends=growth.bends,
            is_steady=is_steady & (growth.is_factorial | ~is_one_sided),
            has_climbed=has_climbed,
            has_soared=is_steady & soars & ~is_one_sided & (count >= 3 * _ENOUGH),
            nears_a_peak=(nears_a_pole | ((swells | is_at_peak) & ~is_steady)) & ~has_ended,
            is_smooth=growth.is_smooth,
            is_one_sided=is_one_sided,
            length=length,
            past_peak=peak * ((8 * peak <= 7 * count) & ~is_steady),
        )

    @classmethod
    def _falling(
        cls, logs: Array, directions: Array, negligible: Array, is_one_sided: Array
    ) -> "Trend":
        """The same for the commonest case, in which each term is smaller than the one before."""
        no = np.zeros(len(is_one_sided), bool)
        growth = _Growth.of(logs, directions, is_one_sided, has_faded=no)
        return cls._make([no] * len(cls._fields))._replace(
            will_fade=growth.is_smooth & _plunges(logs, negligible),
            falls=~no,
            bends=growth.bends,
            nears_a_peak=growth.nears_a_pole & ~is_one_sided,
            is_smooth=growth.is_smooth,
            is_one_sided=is_one_sided,
            length=no + len(logs),
            past_peak=no + 0,
        )


def trend_of(data: Data) -> Trend:
    """The trend of one series of any kind of number."""
    data = reading.sampled(data) if data.is_exact else data
    with precision((balls := Balls(starting_bits(data.bits, 0))).bits):
        run = probes.unperturbed(balls, data)
        sizes = [a.abs_lower() for a in run.terms]
        if data.holds is Holds.ELEMENTS:
            zeros = zero_terms(balls, data, run)
            sizes = [size * (not zero) for size, zero in zip(sizes, zeros, strict=True)]
        least = run.elements[-1].abs_lower() / len(sizes) / 2 ** (data.bits + 8)
    kind = complex if data.is_complex else float
    with precision(64), np.errstate(all="ignore"):
        signs = [kind(a / x) if x > 0 else 0 for a, x in zip(run.terms, sizes, strict=True)]
        *logs, negligible = (float(x.log()) if x > 0 else -math.inf for x in (*sizes, least))
        return Trend.of(np.array(logs)[:, None], np.array(signs)[:, None], negligible)


def _endings(logs: Array, negligible: Array) -> tuple[Array, Array, Array, Array]:
    """The fields `length`, `has_faded` and `has_ended`, and whether the terms have paused."""
    count, matters = len(logs), logs > negligible
    if matters[-1].all():
        none = np.zeros(logs.shape[1], bool)
        return np.full(logs.shape[1], count), none, none, none
    places = np.arange(1, count + 1)[:, None]
    latest = np.maximum.accumulate(matters * places)
    length, each = latest[-1], np.arange(logs.shape[1])
    gap = ((places - latest) * (places < length) * (latest > 0)).max(axis=0)
    # Terms that are negligible but grow have not vanished.
    still_grows = logs[-2:].max(axis=0) > logs[-4:-2].max(axis=0, initial=-np.inf)
    has_vanished = (length > 0) & (count - length >= 2 * gap + 4) & ~still_grows
    goes_on = logs[np.minimum(length + gap, count - 1), each] > -np.inf
    by_degrees = goes_on | (logs[length - 1, each] < _FADED + logs.max(axis=0))
    has_ended = (
        has_vanished & ~by_degrees & (length > 1) & (count - length >= np.minimum(length, SURE_END))
    )
    has_paused = (length < 2) | ((count - length > gap) & ~by_degrees)
    return length, has_vanished & by_degrees, has_ended, has_paused & ~has_ended


def _plunges(logs: Array, negligible: Array) -> Array:
    """Whether the sizes fall ever faster, on a parabola that is negligible at twice the length."""
    old, middle, new = (logs[-1 - k * (len(logs) // 4)] for k in (2, 1, 0))
    speedup = old - 2 * middle + new
    return (speedup < _FALL) & (new + 4 * (new - middle) + 10 * speedup < negligible)


def _past_peak(logs: Array) -> Array:
    """The end of the last half octave whose largest term exceeds those of the octave before it."""
    edges = np.round(2 ** np.arange(1, math.log2(len(logs)) + 1, 0.5)).astype(int)
    if len(starts := edges[edges < len(logs)]) < 3:
        return np.zeros(logs.shape[1], int)
    tops = np.maximum.reduceat(logs, starts)
    is_peak = tops[2:] > np.maximum(tops[1:-1], tops[:-2]) + 1e-9  # beyond rounding
    return (is_peak * edges[3 : len(starts) + 1, None]).max(axis=0)


class _Growth(NamedTuple):
    """What a fit of n!ᵏ Aⁿ nᵖ shows.

    A pole at n = a bends ln|a| by about (n/a)² besides, which quadruples in each octave.
    """

    is_smooth: Array
    is_rough: Array
    """The terms are neither smooth nor one wave."""
    is_steady: Array
    is_factorial: Array
    bends: Array
    nears_a_pole: Array

    @classmethod
    def of(cls, logs: Array, directions: Array, is_one_sided: Array, has_faded: Array) -> "_Growth":
        if (count := len(logs)) < 16 or has_faded.all():
            return cls(*np.zeros((6, logs.shape[1]), bool))
        (bend, rate, factorial), misfit, doubt, earlier = _fitted(logs, 8)
        is_smooth, least = misfit < _SMOOTH, (count / _NEAREST_POLE) ** 2
        is_factorial = (factorial > _FACTORIAL * count) & (100 * abs(bend) < factorial)
        is_bent = (abs(bend) > np.maximum(2 * doubt, least)) & ~is_factorial
        quadruples = abs(bend) > 2.5 * abs(earlier)
        nears_a_pole = is_bent & quadruples & (bend > 0) & (earlier > 0)
        if nears_a_pole.any():
            # A pole behind the first term or off the axis bends them too, but lowers their power.
            old, middle, new = (logs[count // k - 2 : count // k].max(axis=0) for k in (4, 2, 1))
            fitted_rise = 9 * bend + 4 * rate + 8 * math.log(2) * factorial
            nears_a_pole &= np.where(bend < _FAINT, fitted_rise, old + new - 2 * middle) > 0
        # A damping bends them the other way, and may hide how the bend grows.
        is_root = abs(bend / earlier - math.sqrt(2)) < 0.15  # as under a factor exp(√n)
        is_large = (abs(bend) > _FAINT) & (count >= 32) & ~(is_one_sided | is_root)
        bends = is_bent & (quadruples | is_large | (bend / earlier < -0.1))
        is_straight = (abs(bend) < least) | (abs(bend) < np.minimum(abs(earlier), _FAINT)) | is_root
        is_geometric = is_straight & (abs(factorial) < _FACTORIAL * count)
        is_steady = is_smooth & (is_factorial | is_geometric)
        is_rough = ~(is_smooth | has_faded)
        if len(j := is_rough.nonzero()[0]):
            # In one wave, a(n)² - a(n-1) a(n+1) goes as the square of the amplitude.
            a = directions[:, j] * np.exp(logs[:, j] - logs[count // 8 :, j].max(axis=0))
            amplitudes = np.log(abs(a[1:-1] ** 2 - a[:-2] * a[2:])) / 2
            amplitudes = np.vstack([amplitudes[:1], amplitudes])
            (bend, _, _), misfit, doubt, earlier = _fitted(amplitudes, 5)
            is_rough[j] = ~(misfit < _ONE_WAVE)
            bends[j] |= abs(bend) > np.maximum(np.maximum(2 * doubt, least), 2.5 * abs(earlier))
            is_steady[j] = abs(bend) + doubt < least
        return cls(
            is_smooth=is_smooth,
            is_rough=is_rough,
            is_steady=is_steady,
            is_factorial=is_factorial,
            bends=bends,
            nears_a_pole=nears_a_pole,
        )


@functools.lru_cache(maxsize=256)
def _regression(count: int, unknowns: int) -> tuple[Array, Array, Array, float]:
    """Positions in the newest three quarters; the maps to coefficients and to misfit; and how much
    the first coefficient magnifies a misfit.
    """
    step = 1 + (count >= 48)  # positions of one parity, where there are enough
    n = np.unique(np.geomspace(count / 4, count, 20) // step).astype(int) * step
    x = n / count
    columns = [x * x, x, x * np.log(x), np.log(x), *(x**-j for j in range(unknowns - 4))]
    q, r = np.linalg.qr(np.column_stack(columns), mode="complete")
    coefficients = np.linalg.solve(r[:unknowns], q.T[:unknowns])[:3]
    return n - 1, coefficients, q.T[unknowns:], float(np.linalg.norm(coefficients[0]))


def _fitted(logs: Array, unknowns: int, is_half: bool = False) -> tuple[Array, Array, Array, Array]:
    """The coefficients of x², x and x ln x in ln|a|, for x = n/count; the misfit; how far that may
    have moved the first; and the first on half as many terms, or NaN where they cannot tell.
    """
    n, coefficients, residuals, gain = _regression(len(logs), unknowns)
    y, before = logs[n], logs[n - 1]
    y = np.where(y > before - 25, y, before)  # a zero, if only to rounding
    misfit = abs(residuals @ y).max(axis=0) + 1e-15 * abs(y).max(axis=0)
    earlier: Array = math.nan
    if len(logs) >= 32 and not is_half:
        (earlier, _, _), its_misfit, _, _ = _fitted(logs[: len(logs) // 2], unknowns, is_half=True)
        earlier = np.where(its_misfit < 100 * np.maximum(misfit, _SMOOTH), earlier, math.nan)
    return coefficients @ (y - y[-1]), misfit, misfit * gain, earlier


def _octaves(logs: Array) -> Array:
    """How much the logarithm of the amplitude has grown in each of the last two octaves."""
    levels = []
    for end in (len(logs) / 4, len(logs) / 2, len(logs)):
        x = np.arange(1, int(end) + 1) / end
        window, part = (x * x * (1 - x)) ** 4, logs[: len(x)]
        top = part.max(axis=0, initial=-np.inf)
        levels.append(top + np.log(window @ np.exp(2 * (part - top)) / window.sum()) / 2)
    return np.diff(levels, axis=0)
