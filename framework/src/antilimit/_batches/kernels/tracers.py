"""An arithmetic whose numbers only record what is done to them."""

import functools
import math
import random
from collections.abc import Callable, Container, Sequence
from typing import Any

from antilimit._numbers.arithmetic import Doubles
from antilimit._numbers.types import Index, Number, Size, Truth

MASKS = frozenset(["<", "<=", "==", "&", "|", "not"])
"""The operations whose result is a truth value."""

_PRIME = 2**61 - 1


class Unsuitable(BaseException):
    """The work cannot be compiled. Not an `Exception`, so that guards around plugins let it by."""


def _binary(operation: str, *, swapped: bool = False) -> Callable[["Lane", Any], Any]:
    def apply(self: "Lane", other: Any) -> Any:
        if isinstance(other, complex | Complex):
            pair = (other, Complex(self, 0.0)) if swapped else (Complex(self, 0.0), other)
            return _COMPLEX_OPERATIONS[operation](*pair)
        if not isinstance(other, Lane | int | float):
            return NotImplemented
        return self.tracers.apply(operation, *((other, self) if swapped else (self, other)))

    return apply


class Lane:
    """A real number or truth value, one for each series. `index` is its place in the trace."""

    __slots__ = ("detail", "index", "operands", "operation", "tracers")
    __array_ufunc__ = None

    def __init__(self, tracers: "Tracers", operation: str, operands: Sequence["Lane"], detail: Any):
        self.tracers = tracers
        self.index = len(tracers.trace)
        self.operation = operation
        self.operands = operands
        self.detail = detail

    __add__, __radd__ = _binary("+"), _binary("+", swapped=True)
    __sub__, __rsub__ = _binary("-"), _binary("-", swapped=True)
    __mul__, __rmul__ = _binary("*"), _binary("*", swapped=True)
    __truediv__, __rtruediv__ = _binary("/"), _binary("/", swapped=True)
    __lt__, __gt__ = _binary("<"), _binary("<", swapped=True)
    __le__, __ge__ = _binary("<="), _binary("<=", swapped=True)
    __and__ = __rand__ = _binary("&")
    __or__ = __ror__ = _binary("|")
    __eq__ = _binary("==")
    __hash__ = object.__hash__

    def arms(self) -> tuple["Lane", Sequence["Lane"], Sequence["Lane"]]:
        """A branch's condition, its results if the branch is skipped, and its results if taken."""
        condition, *results = self.operands
        return condition, results[: self.detail], results[self.detail :]

    def __ne__(self, other: object) -> Any:
        return self.tracers.apply("not", self == other)

    def __neg__(self) -> Any:
        return self * -1

    def __abs__(self) -> Any:
        return self.tracers.apply("abs", self)

    def __pow__(self, exponent: Any) -> Any:
        return _whole_power(self, exponent)

    def elementary(self, name: str) -> Any:
        if name != "sqrt":
            raise Unsuitable
        return self.tracers.sqrt(self)

    def __bool__(self) -> bool:
        raise Unsuitable

    def __getattr__(self, name: str) -> Any:
        raise Unsuitable if not name.startswith("_") else AttributeError(name)


def schedule(wanted: Sequence[Lane], known: Container[int]) -> list[Lane]:
    """What is still to be computed for the wanted lanes, in order.

    What only a branch needs is left until the branch is taken.
    """
    needed, stack = {}, list(wanted)
    while stack:
        lane = stack.pop()
        if lane.index not in needed and lane.index not in known:
            needed[lane.index] = lane
            stack += lane.operands[: lane.detail + 1 if lane.operation == "branch" else None]
    return [needed[index] for index in sorted(needed)]


