"""Take numbers out of arrays of any library, without changing their type or losing a mask.

A number's type tells how it was rounded, and most ways out of an array widen it to a double.
"""

from collections.abc import Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray


def as_array(x: Any) -> Any:
    """A buffer, or another container that hides its type from a loop, as an array; or else x."""
    if x is None or isinstance(x, list | tuple | str | bytes | float | int | np.ndarray):
        return x
    if hasattr(x, "__array__"):
        if hasattr(x, "ndim") or not isinstance(x, Sized):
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
    """What a lazy array stands for. NumPy's own conversion would drop the mask."""
    return x.compute() if hasattr(x, "__dask_graph__") else x


def is_array(x: Any) -> bool:
    """Whether it is an array of NumPy, pandas, Dask or the like, or a buffer."""
    x = as_array(x)
    return hasattr(x, "__array__") and getattr(x, "ndim", 0) > 0


def items_of(source: Any) -> list[Any]:
    """The numbers of an array of one dimension, with `np.ma.masked` where one is masked."""
    array = np.asanyarray(_computed(source))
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
    return hasattr(x, "filled") and bool(np.ma.is_masked(x))


def array_of(source: Any) -> NDArray[Any]:
    """An array, or rectangular nested rows, as a plain array with NaN where a number is masked.

    It is of objects unless one machine type is that of all the numbers.
    """
    source = as_array(_computed(source))
    if hasattr(source, "columns") and len(set(getattr(source, "dtypes", ()))) > 1:
        return _table(source)
    if hasattr(source, "__array__"):
        array = np.asanyarray(source)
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


def _table(source: Any) -> NDArray[Any]:
    """A data frame, which would widen its columns to a common type."""
    if not any(getattr(kind, "itemsize", 8) < 8 and kind.kind == "f" for kind in source.dtypes):
        return np.asarray(source)
    return np.stack([_objects(array_of(column)) for _, column in source.items()], axis=-1)


def _holds_arrays(source: Any) -> bool:
    if not isinstance(source, list | tuple):
        return False
    kinds = dict(zip(map(type, source), source, strict=True))
    if any(map(is_array, kinds.values())):
        return True
    if any(hasattr(kind, "__array__") and not issubclass(kind, np.generic) for kind in kinds):
        return True
    return any(issubclass(kind, list | tuple) for kind in kinds) and any(map(_holds_arrays, source))


def _objects(array: NDArray[Any]) -> NDArray[Any]:
    return np.fromiter(items_of(array.ravel()), object, array.size).reshape(array.shape)
