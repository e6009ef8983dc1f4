"""What programs print, labels beside the numbers, and numbers used as labels."""

import io
from decimal import Decimal
from fractions import Fraction

import pandas as pd
import pytest

from antilimit._errors import InputError, TooLargeError
from antilimit._numbers.literals import ExactComplex
from antilimit._reader import read_series


def read(text, **options):
    return read_series(io.StringIO(text), **options)


def exact(text):
    return tuple(map(Fraction, text.split()))


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("%12 = [1, 3, 11, 45]", 0),
        ("? Vec(f)\ntime = 2 ms.\n%1 = [1, 3,\n 11, 45]~\n? ", 0),
        ("(09:15) gp > v\n%2 = Vecsmall([1, 3, 11, 45])", 0),
        ("%1 = [1, 3, 11, 450.00000000000 E-1]", 0),
        ("%1 = the counts\n1\n3\n11\n45", 0),
        ("[1]  1  3 11 45", 0),
        ('> print(x, 3)\n [1] "1" "3" "11"\n [4] "45"\n> ', 0),
        ("     [,1] [,2]\n[1,]    2    1\n[2,]    3    3\n[3,]    4   11\n[4,]    5   45", 2),
        ("     [,1] [,2] [,3]\n[1,] 1 3 11\n     [,4]\n[1,] 45", 0),
        (">> c\n\nc =\n\n     1     3    11    45\n", 0),
        ("ans =\n\n     1\n     3\n    11\n    45\n", 0),
        ("c =\n  Columns 1 through 3\n  1  3  11\n  Column 4\n  45\n>>", 0),
        ("c =\n Columns 1 and 2:\n  1  3\n Columns 3 and 4:\n  11 45", 0),
        ("c =\n 1.0e+02 *\n Columns 1 through 3\n 0.0100 0.0300 0.1100\n Column 4\n 0.4500", 0),
        ("c =\n 4×1 single column vector\n 1.0e+02 *\n 0.0100\n 0.0300\n 0.1100\n 0.4500", 0),
        ("%I A123456\n%S A123456 1,3,\n%T A123456 11,\n%U A123456 45\n%O A123456 -1,2", -1),
        ("Search: id:a123456\n%S A123456 9,9,9,9\n%V A123456 1,3,11,45\n%O A123456 3,2", 3),
        ('[{"number": 5, "data": "1,3,11,45", "comment": ["7"], "offset": "2,2"}]', 2),
        ("A123456 Some paths.\n1, 3, 11, 45\n(list; graph; refs)\nOFFSET\n1,2", 1),
        ("A123456 ,1,3,11,45,", 0),
        ("step 2 sum 1\nstep 3 sum 3\nstep 4 sum 11\nstep 5 sum 45\nAll done", 2),
        ("Results\nn=1, E=1\nn=2, E=3\nn=3, E=11\nn=4, E=45", 1),
        ("".join(f"order {n}: gap = {c} eV\n" for n, c in enumerate([1, 3, 11, 45])), 0),
        ('n,"the\ncount",note\n0,1,"a # b\n\nc, ""d"""\n1,3,\n2,11,"x\r\n7"\n3,45,', 0),
        ('c;a;b\n1;"p\nq";"r\ns"\n3;;\n11;;\n45;;', 0),
        ("3D 1 3 11 45", 0),
        ("year,a,b,c,d\n2019,1,3,11,45", 0),
        ("T,c2,c3,c4,c5\n0.5,1,3,11,45", 2),
        ("d n=1 n=2 n=3 n=4\n3D 1 3 11 45", 1),
        ("n=1 n=2 n=3 n=4\n3 1 3 11 45", 1),
        ("n=1 n=2 n=3 n=4\n1 3 11 45", 1),
        ("Walks\ndim,1,2,3,4\n3,1,3,11,45", 1),
        (",0,1,2,3\n7,1,3,11,45", 0),
        ("V1,V2,V3,V4\n1,3,11,45", 0),
        ("a,b,c,d\n1,3,11,45", 0),
        ("Series expansion of 1 + x^2\n1\n3\n11\n45", 0),
        ("c1,c2,c3,c4\n1,3,11,45", 0),
        ("run_1 run_2 run_3 run_4\n1 3 11 45", 0),
        ("c0, c1, c2, c3\n1 3 11 45", 0),
        ("E0,d1,d2,d3\n1,3,11,45", 0),
        ("constant,x^1,x^2,x^3\n1,3,11,45", 0),
        ("c2,c3,c4,c5\n1,3,11,45", 2),
        ("1\n3\n11\n45\nThe remainder is + O(x^4)", 0),
        ("Column 1\nn;c\n1;1\n2;3\n3;11\n4;45", 1),
        ("Column 1\n[1, 3, 11, 45]", 0),
        ("Column 1\n1\n3\n11\n45", 0),
        ("n=1,1\nn=2,3\nn=3,11\nn=4,45", 1),
        ("step 2 sum 1\nstep 3 sum 3\nstep 4 sum 11\nstep 5 sum 45\n...", 2),
        ("  n  c\n1 0  1\n2 1  3\n3 2 11\n4 3 45", 0),
        ("List([1, 3, 11, 45])", 0),
        ("[2, 1; 3, 3; 4, 11; 5, 45]", 2),
        ("%S A123456 9,9,9\nc = [1, 3, 11, 45]", 0),
        ('{"data": "1,234", "c": [1, 3, 11, 45]}', 0),
        ('{"c": {"2": 1, "3": 3, "4": 11, "5": 45}}', 2),
        ('{"n":{"0":1,"1":2,"2":3,"3":4},"c":{"0":1,"1":3,"2":11,"3":45}}', 1),
        ("z^1 1\nz^2 3\nz^3 11\nz^4 45", 1),
    ],
)
def test_every_form_gives_the_same_series(text, first):
    series = read(text)
    assert (series.coefficients, series.indices) == ((1, 3, 11, 45), range(first, first + 4))


