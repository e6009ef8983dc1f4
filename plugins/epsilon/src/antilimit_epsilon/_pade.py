"""Any entry of the Padé table, by a linear solve."""

from collections.abc import Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any

from antilimit import BreakdownError, InputError, Number, solve

if TYPE_CHECKING:
    from antilimit import Approximant


def pade(
    coefficients: Any, l: int, m: int, *, digits: int | None = None, exact: bool = False
) -> "Approximant":
    """The Padé approximant [l/m] of a power series. It is worked out exactly, even from floats.

    coefficients: a list of numbers, of which the first l + m + 1 are used.
    l, m: the highest degrees of the numerator and of the denominator.
    digits: return mpmath numbers of this precision.
    exact: return fractions.

    Returns an `Approximant`. Raises `BreakdownError` if no such quotient fits the coefficients.

    >>> from antilimit_epsilon import pade
    >>> print(*pade([1, 1, "1/2"], 1, 1, exact=True).denominator)
    1 -1/2
    """
    if not all(isinstance(degree, Integral) and degree >= 0 for degree in (l, m)):
        raise InputError(f"the degrees must be integers from 0 up, not [{l!r}/{m!r}]")

    def fit(c: list[Number]) -> tuple[list[Number], list[Number]]:
        if len(c) <= l + m:
            raise InputError(f"[{l}/{m}] needs {l + m + 1} coefficients, but there are {len(c)}")
        p, q = _reduced(c, int(l), int(m))
        wrong = next((n for n in range(len(p), l + m + 1) if _product(c, q, n) != 0), None)
        if wrong is not None:
            raise BreakdownError(
                f"the Padé approximant [{l}/{m}] does not exist: the nearest, "
                f"[{_degree(p)}/{_degree(q)}], matches the series only through z^{wrong - 1}"
            )
        return p, q

    from antilimit import Approximant  # only now, since every program loads this plugin

    used = (
        coefficients[: l + m + 1]
        if isinstance(coefficients, list | tuple) or getattr(coefficients, "ndim", 0) == 1
        else coefficients
    )
    return Approximant.from_series(used, fit, digits=digits, exact=exact)


def _reduced(c: Sequence[Number], l: int, m: int) -> tuple[list[Number], list[Number]]:
    """The quotient that fills the square block of the Padé table in which [l/m] lies.

    The system is regular only on a block's top and left edges, which its diagonals lead to.
    """
    while l >= 0:
        rows = [[c[n - j] if n >= j else 0 for j in range(m + 1)] for n in range(l + 1, l + m + 1)]
        try:
            q = [1, *solve([row[1:] for row in rows], [-row[0] for row in rows])]
        except ZeroDivisionError:
            l, m = l - 1, m - 1
        else:
            return [_product(c, q, n) for n in range(l + 1)], q
    return [], [1]


def _product(c: Sequence[Number], q: Sequence[Number], n: int) -> Number:
    return sum(c[n - j] * q[j] for j in range(min(n + 1, len(q))))


def _degree(polynomial: Sequence[Number]) -> int:
    return max((n for n, x in enumerate(polynomial) if x != 0), default=0)
