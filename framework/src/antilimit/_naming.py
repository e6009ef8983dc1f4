"""Public classes go by their public names, and `inspect.getsource` still finds them."""

from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


class _PackageName(str):
    """A `__module__` that reads as the package, and leads to the file that defines the class.

    Tracebacks and pickles take the text of `__module__`, whereas `inspect` looks it up in
    `sys.modules`. No plain string serves both. This one hashes like the defining module's name.
    """

    module: str

    def __hash__(self) -> int:
        return hash(self.module)

    def __eq__(self, other: object) -> bool:
        return other in (str(self), self.module)

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)


def public(cls: Class) -> Class:
    """Make tracebacks and pickles name a class by its package, as in `antilimit.InputError`."""
    package, _, inner = cls.__module__.partition(".")
    if inner:
        name, line = _PackageName(package), vars(cls).get("__firstlineno__")
        name.module, cls.__module__ = cls.__module__, name
        if line:  # Python 3.13 drops it when `__module__` is set
            cls.__firstlineno__ = line  # type: ignore[attr-defined]
    return cls
