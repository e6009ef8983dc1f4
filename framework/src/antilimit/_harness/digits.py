"""The count of correct digits, for every table and plot of a comparison."""

import math
from typing import Any

from flint import arb


def correct_digits(error: Any, size: Any, most: float) -> float:
    """-log10(error / size), from 0 to `most`. Beside a size of 0, the error counts as absolute."""
    ball = arb(error / (size if size > 0 else 1))
    if not (ball.is_finite() and 0 < (relative := ball.mid()) < 1):
        return most if ball.is_finite() and ball.mid().is_zero() else 0.0
    in_floats = isinstance(error, float)
    return min(-math.log10(relative) if in_floats else -float(relative.log()) / math.log(10), most)
