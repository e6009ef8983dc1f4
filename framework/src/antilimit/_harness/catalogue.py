"""The test problems by name: the built-in ones, and those that plugins add."""

from antilimit._errors import InputError, PluginError, quoted
from antilimit._harness import builtin
from antilimit._plugins.problem import Problem
from antilimit._plugins.registry import registry


def catalogue() -> dict[str, Problem]:
    """The built-in problems and those of plugins, by name."""
    found = {problem.name: problem for problem in builtin.problems()}
    plugins = registry()
    for origin, problem in plugins.contributions("antilimit_problems"):
        if not isinstance(problem, Problem):
            plugins.fail(origin, PluginError(f"{quoted(problem)} is not a Problem"))
        elif problem.name in found:
            plugins.fail(origin, PluginError(f"the problem name {problem.name!r} is taken"))
        else:
            found[problem.name] = problem
    plugins.report()
    return found


def example(name: str) -> Problem:
    """A problem of the catalogue."""
    known = catalogue()
    if name not in known:
        raise InputError(f"unknown problem {quoted(name)}. The catalogue has: {', '.join(known)}")
    return known[name]
