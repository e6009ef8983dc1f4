"""Methods without a lattice, nodes, elementary functions, and cells that change their length."""

import itertools
import math
from fractions import Fraction
from typing import ClassVar

import attrs
import mpmath
import numpy as np
import pytest
import sympy
from series_examples import floats, log_series, partial_sums
from test_plugins import BareAitken

import antilimit as al
from antilimit.testing import ConformanceError, check_method, parametrize_with_checks, reports

pytestmark = pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")


@attrs.frozen
class Chebyshev(al.Extrapolator):
    """Cohen, Villegas and Zagier's first algorithm."""

    name = "chebyshev"
    waives: ClassVar = {"translation-invariance": "the first term has a weight below 1"}

    def extrapolate(self, sample):
        n = len(sample.terms)
        d = (3 + al.sqrt(8)) ** n
        d = (d + 1 / d) / 2
        b, c, total = -1, -d, 0
        for k, term in enumerate(sample.terms):
            c = b - c
            total += c * term * (-1) ** k
            b = b * 2 * (k + n) * (k - n) // ((2 * k + 1) * (k + 1))
        return total / d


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
class Logarithms(al.Transformation):
    """The E-algorithm for s + Σ (a_j ln x + b_j) / x^j."""

    name = "logarithms"
    width = 2
    predicts = False
    highest_order = 16
    model_order = 2

    def seed(self, element, terms, n, nodes):
        x = nodes[0]
        return element, *(al.log(x) ** (j % 2) / x ** ((j + 1) // 2) for j in range(1, 17))

    def forward(self, s):
        (e, g, *rest), (f, h, *later) = s[0], s[1]
        return tuple(
            (a * h - b * g) / (h - g) for a, b in zip([e, *rest], [f, *later], strict=True)
        )

    def value(self, cell):
        return cell[0]

    def model(self, n):
        return (3 * al.log(n + 1) + 2) / (n + 1)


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


@attrs.frozen
class Spy(al.Extrapolator):
    name = "spy"
    seen: list = attrs.field(factory=list, hash=False, eq=False)

    def extrapolate(self, sample):
        self.seen.append(sample)
        return al.Extrapolation(sample.elements[-1], 0.5, {"last": sample.nodes[-1], "half": 1 / 2})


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


@pytest.mark.parametrize("method", [Neville(), UntracedNeville()], ids=repr)
def test_neville_is_interpolation_at_the_nodes_given(method):
    steps, values = [Fraction(1, 2), Fraction(1, 7), Fraction(1, 3), Fraction(1, 12)], [5, 1, 3, 2]
    expected = sympy.interpolate(list(zip(map(sympy.Rational, steps), values, strict=True)), 0)
    assert al.table(values, method, steps=steps, exact=True)[3, 0] == expected
    assert al.limit(values, method, steps=steps, exact=True).value == expected


@pytest.mark.parametrize("method", [Neville(), UntracedNeville()], ids=repr)
def test_nodes_stay_true_when_elements_are_thinned_or_skipped(method):
    thinned = al.limit([2 + 1 / n + 300 / n**2 + 0.9**n for n in range(1, 1000)], method)
    assert abs(thinned.value - 2) <= min(thinned.error, 1e-6)
    assert thinned.stride > 1 or thinned.entry[1] > 900
    repeated = [2 + Fraction(1, n - (n + 1) % 2) for n in range(1, 14)]
    assert al.limit(repeated, method, exact=True).value == 2


def test_cells_that_shrink_sum_a_series_with_logarithms():
    with mpmath.workdps(50):
        terms = [mpmath.log(n) / n**2 for n in range(1, 31)]
        result = al.sum_series(terms, method=Logarithms())
        assert abs(result.value + mpmath.zeta(2, 1, 1)) < result.error < 1e-9
    assert al.table(floats(terms), Logarithms()).orders == 17
    with pytest.raises(al.PluginError, match="logarithms raised"):
        al.limit(floats(terms), type("Endless", (Logarithms,), {"highest_order": None})())


def test_indices_and_options_are_as_exact_untraced_as_traced():
    s = partial_sums(log_series(7))
    for options in ({"exact": True}, {"digits": 50}):
        traced, untraced = (al.table(s, m, **options) for m in (Weighted(), UntracedWeighted()))
        assert traced.staircase() == untraced.staircase()
    assert al.table([0, 1], UntracedWeighted(), exact=True)[1, 0] == 1 + Fraction(1, 30) + Fraction(
        1, 4
    )


@pytest.mark.parametrize("traced", [True, False])
def test_constants_have_the_precision_of_the_call(traced):
    with mpmath.workdps(70):
        found = al.table([0, 1], Elementary(traced), digits=60)[1, 0]
        assert abs(found - 1 - mpmath.pi / mpmath.sqrt(2) / mpmath.e) < 1e-60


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


def test_the_kit_reports_what_is_waived_and_skipped():
    assert check_method(Chebyshev())[0] == (
        "translation-invariance (waived: the first term has a weight below 1)"
    )
    assert "fractions skipped" in list(reports(Logarithms()))[-1].note
    with pytest.raises(ConformanceError, match="fails translation-invariance"):
        check_method(type("Frank", (Chebyshev,), {"waives": {}})())
    with pytest.raises(al.PluginError, match="can waive only"):
        check_method(type("Typo", (Chebyshev,), {"waives": {"translation": "why"}})())


@pytest.mark.parametrize(
    ("base", "members"),
    [
        (BareAitken, {"forward": lambda self, s: s[2] + 1}),
        (BareAitken, {"forward": lambda self, s: s.missing}),
        (BareAitken, {"forward": lambda self, s: None}),
        (BareAitken, {"forward": lambda self, s: (s[0], s[1])}),
        (BareAitken, {"staircase": lambda self, m: m}),
        (BareAitken, {"model": lambda self, n: 1 / (n - 2)}),
        (BareAitken, {"model": lambda self, n: "x"}),
        (Chebyshev, {"extrapolate": lambda self, sample: sample.elements[99]}),
        (Chebyshev, {"extrapolate": lambda self, sample: 1 / 0}),
        (Chebyshev, {"extrapolate": lambda self, sample: None}),
        (Chebyshev, {"extrapolate": lambda self, sample: sample.elements[-1] + 1}),
        (Chebyshev, {"extrapolate": lambda self, sample: float(sample.elements[-1])}),
        (Chebyshev, {"model": lambda self, n: Fraction(1, n + 1)}),
    ],
)
def test_the_kit_reports_one_fault_once_and_leaks_no_exception(base, members):
    with pytest.raises(ConformanceError) as caught:
        check_method(type("Wrong", (base,), members)())
    assert str(caught.value).count(" fails ") == 1


def test_the_kit_shows_enough_digits_for_the_difference_to_be_seen():
    @attrs.frozen
    class Rounded(BareAitken):
        def forward(self, s):
            return super().forward(s) * (1 + Fraction(1, 10**30))

    with pytest.raises(ConformanceError) as caught:
        check_method(Rounded())
    given, right = (
        part.split()[0].rstrip(",") for part in str(caught.value).split("gives ")[1].split("where ")
    )
    assert given != right
    assert (
        sum(
            1
            for _ in itertools.takewhile(
                lambda pair: pair[0] == pair[1], zip(given, right, strict=False)
            )
        )
        > 25
    )
