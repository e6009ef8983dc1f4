"""Methods without a lattice."""

import math
from fractions import Fraction

import attrs
import mpmath
import numpy as np
import pytest
from example_methods import Chebyshev
from series_examples import floats, log_series, partial_sums
from verdicts import quiet

import antilimit as al

pytestmark = quiet


@attrs.frozen
class Spy(al.Extrapolator):
    name = "spy"
    seen: list = attrs.field(factory=list, hash=False, eq=False)

    def extrapolate(self, sample):
        self.seen.append(sample)
        return al.Extrapolation(sample.elements[-1], 0.5, {"last": sample.nodes[-1], "half": 1 / 2})


def test_an_extrapolator_works_wherever_a_method_does(registered):
    registered(Chebyshev())
    terms = log_series(30)
    result = al.sum_series(terms, method="chebyshev", digits=30)
    with mpmath.workdps(40):
        assert abs(result.value - mpmath.log(2)) < result.error < 1e-19
    batch = al.sum_series(np.outer(np.arange(1, 19), floats(terms)), method="chebyshev")
    assert np.all(abs(batch.value - np.arange(1, 19) * math.log(2)) <= batch.error)
    *_, pushed = map(al.Accelerator("chebyshev").push, partial_sums(floats(terms)))
    drawn = al.sum_series(lambda n: Fraction((-1) ** n, n + 1), method="chebyshev")
    assert [pushed.value, drawn.value] == pytest.approx([math.log(2)] * 2, 1e-14)
    assert al.compare(terms, "chebyshev", answer=math.log(2), terms=[10]).trials[0].digits > 7
    for call in (al.predict, al.table):
        with pytest.raises(al.InputError, match="`limit` or `sum_series`"):
            call(terms, method="chebyshev")
    with pytest.raises(al.InputError, match="digits="):
        al.sum_series(terms, method="chebyshev", exact=True)


def test_a_sample_has_the_series_and_the_answer_reaches_the_result():
    spy = Spy()
    result = al.sum_series([1, 0, 2, 0, 3, 0, 4, 0, 5], "1/2", spy, uncertainties=1e-9)
    first = spy.seen[0]
    assert floats(first.nodes) == [1, 3, 5, 7, 9]
    assert floats(first.terms) == [1, 2 / 4, 3 / 16, 4 / 64, 5 / 256]
    assert (floats(first.coefficients), float(first.z)) == ([1, 0, 2, 0, 3, 0, 4, 0, 5], 0.5)
    assert float(first.uncertainties[1]) == pytest.approx(1e-9 * (1 + 1 / 4 + 1 / 16) ** 0.5)
    assert all(floats(x.elements) == pytest.approx(partial_sums(floats(x.terms))) for x in spy.seen)
    assert result.details == {"last": 9, "half": 0.5}
    assert result.error > 0.5


def test_costly_methods_are_tried_only_when_the_cheap_ones_fall_short():
    spy = Spy()
    al.sum_series(floats(log_series(20)), method=["levin-u", spy])
    assert {len(sample.terms) for sample in spy.seen} <= {14}  # the trial that admits it
    al.sum_series([math.log(n) / n**2 for n in range(2, 22)], method=["levin-u", spy])
    assert 20 in {len(sample.terms) for sample in spy.seen}
