"""Sums from far samples of smooth terms."""

import cmath
import math

import mpmath as mp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from verdicts import holds, quiet

import antilimit as al
from antilimit._sums.far.rules import rule

pytestmark = quiet
FAR = {"start": 1, "far": True}


@settings(max_examples=20)
@given(st.integers(70, 10**30), st.integers(0, 29))
def test_a_rule_sums_powers_as_faulhabers_formula_does(length, degree):
    nodes, weights, _ = rule(length, 30)
    assert nodes == sorted(set(nodes))
    with mp.workdps(80):
        true = (mp.bernpoly(degree + 1, length) - mp.bernpoly(degree + 1, 0)) / (degree + 1)
        assert abs(mp.fdot(map(mp.mpf, weights), [x**degree for x in nodes]) / true - 1) < 1e-45


def test_a_function_that_fails_far_out_ends_the_sampling():
    result = al.sum_series(lambda n: 1.0 / math.factorial(n), last=10**12)
    assert holds(result, lambda: +mp.e, 14)
    assert "the function fails at n = 1" in str(result)
    assert not al.sum_series(lambda n: 100.0**n / math.factorial(n), last=10**12).ok


@pytest.mark.slow
def test_max_terms_bounds_the_calls_and_its_advice_works():
    calls = []

    def term(n):
        calls.append(n)
        return cmath.exp(1j * n * n) / n

    for ends in ({"last": 9_000}, {}):
        calls.clear()
        result = al.sum_series(term, max_terms=1000, **FAR | ends)
        assert not result.ok
        assert len(calls) == result.terms <= 1000
    short = al.sum_series(term, start=1, last=9_000, max_terms=1000)
    advised = int(short.details["remedy"].split("=")[1].split()[0])
    assert al.sum_series(term, start=1, last=9_000, max_terms=advised).status is al.Status.EXACT


def test_waves_are_sent_back_to_drawing():
    with pytest.warns(al.AntilimitWarning, match="leave out far=True"):
        al.sum_series(lambda n: math.cos(n) / n, **FAR)
    result = al.sum_series(lambda n: math.cos(n) / n, start=1)
    assert holds(result, lambda: -mp.log(2 * mp.sin(0.5)), 7)


def test_far_is_advised_for_smooth_terms_alone():
    with pytest.warns(al.AntilimitWarning, match="pass far=True"):
        al.sum_series(lambda n: 1 / (n * math.log(n) ** 2), start=2, max_terms=200)
    rough = al.sum_series(lambda n: math.sin(n * n) ** 2 / n**2, start=1, max_terms=200)
    assert (rough.ok, rough.details.get("remedy")) == (False, None)


def test_an_unbounded_sum_says_so():
    assert "the sum is +∞, and the value is only an antilimit" in str(
        al.sum_series([1, 2, 4, 8, 16])
    )
    assert al.sum_series([-1, 2, -4, 8, -16, 32], -1).unbounded == "the sum is -∞"
    assert al.limit([1, 3, 7, 15, 31]).unbounded == "the limit is +∞"
    assert not al.sum_series([1, -2, 4, -8, 16]).unbounded
    with pytest.warns(al.AntilimitWarning, match="the sum is -∞"):
        al.sum_series(lambda n: -1 / n, **FAR)
    grandi = al.sum_series(lambda n: (-1) ** n, far=True)
    assert (grandi.value, grandi.diverges, grandi.unbounded) == (0.5, True, "")


def test_a_far_change_of_sign_is_seen():
    result = al.sum_series(lambda n: (1 if n <= 10**5 else -1) / n**2, **FAR)
    assert holds(result, lambda: mp.zeta(2) - 2 * mp.zeta(2, 10**5 + 1), 13)
