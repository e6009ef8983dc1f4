"""Rational functions of z, held exactly and read out in the user's kind of number."""

import contextlib
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import attrs
import flint
import numpy as np

from antilimit._errors import BreakdownError, InputError, TooLargeError
from antilimit._lattice import Entry, Lattice, deepest, staircase_entry
from antilimit._numbers import batches, inputs, symbolic
from antilimit._numbers.arithmetic import BROKEN, Balls, jitter, precision, rational
from antilimit._numbers.exact import Functions, Ratio
from antilimit._numbers.inputs import Data, Kind
from antilimit._numbers.literals import ExactComplex
from antilimit._numbers.outputs import exact_arithmetic, export
from antilimit._protocol import Method, Number, Transformation
from antilimit._registry import transformation

MAX_APPROXIMANT_LENGTH = 200
MAX_TAYLOR = 2_000

Polynomials = tuple[Sequence[Number], Sequence[Number]]


@attrs.frozen(repr=False, eq=False)
class Approximant:
    """A quotient of two polynomials in z, in lowest terms."""

    # Exact coefficients, lowest power first: fractions, pairs of them, or SymPy expressions.
    _numerator: tuple[Any, ...]
    _denominator: tuple[Any, ...]
    _returns: Data

    @classmethod
    def from_series(
        cls,
        coefficients: Any,
        fit: Callable[[list[Number]], Polynomials],
        *,
        digits: int | None = None,
        exact: bool = False,
    ) -> "Approximant":
        """Build an approximant by a method of your own.

        `fit` gets the coefficients of z^0, z^1, ... as exact numbers, whatever they were given as,
        and returns those of a numerator and a denominator that have no common factor.
        """
        data = _read(coefficients, digits, exact)
        field = exact_arithmetic(data)
        return _assemble(fit([field.number(x) for x in data.values]), data, field)

    @property
    def numerator(self) -> tuple[Any, ...]:
        """Its coefficients, lowest power first."""
        return self._read_out(self._numerator)

    @property
    def denominator(self) -> tuple[Any, ...]:
        """Its coefficients, lowest power first. The first that is not zero is 1."""
        return self._read_out(self._denominator)

    def poly1d(self) -> tuple[np.poly1d, np.poly1d]:
        """The numerator and the denominator as `scipy.interpolate.pade` returns them."""
        dtype = complex if self._returns.is_complex else float
        p, q = (np.array(x[::-1], dtype=dtype) for x in (self._numerator, self._denominator))
        return np.poly1d(p), np.poly1d(q)

    def _data(self, z: Any = 1) -> Data:
        return attrs.evolve(self._returns, values=self._numerator + self._denominator, z=z)

    def _polynomials(self, arithmetic: Any) -> Polynomials:
        p, q = ([arithmetic.number(c) for c in x] for x in (self._numerator, self._denominator))
        return p, q

    def _read_out(self, coefficients: Sequence[Any]) -> tuple[Any, ...]:
        field = exact_arithmetic(self._data())
        return tuple(export(field.number(c), self._returns, field) for c in coefficients)

    def __call__(self, z: Any) -> Any:
        """The value at z. At an array of points it is computed in floats, and is inf at a pole."""
        if isinstance(z, list | tuple | np.ndarray) and np.ndim(np.array(z, dtype=object)):
            p, q = self.poly1d()
            with np.errstate(all="ignore"):
                return p(np.asarray(z)) / q(np.asarray(z))
        point = inputs.read([0], z=z, exact=symbolic.is_sympy(z) or self._returns.is_exact)
        data = self._data(point.z)
        data.is_complex |= point.is_complex
        if point.kind is Kind.SYMPY:
            data.kind = Kind.SYMPY
        elif data.kind is Kind.EXACT and isinstance(z, float | complex):
            data.kind, data.bits = Kind.FLOAT, 53
        field = exact_arithmetic(data)
        p, q = (_horner(x, field.number(point.z)) for x in self._polynomials(field))
        if q == 0:
            raise BreakdownError(f"the approximant has a pole at z = {z}")
        return export(p / q, data, field)

    def taylor(self, n: int) -> list[Any]:
        """The first n Taylor coefficients at z = 0."""
        n = inputs.checked_integer(n, "n", 0, MAX_TAYLOR)
        if self._denominator[0] == 0:
            raise BreakdownError("the approximant has a pole at z = 0")
        field = exact_arithmetic(self._data())
        p, q = self._polynomials(field)
        series: list[Number] = []
        for c in itertools.islice(itertools.chain(p, itertools.repeat(0 * p[0])), n):
            series.append(c - sum(a * b for a, b in zip(q[1:], reversed(series), strict=False)))
            field.spend(series[-1:])
        return [export(c, self._returns, field) for c in series]

    def poles(self) -> list[Any]:
        """The complex zeros of the denominator, nearest first, repeated by multiplicity."""
        if any(getattr(c, "free_symbols", None) for c in self._denominator):
            raise InputError("the denominator has symbols in it; give it to sympy.roots")
        kind = Kind.FLOAT if self._returns.kind is Kind.FLOAT else Kind.MPMATH
        data = attrs.evolve(self._returns, kind=kind, is_complex=True)
        numbers = (symbolic.evaluated(c, data.bits) for c in self._denominator)
        q = [inputs.read_number(c, "a coefficient") for c in numbers]
        parts = [(c.real, c.imag) if isinstance(c, ExactComplex) else (c, 0) for c in q]
        real, imag = (flint.fmpq_poly(list(map(rational, x))) for x in zip(*parts, strict=True))
        with precision(2 * data.bits + 64):
            roots = sorted(_roots(real, imag), key=lambda x: (abs(complex(x)), complex(x).imag))
            return [export(root, data, Balls(data.bits)) for root in roots]

    def __repr__(self) -> str:
        return f"<Approximant [{len(self._numerator) - 1}/{len(self._denominator) - 1}]>"


