"""`compare` on maps."""

import math
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from example_maps import MAPS, VECTOR

import antilimit as al


def test_maps_are_ranked_by_their_calls(tmp_path):
    problems = [MAPS["magnet"], MAPS["deblurring"]]
    found = al.compare(problems, ["squarem", "anderson", "aitken"])
    calls = [al.fixed_point(x.coefficients, x.x0).terms for x in problems]
    assert [row.method for row in found.ranking()] == ["anderson", "squarem", "aitken"]
    assert found.ranking()[0].calls == pytest.approx(math.sqrt(math.prod(calls)))
    assert all(trial.covered for trial in found.trials if trial.method != "aitken")
    assert "aitken: is for sequences" in repr(found)
    assert f" {calls[0]} " in found.to_markdown(by="problem")
    assert "Calls by problem" in found.to_html()
    assert len(found.to_frame()) == found.to_csv().count("\n") - 1 == 6
    assert '"solve"' in found.to_json()
    assert "calls" in found.plot(tmp_path / "maps.png").axes[0].get_xlabel()


def test_maps_are_compared_in_other_processes_too():
    problem = {"cos": (lambda x: np.cos(x), [1, 2])}
    with ProcessPoolExecutor(1) as pool:
        there = al.compare(problem, executor=pool)
    here = al.compare(problem)
    assert [(t.method, t.terms) for t in there.trials] == [(t.method, t.terms) for t in here.trials]
    assert [t.method for t in here.trials] == VECTOR
    with pytest.raises(al.InputError, match="apart"):
        al.compare(["ln2", MAPS["heat"]])
    with pytest.raises(al.InputError, match="not for maps"):
        al.compare("maps", noise=1e-6)
