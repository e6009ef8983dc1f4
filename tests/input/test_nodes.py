"""Values at given sizes or steps."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from series_examples import SIZES, VALUES, energy
from verdicts import quiet

import antilimit as al
from antilimit._results.advice import warned


@pytest.mark.parametrize(("wrong", "right"), [("steps", "sizes"), ("sizes", "steps")])
def test_the_hint_for_swapped_nodes_leads_to_the_limit(wrong, right):
    n = np.array([2, 3, 4, 6, 8, 12, 16, 24])
    values, nodes = (1 + 1 / n) ** n, n if right == "sizes" else 1 / n
    with pytest.warns(al.AntilimitWarning):
        result = al.limit(values, **{wrong: nodes})
    with pytest.warns(al.AntilimitWarning, match=f"pass them as {right}="):
        warned(result, "", (nodes, None) if wrong == "sizes" else (None, nodes))
    assert al.limit(values, **{right: nodes}).value == pytest.approx(np.e, 1e-5)


@quiet
@pytest.mark.parametrize("method", ["auto", "powers", "bulirsch-stoer"])
def test_a_finite_size_table(method):
    result = al.limit(VALUES, method, sizes=SIZES)
    assert result.ok
    assert abs(result.value + 4 / math.pi) <= min(result.error, 1e-11)
    assert result.error < 1e-7


@quiet
@given(st.permutations(range(7)))
def test_the_order_does_not_matter_and_steps_are_inverse_sizes(order):
    values, steps = [VALUES[i] for i in order], [Fraction(1, SIZES[i]) for i in order]
    assert al.limit(values, "bulirsch-stoer", steps=steps) == al.limit(
        VALUES, "bulirsch-stoer", sizes=SIZES
    )


@quiet
def test_a_function_is_called_once_at_each_node():
    calls = []
    result = al.limit(lambda size: calls.append(size) or energy(size), sizes=iter(SIZES))
    assert (calls, result) == (SIZES, al.limit(VALUES, sizes=SIZES))


@quiet
def test_steps_that_fall_evenly_are_not_taken_for_a_sequence():
    result = al.limit(lambda h: math.sinh(h) / h, steps=[0.5, 0.4, 0.3, 0.2, 0.1])
    assert abs(result.value - 1) <= result.error < 1e-6
    with pytest.raises(al.InputError, match=r"epsilon ignores .* use bulirsch-stoer or powers"):
        al.limit(math.cos, "epsilon", steps=[0.5, 0.4, 0.3, 0.2, 0.1])
    assert al.limit(math.cos, "epsilon", steps=[0.8, 0.4, 0.2, 0.1, 0.05]).value == pytest.approx(1)


@quiet
@pytest.mark.parametrize("method", ["auto", al.get("powers", exponents=(1, 2))], ids=str)
def test_values_with_uncertainties(method):
    noise = 2e-5 * np.random.default_rng(3).standard_normal((12, 7))
    result = al.limit(VALUES + noise, method, sizes=SIZES, uncertainties=2e-5)
    assert np.all(abs(result.value + 4 / math.pi) <= result.error)
    assert np.median(result.error) < 1e-2


@quiet
@pytest.mark.parametrize(("method", "rows"), [("powers", 3), ("bulirsch-stoer", 40)])
def test_a_batch_at_nodes_along_its_first_axis(method, rows):
    factors = np.arange(1.0, rows + 1)
    result = al.limit(np.outer(VALUES[::-1], factors), method, sizes=SIZES[::-1], axis=0)
    assert np.all(abs(result.value + 4 / math.pi * factors) <= result.error)
    assert result.error.max() < 1e-6
    assert list(result.details.get("exponent", [1] * rows)) == [1] * rows


@quiet
@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ({"sizes": [4, 8, 8, 16]}, "sizes 1 and 2 are both 8"),
        ({"steps": [0.5, 0.2, 0, 0.1]}, "step 2 is 0; steps must be real and positive"),
        ({"sizes": [4, -8, 12, 16]}, "size 1 is -8"),
        ({"sizes": [4, 8, 12, math.inf]}, "size 3"),
        ({"sizes": [4, 8, 12, "x"]}, "size 3"),
        ({"sizes": [4, 8, 12]}, "4 values but 3 sizes"),
        ({"sizes": 4}, "sizes must be a list"),
        ({"sizes": [1, 2, 3, 4], "steps": [4, 3, 2, 1]}, "not both"),
        ({"sizes": range(1, 10**9)}, "more than"),
        ({"axis": 2}, "axis must be at most"),
        ({"start": 0.5}, "start must be an integer"),
        ({"start": -math.inf}, "needs `sum_series` and a function"),
    ],
)
@pytest.mark.parametrize("values", [VALUES[:4], [VALUES[:4]] * 20])
def test_bad_nodes_are_explained(values, nodes, message):
    with pytest.raises(al.AntilimitError, match=message):
        al.limit(values, **nodes)


@quiet
def test_one_node_is_too_few():
    with pytest.raises(al.InputError, match="too few"):
        al.limit(energy, sizes=[8])


def test_a_named_method_says_that_it_ignores_regular_nodes():
    sizes = [2, 4, 8, 16, 32, 64]
    values = [1 + 1 / n for n in sizes]
    assert "not used" in al.limit(values, "epsilon", sizes=sizes).details["nodes"]
    assert "nodes" not in al.limit(values, "rho", sizes=sizes).details
