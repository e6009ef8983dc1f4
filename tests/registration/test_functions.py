"""Methods made from plain functions."""

from fractions import Fraction

import mpmath
import numpy as np
from verdicts import quiet

import antilimit as al

pytestmark = quiet


def test_a_plain_function_gets_the_kind_of_number_that_was_given():
    kinds = set()

    def aitken_once(s):
        kinds.add(type(s[0]))
        return s[-1] - (s[-1] - s[-2]) ** 2 / (s[-1] - 2 * s[-2] + s[-3])

    al.register(aitken_once)
    try:
        for terms, options, kind in [
            ([0.7**n + 0.1**n for n in range(12)], {}, float),
            ([Fraction(7**n + 1, 10**n) for n in range(12)], {"digits": 30}, mpmath.mpf),
        ]:
            kinds.clear()
            result = al.sum_series(terms, method="aitken_once", **options)
            assert kinds == {kind}
            assert abs(result.value - 40 / 9) <= result.error < 1e-4
        exact = al.sum_series([Fraction(1, 2**n) for n in range(6)], 1, "aitken_once", exact=True)
        assert exact.value == 2
    finally:
        al.unregister("aitken_once")


def test_a_function_that_needs_floats_gets_them():
    def fit(s):
        return np.polyfit(1 / np.arange(1, len(s) + 1)[-6:], s[-6:], 3)[-1]

    assert al.compare("zeta2", fit, terms=[14]).trials[0].digits > 6
