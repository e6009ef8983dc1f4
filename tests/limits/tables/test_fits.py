"""Weighted fits to repeated and noisy measurements."""

import numpy as np
import pytest
from series_examples import SIZES
from verdicts import quiet

import antilimit as al

pytestmark = quiet


@pytest.mark.parametrize("rows", [(), (3,), (20,)])
def test_repeated_measurements_get_the_weighted_fit(rows):
    values, steps = np.array([0.81, 0.79, 0.66, 0.64, 0.52, 0.50]) + 1e-9 / 3, [1, 1, 2, 2, 3, 3]
    deviations = np.array([0.02, 0.03, 0.02, 0.02, 0.01, 0.02])
    (_, limit), (chi_squared,), *_ = np.polyfit(steps, values, 1, w=1 / deviations, full=True)
    result = al.limit(
        np.tile(values, (*rows, 1)), "powers(exponents=1)", steps=steps, uncertainties=deviations
    )
    assert np.all(result.ok)
    assert result.value == pytest.approx(limit, 1e-6)
    assert np.ravel(result.details["chi_squared"])[0] == pytest.approx(chi_squared, 1e-4)
    assert np.ravel(result.details["degrees_of_freedom"])[0] == 4
    assert result.terms == 6


def test_the_line_through_three_pairs():
    values = [0.81, 0.79, 0.66, 0.64, 0.52, 0.50]
    result = al.limit(values, "powers(exponents=1)", steps=[1, 1, 2, 2, 3, 3], uncertainties=0.02)
    assert (round(result.value, 3), result.ok) == (0.943, True)


def test_repeats_that_scatter_more_than_they_say_widen_the_error():
    def error(scatter):
        values = [1 + h / 10 + side * scatter for h in (1, 2, 3, 4) for side in (-1, 1)]
        steps = [1, 1, 2, 2, 3, 3, 4, 4]
        return al.limit(values, "powers(exponents=1)", steps=steps, uncertainties=1e-4).error

    assert error(1e-2) > 50 * error(5e-5)


def test_the_fit_has_the_fewest_terms_that_the_values_support():
    sizes = np.array(SIZES)
    noise = np.random.default_rng(1).normal(0, 1e-4, 7)
    for curvature, terms in ((0, 1), (3, 2)):
        values = 2 + 1 / sizes + curvature / sizes**2 + noise
        result = al.limit(values, "powers(exponents=1)", sizes=SIZES, uncertainties=1e-4)
        assert len(result.details["exponents"]) == terms
        assert abs(result.value - 2) <= result.error < 1.5e-3


def test_a_fit_that_finds_a_gap_closed_is_ok():
    sizes, gaps = [8, 12, 16, 24, 32, 48, 64], [0.463, 0.307, 0.233, 0.153, 0.117, 0.076, 0.059]
    result = al.limit(gaps, al.get("powers", exponents=[1]), sizes=sizes, uncertainties=0.002)
    assert result.ok
    assert abs(result.value) < result.error < 0.01
