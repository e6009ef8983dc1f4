"""Tables and approximants fit in two gigabytes, or are refused before they are worked out."""

import math
from fractions import Fraction

import pytest
from series_examples import log_series
from subprocesses import capped

import antilimit as al
from antilimit_epsilon import pade


@pytest.mark.slow
@pytest.mark.parametrize("method", ["aitken", "theta"])
def test_exponential_growth_is_refused_with_a_remedy(method):
    with pytest.raises(al.TooLargeError, match="digits="):
        al.approximant(log_series(40), method)
    with pytest.raises(al.TooLargeError, match="digits="):
        al.predict(log_series(61), 4, method, exact=True)


ROUGH = [Fraction(1, n * n + 1) + Fraction(1, 2**n + 1) for n in range(200)]
CAPPED = """
from antilimit_epsilon import pade
rough = [F(1, n * n + 1) + F(1, 2**n + 1) for n in range(1000)]
long = [F(1, 3**5000 + n) for n in range(200)]
for call in (
    lambda: al.table(rough, "levin-u", digits=5000),
    lambda: al.table(rough, "theta"),
    lambda: al.table([rough[:60]] * 3000, "levin-u", digits=1000),
    lambda: al.term_table(rough, F(3**9000, 7), "levin-u", exact=True),
    lambda: al.approximant(long, "levin-u"),
    lambda: pade(rough, 99, 100),
):
    try:
        call()
    except al.TooLargeError as error:
        assert "fewer" in str(error)
        print("refused")
    else:
        raise SystemExit("not refused")
"""


@pytest.mark.slow
def test_what_is_too_costly_is_refused_within_two_gigabytes():
    assert capped(CAPPED).split() == ["refused"] * 6


def test_what_only_looks_costly_is_done():
    assert al.table([1] * 500, "epsilon", digits=5000)[0, 499] == 1
    assert len(pade(ROUGH, 197, 2).denominator) == 3
    exp = [Fraction(1, math.factorial(n)) for n in range(200)]
    assert len(pade(exp, 99, 100).denominator) == 101
