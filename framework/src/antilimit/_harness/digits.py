"""The count of correct digits, for every table and plot of a comparison."""

import math
from typing import Any

from flint import arb


def correct_digits(error: Any, size: Any, most: float) -> float:
    """-log10(error / size), from 0 to `most`. Beside a size of 0, the error counts as absolute."""
    relative = arb(error / (size if size > 0 else 1))
    if not relative.is_finite():
        return 0.0
    found = -float(relative.mid().log()) / math.log(10) if relative.mid() > 0 else most
    return min(max(found, 0.0), most)
