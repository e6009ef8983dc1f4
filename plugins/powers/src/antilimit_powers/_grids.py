"""Richardson's extrapolation from three grids, and Roache's Grid Convergence Index."""

import functools
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from antilimit import Extrapolation, Number, Sample, magnitude
from antilimit_powers import _exponent
from antilimit_powers._fits import continued, interpolations, through_finest

PLAUSIBLE = (0.3, 10)

AGREEMENT = 0.25
"""An observed order confirms a stated one if it is off by less than this share."""

_NO_ORDER = "the three values do not settle like a power, so they show no order"


def three_grids(sample: Sample, stated: Sequence[Fraction]) -> Extrapolation:
    """The error is 1.25 times the correction, made with an order of at most 2 or the stated one."""
    order = _observed(sample)
    if not (stated or order):
        raise ZeroDivisionError(_NO_ORDER)
    exponents = continued(stated or [order or Fraction(1)])
    fit = list(interpolations(sample, exponents))[bool(stated)]
    details = fit.details() | convergence_index(sample)
    check = functools.partial(through_finest, exponents, 2) if stated else _richardson
    low, high = ((1 + x * AGREEMENT) * stated[0] for x in (-1, 1)) if stated else PLAUSIBLE
    if order and low <= order <= high:
        cautious = through_finest([min(order, exponents[0] if stated else Fraction(2))], 1, sample)
        spread = 5 * magnitude(cautious - sample.elements[-1]) / 4
        return Extrapolation(fit.value, spread, details, check=check, spread_suffices=True)
    reason = _NO_ORDER
    if order:
        expected = f"between {float(low):.3g} and {float(high):.3g}"
        reason = f"the observed order is {float(order):.3g}, and not {expected}"
    return Extrapolation(fit.value, fit.error, details | {"reason": reason}, check=check)


def convergence_index(sample: Sample) -> dict[str, Any]:
    """The observed order of the three finest values, and the index of the finest."""
    if not (order := _observed(sample)):
        return {}
    finest = magnitude(sample.elements[-1])
    correction = magnitude(_richardson(sample) - sample.elements[-1])
    return {"order": float(order)} | ({"gci": 1.25 * float(correction / finest)} if finest else {})


def _observed(sample: Sample) -> Fraction | None:
    last = len(sample.nodes) - 1
    if last < 2 or (order := _exponent.effective(sample, last)) is None:
        return None
    return Fraction(round(order)) if abs(order - round(order)) < 1e-13 else Fraction(order)


def _richardson(sample: Sample) -> Number:
    if not (order := _observed(sample)):
        raise ZeroDivisionError
    return through_finest([order], 1, sample)
