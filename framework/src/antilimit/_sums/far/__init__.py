"""Sums over long and infinite ranges, by adaptive quadrature on integer nodes.

`summand` calls the function, `rules` sums a polynomial through its samples, and `quadrature` halves
what that does not resolve. `finite` and `infinite` cover a range with such blocks.
"""

import contextlib
import math
from typing import Any, NamedTuple

from antilimit._input.data import Format, Kind
from antilimit._plugins.registry import Lineup
from antilimit._results import Status
from antilimit._results.export import export_mpmath
from antilimit._results.finding import Finding
from antilimit._sums.far import finite, infinite
from antilimit._sums.far.quadrature import Part
from antilimit._sums.far.summand import Ray, Stop, Summand
from antilimit._sums.goals import LEAST_FLOAT_DIGITS, has_a_digit

_GRID = 32  # samples in each octave with which terms that are not zero are looked for


class Sampled(NamedTuple):
    result: Finding
    format: Format
    """The kind of number to return. A sum of logarithms comes with more digits than that."""
    may_draw: bool
    """Whether sampling met terms that it cannot handle, and drawing them in order might."""


def total(summand: Summand, start: int | None, last: int | None, methods: Lineup) -> Sampled:
    """The sum from `start` to `last`, where None is infinite."""
    is_affordable = start is not None and last is not None and last - start < summand.budget

    def around(centre: int) -> list[Part]:
        return [
            infinite.total(ray, methods)
            if count is None
            else finite.total(ray, count, is_affordable)
            for ray, count in _rays(summand, start, last, centre)
        ]

    parts = around(0)
    if not (summand.first_size or is_affordable) and (centre := _support(summand, start, last)):
        parts = around(centre)
    ctx, wanted = summand.ctx, summand.format
    value, error = (ctx.fsum(part[i] for part in parts) for i in range(2))
    whole = max(parts, key=lambda part: (part.status > Status.EXACT, part.error))
    status = Status.EXACT if all(part.status is Status.EXACT for part in parts) else Status.OK
    may_be_ok = all(part.may_be_ok for part in parts)
    if not may_be_ok or (status is Status.OK and not _suffices(summand, value, error)):
        status = whole.status if whole.status > Status.EXACT else Status.NOISY
    has_digit = summand.is_logarithm or has_a_digit(abs(value), error, summand.first_size)
    status = Status.NOISY if status is Status.EXACT and not has_digit else status
    details = {name: x for part in (*parts, whole) for name, x in part.details.items()}
    if status <= Status.EXACT:
        details = {name: x for name, x in details.items() if name not in ("reason", "remedy")}
    elif status is Status.NOISY and summand.format.kind is Kind.FLOAT:
        details.setdefault("remedy", "rounding swamps it; let the function compute in mpmath")
    exported = wanted
    if summand.is_logarithm:
        exported = Format(kind=Kind.MPMATH, bits=ctx.prec, is_complex=bool(ctx.im(value)))
    value, error = export_mpmath(value, error, exported)
    status = status if abs(value) < ctx.inf else Status.OUT_OF_RANGE
    result = Finding(value, error, status, whole.method, summand.calls, details=details)
    result = result._replace(diverges=bool(whole.infinity), infinity=whole.infinity)
    return Sampled(result, wanted, not result.ok and whole.may_draw)


def _rays(
    summand: Summand, start: int | None, last: int | None, centre: int
) -> list[tuple[Ray, int | None]]:
    """Rays that lead away from the centre, where terms have their features, and their lengths."""
    if start is None and last is None and not centre:
        return [(Ray(summand, 0, (1,)), 1), (Ray(summand, 1, (1, -1)), None)]
    rays = []
    if last is None or last >= centre:
        first = centre if start is None else max(start, centre)
        rays.append((Ray(summand, first, (1,)), None if last is None else last - first + 1))
    if start is None or start < centre:
        first = centre - 1 if last is None else min(last, centre - 1)
        rays.append((Ray(summand, -first, (-1,)), None if start is None else first - start + 1))
    return rays


def _support(summand: Summand, start: int | None, last: int | None) -> int | None:
    """An n whose term is not zero, from a finer grid. Floats underflow far from a peak."""
    grid = (int(2 ** (j / _GRID)) * sign for j in range(6 * _GRID, 64 * _GRID) for sign in (1, -1))
    low, high = -math.inf if start is None else start, math.inf if last is None else last
    with contextlib.suppress(Stop):
        return next((n for n in grid if low <= n <= high and summand.at([n])[0].value), None)
    return None


def _suffices(summand: Summand, value: Any, error: Any) -> bool:
    """As for drawn terms, floats may stop short of their goal unless `digits` asks for it."""
    scale = 1 if summand.is_logarithm or abs(value) <= error else abs(value)
    if summand.format.kind is Kind.FLOAT:
        return bool(error * 10**LEAST_FLOAT_DIGITS <= scale)
    return bool(error * 2 ** (summand.format.bits - 3) <= scale)
