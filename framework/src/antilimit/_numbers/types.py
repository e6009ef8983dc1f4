"""Names for what the arithmetics compute with.

Each is a plain value for one series, an array for a block of them, and a tracer in a kernel. No
static type spans those, so these names say what a thing means and not what class it has.
"""

from typing import Any, TypeAlias

Number: TypeAlias = Any
"""Anything with + - * /: a float, an array, a ball, a rational, a power series, a tracer."""

Size: TypeAlias = Any
"""A real number that is not negative, such as an error. Sizes can be compared."""

Truth: TypeAlias = Any
"""The outcome of a comparison. Combine them with &, | and `but_not`, and choose with `where`."""

Index: TypeAlias = Any
"""A whole number that may differ from series to series: a position, an order or a status."""
