"""The checks of a value against the course of the sequence.

A table can agree with itself perfectly and be wrong, as where the sequence once stood still. Each
check detects one such failure. A check is given the `Course` once, and returns a test of a
candidate's evidence and error. `CHECKS` lists the checks, and benchmarks/checks.py measures them.
"""

import enum
from collections.abc import Callable
from typing import NamedTuple

from antilimit._limits.judging.checks import floors, rejections, zero
from antilimit._limits.judging.course import Course
from antilimit._limits.judging.evidence import Test


class Effect(enum.Enum):
    """What the answer of a test does."""

    REJECTS = enum.auto()
    """A true answer adds a penalty to the error of a method's value, so that the value loses."""
    BOUNDS_ALL = enum.auto()
    """The answer is a floor under the error of every candidate, the last element included."""
    BOUNDS_WINNER = enum.auto()
    """The answer is a floor under the winner's error, and has no say in the choice."""


class Check(NamedTuple):
    effect: Effect
    prepare: Callable[[Course], Test | None]
    """Returns the test, or None if the check has nothing to find in this sequence."""


CHECKS = [
    Check(Effect.REJECTS, rejections.mere_element),
    Check(Effect.REJECTS, rejections.receding_windows),
    Check(Effect.REJECTS, rejections.monotone_sequence),
    Check(Effect.REJECTS, rejections.growing_component),
    Check(Effect.REJECTS, rejections.receding_sequence),
    Check(Effect.REJECTS, rejections.stagnation),
    Check(Effect.REJECTS, rejections.erratic_steps),
    Check(Effect.BOUNDS_ALL, zero.change_of_sign),
    Check(Effect.BOUNDS_WINNER, floors.irregular_steps),
    Check(Effect.BOUNDS_WINNER, floors.recent_jumps),
    Check(Effect.BOUNDS_ALL, floors.recent_kinks),
    Check(Effect.BOUNDS_WINNER, floors.speeding_away),
    Check(Effect.BOUNDS_WINNER, floors.end_of_a_dip),
    Check(Effect.BOUNDS_WINNER, floors.sudden_rise),
    Check(Effect.BOUNDS_ALL, floors.past_the_trough),
    Check(Effect.BOUNDS_WINNER, floors.weak_geometric_factor),
    Check(Effect.BOUNDS_WINNER, floors.growing_terms),
    Check(Effect.BOUNDS_WINNER, floors.no_antilimit),
]
