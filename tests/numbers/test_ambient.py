"""mpmath's precision, under threads and forks. What could hang runs against a clock."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import pytest
from series_examples import ln2, log_series
from subprocesses import run_program
from verdicts import quiet

import antilimit as al

FORK = """
import os, threading, flint, mpmath, antilimit as al
inside, leave = threading.Event(), threading.Event()

def wait(*_):
    inside.set()
    leave.wait()
    return 1

mpmath.mp.dps, flint.ctx.prec = 20, 60
call = {"term": lambda: al.limit(wait, digits=50),
        "method": lambda: al.limit([1, 2, 3, 4], al.from_function(wait), digits=50)}[%r]
thread = threading.Thread(target=call)
thread.start()
inside.wait()
assert (mpmath.mp.dps, flint.ctx.prec) != (20, 60)
if not os.fork():
    print(mpmath.mp.dps, flint.ctx.prec, flush=True)
    os._exit(0)
os.wait()
leave.set()
"""


@pytest.mark.slow
@quiet
@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("busy", ["term", "method"])
def test_a_child_forked_while_another_thread_computes_has_the_programs_precision(busy):
    command = [sys.executable, "-W", "ignore", "-c", FORK % busy]
    assert subprocess.check_output(command, text=True, timeout=60).split() == ["20", "60"]


def covers_ln2(result):
    return abs(mpmath.fsub(result.value, mpmath.ln(2, prec=2000), prec=2000)) <= result.error


@pytest.mark.slow
@pytest.mark.usefixtures("own_precision")
def test_terms_may_come_from_threads_that_call_antilimit():
    output = run_program("""
        def element(n):
            source = ln2 if n % 2 else LN2 + [Fraction((-1) ** k, k + 1) for k in range(12, 30)]
            return al.sum_series(source, method="levin-t", digits=20).value + mpmath.mpf(2) ** -n
        pool = ThreadPoolExecutor(2)
        def elsewhere(n):
            return pool.submit(element, n).result()
        warnings.simplefilter("ignore")
        for result in (
            al.limit(pool.map(element, range(8)), "aitken"),
            al.limit(elsewhere, "aitken", max_terms=8),
        ):
            print(round(float(result.value), 9))
        al.limit(elsewhere, "aitken", sizes=range(1, 6))
        al.table(map(elsewhere, range(4)), "aitken")
        al.predict(map(elsewhere, range(5)), 1, "aitken")
        al.compare(elsewhere, "aitken", terms=4)
        print(mpmath.mp.dps)
    """)
    assert output.split() == ["0.693147181", "0.693147181", "15"]


@pytest.mark.usefixtures("own_precision")
@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_forked_during_calls_in_other_threads_can_call():
    output = run_program("""
        import signal, attrs
        inside, leave = threading.Semaphore(0), threading.Event()
        def pause():
            inside.release()
            leave.wait()
        @attrs.frozen
        class Slow(al.Predictor):
            name = "slow"
            def extend(self, *arguments):
                pause()
                raise ZeroDivisionError
        def term(n):
            pause()
            return ln2(n)
        al.sum_series(ln2, method="levin-t"), al.predict(LN2, 1, "aitken")
        pool = ThreadPoolExecutor(2)
        for call in (lambda: al.sum_series(term), lambda: al.predict(LN2, 1, Slow())):
            pool.submit(call)
            assert inside.acquire(timeout=20)
        warnings.simplefilter("ignore")
        if not (child := os.fork()):
            signal.alarm(20)
            print(al.sum_series(ln2, method="levin-t").value, mpmath.mp.dps, flush=True)
            os._exit(0)
        os.waitpid(child, 0)
        leave.set()
    """)
    assert output.split() == ["0.693147180559945", "15"]


@pytest.mark.usefixtures("own_precision")
@pytest.mark.parametrize("dps", [8, 30, 500])
@pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
def test_another_threads_change_of_precision_is_kept_and_the_error_allows_for_it(dps):
    def term(n):
        if n == 4:
            other = threading.Thread(target=setattr, args=(mpmath.mp, "dps", dps))
            other.start()
            other.join()
        return ln2(n)

    result = al.sum_series(term, method="levin-t", digits=40, max_terms=60)
    assert mpmath.mp.dps == dps
    assert covers_ln2(result)


@pytest.mark.usefixtures("own_precision")
def test_a_call_does_not_take_its_digits_from_terms_drawn_in_another_thread():
    seen = []

    def work():
        return al.sum_series(ln2, method="levin-t")

    def term(n):
        if n == 0:
            seen.append(pool.submit(work).result(timeout=20))
        return ln2(n)

    with ThreadPoolExecutor(1) as pool:
        assert covers_ln2(al.sum_series(term, method="levin-t", digits=40))
    assert seen == [work()]


@pytest.mark.usefixtures("own_precision")
def test_a_call_inside_a_term_gives_the_digits_of_that_term():
    def element(n):
        before = mpmath.mp.prec
        value = al.sum_series(ln2, method="levin-t").value
        assert mpmath.mp.prec == before
        return value + mpmath.mpf(2) ** -n

    result = al.limit(element, "aitken", digits=5, max_terms=12)
    assert abs(result.value - mpmath.ln2) < 1e-5
    assert mpmath.mp.dps == 15


@pytest.mark.usefixtures("own_precision")
def test_threads_at_different_precisions_may_use_functions_that_add_guard_bits():
    def term(n):
        with mpmath.extraprec(10):
            return mpmath.cospi(n) * mpmath.beta(n + 1, 1)

    def work(digits):
        return al.sum_series(term, method="levin-t", digits=digits)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            results = list(pool.map(work, [5, 70, 10, 5] * 3))
    finally:
        sys.setswitchinterval(interval)
    assert all(result.ok and covers_ln2(result) for result in results)
    assert mpmath.mp.dps == 15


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
