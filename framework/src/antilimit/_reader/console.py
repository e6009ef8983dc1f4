"""What an interactive session prints around its results: prompts, and PARI/GP's numbering."""

import re

_PROMPT = re.compile(
    r"^ *+(?:>>>? |> (?=[^\W\d])|sage: |julia> |In ?\[\d++\]:|(?:\(.{5}\) )?gp ?>).*", re.M
)
# Anywhere else, a line that starts with % is a comment.
_RESULT = re.compile(r"^ *+%(\d++) = (?=\[|.*\bO\(|[-+*/^\d. ]*+\w\b.*\^)", re.M)
_PARI_CONTAINER = re.compile(r"^( *+(?:%\d++ = )?)(?:Vecsmall|List|Mat)\((\[.*\])\)$", re.M)
_PARI_REMARK = re.compile(r"^(?:\? .*|time = \d.*|\\\\.*)", re.M)
_PARI_PRECISION = re.compile(r"^ *+(?:real|series)precision = \d++ significant .*", re.M)
_PARI_EXPONENT = re.compile(r"(\.\d{8,}+|\.\d++(?= E-)) E(?=-?\d)")
_COLUMN_VECTOR = re.compile(r"\]~ *+$", re.M)
_RESULT_FOLLOWS = re.compile(r"^ *+(?:[\[{%]|Out ?\[|array\(|\w++ =$)|\bO[(\[]", re.M)


def without_console(text: str) -> str:
    """The text with prompts and typed lines emptied, so that line numbers stay the same."""
    text = _PARI_CONTAINER.sub(r"\1\2", _PARI_PRECISION.sub("", text))
    text, results = _RESULT.subn(r"out\1 = ", text)
    if results or (text.startswith("? ") and _RESULT_FOLLOWS.search(text)):
        text = _PARI_REMARK.sub("", text)
    if results or _RESULT_FOLLOWS.search(text):
        text = _PROMPT.sub("", text)
    return _COLUMN_VECTOR.sub("]", _PARI_EXPONENT.sub(r"\1E", text))
