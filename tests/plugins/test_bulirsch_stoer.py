"""The method of Bulirsch and Stoer, against rational interpolation."""

from fractions import Fraction

import pytest
from verdicts import quiet

import antilimit as al

pytestmark = quiet


def test_bulirsch_stoer_is_rational_interpolation():
    def f(h):
        return (3 + 2 * h - h**2) / (1 + 5 * h + 7 * h**2)

    sizes = [2, 3, 5, 8, 13]
    assert (
        al.table([f(Fraction(1, x)) for x in sizes], "bulirsch-stoer", sizes=sizes, exact=True)[
            4, 0
        ]
        == 3
    )
    values = [f(x**-1.5) for x in sizes]
    assert al.table(values, "bulirsch-stoer(omega=1.5)", sizes=sizes)[4, 0] == pytest.approx(
        3, 1e-12
    )
