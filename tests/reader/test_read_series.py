"""Files are read as their authors meant them, or refused with the cause and a remedy."""

import gzip
import io
from decimal import Decimal
from fractions import Fraction

import pytest

from antilimit._errors import InputError, InputTypeError, TooLargeError
from antilimit._numbers.literals import ExactComplex
from antilimit._reader import read_series

BINOMIAL = (1, Fraction(-1, 2), Fraction(3, 8), Fraction(-5, 16))
CATALAN = (1, 2, 5, 14, 42, 132, 429)


def read(content, **options):
    stream = io.BytesIO(content) if isinstance(content, bytes) else io.StringIO(content)
    return read_series(stream, **options)


def decimals(text):
    return tuple(map(Decimal, text.split()))


@pytest.mark.parametrize(
    "text",
    [
        "1\n-1/2\n3/8\n-5/16\n",
        "1, -0.5, 0.375, -0.3125, ...",
        "1, -0.5, 0.375, -0.3125, …",
        "1, -1/2, 3/8, -5/16.",
        "1; -0,5; 0,375; -0,3125",
        "1 -0,5 0,375 -0,3125",
        "1\n-0,5\n0,375\n-0,3125",
        "1,\n-0.5,\n0.375,\n-0.3125,\n",
        "1, -0.5,\n0.375, -0.3125",
        "c = 1, -0.5, 0.375, -0.3125",
        "binomial,1,-0.5,0.375,-0.3125",
        "c0,c1,c2,c3\n1,-0.5,0.375,-0.3125",
        " 1.0D+00\n-5.0d-1\n 3.75Q-01\n-3.125-001",
        "1\n− 0.5\n3.75 × 10⁻¹\n–3.125·10^(-1)",
        "１\n-1 / 2\n3.75*10**-1\n-5//16",
        "1 # exact\n-0.5 ! checked\n0.375 % twice\n-0.3125 // (* new",
        "Ising model, d = 3, spin 1/2\n\n1\n-0.5\n0.375\n-0.3125\nElapsed time 0.3 seconds",
        "3D Ising model\n1\n-0.5\n0.375\n-0.3125",
        "Table 1\nc_n\n1\n-0.5\n0.375\n-0.3125",
        "2024-01-31\nn,c\n0,1\n1,-0.5\n2,0.375\n3,-0.3125",
        "(* a\ncomment *) {1, -1/2, 0.37\\\n5`20., -3.125``20.*^-1}",
        "Out[3]= {1, -1/\n 2, Rational[3, 8], -0.3125`}",
        "{{0, 1}, {1, -1/2},\n {2, 3/8}, {3, -5/16}}",
        "c := [1, -1/2, 3/8, -5/16]:",
        "[ 1.     -0.5\n  0.375  -0.3125]",
        "array([ 1.    , -0.5   ,  0.375 , -0.3125], dtype=float32)",
        "[[ 1.    ]\n [-0.5   ]\n [ 0.375 ]\n [-0.3125]]",
        "[Fraction(1, 1), mpf('-0.5'), np.float64(0.375), Decimal('-0.3125')]",
        "(1, -0.5, 0.375, -0.3125)",
        "[(0, 1), (1, -0.5), (2, 0.375), (3, -0.3125)]",
        "{0: 1, 1: -0.5, 2: 0.375, 3: -0.3125}",
        "[1; -0.5; 0.375; -0.3125];",
        "[0 1\n1 -0.5\n2 0.375\n3 -0.3125]",
        "n = [0, 1, 2, 3]\nc = [1, -0.5, 0.375, -0.3125]",
        '```json\n[\n 1,\n "-1/2",\n 0.375,\n -0.3125,\n]\n```',
        '{"name": "binomial", "coefficients": [1, "-1/2", 0.375, -0.3125]}',
        '[{"n": 0, "c": 1}, {"n": 1, "c": -0.5}, {"n": 2, "c": 0.375}, {"n": 3, "c": -0.3125}]',
        '{"0": 1, "1": -0.5, "2": 0.375, "3": -0.3125}',
        "0,1\n1,-0.5\n2,0.375\n3,-0.3125",
        "0 1\n1 -0,5\n2 0,375\n3 -0,3125",
        "0\t\t1\n1\t-0.5\n2 0.375\n3\t-0.3125",
        "0.0e+00 1.0e+00\n1.0e+00 -5.0e-01\n2.0e+00 3.75e-01\n3.0e+00 -3.125e-01",
        "a(0) = 1\na(1) = -1/2\na(2) = 3/8\na(3) = -5/16",
        "0: 1\n1: -0,5\n2: 0,375\n3: -0,3125",
        'sep=,\n"n","c"\n"0","1"\n"1","-0,5"\n"2","0,375"\n"3","-0,3125"\n,\n',
        "Reihe;\n;\nn;Wert\n-;-\n0;1\n;\n1;-0,5\n2;0,375\n3;-0,3125\n;",
        ",,\n,n,c\n,0,1\n,1,-0.5\n,2,0.375\n,3,-0.3125",
        ",n,c\n0,0,1\n1,1,-0.5\n2,2,0.375\n3,3,-0.3125",
        'c,n,note\n1,0,exact\n-0.5,1,"see #3, p. 2"\n0.375,2,\n-0.3125,3,new',
        "n;c\n0;1;exact\n1;-0,5\n2;0,375\n3;-0,3125\n;;checked",
        "n,c\n3,-0.3125\n2,0.375\n1,-0.5\n0,1",
        "n,0,1,2,3\nc,1,-0.5,0.375,-0.3125",
        "| n | c |\n|---|--:|\n| 0 | 1 |\n| 1 | -0.5 |\n| 2 | 0.375 |\n| 3 | -0.3125 |",
        "$n$ & $c_n$ \\\\\n\\hline\n0 & 1 \\\\\n1 & $-\\frac{1}{2}$ \\\\\n"
        "2 & $3.75\\times10^{-1}$ \\\\\n3 & $-0.3125$ \\\\",
    ],
)
def test_every_layout_gives_the_same_series(text):
    series = read(text)
    assert series.coefficients == BINOMIAL
    assert (series.indices, series.uncertainties) == (range(4), None)


