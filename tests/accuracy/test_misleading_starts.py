"""Sequences whose beginning says little of their end."""

import functools
import math
from unittest import mock

import mpmath
import numpy as np
import pytest
from series_examples import TRANSFORMATIONS, orbit
from verdicts import assert_enough_ok, honest, quiet, right

import antilimit as al

pytestmark = quiet
EVERY = ["auto", *TRANSFORMATIONS]
SEQUENCES = {
    "settled far from its start": ([1 / (1 + math.exp(20 - n / 5)) for n in range(200)], 1),
    "leaving an unstable point": (
        orbit(lambda m: math.tanh(1.5 * m), 1e-6, 60),
        mpmath.findroot(lambda m: mpmath.tanh(1.5 * m) - m, 0.85),
    ),
    "Newton from afar": (orbit(lambda x: (x + 2 / x) / 2, 1e9, 30), math.sqrt(2)),
    "Newton from afar, shifted": (
        [5 + x for x in orbit(lambda x: x / 2 + 1 / x, 1e4, 9)],
        5 + 2**0.5,
    ),
    "several modes": ([1 + 0.9**n - 10 * 0.7**n + (-0.4) ** n for n in range(41)], 1),
    "slower modes": ([1 + 0.99**n - 10 * 0.7**n + (-0.4) ** n for n in range(16)], 1),
}


HOPELESS = ["Newton from afar", "Newton from afar, shifted", "slower modes"]


@functools.cache
def call_batch_and_stream(name, method):
    sequence, _ = SEQUENCES[name]
    stream = al.Accelerator(method)
    with mock.patch("antilimit._sums.accelerator.estimate"):  # nobody reads the early estimates
        for element in sequence[:-8]:
            stream.push(element)
    *_, last = map(stream.push, sequence[-8:])
    return al.limit(sequence, method), al.limit(np.tile(sequence, (20, 1)), method), last


@pytest.mark.slow
@pytest.mark.parametrize("method", EVERY)
@pytest.mark.parametrize("name", SEQUENCES)
def test_no_method_is_fooled_in_a_call_a_batch_or_a_stream(name, method):
    _, true = SEQUENCES[name]
    single, batch, last = call_batch_and_stream(name, method)
    assert honest(single, true)
    assert np.all(~batch.ok | (abs(batch.value - float(true)) <= batch.error))
    assert honest(last, true)
    if name in HOPELESS:
        assert not any([single.ok, *batch.ok, last.ok])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "least"),
    [("settled far from its start", 19), ("leaving an unstable point", 19), ("several modes", 3)],
)
def test_enough_methods_answer_in_a_call_a_batch_and_a_stream(name, least):
    for results in zip(*(call_batch_and_stream(name, method) for method in EVERY), strict=True):
        assert_enough_ok(results, least)


@pytest.mark.parametrize(
    ("name", "error"),
    [
        ("settled far from its start", 1e-8),
        ("leaving an unstable point", 1e-8),
        ("several modes", 1e-10),
    ],
)
def test_auto_finds_the_limit(name, error):
    sequence, true = SEQUENCES[name]
    result = al.limit(sequence)
    assert right(result, true, error)
    assert not result.diverges


@pytest.mark.parametrize("method", EVERY)
def test_plain_addition_that_has_converged_is_the_answer(method):
    terms = [float(mpmath.exp(-100) * 100**n / mpmath.factorial(n)) for n in range(300)]
    result = al.sum_series(terms, method=method)
    assert right(result, 1, 1e-13)
    assert result.status is al.Status.OK


def test_a_wild_tail():
    terms = [float(mpmath.factorial(n) * mpmath.legendre(n, -0.5) / 5**n) for n in range(50)]
    true = mpmath.quad(
        lambda t: mpmath.exp(-t) / mpmath.sqrt(1 + t / 5 + t * t / 25), [0, mpmath.inf]
    )
    assert true == pytest.approx(0.901889029, abs=1e-9)
    assert right(al.sum_series(terms), true)


PEAK_CENTRES = [20, 50, 300]
PEAK_METHODS = ["auto", "epsilon", "rho", "levin-u"]


@functools.cache
def sum_of_a_peak(centre, method):
    return al.sum_series(lambda n: 1 / (1 + mpmath.mpf(n - centre) ** 2), method=method, digits=15)


@pytest.mark.slow
@pytest.mark.parametrize("method", PEAK_METHODS)
@pytest.mark.parametrize("centre", PEAK_CENTRES)
def test_a_peak_still_to_come(centre, method):
    result = sum_of_a_peak(centre, method)
    with mpmath.workdps(30):
        assert honest(result, mpmath.psi(0, mpmath.mpc(-centre, 1)).imag)
    assert abs(result.value - 3.12) < 0.1


@pytest.mark.slow
def test_enough_peaks_are_summed():
    assert_enough_ok((sum_of_a_peak(c, m) for c in PEAK_CENTRES for m in PEAK_METHODS), 7)


def test_a_sublinear_iteration():
    def element(n):
        return orbit(lambda v: mpmath.sqrt(2 * v - 1), mpmath.mpf(2), n + 1)[-1]

    assert right(al.limit(element, digits=15, max_terms=300), 1)
