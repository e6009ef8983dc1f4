"""What the sequence itself says of where it is going, before any method has run."""

import functools
import itertools
import operator
from collections.abc import Sequence
from typing import NamedTuple

from antilimit._input import probes
from antilimit._input.probes import Run
from antilimit._limits.ratios import is_positive, nears_a_peak, raabe, unseen_share, wander
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Number, Size, Truth

_MARGIN = 0.02

_VISITED = 64
"""How many of the first and of the newest elements a value is compared with."""


class Trend(NamedTuple):
    last: Number
    before_last: Number
    step: Size
    """The larger of the last two terms."""
    ends: tuple[Number, Number]
    """The two elements of the newest half that lie furthest apart."""
    swing: Size
    """How far that half strays from the last element."""
    start: Size
    """The size of the first elements."""
    diverges: Truth
    flees: Truth
    """It diverges already, and not only further on; or it swings ever wider."""
    growing: Truth
    """Its last terms have one sign, and grow."""
    bending: Truth
    """Its terms head for a change of sign: their ratios fall, and ever faster."""
    polynomial: Truth
    """It grows as 1 + 2 + 3 + ... does, so its antilimit depends on where the counting starts."""
    unseen: Size
    """The share of its tail that the terms so far cannot tell."""
    wander: Size
    """How far it may yet go if nothing but the size of its steps can be foreseen; otherwise 0."""
    rest: tuple[Number, Size]
    """The newest element at which it slowly halted and went on, and how near counts as there."""
    repeats: Truth
    """Its newest terms come in runs of equal ones, on which remainder estimates degenerate."""
    visited: tuple[Number, ...]
    """The empty sum, and its first and newest elements."""

    def rests_at(self, arithmetic: Arithmetic, value: Number) -> Truth:
        return arithmetic.size(value - self.rest[0]) < self.rest[1]

    def is_pinned(self, arithmetic: Arithmetic, value: Number, error: Size) -> Truth:
        """Whether terms repeat, and the value is merely an element that the sequence has left."""

        def has_left() -> list[Truth]:
            gaps = [arithmetic.size(x - value) for x in self.visited]
            left = ((gap <= error) & (later > error) for gap, later in itertools.pairwise(gaps))
            return [functools.reduce(operator.or_, left)]

        return arithmetic.update(self.repeats, [False], has_left)[0] > 0

    def approaches(self, arithmetic: Arithmetic, value: Number) -> Truth:
        """Whether the last step was towards the value, and stopped short of it."""
        before = arithmetic.size(self.before_last - value)
        step = arithmetic.size(self.last - self.before_last)
        return (arithmetic.size(self.last - value) <= before) & (step <= before)

    def leaves(self, arithmetic: Arithmetic, value: Number) -> Truth:
        """Whether a sequence that should converge has been nearer to the value, and turned back."""
        size, (one, other) = arithmetic.size, self.ends
        end = arithmetic.where(size(one - value) < size(other - value), one, other)
        then, now, reach = size(end - value), size(self.last - value), size(end - self.last)
        passed = (reach > 1.25 * now) & (reach > then)
        nearer = (then < now) & (then < size(self.before_last - value))
        return but_not(nearer, passed | self.flees)


def turns(arithmetic: Arithmetic, term: Number, next_term: Number) -> Truth:
    """Whether the sequence changes direction between two terms."""
    size = arithmetic.size
    return size(term + next_term) < arithmetic.maximum(size(term), size(next_term))


