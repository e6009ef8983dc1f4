"""Choose among the predictions of several methods, and give the result its status."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from antilimit._errors import AntilimitError, guard
from antilimit._input import probes
from antilimit._input.data import Data
from antilimit._lattice import power_series
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Index, Truth
from antilimit._plugins import registry
from antilimit._plugins.predictor import extends
from antilimit._plugins.protocol import Method, Transformation
from antilimit._predictions import backtests
from antilimit._predictions.backtests import Backtested, Continuer
from antilimit._results import Status

OK_SHARE_OF_SCALE = 0.2
"""A prediction is `ok` if its error is below this share of the size expected of it."""


ENOUGH_TO_PREDICT = 8
"""With fewer coefficients than this, a failure is put down to their number."""

OUTCLASSED = 100
"""A method whose error is this many times the winner's has no say."""

CHALLENGE = 30
"""An uncalibrated method's error is multiplied by this, and must then lead by this factor."""

AGREEMENT = 5
"""The scale of a margin is this many times the methods' scatter, but lies between the error and the
error over this. It was chosen on perturbation series, where 3 does about as well."""

_TIE = 1.01  # short back-tests are often equal but for the last digits, which must not decide


def can_predict(method: Method) -> bool:
    try:
        if isinstance(method, Transformation):
            return power_series.reproduces_series(method)
        return extends(method)
    except Exception:
        return False


class Choice(NamedTuple):
    trial: Backtested
    status: Index
    winner: Index


def choose(
    methods: Sequence[Method],
    arithmetic: Arithmetic,
    data: Data,
    count: int,
    make_rows: Continuer = backtests.rows,
    done: dict[int, Backtested] | None = None,
) -> Choice:
    """The method with the best back-tests, its errors widened to reach those that disagree.

    `done` keeps the trials, by the `id` of the method, for another choice among fewer methods.
    """
    known = {} if done is None else done
    copies = probes.copies(arithmetic, data)
    failures: list[AntilimitError] = []

    def tried(group: Sequence[Method]) -> Iterator[tuple[int, Backtested]]:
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
        better = (trial.merit * _TIE < best.merit) | but_not(True, arithmetic.finite(best.merit))
        best, winner = _either(arithmetic, better, trial, best), arithmetic.where(better, i, winner)
    if others:
        rivals = [trial for _, trial in trials]
        best = _with_scatter(arithmetic, _with_discrepancy(arithmetic, best, rivals), rivals)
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


def _either(
    arithmetic: Arithmetic, condition: Truth, new: Backtested, old: Backtested
) -> Backtested:
    def field(a: Any, b: Any) -> Any:
        if a is None and b is None:
            return None
        return list(map(field, a, b)) if isinstance(a, list) else arithmetic.where(condition, a, b)

    return Backtested(*map(field, new, old))


def _with_discrepancy(
    arithmetic: Arithmetic, best: Backtested, trials: Sequence[Backtested]
) -> Backtested:
    errors = list(best.errors)
    for trial in trials:
        for j, (own, other) in enumerate(zip(best.errors, trial.errors, strict=True)):
            apart = arithmetic.size(trial.values[j] - best.values[j])
            disagrees = (apart > own + other) & (other < OUTCLASSED * own)
            errors[j] = arithmetic.where(disagrees & (apart > errors[j]), apart, errors[j])
    return best._replace(errors=errors)


def _with_scatter(
    arithmetic: Arithmetic, best: Backtested, trials: Sequence[Backtested]
) -> Backtested:
    """With the share of its error that the scatter of the first predictions calls for."""
    error = best.errors[0] + arithmetic.tiny
    gaps = [arithmetic.size(trial.values[0] - best.values[0]) / error for trial in trials]
    share = AGREEMENT * arithmetic.sqrt(sum(x * x for x in gaps) / len(gaps))
    return best._replace(
        share=arithmetic.where(share < 1, arithmetic.maximum(share, 1 / AGREEMENT), 1.0)
    )


def _status(arithmetic: Arithmetic, trial: Backtested, length: int) -> Index:
    where = arithmetic.where
    unsettled = Status.TOO_FEW_TERMS if length < ENOUGH_TO_PREDICT else Status.NOT_CONVERGED
    failure = where(trial.errors[0] < 2 * trial.noises[0], Status.NOISY, unsettled)
    good = trial.errors[0] <= OK_SHARE_OF_SCALE * trial.scale
    status = where(trial.broke, Status.BREAKDOWN, where(good, Status.OK, failure))
    return where(trial.exact & good, Status.EXACT, status)
