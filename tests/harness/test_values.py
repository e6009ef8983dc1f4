"""Convergence tables and tables of predictions, against printed ones."""

import math
import re
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
from paper_figures import METHODS, PREDICTIONS
from series_examples import log_series
from verdicts import quiet

import antilimit as al

pytestmark = quiet
EULER = al.Problem(
    "e",
    [(-1) ** n * math.factorial(n) for n in range(20)],
    z=Fraction(1, 3),
    answer="0.786251220765955",
)


def rows(comparison, **options):
    lines = comparison.to_markdown(show="values", **options).splitlines()
    return [line[2:-2].split(" | ") for line in lines if line.startswith("| ")]


@pytest.mark.parametrize("raw", [False, True])
def test_a_convergence_table_is_the_published_one(raw):
    # Weniger, Comput. Phys. Rep. 10 (1989) 189, Table 13-2.
    methods = ["levin-d", "weniger-delta"]
    found = al.compare(EULER, methods, terms=[7, 10], digits=14, tasks=["sum"], raw=raw)
    assert rows(found, by="terms") == [
        ["terms", "partial sum", *methods],
        ["7", f"{118 / 81:.14f}", "**0.7862**8225839245", "**0.78625**036724446"],
        ["10", "-13.138545953361", "**0.7862512**3599599", "**0.7862512**1903376"],
        ["exact", *["0.78625122076596"] * 3],
    ]
    assert "0.78628225839245 (4)" in str(found.table("terms", show="values"))
    assert r"$\phantom{-}\mathbf{0.7862}8225839245$" in found.to_latex(show="values")
    assert rows(found, digits=6)[1][2] == "**0.7862**82"


def test_every_printed_digit_is_correctly_rounded():
    sums = [sum(log_series(n)) for n in range(1, 41)]
    true = al.table(sums, "euler", exact=True).staircase()
    found = al.compare(log_series(40), "euler", terms=range(2, 41), digits=4, tasks="sum")
    assert [Fraction(row[2]) for row in rows(found)[1:]] == [round(x, 4) for x in true[1:]]


def test_the_table_has_the_last_entry_even_where_that_has_gone_wrong():
    terms = [1 / n**2 for n in range(1, 31)]
    found = al.compare(terms, "levin-u", terms=[30], tasks=["sum"])
    own = al.sum_series(terms, method="levin-u", raw=True).value
    (_, (_, _, cell)) = rows(found)
    assert float(cell) == pytest.approx(own, 1e-14)
    assert abs(own - found.trials[0].value) > 1e-4


@pytest.mark.parametrize("raw", [False, True])
def test_the_papers_predictions(raw):
    found = al.compare(
        log_series(17), METHODS, tasks=["predict"], count=4, digits=10, raw=raw, terms=[9, 13, 15]
    )
    header, *body = rows(found)
    columns = dict(zip(header, zip(*body, strict=True), strict=True))
    assert columns["n"] == ("13", "14", "15", "16")
    assert columns["true"] == ("-0.07142857143", "0.06666666667", "-0.06250000000", "0.05882352941")
    for method in METHODS:
        assert [x.replace("*", "") for x in columns[method]] == PREDICTIONS[method].split()
    assert [row[:2] for row in rows(found, by="terms")[-3:]] == [
        ["13", "16"],
        ["15", "15"],
        ["15", "16"],
    ]


def test_a_list_leaves_its_last_coefficients_to_be_predicted_under_their_own_indices():
    series = al.Series(log_series(9), first_index=1, index_step=2)
    found = al.compare(series, "aitken", count=3)
    assert [row[0] for row in rows(found, task="predict")] == ["n", "13", "15", "17"]


@pytest.mark.parametrize(
    ("value", "answer", "cell"),
    [
        ("0.99996", 1, "**0.9999**6"),
        ("0.999999", 1, "**1.00000**"),
        ("1.23456", "-1.23456", "1.23456"),
        ("11.2345", "1.23450", "11.23450"),
        ("1.23999e-9", "1.23456e-9", "**1.23**999e-9"),
        ("123999", "123456", "**123**999"),
        ("3e20", "1.5", "3.00000e20"),
        ("0.00012", 0, "**0.000**120"),
        ("1.25-0.333j", "1.251-0.3333j", "**1.25**000-**0.333**00i"),
    ],
)
def test_only_digits_that_agree_are_bold(value, answer, cell):
    problem = al.Problem.sequence("p", [value], answer=answer)
    found = al.compare(problem, "aitken", digits=6, raw=True)
    assert rows(found)[1][1] == cell


@pytest.mark.parametrize("answer", [math.log(2), mpmath.log(2), "0.693147180559945"])
def test_an_answer_is_not_given_digits_that_it_lacks(answer):
    found = al.compare(log_series(9), "aitken", answer=answer, digits=30, terms=[9], raw=True)
    assert rows(found)[-1][1] == "0.693147180559945"


@pytest.mark.parametrize("container", [np.array, lambda c: pd.Series(c, index=range(5, 14))])
def test_true_coefficients_are_found_by_position_in_any_container(container):
    c = list(map(float, log_series(9)))
    found, listed = (al.compare(x, "aitken", count=2) for x in (container(c), c))
    assert rows(found, task="predict") == rows(listed, task="predict")


def test_of_several_problems_one_must_be_chosen():
    found = al.compare(["ln2", "zeta2"], "rho", terms=[6], tasks=["sum"])
    with pytest.raises(al.InputError, match="problem='ln2'"):
        found.table(show="values")
    assert re.match(r"1\.644934", rows(found, problem="zeta2")[-1][1])
    with pytest.raises(al.InputError, match="compare with digits=20"):
        found.table(show="values", problem="ln2", digits=20)
    with pytest.raises(al.InputError, match="no predictions"):
        found.table(task="predict")
    with pytest.raises(al.InputError, match="one noise"):
        al.compare("ln2", "rho", terms=[6], noise=[0, 1e-3]).table(show="values")
