"""A noisy map gets the digits that its noise allows."""

import pickle
import re

import numpy as np
import pytest
from example_maps import assert_found, iterates, linear, norm
from hypothesis import given
from hypothesis import strategies as st
from verdicts import quiet

import antilimit as al

pytestmark = quiet


def noisy(g, level, seed=0):
    random = np.random.default_rng(seed)
    return lambda x: g(x) + level * random.normal(size=np.shape(x))


@given(st.sampled_from([1, 2, 8, 50]), st.floats(0.3, 2), st.integers(4, 8), st.integers(0, 99))
def test_the_error_holds_and_is_near_what_the_noise_allows(size, slowness, digits, seed):
    g, truth = linear(np.linspace(1 - 10**-slowness, -0.5, size), seed)
    result = al.fixed_point(noisy(g, 10.0**-digits, seed), np.zeros(size))
    assert norm(result.value - truth) <= result.error < 30 * 10 ** (slowness - digits) * size**0.5
    assert result.terms < 500


@pytest.mark.parametrize("seed", range(5))
def test_monte_carlo_em_ends_near_exact_em_and_its_advice_leads_to_ok(seed):
    random = np.random.default_rng(seed)
    y = random.normal(size=200) + np.repeat([0, 3], 100)

    def step(x, draws=None):
        densities = [x[0], 1 - x[0]] * np.exp(-((y[:, None] - x[1:]) ** 2) / 2)
        p = densities[:, 0] / densities.sum(axis=1)
        p = random.binomial(draws, p) / draws if draws else p
        return np.array([p.mean(), p @ y / p.sum(), (1 - p) @ y / (1 - p).sum()])

    truth = iterates(step, x0 := np.array([0.5, -1, 2]), 300)[-1]
    result = al.fixed_point(step, x0, args=(10_000,))
    assert (result.status, result.terms < 150) == (al.Status.NOISY, True)
    assert norm(result.value - truth) <= result.error < 1e-2 * norm(truth)
    digits = int(re.search(r"digits=(\d+)", result.details["remedy"])[1])
    assert_found(al.fixed_point(step, x0, args=(10_000,), digits=digits), truth, digits)


def test_each_component_has_the_error_of_its_own_noise():
    sizes = np.array([1e4, 1e-4])
    g = noisy(lambda x: 0.8 * x + 0.2 * sizes, 1e-4 * sizes)
    result = al.fixed_point(g, [0, 0], atol=1e-2 * sizes)
    assert result.ok
    assert (abs(result.value - sizes) <= 1e-2 * sizes).all()


@pytest.mark.parametrize("seed", range(20))
def test_a_discrete_value_that_repeats_by_chance_is_no_fixed_point(seed):
    random = np.random.default_rng(seed)
    result = al.fixed_point(lambda x: random.binomial(1024, x / 2 + 0.2) / 1024, 0.1)
    assert abs(result.value - 0.4) <= result.error


def test_a_slow_mode_beneath_the_noise_is_not_passed_over():
    g = noisy(lambda x: 1 + np.array([0.5, 0.5, 1 - 1e-5]) * (x - 1), 1e-4)
    result = al.fixed_point(g, [0, 0, 0.5], digits=2)
    assert not result.ok
    assert norm(result.value - 1) <= result.error


@pytest.mark.parametrize("drift", [0, 1])
def test_a_random_walk_has_no_fixed_point(drift):
    result = al.fixed_point(noisy(lambda x: x + drift, 1e-3), 1.0, digits=1)
    assert (result.ok, result.error, result.terms < 1000) == (False, np.inf, True)


def test_a_mixer_can_be_pickled_while_it_averages():
    g, x, mixer = noisy(lambda x: 0.9 * x + 1, 1e-4), np.zeros(2), al.Mixer(digits=2)
    while not mixer.done:
        x, mixer = mixer.push(x, g(x)), pickle.loads(pickle.dumps(mixer))
    assert_found(mixer.estimate, np.full(2, 10), 2)
