"""The sum over a finite ray."""

import itertools
from collections.abc import Iterator

from antilimit._errors import InputError
from antilimit._input.arguments import MAX_LENGTH
from antilimit._results import Status
from antilimit._sums.far import periods, smoothness
from antilimit._sums.far.quadrature import Blocks, Part, direct, stopped
from antilimit._sums.far.summand import OutOfCalls, Pole, Ray, Stop

SHORT = 5_000
"""A ray of up to this many terms is added up, even if the rest of the range is sampled."""


def total(ray: Ray, count: int, is_affordable: bool) -> Part:
    """`is_affordable` says that the budget allows a call for every n of the whole range."""
    summand = ray.summand
    if count <= min(SHORT, summand.budget - summand.calls):
        return _added(ray, count)
    if is_affordable:
        try:
            value, noise, _ = direct(ray, 0, count)
            return Part(value, noise, Status.EXACT, method="addition")
        except Pole as pole:
            return stopped(0, summand.ctx.inf, pole)._replace(may_be_ok=False, may_draw=False)
        except Stop:
            pass  # terms that overflow may have died away before, which the samples show
    smooth = periods.grouped(ray, count)
    if smooth is None:
        return rough(ray, count)
    groups, rest = divmod(count, smooth.period)
    blocks = Blocks(smooth)
    try:
        for first, length in _stretches(groups):
            blocks.add(first, length)
            (block,) = blocks.stretches[-1]
            if length > 256 and 30 * block.error > block.size:
                smoothness.noise_at(smooth, first + length // 4, length // 2)
        end = direct(ray, count - rest, rest)
    except Stop as stop:
        return _cut_short(blocks, stop)
    try:
        blocks.refine()
    except Stop as stop:
        part = stopped(blocks.sum("value") + end.value, blocks.error + end.noise, stop)
        return part._replace(may_be_ok=False, may_draw=False)
    if not summand.first_size:
        return all_zero(ray)
    return Part(blocks.sum("value") + end.value, blocks.error + end.noise)


def all_zero(ray: Ray) -> Part:
    reason = "every sample is 1" if ray.summand.is_logarithm else "every sample is zero"
    details = {"reason": reason, "remedy": "let the range begin or end where the terms matter"}
    return Part(0, ray.summand.ctx.inf, Status.NOT_CONVERGED, details, may_be_ok=False)


def _stretches(count: int) -> Iterator[tuple[int, int]]:
    """The start and length of each stretch, in order. The lengths double from both ends."""
    cuts = {0, count // 2, count}
    for j in range(3, (count // 2).bit_length()):
        cuts |= {2**j, count - 2**j}
    return ((a, b - a) for a, b in itertools.pairwise(sorted(cuts)))


def _added(ray: Ray, count: int) -> Part:
    try:
        value, noise, _ = direct(ray, 0, count)
    except OutOfCalls as stop:
        return stopped(0, ray.summand.ctx.inf, stop)
    except Stop as stop:
        raise InputError(f"{stop}; end the range before that, or compute in mpmath") from stop
    return Part(value, noise, Status.EXACT, method="addition")


def _cut_short(blocks: Blocks, stop: Stop) -> Part:
    """The sum after a stop. The rest is unknown unless the terms had died away, as 1/n! does."""
    rest = blocks.ray.summand.ctx.inf
    if blocks.stretches and not isinstance(stop, OutOfCalls | Pole):
        try:
            blocks.refine()
            if (newest := blocks.sum("size", blocks.stretches[-1:])) < blocks.allowed():
                rest = newest
        except Stop as earlier:
            stop = earlier
    part = stopped(blocks.sum("value"), blocks.error + rest, stop)
    return part._replace(may_draw=False)


def rough(ray: Ray, count: int, most: int = MAX_LENGTH) -> Part:
    """Add as many rough terms as the budget allows, and bound the rest from samples."""
    summand, ctx = ray.summand, ray.summand.ctx
    if count <= (left := summand.budget - summand.calls):
        return _added(ray, count)
    half = min(2 * left // 5, most // 2)
    value, error = ctx.zero, ctx.inf
    try:
        older, newer = direct(ray, 0, half), direct(ray, half, half)
        value = older.value + newer.value
        rest = ctx.zero
        for first, length in _stretches(count - 2 * half):
            samples = ray.at(2 * half + first + i * length // 17 for i in range(17))
            rest += length * max(term.size for term in samples)
        error = older.noise + newer.noise + 10 * (newer.size + rest)
    except Stop:
        pass
    remedy = f"pass max_terms={count + summand.calls:_} to add them all"
    if count + summand.calls > MAX_LENGTH:
        remedy = "sum a shorter range, or split the term into smooth ones"
    details = {"reason": "the terms are not smooth", "remedy": remedy}
    return Part(value, error, Status.MAX_TERMS, details, "addition")
