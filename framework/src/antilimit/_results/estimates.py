"""What the calls return."""

import contextlib
import enum
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, Generic, TypeAlias, cast

import attrs
import numpy as np
from numpy.typing import NDArray
from typing_extensions import TypeVar

from antilimit._errors import InputTypeError, printable, quoted
from antilimit._naming import public
from antilimit._pickles import stored
from antilimit._results import display, margins, shown

# One series has plain values in its fields, and a batch has arrays of them.
Value = TypeVar("Value", covariant=True, default=Any)
Error = TypeVar("Error", covariant=True, default=Any)
Flag = TypeVar("Flag", covariant=True, default=Any)
Code = TypeVar("Code", covariant=True, default=Any)
Name = TypeVar("Name", covariant=True, default=Any)
Count = TypeVar("Count", covariant=True, default=Any)


@public
class Status(enum.IntEnum):
    """Why a computation ended as it did. A batch has an integer array of these.

    >>> import antilimit as al
    >>> al.sum_series([0.5**n for n in range(12)], exact=True).status is al.Status.EXACT
    True
    """

    OK = 0
    """The approximations settled, and the error says how far."""
    EXACT = 1
    """The limit was reached exactly, but for rounding: the series ends or fits the method."""
    TOO_FEW_TERMS = 2
    """There are not enough approximations to compare."""
    NOT_CONVERGED = 3
    """The approximations do not settle, or the error is not small beside the value."""
    NOISY = 4
    """Rounding or the stated uncertainties swamp the result."""
    BREAKDOWN = 5
    """A denominator vanished before the approximations had settled."""
    MAX_TERMS = 6
    """`max_terms` terms were drawn, and the error is still above what `digits` asks for."""
    INVALID_INPUT = 7
    """This series of a batch holds something that is not a finite number."""
    OUT_OF_RANGE = 8
    """The result is too large for a float."""

    def __str__(self) -> str:
        return self.name.lower().replace("_", " ")


def described(thing: Any) -> str:
    """`__repr__` for an attrs class, whose integers may be longer than Python will print."""
    fields = (field.name for field in attrs.fields(type(thing)) if field.repr)
    listed = ", ".join(f"{name}={_repr(getattr(thing, name))}" for name in fields)
    return "\n".join(map(printable, f"{type(thing).__name__}({listed})".split("\n")))


def _repr(x: Any) -> str:
    with contextlib.suppress(ValueError):
        return repr(x)
    if isinstance(x, int):
        return display.in_full(x)
    if isinstance(x, Fraction):
        return f"Fraction({_repr(x.numerator)}, {_repr(x.denominator)})"
    if isinstance(x, tuple):
        return f"({', '.join(map(_repr, x))}{',' * (len(x) == 1)})"
    if isinstance(x, Mapping):
        return "{" + ", ".join(f"{key!r}: {_repr(item)}" for key, item in x.items()) + "}"
    if isinstance(x, np.ndarray):
        return f"array({np.array2string(x, separator=', ', formatter={'all': _repr})})"
    return described(x) if attrs.has(type(x)) else f"<{quoted(x)}>"


def _is_ok(result: Any) -> Any:
    return result.status <= Status.EXACT


