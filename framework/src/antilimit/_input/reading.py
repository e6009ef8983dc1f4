"""Read one series: its numbers, how they were rounded, and what to return for them."""

import math
import numbers
from decimal import Decimal
from typing import Any

import attrs
import numpy as np
from flint import fmpq

from antilimit._errors import InputError, quoted
from antilimit._input import nodes, units
from antilimit._input.arguments import as_list, target_bits
from antilimit._input.data import Data, Holds, Kind, Request
from antilimit._input.measurements import measured
from antilimit._input.probes import DEVIATIONS
from antilimit._input.series import Series
from antilimit._input.survey import Survey, is_short
from antilimit._numbers import symbolic
from antilimit._numbers.arithmetic import EPSILON, rational
from antilimit._numbers.literals import ExactComplex


def read(source: Any, request: Request, seen: Survey | None = None) -> Data:
    """One series and its point z, in the form that every computation starts from.

    Its first numbers may have been `seen` already.
    """
    holds, z, digits, exact, uncertainties, *_ = request
    items = as_list(source)
    data = Data(items, z, holds)
    data.first_index, data.index_step = request.indexing_of(source)
    if isinstance(source, Series):
        uncertainties = source.uncertainties if uncertainties is None else uncertainties
    ordinary = digits is None and not exact and type(z) in (int, float) and abs(z) < 1e300
    if (
        ordinary
        and set(map(type, items)) == {float}
        and math.isfinite(sum(items))
        and not (is_short(items[-1]) and 2 * sum(map(is_short, items)) > len(items))
    ):
        data.values, data.relative = list(items), EPSILON
    else:
        from_array = isinstance(source, np.ndarray) and source.dtype != object
        _read_numbers(data, from_array, seen or Survey(digits, exact))
    if uncertainties is not None:
        units.check_alike(
            source.coefficients if isinstance(source, Series) else source, uncertainties
        )
        stated, own = _deviations(uncertainties, len(items)), data.uncertainties
        data.uncertainties = list(map(max, stated, own)) if stated and own else stated or own
    are_measured = holds is Holds.ELEMENTS and bool(data.uncertainties) and not data.is_exact
    if given := read_nodes(source, request, len(items), are_measured):
        _put_at(data, given)
    return data


def read_nodes(
    source: Any, request: Request, count: int, may_repeat: bool = False
) -> nodes.Nodes | None:
    """The sizes or steps of a series, which cannot be measurements."""
    sizes, steps = request.nodes_of(source)
    if (items := nodes.given(sizes, steps)) is None:
        return None
    for i, item in enumerate(items):
        if measured(item)[1]:
            name = "size" if steps is None else "step"
            raise InputError(f"{name} {i} is {quoted(item)}; only the values can have errors")
    sizes, steps = (items, None) if steps is None else (None, items)
    return nodes.read(sizes, steps, count, may_repeat)


def check_rising(given: nodes.Nodes) -> None:
    if given.order != sorted(given.order) or len(set(given.values)) < len(given.values):
        raise InputError("the terms of a series cannot be reordered, so their sizes must rise")


def _put_at(data: Data, given: nodes.Nodes) -> None:
    if data.holds is Holds.TERMS:
        check_rising(given)
    data.nodes, data.values = given.values, [data.values[i] for i in given.order]
    if data.uncertainties is not None:
        data.uncertainties = [data.uncertainties[i] for i in given.order]
    if len(set(given.values)) < len(given.values):
        nodes.merge_repeats(data)
    if given.rounded and not data.is_exact:
        # The values may belong to the floats or to the fractions that they stand for.
        data.relative = max(rational(data.relative), rational(EPSILON))


def _read_numbers(data: Data, from_array: bool, seen: Survey) -> None:
    digits, exact, z = seen.digits, seen.exact, data.z
    for x in data.values[len(seen.values) :]:
        seen.add(x)
    data.values, data.uncertainties = list(seen.values), seen.uncertainties()
    if not exact:
        data.relative, data.absolute = seen.rounding()
    point = Survey(digits, exact)
    data.z = 1 if type(z) is int and z == 1 else point.take(units.without_unit(z, "z"), "z")
    data.is_complex = seen.is_complex or point.is_complex
    floats = seen.float_rounding or point.float_rounding or from_array
    if exact:
        data.kind = Kind.SYMPY if seen.sympy or point.sympy else Kind.EXACT
        data.bits = max(target_bits(digits, exact), 113)
    elif digits is not None or seen.mantissas or point.mantissas or not floats:
        data.kind, data.bits = Kind.MPMATH, target_bits(digits)
        typed_exactly = isinstance(z, str | numbers.Rational | Decimal | ExactComplex)
        if not (typed_exactly or point.radii):
            data.z_rounding = _distance_to_decimal(data.z)
    if error := DEVIATIONS * point.deviations.get(0, 0) + point.radii.get(0, 0):
        if not 10 * error < (size := max(map(abs, _parts(data.z)))):
            raise InputError(
                f"z is {quoted(z)}, whose error is too large to follow through the series; "
                "sum at several values of z within it"
            )
        # Twice the first-order effect allows for the curvature.
        data.z_rounding, data.z_is_uncertain = 2 * error / size, True


def _parts(z: Any) -> list[fmpq]:
    return list(map(rational, (z.real, z.imag) if isinstance(z, complex | ExactComplex) else (z,)))


def _distance_to_decimal(z: Any) -> fmpq:
    """0.1 as a float or in mpmath is not a tenth, and which of the two was meant is not known."""
    parts = _parts(z)
    doubles = [
        x
        for x in parts
        if 0 < x.height_bits() < 900 and x == rational(float(x)) and is_short(float(x))
    ]
    gaps = [abs(x - rational(Decimal(repr(float(x))))) for x in doubles]
    return 2 * max(gaps) / max(map(abs, parts)) if gaps else fmpq(0)


def sampled(data: Data) -> Data:
    """Exact data as numbers that balls can hold, with each symbol at an arbitrary value."""
    survey = Survey(None, exact=False)
    digits = 2 * data.bits + 2 * len(data.values)
    *values, z = (survey.take(symbolic.evaluated(x, digits), "it") for x in (*data.values, data.z))
    is_complex = data.is_complex or survey.is_complex
    return attrs.evolve(data, values=values, z=z, is_complex=is_complex)


def _deviations(uncertainties: Any, length: int) -> list[fmpq] | None:
    uncertainties = units.bare(uncertainties)
    single = isinstance(uncertainties, str) or np.ndim(np.array(uncertainties, dtype=object)) == 0
    items = [uncertainties] if single else as_list(uncertainties, "uncertainties")
    if not single and len(items) != length:
        raise InputError(f"there are {length} numbers but {len(items)} uncertainties")
    deviations = []
    survey = Survey(None, exact=False)
    for i, item in enumerate(items):
        x = survey.take(item, f"uncertainty {i}")
        if survey.is_complex or x < 0:
            raise InputError(f"uncertainty {i} is {quoted(item)}; it must be real and not negative")
        deviations.append(rational(x))
    return deviations * (length if single else 1) if any(deviations) else None
