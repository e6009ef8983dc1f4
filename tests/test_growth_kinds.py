"""Kinds of series that mislead a search for singularities, and how the results are shown."""

import cmath
import json
import math
from fractions import Fraction

import mpmath
import pytest

import antilimit as al
from antilimit._cli import main

WALKS = [1, 4, 12, 36, 100, 284, 780, 2172, 5916, 16268]


def catalan(n):
    return math.comb(2 * n, n) // (n + 1)


def series(term, length, first=0):
    return al.Series([term(n) for n in range(first, first + length)], first_index=first)


def assert_found(result, location, exponent, within=1e-4):
    assert result.ok
    assert abs(complex(result.location) - location) <= result.location_error + 4e-16
    assert abs(complex(result.exponent) - exponent) <= result.exponent_error < within


def run(capsys, path, lines, command, *options):
    path.write_text("\n".join(map(str, lines)))
    main([command, str(path), *options])
    return capsys.readouterr().out


@pytest.mark.parametrize(
    ("term", "length", "location", "exponent", "farther"),
    [
        (lambda n: 10**6 * 2**n + 3**n, 25, 1 / 3, 0, 1 / 2),
        (lambda n: 1000 * 10**n + 11**n, 30, 1 / 11, 0, 1 / 10),
        (lambda n: 1000 * 2**n + 3**n, 15, 1 / 3, 0, 1 / 2),
        (lambda n: 1000 * 2**n - 3**n, 19, 1 / 3, 0, 1 / 2),
        (lambda n: 10**300 * 2**n + (-3) ** n, 12, -1 / 3, 0, 1 / 2),
        (lambda n: 10**6 * 3**n + catalan(n), 20, 1 / 4, -1.5, 1 / 3),
        (lambda n: 2.0**n + 1e-3 * 2.2**n / (n + 1), 25, 1 / 2.2, -1, 1 / 2),
        (lambda n: 2**n * 10**50 + 3**n, 600, 1 / 3, 0, 1 / 2),
    ],
)
def test_a_weak_singularity_dominates_if_it_is_nearer(term, length, location, exponent, farther):
    result = al.asymptotics(series(term, length))
    assert_found(result, location, exponent)
    assert [complex(x.location) for x in result.others] == [pytest.approx(farther)]


def test_a_weak_singularity_is_found_without_an_exact_recurrence():
    c = series(lambda n: 1000 * 2.0**n / (n + 1) ** 0.5 + 2.2**n / (n + 1) ** 0.3, 25)
    assert_found(al.asymptotics(c), 1 / 2.2, -0.3, within=0.05)


def test_a_nearer_root_that_the_series_lacks_is_passed_over():
    c = series(lambda n: float(mpmath.legenq(n, 0, 2, type=3).real), 20)
    result = al.asymptotics(c)
    assert_found(result, 2 + math.sqrt(3), -0.5)
    assert not result.others


@pytest.mark.parametrize(
    ("term", "length", "location", "exponent"),
    [
        (lambda n: n**3, 20, 1, 3),
        (lambda n: n**8, 24, 1, 8),
        (lambda n: n**5 * 1.1**n, 30, 1 / 1.1, 5),
        (lambda n: catalan(n + 1) - 5 * catalan(n), 14, 1 / 4, -1.5),
        (catalan, 8, 1 / 4, -1.5),
        (lambda n: 2.0**n, 30, 1 / 2, 0),
        *((lambda n: 1.1**n, length, 1 / 1.1, 0) for length in (25, 30, 40)),
        *((lambda n: 1 / (n + 1), length, 1, -1) for length in (24, 28, 54)),
        (lambda n: float(catalan(n)), 30, 1 / 4, -1.5),
        (lambda n: float(math.factorial(n)), 30, 1, 0),
        (lambda n: (1 + 1j) ** n / (n + 1), 24, 1 / (1 + 1j), -1),
    ],
)
def test_a_lone_singularity_is_found_alone(term, length, location, exponent):
    result = al.asymptotics(series(term, length))
    assert_found(result, location, exponent, within=1e-10)
    assert not result.others


@pytest.mark.parametrize(
    ("term", "length", "location", "exponent"),
    [
        (lambda n: float(mpmath.legendre(n, 0.3)), 30, cmath.exp(1j * math.acos(0.3)), -0.5),
        (lambda n: math.cos(n) / (n + 1), 15, cmath.exp(1j), -1),
        (lambda n: (n + 1) ** -1.5, 30, 1, -1.5),
    ],
)
def test_the_rounding_of_floats_is_not_fitted(term, length, location, exponent):
    assert_found(al.asymptotics(series(term, length)), location, exponent)


def test_the_others_are_all_there_with_their_exponents():
    result = al.asymptotics(series(lambda n: 5**n + n * (-3) ** n + 2**n, 20))
    found = [complex(y) for x in result.others for y in (x.location, x.exponent)]
    assert found == pytest.approx([-1 / 3, 1, 1 / 2, 0])