@public
@stored
@attrs.frozen(kw_only=True, repr=False)
class Estimate(Generic[Value, Error, Flag, Code, Name, Count]):
    """A limit, a sum, a product or a fixed point. For a batch, every field is an array.

    value: the best estimate.
    error: a bound on its distance from the truth, which can be expected to hold if `ok` is true.
    ok, status: whether the result can be relied on, and if not, why.
    diverges: whether the input seems to diverge, which makes `value` an antilimit.
    method, entry, stride, fallback: which method gave the value, and from which elements.
    terms: how many numbers were given or drawn, or how often g was called.
    details: whatever else the method found.

    For one series, the type `Code` is `Status`, `Flag` is bool, `Name` is str and `Count` is int.
    `Value` and `Error` depend on the input, and on `digits` and `exact`.

    >>> import antilimit as al
    >>> result = al.sum_series([(-1) ** n / (n + 1) for n in range(12)], method="epsilon")
    >>> round(result.value, 7), result.error < 1e-7, result.ok, result.entry
    (0.6931472, True, True, (5, 1))
    """

    value: Value
    """The best estimate."""
    error: Error
    """A bound on |value - limit| that can be expected to hold. None for a formula."""
    status: Code
    """Why the result is `ok`, or why it is not."""
    diverges: Flag
    """Whether the input seems to diverge, which makes `value` an antilimit."""
    method: Name
    """The name of the method that gave `value`."""
    entry: tuple[Count, Count]
    """The (k, n) of `value` in the method's table, where n counts elements of the input.

    An extrapolator has no table, and used k + 1 elements from n on.
    """
    stride: Count = 1  # type: ignore[assignment]
    """The method ran on every stride-th element."""
    terms: int
    """How many elements were given or drawn."""
    details: Mapping[str, Any] = attrs.field(factory=dict, hash=False)
    """What else the method found, such as an `exponent` or an `ambiguity`."""
    options: Mapping[str, str] = attrs.field(factory=dict, eq=False, repr=False)
    """Those of the method, as text."""
    fallback: str = attrs.field(default="", eq=False, repr=False)
    """For one series: "plain sum" or "earlier entry", if that stands in for the method's last."""
    unbounded: str = attrs.field(default="", eq=False, repr=False)
    """For one series that seems to grow without bound, a clause such as "the sum is +∞"."""
    _noun: str = attrs.field(default="sum", eq=False, repr=False)
    """What the value is, for display: "limit", "sum" or "product"."""
    _basis: tuple[Any, ...] = attrs.field(default=(), converter=tuple, eq=False, repr=False)
    """The fields of a `margins.Basis`, whose name thus stays out of pickles."""

    __repr__ = described

    @property
    def ok(self) -> Flag:
        """Whether `error` can be relied on."""
        return cast("Flag", _is_ok(self))

    def margin(self, level: float) -> Error:
        """The half-width within which the truth lay this often, on series of this length.

        `level` is from 0.5 to 0.95. A margin is a typical error, where `error` is a cautious bound,
        and it is shaped like `error`. It also serves if the result is not `ok`.
        """
        if self.error is None:
            return self.error
        found = self._scaled().margins(level)
        return cast("Error", found if isinstance(self.error, np.ndarray) else found.item())

    def _scaled(self) -> margins.Scaled:
        length, noise, step, _ = margins.Basis(*self._basis)
        length = np.where(length > 0, length, self.terms)
        ok, by_step, other = (margins.row(kind, length) for kind in ("ok", "step", "not ok"))
        rows = np.where(step > 0, by_step, np.where(_is_ok(self), ok, other))
        return margins.Scaled(np.where(step > 0, step, cast("Any", self.error)), rows, noise)

    def _one_value(self) -> Any:
        if isinstance(self.status, np.ndarray):
            raise InputTypeError("this is a batch of estimates; use its array `value`")
        if isinstance(self.value, np.ndarray):
            raise InputTypeError("this estimate is of a vector; use its array `value`")
        if isinstance(self.value, dict | list | tuple):
            raise InputTypeError("this estimate is of several arrays; use its `value`")
        return self.value

    def __float__(self) -> float:
        return float(self._one_value())

    def __complex__(self) -> complex:
        return complex(self._one_value())

    def __format__(self, spec: str) -> str:
        return display.formatted(self._one_value(), spec) if spec else str(self)

    def __str__(self) -> str:
        if isinstance(self.status, np.ndarray):
            return shown.estimate(self, Status).text()
        return shown.estimate_line(self)

    def _repr_html_(self) -> str:
        return shown.estimate(self, Status).html()


def _size(x: Any) -> Any:
    return abs(x.real) + abs(x.imag) if hasattr(x, "imag") else abs(x)


def _usable(result: Any) -> Any:
    values, errors = np.array(result.values), np.array(result.errors)
    good = np.ones(values.shape, bool)
    if result.errors is not None and values.shape[-1] > 1:
        size = np.frompyfunc(_size, 1, 1)
        with np.errstate(all="ignore"):
            sizes = size(values) if values.dtype == object else abs(values)
            # A value that is small by chance is measured against its two neighbours.
            around = np.minimum(
                sizes[..., :-1], np.concatenate([sizes[..., 2:], sizes[..., -1:]], -1)
            )
            good[..., 1:] = errors[..., 1:] * 5 <= np.maximum(sizes[..., 1:], around)
    good[..., 0] = _is_ok(result)
    count = np.logical_and.accumulate(good, axis=-1).sum(axis=-1)
    return count if count.ndim else int(count)


