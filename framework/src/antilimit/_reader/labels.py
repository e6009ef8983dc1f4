"""What an option's value picks out: a column or a sheet, by its name or by its position."""

import re
from collections.abc import Sequence
from itertools import islice

from antilimit._errors import InputError, quoted
from antilimit._reader.grid import option

BY_NAME = "name:"
BY_POSITION = "position:"


def as_position(label: str, count: int) -> int | None:
    digits = label.removeprefix(BY_POSITION)
    if re.fullmatch("[0-9]{1,9}", digits) and 1 <= int(digits) <= count:
        return int(digits) - 1
    return None


def named(names: Sequence[str], label: str) -> list[int]:
    for wanted in (label, label.removeprefix(BY_NAME)):
        found = [at for at, name in enumerate(names) if name == wanted] or [
            at for at, name in enumerate(names) if name.casefold() == wanted.casefold()
        ]
        if found:
            return found
    return []


def find(names: Sequence[str], count: int, label: str, keyword: str) -> int:
    """The position from 0 that the option `keyword` means by `label`."""
    kind = "sheet" if keyword == "sheet" else "column"
    position, found = as_position(label, count), named(names, label)
    if position is not None:
        if found and position not in found:
            raise InputError(
                f"{quoted(label)} is a position, but also the name of {kind} {found[0] + 1}; "
                f"give {name_or_position(keyword, label)}"
            )
        return position
    if len(found) > 1:
        raise InputError(f"several {kind}s are named {quoted(label)}; give the number of one")
    if not found:
        raise InputError(
            f"there is no {kind} {quoted(label)}; choose from {listed(names, range(count))}"
        )
    return found[0]


def name_or_position(keyword: str, label: str) -> str:
    return f"{option(keyword, BY_NAME + label)} or {option(keyword, BY_POSITION + label)}"


def listed(names: Sequence[str], positions: Sequence[int]) -> str:
    labels = (quoted(names[at]) if any(names[at : at + 1]) else str(at + 1) for at in positions)
    return ", ".join(islice(labels, 8)) + (", ..." if len(positions) > 8 else "")
