"""Elements that cancellation has ruined are left out."""

import math

import numpy as np
import pytest
from verdicts import quiet, right

import antilimit as al

pytestmark = quiet


def test_elements_ruined_by_cancellation_do_not_end_the_sequence():
    steps = [10.0**-k for k in range(1, 11)]
    result = al.limit(lambda h: (1 - math.cos(h)) / h**2, steps=steps)
    assert result.ok
    assert abs(result.value - 0.5) <= result.error < 1e-4


RUINED = [
    (lambda h: (math.cos(1 + h) - 2 * math.cos(1) + math.cos(1 - h)) / h**2, 8, 16, -math.cos(1)),
    (lambda h: (1 + h) ** (1 / h), 10, 14, math.e),
    (lambda h: (1 + 3.7 * h) ** (1 / h), 2, 70, math.exp(3.7)),
    (lambda h: (math.exp(h) - 1) / h, 10, 18, 1),
]


@pytest.mark.parametrize(("f", "shrink", "count", "true"), RUINED)
def test_ruined_elements_are_answered_from_those_before(f, shrink, count, true):
    values = [f(float(shrink) ** -k) for k in range(count)]
    result = al.limit(values)
    assert right(result, true, 1e-3)
    assert result.terms == count
    batch = al.limit(np.tile(values, (20, 1)))
    assert np.all(abs(batch.value - true) <= batch.error)
    assert np.all(batch.ok & (batch.error < 1e-3))


def test_ruin_is_found_although_an_early_step_is_small():
    def d(h):
        return (math.sin(1 + h) - math.sin(1)) / h - math.cos(1)

    assert right(al.limit([d(10 / 8**k) / d(5 / 8**k) for k in range(12)]), 2, 1e-3)


def test_steps_that_rise_from_nothing_and_then_fade_have_no_trough():
    assert right(al.limit([math.exp(-math.exp(10 - n)) for n in range(5, 60)]), 1, 1e-13)
