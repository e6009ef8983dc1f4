"""A problem with noise on its numbers, or with its numbers rounded."""

import random
from typing import Any

import attrs

from antilimit._harness.suite import request_for
from antilimit._input import reading
from antilimit._input.arguments import target_bits
from antilimit._input.data import Format, Kind
from antilimit._input.problem import Problem
from antilimit._input.series import Series
from antilimit._numbers.arithmetic import Balls, precision
from antilimit._results.export import export


def varied(problem: Problem, noise: float, seed: int, digits: int | None) -> Problem:
    """The problem with relative noise, which is declared, and then rounded to so many digits.

    The pattern of the noise depends on the seed and the problem's name alone.
    """
    if not (noise or digits):
        return problem
    given = problem.coefficients
    series = given if isinstance(given, Series) else Series(given)
    data = reading.read(list(series), request_for(problem))
    bits = target_bits(digits) if digits else 3 * data.bits
    kind = Kind.FLOAT if data.kind is Kind.FLOAT and not digits else Kind.MPMATH
    wanted = Format(kind=kind, bits=53 if kind is Kind.FLOAT else bits, is_complex=data.is_complex)
    generator, balls = random.Random(f"{seed} {problem.name}"), Balls(2 * bits + 64)
    with precision(balls.bits):
        exact = balls.numbers(data.values)
        moved = [x * (1 + balls.number(noise * generator.gauss(0, 1))) for x in exact]
        numbers = [export(x, wanted, balls) for x in moved]
        sizes: list[Any] = [export(abs(x) * noise, Format(kind=Kind.MPMATH), balls) for x in exact]
    deviations = sizes if noise else series.uncertainties
    changed = attrs.evolve(series, coefficients=numbers, uncertainties=deviations)
    return attrs.evolve(problem, coefficients=changed)
