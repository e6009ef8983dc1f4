"""`predict`: its values, errors and status."""

from fractions import Fraction

import mpmath
import pytest
from paper_figures import METHODS
from series_examples import PREDICTING, catalan
from verdicts import quiet

import antilimit as al


@pytest.mark.slow
@quiet
@pytest.mark.parametrize("kind", [Fraction, float])
def test_a_prediction_that_is_right_to_every_digit_need_not_be_exact(kind):
    def coefficient(n):
        return Fraction(2**n, n + 1) + Fraction(1, 3**n + 1)

    result = al.predict([kind(coefficient(n)) for n in range(70)])
    assert abs(float(result.values[0]) / coefficient(70) - 1) < 1e-14
    assert result.status is al.Status.OK
    assert al.predict([kind(2**n - 3 * n) for n in range(30)]).status is al.Status.EXACT


def test_uncertainties_widen_a_prediction_by_the_linear_response():
    c = [2.0**n for n in range(8)]  # the prediction moves at least twice as far as the last of them
    with pytest.warns(al.AntilimitWarning, match="noise"):
        result = al.predict(c, method="aitken", uncertainties=[0] * 7 + [20])
    assert result.errors[0] > 3 * 2 * 20


@pytest.mark.slow
def test_long_input_is_predicted_from_its_end():
    result = al.predict([(-1) ** n / (n + 1) for n in range(100_000)])
    assert abs(result.values[0] - 1 / 100_001) <= result.errors[0] < 1e-12


WALKS = [1, 4, 12, 36, 100, 284, 780, 2172, 5916, 16268, 44100, 120292, 324932, 881500, 2374444]


def test_usable_stops_where_the_errors_grow_large():
    result = al.predict(WALKS[:10], 30)
    assert 0 < result.usable < 30
    for value, error, true in zip(result.values[: result.usable], result.errors, WALKS[10:]):  # noqa: B905
        assert abs(value - true) <= error < value / 5


def test_whole_predictions_keep_and_print_all_their_digits():
    result = al.predict([catalan(n) for n in range(40)])
    assert isinstance(result.values[0], mpmath.mpf)
    assert (int(result.values[0]), result.errors[0]) == (catalan(40), 0)
    assert f" {catalan(40)} " in str(result)
    assert f">{catalan(40)}<" in result._repr_html_()
    assert "recurrence: (n + 1) c(n) - (4n - 2) c(n-1) = 0" in str(result).splitlines()


@pytest.mark.parametrize("method", ["auto", *METHODS, "levin-u", "differential"])
@pytest.mark.parametrize("length", [23, 24])
def test_predictions_keep_the_zeros_of_an_odd_function(length, method):
    arctan = [Fraction(n % 2 * (-1) ** (n // 2), max(n, 1)) for n in range(length + 4)]
    result = al.predict(arctan[:length], 4, method)
    for value, error, true in zip(result.values, result.errors, arctan[length:], strict=True):
        assert abs(float(value) - true) <= error + 1e-17 < 1e-3


@pytest.mark.parametrize("method", ["auto", *PREDICTING, "differential"])
def test_geometric_and_terminating_series_are_predicted_exactly(method):
    result = al.predict([3**n for n in range(12)], 2, method)
    assert (result.values, result.status) == ((3**12, 3**13), al.Status.EXACT)
    assert al.predict([1, 3, 3, 1, 0, 0, 0], 2, method, exact=True).values == (0, 0)
