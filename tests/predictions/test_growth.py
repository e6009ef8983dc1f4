"""`asymptotics`, also on series that mislead a search for singularities."""

import cmath
import math
import pickle
from fractions import Fraction

import attrs
import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from series_examples import catalan

import antilimit as al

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


@pytest.mark.slow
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


def series(term, length, first=0):
    return al.Series([term(n) for n in range(first, first + length)], first_index=first)


def assert_found(result, location, exponent, within=1e-4):
    assert result.ok
    assert abs(complex(result.location) - location) <= result.location_error + 4e-16
    assert abs(complex(result.exponent) - exponent) <= result.exponent_error < within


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


def test_asymptotics_show_as_a_table_and_keep_their_legends_off_the_data():
    result = al.asymptotics(series(catalan, 12))
    assert "<table>" in result._repr_html_()
    assert ">dominant<" in result._repr_html_()
    figure = result.plot()
    figure.draw_without_rendering()
    for axes in figure.axes:
        assert axes.get_legend().get_frame_on()
        assert not axes.get_legend().get_window_extent().overlaps(axes.get_window_extent())
