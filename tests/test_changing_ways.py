"""Sequences whose beginning says little of their end."""

import itertools
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from series_examples import TRANSFORMATIONS, floats, log_series, orbit

import antilimit as al

pytestmark = pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
EVERY = ["auto", *TRANSFORMATIONS]


def honest(result, true):
    return not result.ok or abs(result.value - true) <= result.error


def right(result, true, error=math.inf):
    return result.ok and abs(result.value - true) <= result.error < error


SEQUENCES = {
    "settled far from its start": ([1 / (1 + math.exp(20 - n / 5)) for n in range(200)], 1),
    "leaving an unstable point": (
        orbit(lambda m: math.tanh(1.5 * m), 1e-6, 60),
        mpmath.findroot(lambda m: mpmath.tanh(1.5 * m) - m, 0.85),
    ),
    "Newton from afar": (orbit(lambda x: (x + 2 / x) / 2, 1e9, 30), math.sqrt(2)),
    "Newton from afar, shifted": (
        [5 + x for x in orbit(lambda x: x / 2 + 1 / x, 1e4, 9)],
        5 + 2**0.5,
    ),
    "several modes": ([1 + 0.9**n - 10 * 0.7**n + (-0.4) ** n for n in range(41)], 1),
    "slower modes": ([1 + 0.99**n - 10 * 0.7**n + (-0.4) ** n for n in range(16)], 1),
}


@pytest.mark.parametrize("method", EVERY)
@pytest.mark.parametrize("name", SEQUENCES)
def test_no_method_is_fooled_in_a_call_a_batch_or_a_stream(name, method):
    sequence, true = SEQUENCES[name]
    assert honest(al.limit(sequence, method), true)
    batch = al.limit(np.tile(sequence, (20, 1)), method)
    assert np.all(~batch.ok | (abs(batch.value - float(true)) <= batch.error))
    *_, last = map(al.Accelerator(method).push, sequence)
    assert honest(last, true)


@pytest.mark.parametrize(
    ("name", "error"),
    [
        ("settled far from its start", 1e-8),
        ("leaving an unstable point", 1e-8),
        ("several modes", 1e-10),
    ],
)
def test_auto_finds_the_limit(name, error):
    sequence, true = SEQUENCES[name]
    result = al.limit(sequence)
    assert right(result, true, error)
    assert not result.diverges


@pytest.mark.parametrize("method", EVERY)
def test_plain_addition_that_has_converged_is_the_answer(method):
    terms = [float(mpmath.exp(-100) * 100**n / mpmath.factorial(n)) for n in range(300)]
    result = al.sum_series(terms, method=method)
    assert right(result, 1, 1e-13)
    assert result.status is al.Status.OK


def test_a_wild_tail():
    terms = [float(mpmath.factorial(n) * mpmath.legendre(n, -0.5) / 5**n) for n in range(50)]
    true = mpmath.quad(
        lambda t: mpmath.exp(-t) / mpmath.sqrt(1 + t / 5 + t * t / 25), [0, mpmath.inf]
    )
    assert true == pytest.approx(0.901889029, abs=1e-9)
    assert honest(al.sum_series(terms), true)


@pytest.mark.parametrize("method", ["auto", "epsilon", "rho", "levin-u"])
@pytest.mark.parametrize("centre", [20, 50, 300])
def test_a_peak_still_to_come(centre, method):
    result = al.sum_series(
        lambda n: 1 / (1 + mpmath.mpf(n - centre) ** 2), method=method, digits=15
    )
    with mpmath.workdps(30):
        assert honest(result, mpmath.psi(0, mpmath.mpc(-centre, 1)).imag)
    assert abs(result.value - 3.12) < 0.1


def test_terms_that_underflow_have_not_ended():
    def poisson(n):
        return math.exp(n * math.log(3000) - 3000 - math.lgamma(n + 1))

    assert al.sum_series(poisson).status is al.Status.MAX_TERMS
    assert al.sum_series(poisson, max_terms=10_000).value == pytest.approx(1, 1e-10)


@pytest.mark.parametrize(("centre", "width"), [(100, 1), (90, 4), (400, 1)])
def test_a_narrow_peak_far_out(centre, width):
    result = al.sum_series(
        lambda n: mpmath.exp(-(mpmath.mpf(n - centre) ** 2) / width**2), digits=12
    )
    with mpmath.workdps(30):
        assert right(result, mpmath.jtheta(3, 0, mpmath.exp(-mpmath.mpf(1) / width**2)), 1e-11)
    assert result.terms < 3 * centre


@pytest.mark.parametrize("exp", [math.exp, mpmath.exp])
def test_small_but_growing_terms(exp):
    result = al.sum_series(lambda n: exp(-50) * (50**n / math.factorial(n)) / 2 + (n == 0) / 2)
    assert result.ok
    assert abs(result.value - 1) <= result.error < 1e-12


def test_a_sequence_that_has_not_begun_to_move():
    assert right(al.limit(lambda n: math.tanh(n - 50)), 1, 1e-12)


def test_printed_output_that_settles_on_a_short_number():
    result = al.limit([round(1.25000003 + 0.3**n / 7, 7) for n in range(40)])
    assert right(result, 1.25000003, 1e-6)
    assert result.status is al.Status.OK


def test_a_sublinear_iteration():
    def element(n):
        return orbit(lambda v: mpmath.sqrt(2 * v - 1), mpmath.mpf(2), n + 1)[-1]

    assert honest(al.limit(element, digits=15, max_terms=300), 1)


