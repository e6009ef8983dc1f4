"""Threads, forks, damaged caches and missing streams. What could hang runs against a clock."""

import contextlib
import io
import json
import os
import re
import subprocess
import sys
import textwrap
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest

import antilimit as al
from antilimit._cli import main
from antilimit._results import progress

PRELUDE = """
import os, sys, threading, warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
import mpmath, numpy as np, antilimit as al
LN2 = [Fraction((-1) ** n, n + 1) for n in range(12)]
def ln2(n):
    return mpmath.mpf(-1) ** n / (n + 1)
"""


def run(code, **environment):
    """What a program prints. It must succeed, and in time."""
    done = subprocess.run(
        [sys.executable, "-c", PRELUDE + textwrap.dedent(code)],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=60,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def ln2(n):
    return mpmath.mpf(-1) ** n / (n + 1)


def covers_ln2(result):
    return abs(mpmath.fsub(result.value, mpmath.ln(2, prec=2000), prec=2000)) <= result.error


@pytest.fixture(autouse=True)
def own_precision():
    with mpmath.workdps(15):
        yield


def test_terms_may_come_from_threads_that_call_antilimit():
    output = run("""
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


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_forked_during_calls_in_other_threads_can_call():
    output = run("""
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


def test_a_call_inside_a_term_gives_the_digits_of_that_term():
    def element(n):
        before = mpmath.mp.prec
        value = al.sum_series(ln2, method="levin-t").value
        assert mpmath.mp.prec == before
        return value + mpmath.mpf(2) ** -n

    result = al.limit(element, "aitken", digits=5, max_terms=12)
    assert abs(result.value - mpmath.ln2) < 1e-5
    assert mpmath.mp.dps == 15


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


BATCH = """
    print(al.limit(np.tile(1 + 0.5 ** np.arange(6), (50_000, 1)), "aitken").value.max())
"""


def test_a_large_batch_needs_no_compiler():
    assert run(BATCH, NUMBA_DISABLE_JIT="1", ANTILIMIT_FAST="1") == "1.0\n"


def test_a_cached_kernel_with_a_zeroed_block_is_compiled_again(tmp_path):
    pytest.importorskip("numba")
    code = """
        import pathlib
        from antilimit._batches import kernels
        def call():
            kernels._compiled.cache_clear()
            rows = np.tile(1 + 0.5 ** np.arange(6), (50_000, 1))
            assert (al.limit(rows, "aitken").value == 1).all()
        call()
        (file,) = pathlib.Path(os.environ["NUMBA_CACHE_DIR"]).rglob("*.nbc")
        content = bytearray(file.read_bytes())
        content[512:1536] = bytes(1024)  # within the machine code, so that it still unpickles
        file.write_bytes(content)
        call()
        call()
    """
    log = run(code, NUMBA_CACHE_DIR=str(tmp_path), NUMBA_DEBUG_CACHE="1", ANTILIMIT_FAST="1")
    assert re.findall(r"data (\w+)", log) == ["saved", "loaded", "saved", "loaded"]


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setenv("TERM", "xterm")


LONG_WORK = {
    "Comparing": lambda: al.compare("ln2", "aitken", terms=5).trials,
    "Terms": lambda: al.sum_series(ln2, method="levin-t").ok,
    "Values": lambda: al.limit(lambda n: 1 + 1 / n, "richardson", sizes=range(1, 9)).ok,
    "Series": lambda: al.limit([[1 + 0.5**n for n in range(8)]] * 2, "aitken").value.all(),
}


@pytest.mark.parametrize("label", LONG_WORK)
@pytest.mark.usefixtures("impatient")
def test_long_work_shows_progress_on_a_terminal_only(label):
    for stream in (Terminal(), io.StringIO()):
        with contextlib.redirect_stderr(stream):
            assert LONG_WORK[label]()
        shown = {name for name in LONG_WORK if name in stream.getvalue()}
        assert shown == ({label} if stream.isatty() else set())


@pytest.mark.parametrize("call", [al.limit, al.predict, al.table])
@pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
def test_a_long_call_on_one_list_shows_the_time(call, monkeypatch):
    monkeypatch.setattr(progress, "DELAY", 0.01)
    monkeypatch.setenv("TERM", "xterm")
    terminal = Terminal()

    def wait():
        deadline = time.monotonic() + 5
        while "Working" not in terminal.getvalue() and time.monotonic() < deadline:
            time.sleep(0.01)

    class Lattice(type(al.get("aitken"))):
        name = "patient"

        def forward(self, s):
            wait()
            return super().forward(s)

    class Repeater(al.Predictor):
        name = "patient"

        def extend(self, coefficients, count):
            wait()
            return [coefficients[-1]] * count

    options = {"method": Repeater() if call is al.predict else Lattice(), "digits": 200}
    with contextlib.redirect_stderr(terminal):
        al.limit([1 + 0.5**n for n in range(8)], "aitken")
        assert not terminal.getvalue()
        call([ln2(n) for n in range(10)], **options)
    assert "Working" in terminal.getvalue()


def test_short_work_shows_nothing():
    with contextlib.redirect_stderr(Terminal()) as terminal:
        assert LONG_WORK["Terms"]()
    assert not terminal.getvalue()


@pytest.mark.usefixtures("impatient")
def test_a_long_command_shows_the_time_and_leaves_the_result_alone(monkeypatch, capsys):
    terminal, real = Terminal(), al.sum_series

    def slow(*arguments, **options):
        time.sleep(0.5)
        return real(*arguments, **options)

    monkeypatch.setattr(al, "sum_series", slow)
    with contextlib.redirect_stderr(terminal):
        assert main(["sum", "--example", "ln2", "--method", "levin-t", "--json"]) == 0
    assert terminal.getvalue().count("Working") > 2
    assert json.loads(capsys.readouterr().out)["ok"]


def test_progress_leaves_a_plugins_output_where_it_was_sent(capsys):
    streams = set()

    class Talkative(al.Predictor):
        name = "talkative"

        def extend(self, *arguments):
            streams.add((sys.stdout, sys.stderr))
            print("from the plugin")
            raise ZeroDivisionError

    al.compare("ln2", Talkative(), terms=5, progress=True)
    assert streams == {(sys.stdout, sys.stderr)}
    assert "from the plugin" in capsys.readouterr().out


@pytest.mark.parametrize("wanted", [None, True])
@pytest.mark.usefixtures("impatient")
def test_work_goes_on_without_standard_error(wanted, capsys):
    closed = io.StringIO()
    closed.close()
    for stream in (None, closed):
        with contextlib.redirect_stderr(stream):
            assert al.compare("ln2", "aitken", terms=5, progress=wanted).trials
            assert main(["sum", "--example", "no-such"]) == 2
    assert not capsys.readouterr().out
