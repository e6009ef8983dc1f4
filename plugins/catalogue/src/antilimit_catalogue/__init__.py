"""Test problems with known answers.

Every call of antilimit imports this module, so the problems are imported only when asked for.
"""

import functools
from collections.abc import Callable

from antilimit import Problem, hookimpl

__all__ = ["families"]


def families(group: str, draws: int = 4, seed: int = 1) -> list[Problem]:
    """Problems with random parameters: `draws` from each family of the group.

    The group is "fitted", "held-out" or "unseen", by the part it had in making the error estimates.
    Each problem has up to 100 floats, and the name of its family as its `kind`.
    """
    from antilimit_catalogue import seeded

    return seeded.problems(group, draws, seed)


@hookimpl
def antilimit_problems() -> list[Problem]:
    from antilimit_catalogue import listing

    return list(listing.problems())


@hookimpl
def antilimit_collections() -> list[tuple[str, Callable[[], list[Problem]]]]:
    groups = ("fitted", "held-out", "unseen")
    seeded = [(f"{group}-families", functools.partial(families, group)) for group in groups]
    return [*seeded, ("maps", _maps)]


def _maps() -> list[Problem]:
    from antilimit_catalogue import maps

    return maps.problems()
