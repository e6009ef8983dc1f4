"""The points of an iteration: numbers or arrays of any shape, as flat vectors of real doubles."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antilimit._errors import InputError, InputTypeError, quoted
from antilimit._input import units
from antilimit._input.arguments import once
from antilimit._input.containers import array_of
from antilimit._input.survey import is_short
from antilimit._plugins.vector import Floats


def numeric(x: Any, name: str) -> NDArray[Any]:
    """An array of floats or complex numbers, in which a masked one is NaN."""
    x = (
        x
        if type(x) is np.ndarray and x.dtype != object
        else units.without_unit(once(x, name), name)
    )
    array = x if type(x) is np.ndarray else np.asarray(x) if np.isscalar(x) else array_of(x)
    if array.dtype.kind in "fc":
        is_long = np.finfo(array.dtype).bits > 64
        return array.astype(complex if array.dtype.kind == "c" else float) if is_long else array
    if array.dtype.kind in "iuO" and not any(isinstance(y, str | None) for y in array.flat):
        narrow = {type(y) for y in array.flat} & {np.float16, np.float32, np.complex64}
        for dtype in (float, complex):
            try:
                if dtype is complex or not any(
                    isinstance(y, np.complexfloating) for y in array.flat
                ):
                    found = array.astype(dtype)
                    return found.astype(np.result_type(*narrow, dtype(0))) if narrow else found
            except (TypeError, ValueError, OverflowError):
                continue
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
        if not x.size:
            raise InputError("the starting point is empty")
        return cls(x.shape, np.result_type(gx, np.complex64) if x.dtype.kind == "c" else gx.dtype)

    @property
    def rounding(self) -> float:
        return float(np.finfo(self.dtype).eps)

    def flat(self, x: NDArray[Any], name: str) -> Floats | None:
        """A copy, with a complex number as two real ones. None if it is not in g's domain."""
        if x.shape != self.shape:
            raise InputError(f"{name} has shape {x.shape}, but the starting point has {self.shape}")
        is_complex = self.dtype.kind == "c"
        if x.dtype.kind == "c" and not is_complex:  # as from a root of a negative number
            x = np.where(x.imag, np.nan, x.real)
        vector = x.astype(complex if is_complex else float, order="C").ravel().view(float)
        return vector if np.isfinite(vector).all() else None

    def shaped(self, vector: Floats) -> Any:
        """A copy, in the user's form."""
        numbers = vector.view(complex) if self.dtype.kind == "c" else vector
        array = numbers.astype(self.dtype).reshape(self.shape)
        return array if self.shape else plain(array)


def probed(vector: Floats) -> list[float]:
    """A few components, from which to tell the rounding."""
    return [float(vector[i]) for i in (0, len(vector) // 2, -1)]


def visible_rounding(numbers: Iterable[float], point: Floats) -> float:
    """The 2-norm of a point's rounding, if numbers like its own were single or were printed."""
    if len(distinct := set(numbers) - {0}) < 4:
        return 0
    size = float(np.linalg.norm(point))
    bits = [abs(x.as_integer_ratio()[0]) for x in distinct]
    bits = sorted((n // (n & -n)).bit_length() for n in bits)
    if bits[len(bits) // 2] >= 20 and bits[-1] <= 24:
        return 2.0**-23 * size
    if not all(is_short(x) or x.is_integer() for x in distinct):
        return 0
    decimals = [Decimal(repr(x)).normalize().as_tuple() for x in distinct]
    places, digits = [-int(x.exponent) for x in decimals], [len(x.digits) for x in decimals]
    if max(places) > 0 and 2 * places.count(max(places)) > len(distinct):
        return 10.0 ** -max(places) / 2 * len(point) ** 0.5  # type: ignore[no-any-return]
    is_cut = max(digits) > 2 and 2 * digits.count(max(digits)) > len(distinct)
    return 10.0 ** (1 - max(digits)) / 2 * size if is_cut else 0
