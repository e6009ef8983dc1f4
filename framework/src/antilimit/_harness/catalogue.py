"""The test problems by name and by kind: those of plugins, and those registered in this process."""

from collections.abc import Callable, Iterable
from typing import Any

from antilimit._errors import InputError, PluginError, quoted
from antilimit._input.problem import Problem
from antilimit._plugins.registry import registry


def catalogue(kind: str | None = None) -> dict[str, Problem]:
    """The test problems, whose answers are known.

    kind: a kind such as "alternating", or a set such as "maps". By default, all series and
        sequences that are listed by `antilimit examples`.

    Returns a dictionary from names to `Problem`s.

    >>> import antilimit as al
    >>> al.catalogue("alternating")["ln2"].take(3)
    [Fraction(1, 1), Fraction(-1, 2), Fraction(1, 3)]
    """
    known = _every_problem()
    if kind is None:
        return known
    if chosen := {name: problem for name, problem in known.items() if problem.kind == kind}:
        return chosen
    if make := collections().get(kind):
        return {problem.name: problem for problem in make()}
    raise InputError(f"unknown kind {quoted(kind)}; there are: {', '.join(kinds())}")


def _every_problem() -> dict[str, Problem]:
    found: dict[str, Problem] = {}
    plugins = registry()
    for origin, problem in plugins.contributions("antilimit_problems"):
        if not isinstance(problem, Problem):
            plugins.fail(origin, PluginError(f"{quoted(problem)} is not a Problem"))
        elif problem.name not in found or gives_way(found[problem.name]):
            found[problem.name] = problem
        elif not gives_way(problem):
            plugins.fail(origin, PluginError(f"the problem name {problem.name!r} is taken"))
    plugins.report()
    return found | plugins.problems


def gives_way(problem: Problem) -> bool:
    """Outside the core a name is not reserved, so that the catalogue can grow."""
    return not problem.core


def collections() -> dict[str, Callable[[], Iterable[Any]]]:
    return dict(pair for _, pair in registry().contributions("antilimit_collections"))


def kinds() -> list[str]:
    return [*dict.fromkeys(x.kind for x in _every_problem().values() if x.kind), *collections()]


def named(name: str) -> list[Problem]:
    """One problem of the catalogue, or those of a kind."""
    if name in (known := _every_problem()):
        return [known[name]]
    if name in kinds():
        return list(catalogue(name).values())
    raise _unknown(name, [*known, *kinds()])


def example(name: str) -> Problem:
    """One problem of the catalogue."""
    if name not in (known := _every_problem()):
        raise _unknown(name, list(known))
    return known[name]


def _unknown(name: str, known: list[str]) -> InputError:
    import difflib

    nearest = difflib.get_close_matches(name, known, n=3, cutoff=0.5)
    hint = f" Did you mean {' or '.join(map(repr, nearest))}?" if nearest else ""
    return InputError(f"unknown problem {quoted(name)}.{hint} `antilimit examples` lists them all")
