"""Which method makes a prediction."""

import math

import attrs
import mpmath
import pytest
from example_methods import Biased, LastRatio
from verdicts import quiet

import antilimit as al


@attrs.frozen
class Boastful(al.Predictor):
    name = "boastful"

    def extend(self, c, count):
        return al.Forecast([c[-1]] * count, [0] * count)


@quiet
@pytest.mark.parametrize("stranger", [Boastful(), LastRatio(), Biased()], ids=repr)
def test_a_stranger_does_not_spoil_a_prediction(stranger, registered):
    series = [[1, 4, 12, 36, 100, 284, 780, 2172, 5916, 16268], [math.log(n) for n in range(2, 12)]]
    before = [al.predict(c, 2) for c in series]
    registered(stranger)
    assert [al.predict(c, 2) for c in series] == before


@pytest.mark.slow
def test_the_method_is_chosen_for_the_horizon():
    c = al.catalogue()["bender-wu"].take(50)
    result = al.predict(c[:40], 10, digits=30)
    with mpmath.workdps(30):
        assert abs(result.values[9] * c[49].denominator / c[49].numerator - 1) < 1e-15
