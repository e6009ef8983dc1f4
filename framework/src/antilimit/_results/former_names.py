"""The private names in the pickles of earlier releases, led to where the things are now."""

import functools
import sys
from importlib import import_module
from types import ModuleType
from typing import Any

# A module that is gone, and the one that has its names now. "" is `antilimit` itself, and a
# leading dot is within it. A plugin is imported only when a pickle asks for one of its names.
_MOVED = {
    "_approximant": "",
    "_estimates": "",
    "_estimates.accelerator": "",
    "_harness.builtin": "antilimit_catalogue.core",
    "_harness.problems": "",
    "_protocol": "",
    "_series": "",
    "_numbers.inputs": "._input.data",
    "_results.pickling": "._input.pickling",
    "_numbers.pickling": "._input.pickling",
    "_calls": "",
    "_calls.functions": "._registration.functions",
    "_drivers": "",
    "_drivers.steffensen": "._fixed_points.steffensen",
    "_iterations": "",
    **{
        f"_iterations.{name}": f"._fixed_points.{name}"
        for name in ("accuracy", "basis", "history", "search", "steering", "walk")
    },
}
_RENAMED = {"Data": "Format"}


def _find(module: str, name: str) -> Any:
    if name.startswith("__"):
        raise AttributeError(name)
    return getattr(import_module(module or ".", "antilimit"), _RENAMED.get(name, name))


def install() -> None:
    """Put a stand-in for each old module where `pickle` looks for it."""
    for old, new in _MOVED.items():
        stand_in = sys.modules[f"antilimit.{old}"] = ModuleType(f"antilimit.{old}")
        vars(stand_in)["__getattr__"] = functools.partial(_find, new)
