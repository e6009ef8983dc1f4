"""The arithmetics that a recursion can run in.

Recursions need only + - * /. An `Arithmetic` supplies the little else that the framework needs,
so that one piece of code serves a single series and a block of series side by side.
"""

import cmath
import functools
import itertools
import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import flint
import numpy as np
from flint import acb, arb, fmpq

from antilimit._errors import NotRationalError
from antilimit._numbers.literals import ExactComplex
from antilimit._numbers.locks import Lock
from antilimit._numbers.sequences import divided
from antilimit._numbers.types import Index, Number, Size, Truth

Row = Sequence[Any]

EPSILON = 2.0**-52
SAFE_SIZE = 2.0**200

_programs_own: list[tuple[int, int]] = []
"""flint's precision and length of series, as each open `precision` found them."""


def _put_back() -> None:
    if _programs_own:
        flint.ctx.prec, flint.ctx.cap = _programs_own[0]
        _programs_own.clear()


SETTINGS_LOCK = Lock(abandoned=_put_back)
"""Held while flint's precision is changed, which all threads share. Draw no terms under it."""


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Set flint's working precision, and put it back afterwards, or in a forked child."""
    with SETTINGS_LOCK:
        _programs_own.append((flint.ctx.prec, flint.ctx.cap))
        try:
            flint.ctx.prec = bits
            yield
        finally:
            flint.ctx.prec = _programs_own[-1][0]
            _programs_own.pop()


def rational(x: Any) -> fmpq:
    """An int, float, Fraction or Decimal as the rational number that it is."""
    return x if isinstance(x, fmpq) else fmpq(*x.as_integer_ratio())


def fraction(x: fmpq) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def power(base: Number, exponent: Number) -> Number:
    """base ** exponent, where the exponent may be a rational that flint would not accept."""
    if not isinstance(exponent, fmpq):
        return base**exponent
    if exponent.q != 1 and base == 1:
        return base
    if exponent.q != 1:
        raise NotRationalError(
            f"a power {exponent} is not rational; use digits= in place of exact=True"
        )
    return base ** int(exponent.p)


def jitter(n: int, salt: int = 0) -> int:
    """An integer in -1000..1000, never 0, that follows no pattern in n and is the same each run."""
    x = (n + 1 + 7919 * salt) * 0x9E3779B97F4A7C15 % 2**64
    x = (x ^ x >> 31) * 0xBF58476D1CE4E5B9 % 2**64
    return (x >> 32) % 2001 - 1000 or 1


def but_not(this: Truth, that: Truth) -> Truth:
    """`this and not that`, for truth values and arrays of them alike."""
    return this > that


class Broken:
    """The NaN of arithmetics that have none: whatever is computed from it is broken too."""

    def _absorb(self, _: object = None) -> "Broken":
        return self

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = _absorb
    __truediv__ = __rtruediv__ = __pow__ = __rpow__ = __neg__ = __abs__ = elementary = _absorb
    __array_ufunc__ = None


BROKEN = Broken()


class Arithmetic:
    """The operations beyond + - * /. The defaults are those of one series at a time."""

    broken: Number = BROKEN
    """What a cell holds when its denominator vanishes."""

    rounding: float = 0.0
    """The relative error of one operation, where the numbers do not track it themselves."""

    tiny: Size = 1e-300
    """A size that keeps a ratio of sizes finite without changing it."""

    footprint: int = 0
    """The bytes that one real number takes, or 0 if the arithmetic meters its own memory."""

    key: Hashable = None
    """Equal for arithmetics whose `weight`s are interchangeable."""

    def number(self, x: Any) -> Number:
        """An input number as a working number."""
        raise NotImplementedError

    def numbers(self, values: Sequence[Any]) -> Sequence[Number]:
        return list(map(self.number, values))

    def weight(self, x: int | Fraction) -> Number:
        """A constant as a scalar that working numbers can be combined with."""
        return self.number(x)

    def finite(self, x: Number) -> Truth:
        return x is not BROKEN

    def size(self, x: Number) -> Size:
        return abs(x)

    def radius(self, x: Number) -> Size:
        """The rounding error that a number is known to carry."""
        return 0.0

    def cancelled(self, total: Number, part: Number) -> bool:
        """Whether a sum is zero, but for the rounding error of a part of it."""
        return bool(total == 0)

    def spend(self, cells: Iterable[Any]) -> list[Any]:
        """Collect cells as they are computed, unless their size passes a budget."""
        return list(cells)

    def hold(self, numbers: Iterable[Number]) -> list[Number]:
        """Collect a sequence as it is computed, unless it outgrows the memory."""
        return list(numbers)

    def afford(self, z: Number, exponent: int) -> None:
        """Refuse a power that would be too long to work with."""

    @staticmethod
    def where(condition: Truth, yes: Any, no: Any) -> Any:
        return yes if condition else no

    @staticmethod
    def maximum(a: Size, b: Size) -> Size:
        return b if b > a else a

    @staticmethod
    def minimum(a: Size, b: Size) -> Size:
        return b if b < a else a

    @staticmethod
    def sqrt(x: Size) -> Size:
        return x**0.5

    @staticmethod
    def all(condition: Truth) -> bool:
        return bool(condition)

    def never(self, condition: Truth) -> bool:
        """Whether the condition is known to be false for every series."""
        return self.all(but_not(True, condition))

    def update(self, condition: Truth, values: Row, compute: Callable[[], Row]) -> Row:
        """`compute()` where the condition holds, else `values`. It is called only if needed."""
        return compute() if condition else values

    def pick(self, row: Callable[[int], Row], index: Index, choices: range) -> Row:
        """row(index), where each series may have its own index among the choices."""
        return row(index)

    # Work along a sequence is written with these, so that it can be done on whole arrays.

    def each(self, function: Callable[..., Any], *sequences: Row) -> Row:
        """The function at each position of sequences of one length."""
        return list(map(function, *sequences))

    def positions(self, sequence: Row) -> Row:
        return range(len(sequence))

    def padded(self, sequence: Row, first: Any, count: int = 1) -> Row:
        """The sequence, preceded by `count` copies of `first`."""
        return [*[first] * count, *sequence]

    def running_maximum(self, sizes: Row) -> Row:
        return list(itertools.accumulate(sizes, self.maximum))

    def least(self, sizes: Row) -> Size:
        return functools.reduce(self.minimum, sizes, math.inf)

    def last_where(self, conditions: Row) -> Index:
        """The last position at which the condition holds, or else 0."""
        found: Index = 0
        for position, condition in enumerate(conditions):
            found = self.where(condition, position, found)
        return found

    def take(self, index: Index, *sequences: Row) -> Row:
        """What each of the sequences holds at this position."""
        positions = range(min(map(len, sequences)))
        return self.pick(lambda i: [sequence[i] for sequence in sequences], index, positions)

    def product(self, a: Sequence[Number], b: Sequence[Number]) -> list[Number]:
        """The product of two truncated power series of one length."""
        return [sum((a[j] * b[i - j] for j in range(i)), a[i] * b[0]) for i in range(len(a))]

    def quotient(self, a: Sequence[Number], b: Sequence[Number]) -> list[Number]:
        """The quotient of two truncated power series of one length."""
        return list(divided(a, b))


