"""What goes in, what comes out, and at which precision."""

import gc
import math
import pickle
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy
from paper_figures import METHODS
from series_examples import PREDICTING, floats, log_series, partial_sums

import antilimit as al

C = log_series(14)


@pytest.mark.parametrize(
    ("numbers", "options", "kind"),
    [
        (floats(C), {}, float),
        ([1, *floats(C[1:])], {}, float),
        (np.array(floats(C), np.float32), {}, float),
        ([complex(c) for c in C], {}, complex),
        (C, {}, mpmath.mpf),
        (tuple(map(str, C)), {}, mpmath.mpf),
        ([Decimal(c.numerator) / c.denominator for c in C], {}, mpmath.mpf),
        ([mpmath.mpf(c.numerator) / c.denominator for c in C], {}, mpmath.mpf),
        ([mpmath.mpc(c.numerator) / c.denominator for c in C], {}, mpmath.mpc),
        ([f"{c}+0j" for c in C], {}, mpmath.mpc),
        ([sympy.Rational(c) for c in C], {}, mpmath.mpf),
        (floats(C), {"digits": 20}, mpmath.mpf),
        (C, {"exact": True}, Fraction),
        ([f"{c}+0j" for c in C], {"exact": True}, al.ExactComplex),
        ([sympy.Rational(c) for c in C], {"exact": True}, sympy.Rational),
    ],
)
@pytest.mark.parametrize("method", ["auto", "epsilon"])
def test_results_are_of_the_kind_owed(numbers, options, kind, method):
    total, ahead = (
        al.sum_series(numbers, 1, method, **options),
        al.predict(numbers, 1, method, **options),
    )
    assert isinstance(total.value, kind)
    assert isinstance(ahead.values[0], kind)
    assert abs(complex(total.value) - math.log(2)) <= float(total.error) + 2e-16 < 1e-5
    assert abs(complex(ahead.values[0]) - 1 / 15) <= float(ahead.errors[0]) + 1e-17 < 1e-2
    assert pickle.loads(pickle.dumps((total, ahead))) == (total, ahead)


@pytest.mark.parametrize("method", PREDICTING)
def test_balls_give_the_exact_prediction_to_every_digit_asked_for(method):
    exact = al.predict(log_series(15), 3, method, exact=True).values
    rounded = al.predict(log_series(15), 3, method, digits=60).values
    with mpmath.workdps(80):
        for a, b in zip(exact, rounded, strict=True):
            assert abs(b * a.denominator / a.numerator - 1) < 1e-60


@pytest.mark.parametrize("method", METHODS)
def test_precision_is_raised_until_the_answer_stops_changing(method):
    low, high = (al.predict(log_series(61), 4, method, digits=d).values for d in (15, 300))
    assert floats(low) == floats(high)


def test_digits_default_to_mpmaths_precision():
    with mpmath.workdps(50):
        result = al.sum_series(log_series(60))
        assert abs(result.value - mpmath.log(2)) <= result.error < 1e-49


@pytest.mark.parametrize(
    "rounded",
    [lambda x: f"{x:.15e}", lambda x: f"{x:.10f}", mpmath.mpf, lambda x: float(f"{x:.13e}")],
)
def test_rounded_input_is_not_taken_at_face_value(rounded):
    terms = [rounded(1 / n**2) for n in range(1, 41)]
    result = al.sum_series(terms, method="levin-u", digits=40)
    assert abs(result.value - mpmath.zeta(2)) < result.error < 1e-3


@pytest.mark.parametrize("method", ["epsilon", "levin-t", "auto"])
def test_symbolic_z(method):
    z = sympy.Symbol("z")
    result = al.sum_series(log_series(6), z, method, exact=True)
    expansion = sympy.series(result.value, z, 0, 6).removeO()
    assert [expansion.coeff(z, n) for n in range(6)] == log_series(6)
    assert (result.ok, result.error) == (True, None)


