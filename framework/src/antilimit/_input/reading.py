"""Read one series: its numbers, how they were rounded, and what to return for them."""

import math
import numbers
from decimal import Decimal
from typing import Any

import attrs
import numpy as np
from flint import fmpq

from antilimit._errors import InputError, quoted
from antilimit._input import nodes, rounding, units
from antilimit._input.arguments import as_list, target_bits
from antilimit._input.data import Data, Holds, Kind, Request
from antilimit._input.measurements import measured
from antilimit._input.probes import DEVIATIONS
from antilimit._input.series import Series
from antilimit._input.survey import Survey
from antilimit._numbers import symbolic
from antilimit._numbers.arithmetic import EPSILON, rational
from antilimit._numbers.literals import ExactComplex


def read(source: Any, request: Request, seen: Survey | None = None) -> Data:
    """One series and its point z, in the form that every computation starts from.

    Its first numbers may have been `seen` already.
    """
    holds, z, digits, exact, uncertainties, *_ = request
    items, (first, step) = as_list(source), request.indexing_of(source)
    ordinary = digits is None and not exact and type(z) in (int, float) and abs(z) < 1e300
    if (
        ordinary
        and set(map(type, items)) == {float}
        and math.isfinite(sum(items))
        and not rounding.may_show(items)
    ):
        fields = {"values": list(items), "z": z, "relative": EPSILON}
    else:
        from_array = isinstance(source, np.ndarray) and source.dtype != object
        fields = _surveyed(items, z, from_array, seen or Survey(digits, exact))
    inside = rounding.of_terms(fields["values"]) if holds is Holds.TERMS and not exact else 0
    if inside and inside > float(fields["relative"]):
        fields["relative"] = inside
    if request.rounding:
        fields["absolute"] = request.rounding
    data = Data(holds=holds, first_index=first, index_step=step, **fields)
    if isinstance(source, Series) and uncertainties is None:
        uncertainties = source.uncertainties
    if uncertainties is not None:
        units.check_alike(
            source.coefficients if isinstance(source, Series) else source, uncertainties
        )
        stated, own = _deviations(uncertainties, len(items)), data.uncertainties
        larger = list(map(max, stated, own)) if stated and own else stated or own
        data = attrs.evolve(data, uncertainties=larger)
    are_measured = holds is Holds.ELEMENTS and bool(data.uncertainties) and not data.is_exact
    given = read_nodes(source, request, len(items), are_measured)
    return _at_nodes(data, given) if given else data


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
    given = nodes.read(sizes, steps, count, may_repeat)
    assert given
    rise = given.order == sorted(given.order) and len(set(given.values)) == count
    if request.holds is Holds.TERMS and not rise:
        raise InputError("the terms of a series cannot be reordered, so their sizes must rise")
    return given


def _at_nodes(data: Data, given: nodes.Nodes) -> Data:
    """The values in the order of their nodes."""
    values, deviations = [data.values[i] for i in given.order], data.uncertainties
    deviations = deviations and [deviations[i] for i in given.order]
    # The values may belong to the floats or to the fractions that those stand for.
    is_in_doubt = given.rounded and not data.is_exact
    relative = max(rational(data.relative), rational(EPSILON)) if is_in_doubt else data.relative
    data = attrs.evolve(
        data, values=values, uncertainties=deviations, nodes=given.values, relative=relative
    )
    return nodes.merge_repeats(data) if len(set(given.values)) < len(given.values) else data


def _surveyed(items: list[Any], z: Any, from_array: bool, seen: Survey) -> dict[str, Any]:
    """The fields of `Data` that depend on the types of the numbers and of z."""
    digits, exact = seen.digits, seen.exact
    for x in items[len(seen.values) :]:
        seen.add(x)
    fields: dict[str, Any] = {"values": list(seen.values), "uncertainties": seen.uncertainties()}
    if not exact:
        fields["relative"], fields["absolute"] = seen.rounding()
    point = Survey(digits, exact)
    at = 1 if type(z) is int and z == 1 else point.take(units.without_unit(z, "z"), "z")
    fields |= {"z": at, "is_complex": seen.is_complex or point.is_complex}
    floats = seen.float_rounding or point.float_rounding or from_array
    if exact:
        kind = Kind.SYMPY if seen.sympy or point.sympy else Kind.EXACT
        fields |= {"kind": kind, "bits": max(target_bits(digits, exact), 113)}
    elif digits is not None or seen.mantissas or point.mantissas or not floats:
        fields |= {"kind": Kind.MPMATH, "bits": target_bits(digits)}
        if not (isinstance(z, str | numbers.Rational | Decimal | ExactComplex) or point.radii):
            fields["z_rounding"] = _distance_to_decimal(at)
    if error := DEVIATIONS * point.deviations.get(0, 0) + point.radii.get(0, 0):
        if not 10 * error < (size := max(map(abs, _parts(at)))):
            raise InputError(
                f"z is {quoted(z)}, whose error is too large to follow through the series; "
                "sum at several values of z within it"
            )
        # Twice the first-order effect allows for the curvature.
        fields |= {"z_rounding": 2 * error / size, "z_is_uncertain": True}
    return fields


def _parts(z: Any) -> list[fmpq]:
    return list(map(rational, (z.real, z.imag) if isinstance(z, complex | ExactComplex) else (z,)))


def _distance_to_decimal(z: Any) -> fmpq:
    """0.1 as a float or in mpmath is not a tenth, and which of the two was meant is not known."""
    parts = _parts(z)
    doubles = [
        x
        for x in parts
        if 0 < x.height_bits() < 900 and x == rational(float(x)) and rounding.is_short(float(x))
    ]
    gaps = [abs(x - rational(Decimal(repr(float(x))))) for x in doubles]
    return 2 * max(gaps) / max(map(abs, parts)) if gaps else fmpq(0)


def sampled(data: Data, is_large: bool = False) -> Data:
    """Exact data as numbers that balls can hold, with each symbol at an arbitrary value."""
    survey = Survey(None, exact=False)
    digits = 2 * data.bits + 2 * len(data.values)
    points = (symbolic.evaluated(x, digits, is_large) for x in (*data.values, data.z))
    *values, z = (survey.take(x, "it") for x in points)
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
