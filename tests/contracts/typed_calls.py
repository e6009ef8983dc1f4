"""What a type checker tells a user. test_types.py has mypy read this file, and then runs it."""

from fractions import Fraction
from typing import Any, assert_type

import numpy as np
from numpy.typing import NDArray

import antilimit as al

floats = [(-1.0) ** n / (n + 1) for n in range(12)]
fractions = [Fraction((-1) ** n, n + 1) for n in range(12)]
rows: NDArray[np.float64] = np.outer([1.0, 2.0], floats)

total = al.sum_series(floats, 0.5, "epsilon", uncertainties=1e-12)
plain = [
    assert_type(total.value, float),
    assert_type(total.error, float),
    assert_type(total.ok, bool),
    assert_type(total.diverges, bool),
    assert_type(total.status, al.Status),
    assert_type(total.method, str),
    assert_type(total.entry, tuple[int, int]),
    assert_type(al.limit(floats).value, float),
    assert_type(al.limit(np.ones(5)).value, float),
    assert_type(al.limit([1j * x for x in floats]).value, complex),
    assert_type(al.sum_series(floats, 0.5j).value, complex),
    assert_type(al.sum_series(fractions, 0.5).value, float),
    assert_type(al.sum_series(fractions).ok, bool),
    assert_type(al.sum_series(lambda n: 0.5**n).ok, bool),
    assert_type(al.Accelerator().push(1.0).ok, bool),
    assert_type(al.predict(floats, 2).values, tuple[float, ...]),
    assert_type(al.predict(floats).ok, bool),
    assert_type(al.predict(al.Series(floats)).ok, bool),
    assert_type(al.sum_series(al.Series(floats), 0.5).ok, bool),
]
arrays = [
    assert_type(al.limit(rows).value, NDArray[Any]),
    assert_type(al.limit(np.ones((3, 5))).ok, NDArray[np.bool_]),
    assert_type(al.limit([floats, floats]).status, NDArray[np.int8]),
    assert_type(al.sum_series(floats, np.linspace(0.1, 1, 3)).diverges, NDArray[np.bool_]),
    assert_type(al.predict(rows).errors, NDArray[Any]),
]
# mpmath has no types, and its numbers must not be passed off as floats.
precise = [
    assert_type(al.sum_series(fractions).value, Any),
    assert_type(al.limit([1, 3, 7, 15, 31]).value, Any),
    assert_type(al.limit(floats, digits=20).value, Any),
    assert_type(al.predict(floats, digits=20).values[0], Any),
]
annotated: al.Estimate[float] = total
bare: al.Estimate = total
