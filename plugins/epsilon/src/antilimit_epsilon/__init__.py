"""Wynn's epsilon algorithm, and the Padé approximants that it computes."""

from antilimit import Method, hookimpl
from antilimit_epsilon._epsilon import Epsilon
from antilimit_epsilon._pade import pade

__all__ = ["Epsilon", "pade"]


@hookimpl
def antilimit_methods() -> list[Method]:
    return [Epsilon()]
