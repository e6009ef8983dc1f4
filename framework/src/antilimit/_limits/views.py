"""Which elements of a sequence the methods get to see.

Zero terms, long input and mixtures of alternating and monotone parts are all dealt with here, once
for every method, by choosing subsequences.
"""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

from antilimit._input.probes import Run
from antilimit._numbers.arithmetic import Arithmetic
from antilimit._numbers.types import Index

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

    def place(self, arithmetic: Arithmetic, n: Index) -> Any:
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
