"""Frames and arrays of many series, along any axis."""

import math

import astropy.table
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from series_examples import floats, log_series
from verdicts import quiet

import antilimit as al

TERMS = [(-1) ** n / (n + 1) for n in range(12)]
SUMS = np.cumsum(TERMS)


def same(a, b):
    return np.array_equal(a.value, b.value) and np.array_equal(a.error, b.error)


FRAMES = {
    "pandas": pd.DataFrame,
    "nullable": lambda columns: pd.DataFrame({name: pd.array(x) for name, x in columns.items()}),
    "polars": pl.DataFrame,
    "astropy": astropy.table.Table,
}


@quiet
@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
def test_each_column_of_a_frame_keeps_its_precision(frame):
    columns = {"filled": SUMS.astype(np.float32), "unit": SUMS}
    found = al.limit(frame(columns), axis=0)
    assert list(found.error) == [al.limit(x).error for x in columns.values()]
    assert same(al.limit(frame(columns)["filled"]), al.limit(columns["filled"]))
    single = {"a": columns["filled"], "b": columns["filled"]}
    assert list(al.limit(frame(single), axis=0).error) == [found.error[0]] * 2


@quiet
@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
def test_a_frame_is_never_transposed(frame):
    columns = {"a": 2 ** np.arange(8), "b": 3 ** np.arange(8)}
    assert al.predict(frame(columns), axis=0).values.tolist() == [pytest.approx([256, 6561])]
    assert al.limit(frame(columns)).value.shape == (8,)


@quiet
def test_labels_are_not_taken_for_the_attributes_of_a_container():
    labels = ["filled", "columns", "unit", "magnitude", "_mask", "to", *"abcdef"]
    assert same(al.limit(pd.Series(SUMS, labels)), al.limit(list(SUMS)))
    with pytest.raises(al.InputTypeError, match="collect"):
        al.limit(pl.LazyFrame({"a": SUMS}), axis=0)


@pytest.mark.slow
@quiet
@pytest.mark.parametrize("count", [1, 3, 4])
def test_predictions_along_an_axis_print_as_their_transpose(count):
    columns = np.array([TERMS, np.square(TERMS), np.multiply(TERMS, 7)]).T
    assert str(al.predict(columns, count, axis=0)) == str(al.predict(columns.T, count))


@quiet
@pytest.mark.parametrize(
    "keywords",
    [
        {"sizes": range(12, 0, -1), "z": 0.5},
        {"sizes": [1] * 12, "uncertainties": 0.1},
        {"sizes": range(11)},
        {"steps": range(-1, -13, -1)},
        {"uncertainties": -1},
        {"uncertainties": [1] * 5},
        {"uncertainties": 1j},
        {"digits": 0},
        {"digits": 20, "exact": True},
        {"z": "half"},
        {"z": None},
        {"z": math.nan},
        {"method": "rre"},
        {"raw": True},
    ],
    ids=str,
)
@pytest.mark.parametrize("rows", [[TERMS], [TERMS] * 2, np.array([TERMS] * 20)], ids=len)
def test_a_batch_refuses_what_one_series_does(keywords, rows):
    for source in (TERMS, rows):
        with pytest.raises(al.AntilimitError):
            al.sum_series(source, **keywords)


@quiet
def test_tables_that_hold_no_columns_of_numbers_are_refused():
    table = astropy.table.Table({"a": SUMS, "b": np.ones((12, 2))})
    for source in (table, table[0], xr.Dataset({"a": ("n", SUMS)})):
        with pytest.raises(al.InputTypeError):
            al.limit(source, axis=0)


@pytest.mark.parametrize("axis", [2, -3, 10**30])
def test_a_bad_axis_is_told_the_axes(axis):
    with pytest.raises(al.InputError, match=r"shape \(3, 8\) and the axes 0, 1") as caught:
        al.limit(np.ones((3, 8)), axis=axis)
    assert not isinstance(caught.value, al.TooLargeError)


@pytest.mark.slow
@quiet
def test_axis():
    rows = np.outer([1, 2, 3], floats(log_series(12))).reshape(3, 1, 12)
    turned, deviations = np.moveaxis(rows, -1, 1), 1e-12 * abs(rows)
    expected = al.sum_series(rows, uncertainties=deviations)
    found = al.sum_series(turned, uncertainties=np.moveaxis(deviations, -1, 1), axis=1)
    np.testing.assert_equal((found.value, found.error), (expected.value, expected.error))
    assert al.limit(list(rows[:, 0].cumsum(axis=1).T), axis=0).value == pytest.approx(
        expected.value[:, 0]
    )
    np.testing.assert_equal(
        al.predict(turned, 2, axis=1).values, np.moveaxis(al.predict(rows, 2).values, -1, 1)
    )
