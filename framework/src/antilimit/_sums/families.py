"""A function of n that stands for many series: by its `args`, by returning arrays, or by z."""

import contextlib
import functools
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from antilimit._errors import InputError, InputTypeError, quoted
from antilimit._input import units
from antilimit._input.arguments import checked_size
from antilimit._input.batches import is_nested
from antilimit._input.containers import array_of
from antilimit._input.data import Request
from antilimit._input.parameters import as_parameter, check_labels, is_array
from antilimit._input.points import numeric
from antilimit._input.survey import read_number
from antilimit._numbers.arithmetic import DOUBLES, EPSILON
from antilimit._numbers.literals import ExactComplex
from antilimit._sums.block import times_powers
from antilimit._sums.evaluator import Evaluator, called, is_function
from antilimit._sums.spans import Function, Span, TwoSided

Indices: TypeAlias = NDArray[np.intp]

_APART = 1e-3  # the share by which an item's value may depend on the others, as through a solver
_MIXES = (
    "the function mixes the items of an array in `args`, which stand for separate series; "
    "if the array is one parameter, pass it as a tuple or let the function close over it"
)


class Family:
    """The terms of many series, as flat arrays of doubles."""

    def __init__(self, function: Callable[..., Any], args: tuple[Any, ...], z: Any, shape: Any):
        """`shape` is that of the function's values if no array among `args` decides it."""
        self._function, self._own_shape = function, shape
        arrays = {f"args[{i}]": x for i, x in enumerate(args) if is_array(x)}
        check_labels(arrays | {"z": z})
        for x in (*arrays.values(), z):  # before any is computed or copied
            checked_size(getattr(x, "shape", ()))
        self._args = [as_parameter(x) if is_array(x) else x for x in args]
        self._arrays = [i for i, x in enumerate(args) if is_array(x)]
        self._z = None if type(z) is int and z == 1 else _doubles(z, "z")
        shapes = {f"args[{i}]": self._args[i].shape for i in self._arrays}
        shapes |= {"the function's values": shape or (), "z": getattr(self._z, "shape", ())}
        try:
            self.shape = np.broadcast_shapes(*shapes.values())
        except ValueError:
            listed = " and ".join(f"{name} of shape {x}" for name, x in shapes.items() if x)
            raise InputError(f"{listed} do not broadcast; add an axis to one of them") from None
        self.size = checked_size(self.shape)
        self.computes_all = bool(shape)
        """Whether each call computes every series, however few are left."""
        self._is_untried = bool(arrays)
        """Whether the function has yet to show that it treats each item by itself."""
        self._unit: str | None = None
        self.rounding = EPSILON
        """That of the coarsest type that the function has returned."""

    def terms(self, which: Indices, span: Span, join: Any = None) -> Function:
        """The function from k = 0, 1, ... to the term that these series draw in that place."""
        args = [self._items(x, which) if i in self._arrays else x for i, x in enumerate(self._args)]
        z = None if self._z is None else self._items(self._z, which)
        first = 0 if span.start is None else span.start

        def call(n: int, items: Any = slice(None)) -> Any:
            # The function may overwrite its arguments.
            own = [x[items].copy() if i in self._arrays else x for i, x in enumerate(args)]
            return self._checked(called(lambda n: self._function(n, *own), n, first), n, which)

        def term(n: int) -> Any:
            values = call(n)
            if self._is_untried and n == first + 2 and len(which) > 1:
                self._is_untried = False
                # An item among copies of itself keeps its place, and so its rounding.
                for i in (0, -1):
                    alone = values[i]
                    with contextlib.suppress(Exception):  # a solver may refuse equal items
                        alone = call(n, np.full(len(which), i))[i]
                    if abs(values[i] - alone) > _APART * abs(values[i]) + _APART * abs(alone):
                        raise InputTypeError(_MIXES)
            return values if z is None else times_powers(values, z, n)

        if span.start is not None:
            return lambda k: term(first + k)
        return span.outwards(term, join) if join else TwoSided(span, term)

    def refuse_units(self, name: str) -> None:
        """Let the function's values, which have this name in messages, have no unit."""
        function = self._function
        self._function = lambda *arguments: units.without_unit(function(*arguments), name)

    def _items(self, array: NDArray[Any], which: Indices) -> NDArray[Any]:
        if array.shape == self.shape and len(self.shape) == 1:
            return array[which]
        places = np.unravel_index(which, self.shape)[len(self.shape) - array.ndim :]
        picked = array[tuple(x * (size > 1) for x, size in zip(places, array.shape, strict=True))]
        return picked if array.ndim else np.broadcast_to(picked, which.shape)

    def _checked(self, value: Any, n: int, which: Indices) -> NDArray[Any]:
        values = value
        if type(value) is not np.ndarray or value.dtype not in (float, complex) or self._unit != "":
            values = self._converted(value, f"the value at n = {n}")
        expected = which.shape if self._own_shape is None else self._own_shape
        if values.shape not in ((), expected):
            cause = f"its first had shape {expected}"
            if self._own_shape is None:
                cause = f"it was given arrays of shape {expected}; pass every array in `args`"
            raise InputTypeError(
                f"the function's value at n = {n} has shape {values.shape}, but {cause}"
            )
        if self.computes_all and values.shape:
            return self._items(values, which)
        return values if values.shape else np.broadcast_to(values, which.shape)

    def _converted(self, value: Any, name: str) -> NDArray[Any]:
        unit = units.common_unit(value, name)
        values = numeric(
            _parsed(np.asanyarray(units.bare(value)).view(np.ndarray) if unit else value), name
        )
        if values.any():  # 0 fits any unit
            if self._unit not in (None, unit):
                raise InputTypeError(*units.mixed(name, self._unit or "", unit).args)
            self._unit = unit
        self.rounding = max(self.rounding, float(np.finfo(values.dtype).eps))
        return values.astype(complex if values.dtype.kind == "c" else float)


