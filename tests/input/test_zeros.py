"""Series whose coefficients vanish in a pattern."""

import math
from fractions import Fraction

import antilimit as al

COSINE = [Fraction((-1) ** (n // 2) * (1 - n % 2), math.factorial(n)) for n in range(11)]


def test_a_series_in_z_squared_is_accelerated_as_one():
    squeezed = al.approximant(COSINE[::2], "aitken", exact=True)
    assert al.approximant(COSINE, "aitken", exact=True)(2) == squeezed(4)
