"""What words mean: the names of columns, and titles as against damaged numbers."""

import re

from antilimit._reader.notation import is_number

_INDEX_NAME = re.compile(
    r"[nkijm]|idx|index|ind|no|nr|order|ordnung|ordre|orden|power|degree|exponent|loops?"
)
_LABEL_NAME = re.compile(
    r"year|jahr|année|name|label|id|model|lattice|series|case|run|sample|row|dim|dimensions?|d|spin"
)
PARAMETER = (
    r"(?i:[dghjklmnpqrtα-ω]|dim|dimension|spin|year|temp|temperature|mass|size|n_?[fc]"
    r"|alpha|beta|gamma|delta|eps|epsilon|kappa|lambda|mu|nu|omega|rho|sigma|tau|theta)|[BDSUV]"
)
"""Names that a parameter has more often than a series does."""
ERROR = re.compile(
    r"±|σ|δ|errs?|errors?|erreur|fehler|sigma|unc|uncert|uncertaint(?:y|ies)|unsicherheit"
    r"|sd|se|std|stdev|stddev|stderr|deviation"
)
RELATIVE = re.compile(r"%|rel|relative|percent|pct|ppm")
REAL = re.compile(r"re|real|realteil")
IMAGINARY = re.compile(r"im|imag|imaginary|imaginärteil")

WORD = re.compile(r"[^\W\d_]{3,}|[\u3040-\u9fff]")
# What may stand where a first coefficient was meant: a gap, a constant, or a slip for 0 or 1.
_STAND_IN = re.compile(
    r"""[+-]?(?:
        (?i:nan|inf|infinity|indeterminate|complexinfinity|n/?a|n\.a\.|none|null|missing|unknown
            |tbd|zero|one|true|false)
      | [lIoOeij]|[\W_]++|\#.*
      | (?:(?i:pi)|π|EulerGamma)(?:[ ]?[*/^].*)?
      | (?i:sqrt|log|ln|exp|zeta|gamma)[(\[][\d./]++[)\]].*
    )""",
    re.VERBOSE,
)
_DAMAGED = re.compile(r"^[\W_]*+(?:\d|[lIoO][\d./])|[.,]\d|^[^\x00-\x7f]++[\d.]{2}")
# Letters that each might be a slip or a constant are names if both kinds meet, as in `l,e`.
_LETTERS = re.compile(r"(?=.*[eij])(?=.*[lIoO])\w(?: \w)++")
_CAPTION = re.compile(r"(?i:table|tab\.|tabelle|figure|fig\.|series|run|sheet) ?\d++[.:]?|Column 1")


def words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+|[±%]", name.casefold())


def stem(name: str, role: re.Pattern[str]) -> list[str] | None:
    """The rest of a name that marks a role (`chi` in `chi_err`), or None if it does not."""
    whole = words(name)
    rest = [word for word in whole if not role.fullmatch(word)]
    return rest if len(rest) < len(whole) else None


def names_index(name: str) -> bool:
    return stem(name, _INDEX_NAME) == [] and not name.startswith("[")


def names_label(name: str) -> bool:
    return stem(name, _LABEL_NAME) is not None


def is_prose(text: str) -> bool:
    """Whether words outweigh the numbers in a line."""
    numbers = sum(map(is_number, re.split(r"[\s,;:=]+", text[:1000])))
    return len(WORD.findall(text[:1000])) > max(1, numbers)


def may_be_data(cells: list[str]) -> bool:
    """Whether a row just above the numbers could be the first of them, with a slip in it."""
    cells = [cell for cell in cells if cell]
    text = " ".join(cells)
    if len(cells) > 1 and (names_index(cells[0]) or is_units(cells)):
        return False
    if _CAPTION.fullmatch(text) or _LETTERS.fullmatch(text):
        return False
    if all(map(_STAND_IN.fullmatch, cells)) or any(map(is_number, cells)):
        return True
    return not is_prose(text) and any(map(_DAMAGED.search, text.split()))


def is_units(cells: list[str]) -> bool:
    return all(re.fullmatch(r"-?|\[.*\]|\(\D*\)", cell) for cell in cells)
