"""Coefficients together with their indices and uncertainties."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import attrs

from antilimit._errors import InputError, quoted


def _as_tuple(numbers: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(numbers)


@attrs.frozen
class Series(Sequence[Any]):
    """Coefficients as `read_series` returns them, accepted wherever a list of numbers is.

    Coefficient i belongs to z^(first_index + i * index_step). `uncertainties` are independent
    standard deviations. A slice is a `Series` that keeps its indices and uncertainties.
    """

    __module__ = "antilimit"

    coefficients: tuple[Any, ...] = attrs.field(converter=_as_tuple)
    uncertainties: tuple[Any, ...] | None = attrs.field(
        default=None, converter=attrs.converters.optional(_as_tuple), kw_only=True
    )
    first_index: int = attrs.field(default=0, kw_only=True)
    index_step: int = attrs.field(default=1, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.first_index, int):
            raise InputError(f"first_index must be an integer, not {quoted(self.first_index)}")
        if not isinstance(self.index_step, int) or self.index_step < 1:
            raise InputError(f"index_step must be 1 or more, not {quoted(self.index_step)}")
        if self.uncertainties is not None and len(self.uncertainties) != len(self):
            raise InputError(
                f"there are {len(self)} coefficients but {len(self.uncertainties)} uncertainties"
            )

    @property
    def indices(self) -> range:
        """The power of z that each coefficient belongs to."""
        stop = self.first_index + len(self) * self.index_step
        return range(self.first_index, stop, self.index_step)

    def __len__(self) -> int:
        return len(self.coefficients)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.coefficients)

    def __getitem__(self, position: int | slice) -> Any:
        if not isinstance(position, slice):
            return self.coefficients[position]
        indices = self.indices[position]
        return Series(
            self.coefficients[position],
            uncertainties=None if self.uncertainties is None else self.uncertainties[position],
            first_index=indices.start,
            index_step=indices.step,
        )
