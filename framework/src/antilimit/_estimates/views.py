"""Which elements of a sequence the methods get to see.

Zero terms, long input and mixtures of alternating and monotone parts are all dealt with here, once
for every method, by choosing subsequences.
"""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

from antilimit._estimates.probes import Run
from antilimit._numbers.arithmetic import Arithmetic

NEGLIGIBLE = 2.0**-33
"""A term this small beside its neighbours is a zero that rounding has blurred."""

THINNED_LENGTH = 40
"""About how many evenly spaced elements stand for a long sequence."""


class View(NamedTuple):
    """The indices of a subsequence, and those of them whose terms count as zero."""

    indices: Sequence[int]
    zeros: frozenset[int] = frozenset()
    partial: bool = False
    """It is the beginning of a longer sequence."""

    @property
    def stride(self) -> int:
        if isinstance(self.indices, range):
            return self.indices.step
        gaps = {b - a for a, b in itertools.pairwise(self.indices[1:])}
        return gaps.pop() if len(gaps) == 1 else 1

    def place(self, arithmetic: Arithmetic, n: Any) -> Any:
        """Where element n of the subsequence is in the sequence."""
        if isinstance(self.indices, range):
            return self.indices.start + self.indices.step * n
        return arithmetic.pick(lambda i: [self.indices[i]], n, range(len(self.indices)))[0]

    def of(self, run: Run) -> Run:
        elements, terms = run
        if len(self.indices) == len(elements) and not self.zeros:
            return run
        starts = [0, *(i + 1 for i in self.indices)]
        return Run(
            [elements[i - 1 if i in self.zeros else i] for i in self.indices],
            [
                0 * terms[i] if i in self.zeros else sum(terms[start:i], terms[i])
                for start, i in zip(starts, self.indices, strict=False)
            ],
        )


Phases = tuple[View, ...]
"""A view, and any others that interleave with it and must lead to the same value."""


def zero_terms(arithmetic: Arithmetic, run: Run, rounding: Any) -> list[Any]:
    """For each term, whether it is zero. `rounding` is that of elements which were given as such.

    The first term is never counted: leaving it out would change every method's table.
    """
    sizes = list(map(arithmetic.size, run.terms))
    zeros: list[Any] = [False] * len(sizes)
    following: Any = None
    for n in range(len(sizes) - 1, 0, -1):
        blur = arithmetic.radius(run.terms[n]) + rounding * arithmetic.size(run.elements[n])
        before = arithmetic.maximum(sizes[n - 1], sizes[n - 2] * NEGLIGIBLE if n > 1 else 0.0)
        beside = before if following is None else arithmetic.minimum(before, following)
        zeros[n] = sizes[n] <= arithmetic.maximum(blur, NEGLIGIBLE * beside)
        following = arithmetic.where(zeros[n], beside if following is None else following, sizes[n])
    return zeros


def surely_has(arithmetic: Arithmetic, run: Run, zeros: Sequence[bool], rounding: float) -> Any:
    """A quick test that `zero_terms` would find these zeros and no others, and that none is NaN."""
    sizes = list(map(arithmetic.size, run.terms))
    kept = [n for n, zero in enumerate(zeros) if not zero]
    sure = arithmetic.finite(run.elements[0] + run.elements[-1])
    for n, beside in zip(kept[1:], [*kept[2:], *kept[-2:-1]], strict=True):
        least = NEGLIGIBLE * sizes[beside]
        sure &= sizes[n] > (
            least + rounding * arithmetic.size(run.elements[n]) if rounding else least
        )
    for size in itertools.compress(sizes, zeros):
        sure &= size <= 0
    return sure


def is_ending(closing: int, longest_gap: int) -> bool:
    """Whether a closing run of zero terms is too long to be one more gap, even a growing one."""
    return closing >= 2 * (longest_gap + 1)


def has_ended(zeros: Sequence[bool]) -> bool:
    """Whether the series terminates."""
    if not zeros[-1]:
        return False
    *gaps, closing = (len(list(group)) for zero, group in itertools.groupby(zeros) if zero)
    return is_ending(closing, max(gaps, default=0))


def plan(zeros: Sequence[bool], window: int) -> list[Phases]:
    """The subsequences to try on a sequence that has not ended, none longer than `window`."""
    kept = _nonzero(zeros)
    partial = len(kept) > window
    plans: list[Phases] = [(View(kept[:window], partial=partial),)]
    gaps = {b - a for a, b in itertools.pairwise(kept)} if len(kept) < len(zeros) else {1}
    if gaps == {1, 2} and View(kept).stride == 1:
        # Isolated zeros may belong to the pattern that a method models, so leave them in as well.
        whole = range(min(kept[-1] + 1, window))
        plans.append((View(whole, frozenset(whole) - frozenset(kept), len(zeros) > window),))
    if partial:
        # An odd stride keeps an alternating sequence alternating.
        plans.append(_phases(kept, max(len(kept) // THINNED_LENGTH | 1, 3)))
    return plans


def halves(zeros: Sequence[bool], window: int) -> list[Phases]:
    """The even and the odd elements, on which an alternating part of the terms is smooth."""
    kept = _nonzero(zeros)
    return [_phases(kept[:window], 2, len(kept) > window)] if len(kept) >= 8 else []


def _nonzero(zeros: Sequence[bool]) -> Sequence[int]:
    return [n for n, zero in enumerate(zeros) if not zero] if any(zeros) else range(len(zeros))


def _phases(kept: Sequence[int], stride: int, partial: bool = False) -> Phases:
    ends = (len(kept) - 1, len(kept) - 2)
    return tuple(View(kept[end % stride : end + 1 : stride], partial=partial) for end in ends)
