"""Read one series: its numbers, how they were rounded, and what to return for them."""

import math
from typing import Any

import attrs
import numpy as np
from flint import fmpq

from antilimit._errors import InputError, quoted
from antilimit._input.arguments import as_list, target_bits
from antilimit._input.data import Data, Kind, Request
from antilimit._input.series import Series
from antilimit._input.survey import Survey, is_short
from antilimit._numbers import symbolic
from antilimit._numbers.arithmetic import EPSILON, rational


def read(source: Any, request: Request) -> Data:
    """One series and its point z, in the form that every computation starts from."""
    holds, z, digits, exact, uncertainties = request
    items = as_list(source)
    data = Data(items, z, holds)
    if isinstance(source, Series):
        data.first_index, data.index_step = source.first_index, source.index_step
        uncertainties = source.uncertainties if uncertainties is None else uncertainties
    ordinary = digits is None and not exact and type(z) in (int, float) and abs(z) < 1e300
    if (
        ordinary
        and set(map(type, items)) == {float}
        and math.isfinite(sum(items))
        and not is_short(items[-1])
    ):
        data.relative = EPSILON
    else:
        _read_numbers(
            data, isinstance(source, np.ndarray) and source.dtype != object, digits, exact
        )
    if uncertainties is not None:
        data.uncertainties = _deviations(uncertainties, len(items))
    return data


def _read_numbers(data: Data, from_array: bool, digits: int | None, exact: bool) -> None:
    seen = Survey(digits, exact)
    data.values = [seen.take(x, f"position {i}") for i, x in enumerate(data.values)]
    if not exact:
        data.relative, data.absolute = seen.rounding()
    data.z = 1 if type(data.z) is int and data.z == 1 else seen.take(data.z, "z")
    data.is_complex = seen.is_complex
    if exact:
        data.kind, data.bits = (
            Kind.SYMPY if seen.sympy else Kind.EXACT,
            max(target_bits(digits, exact), 113),
        )
    elif digits is not None or seen.mantissas or not (seen.float_rounding or from_array):
        data.kind, data.bits = Kind.MPMATH, target_bits(digits)


def sampled(data: Data) -> Data:
    """Exact data as numbers that balls can hold, with each symbol at an arbitrary value."""
    survey = Survey(None, exact=False)
    digits = 2 * data.bits + 2 * len(data.values)
    *values, z = (survey.take(symbolic.evaluated(x, digits), "it") for x in (*data.values, data.z))
    is_complex = data.is_complex or survey.is_complex
    return attrs.evolve(data, values=values, z=z, is_complex=is_complex)


def _deviations(uncertainties: Any, length: int) -> list[fmpq] | None:
    single = isinstance(uncertainties, str) or np.ndim(np.array(uncertainties, dtype=object)) == 0
    items = [uncertainties] * length if single else as_list(uncertainties, "uncertainties")
    if len(items) != length:
        raise InputError(f"there are {length} numbers but {len(items)} uncertainties")
    deviations = []
    survey = Survey(None, exact=False)
    for i, item in enumerate(items):
        x = survey.take(item, f"uncertainty {i}")
        if survey.is_complex or x < 0:
            raise InputError(f"uncertainty {i} is {quoted(item)}; it must be real and not negative")
        deviations.append(rational(x))
    return deviations if any(deviations) else None
