"""Comparisons on maps, in which a trial is one search for a fixed point and costs calls of g."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from antilimit._errors import InputError, quoted
from antilimit._fixed_points import loop as fixed_points
from antilimit._fixed_points.mixer import Mixer
from antilimit._harness.digits import correct_digits
from antilimit._harness.records import Trial, failed
from antilimit._harness.suite import Contender
from antilimit._input.arguments import as_list, checked_integer
from antilimit._input.points import numeric
from antilimit._input.problem import Problem
from antilimit._input.sizes import check_size
from antilimit._plugins import registry
from antilimit._plugins.protocol import Method

_MOST_DIGITS = 15.0


class MapJob(NamedTuple):
    """One method on one map, which can be run in any process."""

    blank: Trial
    """The trial before its result. Its `terms` are the most calls of g, which a failure costs."""
    problem: Problem
    method: Method
    bits: int = 53

    def trials(self) -> Iterator[Trial]:
        problem, started = self.problem, time.thread_time()
        try:
            mixer = Mixer(self.method, digits=self.blank.precision)
            x0 = numeric(problem.x0, "x0")
            found = fixed_points.find(problem.coefficients, x0, mixer, self.blank.terms)
        except Exception as failure:
            yield failed(self.blank, failure)
            return
        seconds = time.thread_time() - started
        truth = found.value if problem.answer is None else numeric(problem.answer, "the answer")
        size, actual = _norm(truth) or 1, _norm(found.value - truth)
        known: dict[str, Any] = {
            "digits": correct_digits(actual, size, _MOST_DIGITS),
            "covered": actual <= found.error,
        }
        yield attrs.evolve(
            self.blank,
            terms=found.terms if found.ok else self.blank.terms,
            value=found.value,
            error=found.error,
            status=found.status,
            stated_digits=correct_digits(found.error, size, _MOST_DIGITS),
            seconds=seconds,
            **({} if problem.answer is None else known),
        )


def _norm(x: Any) -> float:
    return float(np.linalg.norm(np.ravel(x)))


def runs(
    problems: Sequence[Problem],
    contenders: Mapping[str, Contender],
    terms: int | Iterable[int] | None,
    precisions: Sequence[int | None],
) -> Iterator[MapJob]:
    listed = as_list(terms, "terms") if isinstance(terms, Iterable) else [terms]
    if len(listed) > 1:
        raise InputError("for maps, terms is one number: the most calls of g")
    most = fixed_points.DEFAULT_EVALUATIONS if terms is None else listed[0]
    most = checked_integer(most, "terms", 1, 10**9)
    for problem in problems:
        check_size(problem.x0, "x0")
        shape = numeric(problem.x0, "x0").shape
        if problem.answer is not None and numeric(problem.answer, "the answer").shape != shape:
            raise InputError(f"the answer of {quoted(problem.name)} must have the shape of x0")
        for precision in precisions:
            for label, method in contenders.items():
                blank = Trial(
                    problem.name, label, "solve", most, kind=problem.kind, precision=precision
                )
                yield MapJob(blank, problem, registry.for_iterations(method))
