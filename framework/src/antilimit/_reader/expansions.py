"""A printed power series, such as `1 - x/2 + 3*x^2/8 + O(x^4)`. It is parsed, never evaluated."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from antilimit._errors import InputError, TooLargeError, quoted
from antilimit._numbers.literals import MAX_LITERAL_DIGITS, parse_number
from antilimit._reader.grid import MAX_LINES, Grid, Line, TextRow, check_fields
from antilimit._reader.notation import with_carets

_NAME = r"[^\W\d]\w*+"
_SERIES_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (rf"\A\$*+(?:{_NAME}(?:[(\[][\w, ]*+[)\]])? *+:?=|Out ?\[\d++\]:|\(%o\d++\)(?:/T/)?)", ""),
        (r"\A(?i:(?:[eo]\.)?g\.f\.) *+[:=]", ""),
        (r"\\(?:left|right|mathcal|[,;!])|\$|[;:]\s*+\Z|(?<=[\d.])``?[\d.]*+", ""),
        (r"\\[dt]?frac\{((?:[^{}]|\{[^{}]*+\})*+)\}\{([^{}]*+)\}", r"(\1)/(\2)"),
        (r"\\[lc]?dots|\. \. \.|⋯", "..."),
        (r"\{O\}|𝒪", "O"),
        (r"\*\^", "e"),
        (r"\*\*", "^"),
        (r"[·⋅×]|\\cdot", "*"),
        (r"//", "/"),
        (r"\\(?=[a-z])", ""),
        (r"[\[{]", "("),
        (r"[\]}]", ")"),
        (r"(\.\d++) ?\* ?10\^(?:\(([+-]?\d++)\)|([+-]?\d++))", r"\1e\2\3"),
    ]
]
_NUM = r"(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?"
_TOKEN = re.compile(
    rf"\(-?{_NUM}(?:/\d++)? ?[+-] ?(?:{_NUM}(?:/\d++)?[* ]?)?[Ij]\)|\.\.\.|{_NUM}|{_NAME}|\S"
)
_SIGN_OF_A_SERIES = re.compile(r"[^\W\d]\)? ?\^ ?\(?-?\d|\bO ?\(")
_ENDS_AS_A_SERIES = re.compile(r"[+-]\s*+O ?\(|[+-] .*[^\W\d]\^|[+-]\d++[^\W\d]\^")
_SENTENCE = re.compile(r"[^\W\d]{2} [^\W\d]{2}")
_EXPONENT_OR_TERM = re.compile(r"\d([eE])[+-]\d++\1\b")
_SERIES_DATA = re.compile(
    r"SeriesData\(\w++,\s*+0,\s*+\(([^()]*+)\),\s*+(-?\d{1,9}),\s*+(-?\d{1,9}),\s*+1\)"
)
_CONSTANTS = ("I", "E", "Pi", "pi", "π", "O")
_MAX_BRACKETS = 20
_MAX_FACTORIAL = 5000
_MAX_LITERAL_BITS = MAX_LITERAL_DIGITS * 10 // 3


class _Monomial(NamedTuple):
    """A decimal or complex factor stays as `written`, since its digits tell how it was rounded."""

    ratio: Fraction = Fraction(1)
    power: int = 0
    written: str = ""


def read_power_series(lines: list[Line]) -> Grid | None:
    start = next((at for at, line in enumerate(lines) if not _is_title(line.text)), len(lines))
    lines = lines[start:]
    text = with_carets("\n".join(line.text for line in lines))
    if not re.search(r"[^\W\d]\)? ?(?:\^|\*\*)|O\}?(?:\\left)? ?[(\[]|SeriesData", text):
        return None
    for pattern, replacement in _SERIES_REWRITES:
        text = pattern.sub(replacement, text)
    if data := _SERIES_DATA.fullmatch(text.strip()):
        terms = dict(enumerate(data[1].split(","), int(data[2])))
        return _grid({n: (lines[0].place, c.strip()) for n, c in terms.items()}, int(data[3]))
    if not _SIGN_OF_A_SERIES.search(text):
        return None
    try:
        return _SeriesParser(text, lines).series()
    except TooLargeError:
        raise
    except InputError:
        # A table may have a formula in its title or a remark, or powers for its indices.
        end = text.rstrip().rpartition("\n")[2][-500:]
        if _ENDS_AS_A_SERIES.search(end) and not _SENTENCE.search(end):
            raise
        return None


def _is_title(text: str) -> bool:
    if not text[0].isalpha():
        return False
    return text.endswith(":") or (" " in text and not re.search(r"[*/^+=]| -|- ", text))


def _grid(terms: dict[int, tuple[str, str]], order: int | None) -> Grid:
    """The terms as a grid. Missing powers get the coefficient 0, up to the remainder's order."""
    first, last = min(terms), max(terms)
    if order is not None and order <= last:
        raise TextRow(terms[last][0], []).error(
            f"the power {last} is not below the order {order} of the remainder; "
            "write the series in rising powers of one variable"
        )
    powers = range(first, last + 1 if order is None else order)
    if len(powers) > MAX_LINES:
        raise TooLargeError(f"the series spans more than {MAX_LINES:,} powers; keep those needed")
    found = ((n, *terms.get(n, (terms[first][0], "0"))) for n in powers)
    return Grid([TextRow(place, [str(n), text]) for n, place, text in found], ["index", "value"])


