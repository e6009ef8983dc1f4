"""Which methods take part in a call: lists, options inside names, and those of strangers."""

import math
from fractions import Fraction

import attrs
import mpmath
import numpy as np
import pytest
from series_examples import floats, log_series, orbit, partial_sums
from test_plugins import Averages, BareAitken, LastRatio

import antilimit as al
from antilimit_epsilon import Epsilon

pytestmark = pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
LN2 = floats(log_series(12))


@attrs.frozen
class Overholt(al.Transformation):
    """Overholt's process. A cell carries its newest difference."""

    name = "overholt"
    width = 2
    lookahead = 1
    predicts = False

    def seed(self, element, terms, n):
        return element, terms[1]

    def forward(self, s):
        first, last = s[0][1] ** (s.k + 1), s[1][1] ** (s.k + 1)
        return (last * s[0][0] - first * s[1][0]) / (last - first), s[1][1]

    def value(self, cell):
        return cell[0]


@attrs.frozen
class Constant(BareAitken):
    name = "a-constant"

    def forward(self, s):
        return 0 * s[0] + 0.69


@attrs.frozen
class Biased(Epsilon):
    name = "biased"

    def forward(self, s):
        return super().forward(s) + (1e-7 if s.k == 0 else 0)


@attrs.frozen
class Stuck(BareAitken):
    name = "stuck"

    def forward(self, s):
        return s[0]


@attrs.frozen
class Boastful(al.Predictor):
    name = "boastful"

    def extend(self, c, count):
        return al.Forecast([c[-1]] * count, [0] * count)


SEQUENCES = [
    (partial_sums(LN2[:7]), math.log(2)),
    (partial_sums([math.log(n) / n**2 for n in range(2, 30)]), -mpmath.zeta(2, 1, 1)),
    (partial_sums([math.sin(n) / n for n in range(1, 14)]), (math.pi - 1) / 2),
    (partial_sums([(-1.0) ** n * math.factorial(n) for n in range(9)]), mpmath.e * mpmath.e1(1)),
    (orbit(math.cos, 1.0, 10), mpmath.findroot(lambda x: mpmath.cos(x) - x, 0.7)),
    ([1 + 0.9**n * math.cos(0.3 * n) - 0.5**n for n in range(7)], 1),
    (partial_sums([1 / n for n in range(1, 20)]), math.inf),
]


@pytest.mark.parametrize(
    "stranger", [Overholt(), Constant(), Biased(), Stuck(), Averages(), BareAitken()], ids=repr
)
def test_a_stranger_costs_no_ok_and_brings_no_miss(stranger, registered):
    before = [al.limit(sequence) for sequence, _ in SEQUENCES]
    registered(stranger)
    for (sequence, true), old in zip(SEQUENCES, before, strict=True):
        new = al.limit(sequence)
        if new.method == stranger.name:
            assert new.ok
            assert abs(new.value - true) <= new.error < old.error
        else:
            assert new == old
        assert al.limit(np.tile(sequence, (20, 1))).ok.tolist() == [new.ok] * 20


def test_a_stranger_wins_where_it_is_far_better(registered):
    with mpmath.workdps(80):
        sequence = orbit(mpmath.cos, mpmath.mpf(1), 16)
        without = al.limit(sequence)
        registered(Overholt())
        result = al.limit(sequence)
        assert result.method == "overholt"
        assert abs(mpmath.cos(result.value) - result.value) < result.error < without.error / 100


@pytest.mark.parametrize("stranger", [Boastful(), LastRatio(), Biased()], ids=repr)
def test_a_stranger_does_not_spoil_a_prediction(stranger, registered):
    series = [[1, 4, 12, 36, 100, 284, 780, 2172, 5916, 16268], [math.log(n) for n in range(2, 12)]]
    before = [al.predict(c, 2) for c in series]
    registered(stranger)
    assert [al.predict(c, 2) for c in series] == before


def test_a_list_chooses_among_just_those():
    assert al.sum_series(LN2).method not in ("epsilon", "rho")
    assert al.sum_series(LN2, method=["rho", "epsilon"]).method == "epsilon"
    assert set(al.sum_series(LN2, np.ones(20), ("rho", al.get("epsilon"))).method) == {"epsilon"}
    assert al.predict(LN2, method=["epsilon", "levin-u"]).method == "levin-u"
    assert al.sum_series(LN2, method=["theta"]) == al.sum_series(LN2, method="theta")
    *_, last = map(al.Accelerator(["rho", "epsilon"]).push, partial_sums(LN2))
    assert last.method == "epsilon"


def test_variants_of_one_method_are_told_apart_by_names_that_work():
    terms = [n**-1.5 for n in range(1, 14)]
    result = al.sum_series(terms, method=["richardson", "richardson(exponent=1/2)"])
    assert al.get(result.method) == al.get("richardson", exponent=0.5)


@pytest.mark.parametrize(
    "name", ["levin-u(beta=5/2)", " levin-u ( beta = 2.5, ) ", "levin-u(beta='2.5')"]
)
def test_options_inside_a_name(name):
    method = al.get("levin-u", beta=Fraction(5, 2))
    assert al.get(name) == method
    assert al.table(LN2, name).staircase() == al.table(LN2, method).staircase()
    assert al.predict(LN2, method=name) == al.predict(LN2, method=method)
    assert al.compare(LN2, [name, "levin-u"], terms=[8]).trials[0].method == "levin-u(beta=5/2)"


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ([], "empty"),
        (["epsilon", "differential"], "only predicts"),
        (["epsilon", 3], "a method is a name"),
        ("epsilon,rho", "as a list"),
        ("levin-u(2)", "NAME=VALUE"),
        ("levin-u(beta=2", "brackets"),
        ("levin-u(gamma=2)", "no option 'gamma'"),
        ("levin-u(beta=__import__('os').getpid())", "bad option"),
        ("levin-w(beta=2)", "unknown method 'levin-w'"),
        ("auto(beta=2)", "named method"),
        (f"levin-u(beta={'(' * 5000})", "characters long"),
    ],
)
def test_a_bad_choice_is_explained(method, message):
    with pytest.raises(al.AntilimitError, match=message):
        al.limit(LN2, method)
