"""What goes in, what comes out, and at which precision."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from series_examples import floats, log_series

import antilimit as al

C = log_series(14)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("numbers", "options", "kind"),
    [
        (floats(C), {}, float),
        ([1, *floats(C[1:])], {}, float),
        (np.array(floats(C), np.float32), {}, float),
        ([complex(c) for c in C], {}, complex),
        (C, {}, mpmath.mpf),
        (tuple(map(str, C)), {}, mpmath.mpf),
        ([Decimal(c.numerator) / c.denominator for c in C], {}, mpmath.mpf),
        ([mpmath.mpf(c.numerator) / c.denominator for c in C], {}, mpmath.mpf),
        ([mpmath.mpc(c.numerator) / c.denominator for c in C], {}, mpmath.mpc),
        ([f"{c}+0j" for c in C], {}, mpmath.mpc),
        ([sympy.Rational(c) for c in C], {}, mpmath.mpf),
        (floats(C), {"digits": 20}, mpmath.mpf),
        (C, {"exact": True}, Fraction),
        ([f"{c}+0j" for c in C], {"exact": True}, al.ExactComplex),
        ([sympy.Rational(c) for c in C], {"exact": True}, sympy.Rational),
    ],
)
@pytest.mark.parametrize("method", ["auto", "epsilon"])
def test_results_are_of_the_kind_owed(numbers, options, kind, method):
    total, ahead = (
        al.sum_series(numbers, 1, method, **options),
        al.predict(numbers, 1, method, **options),
    )
    assert isinstance(total.value, kind)
    assert isinstance(ahead.values[0], kind)
    assert abs(complex(total.value) - math.log(2)) <= float(total.error) + 2e-16 < 1e-5
    assert abs(complex(ahead.values[0]) - 1 / 15) <= float(ahead.errors[0]) + 1e-17 < 1e-2
    assert pickle.loads(pickle.dumps((total, ahead))) == (total, ahead)


def test_a_float_that_would_overflow_is_not_ok():
    with pytest.warns(al.AntilimitWarning, match="digits="):
        result = al.predict([float(math.factorial(n)) for n in range(150, 171)])
    assert result.status is al.Status.OUT_OF_RANGE
