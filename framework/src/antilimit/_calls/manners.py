"""What the calls have in common: a hint for a frequent slip, and the one warning."""

from typing import Any, TypeVar

from antilimit._errors import InputError, warn
from antilimit._plugins import registry
from antilimit._results import Estimate, Prediction
from antilimit._results.advice import complaint

Result = TypeVar("Result", Estimate, Prediction)


def refuse_a_method_as(second: Any, name: str) -> None:
    if isinstance(second, str) and second in registry.methods():
        raise InputError(f"the second argument is {name}; write method={second!r}")


def warned(result: Result, detail: str) -> Result:
    if message := complaint(result, detail):
        warn(message)
    return result
