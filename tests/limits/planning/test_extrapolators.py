"""A user's extrapolator is judged fairly beside the plain sum."""

import math
from fractions import Fraction

import mpmath
from example_methods import Cubic
from verdicts import quiet

import antilimit as al

pytestmark = quiet
ZETA2 = [1 / n**2 for n in range(1, 31)]
TRUE = math.pi**2 / 6


def test_a_sound_extrapolator_does_not_lose_to_the_plain_sum():
    result = al.sum_series(ZETA2[:14], method=Cubic())
    assert result.ok
    assert abs(result.value - TRUE) <= result.error < 1e-4


def test_nor_does_a_function_that_counts_from_the_start_of_its_list():
    method = al.from_function(lambda s: mpmath.richardson(s)[0], name="theirs")
    result = al.sum_series([Fraction(1, n * n) for n in range(1, 21)], method=method)
    assert abs(result.value - TRUE) < 1e-10 < result.error
