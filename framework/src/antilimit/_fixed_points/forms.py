"""The forms in which users keep a point: an array, or nested dicts, tuples and lists of arrays."""

import cmath
import copy
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antilimit._errors import InputError, InputTypeError, quoted
from antilimit._input.containers import axes
from antilimit._input.points import Layout, numeric
from antilimit._input.sizes import check_size
from antilimit._numbers.vectors import Floats

Arrays = list[NDArray[Any]]


def is_nested(x: Any) -> bool:
    """Whether x is more than one array. A list or tuple of numbers, or of rows, is an array."""
    if not isinstance(x, list | tuple):
        return isinstance(x, Mapping)
    if hasattr(x, "_fields"):
        return True
    items = () if set(map(type, x)) <= {float, int} else x
    return any(is_nested(item) or axes(item) for item in items)


def _keys(x: Any) -> list[Any]:
    return list(x) if isinstance(x, Mapping) else list(range(len(x)))


def _like(branch: Any, items: list[Any]) -> Any:
    """A container of the same kind as `branch`, with these items."""
    if not isinstance(branch, Mapping):
        return branch._make(items) if hasattr(branch, "_fields") else type(branch)(items)
    made = copy.copy(branch) if isinstance(branch, dict) else {}
    for key, item in zip(branch, items, strict=True):
        made[key] = item
    return made


def _outline(x: Any, *, is_inner: bool = False) -> Any:
    """The containers of x, with None in place of each array."""
    if not (is_nested(x) or (is_inner and isinstance(x, tuple))):
        return None
    return _like(x, [_outline(x[key], is_inner=True) for key in _keys(x)])


def _stacked_shape(outline: Any, shapes: Iterator[tuple[int, ...]]) -> tuple[int, ...] | None:
    """The shape of the one array whose rows these lists and tuples hold, if there is such."""
    if outline is None:
        return next(shapes)
    if isinstance(outline, Mapping) or hasattr(outline, "_fields"):
        return None
    rows = {_stacked_shape(row, shapes) for row in outline}
    shape = rows.pop() if len(rows) == 1 else None
    return None if shape is None else (len(outline), *shape)


def _filled(outline: Any, leaves: Iterator[Any]) -> Any:
    if outline is None:
        return next(leaves)
    return _like(outline, [_filled(outline[key], leaves) for key in _keys(outline)])


def copied(x: Any) -> Any:
    """A copy of a point that `Form.shaped` has made, for a function that may overwrite it."""
    if isinstance(x, np.ndarray):
        return x.copy()
    if isinstance(x, dict | list | tuple):
        return _like(x, [copied(x[key]) for key in _keys(x)])
    return x


def _leaves(outline: Any, x: Any, name: str, spreads: bool = False) -> Iterator[tuple[str, Any]]:
    """The parts of x that stand for arrays, with their names. If `spreads`, a number is for all."""
    if outline is None:
        yield name, x
        return
    keys, is_dict = _keys(outline), isinstance(outline, Mapping)
    if spreads and not (isinstance(x, Mapping | list | tuple) or axes(x)):
        x = dict.fromkeys(keys, x)
    elif not (isinstance(x, Mapping) if is_dict else isinstance(x, list | tuple) or axes(x)):
        kind = "dict" if is_dict else "list or tuple"
        raise InputTypeError(f"{name} must be a {kind}, as in the starting point, not {quoted(x)}")
    elif set(_keys(x)) != set(keys):
        has, wanted = (quoted(k) if is_dict else len(k) for k in (_keys(x), keys))
        noun = f"the keys {has}" if is_dict else f"length {has}"
        raise InputError(f"{name} has {noun}, but the starting point has {wanted}")
    for key in keys:
        yield from _leaves(outline[key], x[key], f"{name}[{key!r}]", spreads)


def _overlap(a: Any, b: Any) -> bool:
    return isinstance(a, np.ndarray) and isinstance(b, np.ndarray) and np.shares_memory(a, b)


