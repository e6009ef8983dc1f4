"""Pictures of a comparison, in which a few methods stand out and the rest are grey."""

import math
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from antilimit._errors import InputError, quoted
from antilimit._harness import lattice_plot
from antilimit._harness.records import (
    Standing,
    Trial,
    are_of_maps,
    attempted,
    final,
    mean_digits,
    terms_needed,
)
from antilimit._harness.summaries import cells, grouped
from antilimit._input.problem import Problem
from antilimit._plugins import registry
from antilimit._plugins.protocol import Method, Transformation
from antilimit._results.figures import literal, new_figure, save

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("convergence", "prediction", "lattice", "profile", "noise", "precision")

# Okabe and Ito's colours, which the colour-blind can tell apart. The markers do so in print.
_COLOURS = ("#D55E00", "#0072B2", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")
_MARKERS = "osD^vPX"
_STANDING_OUT = 5
_GREY = {"color": "#BBBBBB", "linewidth": 0.9, "zorder": 1}

Styles = Mapping[str, Mapping[str, Any]]


class Wanted(NamedTuple):
    kind: str | None
    problem: str | None
    method: str | None
    highlight: Sequence[str] | None
    goal: float
    cost: str


def draw(
    trials: Sequence[Trial],
    ranking: Sequence[Standing],
    problems: Mapping[str, Problem],
    methods: Mapping[str, str | Method],
    path: str | os.PathLike[str] | None,
    wanted: Wanted,
) -> "Figure":
    kind, problem, method, highlight, goal, cost = wanted
    if are_of_maps(trials):
        if kind not in (None, "profile"):
            raise InputError('a comparison on maps has one kind of plot: "profile"')
        kind = "profile"
    highlight = [highlight] if isinstance(highlight, str) else highlight
    choices = [
        (kind, KINDS, "kind"),
        (problem, problems, "problem"),
        (cost, ("terms", "seconds"), "cost"),
    ]
    for chosen, known, what in [*choices, *((x, methods, "method") for x in highlight or ())]:
        if chosen is not None and chosen not in known:
            raise InputError(f"unknown {what} {quoted(chosen)}; there are: {', '.join(known)}")
    ranked = [s.method for s in ranking if s.sum_digits is not None]
    lattices = [label for label in ranked if isinstance(methods[label], Transformation)]
    if (method is not None and method not in lattices) or (kind == "lattice" and not lattices):
        raise InputError(f"a lattice can be drawn for: {', '.join(lattices) or 'none of these'}")
    trials = [trial for trial in trials if problem in (None, trial.problem)]
    predicts = bool(attempted(trials, "predict"))
    kinds = (
        [kind]
        if kind
        else ["convergence", *["prediction"] * predicts, *["lattice"] * bool(lattices)]
    )
    styles = _styles(ranking, methods, highlight, kinds)

    figure = new_figure(len(kinds))
    for name, axes in zip(kinds, figure.subplots(1, len(kinds), squeeze=False)[0], strict=True):
        if name == "lattice":
            label, shown = method or lattices[0], problems[problem or next(iter(problems))]
            lattice_plot.draw(axes, trials, shown, label, methods[label])
            continue
        if name == "profile":
            _profile(axes, trials, styles, goal, cost)
        else:
            by = name if name in ("noise", "precision") else "terms"
            _curves(axes, trials, styles, by, "predict" if name == "prediction" else "sum")
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    _legend(figure, styles)
    if path is not None:
        save(figure, path)
    return figure


def _styles(
    ranking: Sequence[Standing],
    methods: Mapping[str, str | Method],
    highlight: Sequence[str] | None,
    kinds: Sequence[str],
) -> Styles:
    def is_users(label: str) -> bool:
        return not (isinstance(method := methods[label], str) or registry.is_calibrated(method))

    labels = [s.method for s in ranking]
    if highlight is None:
        best = sorted(ranking, key=lambda s: -(s.prediction_digits or 0))[0].method
        first = [*filter(is_users, labels), *[best] * ("prediction" in kinds), *labels]
        highlight = list(dict.fromkeys(first))[:_STANDING_OUT]
    if len(highlight) > len(_COLOURS):
        raise InputError(f"at most {len(_COLOURS)} methods can stand out")
    order = [label for label in labels if label in highlight]
    bright = {
        label: {"color": colour, "marker": marker, "markersize": 4, "linewidth": 1.5, "zorder": 3}
        for label, colour, marker in zip(order, _COLOURS, _MARKERS, strict=False)
    }
    return {label: bright.get(label, _GREY) for label in labels}


def _legend(figure: "Figure", styles: Styles) -> None:
    lines = {line.get_label(): line for axes in figure.axes for line in axes.get_lines()}
    drawn = [label for label in styles if literal(label) in lines]
    entries = [(lines[literal(x)], literal(x)) for x in drawn if styles[x] is not _GREY]
    if grey := [label for label in drawn if styles[label] is _GREY]:
        entries.append(
            (lines[literal(grey[0])], f"{len(grey)} others" if grey[1:] else literal(grey[0]))
        )
    if entries:
        handles, labels = zip(*entries, strict=True)
        figure.legend(handles, labels, loc="outside left center", frameon=False)


def _subject(trials: Sequence[Trial]) -> str:
    names = {trial.problem for trial in trials}
    return literal(names.pop()) if len(names) == 1 else f"{len(names)} problems"


def _curves(axes: Any, trials: Sequence[Trial], styles: Styles, by: str, task: str) -> None:
    table = {x: row for x, row in cells(trials, by, task).items() if x is not None}
    if by != "terms" and len(table) < 2:
        option = "noise=[0, 1e-12, 1e-8]" if by == "noise" else "digits=[10, 20, 40]"
        raise InputError(f"this plot needs a comparison with several values, such as {option}")
    places = dict(zip(table, table, strict=True))
    if by == "noise":
        # No noise is drawn to the left of the least, since a logarithmic axis has no zero.
        places = {x: x or min(filter(None, table)) / 100 for x in table}
        axes.set_xscale("log")
        axes.set_xticks(list(places.values()), [f"{x:g}" for x in places])
        axes.minorticks_off()
    else:
        axes.locator_params(axis="x", integer=True)
    for label, style in styles.items():
        if own := {places[x]: final(row[label]) for x, row in table.items() if label in row}:
            digits = [mean_digits(group) for group in own.values()]
            axes.plot(list(own), digits, label=literal(label), **style)
    shown = attempted(trials, task)
    true = all(trial.digits is not None or trial.failure for trial in shown)
    axes.set(
        title=f"{'Sum or limit' if task == 'sum' else 'Next coefficient'}: {_subject(shown)}",
        xlabel={"terms": "terms used", "noise": "relative noise", "precision": "digits of input"}[
            by
        ],
        ylabel="correct digits" if true else "digits claimed (answer not known)",
        ylim=(0, None),
    )


def _profile(axes: Any, trials: Sequence[Trial], styles: Styles, goal: float, cost: str) -> None:
    """Dolan and Moré's: the share of problems solved within a factor of the least cost of any."""
    sums = attempted(trials, "sum")
    cases = grouped(sums, lambda trial: trial.case)
    ratios: dict[str, list[float]] = {trial.method: [] for trial in sums}
    for own in cases.values():
        firsts = (terms_needed(x, goal) for x in grouped(own, lambda trial: trial.method).values())
        costs = {first.method: max(getattr(first, cost), 1e-6) for first in firsts if first}
        for label, spent in costs.items():
            ratios[label].append(spent / min(costs.values()))
    end = 1.15 * max((x for found in ratios.values() for x in found), default=2)
    for label in (label for label in styles if label in ratios):
        factors = sorted({1.0, *ratios[label], end})
        shares = [sum(x <= factor for x in ratios[label]) / len(cases) for factor in factors]
        style = {**styles[label], "markevery": math.ceil(len(factors) / 8)}
        axes.step(factors, shares, where="post", label=literal(label), **style)
    spent_on = "processor time" if cost != "terms" else "calls" if are_of_maps(sums) else "terms"
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(
        title=f"Reaching {goal:g} digits: {_subject(sums)}",
        xlabel=f"{spent_on}, over that of the best method",
        ylabel="share of problems",
        ylim=(0, 1.02),
    )