@pytest.mark.parametrize(
    ("text", "first", "expected"),
    [
        ("1 - t/2 + (3*t^3)/8 + O[t]^5", 0, "1 -1/2 0 3/8 0"),
        ("%4 = x - 1/6*x^3 + O(x^4)", 1, "1 0 -1/6"),
        ("1 - x**2/2 +\n x**4/24 + O(x**5)", 0, "1 0 -1/2 0 1/24"),
        ("Out[2]= 1 + 2 eps + (5 eps^2)/\n 3\n - eps^3 + O[eps]^4", 0, "1 2 5/3 -1"),
        ("f(g) = 1 − 0.5g + 2.5e-1g² + …", 0, "1 -1/2 1/4"),
        ("Free energy:\n-x^2/2! + x^3/3! - x^4/(2^2*3)", 2, "-1/2 1/6 -1/12"),
        ("q^-2 + 3/q + 744 + O(q)", -2, "1 3 744"),
        ("G.f. = 1 + x + 2*x^2 + ...", 0, "1 1 2"),
        ("1 + 2.5*10^-1*x + 1.5*10^(2) x^2", 0, "1 1/4 150"),
        ("  realprecision = 19 significant digits (9 digits displayed)\n1 + x^2", 0, "1 0 1"),
        ("3*x^2 - x + 7", 0, "7 -1 3"),
        (r"$1 - \frac{z}{2} + \frac{3 z^{2}}{8} + \mathcal{O}\left(z^{3}\right)$", 0, "1 -1/2 3/8"),
        ("SeriesData[x, 0, {1, 0, -1/2}, 1, 5, 1]", 1, "1 0 -1/2 0"),
    ],
)
def test_a_power_series_gives_the_coefficient_of_each_power(text, first, expected):
    series = read(text)
    assert (series.coefficients, series.first_index) == (exact(expected), first)


def test_a_power_series_keeps_decimals_and_complex_numbers_as_written():
    series = read("0.50 - 1.0e-3*x - (1 - 2*I)*x^2 + O(x^3)")
    assert series.coefficients == (Decimal("0.5"), Decimal("-0.001"), ExactComplex(-1, 2))
    assert str(series[0]) == "0.50"


def test_a_scale_factor_leaves_its_rounding_as_the_uncertainty():
    series = read("1.0e+03 *\n0 0.0140 -1.4300")
    assert series.coefficients == (0, 14, -1430)
    assert series.uncertainties == exact("0 0.05 0.05")
    assert read("1.0e-02 *\n0.5000 - 2.0000i")[0] == ExactComplex(*exact("0.005 -0.02"))


def test_json_may_give_a_step_beside_its_start():
    assert read('{"c": [1, 2, 5], "start": 3, "step": 2}').indices == range(3, 9, 2)
    assert read('{"c": [1, 2, 5], "start": 3, "step": 0.1}').indices == range(3, 6)


def test_a_missing_column_is_not_taken_for_the_heading_of_a_list():
    with pytest.raises(InputError, match="no column '2'"):
        read("2\n6\n22", column=2)
    assert read("2\n6\n22", column="name:2").coefficients == (6, 22)


def test_labelled_lines_name_their_columns():
    text = "n=1 E=0.5 err=0.1 time=3.2\nn=2 E=0.25 err=0.2 time=7.5"
    with pytest.raises(InputError, match=r"'E', 'time' .*--column"):
        read(text)
    series = read(text, column="E")
    assert (series.coefficients, series.uncertainties) == (exact("1/2 1/4"), exact("1/10 1/5"))


