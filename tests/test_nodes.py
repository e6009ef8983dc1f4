"""Values at given sizes or steps, and the keywords `start` and `axis`."""

import math
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from series_examples import floats, log_series

import antilimit as al

pytestmark = pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
SIZES = [8, 12, 16, 24, 32, 48, 64]


def energy(size):
    """Per site, of the open critical Ising chain. It tends to -4/π."""
    return (1 - 1 / math.sin(math.pi / (4 * size + 2))) / size


def trapezoid(f, n):
    return (sum(f(i / n) for i in range(1, n)) + (f(0) + f(1)) / 2) / n


VALUES = [energy(size) for size in SIZES]


@pytest.mark.parametrize("method", ["auto", "powers", "bulirsch-stoer"])
def test_a_finite_size_table(method):
    result = al.limit(VALUES, method, sizes=SIZES)
    assert result.ok
    assert abs(result.value + 4 / math.pi) <= min(result.error, 1e-11)
    assert result.error < 1e-7


@given(st.permutations(range(7)))
def test_the_order_does_not_matter_and_steps_are_inverse_sizes(order):
    values, steps = [VALUES[i] for i in order], [Fraction(1, SIZES[i]) for i in order]
    assert al.limit(values, "bulirsch-stoer", steps=steps) == al.limit(
        VALUES, "bulirsch-stoer", sizes=SIZES
    )


def test_a_function_is_called_once_at_each_node():
    calls = []
    result = al.limit(lambda size: calls.append(size) or energy(size), sizes=iter(SIZES))
    assert (calls, result) == (SIZES, al.limit(VALUES, sizes=SIZES))


def test_steps_that_fall_evenly_are_not_taken_for_a_sequence():
    result = al.limit(lambda h: math.sinh(h) / h, steps=[0.5, 0.4, 0.3, 0.2, 0.1])
    assert abs(result.value - 1) <= result.error < 1e-6
    with pytest.raises(al.InputError, match=r"epsilon ignores .* use bulirsch-stoer or powers"):
        al.limit(math.cos, "epsilon", steps=[0.5, 0.4, 0.3, 0.2, 0.1])
    assert al.limit(math.cos, "epsilon", steps=[0.8, 0.4, 0.2, 0.1, 0.05]).value == pytest.approx(1)


@pytest.mark.parametrize("p", [Fraction(1, 4), 1, Fraction(4, 3), Fraction(3, 2), 2, 4])
def test_powers_reports_the_exponent_that_it_found(p):
    result = al.limit(
        lambda size: 3 + size ** -float(p) * math.exp(1 / size), "powers", sizes=SIZES
    )
    assert result.details["exponent"] == p
    assert abs(result.value - 3) <= result.error < 1e-6
    assert pickle.loads(pickle.dumps(result)) == result


def test_an_exponent_that_is_no_simple_fraction():
    result = al.limit(lambda size: 3 + size**-0.832 * (1 + 2 / size), "powers", sizes=SIZES)
    assert result.details["exponent"] == pytest.approx(0.832, abs=1e-6)
    assert abs(result.value - 3) <= result.error


def test_corrections_in_one_over_the_logarithm_do_not_pass_for_a_power():
    result = al.limit(lambda size: 2 + 1 / math.log(3 * size), sizes=SIZES)
    assert not result.ok or abs(result.value - 2) <= result.error


def test_a_repeated_exponent_brings_a_logarithm():
    counts = [3, 5, 8, 10, 15, 20, 30]
    values = [trapezoid(lambda x: x and x * math.log(x), n) for n in counts]
    result = al.limit(values, "powers(exponents=(2, 2, 4, 6))", sizes=counts)
    assert abs(result.value + 1 / 4) <= min(result.error, 1e-13)
    assert result.details["exponents"][:5] == (2, 2, 4, 6, 8)
    assert result.details["amplitudes"][0] == pytest.approx(-1 / 12)  # by Euler and Maclaurin


def test_two_nodes_give_the_basis_set_formula_but_not_as_ok():
    result = al.limit(["-0.27", "-0.29"], al.get("powers", exponents=3), sizes=[3, 4], exact=True)
    assert result.value == (64 * Fraction("-0.29") - 27 * Fraction("-0.27")) / (64 - 27)
    assert result.status is al.Status.TOO_FEW_TERMS


@pytest.mark.parametrize("method", ["auto", al.get("powers", exponents=(1, 2))], ids=str)
def test_values_with_uncertainties(method):
    noise = 2e-5 * np.random.default_rng(3).standard_normal((12, 7))
    result = al.limit(VALUES + noise, method, sizes=SIZES, uncertainties=2e-5)
    assert np.all(abs(result.value + 4 / math.pi) <= result.error)
    assert np.median(result.error) < 1e-2


