"""Numbers as a paper's table prints them: to a fixed place, with their correct digits marked."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from antilimit._errors import AntilimitError
from antilimit._input.survey import read_number
from antilimit._numbers.arithmetic import fraction, rational
from antilimit._results.display import rounded

_PLAIN = range(-4, 7)
"""The powers of ten at which numbers are written without an exponent."""


class Part(NamedTuple):
    """The real or the imaginary part of a numeral, whose digits are `correct` and then `rest`."""

    sign: str
    correct: str
    rest: str
    exponent: int


class Numeral(str):
    """A cell that holds a number. As plain text, it has the count of correct digits beside it."""

    parts: Sequence[Part]

    @classmethod
    def of(cls, parts: Sequence[Part], count: int | None) -> "Numeral":
        texts = (
            f"{x.sign}{x.correct}{x.rest}" + f"e{x.exponent}" * bool(x.exponent) for x in parts
        )
        cell = cls("".join(texts) + "j" * (len(parts) - 1) + f" ({count})" * (count is not None))
        cell.parts = parts
        return cell


class Footer(str):
    """The first cell of a row that a rule sets off from those above."""


def exactly(x: Any) -> list[Fraction] | None:
    """The real part of a finite number, and its imaginary part if it is complex."""
    try:
        number = read_number(x, "a result")
    except AntilimitError:
        return None
    is_complex = not isinstance(number, int | float) and hasattr(number, "imag")
    return [fraction(rational(y)) for y in ((number.real, number.imag) if is_complex else [number])]


def _magnitude(parts: Sequence[Fraction], digits: int) -> int:
    """The power of ten of the leading digit, once rounded. For 0, it is the first decimal."""
    return Decimal(rounded(max(map(abs, parts)), digits)).adjusted() if any(parts) else -1


def numeral(value: Any, like: Any, digits: int, *, is_true: bool, signed: bool) -> str:
    """The value to the last of the `digits` of `like`, or to as many of its own if far larger.

    If `like` `is_true`, the digits that the two share are marked. In a `signed` table, a positive
    number leaves room for a sign.
    """
    if (parts := exactly(value)) is None:
        return "-"
    model = exactly(like) or parts
    top, own = _magnitude(model, digits), _magnitude(parts, digits)
    is_near = own <= top + 1 or not any(parts)
    top = top if is_near else own
    exponent = 0 if top in _PLAIN and top < digits else top
    unit, places = Fraction(10) ** (top + 1 - digits), digits - 1 - top + exponent
    written, counts = [], []
    for i, x in enumerate(parts):
        units = round(x / unit)
        text = str(Decimal(abs(units))).zfill(places + 1)
        true = round([*model, Fraction(0)][i] / unit)
        count = _shared(units, true, digits) if is_true and is_near else 0
        # The marked digits run from the start of the text to the last one that is correct.
        cut = max(len(text) - digits + count, 0) if count else 0
        point = len(text) - places
        text = text[:point] + "." * bool(places) + text[point:]
        cut += cut > point
        sign = "-" if units < 0 else "+" if i else " " * signed
        written.append(Part(sign, text[:cut], text[cut:], exponent))
        counts.append(count)
    return Numeral.of(written, min(counts) if is_true else None)


def _shared(found: int, true: int, digits: int) -> int:
    """How many of the last `digits` digits of two integers agree, counted from the left.

    A true value such as 0.0625 is also 0.062499..., with which a value just below it agrees.
    """
    if found == true:
        return digits
    if found * true < 0:
        return 0
    own, *ways = (
        str(Decimal(abs(x))).zfill(digits + 2) for x in (found, true, max(abs(true) - 1, 0))
    )
    agreeing = max(
        j
        for j in range(digits + 3)
        if own[:j] == ways[0][:j] or (own[:j] == ways[1][:j] and own[j - 1] == "9")
    )
    return min(max(agreeing - 2, 0), digits - 1)
