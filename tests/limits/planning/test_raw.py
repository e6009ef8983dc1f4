"""`raw=True` gives the last entry of a method's table."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest
from example_methods import Cubic
from series_examples import partial_sums
from verdicts import quiet

import antilimit as al
from antilimit._cli import main

pytestmark = quiet
ZETA2 = [1 / n**2 for n in range(1, 31)]
TRUE = math.pi**2 / 6


@pytest.mark.parametrize("method", ["levin-u", "epsilon", "theta", "rho"])
@pytest.mark.parametrize("options", [{}, {"digits": 30}, {"exact": True}], ids=str)
def test_raw_is_the_last_entry_of_the_table_with_an_error_that_holds(method, options):
    count = 9 if "exact" in options else 30
    sums = partial_sums([Fraction(1, n * n) for n in range(1, count + 1)] if options else ZETA2)
    result = al.limit(sums, method, raw=True, **options)
    assert abs(result.value - al.table(sums, method, **options).staircase()[-1]) < 1e-29
    assert abs(float(result.value) - TRUE) <= result.error + 3e-16
    assert not result.fallback


def test_raw_in_a_batch_and_for_an_extrapolator():
    batch = al.sum_series(np.tile(ZETA2, (20, 1)), method="levin-u", raw=True)
    assert set(batch.value) == {al.sum_series(ZETA2, method="levin-u", raw=True).value}
    fit = np.polyfit(1 / np.arange(25, 31), np.cumsum(ZETA2)[-6:], 3)[-1]
    assert al.sum_series(ZETA2, method=Cubic(), raw=True).value == pytest.approx(fit, 1e-9)


@pytest.mark.parametrize(
    ("source", "method", "message"),
    [
        (ZETA2, "auto", "name one method"),
        (lambda n: 0.5**n, "epsilon", "needs a list"),
        (ZETA2 * 100, "epsilon", r"at most \d+ numbers"),
    ],
)
def test_raw_is_refused_where_there_is_no_last_entry(source, method, message):
    with pytest.raises(al.AntilimitError, match=message):
        al.sum_series(source, method=method, raw=True)


def test_a_result_says_what_stands_in_for_the_last_entry(capsys):
    assert "an earlier entry of levin-u" in str(al.sum_series(ZETA2, method="levin-u"))
    plain = al.sum_series([0.5**n / (n + 1) for n in range(24)], method="richardson")
    assert (plain.fallback, "the plain sum" in str(plain)) == ("plain sum", True)
    assert not al.sum_series(ZETA2[:10], method="levin-u").fallback
    main(["sum", "--example", "log-near-pole", "--method", "richardson"])
    assert "method: the plain sum, which richardson does not improve" in capsys.readouterr().out
    main(["sum", "--example", "log-near-pole", "--method", "richardson", "--raw", "--json"])
    assert json.loads(capsys.readouterr().out)["entry"] == [23, 0]
