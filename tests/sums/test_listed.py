"""Sums of one list, however long it is and however often it is summed."""

import math

import mpmath
import pytest
from example_batches import awkward
from series_examples import partial_sums
from verdicts import quiet

import antilimit as al
from antilimit._input.data import Holds
from antilimit._sums import listed


@quiet
@pytest.mark.usefixtures("own_cache")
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


def test_a_result_does_not_depend_on_earlier_calls():
    def zeta(digits):
        return al.sum_series(lambda n: 1 / mpmath.mpf(n) ** 3, start=1, digits=digits)

    first, _, _, again = map(zeta, (41, 45, 38, 41))
    assert first == again
    with mpmath.workdps(60):
        assert abs(first.value - mpmath.zeta(3)) <= first.error < 1e-40


@quiet
def test_ten_thousand_terms_lose_nothing_to_their_partial_sums():
    result = al.sum_series([1 / n**2 for n in range(1, 10_001)])
    assert result.value == pytest.approx(math.pi**2 / 6, rel=1e-15)
