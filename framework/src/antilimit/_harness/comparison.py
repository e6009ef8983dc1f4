"""The result of a comparison: its trials, their ranking, and ways to show and save them."""

import csv
import io
import json
import math
import os
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from antilimit._errors import AntilimitError, InputError, printable
from antilimit._harness import markup, report, summaries
from antilimit._harness.records import Standing, Trial, are_of_maps, standing
from antilimit._input.problem import Problem
from antilimit._naming import public
from antilimit._pickles import stored
from antilimit._plugins import names, registry
from antilimit._plugins.protocol import Method
from antilimit._results.display import in_full
from antilimit._results.figures import MissingExtraError
from antilimit._results.shown import Shown

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Destination = str | os.PathLike[str] | None

WIDTH = 100


@attrs.frozen(repr=False)
class Summary:
    """One table of a comparison. It prints as text, and shows as a table in a notebook."""

    _shown: Shown

    def __repr__(self) -> str:
        wrap = textwrap.TextWrapper(WIDTH, subsequent_indent="  ", break_on_hyphens=False).wrap
        notes = [line for note in self._shown.notes for line in wrap(printable(note))]
        return self._shown._replace(notes=notes).text()

    def _repr_html_(self) -> str:
        return self._shown.html()


@public
@stored
@attrs.frozen(repr=False, eq=False)
class Comparison:
    """What `compare` found. It prints as a ranked table."""

    trials: tuple[Trial, ...]
    _problems: Mapping[str, Problem]
    _methods: Mapping[str, str | Method]
    interrupted: bool = False
    """Whether the run was stopped, so that some trials are missing."""

    def ranking(self, by: str = "sum") -> list[Standing]:
        """The methods, best first by the digits of their "sum" or of what they "predict".

        On maps they are ranked by their calls of g.
        """
        if by not in ("sum", "predict"):
            raise InputError(f"rank by 'sum' or by 'predict', not by {by!r}")

        def merit(row: Standing) -> list[float]:
            if row.calls is not None:
                return [round(row.calls, 9)]
            digits = [row.sum_digits, row.prediction_digits]
            return [
                math.inf if x is None else -round(x, 9)
                for x in (digits if by == "sum" else digits[::-1])
            ]

        own = summaries.grouped(self.trials, lambda trial: trial.method)
        rows = sorted(
            (standing(method, own.get(method, [])) for method in self._methods), key=merit
        )
        firsts = [merit(row)[0] for row in rows]
        return [attrs.evolve(row, rank=1 + firsts.index(merit(row)[0])) for row in rows]

    def table(
        self, by: str | None = None, *, task: str = "sum", goal: float | None = None
    ) -> Summary:
        """Digits by "terms", "kind", "problem", "noise" or "precision"; without `by`, the ranking.

        `task` is "sum" or "predict". With a `goal`, the table has what so many digits cost.
        """
        return Summary(self._table(by, task, goal))

    def _table(self, by: str | None = None, task: str = "sum", goal: float | None = None) -> Shown:
        if by is None and goal is None:
            overview = summaries.of_maps if are_of_maps(self.trials) else summaries.overview
            shown = overview(self.trials, self.ranking(task))
        else:
            shown = summaries.pivot(self.trials, self.ranking(task), by or "problem", task, goal)
        missing = ["The run was interrupted, so some trials are missing."] * self.interrupted
        changed = (
            f"{label} is {names.written(method)}."
            for label, method in self._methods.items()
            if not isinstance(method, str) and "(" not in label and _has_own_options(method)
        )
        return shown._replace(notes=list(map(printable, [*shown.notes, *changed, *missing])))

    def __repr__(self) -> str:
        return repr(self.table())

    def _repr_html_(self) -> str:
        return self._table().html()

    def to_markdown(
        self,
        path: Destination = None,
        *,
        by: str | None = None,
        task: str = "sum",
        goal: float | None = None,
    ) -> str:
        """A `table` in Markdown. The text is returned, and written to `path` if there is one."""
        return _saved(markup.markdown(self._table(by, task, goal)), path)

    def to_latex(
        self,
        path: Destination = None,
        *,
        by: str | None = None,
        task: str = "sum",
        goal: float | None = None,
    ) -> str:
        """A `table` as a LaTeX `tabular`, which needs no package."""
        return _saved(markup.latex(self._table(by, task, goal)), path)

    def to_html(self, path: Destination = None, *, goal: float = 8) -> str:
        """One page with all the tables and plots, which opens without a network."""
        summary = (
            f"{len(self._methods):,} methods on {len(self._problems):,} problems, "
            f"in {len(self.trials):,} trials."
        )
        return _saved(report.page(summary, self._sections(goal)), path)

    def _sections(self, goal: float) -> Iterator[tuple[str, Any]]:
        def picture(kind: str) -> Any:
            try:
                return self.plot(kind=kind, goal=goal)
            except AntilimitError as error:
                return f"This plot is left out: {error}"

        varied = [by for by in summaries.AXES if len({getattr(t, by) for t in self.trials}) > 1]
        yield "Ranking", self._table()
        if are_of_maps(self.trials):
            yield "Performance profile", picture("profile")
            yield "Calls by problem", self._table("problem")
            return
        yield "Convergence", picture("convergence")
        yield "Performance profile", picture("profile")
        for by in varied:
            if by in ("noise", "precision"):
                yield f"Effect of {by}", picture(by)
            yield f"Digits by {by}", self._table(by)
        yield (
            f"Cost of {goal:g} digits",
            self._table("kind" if "kind" in varied else None, goal=goal),
        )
        if any(trial.task == "predict" and not trial.failure for trial in self.trials):
            yield "Predictions", picture("prediction")
            yield "Digits of predictions by terms", self._table("terms", "predict")

    def to_frame(self) -> Any:
        """The trials as a pandas DataFrame, with `ok` as one more column."""
        try:
            import pandas
        except ImportError:
            raise MissingExtraError("to_frame needs pandas: run `pip install pandas`") from None
        columns = [*attrs.fields_dict(Trial), "ok"]
        rows = ([getattr(trial, name) for name in columns] for trial in self.trials)
        frame = pandas.DataFrame(rows, columns=columns)
        frame["status"] = [None if t.status is None else t.status.name for t in self.trials]
        return frame.astype(
            dict.fromkeys(["digits", "raw_digits", "stated_digits", "seconds"], float)
        )

    def _records(self) -> list[dict[str, Any]]:
        return [
            {
                **attrs.asdict(trial, recurse=False),
                "value": None if trial.failure else in_full(trial.value),
                "error": None if trial.error is None else in_full(trial.error),
                "status": None if trial.status is None else trial.status.name,
            }
            for trial in self.trials
        ]

    def to_csv(self, path: Destination = None) -> str:
        """One row for each trial. The text is returned, and written to `path` if there is one."""
        text = io.StringIO()
        writer = csv.DictWriter(text, list(attrs.fields_dict(Trial)), lineterminator="\n")
        writer.writeheader()
        for record in self._records():
            writer.writerow(
                record
                | {k: markup.inert(record[k]) for k in ("problem", "method", "failure", "kind")}
            )
        return _saved(text.getvalue(), path)

    def to_json(self, path: Destination = None) -> str:
        """The ranking and the trials, with values and errors as strings that keep every digit."""
        ranking = [attrs.asdict(row) for row in self.ranking()]
        return _saved(json.dumps({"ranking": ranking, "trials": self._records()}, indent=1), path)

    def plot(
        self,
        path: Destination = None,
        *,
        kind: str | None = None,
        problem: str | None = None,
        method: str | None = None,
        highlight: Sequence[str] | None = None,
        goal: float = 8,
        cost: str = "terms",
    ) -> "Figure":
        """Draw "convergence", "prediction", a "lattice", or by default these three side by side.

        The further kinds are digits against "noise" or "precision", and a performance "profile" of
        the `cost`, in "terms" or "seconds", of reaching `goal` digits. Curves are means over the
        problems unless one is named. Methods not in `highlight` are grey; by default your own and
        the best stand out. The lattice is that of the first problem and the best transformation
        unless others are named. Needs the extra `plot`.
        """
        from antilimit._harness import plots

        wanted = plots.Wanted(kind, problem, method, highlight, goal, cost)
        return plots.draw(self.trials, self.ranking(), self._problems, self._methods, path, wanted)


def _has_own_options(method: Method) -> bool:
    usual = registry.registry().methods.get(method.name)
    return type(usual) is type(method) and usual != method


def _saved(text: str, path: Destination) -> str:
    if path is not None:
        try:
            Path(path).write_text(text, encoding="utf-8")
        except OSError as error:
            raise InputError(f"cannot write {os.fspath(path)!r}: {error.strerror}") from None
    return text
