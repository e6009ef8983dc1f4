"""A test problem, which a plugin can add to the catalogue."""

from typing import Any

import attrs


@attrs.frozen
class Problem:
    """A power series to try methods on."""

    __module__ = "antilimit"

    name: str
    coefficients: Any = attrs.field(repr=False)
    """A list or `Series`, or a function from a count to that many coefficients."""
    z: Any = attrs.field(default=1, kw_only=True)
    answer: Any = attrs.field(default=None, kw_only=True)
    """The sum at z, if it is known."""
    kind: str = attrs.field(default="", kw_only=True)
    about: str = attrs.field(default="", kw_only=True)

    def take(self, count: int) -> Any:
        """The first `count` coefficients, or as many as there are."""
        source = self.coefficients
        return source(count) if callable(source) else source[:count]
