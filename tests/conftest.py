import gc
import os

import mpmath
import pytest
from hypothesis import HealthCheck, settings

import antilimit as al

pytest.register_assert_rewrite("example_maps", "subprocesses", "verdicts")

os.environ.setdefault("NUMBA_OPT", "0")  # optimising takes most of the time of a compilation

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


def pytest_collection_finish():
    """Spare the garbage collector from searching the imported modules again and again."""
    gc.freeze()


@pytest.fixture
def registered():
    """Register methods for the length of one test."""
    names = []

    def register(method):
        al.register(method)
        names.append(method.name)
        return method

    yield register
    for name in names:
        al.unregister(name)


@pytest.fixture
def own_cache(monkeypatch, tmp_path):
    """Keep compiled kernels in a folder of the test's own."""
    numba = pytest.importorskip("numba")
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))


@pytest.fixture
def own_precision():
    """Undo what the test does to mpmath's precision."""
    with mpmath.workdps(15):
        yield
