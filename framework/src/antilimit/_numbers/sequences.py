"""Terms and powers, in any arithmetic."""

import itertools
import operator
from collections.abc import Iterator, Sequence

from antilimit._numbers.types import Number


def terms_of(elements: Sequence[Number]) -> list[Number]:
    """The terms whose partial sums are these elements: a_0 = s_0 and a_n = s_n - s_(n-1)."""
    return [elements[0], *map(operator.sub, elements[1:], elements)]


def powers(z: Number, count: int, first: Number = 1) -> Iterator[Number]:
    """first, first z, first z², ..., one at a time, so that a budget can stop them."""
    return itertools.accumulate(itertools.repeat(z, count - 1), operator.mul, initial=first)
