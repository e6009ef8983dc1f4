"""Predictions from a rule that the coefficients obey exactly."""

import contextlib
import math
from collections.abc import Sequence
from typing import Any

import attrs
from flint import arb, fmpq, fmpq_poly

from antilimit._errors import guard
from antilimit._input.data import Data, Kind
from antilimit._input.survey import read_number
from antilimit._numbers.arithmetic import fraction, precision, rational
from antilimit._numbers.exact import Rationals
from antilimit._plugins import names, registry
from antilimit._plugins.predictor import Predictor
from antilimit._plugins.protocol import Method
from antilimit._predictions.spacing import Spacing
from antilimit._results import Prediction, Status
from antilimit._results.export import export, export_error

RULE_WINDOW = 256
"""A rule is looked for in this many of the newest coefficients."""


def exact_prediction(data: Data, methods: Sequence[Method], count: int) -> Prediction | None:
    """The prediction from an exact rule, or None. Only calibrated methods are trusted with this."""
    rational_input = all(isinstance(x, fmpq | float) for x in data.values)
    if not rational_input or data.absolute or data.uncertainties or data.kind is Kind.SYMPY:
        return None
    spacing = Spacing.of([not x for x in data.values])
    kept = data.values[spacing.first :: spacing.step]
    skipped = max(len(kept) - RULE_WINDOW, 0)
    c = [fraction(rational(x)) for x in kept[skipped:]]
    for method in registry.calibrated_and_others(methods)[0]:
        with guard(method.name), contextlib.suppress(ZeroDivisionError):
            needed = -(-count // spacing.step)
            if isinstance(method, Predictor) and (found := method.exactly(c, needed)):
                break
    else:
        return None
    values = spacing.spread(list(map(rational, found.values)), fmpq(0), len(data.values), count)
    step = data.index_step * spacing.step
    details = dict(found.details)
    if "recurrence" in details:
        first = data.first_index + data.index_step * spacing.first + step * skipped
        details["recurrence"] = _in_true_indices(details["recurrence"], first, step)
    result = _exported(values, data, names.label(method, methods), details)
    return attrs.evolve(result, options=names.option_texts(method))


def _in_true_indices(
    polynomials: Sequence[Sequence[int]], first: int, step: int
) -> dict[int, tuple[int, ...]]:
    """The p_i of Σ p_i(n) c_(n-i) = 0, where coefficient j has the index n = first + j step."""
    position = fmpq_poly([fmpq(-first, step), fmpq(1, step)])
    moved = [fmpq_poly(list(p))(position).coeffs() for p in polynomials]
    every = [x for p in moved for x in p]
    unit = fmpq(math.gcd(*(int(x.p) for x in every)), math.lcm(*(int(x.q) for x in every)))
    return {i * step: tuple(int(x / unit) for x in p) for i, p in enumerate(moved) if p}


def _exported(
    values: Sequence[fmpq], data: Data, method: str, details: dict[str, Any]
) -> Prediction:
    def format_of(x: fmpq) -> Data:
        """Widen the precision for a whole number, which an mpf can hold in full."""
        whole = data.kind is Kind.MPMATH and x.q == 1
        return attrs.evolve(data, bits=max(data.bits, x.p.bit_length())) if whole else data

    shown = [export(x, format_of(x), Rationals()) for x in values]
    finite = data.kind is not Kind.FLOAT or all(map(math.isfinite, shown))
    with precision(64):
        gaps = [
            abs(arb(x - rational(read_number(y, "it")))) if finite else arb("inf")
            for x, y in zip(values, shown, strict=True)
        ]
        errors = tuple(export_error(gap, data) for gap in gaps)
    return Prediction(
        values=tuple(shown),
        errors=errors,
        start=data.first_index + len(data.values) * data.index_step,
        step=data.index_step,
        status=Status.EXACT if finite else Status.OUT_OF_RANGE,
        method=method,
        details=details,
    )
