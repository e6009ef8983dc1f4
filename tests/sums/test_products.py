"""Products, against closed forms."""

import itertools
import json
import math
from fractions import Fraction

import mpmath as mp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from verdicts import holds, quiet

import antilimit as al
from antilimit._cli import main

pytestmark = quiet


def wallis(n):
    return Fraction(4 * n * n, 4 * n * n - 1)


@pytest.mark.parametrize(
    ("source", "options", "digits"),
    [
        (lambda: wallis, {"digits": 30}, 30),
        (lambda: wallis, {"digits": 30, "far": True}, 30),
        (lambda: lambda n: float(wallis(n)), {}, 9),
        (lambda: map(wallis, itertools.count(1)), {"digits": 20}, 20),
        (lambda: [float(wallis(n)) for n in range(1, 20)], {}, 9),
        (lambda: [f"{float(wallis(n)):.6f}" for n in range(1, 20)], {}, 3),
    ],
)
def test_wallis_from_every_kind_of_input(source, options, digits):
    assert holds(al.product(source(), start=1, **options), lambda: mp.pi / 2, digits)


@pytest.mark.slow
@pytest.mark.parametrize("far", [False, True])
@pytest.mark.parametrize("x", [7.5, 2.25, 1 + 2j])
def test_negative_and_complex_factors(x, far):
    result = al.product(lambda n: 1 - (mp.mpmathify(x) / n) ** 2, start=1, far=far, digits=20)
    assert isinstance(result.value, mp.mpc if x.imag else mp.mpf)
    assert holds(result, lambda: mp.sinc(mp.pi * x), 19)


@pytest.mark.parametrize("far", [False, True])
def test_over_all_integers(far):
    result = al.product(lambda n: 1 + 1 / (1 + n * n), start=-math.inf, far=far)
    assert holds(result, lambda: (mp.sinh(mp.pi * mp.sqrt(2)) / mp.sinh(mp.pi)) ** 2, 8)


@settings(max_examples=25)
@given(st.lists(st.integers(-50, 50), min_size=1, max_size=20))
def test_a_finite_product_is_that_of_its_factors(factors):
    for source in (factors, iter(factors), factors.__getitem__):
        result = al.product(source, last=len(factors) - 1, digits=40)
        with mp.workdps(60):
            assert abs(result.value - math.prod(factors)) <= result.error < 1e-5
        assert result.status is al.Status.EXACT


def test_a_far_zero_and_an_empty_range():
    zero = al.product(lambda n: 1 - (mp.mpf(10**6) / n) ** 2, start=1, far=True)
    assert (zero.value, zero.status, zero.details) == (0, al.Status.EXACT, {"zero factor": 10**6})
    assert al.product(float, start=3, last=2).value == 1


def test_values_beyond_the_range_of_a_float():
    assert holds(al.product(float, start=1, last=1000), lambda: mp.factorial(1000), 11)
    vast = al.product(int, start=1, last=10**9, digits=20)
    assert holds(vast, lambda: mp.factorial(10**9), 20)
    assert str(vast).startswith("9.9046265792229937")
    assert f"{vast:.3e}" == "9.905e+8565705522"


@pytest.mark.parametrize(("sign", "words"), [(1, "is \\+∞"), (-1, "the product is 0")])
def test_a_divergent_product_is_not_ok(sign, words):
    with pytest.warns(al.AntilimitWarning, match=words):
        assert not al.product(lambda n: 1 + sign / n, start=2, max_terms=100).ok


def test_the_command(capsys, tmp_path):
    (file := tmp_path / "w.txt").write_text("\n".join(str(wallis(n)) for n in range(1, 20)))
    assert main(["product", str(file), "--json"]) == 0
    assert float(json.loads(capsys.readouterr().out)["value"]) == pytest.approx(math.pi / 2, 1e-14)


def test_factors_that_round_to_one_still_count():
    result = al.product(lambda n: 1 + 1e-9 / n, start=1, last=10**30)
    assert result.ok
    assert abs(result.value - 1.000000069654771) <= result.error


def test_rounded_factors_are_neither_rough_nor_exceptions():
    result = al.product(lambda k: (1 + 1 / k) ** 3 / (1 + 3 / k), start=1, last=10**8)
    assert result.ok
    assert abs(result.value - 6 * (10**8 + 1) ** 2 / ((10**8 + 2) * (10**8 + 3))) <= result.error
    with pytest.warns(al.AntilimitWarning, match="compute in mpmath"):
        result = al.product(lambda k: 1 - k / 2**64, last=5 * 10**9 - 1)
    assert abs(result.value - 0.50782095) <= result.error < 1e-5
    advised = al.product(lambda k: 1 - mp.mpf(k) / 2**64, last=5 * 10**9 - 1)
    assert float(advised.value) == pytest.approx(0.50782095, abs=1e-8)


def test_a_long_list_of_floats():
    result = al.product([1 + 1 / (n * (n + 2)) for n in range(1, 100_001)], start=1, last=100_000)
    assert abs(result.value - 2 * 100_001 / 100_002) <= result.error < 1e-10
