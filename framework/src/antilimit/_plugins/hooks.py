"""The pluggy hooks. They only register things, so pluggy never runs in an inner loop."""

from collections.abc import Iterable

import pluggy

from antilimit._plugins.problem import Problem
from antilimit._plugins.protocol import Method

GROUP = "antilimit"

hookspec = pluggy.HookspecMarker(GROUP)
hookimpl = pluggy.HookimplMarker(GROUP)


@hookspec
def antilimit_methods() -> Iterable[Method]:
    """Return the plugin's transformations and predictors, with their default options."""
    raise NotImplementedError


@hookspec
def antilimit_problems() -> Iterable[Problem]:
    """Return test problems to add to the catalogue."""
    raise NotImplementedError
