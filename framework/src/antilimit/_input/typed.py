"""The kinds of input that a type checker can tell apart, for the overloads of the calls."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias, TypedDict, TypeVar

import numpy as np

Exact: TypeAlias = int | Fraction | Decimal | str
Scalar: TypeAlias = complex | Exact
Endless: TypeAlias = Callable[[Any], Any] | Iterator[Any]

# Type variables, because mypy would take a plain array type as a hint to the shape of np.ones(...).
Matrix = TypeVar("Matrix", bound="np.ndarray[tuple[int, int, *tuple[int, ...]], Any]")
Vector = TypeVar("Vector", bound="np.ndarray[tuple[int], np.dtype[np.floating[Any]]]")


class Measuring(TypedDict, total=False):
    """The keywords of `predict` that leave the kind of number as it is."""

    uncertainties: Any
    axis: int


class Reading(Measuring, total=False):
    """Those of `limit` and `sum_series`."""

    max_terms: int | None
    start: float | None
    sizes: Any
    raw: bool
    steps: Any


class Precision(TypedDict, total=False):
    digits: int | None
    exact: bool


class AnyPrediction(Measuring, Precision):
    """All keywords of `predict`."""


class AnyLimit(Reading, Precision):
    """All keywords of `limit`."""


class Summing(Reading, total=False):
    """Those of `sum_series` that leave the kind of number as it is."""

    last: float | None
    far: bool


class AnySum(Summing, Precision):
    """All keywords of `sum_series`."""
