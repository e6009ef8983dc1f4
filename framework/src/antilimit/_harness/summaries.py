"""Tables of a comparison, made from its trials alone."""

import statistics
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeVar

from antilimit._errors import InputError, quoted
from antilimit._harness.records import (
    Standing,
    Trial,
    are_of_maps,
    attempted,
    final,
    mean_calls,
    mean_digits,
    terms_needed,
)
from antilimit._results.shown import Shown

AXES = ("terms", "kind", "problem", "noise", "precision")

Key = TypeVar("Key", bound=Hashable)


def grouped(trials: Iterable[Trial], key: Callable[[Trial], Key]) -> dict[Key, list[Trial]]:
    groups: dict[Key, list[Trial]] = {}
    for trial in trials:
        groups.setdefault(key(trial), []).append(trial)
    return groups


def cells(trials: Sequence[Trial], by: str, task: str) -> dict[Any, dict[str, list[Trial]]]:
    """For each value along an axis, each method's trials."""
    if by not in AXES:
        raise InputError(f"a table is by {', '.join(AXES)}, not by {quoted(by)}")
    if task not in ("sum", "predict"):
        raise InputError(f"the task is 'sum' or 'predict', not {quoted(task)}")
    rows = grouped(attempted(trials, task), lambda trial: getattr(trial, by))
    order = list(rows) if by in ("kind", "problem") else sorted(rows, key=lambda x: x or 0)
    return {x: grouped(rows[x], lambda trial: trial.method) for x in order}


def pivot(
    trials: Sequence[Trial], ranking: Sequence[Standing], by: str, task: str, goal: float | None
) -> Shown:
    """A row for each value along an axis, and a column for each method, best first."""
    table = cells(trials, by, task)
    methods = [s.method for s in ranking if any(s.method in row for row in table.values())]
    if goal is not None and by == "terms":
        raise InputError(
            "a table of the terms needed for a goal is by problem, kind, noise or precision"
        )

    counts_calls = goal is None and are_of_maps(trials)
    if counts_calls and by == "terms":
        raise InputError("a table of the calls of g is by problem, kind or precision")

    def cell(own: list[Trial]) -> str:
        if own and counts_calls:
            return f"{mean_calls(own):.0f}" if any(trial.ok for trial in own) else "fails"
        return "-" if not own else _digits(final(own)) if goal is None else _cost(own, goal)

    rows = [
        [
            f"{x:g}" if isinstance(x, float) else str(x or "-"),
            *(cell(row.get(m, [])) for m in methods),
        ]
        for x, row in table.items()
    ]
    what = "the sum or limit" if task == "sum" else "the next coefficient"
    if counts_calls:
        note = f"The table gives the calls of g. {_FAILURES}"
    elif goal is not None:
        note = (
            f"The table gives the terms needed for {goal:g} digits of {what}, and the "
            "processor time of that call. "
            "Where several problems share a row, these are medians over those that reach the goal."
        )
    else:
        note = f"The table gives the mean correct digits of {what}" + (
            "." if by == "terms" else ", from the most terms."
        )
        note += " Those of the method's own last entry are in brackets." * any(
            "(" in x for row in rows for x in row[1:]
        )
        note += " A + means that every digit is right." * any(
            "+" in x for row in rows for x in row[1:]
        )
        note += " A trial without a value counts as 0."
    return Shown([by, *methods], rows, range(1, len(methods) + 1), [note, *_caveats(trials, by)])


def figure(x: float | None) -> str:
    return "-" if x is None else f"{x:.1f}"


def _digits(trials: Sequence[Trial]) -> str:
    best, own = (figure(mean_digits(trials, field)) for field in ("score", "raw_digits"))
    capped = "+" * all(trial.capped for trial in trials)
    return f"{best}{capped}" + (f" ({own})" if own not in (best, "-") else "")


def _cost(trials: Sequence[Trial], goal: float) -> str:
    cases = grouped(trials, lambda trial: trial.case).values()
    if not (reached := [first for own in cases if (first := terms_needed(own, goal))]):
        return "never"
    terms = statistics.median(trial.terms for trial in reached)
    seconds = statistics.median(trial.seconds or 0 for trial in reached)
    share = f", {len(reached)} of {len(cases)}" * (len(reached) < len(cases))
    return f"{terms:g} ({1000 * seconds:.1f} ms{share})"


