"""Linear systems and sizes in whichever arithmetic a `Predictor` is handed."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import acb, acb_mat, arb, arb_mat, fmpq, fmpq_mat

from antilimit._errors import InputError
from antilimit._numbers.exact import IMAGINARY_UNIT, Ratio, Rationals, constant_parts
from antilimit._numbers.scalars import Constant, is_working, lifted
from antilimit._numbers.types import Number


def solve(matrix: Sequence[Sequence[Number]], right: Sequence[Number]) -> list[Number]:
    """Solve a linear system, for use in a plugin.

    matrix: the rows of a square matrix, of the numbers that the method was handed.
    right: the right-hand side.

    Returns the solution as a list. Raises `ZeroDivisionError` if the matrix may be singular.

    >>> import antilimit as al
    >>> print(*al.solve([[2, 0], [1, 1]], [1, 2]))
    1/2 3/2
    """
    kinds = {type(x) for row in (*matrix, right) for x in row}
    if is_working() and any(issubclass(kind, Fraction | Constant) for kind in kinds):
        return solve([list(map(lifted, row)) for row in matrix], list(map(lifted, right)))
    if Ratio in kinds:
        return _eliminate(matrix, right)
    if not right:
        return []
    column = [[x] for x in right]
    if kinds & {arb, acb}:
        balls: Any = acb_mat if acb in kinds else arb_mat
        return list(balls(matrix).solve(balls(column), algorithm="lu").entries())
    rationals: Any = fmpq_mat
    return list(rationals(matrix).solve(rationals(column)).entries())


def _eliminate(matrix: Sequence[Sequence[Number]], right: Sequence[Number]) -> list[Number]:
    # flint has no matrices of rational functions.
    budget = Rationals()
    rows = [[*row, last] for row, last in zip(matrix, right, strict=True)]
    for i in range(len(rows)):
        pivot = next((j for j in range(i, len(rows)) if rows[j][i] != 0), None)
        if pivot is None:
            raise ZeroDivisionError("singular matrix")
        rows[i], rows[pivot] = rows[pivot], rows[i]
        inverse = fmpq(1) / rows[i][i]
        unit = [x * inverse for x in rows[i]]
        rows = [[x - row[i] * y for x, y in zip(row, unit, strict=True)] for row in rows]
        rows[i] = unit
        budget.spend(unit)
    return [row[-1] for row in rows]


def magnitude(x: Number) -> Any:
    """The absolute value, for use in a plugin.

    x: any kind of number that a method is handed.

    Returns a real number that can be compared and sorted, however large or small it is.

    >>> import antilimit as al
    >>> al.magnitude(-3) > al.magnitude(2)
    True
    """
    x = lifted(x) if isinstance(x, Fraction | Constant) else x
    if isinstance(x, Ratio):
        names = x.numerator.context().names()
        degrees = zip(names, x.numerator.degrees(), x.denominator.degrees(), strict=True)
        if any(max(p, q) > 0 for name, p, q in degrees if name != IMAGINARY_UNIT):
            raise InputError("a formula with symbols in it has no size")
        x = acb(*map(arb, constant_parts(x)))
    return abs((x if isinstance(x, arb | acb) else arb(x)).mid()).mid()
