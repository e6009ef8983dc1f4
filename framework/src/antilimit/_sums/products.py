"""A product, as the exponential of a sum of logarithms."""

import functools
import math
import operator
import sys
from typing import Any

import attrs
import numpy as np

from antilimit._input import reading, units
from antilimit._input.arguments import once, target_bits
from antilimit._input.data import Format, Kind, Request
from antilimit._numbers.arithmetic import EPSILON
from antilimit._numbers.contexts import context
from antilimit._numbers.deferred import mpmath
from antilimit._plugins.registry import Lineup, Methods
from antilimit._results import Estimate, Status
from antilimit._results.advice import warned
from antilimit._results.export import export_mpmath
from antilimit._results.finding import Finding
from antilimit._sums import drawn, goals, listed, many, ranges
from antilimit._sums.evaluator import Evaluator, is_endless, is_function, values_of
from antilimit._sums.families import Family, Indices, with_args
from antilimit._sums.far.summand import ZeroFactor
from antilimit._sums.logarithms import Logarithms
from antilimit._sums.spans import Function, Span, span_of
from antilimit._sums.terms import Terms

_LARGEST_LOGARITHM = -math.log(sys.float_info.min)


def product(
    factors: Any,
    method: Methods = "auto",
    *,
    start: float | None = None,
    last: float | None = None,
    far: bool = False,
    digits: int | None = None,
    max_terms: int | None = None,
    args: tuple[Any, ...] = (),
) -> Estimate:
    """An infinite product, or a finite one.

    factors: a list, an iterator or a function of n.
    method: as for `sum_series`, which sums the logarithms of the factors.
    start, last: the first and the last n. Without `last`, the product is infinite.
    far: allow the function to be called at any integers, in any order.
    digits: return mpmath numbers of this precision.
    max_terms: the most factors to compute, as for `sum_series`.
    args: further arguments of a function. Arrays among them give a product for each item.

    Returns an `Estimate`. A value that no float can hold is an mpmath number.

    >>> import antilimit as al
    >>> round(al.product(lambda n: 4 * n**2 / (4 * n**2 - 1), start=1).value, 7)  # π/2
    1.5707963
    """
    method, request = once(method, "method"), Request(digits=digits)
    span = span_of(factors, start, last, far)
    factors = with_args(factors, args, request, span, far)
    if isinstance(factors, Family):
        return warned(_of_family(factors, method, span, max_terms).as_estimate("product"))
    if is_function(factors):
        factors = functools.partial(_pure, factors)
    most, methods = drawn.checked_max_terms(max_terms, None), Lineup(method, quick=True)
    in_order = functools.partial(_in_order, factors, method, span, digits)
    try:
        if span.count == 0:
            result = _constant(1, digits, 0)
        elif is_function(factors) and (far or span.count):
            result = ranges.sampled(factors, request, span, most, methods, in_order, _exponential)
        else:
            result = in_order(most if span.count else most or drawn.DEFAULT_MAX_TERMS)
    except ZeroFactor as zero:
        result = _constant(0, digits, 1)._replace(details={"zero factor": zero.args[0]})
    is_open_list = not is_endless(factors) and span.last is None
    return warned(
        result.as_estimate("product"),
        "if these are all the factors, give the last index as `last`; " * is_open_list,
    )


def _pure(function: Any, n: int) -> Any:
    return units.without_unit(function(n), "a factor")


def _constant(value: int, digits: int | None, terms: int) -> Finding:
    wanted = Format(kind=Kind.MPMATH, bits=target_bits(digits)) if digits else Format()
    value, error = export_mpmath(mpmath.mpf(value), mpmath.mpf(0), wanted)
    return Finding(value, error, Status.EXACT, "addition", terms)


def _in_order(factors: Any, method: Methods, span: Span, digits: int | None, most: Any) -> Finding:
    endless = is_endless(factors)
    if span.start is None:
        factors = span.outwards(factors, operator.mul)
    factors = values_of(factors, span.start or 0) if endless else factors
    logs = Logarithms(factors, span.start or 0, span.count, digits)
    request = logs.request
    terms = logs.terms() if endless else logs.first
    if span.count:
        result = ranges.added(terms, span, request, most)
    elif endless:
        result = drawn.limit(
            Terms(Evaluator.of(terms, request), request, most), Lineup(method), request, most
        )
    else:
        data = reading.read(terms, request)
        result = listed.limit(data, Lineup(method).on(data.kind is Kind.FLOAT))
    result = _exponential(result, logs.format)
    # The logarithm was asked for more digits than the product needs, or is too near 0 for any.
    if result.status is Status.MAX_TERMS or (result.status is Status.NOISY and span.count):
        accepted = result._replace(status=Status.EXACT if span.count else Status.OK)
        return accepted if goals.meets(accepted, digits, logs.format.bits) else result
    return result


def _exponential(total: Finding, wanted: Format) -> Finding:
    """The product, given the sum of its logarithms."""
    ctx = context(wanted.bits + 32)
    logarithm, doubt = ctx.convert(total.value), ctx.convert(total.error)
    if doubt > 100:
        logarithm, doubt = (logarithm if abs(logarithm) < 1e9 else ctx.zero), ctx.inf
    ctx.prec += max(ctx.mag(logarithm), 0)
    value = ctx.exp(logarithm)
    error = abs(value) * ctx.expm1(doubt + ctx.ldexp(bool(logarithm), -wanted.bits - 24))
    if not wanted.is_complex:  # each negative factor has added iπ
        value, error = ctx.re(value), error + abs(ctx.im(value))
    if wanted.kind is Kind.FLOAT and not sys.float_info.min < abs(value) < sys.float_info.max:
        wanted = attrs.evolve(wanted, kind=Kind.MPMATH)
    # The logarithm may be too large, or too near 0, for its own status to tell.
    status, is_sharp = total.status, 10 * error < abs(value)
    if total.ok and not is_sharp:
        status = Status.NOT_CONVERGED
    value, error = export_mpmath(value, error, wanted)
    return total._replace(value=value, error=error, status=status)


def _of_family(family: Family, method: Methods, span: Span, max_terms: int | None) -> Finding:
    is_zero, kinds = np.zeros(family.size, bool), set()

    def logarithms(which: Indices) -> Function:
        factor = family.terms(which, span, operator.mul)

        def logarithm(k: int) -> Any:
            x = factor(k)
            kinds.add(x.dtype.kind)
            is_zero[which[x == 0]] = True
            return np.log(x + 0j if (x.real < 0).any() else x)

        return logarithm

    family.refuse_units("a factor")
    total = many.find(family, method, Request(), span, max_terms, logarithms)
    logarithm, status, zero = total.value, total.status, is_zero.reshape(family.shape)
    with np.errstate(all="ignore"):
        value = np.exp(logarithm)
        error = abs(value) * np.expm1(total.error + EPSILON * (1 + abs(logarithm)))
        if "c" not in kinds:  # each negative factor has added iπ
            value, error = value.real.copy(), error + abs(value.imag)
        is_sharp = total.error * 10**goals.FLOAT_DIGITS < 1
        status[is_sharp & (status == Status.MAX_TERMS)] = Status.OK
        status[total.ok & ~(10 * error < abs(value))] = Status.NOT_CONVERGED
        status[abs(logarithm.real) > _LARGEST_LOGARITHM] = Status.OUT_OF_RANGE
    value[zero], error[zero], status[zero] = 0, 0, Status.EXACT
    return total._replace(value=value, error=np.fmin(error, np.inf))
