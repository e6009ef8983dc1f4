"""Kinds of input on which libraries commonly return a wrong number, a NaN or a bare exception."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from paper_figures import METHODS
from series_examples import TRANSFORMATIONS, floats, log_series, partial_sums
from verdicts import assert_enough_ok, honest, quiet

import antilimit as al

pytestmark = quiet
EVERY = ["auto", *TRANSFORMATIONS]
kinds = pytest.mark.parametrize("kind", [float, Fraction])


def accurate(result, true, tolerance=1e-14):
    return result.ok and abs(result.value - true) <= min(result.error + 3e-16, tolerance)


@kinds
@pytest.mark.parametrize("method", EVERY)
def test_constant_sequence(method, kind):
    result = al.limit([kind(2)] * 5, method)
    assert (result.value, result.status) == (2, al.Status.EXACT)


@kinds
@pytest.mark.parametrize("method", ["auto", *METHODS])
def test_exact_after_one_step_is_not_a_breakdown(method, kind):
    result = al.sum_series([kind(1) / 2**n for n in range(12)], method=method)
    assert (result.value, result.status) == (2, al.Status.EXACT)


@kinds
@pytest.mark.parametrize("method", EVERY)
@pytest.mark.parametrize(
    ("terms", "total"), [("1 3/2 15/16 15/64 0 0", 235 / 64), ("1 302/51 302/51 1 0 0", 706 / 51)]
)
def test_terminating_series(terms, total, method, kind):
    assert accurate(al.sum_series([kind(Fraction(x)) for x in terms.split()], method=method), total)


@kinds
@pytest.mark.parametrize("method", ["auto", *METHODS, "levin-u"])
@pytest.mark.parametrize("step", [2, 3, 5])
def test_series_in_a_power_of_z(step, method, kind):
    terms = [kind(n % step == 0) / 4 ** (n // step) for n in range(10 * step)]
    assert accurate(al.sum_series(terms, method=method), 4 / 3)


@kinds
@pytest.mark.parametrize("method", ["auto", "aitken", "theta", "levin-t"])
def test_odd_function_with_a_leading_zero(method, kind):
    arctan = [kind(n % 2 * (-1) ** (n // 2)) / max(n, 1) for n in range(24)]
    assert accurate(al.sum_series(arctan, method=method), math.pi / 4, 1e-10)


def sums_with_zeros(count, method):
    terms = [math.sin(n * math.pi / 3) / n for n in range(1, count + 1)]
    return al.sum_series(terms, method=method), al.limit(partial_sums(terms), method)


@pytest.mark.parametrize("method", EVERY)
@pytest.mark.parametrize("count", [29, 30, 31])
def test_a_zero_is_not_convergence(count, method):
    for result in sums_with_zeros(count, method):
        assert honest(result, math.pi / 3)
        assert result.ok or method not in ("auto", "epsilon")


def test_enough_methods_sum_a_series_with_zeros():
    assert_enough_ok((x for n in (29, 30, 31) for m in EVERY for x in sums_with_zeros(n, m)), 25)


def test_growing_gaps_are_not_the_end_of_a_series():
    terms = [0.9**n * (math.isqrt(n) ** 2 == n) for n in range(24)]
    assert not al.sum_series(terms).ok


def test_even_count_uses_the_newest_element():
    sequence = ["4", "8/3", "52/15", "304/105"]
    assert al.table(sequence, "epsilon", exact=True).staircase()[-1] == Fraction(47, 15)
    assert al.limit(sequence, "epsilon", exact=True).value == Fraction(47, 15)


@pytest.mark.parametrize("method", ["auto", *METHODS, "levin-u"])
@pytest.mark.parametrize("scale", [1e-170, 1e170, 1e-300, 1e300])
def test_scale_does_not_matter(scale, method):
    sums = np.array(floats(partial_sums(log_series(20))))
    single, batch = al.limit(sums * scale, method), al.limit([sums, sums * scale], method)
    assert [single.ok, *batch.ok] == [True] * 3
    assert abs(single.value / scale - math.log(2)) <= single.error / scale < 1e-11
    assert abs(batch.value[1] / scale - math.log(2)) <= batch.error[1] / scale < 1e-11


@pytest.mark.parametrize("kind", [int, float])
def test_divergent_sequence_has_an_antilimit(kind):
    result = al.limit([kind(x) for x in (1, 3, 7, 15, 31)])
    assert accurate(result, -1)
    assert result.diverges


def sum_of_inverse_roots(method):
    return al.sum_series([n**-0.5 for n in range(1, 31)], method=method)


@pytest.mark.parametrize("method", EVERY)
def test_slow_divergence(method):
    result = sum_of_inverse_roots(method)
    assert result.diverges
    assert honest(result, float(mpmath.zeta(0.5)))


def test_enough_methods_find_the_antilimit_of_a_slow_divergence():
    assert_enough_ok(map(sum_of_inverse_roots, EVERY), 7)


@pytest.mark.slow
@kinds
@pytest.mark.parametrize("method", EVERY)
@pytest.mark.parametrize("count", [10, 30, 100])
def test_harmonic_series_has_no_antilimit(count, method, kind):
    assert not al.sum_series([kind(1) / n for n in range(1, count + 1)], method=method).ok


def test_factorial_growth():
    result = al.sum_series([float((-1) ** n * math.factorial(n)) for n in range(21)])
    assert accurate(result, float(mpmath.e * mpmath.e1(1)), 1e-9)
    assert result.diverges


def test_logarithmic_convergence():
    result = al.sum_series([n**-1.5 for n in range(1, 21)])
    assert accurate(result, float(mpmath.zeta(1.5)), 1e-7)
    assert not result.diverges


def sum_of_inverse_squares(method, kind):
    return al.sum_series([kind(1) / n**2 for n in range(1, 21)], method=method)


@kinds
@pytest.mark.parametrize("method", EVERY)
def test_methods_that_cannot_do_it_say_so(method, kind):
    assert honest(sum_of_inverse_squares(method, kind), mpmath.zeta(2))


@kinds
def test_enough_methods_sum_inverse_squares(kind):
    assert_enough_ok((sum_of_inverse_squares(method, kind) for method in EVERY), 18)


def test_too_slow_for_any_method():
    assert not al.sum_series([1 / (n * math.log(n) ** 2) for n in range(2, 42)]).ok


def sum_of_noisy_terms(method):
    terms = [round(1 / n**2, 4) for n in range(1, 21)]
    return al.sum_series(terms, method=method, uncertainties=5e-5)


@pytest.mark.parametrize("method", EVERY)
def test_noisy_terms(method):
    assert honest(sum_of_noisy_terms(method), math.pi**2 / 6)


def test_enough_methods_sum_noisy_terms():
    assert_enough_ok(map(sum_of_noisy_terms, EVERY), 6)


def test_coefficients_beyond_the_range_of_doubles():
    result = al.predict([math.factorial(n) ** 2 for n in range(120)])
    assert result.ok
    assert abs(result.values[0] / math.factorial(120) ** 2 - 1) < 1e-15


@pytest.mark.parametrize("call", [al.limit, al.sum_series, al.predict])
@pytest.mark.parametrize(
    ("numbers", "message"),
    [
        ([], "empty"),
        ([1.0, 0.5, math.nan, 0.1], "position 2"),
        (np.array([1.0, math.inf]), "position 1"),
        ([1, None, 3], "position 1"),
        ([1, mpmath.nan], "position 1"),
        (["1", "2", "three"], "position 2"),
        ([1, [2, 3]], "position 1"),
        ([[1, 2, 3], [1, 2]], r"ragged: position \[1\]"),
        (["1e999999999"], "position 0"),
        (None, "list of numbers"),
        ("1 2 3", "list of numbers"),
        ({1, 2, 3}, "list of numbers"),
    ],
)
def test_what_is_not_a_number_is_refused_by_position(call, numbers, message):
    with pytest.raises(al.AntilimitError, match=message) as caught:
        call(numbers)
    assert isinstance(caught.value, ValueError | TypeError)


@kinds
@pytest.mark.parametrize("call", [al.limit, al.sum_series, al.predict])
@pytest.mark.parametrize("bad", [math.nan, math.inf, None])
def test_in_a_batch_only_the_bad_series_fails(bad, call, kind):
    good = [kind(x) for x in partial_sums(log_series(12))]
    good = good if call is al.limit else [kind(x) for x in log_series(12)]
    with pytest.warns(al.AntilimitWarning, match=r"1 of 3 .* at \[1\]: position 4") as caught:
        result = call([good, [*good[:4], bad, *good[5:]], good])
    assert len(caught) == 1
    assert result.ok.tolist() == [True, False, True]
    assert result.status[1] == al.Status.INVALID_INPUT
