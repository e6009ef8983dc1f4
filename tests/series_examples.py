"""Series that several tests use."""

import itertools
import math
from fractions import Fraction

import mpmath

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


def catalan(n):
    return math.comb(2 * n, n) // (n + 1)


def ln2(n):
    return mpmath.mpf(-1) ** n / (n + 1)


SIZES = [8, 12, 16, 24, 32, 48, 64]


def energy(size):
    """Per site, of the open critical Ising chain. It tends to -4/π."""
    return (1 - 1 / math.sin(math.pi / (4 * size + 2))) / size


VALUES = [energy(size) for size in SIZES]