def _roots(real: Any, imag: Any) -> list[Any]:
    """The zeros of real + i imag. flint isolates repeated zeros only of rational polynomials."""
    common = real.gcd(imag)
    roots = [root for root, count in common.complex_roots() for _ in range(count)]
    real, imag = real // common, imag // common
    # What is left shares no zero with its conjugate, so it has half of the zeros of their product.
    rest = flint.acb_poly(real) + flint.acb_poly(imag) * flint.acb(0, 1)
    for root, count in (real * real + imag * imag).complex_roots():
        if abs(rest(root)).mid() < abs(rest(root.conjugate())).mid():
            roots += [root] * count
    return roots


def _horner(coefficients: Sequence[Number], z: Number) -> Number:
    value = coefficients[-1]
    for c in reversed(coefficients[:-1]):
        value = value * z + c
    return value


def _read(coefficients: Any, digits: int | None, exact: bool) -> Data:
    if batches.read(coefficients) is not None:
        raise InputError("an approximant is made from one series; `sum_series` takes a batch")
    data = inputs.read(coefficients, digits=digits, exact=exact)
    if data.first_index < 0:
        raise InputError(f"an approximant needs powers from 0 up, not from {data.first_index}")
    if data.first_index + (len(data.values) - 1) * data.index_step >= MAX_APPROXIMANT_LENGTH:
        raise TooLargeError(
            f"an approximant takes at most {MAX_APPROXIMANT_LENGTH} coefficients; "
            "pass fewer, or evaluate it with `sum_series` and digits="
        )
    gap = [0] * (data.index_step - 1)
    values = map(_unrounded, data.values) if data.kind is Kind.FLOAT else data.values
    spread = [x for c in values for x in (*gap, c)][len(gap) :]
    return attrs.evolve(data, values=[0] * data.first_index + spread, first_index=0, index_step=1)


def _unrounded(x: Any) -> Any:
    """The short fraction that a float is the rounding of, if any. It keeps degrees true."""
    if not isinstance(x, float) or not 1e-13 < abs(x) < 1e6:
        return x
    short = Fraction(x).limit_denominator(int((2**44 / abs(x)) ** 0.5))
    return rational(short) if float(short) == x else x


def _assemble(polynomials: Polynomials, data: Data, field: Any) -> Approximant:
    p, q = map(_trimmed, polynomials)
    scale = flint.fmpq(1) / next(c for c in q if c != 0)
    keep = attrs.evolve(data, kind=Kind.SYMPY if data.kind is Kind.SYMPY else Kind.EXACT)
    numerator, denominator = (
        tuple(export(c * scale, keep, field) for c in x) for x in (p or [0], q)
    )
    return Approximant(numerator, denominator, attrs.evolve(data, values=()))


