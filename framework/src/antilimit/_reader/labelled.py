"""Lines that name their own numbers, as logs do: `order 1 energy -2.5113`, or `n=1, E=-2.5`."""

import re
from collections import Counter

from antilimit._errors import quoted
from antilimit._reader.column_names import is_prose, may_be_data, names_index
from antilimit._reader.grid import Grid, Line, Options, TextRow, check_fields
from antilimit._reader.labels import as_position, named
from antilimit._reader.notation import is_number, split_on_spaces

_PUNCTUATION = re.compile(r":?=|:|[,;](?=\s|[^\W\d]|$)")
_QUANTITY = re.compile(r"[^\W\d][\w./]*+(?:\([^\W\d]++\))?|[(\[][^\W\d][^\s\d]*[)\]]")
# Any other word after the last number may change it: million, percent, i.
_UNIT = re.compile(r"[mkMG]?eV|Ha|Eh|Ry|[Hh]artrees?|a\.u\.|au|K|m?s|sec|seconds|[(\[].*")
_PATTERN_LINES = 200


def read_labelled(lines: list[Line], options: Options) -> Grid | None:
    if lines and lines[-1].text == "...":
        lines = lines[:-1]
    patterns = Counter(
        filter(None, (_pattern(_tokens(line.text)) for line in lines[:_PATTERN_LINES]))
    )
    pattern, count = patterns.most_common(1)[0] if patterns else ((), 0)
    if count < 2 or 2 * count <= len(lines[:_PATTERN_LINES]) or pattern.count("") < 2:
        return None
    check_fields(len(lines) * len(pattern))
    rows = [TextRow(line.place, _tokens(line.text)) for line in lines]
    fitting = [at for at, row in enumerate(rows) if _pattern(row.cells) == pattern]
    start, stop = fitting[0], fitting[-1] + 1
    places = [at for at, word in enumerate(pattern) if not word]
    names = [" ".join(pattern[a + 1 : b]) for a, b in zip([-1, *places], places, strict=False)]
    if _is_table(lines[start].text, rows[start - 1].cells if start else [], names, options):
        return None
    for at in sorted(set(range(len(rows))).difference(fitting)):
        cells = rows[at].cells
        remark = is_prose(lines[at].text) or not may_be_data(cells)
        alike = cells[:1] == [pattern[0]] or (set(cells) >= set(filter(None, pattern)))
        if start < at < stop or not remark or (alike and any(map(is_number, cells))):
            raise rows[at].error(
                f"{quoted(lines[at].text)} is not of the same form as {rows[start].place}; "
                "correct it, or put # before a line that is not data"
            )
    return Grid([TextRow(r.place, [r.cells[at] for at in places]) for r in rows[start:stop]], names)


def _is_table(text: str, above: list[str], names: list[str], options: Options) -> bool:
    """Whether the words are columns of a table, such as a model and a unit, and name nothing."""
    if re.search("[:=]", text):
        return False
    cells = _tokens(text)
    delimited = len(re.split(r"\t++|[,;]", text.strip("\t,;"))) == len(cells)
    headed = len(above) == len(cells) and not any(map(is_number, above))
    chosen = {options.column, options.index_column, options.error_column}
    foreign = [label for label in chosen if label and label != "none" and not named(names, label)]
    if delimited:
        return headed or bool(foreign)
    return headed and (
        any(names_index(name) and is_number(cell) for name, cell in zip(above, cells, strict=True))
        or any(as_position(label, len(names)) is None for label in foreign)
    )


def _tokens(text: str) -> list[str]:
    return split_on_spaces(_PUNCTUATION.sub(" ", text)) if len(text) < 10**5 else []


def _pattern(tokens: list[str]) -> tuple[str, ...]:
    """The words of a line, with "" for each number; nothing unless each number has a name."""
    pattern = tuple("" if is_number(token) else token for token in tokens)
    if "" not in pattern or not all(_QUANTITY.fullmatch(word) for word in pattern if word):
        return ()
    if not all(word or before for before, word in zip(("", *pattern), pattern, strict=False)):
        return ()
    after_last_number = pattern[len(pattern) - pattern[::-1].index("") :]
    return pattern if all(map(_UNIT.fullmatch, after_last_number)) else ()
