"""The user's function at any integer, with the rounding of each value and a count of the calls."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import attrs

from antilimit._errors import AntilimitError, InputError, InputTypeError, printable, quoted
from antilimit._input import units
from antilimit._input.arguments import target_bits
from antilimit._input.data import Format, Kind
from antilimit._input.probes import DEVIATIONS
from antilimit._input.rounding import of_widened
from antilimit._input.survey import Survey
from antilimit._numbers.arithmetic import EPSILON
from antilimit._numbers.contexts import context, into
from antilimit._numbers.deferred import mpmath
from antilimit._results.progress import Progress
from antilimit._sums.evaluator import (
    Evaluator,
    failure_at,
)

_SLOW = 0.02
"""Seconds. A call is too slow if it takes this long, and a thousand times the first ones."""


class Stop(Exception):
    """The function cannot be sampled here. The message says why, in a clause."""

    remedy = "write the term so that it can be computed there, as in mpmath"


class Pole(Stop):
    """It divides by zero, so the sum may not exist."""

    remedy = "leave that n out of the range"


class Noise(Stop):
    remedy = "compute them in mpmath or, if they are waves, leave out far=True"


class Spikes(Stop):
    remedy = "sum the smooth terms and the exceptions apart"

    def __str__(self) -> str:
        return "the terms have an isolated exception, and samples may miss others"


class OutOfCalls(Stop):
    remedy = "raise max_terms or lower digits, and compute in mpmath if the formula cancels"


class ZeroFactor(Exception):
    """A factor of a product is zero, at the n given."""


class Term(NamedTuple):
    """Like all numbers here, these belong to the summand's own mpmath context."""

    value: Any
    noise: Any
    size: Any
    """The sum of the magnitudes of what was added up."""


