"""The coefficients of an approximant, which is worked out exactly whatever they were."""

from typing import Any

import attrs

from antilimit._errors import InputError, TooLargeError
from antilimit._input import batches, reading
from antilimit._input.arguments import once
from antilimit._input.data import Data, Kind, Request
from antilimit._input.survey import unrounded

MAX_APPROXIMANT_LENGTH = 200


def read_polynomial(coefficients: Any, digits: int | None, exact: bool) -> Data:
    """The coefficients of z^0, z^1, ..., with zeros where the input skips a power."""
    if batches.read(coefficients := once(coefficients), Request()) is not None:
        raise InputError("an approximant is made from one series; `sum_series` takes a batch")
    data = reading.read(coefficients, Request(digits=digits, exact=exact))
    if data.first_index < 0:
        raise InputError(f"an approximant needs powers from 0 up, not from {data.first_index}")
    if data.first_index + (len(data.values) - 1) * data.index_step >= MAX_APPROXIMANT_LENGTH:
        raise TooLargeError(
            f"an approximant takes at most {MAX_APPROXIMANT_LENGTH} coefficients; "
            "pass fewer, or evaluate it with `sum_series` and digits="
        )
    gap = [0] * (data.index_step - 1)
    values = map(unrounded, data.values) if data.kind is Kind.FLOAT else data.values
    spread = [x for c in values for x in (*gap, c)][len(gap) :]
    return attrs.evolve(data, values=[0] * data.first_index + spread, first_index=0, index_step=1)
