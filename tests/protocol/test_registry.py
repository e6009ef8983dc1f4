"""Finding methods by name: entry points, options, aliases and names that users take."""

import json
import os
import pickle
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import attrs
import numpy as np
import pytest
from example_methods import BareAitken, Secant
from subprocesses import run_command
from verdicts import quiet

import antilimit as al


@quiet
@pytest.mark.parametrize(
    ("alias", "name"),
    [("shanks", "epsilon"), ("wynn", "epsilon"), ("pade", "epsilon"), ("lubkin", "theta")],
)
def test_other_names_lead_to_a_method_until_someone_takes_them(alias, name, registered):
    assert al.get(alias) == al.get(name)
    assert alias not in al.methods()
    mine = registered(type("Mine", (BareAitken,), {"name": alias})())
    assert al.get(alias) is mine


@quiet
def test_a_classic_gets_its_name_back():
    shipped = al.get("overholt")
    al.register(BareAitken(), name="overholt")
    assert al.get("overholt") != shipped
    al.unregister("overholt")
    assert al.get("overholt") is shipped


@quiet
def test_plugins_can_be_turned_off():
    done = run_command("methods", "--json", ANTILIMIT_DISABLE="theta, borel,tetha")
    names = {record["name"] for record in json.loads(done.stdout)}
    assert names == {*al.methods(), *al.methods("vector")} - {"theta", "borel"}
    assert "ANTILIMIT_DISABLE names 'tetha'" in done.stderr


@quiet
def test_a_users_method_takes_the_name_of_one_that_was_shipped_later():
    @attrs.frozen
    class Mine(BareAitken):
        name = "sidi-d2"

    shipped = al.get("sidi-d2")
    try:
        al.register(Mine())
        assert al.get("sidi-d2") == Mine()
        with pytest.raises(al.PluginError, match="taken"):
            al.register(Mine())
    finally:
        al.register(shipped, replace=True)


def test_a_users_method_may_take_a_shipped_name_and_auto_is_unmoved(registered):
    before = al.fixed_point(np.cos, [1, 2])
    registered(type("Mine", (Secant,), {"name": "anderson"})())
    assert al.get("anderson").window == 2
    assert al.fixed_point(np.cos, [1, 2]).error == before.error
    with pytest.raises(al.PluginError, match="`window`"):
        al.register(type("Blind", (Secant,), {"window": 1})())


ROOT = Path(__file__).parents[2]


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


@pytest.mark.slow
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