@pytest.mark.parametrize(
    "text", ["1 2 5\n14 42 132\n429", "1, 2, 5, 14,\n42, 132, 429, ...", "1,2,5,14,42,132,429"]
)
def test_wrapped_rows_are_one_list(text):
    assert read(text).coefficients == CATALAN


@pytest.mark.parametrize(
    ("text", "indices"),
    [
        ("# A000108\n1 1\n2 2\n3 5", range(1, 4)),
        ("4\t1\n6\t2\n8\t5", range(4, 10, 2)),
        ("-1 1\n0 2\n1 5", range(-1, 2)),
        ("c2,1\nc3,2\nc4,5", range(2, 5)),
        ('{"first_index": 2, "index_step": 3, "c": [1, 2, 5]}', range(2, 11, 3)),
    ],
)
def test_indices_are_the_files_own(text, indices):
    series = read(text)
    assert (series.coefficients, series.indices) == ((1, 2, 5), indices)


def test_numbers_keep_their_type_and_digits():
    long = "0." + "123456789" * 1000
    values = read(f"7\n1/3\n0.0130\n{long}\n1e-5000\n{'9' * 5000}").coefficients
    assert list(map(type, values)) == [int, Fraction, Decimal, Decimal, Decimal, int]
    assert list(map(str, values[2:5])) == ["0.0130", long, "1E-5000"]
    assert values[5] == 10**5000 - 1


@pytest.mark.parametrize(
    "text",
    [
        'n,c\n0,"1,234"\n1,"1,234,567"',
        "n;c\n0;1.234\n1;1.234.567",
        "n;c\n0;1 234\n1;1\xa0234\xa0567",
        "1'234\n1_234_567",
        "1\u202f234\n1\u2009234\u2009567",
        "1,234\n1,234,567",
        "1,234, 1,234,567",
    ],
)
def test_digits_may_be_grouped(text):
    assert read(text).coefficients == (1234, 1234567)


@pytest.mark.parametrize(
    "text",
    [
        "1\n0.2871(3)\n3.89(5)x10^-2",
        "1 0.2871 (3) 3.89e-2(5)",
        "1\n0.2871 +/- 0.0003\n(3.89 ± 0.05) × 10^-2",
        "[1, 0.2871+-3e-4, 0.0389(0.0005)]",
        "n;c\n0;1\n1;0,2871(3)\n2;0,0389 ± 0,0005",
        "n,value,Std. error\n0,1,\n1,0.2871,0.0003\n2,0.0389,0.0005",
        "# n chi dchi\n0 1 0\n1 0.2871 0.0003\n2 0.0389 0.0005",
        "n value error\n0 1\n1 0.2871 0.0003\n2 0.0389 0.0005",
    ],
)
def test_uncertainties_are_read_with_their_values(text):
    series = read(text)
    assert series.coefficients == decimals("1 0.2871 0.0389")
    assert series.uncertainties == decimals("0 0.0003 0.0005")


