"""A method's last staircase entry as a rational function of z."""

import contextlib
import itertools
import math
from collections.abc import Iterable, Iterator
from typing import Any

from flint import fmpz

from antilimit._approximants.approximant import Approximant, assemble, too_costly
from antilimit._approximants.coefficients import read_polynomial
from antilimit._approximants.polynomials import lowest_terms
from antilimit._approximants.restoration import restored
from antilimit._errors import BreakdownError, TooLargeError
from antilimit._input.data import Data
from antilimit._lattice.runner import Entry, Lattice, deepest, staircase_entry
from antilimit._numbers.arithmetic import BROKEN, jitter
from antilimit._numbers.exact import MAX_POLYNOMIAL_BITS, Functions, Ratio, Rationals
from antilimit._plugins.protocol import Method, Transformation
from antilimit._plugins.registry import transformation
from antilimit._results.export import exact_arithmetic
from antilimit._results.progress import ticking

MAX_SUM_BITS = 2_000_000_000
"""The most bits in all partial sums together, as polynomials over a common denominator."""


def approximant(
    coefficients: Any, method: str | Method, *, digits: int | None = None, exact: bool = False
) -> Approximant:
    """A method's best approximation to a power series, as a rational function of z.

    coefficients: a list of numbers. Rounded ones that agree with a rational function of low degree,
        as far as their digits go, are taken to be its coefficients.
    method: a transformation, by name or as an object. "epsilon" gives a Padé approximant. Under
        iterated methods the degree grows exponentially, so they take about 15 terms at most.
    digits: return mpmath numbers of this precision.
    exact: return fractions, or SymPy expressions if any were given.

    Returns an `Approximant`, which can be called at any z, and has `numerator`, `denominator` and
    `poles()`. If the method cannot predict, it does not expand into the given coefficients.

    >>> import antilimit as al
    >>> print(al.approximant([1, 1, "1/2"], "epsilon", exact=True)(1))  # (2 + z) / (2 - z)
    3
    """
    found = transformation(method)
    data = read_polynomial(coefficients, digits, exact)
    with ticking("Working"):
        if (simpler := restored(data)) is not data:
            # Restored coefficients are longer, and may make a denominator vanish exactly.
            with contextlib.suppress(BreakdownError, TooLargeError):
                return _approximant(found, simpler)
        try:
            return _approximant(found, data)
        except TooLargeError:
            raise too_costly() from None


def _check_size(coefficients: list[Ratio]) -> None:
    """Refuse partial sums that are too long. They are built before the budget for cells applies."""
    common, longest, terms, bits = fmpz(1), 0, 0, 0
    for c in coefficients:
        for x in c.numerator.coeffs():
            common = common.lcm(x.q)
            longest, terms = max(longest, x.p.bit_length() - x.q.bit_length()), terms + 1
        bits += terms * (common.bit_length() + longest)
        if bits > MAX_SUM_BITS or common.bit_length() + longest > MAX_POLYNOMIAL_BITS:
            raise too_costly()


def _approximant(found: Transformation, data: Data) -> Approximant:
    entry = staircase_entry(found, len(data.values) - 1)
    field = exact_arithmetic(data, "z", "delta")
    assert isinstance(field, Functions)
    z = field.variable("z")
    coefficients = [field.number(c) for c in data.values]
    _check_size(coefficients)
    terms = [c * z**n for n, c in enumerate(coefficients)]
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
        return assemble(lowest_terms(function, field, data.is_complex), data, field)
    raise BreakdownError(
        f"{found.name} has no approximant {entry} for these coefficients: a denominator vanishes; "
        "try one coefficient fewer, or another method"
    )


class _TwoVariables(Rationals):
    """A budget for functions of z and delta, whose common factors take far longer to find."""

    def spend(self, cells: Iterable[Any]) -> list[Any]:
        return [copies[0] for copies in super().spend((cell,) * 8 for cell in cells)]


def _attempts(method: Transformation, field: Functions, terms: list[Ratio]) -> Iterator[Any]:
    """The last staircase entry, and then what may stand in for it if it broke down.

    The stand-ins are a lower order that has reached the function, the limit across singular cells,
    and the entry for the series without its zeros.
    """

    def lattice(terms: list[Ratio], over: Rationals = field) -> tuple[Lattice, Entry]:
        sums = list(itertools.accumulate(terms))
        return Lattice(method, over).extend(sums, terms), staircase_entry(method, len(terms) - 1)

    z_index = field.context.variable_to_index("z")
    cells, entry = lattice(terms)
    yield cells[entry]
    lower = deepest(method, field, cells.__getitem__, entry)[0]
    if 2 * (lower.numerator.degrees()[z_index] + lower.denominator.degrees()[z_index]) < len(terms):
        yield lower
    z, delta = field.variable("z"), field.variable("delta")
    with contextlib.suppress(TooLargeError):
        cells, entry = lattice(
            [a + delta * jitter(n) * z**n for n, a in enumerate(terms)], _TwoVariables()
        )
        yield field.at_zero(cells[entry], "delta")
    yield lower
    field.reset_budget()
    cells, entry = lattice([a for a in terms if a != 0] or terms)
    yield deepest(method, field, cells.__getitem__, entry)[0]


def _vanishes_through(difference: Ratio, field: Functions, length: int) -> bool:
    return all(c == 0 for c in field.by_powers(difference.numerator, "z")[:length])
