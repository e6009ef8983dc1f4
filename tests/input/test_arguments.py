"""Iterators as arguments, and arguments that are refused."""

import itertools
import math

import numpy as np
import pytest
from series_examples import log_series
from verdicts import quiet

import antilimit as al

TERMS = [(-1) ** n / (n + 1) for n in range(12)]
SUMS = np.cumsum(TERMS)
ROWS = [list(SUMS), list(2 * SUMS), list(3 * SUMS)]
COLUMNS, SIZES = np.transpose(ROWS).tolist(), range(1, 13)


@pytest.mark.slow
@quiet
@pytest.mark.parametrize(
    "call",
    [
        lambda f: al.limit(f(SUMS[:6]), axis=0),
        lambda f: al.limit(f(COLUMNS), axis=0),
        lambda f: al.limit(f(ROWS)),
        lambda f: al.limit(f(ROWS * 10), axis=1),
        lambda f: al.limit(f(ROWS * 5), sizes=f(SIZES)),
        lambda f: al.limit(f(map(f, ROWS))),
        lambda f: al.limit([f(row) for row in ROWS], uncertainties=f([1e-9] * 12)),
        lambda f: al.limit(SUMS, f(["epsilon", "theta"]), uncertainties=f([1e-9] * 12)),
        lambda f: al.limit(f(SUMS), "epsilon", raw=True),
        lambda f: al.limit(f(COLUMNS), "rre", axis=0),
        lambda f: al.sum_series(f(TERMS), f([0.5, 1])),
        lambda f: al.sum_series(f(TERMS), uncertainties=f([1e-9] * 12), last=11),
        lambda f: al.sum_series(f(TERMS), uncertainties=f([1e-9] * 12)),
        lambda f: al.predict(f(COLUMNS), 2, f(["aitken"]), axis=0),
        lambda f: al.predict(f(ROWS), uncertainties=f([1e-9] * 12)),
        lambda f: al.table(f(SUMS), "rho", sizes=f(SIZES)),
        lambda f: al.table(f(ROWS), "rho"),
        lambda f: al.term_table(f(TERMS), 0.5, "aitken"),
        lambda f: al.approximant(f(TERMS[:5]), "epsilon"),
        lambda f: al.asymptotics(f(TERMS), uncertainties=f([1e-12] * 12)),
        lambda f: al.fixed_point(np.cos, f([1, 2])),
        lambda f: al.compare(al.Problem("p", f(TERMS)), f(["rho"]), terms=f([8])).trials[0].value,
        lambda f: al.Problem.sequence("p", f(SUMS), sizes=f(SIZES), uncertainties=f([1] * 12)).take(
            5
        ),
    ],
)
def test_an_iterator_works_wherever_a_list_does(call):
    assert str(call(iter)) == str(call(list))


@quiet
def test_an_iterator_without_end_is_refused_where_all_numbers_are_needed():
    with pytest.raises(al.InputError, match="needs a list"):
        al.limit(itertools.count(), "epsilon", raw=True)
    with pytest.raises(al.InputError, match="is a list where a number should be"):
        al.limit(lambda n: [1, n] if n else 1)


C = log_series(14)


@pytest.mark.parametrize(
    "options",
    [
        {"digits": 0},
        {"digits": 1.5},
        {"digits": 10**9},
        {"digits": 20, "exact": True},
        {"uncertainties": -1},
        {"uncertainties": [1, 2]},
        {"uncertainties": math.nan},
        {"method": 3},
    ],
)
@pytest.mark.parametrize("call", [al.limit, al.predict])
@pytest.mark.parametrize("numbers", [C, np.ones((20, 5))])
def test_bad_arguments(numbers, call, options):
    with pytest.raises(al.AntilimitError) as caught:
        call(numbers, **options)
    assert isinstance(caught.value, ValueError | TypeError)
