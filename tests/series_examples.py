"""Series that several tests use."""

import itertools
import math
from fractions import Fraction

import mpmath
import numpy as np
from scipy.stats import binom, norm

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


def losses_with_momentum(rates, count):
    """Of an optimiser with momentum on a quadratic whose minimum is 1."""
    x = old = np.ones(2)
    losses = []
    for _ in range(count):
        x, old = x - rates * x + 0.6 * (x - old), x
        losses.append(1 + rates @ x**2)
    return losses


def binomial_price(strike, steps):
    """Of a call option on a binomial tree. It tends to `black_scholes_price` in a sawtooth."""
    up = math.exp(0.2 / math.sqrt(steps))
    p, ups = 1 / (1 + up), np.arange(steps + 1)
    return binom.pmf(ups, steps, p) @ np.maximum(up ** (2 * ups - steps) - strike, 0)


def black_scholes_price(strike):
    d = 0.1 - math.log(strike) / 0.2
    return norm.cdf(d) - strike * norm.cdf(d - 0.2)
