"""Numbers in brackets: the lists of Python, NumPy, Mathematica, Maple and their like, and JSON."""

import json
import re
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from antilimit._errors import InputError, quoted
from antilimit._reader.column_names import is_prose, may_be_data, names_index
from antilimit._reader.grid import Grid, Line, Options, TextRow, check_fields, one_column
from antilimit._reader.indices import as_index, looks_like_indices
from antilimit._reader.notation import is_number, split_on_spaces, without_constructors

_PREFIX = r"(?:(?P<name>[^\W\d][\w\[\]/ ]*+)(?::?=|:|<-)\s*+)?(?:(?:np\.|numpy\.)?array\(|c(?=\())?"
_OPENING = re.compile(
    _PREFIX + r"""(?:[\[{][\s\[{(]*+(?:$|["'+-]|\.?\d|I\b)|\((?:[^(),]*+,){2}|\([^()]*+$)"""
)
_START = re.compile(r"[\s;:,]*+" + _PREFIX + r"(?=[\[{(])")
_END = re.compile(r"(?:,\s*+dtype=[\w.]++)?\)?[;:,]*+")
_BRACKET = re.compile(r"[\[\]{}()]")
_ROW = re.compile(r"[\s,]*+[\[{(]([^\[\]{}()]*+)[\]})]")
_JSON_OBJECT = re.compile(r'\[?\s*+\{\s*+"[^"]*+"\s*+:')
_PADDED_COMPLEX = re.compile(r"(?<=[\d.]) ++(?=[+-][\d.]++(?:e[+-]\d++)?j)")


def read_lists(lines: list[Line], options: Options) -> Grid | None:
    """The grid of a file in brackets, or None if it is some other kind."""
    for line in lines[:100]:
        if _OPENING.match(without_constructors(line.text[:1000])):
            if re.fullmatch(r"\([^()]*+", line.text) and is_prose(line.text):
                continue
            break
        if may_be_data(line.text.split()[:1]) and not is_prose(line.text):
            return None
    else:
        return None
    # Blank lines stand in for what was dropped, so that offsets still tell the line.
    texts = {kept.number: kept.text for kept in lines[lines.index(line) :]}
    text = "\n".join(texts.get(number, "") for number in range(1, lines[-1].number + 1))
    check_fields(max(text.count(","), text.count(";"), len(text.split()) // 3))
    if _JSON_OBJECT.match(text.lstrip()):
        return _read_json(text)

    lists = list(_lists(without_constructors(text)))
    if len(lists) == 1:
        return _read_list(*lists[0][1:], options)
    flat = [one_column(_items(number, body)).rows for _, number, body in lists]
    if all(name for name, _, _ in lists):
        check_fields(len(flat) * max(map(len, flat)))
        rows = [
            TextRow(
                next(filter(None, items)).place, [item.cells[0] if item else "" for item in items]
            )
            for items in zip_longest(*flat)
        ]
        return Grid(rows, [name for name, _, _ in lists])
    return Grid([TextRow(items[0].place, [item.cells[0] for item in items]) for items in flat])


def _lists(text: str) -> Iterator[tuple[str, int, str]]:
    """The name, first line and contents of each outermost list."""
    position, number, end = 0, 1, len(text.rstrip())
    while position < end:
        start = _START.match(text, position)
        if start is None:
            rest = text[position:].lstrip()
            number = text.count("\n", 0, len(text) - len(rest)) + 1
            raise InputError(
                f"line {number}: {quoted(rest.splitlines()[0])} stands outside the list; "
                "remove it, or put # before it"
            )
        number += text.count("\n", position, start.end())
        depth = 0
        for bracket in _BRACKET.finditer(text, start.end()):
            depth += 1 if bracket[0] in "[{(" else -1
            if depth == 0:
                break
        else:
            raise InputError(f"line {number}: the list that starts here has no end; close it")
        yield (start["name"] or "").strip(), number, text[start.end() + 1 : bracket.start()]
        position = (_END.match(text, bracket.end()) or bracket).end()
        number += text.count("\n", start.end(), position)


def _read_list(number: int, body: str, options: Options) -> Grid:
    if "," in body and ";" in body.rstrip("; \n"):  # a matrix, as PARI/GP and MATLAB write it
        body = ",".join(f"[{row}]" for row in body.rstrip("; \n").split(";"))
    if nested := _inner_lists(number, body):
        return one_column(nested) if len(nested) == 1 else Grid(nested)
    rows = _items(number, body)
    if "," in body and all(row.cells[0].count(":") == 1 for row in rows):  # a dict by index
        pairs = [
            TextRow(row.place, [_bare(part) for part in row.cells[0].split(":")]) for row in rows
        ]
        return Grid(pairs, ["index", "value"])
    # MATLAB and Julia break a matrix into lines just as NumPy breaks a vector.
    widths = {len(row.cells) for row in rows}
    if len(rows) > 2 and widths in ({2}, {3}) and looks_like_indices([r.cells[0] for r in rows]):
        return one_column(rows) if options.index_column == "none" else Grid(rows)
    return one_column(rows)


def _inner_lists(number: int, body: str) -> list[TextRow]:
    """The rows of a list of lists, or none if it is flat."""
    rows, position = [], 0
    while inner := _ROW.match(body, position):
        number += body.count("\n", position, inner.start(1))
        cells = [cell for row in _items(number, inner[1]) for cell in row.cells]
        if inner[0].endswith(")") and len(cells) == 1:  # (1+2j)
            return []
        rows.append(TextRow(f"line {number}", cells or [""]))
        number += inner[1].count("\n")
        position = inner.end()
    return [] if body[position:].strip(", \n") else rows


def _items(number: int, body: str) -> list[TextRow]:
    """Split at commas, else at semicolons, else at spaces (one row per line)."""
    body = body.rstrip().removesuffix("...").rstrip().removesuffix(",")
    separator = next((mark for mark in ",;" if mark in body), None)
    if separator is None:
        lines = enumerate(_PADDED_COMPLEX.sub("", body).split("\n"), number)
        return [
            TextRow(f"line {number}", [_bare(cell) for cell in split_on_spaces(text)])
            for number, text in lines
            if text.strip()
        ]
    rows = []
    for item in body.split(separator):
        indent = len(item) - len(item.lstrip())
        row = TextRow(f"line {number + item.count(chr(10), 0, indent)}", [_bare(item)])
        if re.search(r"\d\s++\d", item):
            raise row.error(f"{quoted(row.cells[0])} is not one number; put commas between items")
        rows.append(row)
        number += item.count("\n")
    return rows


def _bare(item: str) -> str:
    return " ".join(item.split()).strip("\"'")


def _read_json(text: str) -> Grid:
    """Records (in a list, or one a line), an object of lists, or an object keyed by index."""
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unique_keys
    )
    documents, position, text = [], len(text) - len(text.lstrip()), text.rstrip()
    try:
        while position < len(text):
            document, position = decoder.raw_decode(text, position)
            documents += document if isinstance(document, list) else [document]
            while text[position : position + 1].isspace():
                position += 1
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: this is not valid JSON ({error.msg})") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply; give a list of numbers") from None
    if len(documents) > 1:
        return _json_rows(documents)

    if split := _unsplit(document := documents[0]):
        return _json_rows(_labelled(split))
    if all(isinstance(column, dict) and column for column in document.values()):
        rows = next(iter(document.values())).keys()
        # pandas writes each column as an object, keyed by the labels of the rows.
        if all(map(is_number, rows)) and all(column.keys() == rows for column in document.values()):
            document = {row: {name: document[name][row] for name in document} for row in rows}
            return _json_rows(_labelled(document))
    if all(is_number(key) for key in document):
        return _json_rows(_labelled(document))
    lists = {key: value for key, value in document.items() if isinstance(value, list) and value}
    if not lists:
        raise InputError("the JSON object holds no list of numbers at its top level; give one")
    if len(lists) == 1 and isinstance((records := next(iter(lists.values())))[0], dict | list):
        return _json_rows(records)
    length = max(map(len, lists.values()))
    check_fields(length * len(lists))
    first = document.get("first_index", document.get("offset", document.get("start")))
    if first is not None or "index_step" in document:
        stride = document.get("index_step", as_index(str(document.get("step"))) or 1)
        start, step = as_index(str(first or 0)), as_index(str(stride))
        if start is None or not step:
            raise InputError("the first index and the index step must be integers; correct them")
        lists["index"] = [str(start + step * position) for position in range(length)]
    items = zip_longest(*lists.values(), fillvalue="")
    return _json_rows([dict(zip(lists, item, strict=True)) for item in items])


