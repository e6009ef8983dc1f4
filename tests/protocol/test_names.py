"""Methods with options inside their names."""

from fractions import Fraction

import pytest
from series_examples import floats, log_series
from verdicts import quiet

import antilimit as al

pytestmark = quiet
LN2 = floats(log_series(12))


def test_variants_of_one_method_are_told_apart_by_names_that_work():
    terms = [n**-1.5 for n in range(1, 14)]
    result = al.sum_series(terms, method=["richardson", "richardson(exponent=1/2)"])
    assert al.get(result.method) == al.get("richardson", exponent=0.5)


@pytest.mark.parametrize(
    "name", ["levin-u(beta=5/2)", " levin-u ( beta = 2.5, ) ", "levin-u(beta='2.5')"]
)
def test_options_inside_a_name(name):
    method = al.get("levin-u", beta=Fraction(5, 2))
    assert al.get(name) == method
    assert al.table(LN2, name).staircase() == al.table(LN2, method).staircase()
    assert al.predict(LN2, method=name) == al.predict(LN2, method=method)
    assert al.compare(LN2, [name, "levin-u"], terms=[8]).trials[0].method == "levin-u(beta=5/2)"


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ([], "empty"),
        (["epsilon", "differential"], "only predicts"),
        (["epsilon", 3], "a method is a name"),
        ("epsilon,rho", "as a list"),
        ("levin-u(2)", "NAME=VALUE"),
        ("levin-u(beta=2", "brackets"),
        ("levin-u(gamma=2)", "no option 'gamma'"),
        ("levin-u(beta=__import__('os').getpid())", "bad option"),
        ("levin-w(beta=2)", "unknown method 'levin-w'"),
        ("auto(beta=2)", "named method"),
        (f"levin-u(beta={'(' * 5000})", "characters long"),
    ],
)
def test_a_bad_choice_is_explained(method, message):
    with pytest.raises(al.AntilimitError, match=message):
        al.limit(LN2, method)
