"""What to say of a series whose drawn terms did not reach the goal."""

import math

from antilimit._errors import InputTypeError
from antilimit._input.data import Data, Holds
from antilimit._limits.judging.trend import Trend
from antilimit._numbers.arithmetic import rational
from antilimit._results import Status
from antilimit._results.finding import Finding
from antilimit._sums import goals
from antilimit._sums.array_terms import ArrayTerms
from antilimit._sums.terms import Terms

_FEW = 1_000  # a lower `max_terms` would not leave enough calls for far samples either


def last_word(
    met: Finding | None,
    best: Finding | None,
    trend: Trend,
    terms: Terms | ArrayTerms,
    data: Data,
    digits: int | None,
) -> Finding:
    """The result that has `met` the goal, or else the `best`, with the advice that applies."""
    result = met or best
    assert result
    is_blind = data.holds is Holds.TERMS and not any(data.values)
    # Steps that swell erratically are only the rounding of the elements.
    is_real = data.holds is Holds.TERMS or trend.is_smooth or trend.rises
    awaits_a_peak = trend.nears_a_peak and is_real
    if (is_blind and terms.is_function) or (awaits_a_peak and result.status is not Status.EXACT):
        result = result._replace(error=math.inf * (1 + result.error))
    elif met or goals.is_passable(result, digits):
        return result
    if trend.has_soared and terms.in_floats:
        return goals.swamped(result)
    result = result._replace(status=Status.MAX_TERMS)
    if failure := terms.failure:
        if terms.has_overflowed:
            reason, _, _ = str(failure).partition("; ")
            return result.noting(reason=reason, remedy="write the term so that it stays in range")
        if isinstance(failure, LookupError | InputTypeError):
            reason = f"the terms end after {terms.count:,}"
            return result.noting(reason=reason, remedy="supply more terms")
        raise failure
    if digits and rational(data.relative) * 10 ** (digits + 3) > 1:
        reason = f"the function's values have too few digits for digits={digits}"
        remedy = "let it compute in mpmath or in fractions, and not in floats, or lower digits"
        return result.noting(reason=reason, remedy=remedy)
    if data.holds is Holds.ELEMENTS or data.is_exact or data.uncertainties:
        return result
    more = "raise max_terms"
    if terms.is_function and (trend.is_one_sided or not trend.nears_a_peak):
        far = "pass far=True if the function can be called at any n"
        more = f"{more}, and then perhaps {far}" if terms.count < _FEW else far
    if is_blind:
        reason = f"all {terms.count:,} terms are zero"
        return result.noting(
            reason=reason, remedy=f"if later ones are too, the sum is 0; else {more}"
        )
    if trend.has_more_to_show or trend.nears_a_peak:
        return result.noting(remedy=f"the terms may peak further out, so {more}")
    if terms.is_function and trend.is_smooth and trend.falls and not result.infinity:
        return result.noting(
            remedy=f"{terms.count:,} terms were not enough; since they vary smoothly, {more}"
        )
    return result