def _unsplit(document: dict[str, Any]) -> dict[str, Any]:
    """What pandas writes with orient="split", as an object of records; or else nothing."""
    columns, index, data = parts = [document.get(x, 0) for x in ("columns", "index", "data")]
    if not all(isinstance(x, list) for x in parts) or not all(isinstance(x, list) for x in data):
        return {}
    if len(index) != len(data) or any(len(row) != len(columns) for row in data):
        raise InputError("'data' must have a row for each index, and a cell for each column")
    records = (_unique_keys(list(zip(map(str, columns), row, strict=True))) for row in data)
    return _unique_keys(list(zip(map(str, index), records, strict=True)))


def _labelled(rows: dict[str, Any]) -> list[dict[str, Any]]:
    """Records with their keys, which are the indices unless a column has that name."""
    records = [x if isinstance(x, dict) else {"value": x} for x in rows.values()]
    labels = "" if any(map(names_index, records[0])) else "index"
    return [{labels: key} | record for key, record in zip(rows, records, strict=True)]


def _json_rows(records: list[Any]) -> Grid:
    names = list(dict.fromkeys(key for item in records if isinstance(item, dict) for key in item))
    check_fields(len(names) * len(records))
    rows = []
    for number, record in enumerate(records, 1):
        values = [record.get(name, "") for name in names] if isinstance(record, dict) else record
        cells = values if isinstance(values, list) and values else [values]
        texts = [cell.strip() if isinstance(cell, str) else quoted(cell) for cell in cells]
        rows.append(TextRow(f"item {number}", texts))
    return Grid(rows, names)


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the JSON key {quoted(key)} occurs twice; remove one")
        found[key] = value
    return found