def test_an_oscillation_in_ln_n_has_an_imaginary_exponent():
    c = series(lambda n: 2.0**n * math.cos(2 * math.log(n + 1)), 30)
    assert_found(al.asymptotics(c), 1 / 2, 2j, within=0.01)


@pytest.mark.parametrize(
    ("term", "length", "first", "location", "exponent"),
    [
        (lambda n: n**-1.5, 30, 100, 1, -1.5),
        (lambda n: n**-1.5, 30, 10**6, 1, -1.5),
        (lambda n: (-1.01) ** n * (n + 3) ** 0.7, 20, 5000, -1 / 1.01, 0.7),
        (lambda n: n**-1.5 * (2 + (-1) ** n), 30, 1000, 1, -1.5),
        (lambda n: math.factorial(n) * catalan(n), 16, 100, 1 / 4, -1.5),
    ],
)
def test_a_series_may_start_far_out(term, length, first, location, exponent):
    assert_found(al.asymptotics(series(term, length, first)), location, exponent, within=0.01)


@pytest.mark.parametrize(
    ("term", "length", "why"),
    [
        (lambda n: 2.0**n * 1e50 + 3.0**n, 600, "after the first 200 grow otherwise"),
        (lambda n: 2.0**n * 1e50 + 3.0**n, 260, "show a nearer singularity"),
        (lambda n: 2 ** min(n, 300), 400, "after the first 200 grow otherwise"),
        (lambda n: 2**n * (n < 250), 300, "the series ends"),
        (lambda n: math.exp(math.sqrt(n)), 20, r"exp\(√n\)"),
        (lambda n: math.exp(math.sqrt(n)), 9, "too few terms"),
    ],
)
def test_the_warning_says_why(term, length, why):
    with pytest.warns(al.AntilimitWarning, match=why):
        assert not al.asymptotics(series(term, length)).ok


def test_errors_stay_honest_at_very_many_digits():
    result = al.asymptotics(series(lambda n: catalan(n) * Fraction(3, 7) ** n, 12), digits=5000)
    with mpmath.workdps(5000):
        assert abs(result.location - mpmath.mpf(7) / 12) <= result.location_error
        assert result.location_error < mpmath.mpf(10) ** -400


def test_exact_fits_to_very_long_numbers_are_refused():
    with pytest.raises(al.TooLargeError, match="digits="):
        al.predict([math.factorial(n) ** 2000 for n in range(16)], 1, "differential", exact=True)


def test_whole_predictions_keep_and_print_all_their_digits():
    result = al.predict([catalan(n) for n in range(40)])
    assert isinstance(result.values[0], mpmath.mpf)
    assert (int(result.values[0]), result.errors[0]) == (catalan(40), 0)
    assert f" {catalan(40)} " in str(result)
    assert f">{catalan(40)}<" in result._repr_html_()
    assert "recurrence: (n + 1) c(n) - (4n - 2) c(n-1) = 0" in str(result).splitlines()


def test_the_command_gives_whole_predictions_in_json(tmp_path, capsys):
    printed = run(capsys, tmp_path / "c.txt", map(catalan, range(40)), "predict", "--json")
    assert [json.loads(printed)[x] for x in ("values", "errors")] == [[str(catalan(40))], ["0"]]


def test_the_command_marks_the_values_beyond_usable(tmp_path, capsys):
    usable = al.predict(WALKS, 30).usable
    rows = run(capsys, tmp_path / "c.txt", WALKS, "predict", "--count", "30").splitlines()[1:31]
    assert 0 < usable < 30
    assert ["not reliable" in row for row in rows] == [j >= usable for j in range(30)]


def test_the_command_reads_the_indices_and_errors_of_a_file(tmp_path, capsys):
    def found(error):
        c = {n: 2**n * n**1.5 * (1 + error * math.sin(n * n)) for n in range(7, 47, 2)}
        lines = [f"{n} {x!r} {error * x!r}" for n, x in c.items()]
        printed = run(capsys, tmp_path / "c.txt", ["n c error", *lines], "asymptotics", "--json")
        return json.loads(printed)

    fine, coarse = found(1e-14), found(1e-9)
    for x in (fine, coarse):
        assert x["ok"]
        assert abs(float(x["location"]) - 0.5) <= float(x["location_error"])
        assert abs(float(x["exponent"]) - 1.5) <= float(x["exponent_error"])
        assert float(x["others"][0]["location"]) == pytest.approx(-0.5, abs=1e-4)
    assert float(coarse["exponent_error"]) > 100 * float(fine["exponent_error"])


def test_asymptotics_show_as_a_table_and_keep_their_legends_off_the_data():
    result = al.asymptotics(series(catalan, 12))
    assert "<table>" in result._repr_html_()
    assert ">dominant<" in result._repr_html_()
    figure = result.plot()
    figure.draw_without_rendering()
    for axes in figure.axes:
        assert axes.get_legend().get_frame_on()
        assert not axes.get_legend().get_window_extent().overlaps(axes.get_window_extent())
