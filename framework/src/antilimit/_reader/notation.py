"""One number, as any program or journal prints it, brought to the grammar of `parse_number`."""

import re
from fractions import Fraction
from typing import TypeAlias

from antilimit._errors import InputError, TooLargeError, quoted
from antilimit._input import measurements
from antilimit._numbers.literals import (
    MAX_LITERAL_DIGITS,
    ExactComplex,
    Real,
    parse_number,
)

ExactNumber: TypeAlias = Real | ExactComplex

PLAIN = re.compile(r"[+-]?(?:\d++(?:/\d++|\.\d*+)?|\.\d++)(?:[eE][+-]?\d++)?", re.ASCII)

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"^\$(.*)\$$|^'(.*)'$", r"\1\2"),
        (r"\\[dt]?frac\{(\d++)\}\{(\d++)\}", r"\1/\2"),
        (r"(?<=\d)(?:\\,|[_'\u2009\u202f](?=\d{3}))(?=\d)", ""),  # marks that only group digits
        (r"\s+", " "),
        (r"(?<=[\d.])``?[\d.]*+", ""),  # Mathematica's precision
        (r" ?\*\^", "e"),
        (r"10 ?(?:\^|\*\*) ?(?:\(([+-]?\d++)\)|\{([+-]?\d++)\}|([+-]?\d++))", r"10^\1\2\3"),
        (r"(?<=[\d.)]) ?(?:[x×*·⋅]|\\times|\\cdot) ?10\^", "e"),
        (r"^([+-]?)10\^", r"\g<1>1e"),
        (r"(?<=[\d.])[dDqQ](?=[+-]?\d)", "e"),
        (r"(\.\d++)([+-]\d{3})$", r"\1e\2"),  # Fortran drops the letter from long exponents
        (r"(?<=\d) ?//? ?(?=\d)", "/"),
        (r"^([+-]) ", r"\1"),
        (r"^\(([^()]*[ij])\)$", r"\1"),
        (r"(?<![\d.])\((-?\d++)[* ]I\)/(\d++)$", r"\1/\2j"),
        (r"(?<![^ +-])(?<!\d )I/(\d++)$", r"1/\1j"),
        (r"(?<=[\d.]) ?\*? ?(?:im|[IiJj])$|(?<![^ +-])I$", "j"),
    ]
]
_FLOAT = r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eEdD][+-]?\d++)?"
_MACHINE_WRITTEN = re.compile(rf"{_FLOAT}(?:{_FLOAT}j)?|\({_FLOAT}{_FLOAT}j\)")

# A space parts two numbers, unless it stands inside one: 1 + 2i, 3.9 x 10^-2, 0.29 (3), 1 ± 2.
_GAP = re.compile(r"(?<![±×·⋅*^/(+-])(?<!\dx)(?<!\d x) (?![±×·⋅*^/)]|[+-] |x ?10|\(\d++\))")
_SIMPLE = re.compile(r"(?:[\d. \teEdD]++|[+-]\d)++")
_SPACES = re.compile(r"[ \t]+")
_CONSTRUCTOR = re.compile(
    r"""\b(?:(?:np|numpy|mp|mpmath)\.)?(?:
        (?:Fraction|Rational|mpq|fmpq)[(\[](?P<numerator>-?\d++),[ ]?(?P<denominator>\d++)[)\]]
      | (?:Complex|complex|mpc)[(\[](?:real=)?'?(?P<real>[^,()'\[\]]++)'?,[ ]?
            (?:imag=)?'?(?P<imag>[^,()'\[\]]++)'?[)\]]
      | (?:Decimal|Fraction|mpf|mpz|(?:float|int|complex)\d++)\('?(?P<value>[^,()']++)'?\)
    )""",
    re.VERBOSE,
)


def read_number(text: str) -> tuple[ExactNumber, ExactNumber | None]:
    """A value whose decimal mark is a point, and its uncertainty if it states one."""
    if PLAIN.fullmatch(text) or len(text) > MAX_LITERAL_DIGITS:
        return parse_number(text), None
    try:
        plain = _normalised(text)
        return measurements.written(plain) or (parse_number(plain), None)
    except TooLargeError:
        raise
    except InputError:
        raise InputError(f"{quoted(text)} is not a number") from None


def is_number(text: str) -> bool:
    """Whether a cell holds a number under either decimal mark. A lone `i` is a name."""
    if PLAIN.fullmatch(text):
        return True
    if not re.search(r"\d", text):
        return False
    try:
        read_number(re.sub(r"(?<=\d)[., ](?=\d{3}\b[., ]\d)", "", text).replace(",", "."))
    except InputError as error:
        return isinstance(error, TooLargeError)
    return True


def split_on_spaces(text: str) -> list[str]:
    if _SIMPLE.fullmatch(text):
        return text.split()
    return _GAP.split(_SPACES.sub(" ", text).strip())


def without_constructors(text: str) -> str:
    """Turn `Fraction(1, 2)` and its like into plain numbers, before their commas part them."""

    def plain(call: re.Match[str]) -> str:
        if call["real"]:
            return complex_literal(call["real"], call["imag"])
        return call["value"] or f"{call['numerator']}/{call['denominator']}"

    return _CONSTRUCTOR.sub(plain, text) if "(" in text or "[" in text else text


def complex_literal(real: str, imag: str) -> str:
    real, imag = _normalised(real.strip()), _normalised(imag.strip())
    return f"{real}{'' if imag.startswith(('+', '-')) else '+'}{imag}j"


def with_carets(text: str) -> str:
    return re.sub("[⁰¹²³⁴-⁹⁺⁻]+", lambda power: "^" + power[0].translate(_SUPERSCRIPTS), text)


def as_fractions(cells: list[str]) -> list[Fraction]:
    """The values of plain real numbers under either decimal mark; none if any cell is not one."""
    try:
        numbers = [parse_number(cell.replace(",", ".")) for cell in cells]
    except InputError:
        return []
    values = [Fraction(x) for x in numbers if not isinstance(x, ExactComplex)]
    return values if len(values) == len(numbers) else []


def _normalised(text: str) -> str:
    if _MACHINE_WRITTEN.fullmatch(text):  # long files come from programs: spare them the rewrites
        return text.strip("()").lower().replace("d", "e")
    text = with_carets(text)
    for pattern, replacement in _REWRITES:
        if pattern.search(text):  # several times faster than a substitution that finds nothing
            text = pattern.sub(replacement, text)
    return text
