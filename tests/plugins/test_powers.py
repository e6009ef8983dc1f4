"""Fits of powers at nodes, and the orders that they report."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from series_examples import SIZES
from verdicts import quiet, right

import antilimit as al

pytestmark = quiet


def trapezoid(f, n):
    return (sum(f(i / n) for i in range(1, n)) + (f(0) + f(1)) / 2) / n


@pytest.mark.parametrize("p", [Fraction(1, 4), 1, Fraction(4, 3), Fraction(3, 2), 2, 4])
def test_powers_reports_the_exponent_that_it_found(p):
    result = al.limit(
        lambda size: 3 + size ** -float(p) * math.exp(1 / size), "powers", sizes=SIZES
    )
    assert result.details["exponent"] == p
    assert abs(result.value - 3) <= result.error < 1e-6
    assert pickle.loads(pickle.dumps(result)) == result


def test_an_exponent_that_is_no_simple_fraction():
    result = al.limit(lambda size: 3 + size**-0.832 * (1 + 2 / size), "powers", sizes=SIZES)
    assert result.details["exponent"] == pytest.approx(0.832, abs=1e-6)
    assert abs(result.value - 3) <= result.error


def test_corrections_in_one_over_the_logarithm_do_not_pass_for_a_power():
    result = al.limit(lambda size: 2 + 1 / math.log(3 * size), sizes=SIZES)
    assert right(result, 2)


def test_a_repeated_exponent_brings_a_logarithm():
    counts = [3, 5, 8, 10, 15, 20, 30]
    values = [trapezoid(lambda x: x and x * math.log(x), n) for n in counts]
    result = al.limit(values, "powers(exponents=(2, 2, 4, 6))", sizes=counts)
    assert abs(result.value + 1 / 4) <= min(result.error, 1e-13)
    assert result.details["exponents"][:5] == (2, 2, 4, 6, 8)
    assert result.details["amplitudes"][0] == pytest.approx(-1 / 12)  # by Euler and Maclaurin


def test_two_nodes_give_the_basis_set_formula_but_not_as_ok():
    result = al.limit(["-0.27", "-0.29"], al.get("powers", exponents=3), sizes=[3, 4], exact=True)
    assert result.value == (64 * Fraction("-0.29") - 27 * Fraction("-0.27")) / (64 - 27)
    assert result.status is al.Status.TOO_FEW_TERMS


@pytest.mark.parametrize("order", [0.5, 1, 1.7, 2, 4])
@pytest.mark.parametrize("steps", [(0.04, 0.02, 0.01), (0.05, 0.02, 0.013)])
def test_three_grids_give_richardsons_value_and_the_observed_order(order, steps):
    values = [3 + 0.2 * h**order for h in steps]
    result = al.limit(values, steps=steps)
    assert result.ok
    assert result.value == pytest.approx(3, abs=1e-10)
    assert result.details["order"] == pytest.approx(order, abs=1e-5)
    assert result.details["gci"] == pytest.approx(1.25 * (values[2] - 3) / values[2], 1e-4)
    assert result.error >= 1.25 * (values[2] - 3) * 0.999


def test_three_sizes_of_a_finite_system():
    result = al.limit([0.6425848, 0.6413354, 0.6406736], sizes=[14, 20, 30])
    assert result.ok
    assert abs(result.value - 0.6401467) <= min(result.error, 1e-5)


@pytest.mark.parametrize(
    "values", [[1, 1.5, 1.2], [1, 1.5, 2.5], [1, 1.5, 1.5 + 1e-7], [1, 2, 2.9]]
)
def test_three_grids_without_a_plausible_order_are_not_ok(values):
    assert not al.limit(values, steps=[4, 2, 1]).ok


def test_a_stated_order_must_be_confirmed():
    values = [1 + h**2 / 100 + h**3 / 3000 for h in (4, 2, 1)]
    assert al.limit(values, "powers(exponents=2)", steps=[4, 2, 1]).value == pytest.approx(1)
    assert al.limit(values, "powers(exponents=2)", steps=[4, 2, 1]).ok
    with pytest.warns(al.AntilimitWarning, match="observed order is 2.1"):
        assert not al.limit(values, "powers(exponents=1)", steps=[4, 2, 1]).ok


def test_an_exponent_from_four_values_may_be_an_accident():
    result = al.limit([-0.6830127, -0.6426288, -0.6299286, -0.6244584], sizes=[4, 6, 8, 10])
    assert abs(result.value + 0.617222) <= result.error


@pytest.mark.slow
@pytest.mark.parametrize(("exponent", "noise"), [(0.3, 1e-7), (0.7, 1e-7), (1.9, 1e-6)])
def test_noisy_values_whose_exponent_is_only_near_a_simple_one(exponent, noise):
    sizes, generator = np.arange(10, 21, 2), np.random.default_rng(1)
    for _ in range(10):
        values = 1 + 0.1 * sizes**-exponent + noise * generator.standard_normal(6)
        result = al.limit(values, sizes=sizes, uncertainties=noise)
        assert abs(result.value - 1) <= result.error


def test_uncertainties_do_not_sharpen_three_grids():
    plain, measured = (
        al.limit([1.16, 1.04, 1.01], "powers", steps=[0.4, 0.2, 0.1], uncertainties=u)
        for u in (None, 1e-6)
    )
    assert plain.error <= measured.error < 1.1 * plain.error


STEPS = np.array([3, 2.5, 2, 1.5, 1])


def fit_of_two_terms(values):
    return al.limit(values, "powers(exponents=(1, 2))", steps=STEPS, uncertainties=0.002)


def test_a_correct_model_that_narrowly_fails_its_test_is_kept():
    values = [0.3774, 0.4236, 0.4812, 0.5405, 0.6208]
    result = fit_of_two_terms(values)
    assert right(result, 0.8, 0.05)
    assert result.value == pytest.approx(np.polyfit(STEPS, values, 2)[-1])


@pytest.mark.slow
def test_a_correct_model_survives_bad_luck():
    noise = np.random.default_rng(1).normal(0, 0.002, (100, 5))
    results = map(fit_of_two_terms, 0.8 - 0.2 * STEPS + 0.02 * STEPS**2 + noise)
    assert sum(right(result, 0.8) for result in results) >= 98