def test_bulirsch_stoer_is_rational_interpolation():
    def f(h):
        return (3 + 2 * h - h**2) / (1 + 5 * h + 7 * h**2)

    sizes = [2, 3, 5, 8, 13]
    assert (
        al.table([f(Fraction(1, x)) for x in sizes], "bulirsch-stoer", sizes=sizes, exact=True)[
            4, 0
        ]
        == 3
    )
    values = [f(x**-1.5) for x in sizes]
    assert al.table(values, "bulirsch-stoer(omega=1.5)", sizes=sizes)[4, 0] == pytest.approx(
        3, 1e-12
    )


@pytest.mark.parametrize(("method", "rows"), [("powers", 3), ("bulirsch-stoer", 40)])
def test_a_batch_at_nodes_along_its_first_axis(method, rows):
    factors = np.arange(1.0, rows + 1)
    result = al.limit(np.outer(VALUES[::-1], factors), method, sizes=SIZES[::-1], axis=0)
    assert np.all(abs(result.value + 4 / math.pi * factors) <= result.error)
    assert result.error.max() < 1e-6
    assert list(result.details.get("exponent", [1] * rows)) == [1] * rows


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


def test_one_node_is_too_few():
    with pytest.raises(al.InputError, match="too few"):
        al.limit(energy, sizes=[8])


def test_start_is_the_first_index():
    assert al.sum_series(lambda n: 1 / n**2, start=1).value == pytest.approx(math.pi**2 / 6, 1e-11)
    assert al.sum_series(lambda n: 1 / n, 0.5, start=1).value == pytest.approx(math.log(2), 1e-12)
    assert al.sum_series([1 / n for n in range(1, 30)], 0.5, start=1).value == pytest.approx(
        math.log(2)
    )
    assert al.limit(lambda n: Fraction(n + 1, n) ** n, start=1).value == pytest.approx(
        math.e, 1e-14
    )


@pytest.mark.parametrize(
    ("term", "z", "true"),
    [
        (lambda n: Fraction(1, 1 + n * n), 1, lambda: mpmath.pi / mpmath.tanh(mpmath.pi)),
        (lambda n: 1 / (n + Fraction(1, 4)), 1, lambda: mpmath.pi),
        (lambda n: mpmath.exp(-((n + 20) ** 2)), 1, lambda: mpmath.jtheta(3, 0, mpmath.exp(-1))),
        (lambda n: mpmath.besselj(n, 3), "0.5", lambda: mpmath.exp(-2.25)),
        (lambda n: mpmath.besselj(n, 3), "0.6+0.8j", lambda: mpmath.expj(mpmath.mpf("2.4"))),
    ],
)
def test_sums_over_all_integers(term, z, true):
    result = al.sum_series(term, z, start=-math.inf, digits=20)
    with mpmath.workdps(40):
        assert abs(result.value - true()) <= result.error < 1e-19


def test_axis():
    rows = np.outer([1, 2, 3], floats(log_series(12))).reshape(3, 1, 12)
    turned, deviations = np.moveaxis(rows, -1, 1), 1e-12 * abs(rows)
    expected = al.sum_series(rows, uncertainties=deviations)
    found = al.sum_series(turned, uncertainties=np.moveaxis(deviations, -1, 1), axis=1)
    np.testing.assert_equal((found.value, found.error), (expected.value, expected.error))
    assert al.limit(list(rows[:, 0].cumsum(axis=1).T), axis=0).value == pytest.approx(
        expected.value[:, 0]
    )
    np.testing.assert_equal(
        al.predict(turned, 2, axis=1).values, np.moveaxis(al.predict(rows, 2).values, -1, 1)
    )


@pytest.mark.parametrize("order", [0.5, 1, 1.7, 2, 4])
@pytest.mark.parametrize("steps", [(0.04, 0.02, 0.01), (0.05, 0.02, 0.013)])
def test_three_grids_give_richardsons_value_and_the_observed_order(order, steps):
    values = [3 + 0.2 * h**order for h in steps]
    result = al.limit(values, steps=steps)
    assert result.ok
    assert result.value == pytest.approx(3, abs=1e-10)
    assert result.details["order"] == pytest.approx(order, abs=1e-5)
    assert result.details["gci"] == pytest.approx(1.25 * (values[2] - 3) / values[2], 1e-4)
    assert result.error >= 1.25 * (values[2] - 3) * 0.999


def test_three_sizes_of_a_finite_system():
    result = al.limit([0.6425848, 0.6413354, 0.6406736], sizes=[14, 20, 30])
    assert result.ok
    assert abs(result.value - 0.6401467) <= min(result.error, 1e-5)


