"""Wynn's rho algorithm, against the limits of rational functions."""

from fractions import Fraction

import antilimit as al


def test_order_k_is_exact_on_a_rational_function_of_degree_k():
    elements = [Fraction(3 * n**2 + n + 5, 2 * n**2 + 7) for n in range(6)]
    table = al.table(elements, "rho", exact=True)
    assert table[2, 0] == table[2, 1] == Fraction(3, 2) != table[1, 0]


def test_order_k_is_exact_on_a_rational_function_of_the_sizes():
    sizes = [2, 3, 5, 8, 9, 14, 20]
    elements = [Fraction(3 * x**3 + x + 5, 2 * x**3 + x * x + 7) for x in sizes]
    table = al.table(elements, "rho", sizes=sizes, exact=True)
    assert table[3, 0] == Fraction(3, 2) != table[2, 2]
