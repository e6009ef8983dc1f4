"""A name means that method, and methods and problems can be given names."""

import json
import math
import os
import pickle
import subprocess
import sys
from fractions import Fraction

import attrs
import mpmath
import numpy as np
import pytest
from series_examples import partial_sums
from test_plugins import BareAitken

import antilimit as al
from antilimit._cli import main
from antilimit.testing import check_method

pytestmark = pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
ZETA2 = [1 / n**2 for n in range(1, 31)]
TRUE = math.pi**2 / 6


@attrs.frozen
class Cubic(al.Extrapolator):
    """A least-squares cubic in 1/n through the last six elements."""

    name = "cubic"

    def extrapolate(self, sample):
        y = sample.elements[-6:]
        columns = [[n**-j for n in sample.nodes[-6:]] for j in range(min(4, len(y)))]
        dot = lambda p, q: sum(a * b for a, b in zip(p, q, strict=True))  # noqa: E731
        return al.solve(
            [[dot(p, q) for q in columns] for p in columns], [dot(p, y) for p in columns]
        )[0]


@pytest.mark.parametrize("method", ["levin-u", "epsilon", "theta", "rho"])
@pytest.mark.parametrize("options", [{}, {"digits": 30}, {"exact": True}], ids=str)
def test_raw_is_the_last_entry_of_the_table_with_an_error_that_holds(method, options):
    count = 9 if "exact" in options else 30
    sums = partial_sums([Fraction(1, n * n) for n in range(1, count + 1)] if options else ZETA2)
    result = al.limit(sums, method, raw=True, **options)
    assert abs(result.value - al.table(sums, method, **options).staircase()[-1]) < 1e-29
    assert abs(float(result.value) - TRUE) <= result.error + 3e-16
    assert not result.fallback


def test_raw_in_a_batch_and_for_an_extrapolator():
    batch = al.sum_series(np.tile(ZETA2, (20, 1)), method="levin-u", raw=True)
    assert set(batch.value) == {al.sum_series(ZETA2, method="levin-u", raw=True).value}
    fit = np.polyfit(1 / np.arange(25, 31), np.cumsum(ZETA2)[-6:], 3)[-1]
    assert al.sum_series(ZETA2, method=Cubic(), raw=True).value == pytest.approx(fit, 1e-9)


@pytest.mark.parametrize(
    ("source", "method", "message"),
    [
        (ZETA2, "auto", "name one method"),
        (lambda n: 0.5**n, "epsilon", "needs a list"),
        (ZETA2 * 100, "epsilon", r"at most \d+ numbers"),
    ],
)
def test_raw_is_refused_where_there_is_no_last_entry(source, method, message):
    with pytest.raises(al.AntilimitError, match=message):
        al.sum_series(source, method=method, raw=True)


def test_a_result_says_what_stands_in_for_the_last_entry(capsys):
    assert "an earlier entry of levin-u" in str(al.sum_series(ZETA2, method="levin-u"))
    plain = al.sum_series([0.5**n / (n + 1) for n in range(24)], method="richardson")
    assert (plain.fallback, "the plain sum" in str(plain)) == ("plain sum", True)
    assert not al.sum_series(ZETA2[:10], method="levin-u").fallback
    main(["sum", "--example", "log-near-pole", "--method", "richardson"])
    assert "method: the plain sum, which richardson does not improve" in capsys.readouterr().out
    main(["sum", "--example", "log-near-pole", "--method", "richardson", "--raw", "--json"])
    assert json.loads(capsys.readouterr().out)["entry"] == [23, 0]


def test_a_sound_extrapolator_does_not_lose_to_the_plain_sum():
    result = al.sum_series(ZETA2[:14], method=Cubic())
    assert result.ok
    assert abs(result.value - TRUE) <= result.error < 1e-4


def test_nor_does_a_function_that_counts_from_the_start_of_its_list():
    method = al.from_function(lambda s: mpmath.richardson(s)[0], name="theirs")
    result = al.sum_series([Fraction(1, n * n) for n in range(1, 21)], method=method)
    assert abs(result.value - TRUE) < 1e-10 < result.error


def test_trials_have_the_digits_of_the_methods_own_entry():
    trial = al.compare(ZETA2, "levin-u", answer=TRUE, terms=[30]).trials[0]
    assert trial.digits > 10
    assert trial.raw_digits < 3
    found = al.compare("log-near-pole", ["rho", "richardson"], terms=[24])
    rho, richardson = (t for t in found.trials if t.task == "sum")
    assert rho.digits == richardson.digits  # both fall back on the plain sum
    problem = al.catalogue()["log-near-pole"]
    sums = partial_sums([c * problem.z**n for n, c in enumerate(problem.take(24))])
    for trial in (rho, richardson):
        own = al.table(sums, trial.method).staircase()[-1]
        assert trial.raw_digits == pytest.approx(-math.log10(abs(own / problem.answer - 1)))
    quick = al.compare("log-near-pole", ["rho", "richardson"], terms=[24], raw=True)
    assert [t.digits for t in quick.trials] == [t.raw_digits for t in found.trials]


