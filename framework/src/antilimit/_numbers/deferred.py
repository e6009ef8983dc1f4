"""mpmath, imported on first use, so that a program that works in floats starts sooner."""

import functools
from importlib import import_module
from typing import Any


class _Module:
    def __init__(self, name: str) -> None:
        self._load = functools.cache(functools.partial(import_module, name))

    def __getattr__(self, attribute: str) -> Any:
        value = self.__dict__[attribute] = getattr(self._load(), attribute)
        return value


mpmath: Any = _Module("mpmath")
libmp: Any = _Module("mpmath.libmp")
