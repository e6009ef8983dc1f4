"""An objective keeps the search at the optimum of the plain iteration."""

import math

import numpy as np
import pytest
from example_maps import assert_found, iterates, recording

import antilimit as al


def mixture(seed):
    """EM for the weights, means and variances of three normals, with its start and objective."""
    random = np.random.default_rng(seed)
    y = random.choice([-4, -1, 1, 5], 80) + random.normal(size=80)

    def densities(x):
        return x[0] * np.exp(-((y[:, None] - x[1]) ** 2) / (2 * x[2])) / np.sqrt(x[2])

    def g(x):
        shares = densities(x) / densities(x).sum(axis=1, keepdims=True)
        counts = shares.sum(axis=0)
        means = y @ shares / counts
        variances = (shares * (y[:, None] - means) ** 2).sum(axis=0) / counts + 1e-6
        return np.array([counts / 80, means, variances])

    x0 = np.array([np.full(3, 1 / 3), random.choice(y, 3, replace=False), np.full(3, y.var())])
    return g, x0, lambda x: -np.log(densities(x).sum(axis=1)).sum()


@pytest.mark.slow
def test_nine_in_ten_mixtures_end_no_worse_than_plain_em():
    worse = 0
    for g, x0, objective in map(mixture, range(30)):
        result = al.fixed_point(g, x0, objective=objective)
        assert result.ok
        worse += objective(result.value) > objective(iterates(g, x0, 2000)[-1]) + 1e-6
    assert worse <= 3


@pytest.mark.parametrize("method", ["anderson", "squarem", "rre"])
def test_the_first_steps_are_plain_and_no_accepted_point_is_much_worse_than_the_last(method):
    (em, x0, objective), mixer = mixture(1), al.Mixer(method)
    (g, visited), x, values = recording(em), x0, []
    with np.errstate(all="ignore"):
        while not mixer.done:
            x = mixer.push(x, g(x), objective=objective(x))
            values.append(objective(mixer.estimate.value))
    assert np.array_equal(visited[:3], iterates(em, x0, 3))
    assert np.diff(values).max() <= 1e-5 * (values[0] - values[-1])
    assert mixer.estimate.terms == al.fixed_point(em, x0, method, objective=objective).terms


def test_a_step_over_a_ridge_is_turned_down():
    def g(x):
        return x - 0.01 * (math.sin(x) + 0.1)

    def objective(x):
        return 0.1 * x - math.cos(x)

    for x0 in np.linspace(-3, 3.2, 15):
        assert_found(al.fixed_point(g, x0, objective=objective), -math.asin(0.1))


@pytest.mark.parametrize("failure", [lambda: math.nan, lambda: math.inf, lambda: math.log(0)])
def test_it_backs_off_where_the_objective_fails(failure):
    result = al.fixed_point(
        lambda x: x + 0.01 * (1 - x**8),
        0,
        objective=lambda x: failure() if x > 1.001 else x**9 / 9 - x,
    )
    assert_found(result, 1)


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        (lambda x: -((x - 10) ** 2), "it is minimised"),
        (lambda x: math.nan, "objective is nan at x0"),
        (math.log, "objective fails at x0"),
        (lambda x: [x, x], "one real number"),
        (print, "objective returned None"),
        (3.0, "must be a function"),
    ],
)
def test_slips_are_named(objective, message):
    with pytest.raises(al.AntilimitError, match=message):
        al.fixed_point(lambda x: 0.9 * x + 1, 0, objective=objective)


def test_a_mixer_needs_the_objective_at_each_point_where_g_is_finite():
    mixer = al.Mixer()
    x = mixer.push(mixer.push(0, 1, objective=100), None)
    with pytest.raises(al.InputError, match="objective is missing"):
        mixer.push(x, 0.9 * x + 1)