class Summand:
    """f(n) zⁿ, or for a product the logarithm of f(n)."""

    def __init__(
        self,
        function: Callable[[int], Any],
        z: Any,
        digits: int | None,
        max_terms: int | None,
        progress: Progress,
        is_logarithm: bool = False,
    ) -> None:
        self._function, self._digits, self._progress = function, digits, progress
        self.is_logarithm, self.calls = is_logarithm, 0
        self._wanted = target_bits(digits)
        self.max_terms, self.budget = max_terms, max_terms or max(50_000, 100 * self._wanted)
        self._least = 3 * max(self._wanted, 53) // 2 + 64
        self.ctx = context(self._least)
        self._is_rough = self._is_precise = self._is_complex = False
        self._first_seconds, self._slow_calls = 0.0, 0
        self._z: Any = None
        self._unit_probe: list[Any] = []
        self.first_size: Any = 0
        """That of the first term that was not zero."""
        self._last_factor = 0
        """The largest |n| at which a factor differed from 1."""
        self._z_text = z
        if not (type(z) is int and z == 1):
            self._read(z, "z")
        self._z_is_float, self._is_rough = self._is_rough, False

    @property
    def format(self) -> Format:
        floats = self._is_rough or self._z_is_float
        if floats and self._digits is None and not self._is_precise:
            return Format(is_complex=self._is_complex)
        return Format(kind=Kind.MPMATH, bits=self._wanted, is_complex=self._is_complex)

    @property
    def bits(self) -> int:
        """The precision to aim at, with some to spare, as far as the values seen allow."""
        return min(self.format.bits + 8, 50) if self._is_rough else self.format.bits + 8

    def allowed(self, total: Any) -> Any:
        """The error that a sum of this size may have."""
        return self.ctx.ldexp(1 if self.is_logarithm else abs(total), -self.bits)

    def at(self, ns: Sequence[int], only_to_add: bool = False) -> list[Term]:
        """The terms at these n. If they are wanted `only_to_add` them, fewer may have their sum."""
        if self.calls + len(ns) > self.budget:
            raise OutOfCalls(f"{self.calls:,} calls do not resolve the terms")
        # Formulas such as 1/n - ln(1 + 1/n) cancel far out.
        bits = self._least + 2 * max(map(abs, ns)).bit_length()
        self.ctx.prec = max(self.ctx.prec, bits)
        evaluator = Evaluator(map(self._call, ns), bits)
        values = evaluator.all(len(ns), self._progress)
        self._unit_probe = [next(filter(_is_not_zero, [*self._unit_probe, *values]), 0)]
        units.common_unit([*self._unit_probe, *values], "the function's values")
        if only_to_add and (total := self._of_floats(values)):
            return [total]
        rounding = of_widened(values) or self.ctx.ldexp(1, 4 - evaluator.lowest)
        if not (type(self._z_text) is int and self._z_text == 1):
            self._z = self._point()
        return [self._term(n, x, rounding) for n, x in zip(ns, values, strict=True)]

    def _of_floats(self, values: list[Any]) -> Term | None:
        """The sum of plain floats, which needs no mpmath; None for anything else."""
        is_plain = type(self._z_text) is int and self._z_text == 1 and not self.is_logarithm
        if not (is_plain and set(map(type, values)) == {float}):
            return None
        if not math.isfinite(size := sum(map(abs, values))):
            return None
        self._is_rough, self.first_size = (
            True,
            self.first_size or abs(next(filter(None, values), 0)),
        )
        return Term(*map(self.ctx.mpf, (math.fsum(values), 2.5 * EPSILON * size, size)))

    def _call(self, n: int) -> Any:
        self.calls += 1
        began = time.thread_time()
        try:
            value = self._function(n)
        except Exception as error:
            if self.calls > 1:
                kind = Pole if isinstance(error, ZeroDivisionError) else Stop
                raise kind(f"the function fails at n = {n} ({printable(str(error))})") from error
            if isinstance(error, ArithmeticError | ValueError):
                raise failure_at(n, n, error) from error
            raise
        seconds = time.thread_time() - began
        self._first_seconds += seconds * (1 < self.calls <= 11)
        is_slow = seconds > max(_SLOW, 100 * self._first_seconds)
        self._slow_calls = self._slow_calls + 1 if is_slow else 0
        if self._slow_calls > 2:  # as 2**n is for a Python integer of 10⁹
            self._slow_calls = 0
            raise Stop(f"the function becomes too slow at n = {n}")
        return value

    def _point(self) -> tuple[Any, Any]:
        """z at the present precision, and the relative error that it states."""
        is_rough = self._is_rough
        z, _, stated = self._read(self._z_text, "z")
        self._is_rough = is_rough  # a float z is the point that it holds
        return z, stated / abs(z) if z else 0

    def _term(self, n: int, x: Any, rounding: Any) -> Term:
        ctx = self.ctx
        try:
            value, relative, stated = self._read(x, f"the value at n = {n}")
        except InputTypeError:
            raise
        except AntilimitError as error:
            if self.calls == 1:
                raise
            raise Stop(str(error)) from None
        relative = max(relative, rounding)
        if self.is_logarithm:
            if not value:
                raise ZeroFactor(n)
            # Factors that have been rounded to 1 are taken to approach it at least like 1/n.
            self._last_factor = max(self._last_factor, abs(n) * (value != 1))
            noise = relative * min(ctx.mpf(self._last_factor + 1) / (abs(n) + 1), 1) + stated / abs(
                value
            )
            value = ctx.ln(value)
            size = abs(value)
        else:
            if self._z is not None:
                z, z_error = self._z
                if not z and n < 0:
                    raise InputError("the series has negative powers of z, so z cannot be 0")
                power = z**n
                value, stated = value * power, stated and stated * abs(power)
                relative += z_error and 2 * abs(n) * z_error
            size = abs(value)
            noise = size * relative + stated if stated else size * relative
        self.first_size = self.first_size or size
        return Term(value, noise, size)

    def _read(self, x: Any, name: str) -> tuple[Any, Any, Any]:
        """The number, its relative rounding if it is a float, and the error that it states."""
        ctx = self.ctx
        if isinstance(x, mpmath.mpf | mpmath.mpc):  # at any exponent
            if not ctx.isfinite(value := ctx.convert(x)):
                raise InputError(f"{name}: {quoted(x)} is not a finite number")
            self._is_precise = True
            self._is_complex |= isinstance(x, mpmath.mpc)
            return value, 0, 0
        if type(x) is float and x - x == 0:
            self._is_rough = True
            return ctx.mpf(x), 2 * EPSILON, 0
        seen = Survey(self._digits, exact=False)
        x = seen.take(x, name)
        self._is_rough |= bool(seen.float_rounding)
        self._is_precise |= bool(seen.mantissas)
        self._is_complex |= seen.is_complex
        stated = DEVIATIONS * seen.deviations.get(0, 0) + seen.radii.get(0, 0)
        return into(ctx, x), 2 * seen.float_rounding, stated and into(ctx, stated)


@attrs.frozen
class Ray:
    """The terms at n = ±(first + k) for k = 0, 1, ..., added up in groups of `period`."""

    summand: Summand
    first: int
    signs: tuple[int, ...]
    period: int = 1

    def at(self, groups: Iterable[int], only_to_add: bool = False) -> list[Term]:
        p, width = self.period, self.period * len(self.signs)
        ns = [s * (self.first + p * k + i) for k in groups for i in range(p) for s in self.signs]
        terms = self.summand.at(ns, only_to_add)
        if width == 1 or only_to_add:
            return terms
        return [self.added(terms[i : i + width]) for i in range(0, len(terms), width)]

    def added(self, terms: Sequence[Term]) -> Term:
        return Term._make(map(self.summand.ctx.fsum, zip(*terms, strict=True)))

    def n(self, group: int) -> int:
        return self.signs[0] * (self.first + self.period * group)


def _is_not_zero(x: Any) -> bool:
    return not (isinstance(x, int | float) and x == 0)
