"""The tables of values that papers print: convergence, and predictions beside the true ones."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from antilimit._errors import InputError
from antilimit._harness.digits import most_digits
from antilimit._harness.numerals import Footer, exactly, numeral
from antilimit._harness.records import Trial, are_of_maps, attempted, standing
from antilimit._harness.suite import request_for
from antilimit._harness.summaries import grouped, refusals
from antilimit._input import probes, reading
from antilimit._input.arguments import BITS_PER_DIGIT, as_list, checked_integer
from antilimit._input.data import Format, Kind, Request
from antilimit._input.problem import Problem
from antilimit._numbers.arithmetic import Balls, precision
from antilimit._numbers.escalation import refine, starting_bits
from antilimit._results.export import export
from antilimit._results.shown import Shown

_MARKS = "The leading digits that agree with the {} value are set in bold, or counted in brackets."


def table(
    trials: Sequence[Trial], problem: Problem, by: str | None, task: str, digits: int | None
) -> Shown:
    """The values of the trials on one problem, with the methods in the order given."""
    if are_of_maps(trials):
        raise InputError("a table of values is for a series or a sequence, and not for maps")
    if by not in (None, "terms"):
        raise InputError(f"a table of values is by terms, not by {by}")
    if len({trial.case for trial in trials}) > 1:
        raise InputError("a table of values needs a comparison with one noise and one precision")
    trials = [trial for trial in trials if trial.task == task]
    labels = list(dict.fromkeys(trial.method for trial in attempted(trials, task)))
    notes = refusals([standing(*x) for x in grouped(trials, lambda trial: trial.method).items()])
    if not labels:
        raise InputError(" ".join([f"no method has a value for the task {task!r}.", *notes[1:]]))
    most = min(
        t.precision or math.floor(most_digits(t.value, None)) for t in trials if not t.failure
    )
    if digits is not None and checked_integer(digits, "digits", 1, 10**9) > most:
        raise InputError(f"the results have {most} digits; for more, compare with digits={digits}")
    shown = (
        _convergence(trials, labels, problem, digits or most)
        if task == "sum"
        else _predictions(trials, labels, problem, digits or most, every=by is not None)
    )
    noisy = [f"The methods' input had a relative noise of {trials[0].noise:g}."]
    return shown._replace(notes=[*notes, *shown.notes, *noisy * bool(trials[0].noise)])


def plain_value(problem: Problem, count: int, digits: int | None) -> Any:
    """The partial sum of so many terms, or that element of a sequence."""
    data = reading.read(problem.take(count), request_for(problem, digits))
    wanted = Format(kind=Kind.MPMATH, bits=2 * data.bits, is_complex=data.is_complex)

    def compute(balls: Balls) -> tuple[Any, list[Any]]:
        last = probes.unperturbed(balls, data).elements[-1]
        return last, [last]

    value, balls = refine(compute, wanted.bits, starting_bits(wanted.bits, count))
    with precision(balls.bits):
        return export(value, wanted, balls)


def _convergence(
    trials: Sequence[Trial], labels: Sequence[str], problem: Problem, digits: int
) -> Shown:
    lines = {
        count: [plain_value(problem, count, digits), *_entries(own, labels)]
        for count, own in sorted(grouped(trials, lambda trial: trial.terms).items())
    }
    answer, is_known = problem.answer, problem.answer is not None
    like = answer if is_known else _median(lines[max(lines)][1:])
    signed = _has_negative([*lines.values(), [answer]])
    rows = [
        [str(count), *(numeral(x, like, digits, is_true=is_known, signed=signed) for x in line)]
        for count, line in lines.items()
    ]
    notes = [f"The table gives each method's own last entry for {problem.name}."]
    if is_known:
        rows.append([Footer("exact"), *[_truth(answer, digits, signed)] * (1 + len(labels))])
        notes[0] += " " + _MARKS.format("exact")
    plain = "element" if problem.is_sequence else "partial sum"
    return Shown(["terms", plain, *labels], rows, range(1), notes)


def _predictions(
    trials: Sequence[Trial], labels: Sequence[str], problem: Problem, digits: int, every: bool
) -> Shown:
    """The predictions from `every` count of terms, or from the most that leave the most to test."""
    places = grouped((t for t in trials if not t.failure), lambda t: (t.terms, t.ahead))
    most = max(places, key=lambda place: place[::-1])[0]
    lines = {
        (count, count + ahead - 1): _entries(own, labels)
        for (count, ahead), own in sorted(places.items())
        if every or count == most
    }
    truth = as_list(problem.coefficients)
    first, step = Request().indexing_of(problem.coefficients)
    signed = _has_negative([*lines.values(), [truth[n] for _, n in lines]])
    rows = [
        [
            *[str(count)] * every,
            str(first + step * n),
            *(numeral(x, truth[n], digits, is_true=True, signed=signed) for x in line),
            _truth(truth[n], digits, signed),
        ]
        for (count, n), line in lines.items()
    ]
    note = (
        f"The table gives the coefficients of {problem.name} as predicted from "
        f"{'so many terms' if every else f'the first {most}'}. {_MARKS.format('true')}"
    )
    return Shown([*["terms"] * every, "n", *labels, "true"], rows, range(1 + every), [note])


def _entries(trials: Iterable[Trial], labels: Sequence[str]) -> list[Any]:
    found = {trial.method: trial.entry for trial in trials}
    return [found.get(label) for label in labels]


def _median(values: Iterable[Any]) -> Any:
    """The value of median size, or None if none is finite."""
    finite = sorted(filter(exactly, values), key=abs)
    return finite[len(finite) // 2] if finite else None


def _has_negative(lines: Iterable[Iterable[Any]]) -> bool:
    return any(parts[0] < 0 for line in lines for parts in map(exactly, line) if parts)


def _truth(x: Any, digits: int, signed: bool) -> str:
    """A true value, without the digits that a rounded number does not have."""
    if isinstance(x, float | complex):
        digits = min(digits, 15)
    elif hasattr(x, "_mpf_") or hasattr(x, "_mpc_"):
        bits = max(x.real._mpf_[3], x.imag._mpf_[3])
        digits = min(digits, math.floor(max(bits, 53) / BITS_PER_DIGIT))
    elif isinstance(x, str | Decimal) and (written := str(x).lower().partition("e")[0]).count("."):
        digits = min(digits, sum(map(str.isdigit, written.lstrip("+-0."))) or 1)
    return numeral(x, x, digits, is_true=False, signed=signed)
