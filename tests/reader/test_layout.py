"""Which rows and columns of a table hold the series."""

import io

import pytest
from verdicts import quiet

import antilimit as al

pytestmark = quiet


@pytest.mark.parametrize("column", ["y", None])
def test_sizes_beside_steps_are_no_index(column):
    text = "N,h,y\n10,0.1,1.01\n20,0.05,1.0025\n40,0.025,1.000625\n80,0.0125,1.00015625\n"
    series = al.read_series(io.StringIO(text), steps="h", column=column)
    assert al.limit(series).value == pytest.approx(1, abs=1e-9)


def test_a_row_may_start_with_a_large_number():
    assert list(al.read_series(io.StringIO("240, 2, 6, 20, 70"))) == [240, 2, 6, 20, 70]
