"""The types of results, as a type checker sees them and as they are."""

import inspect
import pickle
import re
import runpy
import subprocess
import sys
import traceback
from pathlib import Path

import mpmath
import numpy as np
import pytest

import antilimit as al

CALLS = Path(__file__).with_name("typed_calls.py")
NAMES = sorted(set(al.__all__) - {"Number", "Cell"})
CLASSES = [x for name in NAMES if isinstance(x := getattr(al, name), type)]


@pytest.mark.slow
def test_mypy_knows_what_the_calls_return():
    command = [sys.executable, "-m", "mypy", "--strict", CALLS]
    done = subprocess.run(command, cwd=CALLS.parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.slow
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
    assert {str(x.__module__) for x in CLASSES} == {"antilimit"}
    assert traceback.format_exception_only(al.InputError("a")) == ["antilimit.InputError: a\n"]
    for protocol in range(2, pickle.HIGHEST_PROTOCOL + 1):
        assert b"antilimit._" not in pickle.dumps(CLASSES, protocol)
        assert pickle.loads(pickle.dumps(CLASSES, protocol)) == CLASSES


def test_the_source_of_public_classes_can_be_read():
    methods = [type(al.get(name)) for name in (*al.methods(), *al.methods("vector"))]
    for cls in (*CLASSES, *methods):
        assert re.match(rf"(@.*\n)*class {cls.__name__}\b", inspect.getsource(cls))
