"""The trials of one method on one problem, which can be run in any process."""

import io
import math
import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import attrs
from flint import arb

from antilimit._errors import AntilimitError
from antilimit._harness.digits import correct_digits
from antilimit._harness.map_trials import MapJob
from antilimit._harness.records import Trial, failed
from antilimit._harness.suite import request_for
from antilimit._input import reading
from antilimit._input.arguments import BITS_PER_DIGIT, target_bits
from antilimit._input.data import Request
from antilimit._input.problem import Problem
from antilimit._input.survey import read_number
from antilimit._limits.planning.raw import own_value
from antilimit._numbers import ambient
from antilimit._numbers.arithmetic import Balls, precision
from antilimit._numbers.deferred import mpmath
from antilimit._pickles import whole
from antilimit._plugins.extrapolator import Extrapolator
from antilimit._plugins.protocol import Method
from antilimit._plugins.registry import Lineup
from antilimit._predictions.predict import extend, predictors
from antilimit._predictions.single import own_prediction
from antilimit._results.finding import Fallback, Finding
from antilimit._sums import dispatch


class Job(NamedTuple):
    blank: Trial
    """What all of its trials have in common."""
    problem: Problem
    truth: Sequence[Any]
    """The coefficients without noise, against which predictions are held."""
    counts: Sequence[int]
    summing: Sequence[Method]
    predicting: Sequence[Method]
    """One method each, or all that "auto" stands for."""
    raw: bool
    bits: int
    """mpmath's precision where the comparison was called."""

    def trials(self) -> Iterator[Trial]:
        for count in self.counts:
            yield self._trial("sum", count, self.problem.answer, self._sum)
        for count in self.counts:
            if count < len(self.truth) and not self.problem.is_sequence:
                yield self._trial("predict", count, self.truth[count], self._prediction)

    def _trial(self, task: str, count: int, truth: Any, call: Callable[[Any], "_Found"]) -> Trial:
        trial = attrs.evolve(self.blank, task=task, terms=count)
        try:
            found = call(self.problem.take(count))
        except Exception as failure:
            return failed(trial, failure)
        trial = attrs.evolve(
            trial, value=found.value, error=found.error, status=found.status, seconds=found.seconds
        )
        return _scored(trial, found.own, truth, target_bits(self.blank.precision))

    def _sum(self, known: Any) -> "_Found":
        request, methods = request_for(self.problem, self.blank.precision), self.summing

        def own() -> Any:
            (method,) = Lineup(methods).on(floats=True)
            return own_value(reading.read(known, request), method)[0]

        started = time.thread_time()
        if self.raw and len(methods) == 1:
            return _Found(value := own(), value, time.thread_time() - started)
        result, _ = dispatch.find(known, methods, request)
        seconds = time.thread_time() - started
        last = None
        if len(methods) == 1 and self.problem.answer is not None:
            try:
                last = result.value if _is_own(result, methods[0], known) else own()
            except AntilimitError:
                last = math.nan
        return _Found(result.value, last, seconds, result.error, result.status)

    def _prediction(self, known: Any) -> "_Found":
        request, methods = Request(digits=self.blank.precision), self.predicting
        started = time.thread_time()
        if self.raw and len(methods) == 1:
            value = own_prediction(reading.read(known, request), *predictors(methods))
            return _Found(value, value, time.thread_time() - started)
        result, _ = extend(known, 1, methods, request)
        own = result.values[0] if len(methods) == 1 else None
        return _Found(
            result.values[0], own, time.thread_time() - started, result.errors[0], result.status
        )


def _is_own(result: Finding, method: Method, known: Any) -> bool:
    """Whether a costly extrapolator has already given its value from all numbers, unweighted."""
    is_whole = (
        result.ok and result.fallback is Fallback.NONE and result.entry == (len(known) - 1, 0)
    )
    return (
        is_whole and isinstance(method, Extrapolator) and not getattr(known, "uncertainties", None)
    )


class _Found(NamedTuple):
    value: Any
    own: Any
    seconds: float
    error: Any = None
    status: Any = None


def _scored(trial: Trial, own: Any, truth: Any, bits: int) -> Trial:
    """With its digits: those that the error claims and, if the truth is known, the true ones."""
    balls = Balls(2 * bits + 64)

    def ball(x: Any) -> Any:
        try:
            return balls.number(read_number(x, "a result"))
        except AntilimitError:
            return arb("inf")

    def digits(error: Any, cap_within: float = 0.0) -> float:
        found = correct_digits(error, size, most)
        return most if found >= most - cap_within else found

    with precision(balls.bits):
        value, most = (
            ball(trial.value),
            (53 if isinstance(trial.value, float | complex) else bits) / BITS_PER_DIGIT,
        )
        size = abs(value if truth is None else ball(truth))
        size = size if size > 0 else arb(1)
        fields: dict[str, Any] = {}
        if trial.error is not None:
            fields["stated_digits"] = digits(ball(trial.error))
        if truth is not None:
            # Results that differ only in their last two bits tie.
            actual, last_bits = abs(value - ball(truth)), 2 / BITS_PER_DIGIT
            fields |= {
                "digits": digits(actual, last_bits),
                "capped": digits(actual, last_bits) == most,
            }
            if own is not None:
                fields["raw_digits"] = digits(abs(ball(own) - ball(truth)), last_bits)
            if trial.error is not None:
                fields["covered"] = bool(
                    actual.mid() <= ball(trial.error).mid() or actual < size / 2 ** (2 * bits)
                )
    return attrs.evolve(trial, **fields)


def packed(job: Job | MapJob) -> bytes:
    """With every digit, and with the code of any method that another process could not import."""
    import cloudpickle

    class Packer(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, thing: Any) -> Any:
            if isinstance(thing, mpmath.mpf | mpmath.mpc):
                return whole(thing).__reduce__()
            return super().reducer_override(thing)

    Packer(buffer := io.BytesIO()).dump(job)
    return buffer.getvalue()


def run_packed(payload: bytes) -> list[Trial]:
    """What a worker does with a job that `packed` made."""
    job: Job | MapJob = pickle.loads(payload)
    if ambient.default_bits() == job.bits:
        return list(job.trials())
    return ambient.evaluate(lambda: list(job.trials()), job.bits)[0]  # type: ignore[no-any-return]