@pytest.mark.parametrize(
    ("alias", "name"),
    [("shanks", "epsilon"), ("wynn", "epsilon"), ("pade", "epsilon"), ("lubkin", "theta")],
)
def test_other_names_lead_to_a_method_until_someone_takes_them(alias, name, registered):
    assert al.get(alias) == al.get(name)
    assert alias not in al.methods()
    mine = registered(type("Mine", (BareAitken,), {"name": alias})())
    assert al.get(alias) is mine


def test_a_classic_gets_its_name_back():
    shipped = al.get("overholt")
    al.register(BareAitken(), name="overholt")
    assert al.get("overholt") != shipped
    al.unregister("overholt")
    assert al.get("overholt") is shipped


def test_a_configured_method_under_a_name_of_its_own():
    al.register(al.get("levin-u", beta=2), name="u2")
    try:
        result = al.sum_series(ZETA2[:12], method="u2")
        assert (result.method, result.value) == (
            "u2",
            al.sum_series(ZETA2[:12], method="levin-u(beta=2)").value,
        )
        assert al.get("u2(beta=3)").beta == 3
        assert pickle.loads(pickle.dumps(al.get("u2"))) == al.get("u2")
    finally:
        al.unregister("u2")


def test_a_plain_function_gets_the_kind_of_number_that_was_given():
    kinds = set()

    def aitken_once(s):
        kinds.add(type(s[0]))
        return s[-1] - (s[-1] - s[-2]) ** 2 / (s[-1] - 2 * s[-2] + s[-3])

    al.register(aitken_once)
    try:
        for terms, options, kind in [
            ([0.7**n + 0.1**n for n in range(12)], {}, float),
            ([Fraction(7**n + 1, 10**n) for n in range(12)], {"digits": 30}, mpmath.mpf),
        ]:
            kinds.clear()
            result = al.sum_series(terms, method="aitken_once", **options)
            assert kinds == {kind}
            assert abs(result.value - 40 / 9) <= result.error < 1e-4
        exact = al.sum_series([Fraction(1, 2**n) for n in range(6)], 1, "aitken_once", exact=True)
        assert exact.value == 2
    finally:
        al.unregister("aitken_once")


def test_a_function_that_needs_floats_gets_them():
    def fit(s):
        return np.polyfit(1 / np.arange(1, len(s) + 1)[-6:], s[-6:], 3)[-1]

    assert al.compare("zeta2", fit, terms=[14]).trials[0].digits > 6


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: al.from_function(lambda s: s[-1]), "no name"),
        (lambda: al.from_function(3, name="x"), "needs a function"),
        (lambda: al.limit(ZETA2, al.from_function(lambda s: (1, 2), name="x")), "one number"),
        (lambda: al.sweep("levin-u", gamma=[1]), "no option 'gamma'"),
        (lambda: al.register(al.Problem("ln2", [1, 2])), "is taken"),
    ],
)
def test_slips_are_named(call, message):
    with pytest.raises(al.AntilimitError, match=message):
        call()


def test_a_registered_problem_is_known_by_name_and_by_kind():
    al.register(al.Problem.sequence("mine", [1 + 0.5**n for n in range(9)], answer=1, kind="own"))
    try:
        assert al.compare("own", "aitken").ranking()[0].sum_digits > 14
        assert list(al.catalogue("own")) == ["mine"]
    finally:
        al.unregister("mine")
    assert "mine" not in al.catalogue()


def test_too_small_a_width_and_a_written_init_are_named():
    class Narrow(BareAitken):
        width = 2

    class Written(BareAitken):
        def __init__(self, beta):
            self.beta = beta

    with pytest.raises(al.PluginError, match="set `width = 3`"):
        al.limit(ZETA2, Narrow())
    with pytest.raises(al.PluginError, match="remove `__init__`"):
        Written(2)


def test_the_kit_says_when_nothing_has_checked_the_mathematics():
    @attrs.frozen
    class WrongSign(al.Transformation):
        name = "wrong-sign"
        width = 3
        predicts = False

        def forward(self, s):
            return s[2] + s.delta(1) ** 2 / (s.delta(1) - s.delta(0))

    assert check_method(WrongSign())[-1].startswith("mathematics (not checked")
    assert not any(line.startswith("mathematics") for line in check_method("rho"))


def run(*words, **environment):
    command = [sys.executable, "-m", "antilimit", *words]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


def test_plugins_can_be_turned_off():
    done = run("methods", "--json", ANTILIMIT_DISABLE="theta, borel,tetha")
    names = {record["name"] for record in json.loads(done.stdout)}
    assert names == {*al.methods(), *al.methods("vector")} - {"theta", "borel"}
    assert "ANTILIMIT_DISABLE names 'tetha'" in done.stderr


def test_a_plugin_file_reaches_the_workers(tmp_path):
    plugin = os.path.join(os.path.dirname(__file__), "released", "2", "antilimit_drummond.py")
    words = ["compare", "--plugin", plugin, "--example", "ln2", "--method", "drummond", "--json"]
    (standing,) = json.loads(run(*words, "--terms", "12", "--jobs", "2").stdout)["ranking"]
    assert standing["sum_digits"] > 6
    (broken := tmp_path / "broken.py").write_text("1 / 0")
    assert "failed: ZeroDivisionError" in run("methods", "--plugin", str(broken)).stderr
