"""Batches in NumPy blocks give what single calls give."""

import tracemalloc

import mpmath
import numpy as np
import pytest
from example_batches import TERMS, C, awkward
from hypothesis import example, given, settings
from hypothesis import strategies as st
from verdicts import assert_enough_ok, quiet

import antilimit as al

pytestmark = quiet


@pytest.mark.usefixtures("own_cache")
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


@pytest.mark.usefixtures("own_cache")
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


NUMBERS = st.one_of(
    st.sampled_from([0.0, 1.0, 2.0, -1.0, 0.5]),
    st.floats(-10, 10),
    st.floats(allow_nan=False, allow_infinity=False),
)
RUNS = st.lists(st.tuples(NUMBERS, st.integers(1, 3)), min_size=1, max_size=12).map(
    lambda runs: [x for x, count in runs for _ in range(count)]
)


@pytest.mark.slow
@settings(max_examples=120)
@given(RUNS, RUNS, st.sampled_from(["auto", "aitken", "epsilon", "levin-u"]), st.booleans())
@example(
    [2, 2, 2, 2.15, 2.32, 2.24, 2.17, 2.12], [2, 2, 2, 2.37, 2.17, 2.2, 2.12, 2.02], "auto", False
)
@example(
    [1, *[0] * 5, *[-1] * 3, 0, 0, 0, *[-1] * 3, 0, 0, -1, -1, 0, 0, 0, 8e-83, 1],
    [1],
    "auto",
    False,
)
@example([0, 0, 0, 0, 0, 1], [0, 0, 1, 1], "auto", True)
def test_any_floats_give_a_result_and_a_batch_agrees(one, other, method, is_series):
    call, rows = al.sum_series if is_series else al.limit, [one, (other * len(one))[: len(one)]]
    batch = call(np.repeat(np.array(rows, float), 10, axis=0), method=method)
    for i, row in zip((0, 10), rows, strict=True):
        single = call(list(map(float, row)), method=method)
        if single.ok and batch.ok[i]:
            apart = abs(mpmath.mpf(single.value) - batch.value[i])
            assert apart <= single.error + batch.error[i]


@pytest.mark.parametrize("method", ["auto", "aitken", "epsilon", "levin-u"])
def test_enough_ordinary_floats_are_ok_alone_and_in_a_batch(method):
    assert_enough_ok((al.sum_series(row, method=method) for row in TERMS.tolist()), 37)
    assert_enough_ok([al.sum_series(TERMS, method=method)], 1)


@pytest.mark.parametrize("count", [20, 400])
def test_a_series_gets_the_same_result_whatever_the_others_need(count):
    n, z = np.arange(24), np.linspace(0.2, 1, count)[:, None]
    easy, hard = (-z) ** n / (n + 1), (n + 1) ** -(1 + z)
    mixed = al.sum_series(np.stack([easy, hard], axis=1))
    for i, rows in enumerate([easy, hard]):
        alone = al.sum_series(rows)
        assert mixed.value[:, i].tolist() == alone.value.tolist()
        assert mixed.error[:, i].tolist() == alone.error.tolist()