@pytest.mark.parametrize(
    "text",
    [
        "(1+2j)\n(0.5-0.75j)",
        "[(1+2j), (0.5-0.75j)]",
        "[1. +2.j   0.5-0.75j]",
        "{1 + 2*I, 1/2 - (3*I)/4}",
        "{1 + 2 I, 0.5`20. - 7.5`20.*^-1 I}",
        "0 1 + 2i\n1 0.5 - 0.75im",
        " ( 1.0D0 , 2.0D0 )\n (5.0-001,-7.5D-01)",
        "(1,2) (0.5,-0.75)",
        "[mpc(real='1.0', imag='2.0'), Complex[0.5, -0.75]]",
        "n,Im(c),Re(c)\n0,2,1\n1,-0.75,0.5",
    ],
)
def test_complex_numbers_are_read_in_every_notation(text):
    assert read(text).coefficients == (ExactComplex(1, 2), ExactComplex(0.5, -0.75))


def test_real_parts_that_count_are_not_indices():
    assert read("re,im\n1,5\n2,7").coefficients == (ExactComplex(1, 5), ExactComplex(2, 7))


def test_a_column_brings_its_own_errors_and_length():
    text = "n,a,b,a_err,b_err\n0,1,2,0.1,0.2\n1,3,4,0.3,0.4\n2,5,,0.5,"
    assert read(text, column="a").uncertainties == decimals("0.1 0.3 0.5")
    for column in ("b", "B", 3, "3"):
        series = read(text, column=column)
        assert (series.coefficients, series.uncertainties) == ((2, 4), decimals("0.2 0.4"))


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("1,5\n2,25\n3,125", {"decimal": ","}, "1.5 2.25 3.125"),
        ("1,5\n2,25\n3,125", {"decimal": "."}, "5 25 125"),
        ("1,5", {"decimal": ","}, "1.5"),
        ("1, 2,5, 14", {"decimal": ","}, "1 2.5 14"),
        ("0;1,234\n1;5,678", {"decimal": ","}, "1.234 5.678"),
        ("0;1,234\n1;5,678", {"decimal": "."}, "1234 5678"),
        ("0;1.234\n1;5.678", {"decimal": ","}, "1234 5678"),
        ("0.5\n1,234\n0.25", {"decimal": "."}, "0.5 1234 0.25"),
        ("1 2\n5 14\n42 132", {"column": "all"}, "1 2 5 14 42 132"),
        ("1 2\n5 14\n42", {"column": "all"}, "1 2 5 14 42"),
        ("1 2\n5 14\n42 132", {"column": 2}, "2 14 132"),
        ("0 1 0.1\n1 0.5 0.2\n2 0.3 0.1", {"error_column": 3}, "1 0.5 0.3"),
        ("n,a,b\n0,1,2\n1,3,4", {"column": "a"}, "1 3"),
        ("n,c,rel_error\n0,1,2\n1,3,4", {"error_column": "none"}, "1 3"),
        ("2 5\n1 7\n0 9", {"index_column": 1}, "9 7 5"),
        ("(0, 1)\n(1, 2)\n(2, 5)", {"index_column": 1}, "1 2 5"),
        ("value,error\n1,0.1\n2,0.1\n3,0.2", {"index_column": "none"}, "1 2 3"),
        ("k\n1\n2\n5", {"index_column": "none"}, "1 2 5"),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(text, options, expected):
    (name,) = options
    with pytest.raises(InputError, match=f"--{name.replace('_', '-')} .*{name}="):
        read(text)
    assert read(text, **options).coefficients == decimals(expected)


