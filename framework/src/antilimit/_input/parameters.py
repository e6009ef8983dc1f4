"""Arrays among a function's `args`. Each item must give what it would in a call of its own."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

from antilimit._errors import InputError
from antilimit._input import units
from antilimit._input.containers import array_of, axes

_MAY_OVERFLOW = (np.add, np.subtract, np.multiply, np.square, np.power, np.left_shift)
_EXACT = (
    *_MAY_OVERFLOW,
    np.remainder,
    np.floor_divide,
    np.true_divide,
    np.bitwise_and,
    np.right_shift,
    np.negative,
)
_LARGEST = 2**62


class _Integers(np.ndarray[Any, Any]):
    """Integers that compute as Python's do, where NumPy's would wrap around or refuse."""

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        # `k *= n` makes a new array, whose type may differ.
        if any(isinstance(x, _Integers) for x in options.get("out", ())):
            del options["out"]
        are_whole = all(
            isinstance(x, int | _Integers) or np.asarray(x).dtype.kind in "iu" for x in inputs
        )
        inputs = tuple(np.asarray(x) if isinstance(x, _Integers) else x for x in inputs)
        is_long = [np.asarray(x).dtype == object for x in inputs]
        if are_whole and method == "__call__" and ufunc in _EXACT:
            if ufunc is np.power and np.any(inputs[1] < 0):
                return ufunc(*(np.asarray(x, float) for x in inputs))
            if any(is_long) or (ufunc in _MAY_OVERFLOW and _overflows(ufunc, inputs)):
                exact = ufunc(*(np.asarray(x).astype(object) for x in inputs))
                if ufunc is np.true_divide:
                    return exact.astype(float)
                return exact.astype(np.int64 if abs(exact).max() < _LARGEST else object).view(
                    _Integers
                )
        inputs = tuple(
            np.asarray(x, float) if long else x for x, long in zip(inputs, is_long, strict=True)
        )
        result = getattr(ufunc, method)(*inputs, **options)
        is_whole = type(result) is np.ndarray and result.dtype.kind == "i"
        return result.view(_Integers) if is_whole else result


def _overflows(ufunc: Any, inputs: tuple[Any, ...]) -> bool:
    floats = [np.asarray(x, float) for x in inputs]
    rough = floats[0] * 2 ** floats[1] if ufunc is np.left_shift else ufunc(*floats)
    return not all(np.all(abs(x) < _LARGEST) for x in (rough, *floats))


def is_array(x: Any) -> bool:
    """A column of polars has no axes, and needs no help unless its numbers are integers."""
    is_column = hasattr(type(x), "__array__") and hasattr(type(x), "is_sorted")
    return bool(axes(x)) or (is_column and np.asarray(x).dtype.kind in "iu")


def as_parameter(x: Any) -> Any:
    """An array that can be indexed as NumPy's can, with its unit if it has one."""
    if units.unit_of(x):
        return x.quantity if hasattr(type(x), "quantity") else units.unwrapped(x)
    array = array_of(x)
    is_whole = array.dtype.kind in "iu" and int(array.max(initial=0)) < 2**63
    return array.astype(np.int64, copy=False).view(_Integers) if is_whole else array


def check_labels(arrays: Mapping[str, Any]) -> None:
    """Arrays are paired by position, so those of xarray and pandas must agree in their labels."""
    labelled = {name: _labels(x) for name, x in arrays.items()}
    for (name, own), (other, its) in itertools.combinations(labelled.items(), 2):
        for (dim, index), (its_dim, its_index) in zip(own[::-1], its[::-1], strict=False):
            if None not in (dim, its_dim) and dim != its_dim:
                raise InputError(
                    f"{name} and {other} would be paired along the dimensions {dim!r} and "
                    f"{its_dim!r}; give them the same dimensions with xarray.broadcast"
                )
            if index is not None and its_index is not None and not index.equals(its_index):
                raise InputError(
                    f"{name} and {other} have different labels, or the same in another order; "
                    "align them, or pass their `to_numpy()` to pair them by position"
                )


def _labels(x: Any) -> list[tuple[Any, Any]]:
    """The name and the index of each axis, where it has them."""
    if hasattr(type(x), "dims") and hasattr(type(x), "indexes"):
        return [(dim, x.indexes.get(dim)) for dim in x.dims]
    return [(None, index) for index in x.axes] if hasattr(type(x), "reindex_like") else []
