"""The working precision rises until the digits asked for are right."""

import mpmath
import pytest
from paper_figures import METHODS
from series_examples import PREDICTING, floats, log_series

import antilimit as al


@pytest.mark.parametrize("method", PREDICTING)
def test_balls_give_the_exact_prediction_to_every_digit_asked_for(method):
    exact = al.predict(log_series(15), 3, method, exact=True).values
    rounded = al.predict(log_series(15), 3, method, digits=60).values
    with mpmath.workdps(80):
        for a, b in zip(exact, rounded, strict=True):
            assert abs(b * a.denominator / a.numerator - 1) < 1e-60


@pytest.mark.parametrize("method", METHODS)
def test_precision_is_raised_until_the_answer_stops_changing(method):
    low, high = (al.predict(log_series(61), 4, method, digits=d).values for d in (15, 300))
    assert floats(low) == floats(high)


def test_digits_default_to_mpmaths_precision():
    with mpmath.workdps(50):
        result = al.sum_series(log_series(60))
        assert abs(result.value - mpmath.log(2)) <= result.error < 1e-49
