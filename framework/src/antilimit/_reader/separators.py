"""Find what parts the cells of a table, and split lines at it."""

import csv
import re

from antilimit._errors import InputError, quoted
from antilimit._reader.column_names import names_index
from antilimit._reader.grid import Line, option
from antilimit._reader.indices import looks_like_indices
from antilimit._reader.notation import is_number, split_on_spaces
from antilimit._reader.quoting import QUOTED

SPACE = " "
ASSIGNMENT = "="
# Where numbers hold commas themselves, only a comma with a space after it parts them.
LOOSE_COMMA = ", "

_ASSIGNS = re.compile(r":?=>?|->|:")
_INDEX_AND_MORE = re.compile(r"(\w++)=(\d++)[, ]")
_THOUSANDS = re.compile(r"[+-]?(?:[1-9]\d{0,2}(?:,\d{3})++|\d{1,3})(?:\.\d++)?")
_INNER_COMMA = re.compile(r"\d,\d")


def find_separator(sample: list[Line], header: str, decimal: str | None) -> str:
    """The separator of the cells, judged from lines that hold numbers and from the line above."""
    texts = [QUOTED.sub("0", line.text).strip(" \t;|") for line in sample]

    def most(votes: list[bool]) -> bool:
        return 2 * sum(votes) > len(votes)

    for mark in "|&;":
        if most([mark in text for text in texts]):
            return mark
    if all(line.text.startswith("|") for line in sample):
        return "|"
    if all(";" in line.text for line in sample) and ";" in header:
        return ";"
    # Runs of tabs that vary in length align columns; they do not enclose empty cells.
    aligned = len({line.text.count("\t") for line in sample}) > 1 and any(
        "\t\t" in line.text.rstrip() or line.text.startswith("\t") for line in sample
    )
    if all("\t" in text and ",\t" not in text for text in texts) and not aligned:
        return "\t"
    assigns = [len(sides) == 2 and "," not in sides[0] for sides in map(_ASSIGNS.split, texts)]
    if most(assigns) and not _assigns_indices(texts):
        return ASSIGNMENT
    if not any("," in text for text in texts):
        return SPACE
    return _role_of_commas(sample, texts, header, decimal)


def _assigns_indices(texts: list[str]) -> bool:
    """Whether lines start like `n=1,42`, where `=` belongs to the index and 1,42 is no decimal."""
    found = [match for match in map(_INDEX_AND_MORE.match, texts) if match]
    return looks_like_indices([match[2] for match in found if names_index(match[1])])


def _role_of_commas(sample: list[Line], texts: list[str], header: str, decimal: str | None) -> str:
    if not any("," in text.rstrip(",") for text in texts):
        return ","
    if decimal == "," and any(map(_INNER_COMMA.search, texts)):
        return LOOSE_COMMA if any(", " in text for text in texts) else SPACE
    if any(", " in text and _INNER_COMMA.search(text) for text in texts):
        cells = [cell for text in texts for cell in split(text, LOOSE_COMMA) if "," in cell]
        if all(map(_THOUSANDS.fullmatch if decimal else is_number, cells)):
            return LOOSE_COMMA
    spaced = [split_on_spaces(text) for text in texts]
    listing = any(cell.endswith(",") for cells in spaced for cell in cells[:-1])
    if not listing and all(len(cells) > 1 and all(map(is_number, cells)) for cells in spaced):
        return SPACE
    counts = {text.count(",") for text in texts}
    # A title may hold a comma too, but then a space follows it.
    names = split(header, ",")
    if counts == {1} and len(names) == 2 and (", " not in header or names_index(names[0])):
        return ","
    if len(counts) > 1 and all(map(_THOUSANDS.fullmatch, texts)):
        return SPACE
    if decimal or max(counts) > 1 or not all(map(is_number, texts)):
        return ","

    # Every line is either one number with a decimal comma, or two numbers.
    if any(re.search(r"^-0,|,0\d", text) or ("0," in text[:2] and 0 in counts) for text in texts):
        return SPACE
    if counts == {1} and len(texts) >= 5:
        before, after = zip(*(text.split(",") for text in texts), strict=True)
        if looks_like_indices(list(before)) and len(set(map(len, after))) > 1:
            return ","
    line = next(line for line in sample if "," in line.text)
    raise InputError(
        f"{line.place}: {quoted(line.text)} may be one number or two; "
        f"give {option('decimal', ',')} for one or {option('decimal', '.')} for two"
    )


def split(text: str, separator: str) -> list[str]:
    """The cells of a line, without their quotes and without the empty ones at its end."""
    if separator == SPACE:
        cells = split_on_spaces(text.rstrip(";, "))
        if '"' in text:
            cells = _split_quoted(text.strip().replace("\t", " "), " ")
    elif separator == ASSIGNMENT:
        cells = _ASSIGNS.split(text.rstrip(";,"))
    elif separator == LOOSE_COMMA:
        cells = re.split(r",(?:\s|$)", text)
    elif separator in "|&":
        cells = text.removeprefix("|").partition("\\\\")[0].split(separator)
    else:
        text = text.rstrip(";")
        cells = _split_quoted(text, separator) if '"' in text else text.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _split_quoted(text: str, separator: str) -> list[str]:
    # One line at a time, or a stray quote would swallow the rows below it.
    try:
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return text.split(separator)
