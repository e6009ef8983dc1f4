"""Floats run by columns, and give what the same recursion gives cell by cell."""

import math

import pytest
from example_methods import BareAitken
from verdicts import quiet

import antilimit as al
from antilimit._lattice import columns, runner

pytestmark = quiet
LATTICES = [name for name in al.methods() if isinstance(al.get(name), al.Transformation)]


@pytest.mark.parametrize("method", [*LATTICES, BareAitken()], ids=str)
@pytest.mark.parametrize("unit", [1, 1 + 2j])
def test_the_value_is_that_entry_of_the_table(method, unit):
    elements = [unit * (2 + (-0.8) ** n / (n + 1.5) + 1 / (n + 2) ** 2) for n in range(11)]
    result = al.limit(elements, method)
    assert result.value == pytest.approx(al.table(elements, method)[result.entry], rel=1e-13)


def test_a_strangers_method_runs_by_columns_too(monkeypatch):
    elements = [1 + (-1) ** n / (n + math.pi) for n in range(12)]
    expected = al.table(elements, BareAitken()).staircase()[-1]
    monkeypatch.setattr(runner.Lattice, "extend", None)
    assert columns.runs_by_columns(BareAitken())
    assert al.limit(elements, BareAitken()).value == expected
