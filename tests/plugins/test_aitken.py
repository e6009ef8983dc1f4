"""Aitken's process, against its textbook form. The paper's figures are in test_paper.py."""

from fractions import Fraction

from series_examples import log_series, partial_sums

import antilimit as al


def delta_squared(s):
    return [a - (b - a) ** 2 / (c - 2 * b + a) for a, b, c in zip(s, s[1:], s[2:], strict=False)]


def test_each_order_is_one_more_pass_of_delta_squared():
    sums = partial_sums(log_series(7), Fraction(1, 2))
    (expected,) = delta_squared(delta_squared(delta_squared(sums)))
    assert al.table(sums, "aitken", exact=True)[3, 0] == expected