class Doubles(Arithmetic):
    """Python's floats and complex numbers."""

    broken = math.nan
    rounding = EPSILON
    footprint = 32
    key = "double"
    finite: Any = staticmethod(cmath.isfinite)
    size: Any = staticmethod(abs)

    def number(self, x: Any) -> Number:
        if isinstance(x, float | complex | np.ndarray):
            return x
        return complex(x) if isinstance(x, ExactComplex) else float(x)

    def numbers(self, values: Sequence[Any]) -> Sequence[Number]:
        if isinstance(values, np.ndarray) or set(map(type, values)) == {float}:
            return values
        return super().numbers(values)

    def weight(self, x: int | Fraction) -> Number:
        return float(x)

    def in_range(self, values: Sequence[Any]) -> bool:
        """Whether products of a few differences of the values avoid overflow and underflow."""
        try:
            largest = max(map(abs, self.numbers(values)))
        except OverflowError:
            return False
        return bool(1 / SAFE_SIZE < largest < SAFE_SIZE)


class Balls(Arithmetic):
    """Midpoints with error bounds. Compute with them inside `precision(self.bits)`."""

    broken = arb("nan")
    tiny = arb((1, -(2**40)))

    def __init__(self, bits: int) -> None:
        self.bits = self.key = bits
        self.footprint = bits // 8 + 100
        self._half_precision = arb((1, -(bits // 2)))

    def number(self, x: Any) -> Number:
        if type(x) is fmpq:
            return arb(x)
        if isinstance(x, arb | acb):
            return x
        if isinstance(x, complex | ExactComplex):
            return acb(self.number(x.real), self.number(x.imag))
        return arb(x if isinstance(x, float | int) else rational(x))

    def finite(self, x: Number) -> Truth:
        return x is not BROKEN and x.is_finite()

    def size(self, x: Number) -> Size:
        return abs(x).mid()

    @staticmethod
    def sqrt(x: Size) -> Size:
        return arb(x).mid().sqrt()

    def radius(self, x: Number) -> Size:
        return x.rad()

    def cancelled(self, total: Number, part: Number) -> bool:
        # A ball that holds zero only because it is wide proves nothing.
        if total != 0:
            return False
        return bool(total.abs_upper() <= self._half_precision * part.abs_lower())

    def product(self, a: Sequence[Number], b: Sequence[Number]) -> list[Number]:
        return self._in_flint("__mul__", a, b) if len(a) > 3 else super().product(a, b)

    def quotient(self, a: Sequence[Number], b: Sequence[Number]) -> list[Number]:
        if len(a) > 3 and b[0] != 0:
            return self._in_flint("__truediv__", a, b)
        return super().quotient(a, b)

    def _in_flint(self, operation: str, a: Sequence[Number], b: Sequence[Number]) -> list[Number]:
        real = not any(isinstance(x, acb) for x in (*a, *b))
        series: Any = flint.arb_series if real else flint.acb_series
        before, flint.ctx.cap = flint.ctx.cap, len(a)
        try:
            result: list[Number] = getattr(series(list(a)), operation)(series(list(b))).coeffs()
        finally:
            flint.ctx.cap = before
        return result + [arb(0)] * (len(a) - len(result))


DOUBLES = Doubles()


def needs_no_scaling(arithmetic: Arithmetic, values: Sequence[Number]) -> Truth:
    """Whether the largest of some values is of a size that needs no scaling."""
    size = sum(map(arithmetic.size, values))
    return (size > 1 / SAFE_SIZE) & (size < SAFE_SIZE)