def _parsed(x: Any) -> Any:
    return DOUBLES.number(read_number(x, "it")) if isinstance(x, str | ExactComplex) else x


def _doubles(x: Any, name: str) -> NDArray[Any]:
    array = numeric(_parsed(x), name)
    return array.astype(complex if array.dtype.kind == "c" else float)


def with_args(source: Any, args: Any, request: Request, span: Span, far: bool = False) -> Any:
    """The input of a call, with a function bound to its `args`, or made a `Family`."""
    if not isinstance(args, tuple):
        raise InputTypeError(f"args must be a tuple, as in args=(x,), not {quoted(args)}")
    if not is_function(source):
        if args:
            raise InputError("args= needs a function of n, which is then called as f(n, *args)")
        return source
    shape, function = None, source
    if not any(map(is_array, args)):
        function, args = functools.partial(_with_copies, source, args) if args else source, ()
        if span.count == 0 or request.sizes is not None or request.steps is not None:
            return function
        function, value = _peeked(function, request, span)
        if not (is_nested(value) or is_nested(request.z)):
            return function
        shape = array_of(value).shape if is_nested(value) else ()
        function = function if shape else functools.cache(function)
    options = request._asdict() | {"far": far or None, "exact": request.exact or None}
    for name in ("digits", "exact", "uncertainties", "sizes", "steps", "raw", "far"):
        if options[name] is not None and options[name] is not False:
            raise InputError(
                f"{name}= cannot serve many series from one function, which are drawn in order and "
                "summed in doubles; leave it out, or make a call for each series"
            )
    return Family(function, args, request.z, shape)


def _with_copies(function: Callable[..., Any], args: tuple[Any, ...], n: int) -> Any:
    return function(n, *(x.copy() if isinstance(x, np.ndarray) else x for x in args))


def _peeked(function: Function, request: Request, span: Span) -> tuple[Function, Any]:
    """The function's first value, and a function that gives it without computing it again."""
    first = next(n for n in (span.start, span.last, 0) if n is not None)
    (value,) = (evaluator := Evaluator.of(function, request._replace(start=first))).all(1)
    known = {first: value} if evaluator.lowest == evaluator.bits else {}
    return (lambda n: known.pop(n) if n in known else function(n)), value
