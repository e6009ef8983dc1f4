"""The status of a fixed point, and what to tell the user if it is not `ok`."""

import math

from antilimit._fixed_points.outcome import Ending, Outcome
from antilimit._numbers.vectors import norm
from antilimit._results import Status

IF_MORE_CALLS_FAIL = "if that does not help, g may have no fixed point"

_HEADROOM = 2
"""A goal that is advised allows this many times the error, since a new run has another."""


def verdict(found: Outcome, digits: int | None, has_atol: bool) -> tuple[Status, dict[str, str]]:
    """The status, with the reason and the remedy. `digits` is None if the user left it out."""
    asked = " and ".join([f"{digits} digits"] * bool(digits) + ["this atol"] * has_atol)
    if found.ending is Ending.REACHED or (found.ending is Ending.ROUNDED and not asked):
        return Status.OK, {}
    lower_goal = _lower_goal(found, digits, has_atol)
    status, reason, remedy = {
        None: (
            Status.MAX_TERMS,
            "the calls of g ended before the goal was reached",
            f"push until the mixer is `done`; {IF_MORE_CALLS_FAIL}",
        ),
        Ending.ROUNDED: (
            Status.NOISY,
            f"rounding in g does not allow {asked}",
            f"set no goal, to get what rounding allows{lower_goal}",
        ),
        Ending.NOISY: (
            Status.NOISY,
            "g is noisy or has jumps, so that its residual cannot fall further",
            f"compute g more precisely{lower_goal}",
        ),
        Ending.ILL_CONDITIONED: (
            Status.NOT_CONVERGED,
            "g is too ill-conditioned: it hardly moves points that may be far from its fixed point",
            "make it contract faster, as by more regularisation, or solve by Newton's method",
        ),
        Ending.LOST: (
            Status.NOT_CONVERGED,
            "the iteration does not settle, and no fixed point was found",
            "g may have no fixed point, or move too slowly for its rounding; check it and x0",
        ),
    }[found.ending]
    if found.huge_gain:
        reason += f"; g is ill-conditioned here, with a gain of at least {found.huge_gain:.0e}"
    return status, {"reason": reason, "remedy": remedy}


def _lower_goal(found: Outcome, digits: int | None, has_atol: bool) -> str:
    """A clause that names a goal which this error would meet, if there is one."""
    error, size = _HEADROOM * found.error, norm(found.value)
    if not 0 < error < math.inf:
        return ""
    if has_atol or error > size / 10:
        return f", or ask for atol={error:.1e}{' in place of digits' * bool(digits)}"
    return f", or ask for digits={int(math.log10(size / error))}"
