"""Vectors of real doubles."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]


def norm(v: Floats) -> float:
    """The 2-norm, even where its square is out of range."""
    if 1e-140 < (length := math.sqrt(v.dot(v))) < 1e140:
        return length
    largest = float(abs(v).max())
    return largest * math.sqrt((v / largest) @ (v / largest)) if 0 < largest < math.inf else largest


def is_finite(v: Floats) -> bool:
    """Whether all components are finite. The square is quicker to test, and seldom overflows."""
    return math.isfinite(np.vdot(v, v)) or bool(np.isfinite(v).all())
