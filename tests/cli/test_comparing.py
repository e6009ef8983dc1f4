"""The `compare` command."""

import json
import os

import pytest
from subprocesses import run_command
from verdicts import quiet

from antilimit._cli import main


@pytest.mark.slow
@quiet
def test_a_plugin_file_reaches_the_workers(tmp_path):
    plugin = os.path.join(os.path.dirname(__file__), "..", "released", "2", "antilimit_drummond.py")
    words = ["compare", "--plugin", plugin, "--example", "ln2", "--method", "drummond", "--json"]
    (standing,) = json.loads(run_command(*words, "--terms", "12", "--jobs", "2").stdout)["ranking"]
    assert standing["sum_digits"] > 6
    (broken := tmp_path / "broken.py").write_text("1 / 0")
    assert "failed: ZeroDivisionError" in run_command("methods", "--plugin", str(broken)).stderr


def test_compare_writes_its_files(run, tmp_path):
    status, out, _ = run(
        "compare series.txt --method auto,theta --answer 0.69314718056 --csv t.csv --plot t.png"
    )
    assert (status, out.splitlines()[1].split()[0]) == (0, "auto")
    assert (tmp_path / "t.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "t.csv").read_text().startswith("problem,method,")


@quiet
def test_counts_of_terms_on_the_command_line(capsys):
    main(["compare", "--example", "ln2", "--method", "levin", "--terms", "6,10", "--by", "terms"])
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()[1:3]] == ["6", "10"]
