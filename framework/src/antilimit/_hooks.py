"""The pluggy hooks. They only register things, so pluggy never runs in an inner loop."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pluggy

from antilimit._protocol import Method

if TYPE_CHECKING:
    from antilimit._harness import Problem

GROUP = "antilimit"

hookspec = pluggy.HookspecMarker(GROUP)
hookimpl = pluggy.HookimplMarker(GROUP)


@hookspec
def antilimit_methods() -> Iterable[Method]:
    """Return the plugin's transformations and predictors, with their default options."""
    raise NotImplementedError


@hookspec
def antilimit_problems() -> Iterable["Problem"]:
    """Return test problems to add to the catalogue."""
    raise NotImplementedError
