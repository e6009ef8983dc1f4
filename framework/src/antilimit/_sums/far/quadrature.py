"""Sums over blocks of a ray, each halved until a polynomial resolves it."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from antilimit._limits.scales import FAR
from antilimit._results import Status
from antilimit._sums.far.rules import node_count, rule
from antilimit._sums.far.smoothness import has_spike, roughness_at
from antilimit._sums.far.summand import OutOfCalls, Ray, Spikes, Stop, Term

_AT_ONCE = 1_000

_IRREGULAR = 100
"""Up to this group, terms may be irregular without counting as spikes."""


class Part(NamedTuple):
    """The sum over one ray."""

    value: Any
    error: Any
    status: Status = Status.OK
    """A failure counts only if the error is too large, or if `may_be_ok` is false."""
    details: Mapping[str, Any] = {}
    method: str = "quadrature"
    may_be_ok: bool = True
    may_draw: bool = False
    infinity: int = 0


def stopped(value: Any, error: Any, stop: Stop) -> Part:
    details = {"reason": str(stop), "remedy": stop.remedy}
    if isinstance(stop, OutOfCalls):
        return Part(value, error, Status.MAX_TERMS, details)
    details["stopped"] = str(stop)
    return Part(value, error, Status.NOT_CONVERGED, details, may_draw=True)


def direct(ray: Ray, first: int, length: int) -> Term:
    """Add the groups one by one, in bounded memory."""
    total = Term(*[ray.summand.ctx.zero] * 3)
    for k in range(first, first + length, _AT_ONCE):
        total = ray.added(
            [total, *ray.at(range(k, min(k + _AT_ONCE, first + length)), only_to_add=True)]
        )
    return total


class Block(NamedTuple):
    first: int
    length: int
    value: Any
    size: Any
    noise: Any
    """The part of the error that halving the block does not reduce."""
    error: Any = 0
    """The part of the error that halving reduces."""
    samples: Sequence[Any] = ()
    """The values at the block's nodes, kept only if `error` is not 0."""


class Blocks:
    """Stretches of a ray, in the order in which they were added. Each is a list of blocks."""

    def __init__(self, ray: Ray) -> None:
        self.ray, self._ctx = ray, ray.summand.ctx
        self._count = node_count(ray.summand.bits)
        self._short = max(2 * self._count, self._count**2 // 40)  # or the weights would swing
        self.stretches: list[list[Block]] = []

    def add(self, first: int, length: int) -> None:
        self.stretches.append([self._summed(first, length)])

    def sum(self, field: str, stretches: Iterable[list[Block]] | None = None) -> Any:
        blocks = itertools.chain.from_iterable(self.stretches if stretches is None else stretches)
        return self._ctx.fsum(getattr(block, field) for block in blocks)

    @property
    def error(self) -> Any:
        return self.sum("error") + self.sum("noise")

    def allowed(self) -> Any:
        """The error aimed at. A total that cancels is not chased to zero."""
        floor = self._ctx.ldexp(self.sum("size"), -self.ray.summand.bits // 2)
        return self.ray.summand.allowed(max(abs(self.sum("value")), floor))

    def refine(self) -> None:
        """Halve the worst blocks until none matters."""
        while (worst := max(x.error for s in self.stretches for x in s)) > (goal := self.allowed()):
            least = max(goal, worst / FAR)
            for stretch in self.stretches:
                for block in [x for x in stretch if x.error > least]:
                    halves = self._halves(block)
                    stretch.remove(block)
                    stretch += halves

    def _halves(self, block: Block) -> list[Block]:
        cut = block.length // 2
        halves = [
            self._summed(block.first, cut),
            self._summed(block.first + cut, block.length - cut),
        ]
        is_lost = all(FAR**2 * x.error < block.error and x.length > self._short for x in halves)
        if is_lost and has_spike(block.samples, block.noise / block.length):
            raise Spikes
        # A jump or a peak is in one half. Noise is slight, stays in both, and shows close up.
        stays = 30 * block.error < block.size and all(50 * x.error > block.error for x in halves)
        close_up = stays and roughness_at(self.ray, block.first + cut // 2, cut)
        if stays and FAR * close_up * block.size > block.error:
            return [block._replace(noise=block.noise + block.error, error=0)]
        return halves

    def _summed(self, first: int, length: int) -> Block:
        ctx = self._ctx
        if length <= self._short:
            return self._added(first, length)
        nodes, weights, null_rules = rule(length, self._count)
        values, noises, _ = zip(*self.ray.at(first + x for x in nodes), strict=True)
        weights = list(map(ctx.make_mpf, weights))
        sizes = list(map(abs, weights))
        value, size = ctx.fdot(weights, values), ctx.fdot(sizes, map(abs, values))
        noise = ctx.fdot(sizes, noises) + ctx.ldexp(size, -4 * self._count - 56)
        error = ctx.fsum(abs(ctx.fdot(map(ctx.make_mpf, null), values)) for null in null_rules)
        if error <= noise:
            return Block(first, length, value, size, noise)
        return Block(first, length, value, size, noise, error, values)

    def _added(self, first: int, length: int) -> Block:
        terms = self.ray.at(range(first, first + length))
        if first > _IRREGULAR and has_spike([x.value for x in terms], max(x.noise for x in terms)):
            raise Spikes
        value, noise, size = self.ray.added(terms)
        return Block(first, length, value, size, noise)