def overview(trials: Sequence[Trial], ranking: Sequence[Standing]) -> Shown:
    """The ranking, with the reasons for refusals and what its columns mean."""
    sums = final(attempted(trials, "sum"))
    is_raw = all(trial.status is None for trial in trials)
    judged = {trial.method for trial in trials if trial.status is not None}

    def row(s: Standing) -> dict[str, str]:
        own = [trial for trial in sums if trial.method == s.method]
        return {
            "method": s.method if len(s.method) <= 40 else f"{s.method[:37]}...",
            "sum": figure(s.sum_digits) + "+" * bool(own and all(trial.capped for trial in own)),
            "raw": figure(s.raw_digits),
            "stated": figure(s.stated_digits),
            "predict": figure(s.prediction_digits),
            "ok": f"{s.ok}/{s.trials}" if s.method in judged else "-",
            "misses": str(s.misses),
            "ms": figure(s.seconds and 1000 * s.seconds),
            "rank": "-" if s.sum_digits is None else _rank(s, ranking),
        }

    header = ["method", "sum", "raw", "stated", "predict", "ok", "misses", "ms", "rank"]
    header = ["method", "sum", "predict", "ms", "rank"] if is_raw else header
    notes = [*_refusals(ranking), *_caveats(trials, None), (_RAW_KEY if is_raw else _KEY) + _SIGNS]
    return Shown(
        header, [[row(s)[name] for name in header] for s in ranking], range(1, len(header)), notes
    )


def of_maps(trials: Sequence[Trial], ranking: Sequence[Standing]) -> Shown:
    """The same for maps."""
    rows = [
        [
            s.method,
            figure(s.calls),
            f"{s.ok}/{sum(trial.method == s.method for trial in trials)}",
            figure(s.sum_digits),
            str(s.misses),
            figure(s.seconds and 1000 * s.seconds),
            _rank(s, ranking),
        ]
        for s in ranking
    ]
    header = ["method", "calls", "ok", "digits", "misses", "ms", "rank"]
    return Shown(
        header, rows, range(1, 7), [*_refusals(ranking), _MAP_KEY, *_caveats(trials, None)]
    )


def _rank(row: Standing, ranking: Sequence[Standing]) -> str:
    is_tied = sum(other.rank == row.rank for other in ranking) > 1
    return "=" * is_tied + str(row.rank)


def _caveats(trials: Sequence[Trial], by: str | None) -> Iterable[str]:
    if unknown := [t for t in attempted(trials, "sum") if t.digits is None and not t.failure]:
        is_raw = all(trial.status is None for trial in unknown)
        claimed = (
            "is ranked by the digits that its error claims. They may be wrong, and no miss can show"
        )
        credit = "has no digits" if is_raw else claimed
        yield f"A result with no known answer {credit}."
    for axis in ("noise", "precision"):
        if axis != by and len({getattr(trial, axis) for trial in trials}) > 1:
            yield f"These are means over all levels of {axis}."


_KEY = (
    "The columns sum, raw, stated and predict are mean numbers of digits, from the most terms. "
    "The column sum counts the correct digits of the sum or limit, and raw those of the method's "
    "own last entry. The column stated is what the error claims, and predict is for the next "
    "coefficient. The column ok counts the results that were ok, of all trials. "
    "A miss is a result that is ok but further off than its error. "
)
_FAILURES = "A run that is not ok counts as all the calls that it was allowed."
_MAP_KEY = (
    f"The column calls is the geometric mean of the calls of g. {_FAILURES} The column digits is "
    "the mean of the correct digits. A miss is a result that is ok but further off than its error. "
    "The column ms is the median processor time of a run."
)
_RAW_KEY = (
    "The columns sum and predict are the mean correct digits of each method's own last entry, from "
    "the most terms. "
)
_SIGNS = (
    "The column ms is the median processor time of a call, in milliseconds. A + means that every "
    "digit is right, and = marks a tie."
)


def _refusals(ranking: Sequence[Standing]) -> list[str]:
    """Each reason once, after the methods that it holds for."""
    groups: dict[str, list[str]] = {}
    for s in ranking:
        for reason in filter(None, s.note.split(" / ")):
            subject, _, rest = reason.partition(" ")
            named = subject.rstrip(":") in (s.method, s.method.partition("(")[0])
            groups.setdefault(rest if named else reason, []).append(s.method)
    listed = [f"{', '.join(methods)}: {reason}" for reason, methods in groups.items()]
    return ["Some methods gave no value in some trials, for these reasons."] * bool(listed) + listed
