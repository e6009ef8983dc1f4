"""The checks of the conformance kit. Each raises `AssertionError` and says where the fault is."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

from antilimit._calls.predictions import extend
from antilimit._calls.tables import table
from antilimit._errors import NotRationalError
from antilimit._input.data import Request
from antilimit._lattice import power_series
from antilimit._lattice.runner import Entry, Lattice
from antilimit._numbers.arithmetic import SETTINGS_LOCK, Balls, jitter, precision
from antilimit._numbers.laurent import Expansions
from antilimit._numbers.sequences import terms_of
from antilimit._numbers.types import Number
from antilimit._plugins.protocol import Method, Transformation, newest

# Balls at this precision tell any slip in a formula from rounding, and allow irrational weights.
BALLS = Balls(768)
_TOLERANCE = 2.0**-300


def _generic(method: Transformation) -> list[Number]:
    """Enough numbers for three orders, with no structure that could hide a fault."""
    count = newest(method, 3, 2) + 1
    return [BALLS.number(Fraction(jitter(n, 3), 100 + n)) for n in range(count)]


def _entries(method: Transformation, length: int) -> Iterator[Entry]:
    for k in range(1, 4):
        yield from ((k, n) for n in range(length - newest(method, k, 0)))


def _forward(method: Transformation, elements: Sequence[Number], before: Number = 0) -> Lattice:
    terms = terms_of([before, *elements])[1:]
    return Lattice(method, BALLS, max_order=3).extend(elements, terms)


def _expect(found: Number, expected: Number, complaint: str, tolerance: float = _TOLERANCE) -> None:
    sound = BALLS.finite(found) and BALLS.finite(expected)
    if not (sound and abs(found - expected) <= tolerance * (1 + abs(expected))):
        shown = (
            x.str(10, radius=False) if BALLS.finite(x) else "nothing" for x in (found, expected)
        )
        raise AssertionError("{}: it gives {}, where {} is right".format(complaint, *shown))


def _in_balls(check: Callable[[Any], None]) -> Callable[[Any], None]:
    def run(method: Method) -> None:
        with precision(BALLS.bits):
            check(method)

    return run


@_in_balls
def translation(method: Transformation) -> None:
    s = _generic(method)
    plain, shifted = _forward(method, s), _forward(method, [x + 7 for x in s], before=7)
    for entry in _entries(method, len(s)):
        complaint = f"`forward` at entry {entry} does not follow when 7 is added to the sequence"
        _expect(shifted[entry], plain[entry] + 7, complaint)


@_in_balls
def scaling(method: Transformation) -> None:
    s = _generic(method)
    plain, scaled = _forward(method, s), _forward(method, [-3 * x for x in s])
    for entry in _entries(method, len(s)):
        complaint = f"`forward` at entry {entry} does not follow when the sequence is times -3"
        _expect(scaled[entry], -3 * plain[entry], complaint)


@_in_balls
def model_sequence(method: Transformation) -> None:
    k = method.model_order
    remainders = [method.model(n) for n in range(newest(method, k, 3) + 1)]
    s = [5 + BALLS.number(r) for r in remainders]
    lattice = Lattice(method, BALLS, max_order=k).extend(s, terms_of(s))
    tolerance = 1e-9 if any(isinstance(r, float) for r in remainders) else _TOLERANCE
    # From n = 1, since the first term of a sequence is not a difference.
    for n in (1, 2, 3):
        complaint = f"`forward` at entry {(k, n)} is not exact on 5 + model(n)"
        _expect(lattice[k, n], BALLS.number(5), complaint, tolerance)


@_in_balls
def accuracy_through_order(method: Transformation) -> None:
    c = _generic(method)
    ring = Expansions(BALLS, 4 * len(c))
    sums = [ring.polynomial(c[: n + 1]) for n in range(len(c))]
    terms = [ring.polynomial([x], n) for n, x in enumerate(c)]
    lattice = Lattice(method, ring, max_order=3).extend(sums, terms)
    for entry in _entries(method, len(c)):
        for power, found in enumerate(ring.taylor(lattice[entry], 0, newest(method, *entry) + 1)):
            complaint = (
                f"`forward` at entry {entry} does not reproduce the coefficient of z^{power} "
                "(set predicts = False if it is not meant to)"
            )
            _expect(found, c[power], complaint)


def _agreement(member: str) -> Callable[[Any], None]:
    @_in_balls
    def check(method: Transformation) -> None:
        c, z, f = _generic(method), BALLS.number(Fraction(5, 7)), BALLS.number(Fraction(2, 3))
        sums = list(itertools.accumulate(x * z**n for n, x in enumerate(c)))
        forward = _forward(method, sums)
        if member == "remainder":
            remainders = [(s - f) / z ** (n + 1) for n, s in enumerate(sums)]
            lookup = power_series.remainder_terms(method, BALLS, remainders, z)
        else:
            lookup = power_series.transformation_terms(method, BALLS, c, z)
        for k, n in _entries(method, len(c)):
            if member == "remainder" and n == 0 and not BALLS.finite(lookup((k, n))):
                continue  # remainders do not give the first term, which a `seed` may need
            m = newest(method, k, n)
            base = f if member == "remainder" else sums[m]
            complaint = f"`{member}` first disagrees with `forward` at entry {(k, n)}, for z = 5/7"
            _expect(lookup((k, n)), (forward[k, n] - base) / z ** (m + 1), complaint)

    return check


remainder_agrees = _agreement("remainder")
prediction_agrees = _agreement("prediction")


def staircase(method: Transformation) -> None:
    previous = 0
    for m in range(method.lookahead, 30):
        k, n = method.staircase(m)
        if min(k, n) < 0 or (k and newest(method, k, n) != m) or (not k and n > m):
            raise AssertionError(f"staircase({m}) is {(k, n)}, whose newest element is not s_{m}")
        if k < previous:
            raise AssertionError(f"staircase({m}) is {(k, n)}, which lowers the order")
        previous = k
    if not previous:
        raise AssertionError("the staircase never leaves order 0")


def _series(count: int) -> list[Fraction]:
    return [
        Fraction((-1) ** n * (n * n + 2), n**3 + 3) + Fraction(1, 5 + n * n) for n in range(count)
    ]


def _same_in_every_type(compute: Callable[..., Any], numbers: list[Fraction]) -> None:
    reference = complex(compute(numbers, digits=40))
    floats = np.array(numbers, dtype=float)
    with SETTINGS_LOCK, mpmath.workdps(30):
        precise = [mpmath.mpf(x.numerator) / x.denominator for x in numbers]
    ways: dict[str, Callable[[], Any]] = {
        "floats": lambda: compute(floats.tolist()),
        "complex numbers": lambda: compute((floats * 1j).tolist()) / 1j,
        "a batch": lambda: compute(np.array([floats, floats]))[1],
        "mpmath numbers": lambda: compute(precise),
        "fractions": lambda: compute(numbers, exact=True),
    }
    for name, way in ways.items():
        try:
            found = complex(way())
        except NotRationalError:
            continue
        if not abs(found - reference) <= 1e-8 * abs(reference):
            raise AssertionError(f"on {name} it gives {found:.10g}, but in balls {reference:.10g}")


def number_types(method: Transformation) -> None:
    def compute(numbers: Any, **options: Any) -> Any:
        return table(numbers, method, **options)[2, 1]

    _same_in_every_type(compute, list(itertools.accumulate(_series(newest(method, 2, 1) + 1))))


def prediction_number_types(method: Method) -> None:
    def compute(numbers: Any, **options: Any) -> Any:
        return np.asarray(extend(numbers, 2, method, Request(**options))[0].values)[..., 1][()]

    _same_in_every_type(compute, _series(8))


def prediction_scaling(method: Method) -> None:
    """Multiplying the function by a constant must multiply the predictions by it."""
    c = _series(10)
    plain, scaled = (extend(x, 2, method, Request())[0].values for x in (c, [-3 * x for x in c]))
    for j, (a, b) in enumerate(zip(plain, scaled, strict=True)):
        if not abs(b + 3 * a) <= 1e-12 * abs(a):
            raise AssertionError(f"prediction {j} is {a}, but {b} when the series is times -3")