class Form:
    """Turns points of one form into flat vectors and back. Each array has its own `Layout`."""

    stacks = False
    """Whether the arrays are handed out as the rows of one. Released pickles lack this."""

    def __init__(self, outline: Any, layouts: list[Layout], *, may_stack: bool = False) -> None:
        self._outline, self._layouts = outline, layouts
        if may_stack and outline is not None:
            self.stacks = bool(_stacked_shape(outline, (layout.shape for layout in layouts)))
        self._ends = np.cumsum([layout.size for layout in layouts]).tolist()

    @classmethod
    def of(cls, x: Any, gx: Any = None, *, may_stack: bool = True, by_rows: bool = False) -> "Form":
        """The form of x, with the types of number that g(x) has, if that is given."""
        check_size(x, "x0")
        # Rows that g returns as one array are read as one, which is far quicker than `by_rows`.
        outline = None if isinstance(x, list | tuple) and axes(gx) and not by_rows else _outline(x)
        arrays = [numeric(leaf, name) for name, leaf in _leaves(outline, x, "x0")]
        if not any(array.size for array in arrays):
            raise InputError("the starting point is empty")
        values = cls(outline, []).arrays(gx, "g(x)") or arrays
        return cls(outline, list(map(Layout.of, arrays, values)), may_stack=may_stack)

    @property
    def is_nested(self) -> bool:
        return self._outline is not None

    @property
    def count(self) -> int:
        """How many numbers a point has, real or complex."""
        return sum(int(np.prod(layout.shape)) for layout in self._layouts)

    def arrays(self, x: Any, name: str) -> Arrays | None:
        """The arrays of x; or None if x is None or one NaN, which stand for a failure of g."""
        if x is None:
            return None
        check_size(x, name)
        if self._outline is None or np.isscalar(x):
            array = numeric(x, name)
            if not (array.shape or cmath.isfinite(array)):
                return None
            if self._outline is None:
                return [array]
        return [numeric(leaf, path) for path, leaf in _leaves(self._outline, x, name)]

    def flat(self, arrays: Arrays | None, name: str) -> Floats | None:
        """A copy of the arrays as one vector, or None if they are not in g's domain."""
        if arrays is None:
            return None
        if self._outline is None:
            return self._layouts[0].flat(arrays[0], name)
        parts = list(map(Layout.flat, self._layouts, arrays, self._names(name)))
        finite = [part for part in parts if part is not None]
        return np.concatenate(finite) if len(finite) == len(parts) else None

    def finite(self, x: Any, name: str, advice: str = "") -> Floats:
        """x as one vector. A number that is not finite is refused by its index."""
        arrays = self.arrays(x, name)
        if (vector := self.flat(arrays, name)) is not None:
            return vector
        for array, layout, path in zip(
            arrays or (), self._layouts, self._names(name), strict=False
        ):
            if layout.flat(array, path) is None:
                bad = ~np.isfinite(array) | ((layout.dtype.kind != "c") & (array.imag != 0))
                index = np.argwhere(np.atleast_1d(bad))[0].tolist()
                where = f"{path}{index if array.shape else ''} is {array[bad][0]}"
                raise InputError(f"{name} is not finite: {where}{advice}")
        raise InputError(f"{name} is not finite{advice}")

    def shared(self, x: Any, gx: Any) -> list[bool]:
        """For each array of x, whether that of g(x) is in the same memory."""
        if self._outline is None:
            return [_overlap(x, gx)]
        pairs = zip(_leaves(self._outline, x, ""), _leaves(self._outline, gx, ""), strict=True)
        return [_overlap(a, b) for (_, a), (_, b) in pairs]

    def _names(self, name: str) -> list[str]:
        return [path for path, _ in _leaves(self._outline, self._outline, name)]

    def parts(self, vector: Floats) -> list[Floats]:
        """The stretches of a vector that belong to each array."""
        return [vector[a:b] for a, b in zip([0, *self._ends], self._ends, strict=False)]

    def shaped(self, vector: Floats) -> Any:
        """A copy of the vector, in the user's form."""
        if self._outline is None:
            return self._layouts[0].shaped(vector)
        nest = _filled(self._outline, map(Layout.shaped, self._layouts, self.parts(vector)))
        return np.array(nest) if self.stacks else nest

    def tolerances(self, atol: Any) -> Floats:
        """A tolerance for each component of the vector."""
        check_size(atol, "atol")
        parts = []
        leaves = _leaves(self._outline, atol, "atol", spreads=True)
        for layout, (name, leaf) in zip(self._layouts, leaves, strict=True):
            array = numeric(leaf, name)
            if array.dtype.kind == "c" or not (np.isfinite(array) & (array > 0)).all():
                raise InputError(f"{name} must be positive and finite, not {quoted(leaf)}")
            if array.shape not in ((), layout.shape):
                raise InputError(
                    f"{name} has shape {array.shape}, but must be one number or have the shape "
                    f"of the starting point, {layout.shape}"
                )
            parts.append(np.repeat(array, layout.size // (array.size or 1)).astype(float))
        return np.concatenate(parts)
