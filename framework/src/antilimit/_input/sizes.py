"""The limits on the size and depth of a point."""

import math
from collections import deque
from collections.abc import Mapping
from typing import Any

import numpy as np

from antilimit._errors import TooLargeError

MAX_NUMBERS = 10**9
MAX_ITEMS = 10**7
"""Items of lists, dicts and the like cost far more time and memory than numbers in arrays."""
MAX_DEPTH = 50


def check_size(x: Any, name: str) -> None:
    """Refuse a point that is past a limit. A part that occurs many times is walked only once."""
    _counts(x, name, 0, {})


def _counts(
    x: Any, name: str, depth: int, known: dict[tuple[int, int], tuple[int, int]]
) -> tuple[int, int]:
    """How many numbers x has in arrays, and how many items in containers."""
    if depth > MAX_DEPTH:
        raise TooLargeError(f"{name} holds itself, or is nested more than {MAX_DEPTH} levels deep")
    if (parts := _parts(x)) is None:
        shape = getattr(x, "shape", ())
        return _checked(math.prod(shape) if isinstance(shape, tuple) else 1, 0, name)
    if (key := (id(x), depth)) not in known:
        numbers, items = _checked(0, len(parts), name)
        for part in () if set(map(type, parts)) <= {float, int} else _parts(x):
            more_numbers, more_items = _counts(part, name, depth + 1, known)
            numbers, items = _checked(numbers + more_numbers, items + more_items, name)
        known[key] = numbers, items
    return known[key]


def _parts(x: Any) -> Any:
    """The items of a container, or None for a number or an array of numbers."""
    if isinstance(x, np.ndarray):
        return np.asarray(x).flat if x.dtype == object else None
    if isinstance(x, range):
        return x[: MAX_ITEMS + 1]  # `len` fails on a longer one than memory could hold
    if isinstance(x, list | tuple | deque):
        return x
    return x.values() if isinstance(x, Mapping) else None


def _checked(numbers: int, items: int, name: str) -> tuple[int, int]:
    if numbers > MAX_NUMBERS or items > MAX_ITEMS:
        raise TooLargeError(
            f"{name} is too large: a point may have {MAX_NUMBERS:,} numbers in arrays, "
            f"and {MAX_ITEMS:,} items in lists, tuples, ranges and dicts"
        )
    return numbers, items
