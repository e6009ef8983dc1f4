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


def divided(a: Sequence[Number], b: Sequence[Number]) -> Iterator[Number]:
    """The coefficients of the power series a / b, as many as a has, one at a time."""
    q: list[Number] = []
    for i, rest in enumerate(a):
        for j in range(max(i + 1 - len(b), 0), i):
            rest = rest - q[j] * b[i - j]
        q.append(rest / b[0])
        yield q[-1]
