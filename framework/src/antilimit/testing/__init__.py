"""The conformance kit: checks that every method should pass.

from antilimit.testing import check_method, parametrize_with_checks

check_method(MyMethod())

@parametrize_with_checks(MyMethod(), MyMethod(beta=2))
def test_conformance(check):
    check()
"""

from collections.abc import Callable
from typing import Any

import attrs

from antilimit._errors import AntilimitError
from antilimit._plugins.protocol import Method, Transformation, defines
from antilimit._plugins.registry import get
from antilimit.testing import _checks

__all__ = ["Check", "ConformanceError", "check_method", "checks", "parametrize_with_checks"]


class ConformanceError(AntilimitError, AssertionError):
    """A method failed a check."""


@attrs.frozen
class Check:
    """One named check of one method. Calling it raises `ConformanceError` if it fails."""

    name: str
    method: Method
    _run: Callable[[Any], None] = attrs.field(repr=False)

    def __call__(self) -> None:
        try:
            self._run(self.method)
        except (AssertionError, AntilimitError) as error:
            raise ConformanceError(f"{self.method.name} fails {self.name}: {error}") from error


def checks(method: str | Method) -> list[Check]:
    """The checks that apply to a method, given what it says it can do."""
    found = get(method)
    lattice = isinstance(found, Transformation)
    predicts = not isinstance(found, Transformation) or found.predicts
    modelled = isinstance(found, Transformation) and defines(found, "model")
    applicable = [
        ("staircase", _checks.staircase, lattice),
        ("translation-invariance", _checks.translation, lattice),
        ("scale-invariance", _checks.scaling, lattice),
        ("model-sequence", _checks.model_sequence, modelled),
        ("accuracy-through-order", _checks.accuracy_through_order, lattice and predicts),
        ("remainder-recursion", _checks.remainder_agrees, lattice and predicts),
        ("prediction-recursion", _checks.prediction_agrees, lattice and predicts),
        ("number-types", _checks.number_types, lattice),
        ("prediction-scale-invariance", _checks.prediction_scaling, predicts),
        ("prediction-number-types", _checks.prediction_number_types, predicts),
    ]
    return [Check(name, found, run) for name, run, applies in applicable if applies]


def check_method(method: str | Method) -> list[str]:
    """Run all checks and return their names, or raise one `ConformanceError` with every failure."""
    names, failures = [], []
    for check in checks(method):
        names.append(check.name)
        try:
            check()
        except ConformanceError as failure:
            failures.append(str(failure))
    if failures:
        raise ConformanceError("\n".join(failures))
    return names


def parametrize_with_checks(*methods: str | Method) -> Any:
    """A pytest decorator that passes each check of these methods as the argument `check`."""
    import pytest

    every = [check for method in methods for check in checks(method)]
    return pytest.mark.parametrize("check", every, ids=[f"{c.method.name}-{c.name}" for c in every])
