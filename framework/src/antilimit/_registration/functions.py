"""A plain function of the elements, as a method."""

import functools
import numbers
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import attrs
import flint
from flint import acb, fmpq

from antilimit._errors import InputError, InputTypeError, NotRationalError, PluginError, quoted
from antilimit._input.data import Format, Kind
from antilimit._input.survey import Survey
from antilimit._numbers import ambient
from antilimit._numbers.arithmetic import Balls, fraction, rational
from antilimit._numbers.linear import magnitude
from antilimit._numbers.types import Number
from antilimit._plugins.extrapolator import Extrapolation, Extrapolator, Sample
from antilimit._results.export import export

_NO_ANSWER = (ArithmeticError, LookupError, ValueError)


@attrs.frozen
class Function(Extrapolator):
    """A function from the list of the elements to their limit."""

    in_auto = ()

    _function: Callable[[list[Any]], Any] = attrs.field(metadata={"option": False})
    name: str  # type: ignore[misc]

    def extrapolate(self, sample: Sample) -> Extrapolation:
        if isinstance(sample.elements[0], fmpq):
            found = self._of(list(map(fraction, sample.elements)))
            exact = Survey(None, exact=True).take(found, self.name)
            if isinstance(found, float) or not isinstance(exact, fmpq):
                raise NotRationalError(
                    f"{self.name} gives no fraction; use digits= in place of exact=True"
                )
            return Extrapolation(exact)
        balls = Balls(flint.ctx.prec)
        is_rough = sample.digits <= 15 and any(
            doubt * 2**54 > magnitude(s)
            for doubt, s in zip(sample.rounding, sample.elements, strict=True)
        )
        try:
            found = self._in(Kind.FLOAT if is_rough else Kind.MPMATH, sample.elements, balls)
        except (TypeError, AttributeError):
            found = self._in(Kind.FLOAT, sample.elements, balls)  # NumPy and SciPy want floats
        survey = Survey(None, exact=False)
        try:
            value = balls.number(survey.take(found, "it"))
        except (InputError, InputTypeError):
            if isinstance(found, numbers.Number):
                raise ZeroDivisionError("its value is not finite") from None
            raise PluginError(
                f"{self.name} must return one number, and not {quoted(found)}"
            ) from None
        return Extrapolation(value, 2 * magnitude(value) * rational(survey.float_rounding))

    def _in(self, kind: Kind, elements: Sequence[Number], balls: Balls) -> Any:
        wanted = Format(
            kind=kind,
            bits=53 if kind is Kind.FLOAT else balls.bits,
            is_complex=any(isinstance(s, acb) for s in elements),
        )
        call = functools.partial(self._of, [export(s, wanted, balls) for s in elements])
        return call() if kind is Kind.FLOAT else ambient.evaluate(call, balls.bits)[0]

    def _of(self, elements: list[Any]) -> Any:
        try:
            with warnings.catch_warnings(action="ignore"):  # of fits to a few elements
                return self._function(elements)
        except _NO_ANSWER as error:
            raise ZeroDivisionError(f"it raises {type(error).__name__}: {error}") from None


def from_function(function: Callable[[list[Any]], Any], *, name: str | None = None) -> Extrapolator:
    """A method from a plain function, which runs only when it is named.

    function: takes a list of elements, and gives their limit. The elements are floats if the input
        is, and otherwise mpmath numbers, unless it cannot take those. It is also called on shorter
        lists, to find its error. If it has no answer, it may raise an arithmetic, index or value
        error.
    name: by default, the function's own.

    Returns a method for `limit`, `sum_series`, `compare` and `register`.

    >>> import antilimit as al
    >>> mean = al.from_function(lambda s: (s[-1] + s[-2]) / 2, name="mean")
    >>> round(al.limit([2 + (-1) ** n / 2**n for n in range(30)], mean).value, 6)
    2.0
    """
    if not callable(function):
        raise InputTypeError(f"from_function needs a function, not {quoted(function)}")
    if not (name := name or getattr(function, "__name__", "")) or name == "<lambda>":
        raise InputError('this function has no name of its own; pass one, such as name="mine"')
    return Function(function, name)