GRID = "0.5,2,4\n-1.25,-1.50,-1.75\n-2.25,-2.50,-2.75"
ROWS = "D,n=1,n=2,n=3\n2,4,12,36\n3,6,30,150"


@pytest.mark.parametrize(
    ("text", "column", "settled", "expected"),
    [
        ("2019, 1, 4, 12", None, "name:2019", "1 4 12"),
        ("2019, 1, 4, 12", None, "all", "2019 1 4 12"),
        ("2019, 1, 4, 12,\n36, 100", None, "name:2019", "1 4 12 36 100"),
        ("d=3 1 6 30", None, "name:3", "1 6 30"),
        ("c0,c1,c2\n4,12,36,100", None, "name:4", "12 36 100"),
        ("d=3 1 6 30", None, "all", "3 1 6 30"),
        ("T=2, 1, 6, 30", None, "name:2", "1 6 30"),
        ("lambda=2;1;6;30", None, "name:2", "1 6 30"),
        ("T=0.5\t1\t6\t30", None, "name:0.5", "1 6 30"),
        ("c1,c2,c3\n4,12,36,100", None, "all", "4 12 36 100"),
        ('"V1" "V2" "V3"\n"1" 4 12 36', None, "name:1", "4 12 36"),
        ("2,1,4,12,\n3,1,6,30,150", None, "name:2", "1 4 12"),
        ("2000 1 6 30", None, "name:2000", "1 6 30"),
        ("2 1 4 12 36\n3 1 6 30", None, "name:2", "1 4 12 36"),
        ("T,e1,e2,e4\n3,1,4,12", None, "name:3", "1 4 12"),
        (ROWS, "3", "name:3", "6 30 150"),
        (ROWS, "3", "position:3", "12 30"),
        (GRID, 2, "name:2", "-1.5 -2.5"),
        (GRID, 2, "position:2", "2 -1.5 -2.5"),
        (GRID, 3, "name:4", "-1.75 -2.75"),
        ("2,3,4\n4,6,9\n12,30,56", 2, "name:2", "4 12"),
        ("n,1,2\n0,5,7\n1,6,9", 2, "name:2", "7 9"),
        ("n,1,2\n0,5,7\n1,6,9", 2, "position:2", "5 6"),
    ],
)
def test_a_number_that_may_be_a_label_is_asked_about(text, column, settled, expected):
    with pytest.raises(InputError, match=f"--column {settled} "):
        read(text, column=column)
    assert read(text, column=settled).coefficients == exact(expected)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (GRID, {"column": "0.5"}, "-1.25 -2.25"),
        ("sc 1 6 30\nbcc 1 8 56", {"column": "bcc"}, "1 8 56"),
        ("2019,1,4,12\n2020,1,5,20", {"column": 2019}, "1 4 12"),
        ("0 1 2\n1 3 4\n2 5 7", {"column": 2}, "1 3 5"),
        ("2 1.5\n3 1.7\n7 1.8", {"column": 2, "sizes": 1}, "1.5 1.7 1.8"),
        ("1,1,1,1,\n2,2,3", {}, "1 1 1 1 2 2 3"),
        ("x,c1,c2,c3\n1,2,5,14,\n42,132", {}, "1 2 5 14 42 132"),
        ("n=1,n=2,n=3\n1,2,5,14\n42", {}, "1 2 5 14 42"),
        ("c1,c2,c3,c4\n2000,100,7,3", {}, "2000 100 7 3"),
        ("c=1 2 5", {}, "1 2 5"),
        ("k=0,5\nk=0,25\nk=0,1", {}, "0.5 0.25 0.1"),
        ("order,0,1\norder,1,2\norder,2,5", {"column": 3}, "1 2 5"),
        ("# a, b, c\n1, 2, 5, 14\n42, 132, 429", {}, "1 2 5 14 42 132 429"),
        ("kind n unit c\nsc 0 eV 4\nsc 1 eV 12", {"column": "c"}, "4 12"),
        ("kind, p, unit, c\nsc, 0, eV, 4\nsc, 1, eV, 12", {"column": "c"}, "4 12"),
        ("sc\t0\teV\t4\nsc\t1\teV\t12", {"column": 4}, "4 12"),
        ("Results of the run\nstep 0 sum 4\nstep 1 sum 12", {"column": "sum"}, "4 12"),
        ("2 1 3 4 7", {}, "2 1 3 4 7"),
        ("2000 200 20 2", {}, "2000 200 20 2"),
    ],
)
def test_a_number_with_one_meaning_is_not_asked_about(text, options, expected):
    assert read(text, **options).coefficients == exact(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[1] 1 2 5\n[5] 42", "line 2: .* does not continue"),
        ("[1] 1 2 5\n[1] 1 3 9", "line 2: .* does not continue"),
        ("[3] 5 14 42", "line 1"),
        ("[1] 1 NA 5", "'NA' is not a number"),
        ("%1 = [1, -1/2, 5]\n%2 = [1, 3, 9]", "--column"),
        ("Columns 1 through 3\n1 2\nColumn 4\n14", "line 2: 2 number"),
        ("Columns 1 through 2\n1 2\nColumn 4\n14", "line 3"),
        ("c =\n1.0e+08 *\n0.0000 0.0012 1.2345", "format long g"),
        ("a =\n1 2 5\nb =\n1.0e+03 *\n0.0010 1.5000", "line 4"),
        ("a =\n1 2 5 14\nb =\n1 3 9", "line 3"),
        ("%S A123456 1,2,\n%U A123456 42", "%S, %T, %U"),
        ("%S A123456 1,2\n%S A123457 1,3", "2 OEIS records"),
        ("n 1 c 5\nn 2 c 7\nn 3 c 9\nn 4 c 1O", "line 4"),
        ("n 1 c nan\nn 2 c 7\nn 3 c 9", "line 1"),
        ("n 1 c 5\nn 2 c 7\nn 4 c 9", "index 3 is missing"),
        ("step 1 c 5 million\nstep 2 c 7 million", "not a number"),
        ('c,note\n1,"\n2,"\n5,', "line 3 may be a row"),
        ('n,c\n0,"1\n234"\n1,5', "line 2"),
        ("1 + a*x + x^2", "one variable"),
        ("1 + Pi*x^2 + O(x^3)", "a number times"),
        ("1 + x^(1/2) + O(x^2)", "whole power"),
        ("1 + (x - 1) + (x - 1)^2 + O((x - 1)^3)", "cannot be read"),
        ("1 + x + 2*x + x^2", "occurs twice"),
        ("1 + 1/x + 2/x^2 + O(1/x^3)", "rising powers"),
        ("1 + x + ... + x^9", "cannot be read"),
        ("1 + x^3 + O(x^2)", "not below the order"),
        ("1 + x/0 + x^2", "divides by zero"),
        ("         2       3\n1 + x + x  + O[x]", "cannot be read"),
        ("1 + __import__('os').getpid()*x^2", "cannot be read"),
        ("1 + " + "(" * 5000 + "x + x^2", "cannot be read"),
        ("1+2e+3e^2+4e^3", "one term or two"),
        ("1O 2 5 14", "'1O' is not a number"),
    ],
    ids=lambda text: text[:40],
)
def test_what_cannot_be_read_for_certain_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("text", ["1 + x + O(x^999999999)", "1 + 9^999999999*x^2"])
def test_a_short_series_cannot_ask_for_a_huge_one(text):
    with pytest.raises(TooLargeError):
        read(text)


