"""The registry, a stranger's plugin, and the conformance kit."""

import ast
import os
import pickle
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import attrs
import numpy as np
import pytest
from series_examples import floats, log_series, partial_sums

import antilimit as al
from antilimit.testing import ConformanceError, check_method, parametrize_with_checks
from antilimit_theta import Theta

ROOT = Path(__file__).parent.parent


@attrs.frozen
class BareAitken(al.Transformation):
    """Only `forward`, in the textbook form whose leading terms cancel."""

    name = "bare-aitken"
    width = 3

    def forward(self, s):
        return s[0] - (s[1] - s[0]) ** 2 / (s[2] - 2 * s[1] + s[0])


@attrs.frozen
class BareEpsilon(al.Transformation):
    name = "bare-epsilon"
    width = 3

    def forward(self, s):
        back = 0 if s.k == 0 else 1 / (s[1] - s.back[2])
        return s[1] + 1 / (1 / s.delta(1) - 1 / s.delta(0) + back)


@attrs.frozen
class Untraceable(BareAitken):
    name = "untraceable"

    def forward(self, s):
        return super().forward(s) if int(s.k) >= 0 else None


@attrs.frozen
class Averages(al.Transformation):
    name = "averages"
    width = 2

    def forward(self, s):
        weight = (s.k + 1) / (s.k + 3)
        return weight * s[0] + (1 - weight) * s[1]


@attrs.frozen
class Faulty(al.Transformation):
    name = "faulty"
    width = 2

    def forward(self, s):
        raise RuntimeError("a slip")


@attrs.frozen
class LastRatio(al.Predictor):
    name = "last-ratio"

    def extend(self, c, count):
        ratio = c[-1] / c[-2] if len(c) > 1 else 1
        return [c[-1] * ratio ** (j + 1) for j in range(count)]


@attrs.frozen
class MisprintedTheta(Theta):
    name = "misprinted"

    def prediction(self, p):
        d0, d1, d2 = (p.gamma[j] + p.delta(j) for j in range(3))
        dd0, dd1 = p.z * d1 - d0, p.z * d2 - d1
        return p[3] - d2 * (d2 * dd0 + d1 * d1 - d0 * d2) / (d2 * dd0 - d0 * dd1)


@parametrize_with_checks(
    *al.methods(),
    al.get("levin-u", beta=2.5),
    al.get("richardson", exponent=0.5),
    BareAitken(),
    BareEpsilon(),
    Untraceable(),
    LastRatio(),
)
def test_conformance(check):
    check()


def test_the_kit_locates_the_misprint_in_theta():
    with pytest.raises(ConformanceError, match=r"`prediction` first .* entry \(1, 0\)") as caught:
        check_method(MisprintedTheta())
    assert "remainder" not in str(caught.value)
    entry = al.term_table(log_series(4), 5, MisprintedTheta()).staircase()[3]
    assert 5**4 * entry == pytest.approx(65.10, abs=0.005)


