"""The command `compare`."""

from argparse import Namespace
from typing import Any

import attrs

import antilimit as al
from antilimit._cli import sources, workers
from antilimit._errors import InputError
from antilimit._harness.records import TASKS
from antilimit._harness.suite import DEFAULT_TERMS
from antilimit._input.arguments import checked_integer
from antilimit._predictions.single import MAX_COUNT
from antilimit._results.figures import new_figure


def compare(arguments: Namespace) -> int:
    """Rank methods on a file or on examples, by default the core of the catalogue."""
    if arguments.plot:
        new_figure(1)  # to learn before the work, and not after it, that matplotlib is missing
    # One count is the most to use, and several are those to try.
    counts = arguments.terms
    arguments.terms = counts and max(counts)
    terms = counts if counts and len(counts) > 1 else arguments.terms
    if not (terms or arguments.file or arguments.example) and _is_only_a_raw_ranking(arguments):
        terms = [DEFAULT_TERMS]
    problems = _problems(arguments)
    # The trials are saved first, so that nothing is lost if a table or a plot cannot be made.
    with workers.Interrupts() as pressed:
        with workers.pool(arguments.jobs) as executor:
            comparison = al.compare(
                problems,
                arguments.method and sources.listed(arguments.method),
                z=sources.number(arguments.z, "--z") if arguments.z else None,
                answer=sources.number(arguments.answer, "--answer") if arguments.answer else None,
                terms=terms or None,
                digits=arguments.digits if len(arguments.digits) > 1 else arguments.digits[0],
                raw=arguments.raw,
                noise=arguments.noise,
                seed=arguments.seed,
                executor=executor,
                tasks=arguments.tasks or TASKS,
                count=arguments.count,
            )
            pressed.ignore_the_rest()
        if arguments.csv:
            comparison.to_csv(arguments.csv)
    chosen = {name: getattr(arguments, name) for name in ("by", "task", "goal", "show")}
    goal = {"goal": arguments.goal} if arguments.goal else {}
    print(comparison.to_json() if arguments.json else comparison.table(**chosen))
    if arguments.markdown:
        comparison.to_markdown(arguments.markdown, times=arguments.times, **chosen)
    if arguments.latex:
        comparison.to_latex(arguments.latex, times=arguments.times, **chosen)
    if arguments.html:
        comparison.to_html(arguments.html, **goal)
    if arguments.plot:
        comparison.plot(arguments.plot, kind=arguments.plot_kind, task=arguments.task, **goal)
    return 130 if pressed.count else int(comparison.interrupted)


def _is_only_a_raw_ranking(arguments: Namespace) -> bool:
    """Whether only a raw ranking is wanted, which reads just the trials with the most terms."""
    others = ("by", "goal", "json", "csv", "html", "plot")
    return (
        arguments.raw
        and arguments.show == "digits"
        and not any(getattr(arguments, name) for name in others)
    )


def _problems(arguments: Namespace) -> Any:
    is_sequence = bool(arguments.sequence or arguments.sizes or arguments.steps)
    if is_sequence and arguments.z:
        raise InputError("a sequence has no --z")
    if arguments.file is not None:
        if arguments.example:
            raise InputError("give either a FILE, - for standard input, or --example NAME")
        spare = checked_integer(arguments.count, "--count", 1, MAX_COUNT)
        problem = sources.problem(arguments, spare, reads_nodes=is_sequence)
        return attrs.evolve(problem, is_sequence=is_sequence)
    if is_sequence:
        raise InputError(
            "--sequence, --sizes and --steps describe a FILE; an example knows its own"
        )
    return arguments.example and sources.listed(arguments.example)
