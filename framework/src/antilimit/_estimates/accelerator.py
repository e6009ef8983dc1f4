"""The limit of a sequence whose elements arrive one at a time."""

import collections
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any

import attrs

from antilimit import _registry
from antilimit._errors import InputError, blame
from antilimit._estimates import choice, limits, probes, views
from antilimit._estimates.choice import Candidate, Outcome
from antilimit._estimates.divergence import diverges
from antilimit._estimates.probes import Run
from antilimit._estimates.verdicts import Judge
from antilimit._lattice import Lattice, deepest, staircase_entry
from antilimit._numbers import inputs
from antilimit._numbers.arithmetic import DOUBLES, Arithmetic, Balls, precision
from antilimit._numbers.escalation import starting_bits
from antilimit._numbers.inputs import Data, Kind
from antilimit._numbers.outputs import exact_arithmetic
from antilimit._numbers.pickling import whole
from antilimit._protocol import Method, Number, Transformation
from antilimit._results import Estimate, Status


class Accelerator:
    """Estimates a limit anew with each element, in memory that does not grow with their number.

    `push` does not warn, since the first estimates of any sequence are not `ok`: read `status`.
    """

    def __init__(
        self, method: str | Method = "auto", *, digits: int | None = None, exact: bool = False
    ) -> None:
        if exact and _registry.is_auto(method):
            raise InputError("with exact=True, an Accelerator needs a named method")
        self._methods = _registry.transformations(method)
        self._digits, self._exact = digits, exact
        self._window = limits.window(inputs.target_bits(digits, exact), len(self._methods))
        # Kept to start again from, should a later element call for another kind of number.
        self._recent: list[Any] = []
        self._count = 0
        self._stream: _Stream | None = None

    def push(self, element: Any) -> Estimate:
        """Take the next element. One that is refused leaves the accelerator as it was."""
        inputs.read_number(element, f"position {self._count}", exact=self._exact)
        recent = [*self._recent[1 - self._window :], element]
        data = inputs.read(recent, digits=self._digits, exact=self._exact)
        stream, self._stream = self._stream, None
        if stream is None or not stream.suits(data):
            stream = _Stream(self._methods, data, self._window, self._count + 1 - len(recent))
            for i in range(len(recent) - 1):
                stream.push(data, i)
        result = stream.push(data, len(recent) - 1)
        self._stream, self._recent, self._count = stream, recent, self._count + 1
        return attrs.evolve(result, terms=self._count)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_stream": None, "_recent": whole(self._recent)}


class _Stream:
    """The trailing edges of each method's lattices, in one arithmetic."""

    def __init__(
        self, methods: Sequence[Transformation], data: Data, window: int, start: int
    ) -> None:
        self.needs = _needs(data)
        bits = 2 * starting_bits(data.bits, window)
        self.arithmetic: Arithmetic = DOUBLES if self.needs[0] else Balls(bits)
        runs = 2 if data.relative or data.absolute else 1
        self.judges = [Judge(m, self.arithmetic, runs, window // (m.width - 1)) for m in methods]
        self.exact = Lattice(methods[0], exact_arithmetic(data)) if data.is_exact else None
        self.entries: collections.deque[tuple[Number, int]] = collections.deque(maxlen=3)
        self.terms: collections.deque[Number] = collections.deque(maxlen=window)
        self.previous: list[Number] = [0] * runs
        self.previous_exact: Number = 0
        self.position, self.skipped = start, start
        self.zeros = self.longest_gap = 0
        self.scale: Any = 0.0
        self.outcome: Any = None

    def suits(self, data: Data) -> bool:
        return self.needs == _needs(data) and data.kind is not Kind.SYMPY

    def push(self, data: Data, i: int) -> Estimate:
        arithmetic = self.arithmetic
        one = attrs.evolve(data, values=data.values[i : i + 1])
        with precision(arithmetic.bits) if isinstance(arithmetic, Balls) else nullcontext():
            outcome = self._judge(one)
            self.position += 1
            if self.exact is None or not isinstance(arithmetic, Balls):
                return limits.finish(outcome, data, arithmetic)
            last = outcome._replace(m=self.exact.elements.end - 1)
            return limits.finish_exactly(
                last, arithmetic, self.entries, data, self.exact.arithmetic
            )

    def _judge(self, one: Data) -> Outcome:
        arithmetic = self.arithmetic
        numeric = inputs.sampled(one) if one.is_exact else one
        copies = probes.copies(arithmetic, numeric, start=self.position)
        runs = [Run(x, [x[0] - before]) for x, before in zip(copies, self.previous, strict=True)]
        (element,), (term,) = runs[0]
        blur = 2 * arithmetic.number(one.relative) * arithmetic.size(element)
        if self.outcome and arithmetic.size(term) <= blur + arithmetic.radius(term):
            return self._repeated(element, blur + arithmetic.radius(element))
        self.longest_gap, self.zeros = max(self.longest_gap, self.zeros), 0
        self.previous = [x[0] for x in copies]
        self.terms.append(term)
        self._extend_exactly(one)

        seen = self.position + 1 - self.skipped
        self.scale += arithmetic.size(term) if seen <= 2 else 0
        view = views.View(range(self.skipped, self.position + 1))
        floor = limits.floor(arithmetic, one, seen)
        candidates = []
        for judge in list(self.judges):
            try:
                candidates.append(Candidate(judge.method, view, judge.extend(runs, floor)))
            except Exception as failure:
                self.judges.remove(judge)
                if not self.judges:
                    raise blame(judge.method.name, failure) from failure
                continue
            for lattice in judge.lattices:
                lattice.forget()
        last = Run([element], list(self.terms))
        divergent = diverges(arithmetic, last.terms, seen - len(self.terms))
        outcome = self.outcome = choice.conclude(
            arithmetic, candidates, last, self.scale, divergent
        )
        return outcome

    def _repeated(self, element: Number, error: Any) -> Outcome:
        """An element equal to the last is skipped, until there are enough to call it the limit."""
        self.zeros += 1
        self.skipped += 1
        outcome: Outcome = self.outcome
        if not views.is_ending(self.zeros, self.longest_gap):
            return outcome
        if self.exact is not None:
            self.entries.extend([(self.previous_exact, 0)] * 3)
        moved = self.position - self.zeros
        error = limits.with_faded_terms(self.arithmetic, error, moved, self.terms[-1])
        m = len(outcome.candidates[0].view.indices) - 1
        return outcome._replace(
            value=element, error=error, status=Status.EXACT, diverges=False, order=0, m=m
        )

    def _extend_exactly(self, one: Data) -> None:
        if (lattice := self.exact) is None:
            return
        element = lattice.arithmetic.number(one.values[0])
        lattice.extend([element], [element - self.previous_exact])
        entry = staircase_entry(lattice.method, lattice.elements.end - 1)
        self.entries.append(deepest(lattice.method, lattice.arithmetic, lattice.__getitem__, entry))
        self.previous_exact = element
        lattice.forget()


def _needs(data: Data) -> tuple[Any, ...]:
    """Whether doubles will do, and all else about the elements that the lattices depend on."""
    doubles = data.kind is Kind.FLOAT and DOUBLES.in_range(data.values)
    return doubles, bool(data.relative or data.absolute), data.kind, data.is_complex
