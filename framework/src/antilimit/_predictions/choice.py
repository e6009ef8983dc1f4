"""Choose among the predictions of several methods, and give the result its status."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from flint import fmpq

from antilimit._errors import blame
from antilimit._input import probes
from antilimit._input.data import Data
from antilimit._lattice import power_series
from antilimit._numbers.arithmetic import Arithmetic, but_not, rational
from antilimit._numbers.types import Index, Number, Truth
from antilimit._plugins.protocol import Method, Transformation
from antilimit._predictions import backtests
from antilimit._predictions.backtests import Rows, Trial
from antilimit._results import Status

USEFUL = 0.2
"""A prediction is `ok` if its error is below this share of the size expected of it."""


ENOUGH = 8
"""With fewer coefficients than this, a failure is put down to their number."""

FAR = 100
"""A method whose error is this many times the winner's has no say."""

MakeRows = Callable[[Method, Arithmetic, Sequence[Number], int], Rows]


def can_predict(method: Method) -> bool:
    try:
        return not isinstance(method, Transformation) or power_series.reproduces_series(method)
    except Exception:
        return False


class Choice(NamedTuple):
    trial: Trial
    status: Index
    winner: Index


def choose(
    methods: Sequence[Method],
    arithmetic: Arithmetic,
    data: Data,
    count: int,
    make_rows: MakeRows = backtests.rows,
) -> Choice:
    """The method with the best back-tests, its errors widened to reach those that dissent."""
    where, size = arithmetic.where, arithmetic.size
    copies = probes.copies(arithmetic, data)
    exactness = arithmetic.number(max(1024 * rational(data.relative), fmpq(1, 2**data.bits)))
    trials, failures = {}, []
    for i, method in enumerate(methods):
        try:
            trials[i] = backtests.trial(method, arithmetic, copies, count, exactness, make_rows)
        except Exception as failure:
            failures.append(blame(method.name, failure))
    if not trials:
        raise failures[0]

    def either(condition: Truth, new: Any, old: Any) -> Any:
        if isinstance(new, list):
            return [where(condition, *pair) for pair in zip(new, old, strict=True)]
        return where(condition, new, old)

    (winner, best), *others = trials.items()
    for i, trial in others:
        better = (trial.merit < best.merit) | but_not(True, arithmetic.finite(best.merit))
        best = Trial(*(either(better, *pair) for pair in zip(trial, best, strict=True)))
        winner = where(better, i, winner)
    errors = list(best.errors)
    for trial in trials.values() if others else ():
        for j, (own, other) in enumerate(zip(best.errors, trial.errors, strict=True)):
            apart = size(trial.values[j] - best.values[j])
            dissents = (apart > own + other) & (other < FAR * own)
            errors[j] = where(dissents & (apart > errors[j]), apart, errors[j])
    best = best._replace(errors=errors)
    return Choice(best, _status(arithmetic, best, len(data.values)), winner)


def _status(arithmetic: Arithmetic, trial: Trial, length: int) -> Index:
    where = arithmetic.where
    unsettled = Status.TOO_FEW_TERMS if length < ENOUGH else Status.NOT_CONVERGED
    failure = where(trial.errors[0] < 2 * trial.noise, Status.NOISY, unsettled)
    good = trial.errors[0] <= USEFUL * trial.scale
    status = where(trial.broke, Status.BREAKDOWN, where(good, Status.OK, failure))
    return where(trial.exact & good, Status.EXACT, status)
