"""The sum over an infinite ray: octave after octave, until the rest is small or can be foreseen.

From one octave to the next, powers of n fall geometrically and 1/(n ln²n) falls like a power. So
the sums over the octaves are a series that the ordinary estimate can sum.
"""

from decimal import Decimal
from typing import Any, NamedTuple

from antilimit._input import reading
from antilimit._input.arguments import BITS_PER_DIGIT, MAX_DIGITS
from antilimit._input.data import Request
from antilimit._input.probes import DEVIATIONS
from antilimit._limits.planning.estimate import estimate
from antilimit._numbers.contexts import out_of
from antilimit._plugins.registry import Lineup
from antilimit._results import Status
from antilimit._results.finding import Fallback
from antilimit._sums.far import periods
from antilimit._sums.far.finite import all_zero, rough
from antilimit._sums.far.outlook import Outlook, outlook
from antilimit._sums.far.quadrature import Blocks, Part, stopped
from antilimit._sums.far.summand import OutOfCalls, Pole, Ray, Spikes, Stop

_MIN_OCTAVES = 8
"""The fewest octaves to extrapolate from."""


class _Guess(NamedTuple):
    value: Any
    error: Any
    method: str = "quadrature"


def total(ray: Ray, methods: Lineup) -> Part:
    ctx = ray.summand.ctx
    if not (smooth := periods.grouped(ray)) or (ahead := outlook(smooth)).is_wave:
        part = rough(ray, 2**64, ray.summand.max_terms or 10_000)
        remedy = "if they are waves, leave out far=True, and otherwise raise max_terms"
        return part._replace(details={**part.details, "remedy": remedy})
    if not (ray.summand.first_size or ahead.stop):
        return all_zero(ray)
    if ahead.converges and not isinstance(ahead.stop, OutOfCalls | Pole):
        return _by_octaves(Blocks(smooth), ahead, methods)
    if ahead.stop:
        part = stopped(0, ctx.inf, ahead.stop)
        return part._replace(may_be_ok=False, may_draw=not isinstance(ahead.stop, Pole))
    reason = f"up to n = {_reach(smooth, ahead)}, the terms do not fall fast enough to have a sum"
    details = {"reason": reason, "remedy": "check them"}
    part = Part(0, ctx.inf, Status.NOT_CONVERGED, details, may_be_ok=False, may_draw=True)
    return part._replace(infinity=ahead.sign)


def _by_octaves(blocks: Blocks, ahead: Outlook, methods: Lineup) -> Part:
    ctx, depth = blocks.ray.summand.ctx, len(ahead.sizes)
    best, due, stop = _Guess(0, ctx.inf), 0, ahead.stop
    try:
        for j in range(depth):
            if failure := _added(blocks, j):
                stop = failure
                break
            if j < ahead.last_rise:
                continue
            blocks.refine()
            allowed, rest = blocks.allowed(), 4 * ctx.fsum(ahead.sizes[j + 1 :] or ahead.sizes[-1:])
            if rest < allowed and (ahead.has_died or depth * ahead.sizes[-1] < allowed):
                return Part(blocks.sum("value"), blocks.error + rest)
            # Nothing is extrapolated across a bend, or across an octave that had to be split.
            split = (i for i, stretch in enumerate(blocks.stretches) if len(stretch) > 1)
            calm = j - max(ahead.last_bend - 2, *split, 0)
            if calm >= _MIN_OCTAVES and (j >= due or j + 1 == depth):
                guess, due = _extrapolated(blocks, calm, methods), j + 1 + calm // 3
                agree = abs(guess.value - best.value) <= guess.error + best.error
                best = best if agree and best.error < guess.error else guess
                if agree and best.error <= 8 * max(allowed, blocks.error):
                    return Part(best.value, best.error, method=best.method)
    except Stop as reason:
        # What could not be resolved may be a feature that no guess knows of.
        part = stopped(blocks.sum("value"), ctx.inf, reason)
        return part._replace(may_be_ok=False, may_draw=False)
    value = blocks.sum("value") if best.error == ctx.inf else best.value
    if stop:
        return stopped(value, best.error, stop)._replace(method=best.method)
    reach = _reach(blocks.ray, ahead)
    remedy = "lower digits" if best.error < ctx.inf else "work out the tail as an integral"
    details = {"reason": f"the sums up to n = {reach} do not settle", "remedy": remedy}
    return Part(value, best.error, Status.NOT_CONVERGED, details, best.method)


def _reach(ray: Ray, ahead: Outlook) -> str:
    return f"{Decimal(ray.n(2 ** len(ahead.sizes))):.0e}"


def _added(blocks: Blocks, octave: int) -> Stop | None:
    """Add the octave, or say why the sampling ends before it."""
    try:
        blocks.add(2**octave - 1, 2**octave)
    except (OutOfCalls, Pole, Spikes):
        raise
    except Stop as stop:
        return stop
    return None


def _extrapolated(blocks: Blocks, calm: int, methods: Lineup) -> _Guess:
    """Extrapolate the sums over the newest of the `calm` octaves, scaled by the first sum."""
    summand, ctx = blocks.ray.summand, blocks.ray.summand.ctx
    window = blocks.stretches[-min(calm, max(30, summand.bits // 4)) :]
    values, noises = ([blocks.sum(field, [x]) for x in window] for field in ("value", "noise"))
    if not all(values):
        return _Guess(blocks.sum("value"), ctx.inf)
    unit, in_floats = abs(values[0]), summand.bits <= 50
    digits = min(int(summand.bits / BITS_PER_DIGIT) + 1, MAX_DIGITS)
    # The rules are far better than their bounds, and what they miss shows in the estimate.
    is_noisy = any(
        x > ctx.ldexp(abs(y), -summand.bits - 48) for x, y in zip(noises, values, strict=True)
    )
    deviations = [out_of(x / (unit * DEVIATIONS), in_floats) for x in noises]
    request = Request(
        digits=None if in_floats else digits, uncertainties=deviations if is_noisy else None
    )
    data = reading.read([out_of(x / unit, in_floats) for x in values], request)
    result = estimate(data, methods.on(in_floats))
    if not result.ok:
        return _Guess(blocks.sum("value"), ctx.inf)
    value = blocks.sum("value", blocks.stretches[: -len(window)]) + unit * ctx.convert(result.value)
    method = "quadrature" if result.fallback is Fallback.PLAIN_SUM else result.label
    return _Guess(value, blocks.error + unit * ctx.convert(result.error), method)
