"""Perturbed copies of the input. How far a result moves on them is its noise."""

import functools
import itertools
import math
import operator
from collections.abc import Sequence
from typing import NamedTuple

import attrs
from flint import arb

from antilimit._errors import TooLargeError
from antilimit._input.arguments import MAX_BYTES
from antilimit._input.data import Data, Holds
from antilimit._numbers.arithmetic import EPSILON, Arithmetic, jitter
from antilimit._numbers.sequences import powers, terms_of
from antilimit._numbers.types import Number, Size

SAMPLES = 16
"""How many copies sample the stated uncertainties."""

DEVIATIONS = 3
"""How many standard deviations of their effect the error covers."""

_PERIOD = 256


class Run(NamedTuple):
    """A sequence s_n with its terms a_n = s_n - s_(n-1), each as accurate as it can be had."""

    elements: Sequence[Number]
    terms: Sequence[Number]


@functools.cache
def _pattern(salt: int) -> list[float]:
    # Lattices take differences, which amplify an alternating error most. The irregular part
    # excites whatever else there is.
    return [(-1) ** n * (1 + round(jitter(n, salt) / 50) / 16) for n in range(_PERIOD)]


def wobbled(values: Sequence[Number], relative: Number, salt: int) -> list[Number]:
    """The values, each off by about the given relative error."""
    return [
        x * (1 + relative * p)
        for x, p in zip(values, itertools.cycle(_pattern(salt)), strict=False)
    ]


def copies(arithmetic: Arithmetic, data: Data, rounding_probes: int = 1) -> list[Sequence[Number]]:
    """The input; then copies off by its rounding; then `SAMPLES` off by its uncertainties."""
    values = arithmetic.numbers(data.values)
    result = [values]
    relative = arithmetic.number(data.relative or arithmetic.rounding)
    for salt in range(_rounded_copies(arithmetic, data, rounding_probes)):
        copy = wobbled(values, relative, salt)
        if data.absolute:
            step = arithmetic.number(data.absolute)
            copy = [
                x + step * p for x, p in zip(copy, itertools.cycle(_pattern(salt)), strict=False)
            ]
        result.append(_drifting(arithmetic, data, values) if salt and _is_coarse(data) else copy)
    if data.uncertainties is not None:
        deviations = arithmetic.numbers(data.uncertainties)
        for sample in range(SAMPLES):
            moves = (_sign(sample, n) * deviation for n, deviation in enumerate(deviations))
            result.append(list(map(operator.add, values, moves)))
    return result


def _is_coarse(data: Data) -> bool:
    """Whether these are terms with fewer digits than doubles have."""
    return data.holds is Holds.TERMS and bool(data.absolute or float(data.relative) > EPSILON)


def _drifting(arithmetic: Arithmetic, data: Data, terms: Sequence[Number]) -> list[Number]:
    """A copy whose errors have one sign, and add up in a sum as far as random errors may."""
    relative, absolute = arithmetic.number(data.relative), arithmetic.number(data.absolute)
    return [
        a + (relative * arithmetic.size(a) + absolute) / math.sqrt(n)
        for n, a in enumerate(terms, 1)
    ]


def _rounded_copies(arithmetic: Arithmetic, data: Data, wanted: int) -> int:
    if wanted and (data.z_is_uncertain or _is_coarse(data)):
        return max(wanted, 2)
    inexact = data.relative or data.absolute or data.z_rounding or arithmetic.rounding
    return wanted if inexact else 0


def drifts(arithmetic: Arithmetic, data: Data) -> dict[int, Number]:
    """The factor on z in each copy that moves it. Near an extremum, one side would show nothing."""
    sides = {1: 1, 2: -1} if data.z_is_uncertain else {1: 1} if data.z_rounding else {}
    return {copy: 1 + side * arithmetic.number(data.z_rounding) for copy, side in sides.items()}


