"""The rules from which the error of a limit is estimated. docs/errors.md explains them.

Each is plain arithmetic on sizes, without branches on values, so it serves one series, a block of
them, and the compiled kernel alike.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Index, Number, Size, Truth

SAFETY = 3
"""Every estimate of truncation is multiplied by this."""

NOISE_SLACK = 10_000
"""How many times noisier than its type suggests the input may turn out to be."""

FAR = 100
"""One error or distance is of another class than a second if it is this many times larger."""

FULL_PRECISION = 2.0**-44
"""Entries that agree this closely have converged as far as doubles can."""

ABRUPT = 1e6
"""A staircase whose last step was this far above the noise has hit its limit exactly."""

FIRST_JUDGED = 3
"""The first index m at which there are steps enough to compare."""

AT_REST = 3
"""A staircase is at rest after this many steps within the noise."""

HISTORY = 6
"""How many steps of the staircase `truncation` looks back."""


class Held(NamedTuple):
    """The staircase entry that stands so far."""

    value: Number
    error: Size
    noise: Size
    m: Index


def truncation(arithmetic: Arithmetic, steps: Sequence[Size], noise: Size, index: Index) -> Any:
    """The sum of the steps still to come, judged from the last ones, newest first.

    Steps are taken in twos and threes because staircases move in such periods, and because one
    step may be small by chance.
    """
    maximum = arithmetic.maximum
    newer, older = maximum(steps[0], steps[1]), maximum(steps[2], steps[3])
    oldest = maximum(maximum(steps[3], steps[4]), steps[5])
    floor = noise + arithmetic.tiny
    rate = maximum((newer + noise) / (older + floor), maximum(newer, steps[2]) / (oldest + floor))
    rate = arithmetic.minimum(rate, 1.0)
    root = arithmetic.sqrt(rate)
    step = maximum(steps[0], maximum(steps[1] * root, steps[2] * rate))
    # Steps that shrink like 1/m have the rate m/(m+2) and no sum, so the margin is taken from
    # there and not from 1. That is what keeps logarithmic convergence honest.
    margin = maximum(index / (index + 2) - rate, 0.5 / index)
    return step * (1 + SAFETY * (root + 2 * rate / margin))


def noise_level(arithmetic: Arithmetic, level: Size, previous: Size, response: Size) -> Any:
    """The noise below which no later entry is believed to be.

    Once noise has the upper hand, entries stop responding to it although they are no better. A
    single spike, where one denominator happens to be small, is not held against them.
    """
    return arithmetic.maximum(level, arithmetic.minimum(previous, response))


def advance(arithmetic: Arithmetic, held: Held, new: Held) -> Held:
    """Move on to the next entry, unless it is worse and noise can be the reason."""
    distance = arithmetic.size(new.value - held.value)
    explained = arithmetic.maximum(held.error, distance) < NOISE_SLACK * new.noise
    stay = (held.error < new.error) & explained
    where = arithmetic.where
    # An entry that is passed over still has a say, unless it is far worse.
    objection = where(new.error < FAR * held.error, distance - new.error, 0.0)
    return Held(
        where(stay, held.value, new.value),
        where(stay, arithmetic.maximum(held.error, objection), new.error),
        where(stay, held.noise, new.noise),
        where(stay, held.m, new.m),
    )


def column_doubt(
    arithmetic: Arithmetic, value: Number, cells: Sequence[Number], high: Truth, excused: Truth
) -> tuple[Any, Any, Any]:
    """The doubt that a column's last two cells cast; whether they recede; whether they lie aside.

    High orders can come to rest on a turning point of a lower column, and then agree with each
    other far better than with the limit. A column that brackets the value vouches for it. One that
    lies to one side counts against it if it is of `high` order, or moves away and is not `excused`.
    """
    before, now = arithmetic.size(cells[0] - value), arithmetic.size(cells[1] - value)
    aside = arithmetic.size(cells[1] - cells[0]) < arithmetic.maximum(before, now)
    receding = now > before
    counts = aside & (high | but_not(receding, excused))
    return arithmetic.where(counts, now, 0.0), receding, aside


def turns(arithmetic: Arithmetic, term: Number, next_term: Number) -> Any:
    """Whether the sequence changes direction between two terms."""
    size = arithmetic.size
    return size(term + next_term) < arithmetic.maximum(size(term), size(next_term))


def turning_doubt(arithmetic: Arithmetic, value: Number, turning: Number, last: Number) -> Any:
    """Doubt of a value that sits on the last turning point of a sequence that has moved on."""
    size = arithmetic.size
    stuck = 4 * size(value - turning) < size(last - turning)
    return arithmetic.where(stuck, size(last - value), 0.0)


def calm_doubt(arithmetic: Arithmetic, held: Held, value: Number, motion: Size) -> Any:
    """Doubt of an entry that is far less settled than the staircase once was, at another value.

    That is how a staircase ends when the input is noisier than anyone said.
    """
    return arithmetic.where(
        FAR * FAR * motion < held.error, arithmetic.size(held.value - value), 0.0
    )


class Rest(NamedTuple):
    """How long the staircase has stayed within the noise."""

    last_move: Size = 0.0
    steps: Any = 0
    needed: Any = AT_REST


def rest(arithmetic: Arithmetic, state: Rest, step: Size, noise: Size) -> Rest:
    """Count one more step. A staircase that has paused before must rest longer to be believed."""
    moved, where = step > SAFETY * noise, arithmetic.where
    relapse = where(step > ABRUPT * noise, 2 * state.steps + 1, 0)
    needed = arithmetic.maximum(state.needed, relapse)
    return Rest(where(moved, step, state.last_move), where(moved, 0, state.steps + 1), needed)


def doubted(
    arithmetic: Arithmetic, held: Held, doubt: Size, state: Rest, last: int, drift: Size
) -> tuple[Any, Any]:
    """The final error, and whether the staircase has hit its limit exactly.

    Once the staircase has come to rest, the only doubt is whether the order at which it did so is
    still there: `drift` is how far that column has since moved away, less the noise.
    """
    at_rest = (state.steps >= state.needed) & (last - state.steps <= held.m)
    abrupt = at_rest & (state.last_move > ABRUPT * held.noise)
    sharp = at_rest & (held.noise <= FULL_PRECISION * arithmetic.size(held.value))
    paused = (state.needed > AT_REST) & (state.last_move > doubt)
    doubt = arithmetic.where(paused, state.last_move, doubt)
    doubt = arithmetic.where(abrupt | sharp, drift, doubt - held.noise)
    return arithmetic.maximum(held.error, SAFETY * doubt), abrupt & (drift <= 0)
