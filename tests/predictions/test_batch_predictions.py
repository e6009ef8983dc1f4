"""Predictions for many series at once."""

import pytest
from example_batches import awkward
from verdicts import quiet

import antilimit as al

pytestmark = [quiet, pytest.mark.usefixtures("own_cache")]


@pytest.mark.slow
@pytest.mark.parametrize("method", ["aitken", "epsilon", "levin-u", "differential"])
def test_predictions_in_blocks_equal_single_calls(method):
    rows = awkward()
    batch = al.predict(rows, 2, method)
    for i, row in enumerate(rows):
        single = al.predict(row, 2, method)
        assert batch.values[i] == pytest.approx(single.values, rel=1e-6, abs=0)
        assert batch.ok[i] == single.ok
