"""What a transformation may use: nodes, elementary functions and cells that change length."""

import math
from fractions import Fraction

import attrs
import mpmath
import numpy as np
import pytest
import sympy
from example_methods import Averages, BareAitken, Chebyshev, Logarithms
from series_examples import floats, log_series, partial_sums
from verdicts import quiet

import antilimit as al
from antilimit.testing import parametrize_with_checks


@pytest.mark.parametrize("method", ["rho", "richardson", Averages()])
def test_a_method_that_does_not_reproduce_a_series_is_refused(method):
    with pytest.raises(al.InputError, match="does not reproduce"):
        al.predict(log_series(9), method=method)


def test_a_predictor_has_no_lattice():
    with pytest.raises(al.InputError, match="only predicts"):
        al.limit([1, 2, 3], "differential")


@attrs.frozen
class Neville(al.Transformation):
    name = "neville"
    width = 2
    predicts = False

    def forward(self, s):
        return s[1] + s.delta(0) / (s.nodes[-1] / s.nodes[0] - 1)


@attrs.frozen
class UntracedNeville(Neville):
    def forward(self, s):
        return s[1] + s.delta(0) / (s.nodes[s.k + 1] / s.nodes[0] - 1)


@attrs.frozen
class Weighted(al.Transformation):
    name = "weighted"
    width = 2
    predicts = False
    share: float = 0.1

    def forward(self, s):
        weight = self.share * (s.n + 1) / (s.k + 3) + 0.25 * 2**-s.k
        return s[1] + weight * s.delta(0)


@attrs.frozen
class UntracedWeighted(Weighted):
    def forward(self, s):
        assert math.comb(s.k + 2, 1) == len(range(s.k + 2))
        return super().forward(s)


@attrs.frozen
class Elementary(al.Transformation):
    name = "elementary"
    width = 2
    predicts = False
    traced: bool = True

    def forward(self, s):
        k = s.k if self.traced else range(s.k + 1)[-1]
        return s[1] + al.pi / al.sqrt(k + 2) * al.exp(-1) * al.log(s.n + al.e) * s.delta(0)


@quiet
@parametrize_with_checks(
    Chebyshev(),
    Neville(),
    UntracedNeville(),
    Logarithms(),
    UntracedWeighted(),
    Elementary(),
    Elementary(traced=False),
    al.get("powers", exponents=(2, 2, 4)),
    al.get("powers", exponents=1.5),
    al.get("bulirsch-stoer", omega=1.5),
    al.get("sidi", m=2),
)
def test_conformance(check):
    check()


@quiet
@pytest.mark.parametrize("method", [Neville(), UntracedNeville()], ids=repr)
def test_neville_is_interpolation_at_the_nodes_given(method):
    steps, values = [Fraction(1, 2), Fraction(1, 7), Fraction(1, 3), Fraction(1, 12)], [5, 1, 3, 2]
    expected = sympy.interpolate(list(zip(map(sympy.Rational, steps), values, strict=True)), 0)
    assert al.table(values, method, steps=steps, exact=True)[3, 0] == expected
    assert al.limit(values, method, steps=steps, exact=True).value == expected


@pytest.mark.slow
@quiet
@pytest.mark.parametrize("method", [Neville(), UntracedNeville()], ids=repr)
def test_nodes_stay_true_when_elements_are_thinned_or_skipped(method):
    thinned = al.limit([2 + 1 / n + 300 / n**2 + 0.9**n for n in range(1, 1000)], method)
    assert abs(thinned.value - 2) <= min(thinned.error, 1e-6)
    assert thinned.stride > 1 or thinned.entry[1] > 900
    repeated = [2 + Fraction(1, n - (n + 1) % 2) for n in range(1, 14)]
    assert al.limit(repeated, method, exact=True).value == 2


@quiet
def test_cells_that_shrink_sum_a_series_with_logarithms():
    with mpmath.workdps(50):
        terms = [mpmath.log(n) / n**2 for n in range(1, 31)]
        result = al.sum_series(terms, method=Logarithms())
        assert abs(result.value + mpmath.zeta(2, 1, 1)) < result.error < 1e-9
    assert al.table(floats(terms), Logarithms()).orders == 17
    with pytest.raises(al.PluginError, match="logarithms raised"):
        al.limit(floats(terms), type("Endless", (Logarithms,), {"highest_order": None})())


@quiet
def test_indices_and_options_are_as_exact_untraced_as_traced():
    s = partial_sums(log_series(7))
    for options in ({"exact": True}, {"digits": 50}):
        traced, untraced = (al.table(s, m, **options) for m in (Weighted(), UntracedWeighted()))
        assert traced.staircase() == untraced.staircase()
    assert al.table([0, 1], UntracedWeighted(), exact=True)[1, 0] == 1 + Fraction(1, 30) + Fraction(
        1, 4
    )


@quiet
@pytest.mark.parametrize("traced", [True, False])
def test_constants_have_the_precision_of_the_call(traced):
    with mpmath.workdps(70):
        found = al.table([0, 1], Elementary(traced), digits=60)[1, 0]
        assert abs(found - 1 - mpmath.pi / mpmath.sqrt(2) / mpmath.e) < 1e-60


@quiet
def test_functions_of_cells_run_on_every_number_type(monkeypatch):
    @attrs.frozen
    class Geometric(BareAitken):
        def forward(self, s):
            return al.exp(al.log(al.sqrt(s[0] * s[2])))

    rows = np.array([[1.0, 5, 4], [2, 5, 8], [-1, 5, 4]])
    np.testing.assert_allclose(al.table(rows, Geometric())[1, 0], [2, 4, np.nan])
    assert al.table([1, 5, 4], Geometric(), digits=40)[1, 0] == 2
    assert al.table([1j, 5, 4j], Geometric())[1, 0] == pytest.approx(2j)
    assert al.table([-1.0, 5, 4], Geometric()).breakdowns == [(1, 0)]
    assert (float(al.pi / 2), al.sqrt(4.0), al.exp(mpmath.mpf(1))) == (math.pi / 2, 2, +mpmath.e)