def _sign(sample: int, n: int) -> int:
    """A Hadamard matrix, so that the mean square response is the variance to first order."""
    walsh = -1 if (sample & n).bit_count() % 2 else 1
    return walsh if n < SAMPLES or jitter(sample, n // SAMPLES) > 0 else -walsh


def noises(
    arithmetic: Arithmetic, values: Sequence[Number], probed: Sequence[Sequence[Number]]
) -> Sequence[Size]:
    """How uncertain each value is, given what became of the values on each of the copies."""
    each = arithmetic.each

    def deviation(*moves: Size) -> Size:
        return DEVIATIONS * arithmetic.sqrt(sum(x * x for x in moves) / SAMPLES)

    moves = [each(arithmetic.size, each(operator.sub, copy, values)) for copy in probed]
    rounded = len(moves) % SAMPLES
    parts = []
    if rounded:
        parts.append(functools.reduce(functools.partial(each, arithmetic.maximum), moves[:rounded]))
    if moves[rounded:]:
        parts.append(each(deviation, *moves[rounded:]))
    if not arithmetic.rounding:
        parts.append(each(arithmetic.radius, values))
    return functools.reduce(functools.partial(each, operator.add), parts)


def floor(arithmetic: Arithmetic, data: Data, last: int) -> Size:
    """The relative error that all values from the elements up to `last` share."""
    count = data.index(last) + 1
    return 2 * arithmetic.number(data.relative) + arithmetic.rounding * math.sqrt(count) / 2


def unperturbed(arithmetic: Arithmetic, data: Data) -> Run:
    """The sequence alone, in balls or exact numbers."""
    return runs(arithmetic, attrs.evolve(data, uncertainties=None), rounding_probes=0)[0]


def enclosed(balls: Arithmetic, data: Data) -> Run:
    """The sequence alone, in balls that are wide enough to hold its relative rounding."""
    blur = arb(1, balls.number(data.relative))
    return unperturbed(
        balls, attrs.evolve(data, values=[x * blur for x in balls.numbers(data.values)])
    )


def footprint(arithmetic: Arithmetic, data: Data, runs: int) -> int:
    """The bytes for so many runs: terms, elements and any coefficients, and the checks' sizes."""
    lists = runs * (2 if type(data.z) is int and data.z == 1 else 3) + 2
    return len(data.values) * lists * arithmetic.footprint * (1 + data.is_complex)


def has_room(arithmetic: Arithmetic, data: Data, rounding_probes: int) -> bool:
    count = 1 + _rounded_copies(arithmetic, data, rounding_probes)
    count += SAMPLES * (data.uncertainties is not None)
    return footprint(arithmetic, data, count) <= MAX_BYTES


def make_room(arithmetic: Arithmetic, data: Data, rounding_probes: int = 1) -> None:
    """Refuse a sequence whose runs would not fit in the memory."""
    if not has_room(arithmetic, data, rounding_probes):
        raise TooLargeError(
            f"{len(data.values):,} numbers take too much memory at this precision, and methods "
            "need far fewer; pass the first 2,000"
        )


def runs(arithmetic: Arithmetic, data: Data, rounding_probes: int = 1) -> list[Run]:
    """The sequence to be transformed, followed by its perturbed copies."""
    make_room(arithmetic, data, rounding_probes)
    inputs = copies(arithmetic, data, rounding_probes)
    if data.holds is Holds.ELEMENTS:
        return [Run(s, terms_of(s)) for s in inputs]
    if not (isinstance(data.z, int | float) and data.z == 1):
        z = arithmetic.number(data.z)
        count = len(data.values)
        arithmetic.afford(z, abs(data.first_index) + count * data.index_step)
        first = z**data.first_index if data.first_index else 1
        scales = arithmetic.hold(powers(z**data.index_step, count, first))
        inputs = [list(map(operator.mul, coefficients, scales)) for coefficients in inputs]
    for copy, moved in drifts(arithmetic, data).items() if rounding_probes else ():
        drift = powers(moved**data.index_step, len(data.values), moved**data.first_index)
        inputs[copy] = list(map(operator.mul, inputs[copy], drift))
    result = [Run(arithmetic.hold(itertools.accumulate(terms)), terms) for terms in inputs]
    if arithmetic.rounding:
        # A small term's error is lost in the sum, and the sum's own rounding must be probed too.
        result[1] = Run(wobbled(result[1].elements, arithmetic.rounding, 1), result[1].terms)
    return result


def centred(arithmetic: Arithmetic, runs: Sequence[Run]) -> tuple[Number, list[Run]]:
    """An origin, and the runs of a series with their partial sums measured from it.

    Partial sums are rounded far more than small terms are, and methods amplify that. So where the
    terms have fallen, the origin is the last sum, and the others are added up backwards from it.
    """
    terms = runs[0].terms
    late, halfway = (terms[:end][-2:] for end in (len(terms), len(terms) // 2))
    fallen = sum(map(arithmetic.size, late)) < sum(map(arithmetic.size, halfway))
    totals, found = [], []
    for copy, (elements, terms) in enumerate(runs):
        *rests, total = itertools.accumulate(reversed(terms), initial=0.0)
        totals.append(total)
        rests = wobbled(rests, arithmetic.rounding, 1) if copy == 1 else rests
        offset = total - totals[0]
        moved = arithmetic.update(fallen, elements, lambda: [offset - x for x in rests[::-1]])  # noqa: B023
        found.append(Run(moved, terms))
    return arithmetic.where(fallen, totals[0], 0.0), found
