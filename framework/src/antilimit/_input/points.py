"""The points of an iteration: numbers or arrays of any shape, as flat vectors of real doubles."""

import contextlib
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antilimit._errors import InputError, InputTypeError, quoted
from antilimit._input import units
from antilimit._input.arguments import once
from antilimit._input.containers import array_of
from antilimit._numbers.vectors import Floats, is_finite


def numeric(x: Any, name: str) -> NDArray[Any]:
    """An array of floats or complex numbers, in which a masked one is NaN."""
    array = x
    if type(x) is float or (type(x) is np.ndarray and x.dtype == float):
        return np.asarray(x)
    if type(x) is not np.ndarray or x.dtype == object:
        x = units.without_unit(once(x, name), name)
        array = np.asarray(x) if np.isscalar(x) else array_of(x)
    if array.dtype.kind in "fc" and np.finfo(array.dtype).bits <= 64:
        return array  # type: ignore[no-any-return]
    kinds = set(map(type, array.flat))
    if array.dtype.kind in "fciuO" and not kinds & {str, type(None)}:
        is_complex = any(issubclass(k, np.complexfloating) for k in kinds)
        narrow = kinds & {np.float16, np.float32, np.complex64}
        for dtype in (complex,) if is_complex else (float, complex):
            with contextlib.suppress(TypeError, ValueError, OverflowError):
                return np.asarray(array.astype(dtype), np.result_type(*narrow, dtype(0)))
    raise InputTypeError(
        f"{name} must be a number or a rectangular array of numbers, not {quoted(x)}"
    )


def plain(array: NDArray[Any]) -> Any:
    """An array without axes as a number, which is Python's own if it has such a type."""
    return array.item() if array.dtype in (float, complex) else array[()]


class Layout(NamedTuple):
    """The shape of the points, and the type of number in which g computes."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]

    @classmethod
    def of(cls, x: NDArray[Any], gx: NDArray[Any]) -> "Layout":
        is_complex = x.dtype.kind == "c"
        return cls(x.shape, np.promote_types(gx.dtype, np.complex64) if is_complex else gx.dtype)

    @property
    def size(self) -> int:
        """The length of a flat vector."""
        return math.prod(self.shape) * (2 if self.dtype.kind == "c" else 1)

    @property
    def rounding(self) -> float:
        return float(np.finfo(self.dtype).eps)

    def flat(self, x: NDArray[Any], name: str) -> Floats | None:
        """A copy of x, with two reals for a complex number; or None if x is outside g's domain."""
        if x.shape != self.shape:
            raise InputError(f"{name} has shape {x.shape}, but the starting point has {self.shape}")
        is_complex = self.dtype.kind == "c"
        if x.dtype.kind == "c" and not is_complex:  # as from a root of a negative number
            x = np.where(x.imag, np.nan, x.real)
        vector = x.astype(complex if is_complex else float, order="C").ravel().view(float)
        return vector if is_finite(vector) else None

    def shaped(self, vector: Floats) -> Any:
        """A copy of the vector, in the user's form."""
        numbers = vector.view(complex) if self.dtype.kind == "c" else vector
        array = numbers.astype(self.dtype).reshape(self.shape)
        return array if self.shape else plain(array)