def _trimmed(polynomial: Sequence[Number]) -> list[Number]:
    degree = max((i for i, c in enumerate(polynomial) if c != 0), default=-1)
    return list(polynomial[: degree + 1])


def approximant(
    coefficients: Any, method: str | Method, *, digits: int | None = None, exact: bool = False
) -> Approximant:
    """The method's last staircase entry for a power series, as a rational function of z.

    It is worked out exactly. Its degree grows exponentially under iterated methods, which therefore
    meet the budget for exact numbers at about 15 terms. The approximant of a method that cannot
    predict does not expand into the coefficients that it came from.
    """
    found = transformation(method)
    data = _read(coefficients, digits, exact)
    entry = staircase_entry(found, len(data.values) - 1)
    field = exact_arithmetic(data, "z", "delta")
    assert isinstance(field, Functions)
    z = field.variable("z")
    terms = [field.number(c) * z**n for n, c in enumerate(data.values)]
    valid = (
        function
        for attempt, function in enumerate(_attempts(found, field, terms))
        if function is not BROKEN
        and (attempt == 0 or _vanishes_through(function - sum(terms), field, len(terms)))
    )
    if (function := next(valid, None)) is not None:
        powers = [n for n, c in enumerate(data.values) if c != 0]
        # On a series in z², say, a method may get no further than the partial sum.
        if function.denominator.is_constant() and math.gcd(*(n - powers[0] for n in powers)) > 1:
            function = next((f for f in valid if not f.denominator.is_constant()), function)
        return _assemble(_lowest_terms(function, field, data.is_complex), data, field)
    raise BreakdownError(
        f"{found.name} has no approximant {entry} for these coefficients: a denominator vanishes; "
        "try one coefficient fewer, or another method"
    )


def _attempts(method: Transformation, field: Functions, terms: list[Ratio]) -> Iterator[Any]:
    """The last staircase entry, and then what may stand in for it if it broke down.

    That is a lower order which has reached the function, the limit across the singular cells, or
    the entry for the series without its zeros.
    """

    def lattice(terms: list[Ratio]) -> tuple[Lattice, Entry]:
        sums = list(itertools.accumulate(terms))
        return Lattice(method, field).extend(sums, terms), staircase_entry(method, len(terms) - 1)

    z_index = field.context.variable_to_index("z")
    cells, entry = lattice(terms)
    yield cells[entry]
    lower = deepest(method, field, cells.__getitem__, entry)[0]
    if 2 * (lower.numerator.degrees()[z_index] + lower.denominator.degrees()[z_index]) < len(terms):
        yield lower
    z, delta = field.variable("z"), field.variable("delta")
    with contextlib.suppress(TooLargeError):
        cells, entry = lattice([a + delta * jitter(n) * z**n for n, a in enumerate(terms)])
        yield field.at_zero(cells[entry], "delta")
    yield lower
    field.reset_budget()
    cells, entry = lattice([a for a in terms if a != 0] or terms)
    yield deepest(method, field, cells.__getitem__, entry)[0]


def _vanishes_through(difference: Ratio, field: Functions, length: int) -> bool:
    return all(c == 0 for c in field.by_powers(difference.numerator, "z")[:length])


def _lowest_terms(function: Ratio, field: Functions, is_complex: bool) -> Polynomials:
    p, q = (field.by_powers(x, "z") for x in (function.numerator, function.denominator))
    if not is_complex:
        return p, q
    # A `Ratio` has a real denominator, at the price of a complex common factor.
    common, rest = q, _trimmed(p)
    while rest:
        common, rest = rest, _divided(common, rest)[1]
        field.spend(rest)
    return _divided(p, common)[0], _divided(q, common)[0]


def _divided(a: Sequence[Number], b: Sequence[Number]) -> tuple[list[Number], list[Number]]:
    """The quotient and remainder of polynomials with complex rational coefficients."""
    quotient: list[Number] = []
    rest = list(a)
    while len(rest) >= len(b):
        quotient.insert(0, rest.pop() / b[-1])
        for i, c in enumerate(b[:-1], len(rest) - len(b) + 1):
            rest[i] -= quotient[0] * c
    return quotient, _trimmed(rest)
