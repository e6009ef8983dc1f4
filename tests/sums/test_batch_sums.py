"""The shapes of a batch of sums."""

import numpy as np
import pytest
from example_batches import C, Z
from verdicts import quiet

import antilimit as al

pytestmark = [quiet, pytest.mark.usefixtures("own_cache")]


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
