"""The command `compare`."""

import contextlib
import multiprocessing
import signal
from argparse import Namespace
from concurrent.futures import Executor, ProcessPoolExecutor
from typing import Any

import attrs

import antilimit as al
from antilimit._cli import sources
from antilimit._errors import InputError
from antilimit._harness.suite import DEFAULT_TERMS
from antilimit._input.arguments import checked_integer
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
    with _workers(arguments.jobs) as executor:
        comparison = al.compare(
            _problems(arguments),
            arguments.method and sources.listed(arguments.method),
            z=sources.number(arguments.z, "--z") if arguments.z else None,
            answer=sources.number(arguments.answer, "--answer") if arguments.answer else None,
            terms=terms or None,
            digits=arguments.digits if len(arguments.digits) > 1 else arguments.digits[0],
            raw=arguments.raw,
            noise=arguments.noise,
            seed=arguments.seed,
            executor=executor,
        )
    # The trials are saved first, so that nothing is lost if a table or a plot cannot be made.
    if arguments.csv:
        comparison.to_csv(arguments.csv)
    chosen = {"by": arguments.by, "task": arguments.task, "goal": arguments.goal}
    goal = {"goal": arguments.goal} if arguments.goal else {}
    print(comparison.to_json() if arguments.json else comparison.table(**chosen))
    if arguments.markdown:
        comparison.to_markdown(arguments.markdown, **chosen)
    if arguments.latex:
        comparison.to_latex(arguments.latex, **chosen)
    if arguments.html:
        comparison.to_html(arguments.html, **goal)
    if arguments.plot:
        comparison.plot(arguments.plot, kind=arguments.plot_kind, **goal)
    return 130 if comparison.interrupted else 0


def _is_only_a_raw_ranking(arguments: Namespace) -> bool:
    """Such a table reads the trials with the most terms, and no others."""
    others = ("by", "goal", "json", "csv", "html", "plot")
    return arguments.raw and not any(getattr(arguments, name) for name in others)


def _problems(arguments: Namespace) -> Any:
    is_sequence = bool(arguments.sequence or arguments.sizes or arguments.steps)
    if is_sequence and arguments.z:
        raise InputError("a sequence has no --z")
    if arguments.file is not None:
        if arguments.example:
            raise InputError("give either a FILE, - for standard input, or --example NAME")
        problem = sources.problem(arguments, spare=1, reads_nodes=is_sequence)
        return attrs.evolve(problem, is_sequence=is_sequence)
    if is_sequence:
        raise InputError(
            "--sequence, --sizes and --steps describe a FILE; an example knows its own"
        )
    return arguments.example and sources.listed(arguments.example)


def _workers(jobs: int) -> contextlib.AbstractContextManager[Executor | None]:
    if checked_integer(jobs, "--jobs", 1, 1024) == 1:
        return contextlib.nullcontext()
    # Ctrl-C is for the parent, which keeps what is finished. A fork would copy its progress bar.
    return ProcessPoolExecutor(
        jobs, multiprocessing.get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_IGN)
    )