@pytest.mark.parametrize(
    ("members", "check"),
    [
        ({"forward": lambda self, s: 2 * s[2]}, "translation-invariance"),
        ({"forward": lambda self, s: s[2] + s.delta(0) ** 2}, "scale-invariance"),
        ({"model": lambda self, n: Fraction(1, n + 1)}, "model-sequence"),
        ({"forward": lambda self, s: (s[1] + s[2]) / 2}, "accuracy-through-order"),
        ({"remainder": lambda self, r: r[2]}, "remainder-recursion"),
        ({"staircase": lambda self, m: (m // 2, 0)}, "staircase"),
        (
            {
                "forward": lambda self, s: (
                    s[2] + s.delta(1) * isinstance(s[0], np.ndarray) * int(s.k + 1)
                )
            },
            "number-types",
        ),
    ],
)
def test_each_check_can_fail(members, check):
    with pytest.raises(ConformanceError, match=f"fails {check}"):
        check_method(type("Wrong", (BareAitken,), members)())


@pytest.mark.parametrize(
    ("bare", "full"),
    [(BareAitken(), "aitken"), (BareEpsilon(), "epsilon"), (Untraceable(), "aitken")],
)
def test_derived_recursions_equal_the_papers(bare, full):
    c = log_series(11)
    assert al.predict(c, 4, bare, exact=True).values == al.predict(c, 4, full, exact=True).values
    assert al.predict(log_series(25), 3, bare).values == al.predict(log_series(25), 3, full).values
    rows = np.tile(floats(c), (20, 1))
    assert al.predict(rows, 2, bare).values == pytest.approx(al.predict(rows, 2, full).values, 1e-9)
    for build in (al.term_table, al.remainder_table):
        for z in (0, Fraction(1, 3)):
            derived, written = (build(c, z, method, exact=True) for method in (bare, full))
            assert derived.staircase() == written.staircase()


def test_expressions_in_k_stay_exact():
    assert al.table([0, 1, 0], Averages(), exact=True)[1, 0] == Fraction(2, 3)


@pytest.mark.parametrize("method", ["rho", "richardson", Averages()])
def test_a_method_that_does_not_reproduce_a_series_is_refused(method):
    with pytest.raises(al.InputError, match="does not reproduce"):
        al.predict(log_series(9), method=method)


def test_a_predictor_has_no_lattice():
    with pytest.raises(al.InputError, match="only predicts"):
        al.limit([1, 2, 3], "differential")


def test_auto_considers_a_strangers_method_and_survives_one_that_raises(registered):
    @attrs.frozen
    class Quartic(type(al.get("richardson"))):
        name = "quarter-powers"

    registered(Faulty())
    registered(Quartic(exponent=0.25))
    result = al.limit([2 + (n + 1) ** -0.25 * (1 + 3 / (n + 1)) for n in range(8)])
    assert (result.method, result.value) == ("quarter-powers", pytest.approx(2, 1e-12))
    assert al.predict(log_series(12)).ok
    with pytest.raises(al.PluginError, match=r"faulty raised RuntimeError.*a slip"):
        al.limit(partial_sums(log_series(9)), "faulty")


@pytest.mark.parametrize(
    "members",
    [
        {"forward": lambda self, s: s[0]},
        {"forward": lambda self, s: None},
        {"forward": lambda self, s: (s[0], s[1])},
        {"staircase": lambda self, m: 1 / 0},
    ],
)
def test_auto_is_not_misled_by_a_method_that_is_wrong(members, registered):
    registered(type("Wrong", (BareAitken,), {"name": "a-wrong-one", **members})())
    terms = floats(log_series(16))
    for result in (al.sum_series(terms), al.sum_series(np.tile(terms, (20, 1)))):
        assert np.all(abs(result.value - np.log(2)) <= result.error)
        assert np.all(result.error < 1e-12)
    assert al.predict(log_series(12)).values[0] == pytest.approx(1 / 13)


def test_an_unknown_name_lists_the_known_and_the_nearest():
    with pytest.raises(al.InputError, match=r"Did you mean 'epsilon'.*aitken, borel"):
        al.get("epsilom")


def test_options():
    assert al.get("levin-u", beta=0.1).beta == Fraction(1, 10)
    assert pickle.loads(pickle.dumps(al.get("levin-u", beta=2))) == al.get("levin-u", beta=2)
    with pytest.raises(al.InputTypeError, match="no option 'gamma'; its options: beta"):
        al.get("levin-u", gamma=2)
    for bad in (0, "x", None):
        with pytest.raises(al.InputError, match="bad option"):
            al.get("levin-u", beta=bad)


@pytest.mark.parametrize(
    ("method", "message"),
    [
        (BareAitken, r"BareAitken\(\)"),
        (Theta(), "taken by antilimit_theta"),
        (type("X", (al.Transformation,), {})(), "`name`"),
        (type("X", (al.Transformation,), {"name": "x"})(), "`width`"),
        (type("X", (al.Transformation,), {"name": "x", "width": 2})(), "`forward`"),
        (type("X", (BareAitken,), {"name": "auto"})(), "reserved"),
    ],
)
def test_register_says_what_is_wrong(method, message):
    with pytest.raises(al.AntilimitError, match=message):
        al.register(method)


def test_bad_entry_points_are_reported_by_name_and_spoil_nothing(tmp_path):
    hook = "import antilimit as al, antilimit_theta\n@al.hookimpl\ndef antilimit_{}(): return {}"
    modules = {
        "a_broken": "import no_such_module",
        "a_thief": hook.format("methods", "[antilimit_theta.Theta()]"),
        "a_typo": hook.format("method", "[]"),
        "problems": hook.format("problems", "[al.Problem('ones', [1] * 9, kind='extra')]"),
        "antilimit_drummond": (ROOT / "docs/drummond/antilimit_drummond.py").read_text("utf-8"),
    }
    info = tmp_path / "strangers-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: strangers\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[antilimit]\n" + "".join(f"{m}={m}\n" for m in modules))
    for name, text in modules.items():
        (tmp_path / f"{name}.py").write_text(text, "utf-8")

    def run(*arguments):
        command = [sys.executable, "-m", "antilimit", *arguments]
        environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)

    listing = run("methods")
    assert "antilimit_drummond (strangers)" in listing.stdout
    assert "antilimit_theta (antilimit)" in listing.stdout
    for culprit in ("a_broken (strangers)", "a_thief (strangers)", "a_typo (strangers)"):
        assert listing.stderr.count(culprit) == 1
    assert "FAIL" not in run("check", "drummond").stdout
    assert "extra" in run("examples").stdout


def imports(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((alias.name, None) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((node.module, alias.name) for alias in node.names)


def test_plugins_import_only_public_names_and_the_framework_imports_no_plugin():
    for module, name in imports(ROOT / "plugins"):
        assert not module.startswith("antilimit.")
        assert module != "antilimit" or name in al.__all__
    assert not [m for m, _ in imports(ROOT / "framework") if m.startswith("antilimit_")]
    assert all(hasattr(al, name) for name in al.__all__)


@pytest.mark.parametrize("name", al.methods())
def test_docstrings_give_formula_model_and_weakness(name):
    text = " ".join(al.get(name).__doc__.split())
    assert all(part in text for part in ("Formula", "Model sequence", "poor choice"))
