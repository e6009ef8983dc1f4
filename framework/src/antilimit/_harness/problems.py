"""Test problems, and the catalogue that plugins can add to."""

from typing import Any

import attrs

from antilimit._errors import PluginError, quoted
from antilimit._registry import registry


@attrs.frozen
class Problem:
    """A power series to try methods on."""

    name: str
    coefficients: Any = attrs.field(repr=False)
    """A list or `Series`, or a function from a count to that many coefficients."""
    z: Any = attrs.field(default=1, kw_only=True)
    answer: Any = attrs.field(default=None, kw_only=True)
    """The sum at z, if it is known."""
    kind: str = attrs.field(default="", kw_only=True)
    about: str = attrs.field(default="", kw_only=True)

    def take(self, count: int) -> Any:
        """The first `count` coefficients, or as many as there are."""
        source = self.coefficients
        return source(count) if callable(source) else source[:count]


def catalogue() -> dict[str, Problem]:
    """The built-in problems and those of plugins, by name."""
    from antilimit._harness.builtin import problems

    found = {problem.name: problem for problem in problems()}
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
