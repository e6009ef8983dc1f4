"""Lines that name their own numbers, as logs do: `order 1 energy -2.5113`, or `n=1, E=-2.5`."""

import re
from collections import Counter

from antilimit._errors import quoted
from antilimit._reader.grid import Grid, Line, Row, check_fields
from antilimit._reader.names import is_prose, may_be_data
from antilimit._reader.notation import is_number, split_on_spaces

_PUNCTUATION = re.compile(r":?=|:|[,;](?=\s|[^\W\d]|$)")
_NAME = re.compile(r"[^\W\d][\w./]*+(?:\([^\W\d]++\))?|[(\[][^\W\d][^\s\d]*[)\]]")
# Any other word after the last number may change it: million, percent, i.
_UNIT = re.compile(r"[mkMG]?eV|Ha|Eh|Ry|[Hh]artrees?|a\.u\.|au|K|m?s|sec|seconds|[(\[].*")
_SAMPLE = 200


def read_labelled(lines: list[Line]) -> Grid | None:
    patterns = Counter(filter(None, (_pattern(_tokens(line)) for line in lines[:_SAMPLE])))
    pattern, count = patterns.most_common(1)[0] if patterns else ((), 0)
    if count < 2 or 2 * count <= len(lines[:_SAMPLE]) or pattern.count("") < 2:
        return None
    check_fields(len(lines) * len(pattern))
    rows = [Row(line.place, _tokens(line)) for line in lines]
    fitting = [at for at, row in enumerate(rows) if _pattern(row.cells) == pattern]
    start, stop = fitting[0], fitting[-1] + 1
    above = rows[start - 1].cells if start else []
    if len(above) == len(pattern) and not any(map(is_number, above)) and "\t" in lines[0].text:
        return None  # a table with a header and a column of words
    for at in sorted(set(range(len(rows))).difference(fitting)):
        cells = rows[at].cells
        remark = is_prose(lines[at].text) or not may_be_data(cells)
        alike = cells[:1] == [pattern[0]] or (set(cells) >= set(filter(None, pattern)))
        if start < at < stop or not remark or (alike and any(map(is_number, cells))):
            raise rows[at].error(
                f"{quoted(lines[at].text)} is not of the same form as {rows[start].place}; "
                "correct it, or put # before a line that is not data"
            )
    places = [at for at, word in enumerate(pattern) if not word]
    names = [" ".join(pattern[a + 1 : b]) for a, b in zip([-1, *places], places, strict=False)]
    return Grid([Row(r.place, [r.cells[at] for at in places]) for r in rows[start:stop]], names)


def _tokens(line: Line) -> list[str]:
    return split_on_spaces(_PUNCTUATION.sub(" ", line.text)) if len(line.text) < 10**5 else []


def _pattern(tokens: list[str]) -> tuple[str, ...]:
    """The words of a line, with "" for each number; nothing unless each number has a name."""
    pattern = tuple("" if is_number(token) else token for token in tokens)
    if "" not in pattern or not all(_NAME.fullmatch(word) for word in pattern if word):
        return ()
    if not all(word or before for before, word in zip(("", *pattern), pattern, strict=False)):
        return ()
    return (
        pattern if all(map(_UNIT.fullmatch, pattern[: -pattern[::-1].index("") - 1 : -1])) else ()
    )
