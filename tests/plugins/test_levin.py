"""Levin's transformations, against mpmath and their binomial sums."""

import math
from fractions import Fraction

import mpmath
import pytest
from series_examples import floats, log_series, partial_sums

import antilimit as al


@pytest.mark.parametrize("variant", ["u", "t", "v"])
def test_levin_agrees_with_mpmath(variant):
    sums = partial_sums(log_series(12), Fraction(3, 2))
    with mpmath.workdps(60):
        precise = [mpmath.mpf(s.numerator) / s.denominator for s in sums]
        expected, _ = mpmath.levin(method="levin", variant=variant).update_psum(precise)
        assert abs(al.limit(sums, f"levin-{variant}").value - expected) < 1e-45


@pytest.mark.parametrize(("name", "kind"), [("levin-d", "levin"), ("weniger-delta", "sidi")])
def test_first_neglected_term_is_mpmaths_t_variant_one_element_on(name, kind):
    sums = partial_sums(log_series(12), Fraction(3, 2))
    with mpmath.workdps(60):
        precise = [mpmath.mpf(s.numerator) / s.denominator - 1 for s in sums[1:]]
        expected, _ = mpmath.levin(method=kind, variant="t").update_psum(precise)
        assert abs(al.limit(sums, name).value - 1 - expected) < 1e-45


@pytest.mark.parametrize("beta", [Fraction(1, 2), 3])
def test_levin_u_is_its_binomial_sum(beta):
    terms, k = log_series(7), 6
    weights = [(-1) ** j * math.comb(k, j) * (beta + j) ** (k - 2) / terms[j] for j in range(k + 1)]
    expected = sum(w * s for w, s in zip(weights, partial_sums(terms), strict=True)) / sum(weights)
    assert al.table(partial_sums(terms), al.get("levin-u", beta=beta), exact=True)[k, 0] == expected


@pytest.mark.slow
@pytest.mark.parametrize("method", ["levin-u", "levin-t", "levin-d", "levin-v", "weniger-delta"])
def test_high_orders_do_not_overflow_in_floats(method):
    table = al.table(floats(partial_sums(log_series(400))), method)
    assert table[398, 0] == pytest.approx(math.log(2), 1e-13)
