"""A series as every computation sees it."""

import enum
from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs


class Holds(enum.Enum):
    """What the numbers of a series are."""

    TERMS = enum.auto()
    """The coefficients of a power series, whose partial sums at z are the sequence."""
    ELEMENTS = enum.auto()
    """The sequence itself."""


class Request(NamedTuple):
    """How a call's numbers are to be taken, and what is wanted back."""

    holds: Holds = Holds.TERMS
    z: Any = 1
    digits: int | None = None
    exact: bool = False
    uncertainties: Any = None


class Kind(enum.Enum):
    """What results are returned as."""

    FLOAT = enum.auto()
    MPMATH = enum.auto()
    EXACT = enum.auto()
    SYMPY = enum.auto()


@attrs.define(kw_only=True)
class Format:
    """The kind of number that the user is owed."""

    kind: Kind = Kind.FLOAT
    bits: int = 53
    is_complex: bool = False

    @property
    def is_exact(self) -> bool:
        return self.kind in (Kind.EXACT, Kind.SYMPY)


@attrs.define
class Data(Format):
    """One series, as floats, rationals, complex numbers or formulas; or a block of series."""

    values: Sequence[Any]
    z: Any = 1
    holds: Holds = Holds.TERMS
    # How the values were rounded before they reached us: a relative and an absolute bound.
    relative: Any = 0
    absolute: Any = 0
    uncertainties: Sequence[Any] | None = None
    first_index: int = 0
    index_step: int = 1
    omitted: range = range(0)
    """The indices of the elements that a stream no longer keeps."""

    def index(self, position: int) -> int:
        """The index in the user's input of the value at this position."""
        return position + len(self.omitted) * (position >= self.omitted.start)

    @property
    def blur(self) -> Any:
        """The share of an element by which rounding leaves the term before it in doubt."""
        return 0 if self.holds is Holds.TERMS else 2 * self.relative

    @property
    def has_symbols(self) -> bool:
        return any(getattr(x, "free_symbols", None) for x in (*self.values, self.z))
