"""Series that several tests use."""

import itertools
from fractions import Fraction

import antilimit as al

TRANSFORMATIONS = [name for name in al.methods() if isinstance(al.get(name), al.Transformation)]
PREDICTING = [name for name in TRANSFORMATIONS if al.get(name).predicts]


def log_series(count):
    """ln(1+z)/z."""
    return [Fraction((-1) ** n, n + 1) for n in range(count)]


def floats(numbers):
    return [float(x) for x in numbers]


def partial_sums(coefficients, z=1):
    return list(itertools.accumulate(c * z**n for n, c in enumerate(coefficients)))


def orbit(step, start, count):
    return list(itertools.accumulate(range(count - 1), lambda x, _: step(x), initial=start))
