"""Rounding and stated errors add no poles to an approximant, and hide no true ones."""

import math

import flint
import mpmath
import numpy as np
import pytest
from uncertainties import ufloat
from verdicts import quiet

import antilimit as al
from antilimit_epsilon import pade

pytestmark = quiet


@pytest.mark.parametrize(
    ("poles", "kind", "tolerance"),
    [
        ([math.pi], float, 1e-15),
        ([math.pi], np.float32, 1e-7),
        ([math.pi], mpmath.mpf, 1e-15),
        ([1 + math.pi * 1j], complex, 1e-15),
        ([-math.e, math.pi], float, 1e-15),
    ],
)
def test_rounding_adds_no_poles_to_an_approximant(poles, kind, tolerance):
    coefficients = [kind(sum(pole**-n for pole in poles)) for n in range(21)]
    assert al.approximant(coefficients, "epsilon").poles() == pytest.approx(poles, tolerance)


def test_a_faint_pole_and_a_branch_cut_are_not_taken_for_rounding():
    faint = [math.pi**-n + 1e-11 * (-math.e) ** -n for n in range(21)]
    assert al.approximant(faint, "epsilon").poles() == pytest.approx([-math.e, math.pi], 1e-3)
    assert len(al.approximant([math.pi / (n + 1) for n in range(21)], "epsilon").poles()) == 10


def test_exact_input_is_not_taken_for_rounded():
    assert len(al.approximant([math.pi**-n for n in range(9)], "epsilon", exact=True).poles()) == 4


BUILDERS = [lambda c: al.approximant(c, "epsilon"), lambda c: pade(c, 10, 10)]
NOISE = np.random.default_rng(0).normal(size=21).tolist()
POWERS = [math.pi**-n for n in range(21)]


@pytest.mark.parametrize("kind", [float, np.float32, mpmath.mpf])
def test_rounding_adds_no_poles_to_pade(kind):
    assert pade(list(map(kind, POWERS)), 10, 10).poles() == pytest.approx([math.pi], 1e-7)


@pytest.mark.parametrize("build", BUILDERS)
@pytest.mark.parametrize(
    "measure",
    [
        lambda c, noise: ufloat(c * (1 + 1e-6 * noise), 1e-6 * c),
        lambda c, noise: ufloat(c, 1e-6 * c),
        lambda c, noise: ufloat(c + 1e-6 * noise, 1e-6),
        lambda c, noise: f"{c + 2e-6 * noise:.6f}(2)",
        lambda c, noise: flint.arb(c * (1 + 1e-6 * noise), 3e-6 * c),
        lambda c, noise: 1 if c == 1 else ufloat(c * (1 + 1e-6 * noise), 1e-6 * c),
    ],
)
def test_stated_errors_add_no_poles(build, measure):
    assert build(list(map(measure, POWERS, NOISE))).poles() == pytest.approx([math.pi], 1e-4)


def test_stated_errors_follow_their_powers():
    noisy = [c * (1 + 1e-6 * noise) for c, noise in zip(POWERS, NOISE, strict=True)]
    series = al.Series(noisy, uncertainties=[1e-6 * c for c in POWERS], index_step=2)
    poles = al.approximant(series, "epsilon").poles()
    assert list(map(abs, poles)) == pytest.approx([math.pi**0.5] * 2, 1e-5)


@pytest.mark.parametrize("build", BUILDERS)
def test_a_pole_above_the_stated_errors_is_kept(build):
    c = [ufloat(x + 1e-4 * (-math.e) ** -n, 1e-6 * x) for n, x in enumerate(POWERS)]
    assert build(c).poles() == pytest.approx([-math.e, math.pi], 1e-3)
