"""What the warnings say."""

import pytest

import antilimit as al


def test_equal_notes_are_given_once():
    sizes = [1, 2, 4, 5, 9, 11, 12]
    series = al.Series([1 / n for n in sizes], sizes=sizes)
    text = str(al.compare(series, ["borel", "epsilon", "theta", "levin-u(beta=2)"], terms=[6]))
    assert text.count("ignores sizes") == 1
    assert "borel: cannot predict" in str(al.compare("ln2", ["borel", "epsilon"], terms=[6]))


def test_floats_that_cannot_give_the_digits_are_named_as_the_cause():
    with pytest.warns(al.AntilimitWarning, match="too few digits for digits=25; let it compute in"):
        al.sum_series(lambda n: n**-1.5, start=1, digits=25, max_terms=100)
