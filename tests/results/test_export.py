"""What is saved as CSV does nothing in a spreadsheet."""

import csv
import io

import pytest
from example_methods import Failing

import antilimit as al

LN2 = [(-1) ** n / (n + 1) for n in range(6)]


@pytest.mark.slow
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "name", ["a;=1+1", "a; +1", 'a;"=1+1"', "a,b;-1;@c", "a,=1", " =1", "a\t=1", "a\n=1", ";;=1"]
)
def test_no_cell_is_a_formula_whatever_a_spreadsheet_splits_at(name, delimiter):
    text = al.compare({name: LN2}, Failing(), terms=[5]).to_csv()
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
    assert len(cells) > 2
    assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))]


def test_harmless_names_and_negative_numbers_are_saved_as_they_are():
    name = "a; b, c-d = 1"
    text = al.compare({name: [-c for c in LN2]}, "aitken", terms=[5]).to_csv()
    row = next(csv.DictReader(io.StringIO(text)))
    assert row["problem"] == name
    assert float(row["value"]) == pytest.approx(-0.693, abs=1e-3)
