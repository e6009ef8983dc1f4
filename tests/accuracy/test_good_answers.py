"""A good value keeps a small error, at every length."""

import math

import mpmath
import pytest
from series_examples import orbit
from verdicts import honest, quiet, right

import antilimit as al

pytestmark = quiet


def cliffs(errors):
    """The positions whose error is a thousand times that of both neighbours."""
    triples = enumerate(zip(errors, errors[1:], errors[2:], strict=False), 1)
    return [n for n, (before, error, after) in triples if error > 1000 * max(before, after)]


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "epsilon"])
def test_one_more_term_of_a_fourier_series_hardly_ever_ruins_the_error(method):
    found = []
    for x in (0.7, 1, 1.3, 1.9, 2.2, 2.5):
        for wave, part in ((mpmath.cos, mpmath.re), (mpmath.sin, mpmath.im)):
            for power in (1, 2):
                with mpmath.workdps(30):
                    terms = [float(wave(k * mpmath.mpf(x)) / k**power) for k in range(1, 42)]
                    true = part(mpmath.polylog(power, mpmath.expj(x)))
                results = [al.sum_series(terms[:n], method=method) for n in range(9, 42)]
                assert [r for r in results if not honest(r, true)] == []
                found += [(x, wave, power, 9 + n) for n in cliffs([r.error for r in results])]
    assert len(found) <= 1, found


def test_eulers_series_is_summed_at_every_length():
    terms = [(-1) ** n * math.factorial(n) for n in range(30)]
    for count in range(20, 31):
        result = al.sum_series(terms[:count], method="weniger-delta")
        assert right(result, mpmath.e * mpmath.e1(1), 1e-8)


@pytest.mark.parametrize("count", [23, 24, 25])
def test_a_wave_is_summed_at_any_phase(count):
    terms = [math.sin(k) / k for k in range(1, count + 1)]
    assert right(al.sum_series(terms), (math.pi - 1) / 2, 1e-6)


@pytest.mark.parametrize("modes", [(0.9, -0.6, 0.3), (0.95, 0.8, 0.5, -0.7, 0.1)])
def test_a_model_that_foretells_its_one_spare_element_is_trusted(modes):
    sequence = [1 + sum(x**n for x in modes) for n in range(2 * len(modes) + 2)]
    assert right(al.limit(sequence), 1, 1e-6)


def test_a_pause_in_terms_that_have_been_larger_keeps_a_sharp_fit():
    terms = [math.sin(0.9 * n) ** 4 / n**2 for n in range(1, 101)]
    true = math.pi**2 / 16 - mpmath.clcos(2, 1.8) / 2 + mpmath.clcos(2, 3.6) / 8
    results = [al.sum_series(terms[:count]) for count in range(93, 101)]
    assert [r for r in results if not right(r, true, 1e-6)] == []


def test_an_iteration_of_the_third_order_is_done_when_it_reaches_its_rounding():
    for cube in (3e4, 1e5, 2e6, 5e7):
        halley = orbit(lambda x, a=cube: x * (x**3 + 2 * a) / (2 * x**3 + a), 1.0, 30)
        count = next(n for n, x in enumerate(halley, 2) if abs(x**3 / cube - 1) < 1e-14)
        assert right(al.limit(halley[:count]), mpmath.cbrt(cube), 1e-4)
