"""What the calls have in common: a hint for a frequent slip, and the one warning."""

from typing import Any, TypeVar

from antilimit._errors import InputError, quoted, warn
from antilimit._plugins import registry
from antilimit._results import Estimate, Prediction
from antilimit._results.advice import complaint

Result = TypeVar("Result", Estimate, Prediction)


def refuse_a_method_as(second: Any, name: str) -> None:
    first = second[0] if isinstance(second, list | tuple) and second else second
    if isinstance(first, str) and first.partition("(")[0] in registry.methods():
        raise InputError(f"the second argument is {name}; write method={quoted(second)}")


def warned(result: Result, detail: str) -> Result:
    if message := complaint(result, detail):
        warn(message)
    return result