@pytest.mark.parametrize("base", [2, 3.0])
def test_an_antilimit_is_accepted_once_nothing_more_can_be_drawn(base):
    result = al.sum_series(lambda n: base**n)
    assert right(result, 1 / (1 - base), 1e-12)
    assert result.diverges
    assert result.terms > 600


def test_more_terms_do_not_make_a_drawn_sum_worse():
    def term(n):
        return mpmath.cospi((n + mpmath.mpf(0.5)) / 6) * mpmath.legendre(n, -0.5)

    true = 1 / mpmath.sqrt(2 * (mpmath.cospi(mpmath.mpf(1) / 6) + 0.5))
    few, many = (al.sum_series(term, digits=15, max_terms=most) for most in (60, 1000))
    assert abs(many.value - true) <= many.error + 1e-16
    assert many.error <= few.error


@pytest.mark.parametrize(
    "name", ["sawtooth", "zeta2", "euler", "bender-wu", "log-near-pole", "mixed"]
)
def test_more_terms_do_not_make_a_list_much_worse(name):
    problem = al.catalogue()[name]
    terms = floats(c * problem.z**n for n, c in enumerate(problem.take(120)))
    misses = [
        abs(al.sum_series(terms[:n]).value - problem.answer) + 1e-15 for n in (15, 30, 60, 120)
    ]
    assert all(later < 100 * earlier for earlier, later in itertools.combinations(misses, 2))


@pytest.mark.parametrize(
    "sequence",
    [
        [0.5**n for n in range(12)],
        [0.8**n / (n + 1) for n in range(25)],
        [1 / (n + 1) for n in range(20)],
        orbit(lambda x: x * x / (2 * x + 1), 1.0, 9),
    ],
)
def test_a_limit_of_zero_is_ok(sequence):
    result = al.limit(sequence)
    assert result.ok
    assert abs(result.value) <= result.error < 1e-7


def test_a_sum_of_zero_is_ok():
    result = al.sum_series(
        [(-1) ** n * math.pi ** (2 * n + 1) / math.factorial(2 * n + 1) for n in range(30)]
    )
    assert right(result, 0, 1e-13)


def test_exact_means_a_fit_and_not_the_working_precision():
    assert al.limit([1 + 0.9**n - 3 * 0.5**n for n in range(12)]).status is al.Status.EXACT
    assert al.sum_series([1, 1e-6, 0, 0]).status is al.Status.EXACT
    for result in (
        al.limit(orbit(lambda x: (x + 2 / x) / 2, 1.0, 12)),
        al.limit(orbit(math.cos, 1.0, 150)),
        al.limit([1 / (1 + math.exp(20 - n / 4)) for n in range(230)]),
        al.sum_series(floats(log_series(40))),
        al.sum_series(log_series(60)),
        al.sum_series([1 / math.factorial(n) for n in range(200)]),
        al.sum_series([mpmath.exp(-(n**2)) for n in range(30)]),
    ):
        assert (result.status, result.error < 1e-13) == (al.Status.OK, True)


@pytest.mark.parametrize("kind", [Fraction, float])
def test_a_prediction_that_is_right_to_every_digit_need_not_be_exact(kind):
    def coefficient(n):
        return Fraction(2**n, n + 1) + Fraction(1, 3**n + 1)

    result = al.predict([kind(coefficient(n)) for n in range(70)])
    assert abs(float(result.values[0]) / coefficient(70) - 1) < 1e-14
    assert result.status is al.Status.OK
    assert al.predict([kind(2**n - 3 * n) for n in range(30)]).status is al.Status.EXACT


@pytest.mark.parametrize("kind", [float, Fraction])
@pytest.mark.parametrize("ratio", [Fraction(7, 10), Fraction(-1, 2)])
@pytest.mark.parametrize(("run", "count"), [(3, 12), (3, 24), (4, 12), (4, 40), (5, 18), (5, 24)])
def test_repeated_terms_do_not_pin_the_value_to_a_partial_sum(kind, ratio, run, count):
    result = al.sum_series([kind(ratio ** (n // run)) for n in range(count)])
    assert honest(result, float(run / (1 - ratio)))


@pytest.mark.parametrize("end", range(11, 30))
def test_a_zero_that_has_just_been_drawn_is_followed_up(end):
    drawn = []

    def term(n):
        drawn.append(Fraction(n < end, (n + 1) ** 2))
        return drawn[-1]

    result = al.sum_series(term)
    true = math.pi**2 / 6 if all(drawn) else float(sum(drawn))  # no end can be seen before it comes
    assert result.value == pytest.approx(true, rel=1e-14)


@pytest.mark.parametrize("count", [12, 16, 20, 30])
def test_a_bisection_is_not_taken_for_a_geometric_series(count):
    roots = np.random.default_rng(count).uniform(0.3, 1.7, 20)
    rows = np.full((len(roots), count), 1.0)
    for n in range(1, count):
        rows[:, n] = rows[:, n - 1] + np.sign(roots - rows[:, n - 1]) * 0.7 / 2**n
    together = al.limit(rows)
    assert np.all(abs(together.value - roots) <= together.error)
    for row, root in zip(rows, roots, strict=True):
        assert right(al.limit(list(row)), root, 2.0 ** (7 - count))


@pytest.mark.parametrize("signs", [(1, 1, -1), (1, 1, -1, -1), (1, -1, -1, -1)])
def test_geometric_terms_with_periodic_signs_are_summed_in_full(signs):
    period = sum(sign * 0.8**n for n, sign in enumerate(signs))
    terms = [sign * 0.8**n for n, sign in zip(range(20), itertools.cycle(signs))]
    assert right(al.sum_series(terms), period / (1 - 0.8 ** len(signs)), 1e-12)