def grows(arithmetic: Arithmetic, terms: Sequence[Number]) -> Truth:
    """Whether the last three of these nonzero terms have one sign and do not fall, in no wave."""
    if len(terms) < 3:
        return False
    older, newer = terms[-2] / terms[-3], terms[-1] / terms[-2]
    rising = (arithmetic.size(older) >= 1) & (arithmetic.size(newer) >= 1)
    rising &= is_positive(arithmetic, older) & is_positive(arithmetic, newer)

    def in_no_wave() -> list[Truth]:
        pairs = itertools.pairwise(terms[len(terms) // 2 :])
        return [sum(arithmetic.where(turns(arithmetic, *pair), 1.0, 0.0) for pair in pairs) < 3]

    return arithmetic.update(rising, [False], in_no_wave)[0] > 0


def survey(arithmetic: Arithmetic, runs: Sequence[Run], count: int, start: Size) -> Trend:
    """`runs` hold the newest elements whose terms are not zero, out of `count` such."""
    (elements, terms), size = runs[0], arithmetic.size
    half = elements[min(len(elements) // 2, max(len(elements) - 4, 0)) :]
    one, swing = _furthest(arithmetic, half, elements[-1])
    diverges, flees = _divergence(arithmetic, terms, count)
    growing = grows(arithmetic, terms[1:])
    unseen = unseen_share(arithmetic, terms) if count == len(terms) else 0.0
    return Trend(
        last=elements[-1],
        before_last=elements[-2:][0],
        step=arithmetic.maximum(size(terms[-1]), size(terms[-2:][0])),
        ends=(one, _furthest(arithmetic, half, one)[0]),
        swing=swing,
        start=start,
        diverges=diverges,
        flees=flees,
        growing=growing,
        bending=_bends(arithmetic, runs),
        polynomial=diverges & _is_polynomial(arithmetic, runs[0]),
        unseen=arithmetic.where(growing & nears_a_peak(arithmetic, terms), 1.0, unseen),
        wander=wander(arithmetic, terms[1:][-24:]),
        rest=_rest(arithmetic, runs[0], swing),
        repeats=_repeats(arithmetic, terms[-8:]),
        visited=(0, *elements[:_VISITED], *elements[max(len(elements) - _VISITED, _VISITED) :]),
    )


def _repeats(arithmetic: Arithmetic, terms: Sequence[Number]) -> Truth:
    size, pairs = arithmetic.size, itertools.pairwise(terms)
    return sum(arithmetic.where(size(b - a) <= 2.0**-40 * size(b), 1.0, 0.0) for a, b in pairs) > 1


def _rest(arithmetic: Arithmetic, run: Run, swing: Size) -> tuple[Number, Size]:
    a, first = run.terms, max(len(run.terms) // 2, 4)
    sizes = {n: arithmetic.size(a[n]) for n in range(first - 3, len(a))}
    rest: Sequence[Number] = [run.elements[-1], arithmetic.number(0)]
    for n in range(first, len(a) - 1):

        def if_slow(n: int = n, before: Sequence[Number] = rest) -> list[Number]:
            slow = (sizes[n - 1] < sizes[n - 2]) & (sizes[n - 2] < sizes[n - 3])
            slow &= arithmetic.size(a[n - 3] - a[n - 2]) < 2 * sizes[n - 2]
            here = (run.elements[n], sizes[n - 1] + sizes[n + 1])
            return [arithmetic.where(slow, x, y) for x, y in zip(here, before, strict=True)]

        dip = (sizes[n] <= sizes[n - 1]) & (sizes[n] < sizes[n + 1])
        rest = arithmetic.update(dip, rest, if_slow)
    # The limit of a quick wave is only a few steps from its turning points.
    return rest[0], arithmetic.minimum(arithmetic.size(rest[1]), swing / 20)


def _furthest(arithmetic: Arithmetic, elements: Sequence[Number], x: Number) -> tuple[Number, Size]:
    found, most = x, 0.0
    for element in elements:
        distance = arithmetic.size(element - x)
        found = arithmetic.where(distance > most, element, found)
        most = arithmetic.maximum(most, distance)
    return found, most


def _divergence(arithmetic: Arithmetic, terms: Sequence[Number], count: int) -> tuple[Truth, Truth]:
    """By Raabe's test if the ratios of the terms vary smoothly, or else by their size."""
    size = arithmetic.size
    if len(terms) < 5:
        grown = len(terms) > 2 and size(terms[-1]) >= size(terms[-2])
        return grown, grown
    few = max(len(terms) // 6, 2)
    late, early = (
        functools.reduce(arithmetic.maximum, map(size, part))
        for part in (terms[-few:], terms[len(terms) // 3 : -few])
    )
    smooth, halfway, now, ahead = raabe(arithmetic, terms, count)
    one_sign = is_positive(arithmetic, terms[-1] / terms[-2])
    least = arithmetic.where(one_sign, 1 + _MARGIN, _MARGIN)
    diverges = (smooth & (ahead < least)) | but_not(late > 0.9 * early, smooth)
    like_a_power = (now < least) & (size(now - halfway) < 0.2)
    steady_sign = one_sign
    for n in (-2, -3):
        steady_sign = steady_sign & is_positive(arithmetic, terms[n] / terms[n - 1])
    past_a_peak = steady_sign & (size(terms[-1]) < size(terms[-2]))
    swelling = but_not(late >= early, past_a_peak)
    return diverges, (diverges & (like_a_power | swelling)) | but_not(swelling, steady_sign)


def _bends(arithmetic: Arithmetic, runs: Sequence[Run]) -> Truth:
    if len(runs[0].terms) < 5:
        return False
    first, second, third = (runs[0].terms[n] / runs[0].terms[n - 1] for n in (-3, -2, -1))
    earlier, later = first - second, second - third
    bends = arithmetic.size(later) > arithmetic.size(earlier)
    for x in (first, second, earlier, later):
        bends &= is_positive(arithmetic, x)

    def beyond_noise() -> list[Truth]:
        # A perturbed term may be zero.
        moves = [[run.terms[n] / runs[0].terms[n] for n in (-2, -1)] for run in runs[1:]]
        noise = sum(
            probes.noises(
                arithmetic, [runs[0].terms[n] / runs[0].terms[n] for n in (-2, -1)], moves
            )
        )
        return [
            arithmetic.size(later) > arithmetic.size(earlier) + 10 * noise * arithmetic.size(second)
        ]

    return arithmetic.update(bends, [False], beyond_noise)[0] > 0


def _is_polynomial(arithmetic: Arithmetic, run: Run) -> Truth:
    differences = run.terms[1:][-5:]
    if len(differences) < 3:
        return False
    while len(differences) > 1:
        differences = list(map(operator.sub, differences[1:], differences))
    return arithmetic.size(differences[0]) <= 2.0**-46 * arithmetic.size(run.elements[-1])
