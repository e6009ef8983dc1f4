"""Batches, in NumPy blocks and in compiled kernels."""

import math
import os
import subprocess
import sys
import tracemalloc

import attrs
import numpy as np
import pytest
from series_examples import floats, log_series, partial_sums
from test_plugins import BareAitken

import antilimit as al
from antilimit._batches import kernels
from antilimit._input.data import Holds
from antilimit._sums import listed

pytestmark = pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
C = np.array(floats(log_series(11)))
Z = np.linspace(-0.8, 3, 39)
TERMS = C * Z[:, None] ** np.arange(11)


@pytest.fixture(autouse=True)
def own_cache(monkeypatch, tmp_path):
    numba = pytest.importorskip("numba")
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))


def awkward():
    """Ordinary series, and among them one of each kind that needs another path."""
    rows = TERMS.copy()
    rows[1] *= 1e-200
    rows[2] *= 1e200
    rows[3, 1::2] = 0
    rows[4, 5:] = 0
    rows[5, 4] = 0
    rows[6] = 0.5 ** np.arange(11)
    rows[7] = 1
    rows[9] = 0
    return rows


@pytest.mark.parametrize("method", ["auto", "aitken", "epsilon", "theta", "levin-v"])
def test_blocks_equal_single_calls(method):
    sums = awkward().cumsum(axis=1)
    batch = al.limit(sums, method)
    for i, row in enumerate(sums):
        single = al.limit(row, method)
        assert batch.ok[i] == single.ok
        assert abs(batch.value[i] - single.value) <= single.error
        if i > 9:
            assert (batch.value[i], batch.error[i]) == pytest.approx(
                (single.value, single.error), 1e-14
            )
            assert (batch.entry[0][i], batch.entry[1][i]) == single.entry
            assert (batch.method[i], batch.diverges[i]) == (single.method, single.diverges)


@pytest.mark.parametrize("method", ["aitken", "epsilon", "levin-u", "differential"])
def test_predictions_in_blocks_equal_single_calls(method):
    rows = awkward()
    batch = al.predict(rows, 2, method)
    for i, row in enumerate(rows):
        single = al.predict(row, 2, method)
        assert batch.values[i] == pytest.approx(single.values, rel=1e-6, abs=0)
        assert batch.ok[i] == single.ok


def test_z_broadcasts_against_the_leading_axes():
    result = al.sum_series(np.array([C, 2 * C])[:, None], Z + 0.01j, "epsilon")
    true = np.log(1 + Z + 0.01j) / (Z + 0.01j) * [[1], [2]]
    assert result.value.shape == result.status.shape == result.method.shape == (2, 39)
    assert np.all(abs(result.value - true) <= result.error)
    with pytest.raises(al.InputError, match="does not broadcast"):
        al.sum_series(np.array([C, C]), Z)


def test_an_empty_batch_has_empty_results():
    assert al.limit(np.empty((0, 5))).value.shape == (0,)
    assert al.predict(np.empty((0, 5)), 2).values.shape == (0, 2)


@pytest.mark.parametrize("z", [0, 0.5])
def test_tables_of_a_batch(z):
    rows = np.array([C, 3 * C])
    assert al.table([[1, 2, 4], [2, 4, 10]], "aitken", exact=True)[1, 0].tolist() == [0, 1]
    for build in (lambda x: al.table(x, "theta"), lambda x: al.term_table(x, z, "theta")):
        assert build(rows)[2, 1] == pytest.approx([build(row)[2, 1] for row in rows], 1e-13)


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


def test_complex_kernel(monkeypatch):
    z = Z + 1j
    compiled, plain, used = both_ways(monkeypatch, lambda: al.sum_series(C, z, "theta"))
    assert used
    assert compiled.value == pytest.approx(plain.value, 1e-9)
    assert np.all(abs(compiled.value - np.log(1 + z) / z) <= compiled.error)


def test_a_recursion_that_cannot_be_traced_falls_back_to_numpy(monkeypatch):
    @attrs.frozen
    class Guarded(BareAitken):
        def forward(self, s):
            return np.where(s.delta(0) == s.delta(1), s[2], super().forward(s))

    fallback, _, used = both_ways(monkeypatch, lambda: al.limit(TERMS.cumsum(axis=1), Guarded()))
    assert not used
    assert fallback.value == pytest.approx(al.limit(TERMS.cumsum(axis=1), "aitken").value, 1e-9)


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


def test_working_memory_does_not_grow_with_the_batch(monkeypatch):
    monkeypatch.setenv("ANTILIMIT_FAST", "0")
    extra = []
    for count in (20_000, 400_000):
        z = np.linspace(0.1, 1, count)
        tracemalloc.start()
        result = al.sum_series(C, z, "epsilon")
        kept, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        extra.append(peak - kept)
        assert result.ok.all()
    assert extra[1] < 1.5 * extra[0]


@pytest.mark.parametrize("method", ["epsilon", "levin-u"])
@pytest.mark.parametrize("call", [al.limit, al.sum_series])
def test_a_call_made_many_times_gives_what_it_gave_at_first(call, method):
    rows = [row[:10].tolist() for row in awkward()]
    rows = [partial_sums(row) for row in rows] if call is al.limit else rows
    listed._shortcut.cache_clear()
    first = [call(row, method=method) for row in rows]
    for _ in range(math.ceil(listed.CALLS / len(rows))):
        again = [call(row, method=method) for row in rows]
    holds = Holds.TERMS if call is al.sum_series else Holds.ELEMENTS
    assert listed._shortcut(al.get(method), holds, 10).function
    assert again == first
