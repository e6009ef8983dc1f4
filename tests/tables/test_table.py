"""Tables that break down or are very deep."""

import math
import sys

import pytest
from series_examples import floats, log_series, partial_sums

import antilimit as al


def test_a_vanishing_c_is_reported_by_its_entry():
    c = [5, 1, 2, 4, 9]  # C(1, 0) = 0, since 1, 2, 4 is geometric
    with pytest.warns(al.AntilimitWarning, match=r"entry \(2, 0\) does not exist"):
        result = al.predict(c, method="aitken")
    assert (result.status, result.values) == (al.Status.BREAKDOWN, (20.25,))
    with pytest.raises(al.BreakdownError, match=r"\(2, 0\)"):
        al.term_table(c, 0, "aitken")[2, 0]


@pytest.mark.parametrize("options", [{}, {"digits": 20}, {"exact": True}])
def test_a_table_names_the_cell_that_broke_down(options):
    table = al.table([1.0, 2.0, 3.0, 5.0, 6.0, 9.0], "aitken", **options)
    with pytest.raises(al.BreakdownError, match=r"no entry \(2, 0\): \(1, 0\) divides by zero"):
        table[2, 0]
    with pytest.warns(al.AntilimitWarning, match=r"\(1, 0\)"):
        assert all(map(math.isfinite, table.staircase()))
    with pytest.raises(al.InputError, match="not an entry"):
        table[3, 0]


@pytest.mark.slow
def test_a_deep_table_needs_no_recursion_and_a_larger_one_is_refused():
    sums = floats(partial_sums(log_series(sys.getrecursionlimit())))[:1000]
    assert al.table(sums, "levin-t").orders == 1000
    with pytest.raises(al.TooLargeError, match="at most 1,000"):
        al.table([1.0] * 100_000, "epsilon")