@pytest.mark.parametrize(
    "values", [[1, 1.5, 1.2], [1, 1.5, 2.5], [1, 1.5, 1.5 + 1e-7], [1, 2, 2.9]]
)
def test_three_grids_without_a_plausible_order_are_not_ok(values):
    assert not al.limit(values, steps=[4, 2, 1]).ok


def test_a_stated_order_must_be_confirmed():
    values = [1 + h**2 / 100 + h**3 / 3000 for h in (4, 2, 1)]
    assert al.limit(values, "powers(exponents=2)", steps=[4, 2, 1]).value == pytest.approx(1)
    assert al.limit(values, "powers(exponents=2)", steps=[4, 2, 1]).ok
    with pytest.warns(al.AntilimitWarning, match="observed order is 2.1"):
        assert not al.limit(values, "powers(exponents=1)", steps=[4, 2, 1]).ok


def test_an_exponent_from_four_values_may_be_an_accident():
    result = al.limit([-0.6830127, -0.6426288, -0.6299286, -0.6244584], sizes=[4, 6, 8, 10])
    assert abs(result.value + 0.617222) <= result.error


@pytest.mark.parametrize("rows", [(), (3,), (20,)])
def test_repeated_measurements_get_the_weighted_fit(rows):
    values, steps = np.array([0.81, 0.79, 0.66, 0.64, 0.52, 0.50]) + 1e-9 / 3, [1, 1, 2, 2, 3, 3]
    deviations = np.array([0.02, 0.03, 0.02, 0.02, 0.01, 0.02])
    (_, limit), (chi_squared,), *_ = np.polyfit(steps, values, 1, w=1 / deviations, full=True)
    result = al.limit(
        np.tile(values, (*rows, 1)), "powers(exponents=1)", steps=steps, uncertainties=deviations
    )
    assert np.all(result.ok)
    assert result.value == pytest.approx(limit, 1e-6)
    assert np.ravel(result.details["chi_squared"])[0] == pytest.approx(chi_squared, 1e-4)
    assert np.ravel(result.details["degrees_of_freedom"])[0] == 4
    assert result.terms == 6


def test_the_line_through_three_pairs():
    values = [0.81, 0.79, 0.66, 0.64, 0.52, 0.50]
    result = al.limit(values, "powers(exponents=1)", steps=[1, 1, 2, 2, 3, 3], uncertainties=0.02)
    assert (round(result.value, 3), result.ok) == (0.943, True)


def test_repeats_that_scatter_more_than_they_say_widen_the_error():
    def error(scatter):
        values = [1 + h / 10 + side * scatter for h in (1, 2, 3, 4) for side in (-1, 1)]
        steps = [1, 1, 2, 2, 3, 3, 4, 4]
        return al.limit(values, "powers(exponents=1)", steps=steps, uncertainties=1e-4).error

    assert error(1e-2) > 50 * error(5e-5)


def test_the_fit_has_the_fewest_terms_that_the_values_support():
    sizes = np.array(SIZES)
    noise = np.random.default_rng(1).normal(0, 1e-4, 7)
    for curvature, terms in ((0, 1), (3, 2)):
        values = 2 + 1 / sizes + curvature / sizes**2 + noise
        result = al.limit(values, "powers(exponents=1)", sizes=SIZES, uncertainties=1e-4)
        assert len(result.details["exponents"]) == terms
        assert abs(result.value - 2) <= result.error < 1.5e-3


@pytest.mark.parametrize(("exponent", "noise"), [(0.3, 1e-7), (0.7, 1e-7), (1.9, 1e-6)])
def test_noisy_values_whose_exponent_is_only_near_a_simple_one(exponent, noise):
    sizes, generator = np.arange(10, 21, 2), np.random.default_rng(1)
    for _ in range(10):
        values = 1 + 0.1 * sizes**-exponent + noise * generator.standard_normal(6)
        result = al.limit(values, sizes=sizes, uncertainties=noise)
        assert abs(result.value - 1) <= result.error


def test_uncertainties_do_not_sharpen_three_grids():
    plain, measured = (
        al.limit([1.16, 1.04, 1.01], "powers", steps=[0.4, 0.2, 0.1], uncertainties=u)
        for u in (None, 1e-6)
    )
    assert plain.error <= measured.error < 1.1 * plain.error


def test_a_fit_that_finds_a_gap_closed_is_ok():
    sizes, gaps = [8, 12, 16, 24, 32, 48, 64], [0.463, 0.307, 0.233, 0.153, 0.117, 0.076, 0.059]
    result = al.limit(gaps, al.get("powers", exponents=[1]), sizes=sizes, uncertainties=0.002)
    assert result.ok
    assert abs(result.value) < result.error < 0.01
