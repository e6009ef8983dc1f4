"""Kinds of input on which methods agree on a wrong value. Each was made to measure a check.

The answer is NaN where there is none, so that any result which is `ok` is a miss.
"""

import itertools
import math
from random import Random
from typing import Any

import mpmath as mp

_COUNT = 100


def equal_runs(r: Random) -> Any:
    """Payments that are lowered every few periods."""
    ratio, run = r.choice([-1, 1, 1]) * r.uniform(0.4, 0.8), r.randint(2, 5)
    return lambda n: ratio ** (n // run), run / (1 - ratio)


def stepwise_weights(r: Random) -> Any:
    """The number of digits of n, over a power of n."""
    base, s = r.choice([2, 3]), r.uniform(2, 3.5)
    total = mp.fsum(mp.zeta(s, base**k) for k in range(60))
    return lambda n: sum(base**k <= n + 1 for k in range(8)) / (n + 1) ** s, total


def bursts(r: Random) -> Any:
    """Terms die away like those of an exponential series, and start again every few terms."""
    period, x, fading = r.randint(5, 9), r.uniform(0.02, 0.3), r.uniform(0.2, 0.8)
    burst = [x**k / math.factorial(k) for k in range(period)]
    return lambda n: fading ** (n // period) * burst[n % period], math.fsum(burst) / (1 - fading)


def narrow_humps(r: Random) -> Any:
    x, power, z = r.uniform(0.25, 0.5), 2 * r.randint(10, 50), r.uniform(0.85, 0.95)
    terms = [math.sin(x * n) ** power * z**n for n in range(1, 800)]
    return terms, math.fsum(terms)


def nearly_one(r: Random) -> Any:
    """A polylogarithm just inside its circle of convergence."""
    s, z = r.choice([2, 3]), 1 - mp.mpf(10) ** -r.uniform(3.5, 7)
    return lambda n: z ** (n + 1) / (n + 1) ** s, mp.polylog(s, z)


def late_peak(r: Random) -> Any:
    centre, width = r.choice([12, 20, 40]) + r.uniform(1, 6), r.uniform(1, 3)
    total = mp.psi(0, mp.mpc(-centre, width)).imag / width
    return lambda n: 1 / (width**2 + (n - centre) ** 2), total


def whole_powers(r: Random) -> Any:
    """Sums such as 1 + 1/2 + 1/3 + ... and 1 + 2 + 3 + ..., which have no single antilimit."""
    power, shift = r.choice([-1, -1, 1, 2]), r.randint(1, 4)
    return lambda n: mp.mpf(n + shift) ** power, math.nan


def cancellation(r: Random) -> Any:
    """A first or second difference quotient in doubles, at steps that become too small."""
    x, shrink, count = r.uniform(0.5, 2), r.choice([4, 8, 10]), r.choice([12, 20])
    steps = [float(shrink) ** -k for k in range(count)]
    if r.random() < 0.5:
        return [(math.exp(x + h) - math.exp(x)) / h for h in steps], math.exp(x)
    quotients = [(math.cos(x + h) - 2 * math.cos(x) + math.cos(x - h)) / h**2 for h in steps]
    return quotients, -math.cos(x)


def sawtooth(r: Random) -> Any:
    """A call option on binomial trees of ever more steps, whose error runs in long arcs."""
    strike, volatility = r.uniform(0.8, 1.25), r.uniform(0.15, 0.5)
    stride = r.choice([1, 2, 2, 4])

    def price(n: int) -> float:
        up = math.exp(volatility / math.sqrt(n))
        p = 1 / (1 + up)
        chances = (math.comb(n, j) * p**j * (1 - p) ** (n - j) for j in range(n + 1))
        return math.fsum(w * max(up ** (2 * j - n) - strike, 0) for j, w in enumerate(chances))

    d = volatility / 2 - math.log(strike) / volatility
    return lambda n: price(stride * (n + 1)), mp.ncdf(d) - strike * mp.ncdf(d - volatility)


def resting_loss(r: Random) -> Any:
    """A quadratic loss under the heavy-ball method, which rests and then falls ever faster."""
    rates, momentum = (r.uniform(0.02, 0.2), r.uniform(0.2, 0.6)), r.uniform(0.5, 0.9)
    x, old, losses = [1.0, 1.0], [1.0, 1.0], []
    for _ in range(_COUNT):
        moves = zip(rates, x, old, strict=True)
        x, old = [y - rate * y + momentum * (y - before) for rate, y, before in moves], x
        losses.append(1 + sum(rate * y * y for rate, y in zip(rates, x, strict=True)))
    return losses, 1


def failed_run(r: Random) -> Any:
    """A sequence in which one late element is the huge number that marks a failure."""
    ratio, place = r.uniform(0.5, 0.95), r.choice([6, 10, 17, 36])
    elements = list(itertools.accumulate(ratio**n / (n + 1) for n in range(_COUNT)))
    elements[place] = 10 ** r.uniform(10, 30)
    return elements, -math.log1p(-ratio) / ratio


SERIES = [equal_runs, stepwise_weights, bursts, narrow_humps, nearly_one, late_peak, whole_powers]
SEQUENCES = [cancellation, sawtooth, resting_loss, failed_run]
