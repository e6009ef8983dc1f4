"""Exact recurrences, the horizon of a prediction, and asymptotics."""

import cmath
import json
import math
import pickle
from fractions import Fraction

import attrs
import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import antilimit as al
from antilimit._cli import main

CATALAN = [math.comb(2 * n, n) // (n + 1) for n in range(20)]
WALKS = [1, 4, 12, 36, 100, 284, 780, 2172, 5916, 16268, 44100, 120292, 324932, 881500, 2374444]


def binomial(power, location, length):
    """The coefficients of (1 - z/location)^(-power), which grow with the exponent power - 1."""
    c = [location**0]
    for n in range(1, length):
        c.append(c[-1] * (power + n - 1) / (n * location))
    return c


def confluent(power, location, length):
    """The same singularity times exp(z), with a weaker one on top of it."""
    a, b = (binomial(p, location, length) for p in (power, power - Fraction(3, 2)))
    return [b[n] + sum(a[n - k] / math.factorial(k) for k in range(n + 1)) for n in range(length)]


def covers(result, location, exponent):
    return (
        result.ok
        and abs(complex(result.location) - location) <= result.location_error + 1e-15
        and abs(complex(result.exponent) - exponent) <= result.exponent_error + 1e-15
    )


def test_catalan_numbers_give_their_recurrence_in_integers():
    result = al.predict(CATALAN[:9], 3)
    assert result.details["recurrence"] == {0: (1, 1), 1: (2, -4)}
    assert (list(result.values), set(result.errors)) == (CATALAN[9:12], {0})
    assert (result.status, result.usable) == (al.Status.EXACT, 3)


def test_a_recurrence_of_third_degree_is_found_and_holds():
    apery = [
        sum((math.comb(n, k) * math.comb(n + k, k)) ** 2 for k in range(n + 1)) for n in range(26)
    ]
    result = al.predict(apery[:22], 4, exact=True)
    assert list(result.values) == apery[22:]
    for n in range(2, 26):
        shifts = result.details["recurrence"].items()
        assert sum(x * n**d * apery[n - i] for i, p in shifts for d, x in enumerate(p)) == 0


def test_one_wrong_coefficient_leaves_no_recurrence():
    for wrong in (15, 14, 11):
        result = al.predict([x + (n == wrong) for n, x in enumerate(CATALAN[:16])])
        assert "recurrence" not in result.details


def test_usable_stops_where_the_errors_grow_large():
    result = al.predict(WALKS[:10], 30)
    assert 0 < result.usable < 30
    for value, error, true in zip(result.values[: result.usable], result.errors, WALKS[10:]):  # noqa: B905
        assert abs(value - true) <= error < value / 5


def test_the_method_is_chosen_for_the_horizon():
    c = al.catalogue()["bender-wu"].take(50)
    result = al.predict(c[:40], 10, digits=30)
    with mpmath.workdps(30):
        assert abs(result.values[9] * c[49].denominator / c[49].numerator - 1) < 1e-15


def test_the_command_prints_integers_and_the_recurrence(tmp_path, capsys):
    (path := tmp_path / "c.txt").write_text("\n".join(map(str, CATALAN[:10])))
    assert main(["predict", str(path)]) == 0
    printed = capsys.readouterr().out
    assert " 16796 " in printed
    assert "recurrence" in printed


@settings(max_examples=8)
@given(st.integers(2, 19), st.sampled_from([-3, -1, 1, 2, 5]))
def test_a_confluent_singularity_is_found_within_its_errors(sevenths, thirds):
    power, location = Fraction(sevenths, 7) + Fraction(1, 11), Fraction(thirds, 3)
    result = al.asymptotics(confluent(power, location, 30))
    assert result.factorial == 0
    assert covers(result, location, power - 1)


@pytest.mark.parametrize("k", [1, 2, -1])
def test_factorial_growth_is_taken_out(k):
    c = binomial(Fraction(1, 3), Fraction(-1, 2), 24)
    result = al.asymptotics(
        [x * Fraction(math.factorial(abs(k) * n)) ** (k // abs(k)) for n, x in enumerate(c)]
    )
    assert result.factorial == k
    assert covers(result, -0.5, -2 / 3)


def test_a_complex_pair_is_given_with_its_conjugate():
    place = cmath.rect(0.5, 1)
    result = al.asymptotics([2 * x.real for x in binomial(1.5, place, 24)])
    assert covers(result, place, 0.5)
    assert abs(result.others[0].location - place.conjugate()) < 1e-6


def test_the_first_index_and_the_step_count():
    c = [math.factorial(n) * x for n, x in enumerate(binomial(Fraction(1, 2), Fraction(1, 3), 22))]
    assert covers(al.asymptotics(al.Series(c[2:], first_index=2)), 1 / 3, -0.5)
    assert covers(al.asymptotics(al.Series(CATALAN, index_step=2)), 0.5, -1.5)


def test_uncertainties_widen_the_errors_enough():
    c = [float(x) for x in confluent(Fraction(4, 3), Fraction(1), 16)]
    noisy = [x + 1e-9 * math.sin(n * n) for n, x in enumerate(c)]
    result = al.asymptotics(noisy, uncertainties=1e-9)
    assert covers(result, 1, 1 / 3)
    assert result.location_error > al.asymptotics(c).location_error


def test_partitions_are_not_of_this_form():
    p = [1] + [0] * 39
    for part in range(1, 40):
        for n in range(part, 40):
            p[n] += p[n - part]
    with pytest.warns(al.AntilimitWarning, match="may not be of this form"):
        assert not al.asymptotics(p).ok


def test_a_stranger_can_offer_another_way():
    @attrs.frozen
    class Ratios(al.Predictor):
        name = "last-ratio"

        def growth(self, c):
            return al.Growth(0, [al.Singularity(c[-2] / c[-1], 0, 0, 0)])

    result = al.asymptotics([3**n + 1 for n in range(20)], Ratios())
    assert result.method == "last-ratio"
    assert covers(result, 1 / 3, 0)
    with pytest.raises(al.InputError, match="use differential"):
        al.asymptotics(CATALAN, "epsilon")


def test_the_result_can_be_stored_and_drawn():
    result = al.asymptotics(WALKS)
    assert pickle.loads(pickle.dumps(result)) == result
    plane, ratios = result.plot().axes
    assert len(plane.lines[0].get_xdata()) == len(result.roots) > 10
    assert ratios.lines[0].get_xydata()[-1] == pytest.approx([1 / 14, WALKS[14] / WALKS[13]])


def test_the_command_gives_json_and_a_plot(tmp_path, capsys):
    (path := tmp_path / "c.txt").write_text("\n".join(map(str, CATALAN)))
    assert main(["asymptotics", str(path), "--json", "--plot", str(tmp_path / "c.png")]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (float(printed["location"]), float(printed["exponent"])) == pytest.approx((0.25, -1.5))
    assert (tmp_path / "c.png").read_bytes().startswith(b"\x89PNG")
