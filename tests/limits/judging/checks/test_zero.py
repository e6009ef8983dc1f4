"""Terms that head for a zero get a wide error, and terms that merely die away do not."""

import math

import mpmath
import numpy as np
import pytest
from series_examples import orbit
from verdicts import assert_enough_ok, honest, quiet, right

import antilimit as al

pytestmark = quiet


def test_terms_that_die_away_ever_faster_head_for_no_change_of_sign():
    terms = [math.exp(-0.03 * k - 0.2 * math.expm1(0.1 * k)) for k in range(100)]
    assert right(al.sum_series(terms[:40]), math.fsum(terms), 1e-8)


@pytest.mark.parametrize(
    ("term", "true"),
    [
        (lambda n: (1 - n / 103.1) / n**3, mpmath.zeta(3) - mpmath.zeta(2) / 103.1),
        (
            lambda n: math.log(n / 103.1) / n**2,
            -mpmath.zeta(2, derivative=1) - math.log(103.1) * mpmath.zeta(2),
        ),
        (lambda n: math.cos(0.0153 * n) / n**4, mpmath.clcos(4, 0.0153)),
    ],
)
def test_a_list_that_ends_just_before_a_zero_is_not_summed_to_its_turning_point(term, true):
    result = al.sum_series([term(n) for n in range(1, 101)])
    assert abs(result.value - true) <= result.error < 0.1


@pytest.mark.parametrize("power", [2, 4])
@pytest.mark.parametrize("phase", [0, 1])
def test_a_zero_up_to_the_length_of_the_list_ahead_is_allowed_for(power, phase):
    results = []
    for zero in np.linspace(30.5, 60, 12).tolist():
        pace = (math.pi / 2 - phase) / zero
        true = (mpmath.expj(phase) * mpmath.polylog(power, mpmath.expj(pace))).real
        terms = [math.cos(pace * n + phase) / n**power for n in range(1, 31)]
        results.append(al.sum_series(terms))
        assert honest(results[-1], true)
    assert_enough_ok(results, 11)


@pytest.mark.parametrize("count", [10, 14])
def test_level_steps_that_begin_to_shorten_have_no_antilimit(count):
    newton = orbit(lambda x: x - 1 + 2 * math.exp(-x), 27.0, count)
    assert not al.limit(newton).ok
