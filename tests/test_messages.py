"""What results, comparisons and the kit say."""

from fractions import Fraction

import numpy as np
import pytest

import antilimit as al
from antilimit._results.advice import warned
from antilimit.testing import ConformanceError, check_method, reports
from antilimit_levin import LevinU

LONG = [10**5000 * (1 + Fraction(1, 2**n)) for n in range(10)]


@pytest.mark.parametrize(
    "call",
    [
        lambda: al.limit(LONG, exact=True),
        lambda: al.limit([LONG, LONG], exact=True),
        lambda: al.limit([al.ExactComplex(x, x) for x in LONG], "aitken", exact=True),
        lambda: al.predict([10**5000 * 2**n for n in range(10)], 1, exact=True),
    ],
)
def test_a_repr_holds_integers_of_any_length(call):
    assert "0" * 4990 in repr(call())


def test_a_series_of_long_integers_has_a_repr():
    assert "a very long Fraction" in repr(al.Series(LONG))


def test_equal_notes_are_given_once():
    sizes = [1, 2, 4, 5, 9, 11, 12]
    series = al.Series([1 / n for n in sizes], sizes=sizes)
    text = str(al.compare(series, ["borel", "epsilon", "theta", "levin-u(beta=2)"], terms=[6]))
    assert text.count("ignores sizes") == 1
    assert "borel: cannot predict" in str(al.compare("ln2", ["borel", "epsilon"], terms=[6]))


@pytest.mark.parametrize("axis", [2, -3, 10**30])
def test_a_bad_axis_is_told_the_axes(axis):
    with pytest.raises(al.InputError, match=r"shape \(3, 8\) and the axes 0, 1") as caught:
        al.limit(np.ones((3, 8)), axis=axis)
    assert not isinstance(caught.value, al.TooLargeError)


@pytest.mark.parametrize(("wrong", "right"), [("steps", "sizes"), ("sizes", "steps")])
def test_the_hint_for_swapped_nodes_leads_to_the_limit(wrong, right):
    n = np.array([2, 3, 4, 6, 8, 12, 16, 24])
    values, nodes = (1 + 1 / n) ** n, n if right == "sizes" else 1 / n
    with pytest.warns(al.AntilimitWarning):
        result = al.limit(values, **{wrong: nodes})
    with pytest.warns(al.AntilimitWarning, match=f"pass them as {right}="):
        warned(result, "", (nodes, None) if wrong == "sizes" else (None, nodes))
    assert al.limit(values, **{right: nodes}).value == pytest.approx(np.e, 1e-5)


def test_the_kit_checks_a_combination_and_mentions_waives():
    class Wrong(LevinU):
        def combination(self, k, n):
            return super().combination(k, n + 1)

    assert "combination" in check_method(LevinU())
    with pytest.raises(ConformanceError, match=r"`combination` disagrees .* entry .*`waives`"):
        check_method(Wrong())


def test_an_inherited_combination_that_is_not_used_is_no_fault():
    class Flat(LevinU):
        waives = dict.fromkeys(["model-sequence"], "it has other weights")

        def weight(self, k, b):
            return 1

    report = next(r for r in reports(Flat()) if r.name == "combination")
    assert report.failure is None
    assert "inherited" in report.note


def test_floats_that_cannot_give_the_digits_are_named_as_the_cause():
    with pytest.warns(al.AntilimitWarning, match="too few digits for digits=25; let it compute in"):
        al.sum_series(lambda n: n**-1.5, start=1, digits=25, max_terms=100)
