"""The types of results, as a type checker sees them and as they are."""

import runpy
import subprocess
import sys
from pathlib import Path

import mpmath
import numpy as np
import pytest

import antilimit as al

CALLS = Path(__file__).with_name("typed_calls.py")


def test_mypy_knows_what_the_calls_return():
    command = [sys.executable, "-m", "mypy", "--strict", CALLS]
    done = subprocess.run(command, cwd=CALLS.parent.parent, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
def test_they_do_return_that():
    found = runpy.run_path(CALLS)
    assert " ".join(type(x).__name__ for x in found["plain"]) == (
        "float float bool bool Status str tuple float float complex complex float "
        "bool bool bool tuple bool bool bool"
    )
    assert [x.dtype for x in found["arrays"]] == [float, bool, np.int8, bool, float]
    assert {type(x) for x in found["precise"]} == {mpmath.mpf}


def test_public_classes_give_the_package_as_their_module():
    classes = [getattr(al, name) for name in set(al.__all__) - {"Number", "Cell"}]
    assert {x.__module__ for x in classes if isinstance(x, type)} == {"antilimit"}
