"""Sequences and series with random parameters and known answers, of the kinds that users bring.

A family is a function of a `random.Random` that returns the numbers, as a list or a function of n,
and the answer. The constants of the error formula are fitted on `FITTED`. They were adjusted, and
the checks chosen, with `HELD_OUT` and `TRAPS` in view as well. `UNSEEN` is only for measuring.

Published figures rest on each family's name, which seeds it, and on its numbers.
"""

from collections.abc import Callable, Iterator
from random import Random
from typing import Any

import mpmath as mp

from antilimit import InputError, Problem
from antilimit_catalogue.seeded import sequences, series, traps, unseen

Family = Callable[[Random], Any]

LENGTH = 100

FITTED: list[Family] = [*series.FITTED, *sequences.FITTED]
HELD_OUT: list[Family] = [*series.HELD_OUT, *sequences.HELD_OUT]
TRAPS: list[Family] = [*traps.SERIES, *traps.SEQUENCES]
UNSEEN: list[Family] = [*unseen.SERIES, *unseen.SEQUENCES]

_GROUPS = {"fitted": FITTED, "held-out": HELD_OUT, "unseen": [*UNSEEN, *unseen.GRIDS]}


def name_of(family: Family) -> str:
    return family.__name__.replace("_", " ")


def is_series(family: Family) -> bool:
    return family in (*series.FITTED, *series.HELD_OUT, *traps.SERIES, *unseen.SERIES)


def generator(family: Family, seed: int) -> Random:
    """Each family has its own, so that its draws do not depend on the other families."""
    return Random(f"{seed} {family.__name__}")


def draw(family: Family, r: Random, precise: bool = False) -> tuple[list[Any], complex]:
    """The numbers, as floats or, if `precise`, to 30 digits, and the answer."""
    with mp.workdps(30):
        numbers, answer = family(r)
        if callable(numbers):
            numbers = [numbers(n) for n in range(LENGTH)]
        is_complex = any(isinstance(x, complex | mp.mpc) for x in numbers)
        convert = mp.mpmathify if precise else complex if is_complex else float
        return [convert(x) for x in numbers[:LENGTH]], complex(answer)


def problems(group: str, draws: int, seed: int) -> list[Problem]:
    if not isinstance(group, str) or group not in _GROUPS:
        raise InputError(f"unknown group {group!r}; there are: {', '.join(_GROUPS)}")
    if not isinstance(draws, int) or draws < 1:
        raise InputError(f"draws must be an integer of 1 or more, not {draws!r}")
    return [problem for family in _GROUPS[group] for problem in _drawn(family, draws, seed)]


def _drawn(family: Family, draws: int, seed: int) -> Iterator[Problem]:
    r, kind = generator(family, seed), name_of(family)
    for i in range(1, draws + 1):
        steps = None
        if family in unseen.GRIDS:
            with mp.workdps(30):
                numbers, steps, answer = family(r)
        else:
            numbers, answer = draw(family, r)
        answer = complex(answer)
        fields: dict[str, Any] = {
            "answer": answer if answer.imag else answer.real,
            "kind": kind,
            "about": f"draw {i} with seed {seed}",
            "core": False,
        }
        if is_series(family):
            yield Problem(f"{kind} {i}", numbers, **fields)
        else:
            yield Problem.sequence(f"{kind} {i}", numbers, steps=steps, **fields)
