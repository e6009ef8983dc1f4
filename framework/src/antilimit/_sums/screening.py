"""The first stage of each round for floats: the plain sum, or else one method on the whole block.

Arrays have a column for each series. Only what this stage cannot settle goes to all methods.
"""

import enum
import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from antilimit._errors import PluginError, guard
from antilimit._input.batches import FEW
from antilimit._input.data import Holds
from antilimit._numbers.arithmetic import EPSILON
from antilimit._plugins.extrapolator import Extrapolator
from antilimit._sums.goals import LEAST_FLOAT_DIGITS

Array: TypeAlias = Any

FIRST_COUNT = 24

_SHARP = 1e-13  # a relative error with which a single round is believed
_SETTLED = 1e-9  # one with which a series stops as soon as a round gains little
_PATIENCE = 160  # up to this many terms, a round that gains little may hide a weak factor
_NOISY = 1e-3  # a relative error that is `ok` if it comes from the rounding of the input
_ONE_SIDED = 0.99  # terms have one sign or phase if so little of them cancels
_NOISE_FLOOR = 10  # no method gets nearer than this to the rounding of the plain sum
_FADED = 1e-6  # terms that vanish from above this share of the largest have ended abruptly
_FALLING = 0.9  # terms fall if the newest quarter is below this share of the two before


class Block(NamedTuple):
    """Series in doubles, side by side."""

    terms: Array
    """For a sequence, its first element and then its steps."""
    totals: Array
    """The last partial sum or element."""
    noise: Array
    """How far the rounding of the input may have moved that."""
    blur: Array
    """The size below which a term cannot be told from zero."""

    @classmethod
    def of(cls, numbers: Array, holds: Holds, relative: Any, absolute: float) -> "Block":
        """From terms or elements, with the bounds on their rounding."""
        if holds is Holds.ELEMENTS:
            blur = 2 * (relative * abs(numbers[-1]) + absolute)
            return cls(np.diff(numbers, axis=0, prepend=0), numbers[-1], blur, blur)
        totals, root = np.add.reduce(numbers[::-1]), math.sqrt(len(numbers))
        scale = abs(numbers).max(axis=0) + np.finfo(float).tiny  # or squares could overflow
        spread = scale * np.sqrt((abs(numbers / scale) ** 2).sum(axis=0))
        noise = 2 * (relative * spread + absolute * root) + EPSILON * (1 + root / 2) * abs(totals)
        return cls(numbers, totals, noise, np.full(len(totals), absolute))


class Verdict(enum.IntEnum):
    DRAW = enum.auto()
    """More terms are needed."""
    ALL_METHODS = enum.auto()
    """The terms swing without falling, end abruptly, or are the last."""
    PLAIN_SUM = enum.auto()
    FITTED = enum.auto()


class Screened(NamedTuple):
    """What is known of each series after a round."""

    values: Array
    errors: Array
    """With what the round before has shown."""
    own_errors: Array
    """As the method states them."""
    verdicts: Array
    infinities: Array
    """The sign of terms whose partial sums move away from the value for good, or else 0."""
    are_monotone: Array
    """Whether the terms have one sign and fall steadily."""


def next_count(count: int) -> int:
    """24, 64, 160, 400, 1,000 and so on."""
    return FIRST_COUNT if count < FIRST_COUNT else 64 if count < 64 else count * 5 // 2