@pytest.mark.slow
@pytest.mark.parametrize(
    "slip",
    [
        "0.37S",
        "O.5",
        "l",
        "I",
        "1..2",
        "1e",
        "1/0",
        "nan",
        "-inf",
        "n/a",
        "#DIV/0!",
        "#N/A",
        "?",
        "Pi/4",
        "sqrt(2)",
        "2²",
        "1½",
        "5%",
        "5 %",
        "1/5!",
        "(0.5)",
        "0.5-",
        "approx 1",
        "0. 5",
    ],
)
@pytest.mark.parametrize("line", [1, 2, 4])
@pytest.mark.parametrize("row", ["{c}", "{n} {c}", "{n},{c}", "{n};{c};checked by hand"])
def test_a_slip_in_any_row_is_reported_with_its_line(slip, line, row):
    cells = ["1.5", "-0.5", "0.375", "-0.3125"]
    cells[line - 1] = slip
    with pytest.raises(InputError, match=f"line {line}"):
        read("\n".join(row.format(n=n, c=c) for n, c in enumerate(cells)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1\n1 1\n2 2\n4 14\n5 42", "line 4: index 3 is missing"),
        ("0 1\n2 1\n3 2\n4 14", "index 1 is missing"),
        ("0 1\n1 1\n1 2\n2 14", "line 3: index 1 occurs twice"),
        ("O 1\n1 1\n2 2\n3 5", "line 1: 'O' is not a number"),
        ("O,1,checked by hand\n1,1,\n2,2,", "line 1: 'O' is not a number"),
        ("n,c\n0,1\n1,\n2,5", "line 3: a coefficient is missing"),
        ("n,c\n0,1\n1,2\nTotal,3", "line 4: 'Total' is not an index"),
        ("n,c\n0,\n1,", "line 2: a coefficient is missing"),
        ("n,c\n0,1\n1,0,5", "line 3: there are more cells than names"),
        ("4\t\n6\t\n8\t\n", "indices but no coefficients"),
        ("n\n0\n1", "indices but no coefficients"),
        ("0,Pi\n1,Pi/2\n2,Pi/3", "line 1: 'Pi' is not a number"),
        ("0 1\n1 2\n2 5\n3", "line 4"),
        ("1 234 567\n12 345 678\n123 456", "line 3"),
        ("0 1 million\n1 2 million", "'million' is not a number"),
        ("0;0.5\n1;0,25", "line 2: '0,25' has a decimal comma"),
        ("n,c,error\n0,1,-0.1", "not negative"),
        ("n,c,error\n0,1.0(1),0.1", "given twice"),
        ("1\n3.89 ± 0.05×10^-2", "line 2"),
        ("[1. 2. ... 9.]", "left out"),
        ("{1, 2,\n 5 140, 42}", "line 2: '5 140' is not one number"),
        ("{1, 2, , 14}", "missing"),
        ("[1, 2,\n5", "line 1: the list that starts here has no end"),
        ("[1, 2]\n5", "line 2: '5' stands outside"),
        ("1\n(* 2\n5", "line 2: the comment"),
        ('{"c": [1, null]}', "item 2"),
        ('{"c": [1], "c": [2]}', "occurs twice"),
        ('{"c": [1, 2', "not valid JSON"),
        ("n,c\n", "no numbers"),
        ("[]", "no numbers"),
        (" \n", "empty"),
        (b"PK\x03\x04", "xlsx"),
        (gzip.compress(b"1\n2", mtime=0), "compressed"),
        (b"1\n\x00\x01\x02", "binary"),
    ],
)
def test_a_damaged_file_is_refused_with_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_the_encoding_makes_no_difference(encoding, newline):
    text = newline.join(["n;Größe;b", "0;1 ± 0,5;1", "1;–2×10^3;1"])
    assert read(text.encode(encoding), column="Größe").coefficients == (1, -2000)


def test_paths_and_streams_are_read_alike(tmp_path):
    path = tmp_path / "série 1.txt"
    path.write_text("1\n2\n5\n")
    with path.open("rb") as stream:
        assert read_series(path) == read_series(str(path)) == read_series(stream) == read("1 2 5")
        assert not stream.closed


def test_bad_arguments_are_explained(tmp_path):
    with pytest.raises(InputError, match=r"absent\.txt.*no such file"):
        read_series(tmp_path / "absent.txt")
    with pytest.raises(InputError, match="cannot read"):
        read_series(tmp_path)
    with pytest.raises(InputError, match="no column 'x'; choose from 'n', 'c'"):
        read("n,c\n0,1", column="x")
    with pytest.raises(InputError, match="two roles"):
        read("n,c\n0,1", column=2, error_column=2)
    with pytest.raises(InputError, match="decimal must be"):
        read("1", decimal=";")
    with pytest.raises(InputTypeError):
        read_series(3)
    with pytest.raises(InputTypeError):
        read("1", column=1.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    ["1\n1e999999999", "1\n1D999999", "9" * 30_000, "1\n" * 300_000, "1," * 600_000],
    ids=["exponent", "fortran", "digits", "lines", "fields"],
)
def test_limits_are_enforced(text):
    with pytest.raises(TooLargeError):
        read(text)


def test_an_endless_stream_is_refused():
    class Endless:
        def read(self, size):
            return b"1\n" * (size // 2)

    with pytest.raises(TooLargeError, match="16 MB"):
        read_series(Endless())


def test_letters_head_the_columns_unless_both_may_be_digits(tmp_path):
    rows = "4,1.25\n6,1.11\n10,1.04\n"
    (file := tmp_path / "e.csv").write_text("l,e\n" + rows)
    assert list(read_series(file, sizes="l").sizes) == [4, 6, 10]
    file.write_text("O,l\n1,2\n2,5\n")
    with pytest.raises(InputError):
        read_series(file)