@public
@stored
@attrs.frozen(kw_only=True, repr=False)
class Prediction(Generic[Value, Error, Flag, Code, Name, Count]):
    """The next coefficients. For a batch, they run along one axis of an array.

    values, errors: the predictions, and bounds on their distances from the truth.
    start, step: the index of the first, and the distance between indices.
    ok, status: whether the first can be relied on, and if not, why.
    usable: how many leading values have errors that are small beside them.
    method, details: which method made them, and whatever else it found.

    The types of the fields are named as in `Estimate`.

    >>> import antilimit as al
    >>> result = al.predict([1 / (n + 1) for n in range(12)], 2)
    >>> result.start, [round(1 / x, 3) for x in result.values], result.ok
    (12, [13.0, 14.0], True)
    """

    values: Value
    """The predicted coefficients, in order."""
    errors: Error
    """Bounds on the absolute errors that can be expected to hold. None for formulas."""
    start: int
    """The index of the first predicted coefficient."""
    step: int = 1
    """The distance between indices."""
    status: Code
    """Why the result is `ok`, or why it is not."""
    method: Name
    """The name of the method that gave `values`."""
    details: Mapping[str, Any] = attrs.field(factory=dict, hash=False)
    """What else the method found, such as an exact `recurrence`."""
    usable: Count = attrs.field(default=attrs.Factory(_usable, takes_self=True))
    """How many leading values can be relied on, with errors that are small beside their size."""
    options: Mapping[str, str] = attrs.field(factory=dict, eq=False, repr=False)
    """Those of the method, as text."""
    axis: int = attrs.field(default=-1, eq=False, repr=False)
    """For a batch, the axis of `values` and `errors` along which the coefficients run."""
    _basis: tuple[Any, ...] = attrs.field(default=(), converter=tuple, eq=False, repr=False)
    """As for an `Estimate`."""

    __repr__ = described

    @property
    def ok(self) -> Flag:
        """Whether the first prediction and its error can be relied on."""
        return cast("Flag", _is_ok(self))

    def margin(self, level: float) -> Error:
        """The half-widths within which the truth lay this often, on series of this length.

        `level` is from 0.5 to 0.95. Margins are typical errors, where `errors` are cautious bounds,
        and they are shaped like `errors`. They also serve if the result is not `ok`.
        """
        if self.errors is None:
            return self.errors
        found = self._scaled().margins(level)
        return cast(
            "Error", found if isinstance(self.errors, np.ndarray) else tuple(found.tolist())
        )

    def _scaled(self) -> margins.Scaled:
        length, noise, _, share = margins.Basis(*self._basis or [self.start // self.step])
        # On three coefficients, most methods agree by construction.
        rows, share = margins.row("prediction", length), np.where(length > 3, share, 1.0)
        if np.ndim(rows):
            rows, share = (np.expand_dims(x, self.axis) for x in (rows, share))
            noise = np.moveaxis(noise, -1, self.axis)
        return margins.Scaled(self.errors, rows, noise, share)

    def __iter__(self) -> Iterator[Any]:
        return iter(cast("Iterable[Any]", self.values))

    def __str__(self) -> str:
        return shown.prediction(self, Status).text()

    def _repr_html_(self) -> str:
        return shown.prediction(self, Status).html()


Single: TypeAlias = Estimate[Value, Error, bool, Status, str, int]
Many: TypeAlias = Estimate[
    NDArray[Any], NDArray[Any], NDArray[np.bool_], NDArray[np.int8], NDArray[Any], NDArray[np.int32]
]
Ahead: TypeAlias = Prediction[tuple[Value, ...], tuple[Error, ...], bool, Status, str, int]
ManyAhead: TypeAlias = Prediction[
    NDArray[Any], NDArray[Any], NDArray[np.bool_], NDArray[np.int8], NDArray[Any], NDArray[np.int64]
]