def screened(
    block: Block, method: Extrapolator, before: tuple[Array, Array], is_last: bool
) -> Screened:
    """`before` has the values and the own errors of the round before."""
    (terms, totals, noise, blur), sizes = block, abs(block.terms)
    drift, is_one_sided, is_monotone, falls = _course(terms, sizes)
    ends, has_faded = _endings(block, sizes)
    # What has sunk below the rounding adds up to more, the longer it took to get there.
    values, own = totals.copy(), np.where(has_faded, noise + blur * ends / 4, math.inf)
    if len(which := (falls & (ends == 0)).nonzero()[0]):
        tolerances = np.maximum(_SHARP * abs(totals), _NOISE_FLOOR * noise)
        if len(totals) > FEW and not is_last:
            # For many series, more terms cost less than a wider search, while they gain a digit.
            on_course = np.clip(
                before[1] / 10, _SETTLED * (len(terms) <= _PATIENCE) * abs(totals), abs(totals)
            )
            tolerances = np.maximum(tolerances, on_course)
        elif len(terms) == FIRST_COUNT and not is_last:  # the next round will finish a good fit
            tolerances = np.maximum(tolerances, _SETTLED * abs(totals))
        rests, spreads = _remainders(method, terms[:, which], tolerances[which])
        values[which] += rests
        own[which] = spreads + noise[which] + EPSILON * abs(rests)

    # A limit of zero has no digits, so its error is measured by the first terms.
    scale = np.where(abs(values) > own, abs(values), sizes[0] + sizes[1])
    is_sharp = has_faded | (own <= np.maximum(_SHARP * scale, _NOISE_FLOOR * noise))
    errors = np.where(is_sharp, own, _confirmed(values, own, *before))
    has_stalled = (errors <= _SETTLED * scale) & (4 * own > before[1]) & (len(terms) > _PATIENCE)
    is_done = (is_sharp | has_stalled | is_last) & (errors * 10**LEAST_FLOAT_DIGITS <= scale)
    is_done |= is_sharp & (errors <= _NOISY * abs(values))
    # Irregular terms may yet suit a lattice better.
    is_done &= np.isfinite(values + errors) & (
        is_sharp | is_monotone | (errors <= 10 * _SHARP * scale)
    )

    is_gappy = (sizes[len(terms) // 2 :] == 0).any(axis=0) & (own > _SETTLED * scale)
    is_odd = (ends > 0) | ~(falls | is_one_sided) | (is_gappy & (len(terms) > FIRST_COUNT))
    verdicts = np.where(is_odd | is_sharp | is_last, Verdict.ALL_METHODS, Verdict.DRAW)
    verdicts = np.where(is_done, np.where(has_faded, Verdict.PLAIN_SUM, Verdict.FITTED), verdicts)
    is_behind = is_monotone & (((values - totals) * drift.conj()).real < -errors * abs(drift))
    signs = np.where(is_behind, np.sign(drift.real), 0)
    return Screened(values, errors, own, verdicts, signs, is_monotone)


def _course(terms: Array, sizes: Array) -> tuple[Array, Array, Array, Array]:
    """The sum of the newest half; whether it has one sign, falls steadily, and falls at all."""
    half, (_, second, third, fourth) = len(terms) // 2, _by_quarters(sizes)
    drift = terms[half:].sum(axis=0)
    is_one_sided = abs(drift) >= _ONE_SIDED * sizes[half:].sum(axis=0)
    steps_down = sizes[half + 1 :] < sizes[half:-1]
    is_monotone = is_one_sided & steps_down.all(axis=0)
    falls = is_monotone | (fourth < _FALLING * np.maximum(second, third))
    if not is_monotone.all():  # terms that fall and then only rise are on their way to a peak
        is_valley = ~steps_down[-1] & (steps_down[1:] <= steps_down[:-1]).all(axis=0)
        falls &= ~(is_one_sided & is_valley)
    return drift, is_one_sided, is_monotone, falls


def _by_quarters(sizes: Array) -> list[Array]:
    count = len(sizes)
    return [sizes[j * count // 4 : (j + 1) * count // 4].max(axis=0) for j in range(4)]


def _confirmed(values: Array, errors: Array, earlier: Array, earlier_errors: Array) -> Array:
    """An error that is not sharp counts only as far as the round before bears it out."""
    apart = np.where(np.isinf(earlier_errors), math.inf, abs(values - earlier))
    has_gained = 4 * errors < earlier_errors
    # Rounds that contradict each other and gain nothing may drift on, by as much each time, until
    # the cause of the drift is as large as the terms.
    drifts = ~has_gained & (apart > errors + earlier_errors)
    rounds = np.fmax(3, drifts * np.log(abs(values) / apart))
    return np.maximum(
        2 * errors, np.where(has_gained & (apart < earlier_errors), 0, rounds * apart)
    )


def _endings(block: Block, sizes: Array) -> tuple[Array, Array]:
    """The number of terms that matter, if the later ones are too many for a gap, or else 0; and
    whether the terms vanished by degrees.
    """
    count = len(sizes)
    matters = sizes > np.maximum(block.blur, block.noise / (3 * _NOISE_FLOOR * count))
    none = np.zeros(sizes.shape[1], bool)
    if matters[-1].all():
        return none.astype(int), none
    places = np.arange(1, count + 1)[:, None]
    latest = np.maximum.accumulate(matters * places)
    end, each = latest[-1], np.arange(sizes.shape[1])
    gap = ((places - latest) * (places < end)).max(axis=0)
    # Terms that are negligible but grow have not vanished.
    last, before = (sizes[start : start + 2].max(axis=0) for start in (count - 2, count - 4))
    has_vanished = (
        (end > 0) & (count - end >= 2 * gap + 4) & (last <= np.maximum(before, block.blur))
    )
    final = sizes[end - 1, each]
    goes_on = sizes[np.minimum(end + gap, count - 1), each] > block.blur
    return end * has_vanished, has_vanished & ((final < _FADED * sizes.max(axis=0)) | goes_on)


def _remainders(method: Extrapolator, terms: Array, tolerances: Array) -> tuple[Array, Array]:
    with guard(method.name):
        rests, errors = map(np.asarray, method.remainders(terms.T, tolerances))
        if not rests.shape == errors.shape == tolerances.shape:
            raise PluginError(
                f"{method.name}: `remainders` must return two arrays of shape {tolerances.shape}"
            )
    known = np.isfinite(rests) & (errors >= 0)
    return np.where(known, rests, 0), np.where(known, errors, math.inf)


def times_powers(coefficients: Array, z: Any, n: Any) -> Array:
    """The terms c zⁿ. One is NaN if zⁿ is so large that the underflow of c could matter."""
    powers = z**n
    return np.where(
        (abs(coefficients) < 1e-300) & (abs(powers) > 1e200), math.nan, coefficients * powers
    )


def typical_power(terms: Array, n: Array) -> Any:
    """The mean of |n| over the terms, weighted by their squares."""
    weights = abs(terms / abs(terms).max(axis=0)) ** 2
    return np.nan_to_num((weights * abs(n)).sum(axis=0) / weights.sum(axis=0))
