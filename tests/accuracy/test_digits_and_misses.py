"""Each kind of input keeps its correct digits and its share of `ok`, and gains no misses.

When a change improves a figure, raise its floor. `pytest -s` on this file prints the figures.
"""

import functools
import math
import random
import statistics
from typing import NamedTuple

import mpmath as mp
import numpy as np
import pytest
from verdicts import quiet

import antilimit as al
from antilimit_catalogue import seeded

pytestmark = quiet


class Figures(NamedTuple):
    digits: float
    """The mean number of correct digits, whether or not a result is `ok`."""
    ok: float
    """The share of results that are `ok`."""
    misses: int
    """How many results are `ok` and further from the answer than their error."""


# Each floor is just under the figure found. Five digits lost on one function break its floor.
FLOORS = {
    "lists": Figures(digits=8.5, ok=0.83, misses=4),
    "functions of floats": Figures(digits=14.1, ok=1, misses=0),
    "functions at 30 digits": Figures(digits=28.6, ok=0.87, misses=0),
    "nodes": Figures(digits=7.7, ok=0.76, misses=0),
    "declared noise": Figures(digits=3.9, ok=0.74, misses=2),
    "ranges": Figures(digits=14.8, ok=1, misses=0),
    "maps": Figures(digits=12.7, ok=1, misses=0),
    "predictions": Figures(digits=11.9, ok=0.95, misses=0),
}


class Trial(NamedTuple):
    distance: float
    error: float
    """Like the distance from the answer, it is relative to the answer."""
    ok: bool


def trial(value, error, ok, answer):
    with mp.workdps(50):
        scale = abs(answer) or 1
        return Trial(float(abs(value - answer) / scale), float(error / scale), bool(ok))


def scored(result, answer):
    return trial(result.value, result.error, result.ok, answer)


@functools.cache
def draws():
    """The call, the numbers and the answer of one draw from each seeded family."""
    return [
        (
            al.sum_series if seeded.is_series(f) else al.limit,
            *seeded.draw(f, seeded.generator(f, 1)),
        )
        for f in (*seeded.FITTED, *seeded.HELD_OUT, *seeded.UNSEEN)
    ]


def lists():
    for call, numbers, answer in draws():
        for count in (10, 20, 40):
            yield scored(call(numbers[:count]), answer)


def declared_noise():
    noise = random.Random(0)
    for i, (call, numbers, answer) in enumerate(draws()):
        count, level = (24, 1e-4) if i % 2 else (12, 1e-8)
        sigma = level * (abs(answer) or 1)
        noisy = [x + noise.gauss(0, sigma) for x in numbers[:count]]
        yield scored(call(noisy, uncertainties=sigma), answer)


def series(m):
    """Terms from n = 1 in the arithmetic of `m`, which is math or mpmath, and their sums.

    Most are slow and monotone, since those lose digits first when drawing stops too early.
    """
    with mp.workdps(50):
        return [
            (lambda n: 1 / n**2, mp.zeta(2)),
            (lambda n: n**-1.5, mp.zeta(1.5)),
            (lambda n: n**-1.125, mp.zeta(1.125)),
            (lambda n: m.log(n) / n**2, -mp.zeta(2, derivative=1)),
            (lambda n: m.log(n) / n**3, -mp.zeta(3, derivative=1)),
            (lambda n: m.log(n) / n**1.5, -mp.zeta(1.5, derivative=1)),
            (lambda n: m.log(n) ** 2 / n**2, mp.zeta(2, derivative=2)),
            (lambda n: 1 / (n**2 + 9), (3 * mp.pi * mp.coth(3 * mp.pi) - 1) / 18),
            (lambda n: 1 / (n**2 + 100), (10 * mp.pi * mp.coth(10 * mp.pi) - 1) / 200),
            (lambda n: 1 / (n**2 + 900), (30 * mp.pi * mp.coth(30 * mp.pi) - 1) / 1800),
            (lambda n: 1 / (n + 20) ** 2, mp.zeta(2, 21)),
            (lambda n: 1 / n**2 + n**-2.5, mp.zeta(2) + mp.zeta(2.5)),
            (lambda n: m.atan(2 / n**2), 3 * mp.pi / 4),
            (lambda n: (63 / 64) ** n / n, mp.log(64)),
            (lambda n: (-1) ** int(n) / m.sqrt(n), -mp.altzeta(0.5)),
            (lambda n: m.sin(n) / n, (mp.pi - 1) / 2),
        ]


def functions_of_floats():
    for term, answer in series(math):
        yield scored(al.sum_series(term, start=1), answer)


def functions_at_30_digits():
    for term, answer in series(mp)[1::2]:
        result = al.sum_series(lambda n, f=term: f(mp.mpf(n)), start=1, digits=30, max_terms=200)
        yield scored(result, answer)


def nodes():
    known = [*al.catalogue("step size").values(), *al.catalogue("finite size").values()]
    for problem in known:
        for count in (4, 6, 9):
            yield scored(al.limit(problem.take(count)), problem.answer)


def ranges():
    with mp.workdps(50):
        tails = [
            (lambda n: 1 / n, lambda n: -mp.psi(0, n)),
            (lambda n: n**-0.5, lambda n: mp.zeta(0.5, n)),
            (lambda n: 1 / n**2, lambda n: mp.psi(1, n)),
            (math.log, lambda n: -mp.loggamma(n)),
            (lambda n: 1 / (n**2 + 100), lambda n: mp.psi(0, mp.mpc(n, 10)).imag / 10),
            (lambda n: 0.999**n, lambda n: mp.mpf(0.999) ** n / (1 - mp.mpf(0.999))),
        ]
        cases = [
            (term, start, last, tail(start) - tail(last + 1))
            for term, tail in tails
            for start, last in ((1, 10**4), (50, 10**7), (1, 10**12))
        ]
    for term, start, last, answer in cases:
        yield scored(al.sum_series(term, start=start, last=last), answer)


def maps():
    for problem in al.catalogue("maps").values():
        result = al.fixed_point(problem.coefficients, problem.x0)
        distance, scale = map(np.linalg.norm, (result.value - problem.answer, problem.answer))
        yield Trial(distance / scale, result.error / scale, result.ok)


def predictions():
    for problem in al.catalogue().values():
        if problem.core:
            with mp.workdps(30):
                known = [float(c) for c in problem.take(13)]
            result = al.predict(known[:11], 2)
            yield trial(result.values[1], result.errors[1], result.ok, known[12])


# The trials of each kind, and the digits to which their answers are known.
KINDS = {
    "lists": (lists, 15),
    "functions of floats": (functions_of_floats, 15),
    "functions at 30 digits": (functions_at_30_digits, 30),
    "nodes": (nodes, 15),
    "declared noise": (declared_noise, 15),
    "ranges": (ranges, 15),
    "maps": (maps, 14),
    "predictions": (predictions, 15),
}


def figures(trials, most):
    known = 10.0**-most
    return Figures(
        statistics.mean(
            -math.log10(max(x.distance, known)) if x.distance < 1 else 0 for x in trials
        ),
        statistics.mean(x.ok for x in trials),
        sum(x.ok and not x.distance <= x.error + 2 * known for x in trials),
    )


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_accuracy_keeps_to_its_floor(kind):
    run, most = KINDS[kind]
    trials = list(run())
    found, floor = figures(trials, most), FLOORS[kind]
    print(f"{kind}, {len(trials)} trials: {found}")
    assert found.digits >= floor.digits
    assert found.ok >= floor.ok
    assert found.misses <= floor.misses
