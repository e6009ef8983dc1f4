"""The sizes or steps at which the elements of a sequence were computed."""

import itertools
import math
import operator
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import attrs

from antilimit._errors import InputError, TooLargeError, quoted
from antilimit._input import units
from antilimit._input.arguments import as_list
from antilimit._input.data import Data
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
    name = "sizes" if steps is None else "steps"
    units.common_unit(items := as_list(sizes if steps is None else steps, name), name)
    return items


def read(
    sizes: Any, steps: Any, count: int | None = None, may_repeat: bool = False
) -> Nodes | None:
    """The nodes of `count` values, if there are any. Those of measurements `may_repeat`."""
    if (items := given(sizes, steps)) is None:
        return None
    name = "size" if steps is None else "step"
    if len(items) > MAX_NODES:
        raise TooLargeError(f"there are more than {MAX_NODES:,} {name}s; pass a selection")
    if count is not None and len(items) != count:
        raise InputError(f"there are {count} values but {len(items)} {name}s")
    nodes: list[Fraction] = []
    places: dict[Fraction, int] = {}
    rounded = False
    for i, item in enumerate(items):
        x = read_number(item, f"{name} {i}")
        if isinstance(x, complex | ExactComplex) or not x > 0:
            raise InputError(f"{name} {i} is {quoted(item)}; {name}s must be real and positive")
        rounded |= isinstance(x, float) and not x.is_integer()
        node = fraction(rational(unrounded(x))) ** (1 if steps is None else -1)
        if places.setdefault(node, i) != i and not may_repeat:
            raise InputError(
                f"{name}s {places[node]} and {i} are both {quoted(item)}; drop one or, if "
                "they are repeated measurements, give their uncertainties"
            )
        nodes.append(node)
    if len(places) < 2:
        raise InputError(
            f"one {name} is too few to extrapolate from; give at least two, or better five"
        )
    order = sorted(range(len(nodes)), key=nodes.__getitem__)
    return Nodes(tuple(nodes[i] for i in order), order, rounded)


def merge_repeats(data: Data) -> Data:
    """Put the weighted mean of the values at each node in their place, which a fit cannot tell."""
    rows = zip(data.nodes or (), data.values, data.uncertainties or (), strict=True)
    groups = [list(group) for _, group in itertools.groupby(rows, key=operator.itemgetter(0))]
    merged = [_mean(group, data.is_complex) if group[1:] else (*group[0], 0) for group in groups]
    nodes, values, deviations, squares = zip(*merged, strict=True)
    scatter = chi_squared, freedom = sum(squares), len(data.values) - len(values)
    if chi_squared > freedom + 3 * math.isqrt(2 * freedom):
        # They scatter more than they say, and so may the values that were not repeated.
        factor = rational(math.sqrt(float(chi_squared / freedom)))
        deviations = tuple(factor * rational(x) for x in deviations)
    return attrs.evolve(
        data, nodes=nodes, values=list(values), uncertainties=list(deviations), scatter=scatter
    )


def _mean(group: Sequence[tuple[Fraction, Any, Any]], is_complex: bool) -> tuple[Any, ...]:
    """The node, the mean, its standard deviation, and the χ² of the values about it."""
    nodes, values, deviations = zip(*group, strict=True)
    if not all(deviations):
        raise InputError("values at a size or step that repeats need uncertainties above 0")
    least = min(map(rational, deviations))
    weights = [(least / rational(x)) ** 2 for x in deviations]
    parts = [(x.real, x.imag) if hasattr(x, "imag") else (x, 0) for x in values]
    means: list[Any] = []
    squares: Any = 0
    for part in (list(map(rational, part)) for part in zip(*parts, strict=True)):
        means.append(sum(map(operator.mul, weights, part)) / sum(weights))
        squares += sum(w * (x - means[-1]) ** 2 for w, x in zip(weights, part, strict=True))
    mean = ExactComplex(*map(fraction, means)) if is_complex else means[0]
    return nodes[0], mean, least / rational(float(sum(weights)) ** 0.5), squares / least**2


def is_regular(nodes: Sequence[Fraction] | None) -> bool:
    """Whether they are evenly or geometrically spaced, as far as they may have been typed."""
    if nodes is None:
        return True
    gaps, ratios = (
        [f(b, a) for a, b in itertools.pairwise(nodes)] for f in (operator.sub, operator.truediv)
    )
    return any(max(x) - min(x) <= min(x) / 10**12 for x in (gaps, ratios))
