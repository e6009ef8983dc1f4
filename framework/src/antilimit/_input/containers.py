"""Take numbers out of arrays of any library, without changing their type or losing a mask.

A number's type tells how it was rounded, and most ways out of an array widen it to a double.
"""

from collections.abc import Mapping, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antilimit._errors import InputTypeError
from antilimit._input import units

_COLUMN_NAMES = ("column_names", "colnames", "columns")  # of Arrow, astropy, and pandas or polars


def _can(x: Any, method: str) -> bool:
    """The type is asked, since a frame has its labels as attributes and a wrapper forwards them."""
    return hasattr(type(x), method)


def _is_frame(x: Any) -> bool:
    return _can(x, "__getitem__") and any(_can(x, name) for name in _COLUMN_NAMES)


def as_array(x: Any) -> Any:
    """A buffer, or another container that hides its type from a loop, as an array; or else x."""
    if x is None or isinstance(x, list | tuple | str | bytes | float | int | np.ndarray | Mapping):
        return x
    if _is_frame(x := units.bare(x)):
        return _table(_computed(x))
    if _can(x, "__array__"):
        if _can(x, "ndim") or not isinstance(x, Sized):
            return x
        array = np.asanyarray(x)
        return array if array.dtype.kind in "fc" else x
    try:
        array = np.asarray(memoryview(x))
    except (TypeError, ValueError, BufferError):
        return x
    # Its integers are exact, as those of a list are.
    return array if array.dtype.kind in "fc" else array.astype(object)


def _computed(x: Any) -> Any:
    """What a lazy array or one with a unit stands for. NumPy would drop the mask."""
    x = units.bare(x)
    return x.compute() if _can(x, "__dask_graph__") else x


def axes(x: Any) -> int:
    """The number of axes of an array of any library, a data frame or a buffer; otherwise 0."""
    if isinstance(x, np.ndarray):
        return x.ndim
    if _is_frame(x):
        return 2
    if isinstance(x, Mapping):
        return 0
    x = as_array(x)
    return getattr(x, "ndim", 0) if _can(x, "__array__") else 0


def _in_numpy(x: Any) -> NDArray[Any]:
    # pandas' own types of float would become doubles or objects.
    kind = getattr(getattr(x, "dtype", None), "numpy_dtype", None)
    if kind is not None and kind.kind == "f":
        return np.asarray(x.to_numpy(dtype=kind, na_value=np.nan))
    array: NDArray[Any] = np.asanyarray(_computed(x))
    return array


def items_of(source: Any) -> list[Any]:
    """The numbers of an array of one dimension, with `np.ma.masked` where one is masked."""
    array = _in_numpy(source)
    numbers = np.asarray(array)
    doubles = numbers.dtype.kind not in "fc" or numbers.dtype in (np.float64, np.complex128)
    items: list[Any] = numbers.tolist() if doubles else list(numbers)
    if is_masked(array):
        for i in np.flatnonzero(np.ma.getmaskarray(array)):
            items[i] = np.ma.masked
    return items


def is_masked(x: Any) -> bool:
    """Whether any of it is masked. `np.ma` is slow to import, and is left to those who use it."""
    x = _computed(x)
    return _can(x, "filled") and bool(np.ma.is_masked(x))


def array_of(source: Any) -> NDArray[Any]:
    """An array, or rectangular nested rows, as a plain array with NaN where a number is masked.

    It is of objects unless one machine type is that of all the numbers.
    """
    source = as_array(_computed(source))
    if _can(source, "__array__") and not isinstance(source, Mapping):
        array = _in_numpy(source)
        if not is_masked(array):
            return np.asarray(array)
        numbers = np.array(array, dtype=None if array.dtype.kind in "fc" else object)
        numbers[np.ma.getmaskarray(array)] = np.nan
        return numbers
    if not _holds_arrays(source):
        return np.array(source, dtype=object)
    rows = [array_of(row) for row in source]
    if len({row.shape for row in rows}) > 1:
        return np.fromiter(source, object)
    kinds = {row.dtype for row in rows}
    # Integers in a list are exact, and a machine type would have them computed in doubles.
    alike = len(kinds) == 1 and kinds.pop().kind in "fc"
    return np.stack(rows if alike else list(map(_objects, rows)))


def _table(frame: Any) -> NDArray[Any]:
    """A data frame, column by column, since its own conversion widens them to a common type."""
    if not (_can(frame, "__len__") and _can(frame, "__array__")):
        raise InputTypeError(f"a {type(frame).__name__} has no numbers yet; collect it first")
    names = next(getattr(frame, name) for name in _COLUMN_NAMES if _can(frame, name))
    # pandas allows a name twice.
    found = [x for _, x in frame.items()] if _can(frame, "items") else [frame[x] for x in names]
    units.common_unit(found, "the columns")
    if not (columns := list(map(array_of, found))):
        return np.empty((0, 0))
    if any(column.ndim != 1 for column in columns):
        raise InputTypeError("each column of a table must be a list of numbers; pass an array")
    kinds = {column.dtype for column in columns}
    narrow = len(kinds) > 1 and any(k.kind in "fc" and np.finfo(k).bits < 64 for k in kinds)
    alike = all(kind.kind in "fciu" for kind in kinds) and not narrow
    return np.stack(columns if alike else list(map(_objects, columns)), axis=-1)


def _holds_arrays(source: Any) -> bool:
    if not isinstance(source, list | tuple):
        return False
    kinds = dict(zip(map(type, source), source, strict=True))
    if any(map(axes, kinds.values())):
        return True
    if any(hasattr(kind, "__array__") and not issubclass(kind, np.generic) for kind in kinds):
        return True
    return any(issubclass(kind, list | tuple) for kind in kinds) and any(map(_holds_arrays, source))


def _objects(array: NDArray[Any]) -> NDArray[Any]:
    return np.fromiter(items_of(array.ravel()), object, array.size).reshape(array.shape)