@pytest.mark.parametrize("method", ["aitken", "epsilon", "theta", "levin-u"])
def test_coefficients_that_are_polynomials_in_a_parameter(method):
    nf = sympy.Symbol("nf")
    c = [1, 2 - nf / 3, 7 - nf + nf**2 / 9, 30 - sympy.zeta(3) * nf, 170 + nf**3]
    general = al.predict(c, 2, method, exact=True).values
    c = [sympy.sympify(x).subs(nf, 3).evalf(40) for x in c]
    with pytest.warns(al.AntilimitWarning, match="too few"):
        special = al.predict(c, 2, method).values
    assert floats(x.subs(nf, 3) for x in general) == pytest.approx(floats(special), 1e-12)


def test_fractions_do_not_need_sympy(monkeypatch):
    monkeypatch.setitem(sys.modules, "sympy", None)
    assert al.limit([1, 3, 7, 15, 31], exact=True).value == -1
    assert al.approximant([1, 2, 4], "epsilon", exact=True).poles() == [0.5]


def test_symbols_need_exact():
    with pytest.raises(al.InputError, match="exact=True"):
        al.sum_series(C, sympy.Symbol("z"))


def test_indices_of_a_series_are_honoured():
    series = al.Series(
        [Fraction((-1) ** n, 2 * n + 1) for n in range(14)], first_index=1, index_step=2
    )
    assert float(al.sum_series(series, 0.5).value) == pytest.approx(math.atan(0.5), 1e-14)
    assert al.sum_series(series, np.full(20, 0.5)).value == pytest.approx(math.atan(0.5), 1e-14)
    ahead = al.predict(series, 2)
    assert (ahead.start, ahead.step, floats(ahead.values)) == (29, 2, [1 / 29, -1 / 31])


