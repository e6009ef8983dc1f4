"""Whether a result from drawn terms is good enough, and whether more terms can help it."""

import math
from typing import Any

from antilimit._errors import InputError
from antilimit._input.arguments import BITS_PER_DIGIT
from antilimit._input.data import Data, Holds
from antilimit._input.survey import read_number
from antilimit._limits.scales import FAR
from antilimit._numbers.arithmetic import rational
from antilimit._results import Status
from antilimit._results.finding import Finding

FLOAT_DIGITS = 12
"""What the lattices aim at when terms are floats and `digits` is not given."""

LEAST_FLOAT_DIGITS = 6
"""With so many, such a result is `ok` once more terms cannot be had, or do not help."""

_FEW_DOZEN, _SHARP_ENOUGH = 40, 11  # a sequence gets so many elements, unless it has so many digits
_QUICK = 10  # steps fall faster than any usual power if a third more elements divide them by this


def meets(result: Finding, digits: int | None, bits: int) -> bool:
    if not result.ok or result.error is None:
        return bool(result.ok)
    if digits is None:
        floats = isinstance(result.value, float | complex)
        digits = FLOAT_DIGITS if floats else round(bits / BITS_PER_DIGIT) - 1
    size, error = size_of(result.value), size_of(result.error)
    # Where the limit cannot be told from zero, digits are counted after the decimal point.
    return bool(error * 10**digits <= (size if size > error else 1))


def is_passable(result: Finding, digits: int | None) -> bool:
    """Whether floats that fall short of their goal are `ok` all the same."""
    in_floats = digits is None and isinstance(result.value, float | complex)
    return in_floats and meets(result, LEAST_FLOAT_DIGITS - 1, 53) and bool(result.value)


def is_zero(error: Any, first: Any) -> Any:
    """Whether a sum without digits is known to be zero, beside the size of its first term."""
    return error * 10**FLOAT_DIGITS <= FAR * first


def has_a_digit(size: Any, error: Any, first: Any) -> Any:
    """Whether a finite sum is clear of its rounding, or is zero."""
    return (10 * error <= size) | is_zero(error, first)


def swamped(total: Finding) -> Finding:
    """A sum that the rounding of its terms has left without the digits asked for."""
    if not abs(total.value) < math.inf:
        return total._replace(status=Status.OUT_OF_RANGE)
    return total._replace(status=Status.NOISY).noting(
        reason="the terms cancel, and their rounding swamps what is left",
        remedy="compute them in mpmath or as fractions, and raise digits",
    )


def digits_of(result: Finding) -> float:
    value, error = (
        math.log10(int(x.p)) - math.log10(int(x.q)) if x else -1e9
        for x in (size_of(result.value), size_of(result.error))
    )
    return value - error


def is_at_rest(x: Finding, data: Data) -> bool:
    """Whether a result is exact or zero, or the elements repeat. That must last a round, since
    terms may be passing a zero, and cancellation may hold elements still.
    """
    repeats = data.holds is Holds.ELEMENTS and data.values[-1] == data.values[-2:][0]
    return x.status is Status.EXACT or bool(
        x.ok and x.error and (repeats or abs(x.value) < x.error)
    )


def sharper(result: Finding, fit: Finding | None) -> Finding:
    """The better of two results for floats, with an error that covers any disagreement."""
    if fit is None or (result.status is Status.EXACT and result.error < FAR * fit.error):
        return result
    best, other = (result, fit) if result.ok and result.error < fit.error else (fit, result)
    apart = abs(best.value - other.value)
    return (
        best._replace(error=best.error + apart)
        if other.ok and apart > best.error + other.error
        else best
    )


def better(result: Finding, before: Finding | None, data: Data) -> Finding:
    """The earlier result, if it is far sharper and the further terms have not contradicted it."""
    if before is None or not before.ok or before.error is None or result.error is None:
        return result
    error, earlier = size_of(result.error), size_of(before.error)
    # No fit on two lengths has borne out a limit, so it may have been sharp by chance.
    slack = FAR if data.holds is Holds.ELEMENTS else FAR**3
    if (
        result.status is Status.EXACT
        or error < FAR * earlier
        or size_of(result.value, before.value) > min(error, slack * earlier)
    ):
        return result
    return before._replace(terms=result.terms)


def is_far_sharper(result: Finding, before: Finding) -> bool:
    return result.error is None or FAR**3 * size_of(result.error) < size_of(before.error)


def is_stuck(result: Finding, before: Finding, data: Data) -> bool:
    """Whether a series that does not oscillate has stalled: doubling its terms gained no digit."""
    if result.error is None:
        return False
    if digits_of(result) > min(digits_of(before) + 1, data.bits / BITS_PER_DIGIT / 4):
        return False
    sizes = list(map(size_of, data.values[len(data.values) // 4 :]))
    return sorted(sizes) in (sizes, sizes[::-1])


def is_at_an_end(result: Finding, before: Finding | None, data: Data, digits: int | None) -> bool:
    """Whether floats have given what they can: they underflow, or leave a good result as it was."""
    if result.status is Status.NOISY and result.error == math.inf and not data.values[-1]:
        return True
    if result.status is Status.OUT_OF_RANGE:
        return True
    if digits or not (
        isinstance(result.value, float | complex) and result.ok and before and before.ok
    ):
        return False
    count, gain = len(data.values), 2
    if data.holds is Holds.ELEMENTS:
        places = (count * 4 // 9, count * 2 // 3, count)
        older, old, new = (size_of(*data.values[n - 2 : n]) for n in places)
        is_quick = _QUICK * new < old or (3 * new < old and 3 * older * new < 2 * old * old)
        if is_quick or (count < _FEW_DOZEN and digits_of(result) <= _SHARP_ENOUGH):
            return False  # the elements, or a fit, will soon do better
        gain = 10 if digits_of(result) > _SHARP_ENOUGH - 2 else 3
    has_stalled = abs(result.value - before.value) <= result.error > before.error / gain
    return bool(has_stalled and 0 < result.error < 1e-6 * abs(result.value) and result.entry[0] > 0)


def size_of(x: Any, less: Any = 0) -> Any:
    """About |x - less|, as a rational, for any kind of result. Infinity counts as very large."""
    if isinstance(x, float) and isinstance(less, float | int) and math.isfinite(x - less):
        return rational(abs(x - less))  # a batch asks this several times for each series
    try:
        a, b = (read_number(y, "a result") for y in (x, less))
    except InputError:
        return rational(2) ** 1_000_000
    parts = [(y.real, y.imag) if hasattr(y, "imag") else (y, 0) for y in (a, b)]
    return max(abs(rational(p) - rational(q)) for p, q in zip(*parts, strict=True))
