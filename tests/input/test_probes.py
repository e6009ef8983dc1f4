"""Declared uncertainties are propagated to the error."""

import math

import numpy as np
import pytest
from series_examples import floats, log_series
from verdicts import quiet

import antilimit as al


@pytest.mark.parametrize("method", ["epsilon", "levin-t", "aitken"])
def test_uncertainties_are_propagated_as_three_standard_deviations(method):
    terms, sigma = np.array(floats(log_series(14))), 1e-4
    result = al.sum_series(terms.tolist(), method=method, uncertainties=sigma)
    samples = terms + sigma * np.random.default_rng(0).standard_normal((2000, 14))
    outcomes = al.table(samples.cumsum(axis=1), method)[result.entry]
    spread = np.subtract(*np.percentile(outcomes, [84, 16])) / 2
    assert 2 * spread < result.error < 30 * spread


@quiet
@pytest.mark.parametrize("z", [1, -0.5, 2])
def test_errors_cover_noisy_samples(z):
    sigma, true = 1e-6, math.log1p(z) / z
    samples = floats(log_series(16)) + sigma * np.random.default_rng(1).standard_normal((300, 16))
    result = al.sum_series(samples, z, uncertainties=sigma)
    assert result.ok.mean() > 0.9
    assert (abs(result.value - true) <= result.error)[result.ok].mean() > 0.97