@pytest.mark.parametrize("method", ["auto", *METHODS, "levin-u", "differential"])
@pytest.mark.parametrize("length", [23, 24])
def test_predictions_keep_the_zeros_of_an_odd_function(length, method):
    arctan = [Fraction(n % 2 * (-1) ** (n // 2), max(n, 1)) for n in range(length + 4)]
    result = al.predict(arctan[:length], 4, method)
    for value, error, true in zip(result.values, result.errors, arctan[length:], strict=True):
        assert abs(float(value) - true) <= error + 1e-17 < 1e-3


@pytest.mark.parametrize("method", ["auto", *PREDICTING, "differential"])
def test_geometric_and_terminating_series_are_predicted_exactly(method):
    result = al.predict([3**n for n in range(12)], 2, method)
    assert (result.values, result.status) == ((3**12, 3**13), al.Status.EXACT)
    assert al.predict([1, 3, 3, 1, 0, 0, 0], 2, method, exact=True).values == (0, 0)


def test_a_vanishing_c_is_reported_by_its_entry():
    c = [5, 1, 2, 4, 9]  # C(1, 0) = 0, since 1, 2, 4 is geometric
    with pytest.warns(al.AntilimitWarning, match=r"entry \(2, 0\) does not exist"):
        result = al.predict(c, method="aitken")
    assert (result.status, result.values) == (al.Status.BREAKDOWN, (20.25,))
    with pytest.raises(al.BreakdownError, match=r"\(2, 0\)"):
        al.term_table(c, 0, "aitken")[2, 0]


@pytest.mark.parametrize("options", [{}, {"digits": 20}, {"exact": True}])
def test_a_table_names_the_cell_that_broke_down(options):
    table = al.table([1.0, 2.0, 3.0, 5.0, 6.0, 9.0], "aitken", **options)
    with pytest.raises(al.BreakdownError, match=r"no entry \(2, 0\): \(1, 0\) divides by zero"):
        table[2, 0]
    with pytest.warns(al.AntilimitWarning, match=r"\(1, 0\)"):
        assert all(map(math.isfinite, table.staircase()))
    with pytest.raises(al.InputError, match="not an entry"):
        table[3, 0]


def test_a_deep_table_needs_no_recursion_and_a_larger_one_is_refused():
    sums = floats(partial_sums(log_series(sys.getrecursionlimit())))[:1000]
    assert al.table(sums, "levin-t").orders == 1000
    with pytest.raises(al.TooLargeError, match="at most 1,000"):
        al.table([1.0] * 100_000, "epsilon")


@pytest.mark.parametrize(
    "options",
    [
        {"digits": 0},
        {"digits": 1.5},
        {"digits": 10**9},
        {"digits": 20, "exact": True},
        {"uncertainties": -1},
        {"uncertainties": [1, 2]},
        {"uncertainties": math.nan},
        {"method": 3},
    ],
)
@pytest.mark.parametrize("call", [al.limit, al.predict])
@pytest.mark.parametrize("numbers", [C, np.ones((20, 5))])
def test_bad_arguments(numbers, call, options):
    with pytest.raises(al.AntilimitError) as caught:
        call(numbers, **options)
    assert isinstance(caught.value, ValueError | TypeError)


def test_a_float_that_would_overflow_is_not_ok():
    with pytest.warns(al.AntilimitWarning, match="digits="):
        result = al.predict([float(math.factorial(n)) for n in range(150, 171)])
    assert result.status is al.Status.OUT_OF_RANGE


def test_threads_at_different_precisions_do_not_disturb_each_other():
    def work(digits):
        return (
            al.sum_series(log_series(30), method="theta", digits=digits),
            al.predict(log_series(20), 5, "aitken", digits=digits),
            al.sum_series(lambda n: (-1) ** n / mpmath.mpf(n + 1), method="levin-t", digits=digits),
        )

    before = (flint.ctx.prec, flint.ctx.cap, mpmath.mp.prec)
    jobs, interval = [10, 60, None, 30] * 3, sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            together = list(pool.map(work, jobs))
    finally:
        sys.setswitchinterval(interval)
    assert together == list(map(work, jobs))
    assert (flint.ctx.prec, flint.ctx.cap, mpmath.mp.prec) == before


def test_an_accelerator_keeps_only_the_trailing_edge():
    accelerator, total, sizes = al.Accelerator("epsilon"), 0.0, []
    tracemalloc.start()
    for n in range(620):
        total += (-1) ** n / (n + 1)
        result = accelerator.push(total)
        if n in (320, 619):
            gc.collect()
            sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert sizes[1] - sizes[0] < 300 * 24  # less than one float for each element
    assert abs(result.value - math.log(2)) < result.error < 1e-13


@pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
@pytest.mark.parametrize("method", [*METHODS, "levin-u", "weniger-delta"])
@pytest.mark.parametrize("z", [1.0, -0.8, 3.0, 0.5j, Fraction(1)])
def test_pushing_equals_single_calls(z, method):
    sums = [1, *partial_sums(log_series(18), z)[1:]]
    accelerator = al.Accelerator(method)
    for m, s in enumerate(sums):
        pushed, single = accelerator.push(s), al.limit(sums[: m + 1], method)
        assert (pushed.value, pushed.entry, pushed.status) == (
            single.value,
            single.entry,
            single.status,
        )
        assert pushed.error == pytest.approx(single.error, rel=0.5)


def test_an_accelerator_survives_a_bad_element_a_pickle_and_repeats():
    accelerator = al.Accelerator()
    for s in partial_sums(floats(log_series(14))):
        accelerator.push(s)
        with pytest.raises(al.InputError, match="position"):
            accelerator.push(math.nan)
        result = pickle.loads(pickle.dumps(accelerator)).push(s) if s < 0.6 else accelerator.push(s)
    assert abs(result.value - math.log(2)) < result.error < 1e-12
    constant = al.Accelerator("aitken")
    assert [constant.push(2).ok for _ in range(4)] == [False, False, True, True]
