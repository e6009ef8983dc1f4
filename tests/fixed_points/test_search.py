"""`fixed_point`, against linear solves, closed forms and the plain iteration."""

import math
import tracemalloc

import numpy as np
import pytest
from example_maps import DOTTIE, MAPS, assert_found, iterates, linear, norm

import antilimit as al


@pytest.mark.parametrize("name", MAPS)
def test_the_point_is_that_of_the_plain_iteration_in_a_tenth_of_its_calls(name):
    g, x0, answer = MAPS[name].coefficients, MAPS[name].x0, MAPS[name].answer
    result = al.fixed_point(g, x0)
    assert_found(result, answer)
    assert not result.diverges
    plain = iterates(g, x0, 5000)
    assert norm(plain[-1] - answer) < 1e-8 * norm(answer) < norm(plain[10 * result.terms] - answer)


@pytest.mark.parametrize(
    ("g", "x0", "truth"),
    [
        (math.cos, 1, DOTTIE),
        (np.cos, np.ones((2, 1, 3)), np.full((2, 1, 3), DOTTIE)),
        (np.cos, [1, 2], np.full(2, DOTTIE)),
        (lambda z: 0.9 * z.conjugate() + 1 + 1.9j, 0, 10 + 1j),
        (lambda z: 0.99j * z + 1, np.zeros((2, 2)), np.full((2, 2), 1 / (1 - 0.99j))),
        (lambda x: 0.9 * x + 1e200, 0, 1e201),
        (lambda x: 0.9 * x + 1e-200, 0, 1e-199),
        (lambda x: 2 * x * (1 - x), 1e-12, 0.5),
    ],
)
def test_numbers_and_arrays_keep_their_form(g, x0, truth):
    result = al.fixed_point(g, x0)
    assert_found(result, truth)
    assert (type(result.value), np.shape(result.value)) == (type(truth), np.shape(truth))
    assert "ok" in str(result)
    assert "ok" in result._repr_html_()


@pytest.mark.parametrize(
    ("g", "x0", "truth"),
    [
        (lambda x: 2 * x - 1, 0, 1),
        (lambda x: 3 - 2 * x, 0, 1),
        (lambda x: 4 * x * (1 - x), 0.2, 0.75),
    ],
)
def test_a_point_that_the_plain_iteration_cannot_reach_is_marked(g, x0, truth):
    result = al.fixed_point(g, x0)
    assert_found(result, truth)
    assert result.diverges


@pytest.mark.parametrize(
    "g",
    [
        lambda x: x + 1,
        lambda x: x * x + 1,
        math.exp,
        lambda x: x + math.exp(-x),
        lambda x: x * x + 0.25 + 1e-10,
        lambda x: float(x < 0.5),
    ],
)
def test_a_map_without_a_fixed_point_says_so(g):
    with pytest.warns(al.AntilimitWarning, match="no fixed point"):
        assert not al.fixed_point(g, 0, max_evaluations=1000).ok


@pytest.mark.parametrize("failure", [math.nan, math.inf, 1j, ValueError, ZeroDivisionError])
def test_it_backs_off_where_g_fails(failure):
    def g(x):
        if x <= 1.001:
            return x + 0.01 * (1 - x**8)
        failed.append(x)
        if isinstance(failure, type):
            raise failure
        return failure

    failed = []
    assert_found(al.fixed_point(g, 0.0), 1)
    assert failed


def test_other_exceptions_pass():
    def g(x):
        return {0: 1}[x]

    with pytest.raises(KeyError):
        al.fixed_point(g, 0)


def test_weights_stay_positive_though_g_does_not_insist():
    random = np.random.default_rng(3)
    kernel = np.exp(-(np.subtract.outer(random.random(20), random.random(20)) ** 2) / 0.004)
    result = al.fixed_point(lambda u: 1 / (kernel @ (1 / (u @ kernel))), np.ones(20))
    plan = result.value[:, None] * kernel / (result.value @ kernel)
    assert result.ok
    assert plan.min() >= 0
    assert np.allclose(plan.sum(axis=1), 1, rtol=1e-8, atol=0)


def test_g_may_change_its_argument_or_reuse_a_buffer():
    (g, truth), buffer, x0 = linear(np.linspace(0, 0.99, 50)), np.empty(50), np.zeros(50)

    def in_place(x):
        x[:] = g(x)
        return x

    def buffered(x):
        buffer[:] = g(x)
        return buffer

    for careless in (in_place, buffered):
        assert np.array_equal(al.fixed_point(careless, x0).value, al.fixed_point(g, x0).value)
    assert_found(al.fixed_point(in_place, x0), truth)
    assert not x0.any()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((lambda x: x[:1], [1, 2]), r"shape \(1,\), but the starting point has \(2,\)"),
        ((lambda x: 1 / x, 0), "g fails at x0: ZeroDivisionError"),
        ((np.sqrt, -1), r"g\(x0\) is not finite"),
        ((np.cos, math.nan), "x0 is not finite"),
        ((np.cos, []), "empty"),
        ((np.cos, "1"), "x0 must be a number"),
        ((print, 1), "returned None"),
        (([1, 2], 1), "stored"),
        ((np.cos, [1, 2], "aitken"), "name one of: anderson"),
        ((np.cos, 1, "differential"), "only predicts"),
    ],
)
def test_slips_are_named(arguments, message):
    with pytest.raises(al.AntilimitError, match=message):
        al.fixed_point(*arguments)


def test_too_many_digits_and_too_few_calls_are_explained():
    with pytest.raises(al.InputError, match="at most 15"):
        al.fixed_point(math.cos, 1, digits=30)
    with pytest.warns(al.AntilimitWarning, match="raise max_evaluations"):
        result = al.fixed_point(math.cos, 1, max_evaluations=3)
    assert (result.status, result.terms) == (al.Status.MAX_TERMS, 3)


@pytest.mark.slow
def test_many_unknowns_fit_in_fifty_vectors():
    rates = np.linspace(0, 0.9, 100_000)
    al.fixed_point(math.cos, 1)
    tracemalloc.start()
    result = al.fixed_point(lambda x: rates * x + 1, 0 * rates)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_found(result, 1 / (1 - rates))
    assert peak < 50 * rates.nbytes


@pytest.mark.parametrize("slope", [-1, -1.02])
def test_a_lasting_swing_diverges(slope):
    assert al.fixed_point(lambda x: 1 + slope * (x - 1), 0).diverges


def test_a_map_that_keeps_failing_is_quoted():
    def g(x):
        if x:
            raise ValueError("no licence")
        return 1

    with pytest.warns(al.AntilimitWarning, match="g failed in .* ValueError: no licence"):
        assert not al.fixed_point(g, 0).diverges
