"""Compiled kernels and their cache."""

import os
import re
import subprocess
import sys

import attrs
import numpy as np
import pytest
from example_batches import TERMS, C, Z, awkward
from example_methods import BareAitken
from subprocesses import run_program
from verdicts import quiet

import antilimit as al
from antilimit._batches import kernels


def both_ways(monkeypatch, call):
    """The result with and without a kernel, and whether there was one."""
    made, original = [], kernels.kernel
    monkeypatch.setattr(kernels, "kernel", lambda *x: made.append(original(*x)) or made[-1])
    results = []
    for setting in "10":
        monkeypatch.setenv("ANTILIMIT_FAST", setting)
        results.append(call())
    assert made[1] is None
    return *results, made[0] is not None


@pytest.mark.slow
@quiet
@pytest.mark.usefixtures("own_cache")
@pytest.mark.parametrize(
    "call",
    [
        lambda: al.limit(awkward().cumsum(axis=1), "epsilon"),
        lambda: al.limit(np.where(TERMS > 5, np.nan, TERMS).cumsum(axis=1)[::-1], BareAitken()),
        lambda: al.sum_series(C, Z, "levin-u", uncertainties=1e-7),
        lambda: al.sum_series(C[:8], Z),
        lambda: al.sum_series(C * (np.arange(11) % 2), Z, "aitken"),
        lambda: al.predict(awkward(), 1, "theta"),
        lambda: al.predict(TERMS, 3, "weniger-delta"),
        lambda: al.predict(TERMS[:, :7], 2, BareAitken()),
    ],
)
def test_kernels_agree_with_numpy_to_the_bit(monkeypatch, call):
    compiled, plain, used = both_ways(monkeypatch, call)
    assert used
    np.testing.assert_equal(attrs.asdict(compiled), attrs.asdict(plain))


@pytest.mark.slow
def test_full_optimisation_changes_no_bit(tmp_path):
    code = """
        n = np.arange(11)
        sums = np.cumsum((-1.0) ** n / (n + np.linspace(1, 2, 99)[:, None]), axis=1)
        for os.environ["ANTILIMIT_FAST"] in "01":
            r = al.limit(sums, "epsilon")
            print("numba" in sys.modules, r.value.tobytes().hex(), r.error.tobytes().hex())
    """
    output = run_program(code, NUMBA_OPT="3", NUMBA_CACHE_DIR=str(tmp_path))
    plain, compiled = (line.split() for line in output.splitlines())
    assert (plain[0], compiled[0]) == ("False", "True")
    assert plain[1:] == compiled[1:]


@pytest.mark.slow
@quiet
@pytest.mark.usefixtures("own_cache")
def test_complex_kernel(monkeypatch):
    z = Z + 1j
    compiled, plain, used = both_ways(monkeypatch, lambda: al.sum_series(C, z, "theta"))
    assert used
    assert compiled.value == pytest.approx(plain.value, 1e-9)
    assert np.all(abs(compiled.value - np.log(1 + z) / z) <= compiled.error)


@quiet
@pytest.mark.usefixtures("own_cache")
def test_a_recursion_that_cannot_be_traced_falls_back_to_numpy(monkeypatch):
    @attrs.frozen
    class Guarded(BareAitken):
        def forward(self, s):
            return np.where(s.delta(0) == s.delta(1), s[2], super().forward(s))

    fallback, _, used = both_ways(monkeypatch, lambda: al.limit(TERMS.cumsum(axis=1), Guarded()))
    assert not used
    assert fallback.value == pytest.approx(al.limit(TERMS.cumsum(axis=1), "aitken").value, 1e-9)


@pytest.mark.slow
@quiet
@pytest.mark.usefixtures("own_cache")
def test_kernels_are_cached_across_processes_and_a_damaged_cache_is_replaced(tmp_path):
    code = (
        "import sys, numpy as np, antilimit as al\n"
        "al.limit(np.ones((100, 5)), 'aitken'); assert 'numba' not in sys.modules\n"
        "print(al.limit(np.tile(1 + 0.5 ** np.arange(6), (50_000, 1)), 'aitken').value.max())"
    )
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_DEBUG_CACHE": "1"}
    environment.pop("ANTILIMIT_FAST", None)

    def run():
        command = [sys.executable, "-c", code]
        output = subprocess.check_output(command, env=environment, text=True)
        assert output.endswith("1.0\n")
        return output

    assert "data saved" in run()
    assert "data loaded" in run()
    for file in tmp_path.rglob("*.nb?"):
        file.write_bytes(b"damaged")
    run()
    assert "data loaded" in run()


BATCH = """
    print(al.limit(np.tile(1 + 0.5 ** np.arange(6), (50_000, 1)), "aitken").value.max())
"""


@pytest.mark.slow
@pytest.mark.usefixtures("own_precision")
def test_a_large_batch_needs_no_compiler():
    assert run_program(BATCH, NUMBA_DISABLE_JIT="1", ANTILIMIT_FAST="1") == "1.0\n"


@pytest.mark.slow
@pytest.mark.usefixtures("own_precision")
def test_a_cached_kernel_with_a_zeroed_block_is_compiled_again(tmp_path):
    pytest.importorskip("numba")
    code = """
        import pathlib
        from antilimit._batches import kernels
        def call():
            kernels._compiled.cache_clear()
            rows = np.tile(1 + 0.5 ** np.arange(6), (50_000, 1))
            assert (al.limit(rows, "aitken").value == 1).all()
        call()
        (file,) = pathlib.Path(os.environ["NUMBA_CACHE_DIR"]).rglob("*.nbc")
        content = bytearray(file.read_bytes())
        content[512:1536] = bytes(1024)  # within the machine code, so that it still unpickles
        file.write_bytes(content)
        call()
        call()
    """
    log = run_program(
        code, NUMBA_CACHE_DIR=str(tmp_path), NUMBA_DEBUG_CACHE="1", ANTILIMIT_FAST="1"
    )
    assert re.findall(r"data (\w+)", log) == ["saved", "loaded", "saved", "loaded"]