class _SeriesParser:
    def __init__(self, text: str, lines: list[Line]) -> None:
        self._tokens: list[tuple[str, Line]] = []
        for line, part in zip(lines, text.split("\n"), strict=False):
            if doubtful := _EXPONENT_OR_TERM.search(part):
                raise InputError(
                    f"{line.place}: {quoted(doubtful[0])} may be one term or two; "
                    "put spaces between the terms, and * before the variable"
                )
            for token in _TOKEN.finditer(part):
                self._tokens.append((token[0], line))
                check_fields(len(self._tokens))
        self._tokens.append(("", lines[-1]))
        self._at = 0
        self._variable = ""

    @property
    def _next(self) -> str:
        return self._tokens[self._at][0]

    def _take(self, *wanted: str) -> str:
        if (token := self._next) not in wanted:
            return ""
        self._at += 1
        return token

    def _close_bracket(self) -> None:
        if not self._take(")"):
            raise self._error()

    def _error(self, complaint: str = "") -> InputError:
        near = " ".join(token for token, _ in self._tokens[max(self._at - 4, 0) : self._at + 4])
        return InputError(
            f"{self._tokens[self._at][1].place}: the power series cannot be read near "
            f"{quoted(near.strip())}; "
            + (complaint or "each term must be a number times a whole power of one variable")
        )

    def series(self) -> Grid:
        terms: dict[int, tuple[str, str]] = {}
        order, open_ended = None, False
        while self._next and order is None and not open_ended:
            sign = self._take("+", "-")
            if terms and not sign:
                raise self._error()
            place = self._tokens[self._at][1].place
            if self._take("..."):
                open_ended = True
            elif self._take("O"):
                order = self._factor(0).power
            else:
                term = self._product(0)
                if term.power in terms:
                    raise self._error(f"the power {term.power} occurs twice; collect its terms")
                terms[term.power] = place, self._coefficient(term, sign == "-")
        if self._next or not terms or not self._variable:
            raise self._error()
        rising = {a < b for a, b in pairwise(terms)}
        polynomial = not open_ended and min(terms) >= 0
        if False in rising and (True in rising or not polynomial):
            raise self._error("write it in rising powers of one variable")
        if len(terms) == 1 and order is None:
            raise self._error()
        return _grid(terms, order)

    def _coefficient(self, term: _Monomial, negative: bool) -> str:
        ratio = -term.ratio if negative else term.ratio
        if not term.written:
            # Decimal prints integers of any length.
            numerator, denominator = map(Decimal, ratio.as_integer_ratio())
            return f"{numerator}/{denominator}".removesuffix("/1")
        if abs(ratio) != 1:
            raise self._error("write a decimal or complex coefficient as a single number")
        if ratio == 1:
            return term.written
        signed = term.written if term.written.startswith("-") else "+" + term.written
        return re.sub(r"(?<![eE])[+-]", lambda sign: "-" if sign[0] == "+" else "+", signed)

    def _product(self, depth: int) -> _Monomial:
        negative = self._take("+", "-") == "-"
        ratio, power, written = self._factor(depth)
        while (operator := self._take("*", "/")) or self._is_juxtaposed():
            factor = self._factor(depth)
            if factor.written and (written or operator == "/"):
                raise self._error("write a decimal or complex coefficient as a single number")
            if operator != "/":
                ratio, power = ratio * factor.ratio, power + factor.power
            elif factor.ratio:
                ratio, power = ratio / factor.ratio, power - factor.power
            else:
                raise self._error("it divides by zero")
            written = written or factor.written
            _check_size(ratio, 1)
        return _Monomial(-ratio if negative else ratio, power, written)

    def _is_juxtaposed(self) -> bool:
        """`3 x` is a product, but not across lines, which would join the rows of a table."""
        same_line = self._tokens[self._at][1] is self._tokens[self._at - 1][1]
        return same_line and (self._next == "(" or self._next[:1].isalpha())

    def _factor(self, depth: int) -> _Monomial:
        term = self._atom(depth)
        if self._take("!"):
            if term.power or term.written or term.ratio not in range(_MAX_FACTORIAL):
                raise self._error()
            term = _Monomial(Fraction(math.factorial(int(term.ratio))))
        if not self._take("^"):
            return term
        bracket = self._take("(")
        sign = self._take("+", "-")
        if term.written or not re.fullmatch("[0-9]{1,9}", self._next):
            raise self._error()
        exponent = int(sign + self._take(self._next))
        if bracket:
            self._close_bracket()
        if not term.ratio and exponent < 0:
            raise self._error("it divides by zero")
        _check_size(term.ratio, abs(exponent))
        return _Monomial(term.ratio**exponent, term.power * exponent)

    def _atom(self, depth: int) -> _Monomial:
        token = self._next
        if depth < _MAX_BRACKETS and self._take("("):
            term = self._product(depth + 1)
            self._close_bracket()
            return term
        if token.isascii() and token.isdigit():
            parse_number(token)
            term = _Monomial(Fraction(Decimal(token)))
        elif re.fullmatch(_NUM, token) or re.fullmatch(r"\(.+\)", token):
            term = _Monomial(written=token.strip("()"))
        elif token[:1].isalpha() and token not in _CONSTANTS and self._variable in ("", token):
            self._variable, term = token, _Monomial(power=1)
        else:
            raise self._error()
        self._at += 1
        return term


def _check_size(ratio: Fraction, exponent: int) -> None:
    if (
        max(abs(ratio.numerator), ratio.denominator).bit_length() - 1
    ) * exponent > _MAX_LITERAL_BITS:
        raise TooLargeError(
            f"a coefficient has more than {MAX_LITERAL_DIGITS:,} digits; round or rescale it"
        )
