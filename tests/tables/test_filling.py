"""The entries of a table are sharp, alone and in a batch."""

import warnings
from fractions import Fraction

import numpy as np
import pytest
from example_batches import C
from verdicts import quiet

import antilimit as al
from antilimit._tables import cost, filling


@quiet
@pytest.mark.usefixtures("own_cache")
@pytest.mark.parametrize("z", [0, 0.5])
def test_tables_of_a_batch(z):
    rows = np.array([C, 3 * C])
    assert al.table([[1, 2, 4], [2, 4, 10]], "aitken", exact=True)[1, 0].tolist() == [0, 1]
    for build in (lambda x: al.table(x, "theta"), lambda x: al.term_table(x, z, "theta")):
        assert build(rows)[2, 1] == pytest.approx([build(row)[2, 1] for row in rows], 1e-13)


ROUGH = [Fraction(1, n * n + 1) + Fraction(1, 2**n + 1) for n in range(200)]


def test_a_table_is_refused_rather_than_left_blurred(monkeypatch):
    monkeypatch.setattr(cost, "MAX_TABLE_SECONDS", 0.1)  # enough for the first precision only
    with pytest.raises(al.TooLargeError, match="fewer elements"):
        al.table(ROUGH[:150], "theta")


def test_blocks_do_not_change_the_table_of_a_batch(monkeypatch):
    rows = np.random.default_rng(0).random((7, 3, 9))
    whole = al.table(rows, "levin-u")
    monkeypatch.setattr(filling, "MAX_BYTES", 14_000)
    blocks = al.table(rows, "levin-u")
    assert all(np.array_equal(whole[entry], blocks[entry]) for entry in whole)


@pytest.mark.parametrize("sizes", [[2, 3, 5, 8, 9, 14, 20, 21], [2**n for n in range(8)]])
@pytest.mark.parametrize(
    "name", [name for name in al.methods() if isinstance(al.get(name), al.Transformation)]
)
def test_no_table_ignores_sizes_in_silence(name, sizes):
    values = [1 + 1 / (x + 0.3) ** 0.7 for x in sizes]
    with warnings.catch_warnings(record=True, action="always") as caught:
        given = al.table(values, name, sizes=sizes).column(1)
    is_ignored = given == al.table(values, name).column(1)
    assert is_ignored == any("ignores sizes" in str(warning.message) for warning in caught)
    assert not (is_ignored and name in ("rho", "richardson"))