def _whole_power(x: Any, exponent: Any) -> Any:
    if isinstance(exponent, Lane | Complex) or exponent != int(exponent):
        raise Unsuitable
    if exponent < 0:
        return 1 / _whole_power(x, -exponent)
    if exponent < 2:
        return x if exponent else 1.0
    half = _whole_power(x, exponent // 2)
    return half * half * x if exponent % 2 else half * half


def _pair(x: Any) -> tuple[Any, Any]:
    return (x.real, x.imag) if isinstance(x, complex | Complex) else (x, 0.0)


def _add(x: Any, y: Any) -> "Complex":
    (a, b), (c, d) = _pair(x), _pair(y)
    return Complex(a + c, b + d)


def _subtract(x: Any, y: Any) -> "Complex":
    (a, b), (c, d) = _pair(x), _pair(y)
    return Complex(a - c, b - d)


def _multiply(x: Any, y: Any) -> "Complex":
    (a, b), (c, d) = _pair(x), _pair(y)
    return Complex(a * c - b * d, a * d + b * c)


def _divide(x: Any, y: Any) -> "Complex":
    c, d = _pair(y)
    # The denominator is scaled first, or its square could overflow.
    scale = 1 / (abs(c) + abs(d))
    u, v = c * scale, d * scale
    return _multiply(_multiply(x, Complex(u, -v)), scale / (u * u + v * v))


_COMPLEX_OPERATIONS = {"+": _add, "-": _subtract, "*": _multiply, "/": _divide}


def _complex(function: Callable[[Any, Any], Any], *, swapped: bool = False) -> Any:
    def apply(self: "Complex", other: Any) -> Any:
        if not isinstance(other, Lane | Complex | int | float | complex):
            return NotImplemented
        return function(other, self) if swapped else function(self, other)

    return apply


class Complex:
    """A complex number for each series, as its two real parts."""

    __array_ufunc__ = None

    def __init__(self, real: Any, imag: Any) -> None:
        self.real, self.imag = real, imag

    __add__ = __radd__ = _complex(_add)
    __mul__ = __rmul__ = _complex(_multiply)
    __sub__, __rsub__ = _complex(_subtract), _complex(_subtract, swapped=True)
    __truediv__, __rtruediv__ = _complex(_divide), _complex(_divide, swapped=True)
    __pow__ = _whole_power

    def __neg__(self) -> "Complex":
        return Complex(-self.real, -self.imag)

    def __abs__(self) -> Any:
        square = self.real * self.real + self.imag * self.imag
        return square.tracers.sqrt(square)

    def __eq__(self, other: object) -> Any:
        real, imag = _pair(other)
        return (self.real == real) & (self.imag == imag)

    def __bool__(self) -> bool:
        raise Unsuitable


class Tracers(Doubles):
    """The arithmetic that records a trace. A repeated operation is recorded once."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.trace: dict[tuple[Any, ...], Lane] = {}
        self._samples: list[int] = []

    def _record(self, operation: str, operands: Sequence[Lane] = (), detail: Any = None) -> Lane:
        key = (operation, repr(detail), *(x.index for x in operands))
        if key not in self.trace:
            if len(self.trace) > self.limit:
                raise Unsuitable
            self.trace[key] = Lane(self, operation, operands, detail)
        return self.trace[key]

    def input(self, source: int, column: int) -> Lane:
        return self._record("input", detail=(source, column))

    def lane(self, x: Any) -> Lane:
        return x if isinstance(x, Lane) else self._record("constant", detail=float(x))

    def parts(self, x: Any) -> list[Lane]:
        return list(map(self.lane, _pair(x) if isinstance(x, complex | Complex) else [x]))

    def apply(self, operation: str, *operands: Any) -> Any:
        match operation, *(None if isinstance(x, Lane) else x for x in operands):
            case ("+" | "-" | "|", None, 0) | ("*" | "/" | "&", None, 1) | ("*", 0, None):
                return operands[0]
            case ("+", 0, None) | ("*", 1, None) | ("*" | "&", None, 0):
                return operands[1]
        return self._record(operation, list(map(self.lane, operands)))

    def number(self, x: Any) -> Number:
        return x if isinstance(x, Lane | Complex) else super().number(x)

    def finite(self, x: Number) -> Truth:
        real, imag = _pair(x)
        return abs(real + imag) < math.inf

    def where(self, condition: Truth, yes: Any, no: Any) -> Any:  # type: ignore[override]
        if not isinstance(condition, Lane):
            return yes if condition else no
        if isinstance(yes, complex | Complex) or isinstance(no, complex | Complex):
            return Complex(
                *(self.where(condition, *pair) for pair in zip(_pair(yes), _pair(no), strict=True))
            )
        return self.apply("where", condition, yes, no)

    def maximum(self, a: Size, b: Size) -> Size:  # type: ignore[override]
        return self.where(b > a, b, a)

    def minimum(self, a: Size, b: Size) -> Size:  # type: ignore[override]
        return self.where(b < a, b, a)

    def sqrt(self, x: Any) -> Any:  # type: ignore[override]
        return self.apply("sqrt", x)

    @staticmethod
    def all(condition: Truth) -> bool:
        return not isinstance(condition, Lane) and bool(condition)

    def update(
        self, condition: Truth, values: Sequence[Any], compute: Callable[[], Sequence[Any]]
    ) -> Sequence[Any]:
        if not isinstance(condition, Lane):
            return compute() if condition else values
        new = [self.where(condition, *pair) for pair in zip(compute(), values, strict=True)]
        pairs = [
            _pair(old) if isinstance(x, Complex) else [old]
            for old, x in zip(values, new, strict=True)
        ]
        kept = [self.lane(part) for pair in pairs for part in pair]
        changed = [part for x in new for part in self.parts(x)]
        branch = self._record("branch", [condition, *kept, *changed], len(kept))
        results = (self._record("result", [branch], i) for i in range(len(kept)))
        return [
            Complex(next(results), next(results)) if len(p) == 2 else next(results) for p in pairs
        ]

    def pick(
        self, row: Callable[[int], Sequence[Any]], index: Index, choices: range
    ) -> Sequence[Any]:
        if not isinstance(index, Lane):
            return row(index)
        picked: Sequence[Any] = [0.0] * len(row(choices[0]))
        for choice in choices:
            picked = self.update(index == choice, picked, functools.partial(row, choice))
        return picked

    def cancelled(self, total: Number, part: Number) -> bool:
        """True only if the sum is zero whatever the input, as it is at one random point."""
        return not any(self._sample(x) for x in self.parts(total))

    def _sample(self, lane: Lane) -> int:
        """The value modulo a prime, for random input."""
        for x in list(self.trace.values())[len(self._samples) : lane.index + 1]:
            a, b, *_ = *(self._samples[operand.index] for operand in x.operands), 0, 0
            if x.operation == "constant" and math.isfinite(x.detail):
                (a, b), operation = x.detail.as_integer_ratio(), "/"
            else:
                operation = x.operation
            if operation == "/" and b % _PRIME:
                value = a * pow(b, -1, _PRIME)
            else:
                known = {"+": a + b, "-": a - b, "*": a * b}
                value = known.get(operation, random.Random(x.index).randrange(1, _PRIME))
            self._samples.append(value % _PRIME)
        return self._samples[lane.index]
