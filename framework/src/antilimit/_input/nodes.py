"""The sizes or steps at which the elements of a sequence were computed."""

import itertools
import operator
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from antilimit._errors import InputError, TooLargeError, quoted
from antilimit._input.arguments import as_list
from antilimit._input.survey import read_number, unrounded
from antilimit._numbers.arithmetic import fraction, rational
from antilimit._numbers.literals import ExactComplex

MAX_NODES = 1_000


class Nodes(NamedTuple):
    """Sizes, or inverse steps, in rising order."""

    values: tuple[Fraction, ...]
    order: list[int]
    """Where each was in the user's list."""
    rounded: bool
    """Some came as floats that are not whole."""


def given(sizes: Any, steps: Any) -> list[Any] | None:
    """Whichever of the two there is, as a list."""
    if sizes is not None and steps is not None:
        raise InputError("give either sizes, which grow, or steps, which go to 0, but not both")
    if sizes is None and steps is None:
        return None
    return as_list(sizes, "sizes") if steps is None else as_list(steps, "steps")


def read(sizes: Any, steps: Any, count: int | None = None) -> Nodes | None:
    """The nodes of `count` values, if there are any."""
    if (items := given(sizes, steps)) is None:
        return None
    name = "size" if steps is None else "step"
    if len(items) > MAX_NODES:
        raise TooLargeError(f"there are more than {MAX_NODES:,} {name}s; pass a selection")
    if count is not None and len(items) != count:
        raise InputError(f"there are {count} values but {len(items)} {name}s")
    if len(items) < 2:
        raise InputError(
            f"one {name} is too few to extrapolate from; give at least two, or better five"
        )
    places: dict[Fraction, int] = {}
    rounded = False
    for i, item in enumerate(items):
        x = read_number(item, f"{name} {i}")
        if isinstance(x, complex | ExactComplex) or not x > 0:
            raise InputError(f"{name} {i} is {quoted(item)}; {name}s must be real and positive")
        rounded |= isinstance(x, float) and not x.is_integer()
        node = fraction(rational(unrounded(x))) ** (1 if steps is None else -1)
        if node in places:
            raise InputError(f"{name}s {places[node]} and {i} are both {quoted(item)}; drop one")
        places[node] = i
    values = tuple(sorted(places))
    return Nodes(values, [places[node] for node in values], rounded)


def is_regular(nodes: Sequence[Fraction] | None) -> bool:
    """Whether they are evenly or geometrically spaced, as far as they may have been typed."""
    if nodes is None:
        return True
    gaps, ratios = (
        [f(b, a) for a, b in itertools.pairwise(nodes)] for f in (operator.sub, operator.truediv)
    )
    return any(max(x) - min(x) <= min(x) / 10**12 for x in (gaps, ratios))