@pytest.mark.parametrize("sign", ["\x9b", "\x7f", "\u202e"])
@pytest.mark.parametrize(
    "text",
    ["[1] 1 2\n[7] @", "1 + @ + x^2", "%S A123456 1\n%O A123456 @", "n,a@,b\n0,1,2\n1,3,4"],
)
def test_messages_escape_what_a_terminal_would_obey(text, sign):
    with pytest.raises(InputError) as caught:
        read(text.replace("@", sign))
    assert repr(sign)[1:-1] in str(caught.value)
    assert str(caught.value).isprintable()


@pytest.mark.parametrize(
    "write",
    [
        lambda s: s.to_csv(),
        lambda s: s.to_csv(sep=";"),
        lambda s: s.to_frame().to_json(),
        lambda s: s.to_frame().to_json(orient="split"),
        lambda s: s.to_frame("c").to_json(orient="split"),
        lambda s: s.to_frame("c").to_json(orient="index"),
    ],
)
def test_what_pandas_writes_keeps_its_index(write):
    series = read(write(pd.Series([0.5, 0.25, -0.125, 3.5], index=[1, 3, 5, 7])))
    assert series.coefficients == exact("0.5 0.25 -0.125 3.5")
    assert list(series.indices) == [1, 3, 5, 7]


def test_json_whose_rows_do_not_match_its_columns_is_refused():
    with pytest.raises(InputError, match="a cell for each column"):
        read('{"columns": ["a", "b"], "index": [0, 1], "data": [[1, 2], [3]]}')


def test_pari_exponents_are_read_at_a_low_precision():
    assert read("%1 = [0.5000, 2.5000 E-7, 1.00000000 E9]").coefficients == exact("0.5 2.5e-7 1e9")
