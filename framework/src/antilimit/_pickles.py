"""Pickles that keep every digit, and that still load after classes have moved or gained fields."""

import functools
import sys
from importlib import import_module
from types import ModuleType
from typing import Any

import attrs
import numpy as np

from antilimit._naming import Class
from antilimit._numbers.deferred import libmp, mpmath

# The modules that released pickles name and that are gone, each with the module that has its
# names now. "" is `antilimit` itself, and a leading dot is within it.
_MOVED = {
    **dict.fromkeys(["_approximant", "_calls", "_drivers", "_iterations", "_protocol"], ""),
    **dict.fromkeys(["_estimates", "_estimates.accelerator", "_harness.problems", "_series"], ""),
    **dict.fromkeys(["_input.pickling", "_numbers.pickling", "_results.pickling"], "._pickles"),
    **{
        f"_iterations.{name}": f"._fixed_points.{name}"
        for name in ("accuracy", "basis", "history", "search", "steering", "walk")
    },
    "_calls.functions": "._registration.functions",
    "_drivers.steffensen": "._fixed_points.steffensen",
    "_harness.builtin": "antilimit_catalogue.core",
    "_numbers.inputs": "._input.data",
}
_RENAMED = {"Data": "Format"}


def install_former_modules() -> None:
    """Put a stand-in for each such module where `pickle` looks. It imports only when asked."""

    def find(module: str, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(import_module(module or ".", "antilimit"), _RENAMED.get(name, name))

    for old, new in _MOVED.items():
        stand_in = sys.modules[f"antilimit.{old}"] = ModuleType(f"antilimit.{old}")
        vars(stand_in)["__getattr__"] = functools.partial(find, new)


def stored(cls: Class) -> Class:
    """Pickle a frozen attrs class by its fields. A field that a pickle lacks gets its default."""
    aliases = {field.name: field.alias for field in attrs.fields(cls)}

    def reduce(self: Any) -> tuple[Any, ...]:
        fields = {f.alias: whole(getattr(self, f.name)) for f in attrs.fields(type(self))}
        return _rebuild, (type(self), fields)

    def set_state(self: Any, state: dict[str, Any]) -> None:  # as released pickles ask
        type(self).__init__(self, **{aliases.get(name, name): x for name, x in state.items()})

    # A shallow copy by way of `reduce` would hold the stand-ins of `whole`.
    members = {"__reduce__": reduce, "__setstate__": set_state, "__copy__": lambda self: self}
    for name, member in members.items():
        setattr(cls, name, member)
    return cls


def _rebuild(cls: type, fields: dict[str, Any]) -> Any:
    return cls(**fields)


def whole(x: Any) -> Any:
    """A stand-in for x that loads with all digits. mpmath 1.4 would round them on loading."""
    if isinstance(x, mpmath.mpf | mpmath.mpc):
        return _StandIn(x)
    if type(x) in (list, tuple):
        return type(x)(map(whole, x))
    if type(x) is dict:
        return {key: whole(item) for key, item in x.items()}
    if isinstance(x, np.ndarray) and x.dtype == object:
        return np.frompyfunc(whole, 1, 1)(x)
    return x


class _StandIn:
    def __init__(self, x: Any) -> None:
        # Plain integers, or the pickle would need gmpy2 if its writer had that.
        is_complex = isinstance(x, mpmath.mpc)
        parts = [tuple(map(int, part)) for part in (x._mpc_ if is_complex else [x._mpf_])]
        self.arguments = (parts if is_complex else parts[0], is_complex)

    def __reduce__(self) -> tuple[Any, ...]:
        return _number, self.arguments


def _number(parts: Any, is_complex: bool) -> Any:
    if is_complex:
        return mpmath.mp.make_mpc(tuple(_number(part, False)._mpf_ for part in parts))
    sign, mantissa, exponent, length = parts
    return mpmath.mp.make_mpf((sign, libmp.MPZ(mantissa), exponent, length))
