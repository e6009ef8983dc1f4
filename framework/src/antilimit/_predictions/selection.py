"""Choose among the predictions of several methods, and give the result its status."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from antilimit._errors import AntilimitError, guard
from antilimit._input import probes
from antilimit._input.data import Data
from antilimit._lattice import power_series
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Index, Number, Truth
from antilimit._plugins import registry
from antilimit._plugins.predictor import extends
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

CHALLENGE = 30
"""The factor on the error of an uncalibrated method, and by which it must still be ahead."""

MakeRows = Callable[[Method, Arithmetic, Sequence[Number], int], Rows]


def can_predict(method: Method) -> bool:
    try:
        if isinstance(method, Transformation):
            return power_series.reproduces_series(method)
        return extends(method)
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
    done: dict[int, Trial] | None = None,
) -> Choice:
    """The method with the best back-tests, its errors widened to reach those that disagree.

    `done` keeps the trials, by the `id` of the method, for another choice among fewer methods.
    """
    known = {} if done is None else done
    copies = probes.copies(arithmetic, data)
    failures: list[AntilimitError] = []

    def tried(group: Sequence[Method]) -> Iterator[tuple[int, Trial]]:
        for method in group:
            with guard(method.name, failures):
                if id(method) not in known:
                    known[id(method)] = backtests.trial(
                        method, arithmetic, data, copies, count, make_rows
                    )
                yield methods.index(method), known[id(method)]

    calibrated, strangers = registry.calibrated_and_others(methods)
    if not (trials := list(tried(calibrated))):
        raise failures[0]
    (winner, best), *others = trials
    for i, trial in others:
        better = (trial.merit < best.merit) | but_not(True, arithmetic.finite(best.merit))
        best, winner = _either(arithmetic, better, trial, best), arithmetic.where(better, i, winner)
    if others:
        best = _with_discrepancy(arithmetic, best, [trial for _, trial in trials])
    for i, trial in tried(strangers):
        # The margins were not set with this method in mind, so it has to be far ahead to win.
        trial = trial._replace(errors=[CHALLENGE * error for error in trial.errors])
        better = _status(arithmetic, trial, len(data.values)) <= Status.EXACT
        for j, (error, own) in enumerate(zip(trial.errors, best.errors, strict=True)):
            better &= (CHALLENGE * error < own) & (
                arithmetic.size(trial.values[j] - best.values[j]) < own
            )
        best, winner = _either(arithmetic, better, trial, best), arithmetic.where(better, i, winner)
    return Choice(best, _status(arithmetic, best, len(data.values)), winner)


def _either(arithmetic: Arithmetic, condition: Truth, new: Trial, old: Trial) -> Trial:
    def field(a: Any, b: Any) -> Any:
        if a is None and b is None:
            return None
        return list(map(field, a, b)) if isinstance(a, list) else arithmetic.where(condition, a, b)

    return Trial(*map(field, new, old))


def _with_discrepancy(arithmetic: Arithmetic, best: Trial, trials: Sequence[Trial]) -> Trial:
    errors = list(best.errors)
    for trial in trials:
        for j, (own, other) in enumerate(zip(best.errors, trial.errors, strict=True)):
            apart = arithmetic.size(trial.values[j] - best.values[j])
            disagrees = (apart > own + other) & (other < FAR * own)
            errors[j] = arithmetic.where(disagrees & (apart > errors[j]), apart, errors[j])
    return best._replace(errors=errors)


def _status(arithmetic: Arithmetic, trial: Trial, length: int) -> Index:
    where = arithmetic.where
    unsettled = Status.TOO_FEW_TERMS if length < ENOUGH else Status.NOT_CONVERGED
    failure = where(trial.errors[0] < 2 * trial.noise, Status.NOISY, unsettled)
    good = trial.errors[0] <= USEFUL * trial.scale
    status = where(trial.broke, Status.BREAKDOWN, where(good, Status.OK, failure))
    return where(trial.exact & good, Status.EXACT, status)
