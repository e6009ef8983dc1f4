"""The rows of a comparison: one for each call, and one for each method."""

import statistics
from collections.abc import Sequence
from typing import Any

import attrs

from antilimit._results import Status
from antilimit._results.estimates import described
from antilimit._results.pickling import reduce_whole


@attrs.frozen(repr=False)
class Trial:
    """One call: the sum from `terms` coefficients, or the prediction of the one after them."""

    problem: str
    method: str
    task: str
    terms: int
    value: Any = None
    error: Any = None
    status: Status | None = None
    stated_digits: float | None = None
    """The digits that `error` claims."""
    digits: float | None = None
    """The digits that are right, if the answer is known."""
    covered: bool | None = None
    """Whether the true error is within the stated one, if the answer is known."""
    seconds: float | None = None
    failure: str = ""
    """Why there is no value."""

    __reduce__ = reduce_whole
    __repr__ = described

    @property
    def ok(self) -> bool:
        return self.status is not None and self.status <= Status.EXACT

    @property
    def score(self) -> float:
        """The true digits if they are known, or else those claimed."""
        return (self.stated_digits if self.digits is None else self.digits) or 0.0


@attrs.frozen
class Standing:
    """One method over all problems. Digits are means, with the most terms that each problem has."""

    method: str
    sum_digits: float | None
    stated_digits: float | None
    prediction_digits: float | None
    trials: int
    ok: int
    misses: int
    """Results that were `ok` although their true error exceeds the stated one."""
    seconds: float | None
    """The median time of a call."""
    note: str


def standing(method: str, trials: Sequence[Trial]) -> Standing:
    def final(task: str) -> list[Trial]:
        last = {trial.problem: trial for trial in trials if trial.task == task}.values()
        return [] if all(trial.failure for trial in last) else list(last)

    def mean(values: Sequence[float]) -> float | None:
        return statistics.fmean(values) if values else None

    times = [trial.seconds for trial in trials if trial.seconds is not None]
    reasons = {trial.task: trial.failure for trial in reversed(trials) if trial.failure}
    return Standing(
        method,
        mean([trial.score for trial in final("sum")]),
        mean([trial.stated_digits or 0.0 for trial in final("sum")]),
        mean([trial.score for trial in final("predict")]),
        len(times),
        sum(trial.ok for trial in trials),
        sum(trial.ok and trial.covered is False for trial in trials),
        statistics.median(times) if times else None,
        " / ".join(dict.fromkeys(reason.split(";")[0] for reason in reasons.values())),
    )
