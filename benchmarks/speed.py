"""Time antilimit beside its baselines, through the public calls, and check that the answers agree.

    python benchmarks/speed.py [WORD] [--small]

WORD picks the lines whose function has it in its name, and --small runs each once at a small size.
The baselines need a C compiler, Debian's libgsl-dev and pari-gp, and `pip install ".[fast,bench]"`.
A line whose baseline is missing says so.
"""

import ctypes
import ctypes.util
import functools
import importlib.util
import itertools
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings
from fractions import Fraction
from pathlib import Path
from unittest import mock

import mpmath
import numpy as np

import antilimit as al

SMALL = "--small" in sys.argv
BATCH, LENGTH = (200, 21) if SMALL else (200_000, 21)
DIGITS = (30,) if SMALL else (30, 300)


class Missing(Exception):
    """A baseline that is not installed."""


def need(name, found):
    if not found:
        raise Missing(name)


def race(*calls, repeat=7, number=1):
    """The best time of each call, and its result. Turns alternate, so drift hits all alike."""
    repeat, number = (1, 1) if SMALL else (repeat + 1, number)  # the first turn warms up
    best, results = [float("inf")] * len(calls), [None] * len(calls)
    for _, (i, call) in itertools.product(range(repeat), enumerate(calls)):
        started = time.perf_counter()
        for _ in range(number):
            results[i] = call()
        best[i] = min(best[i], (time.perf_counter() - started) / number)
    return best, results


def report(work, baseline, ours, theirs, target=None):
    ratio = theirs / ours
    verdict = (
        "" if target is None else f"target {target:.3g}: {'met' if ratio >= target else 'MISSED'}"
    )
    print(
        f"{work:44} {ours * 1e3:9.3f} ms  {baseline:18} {theirs * 1e3:9.3f} ms "
        f"{ratio:6.2f}x  {verdict}"
    )


def compiled(name):
    with tempfile.TemporaryDirectory() as folder:
        library, source = Path(folder, "baselines.so"), Path(__file__).with_name("baselines.c")
        flags = ["-O3", "-march=native", "-shared", "-fPIC", "-lgsl", "-lgslcblas"]
        need("a C compiler", shutil.which("cc"))
        need("GSL", ctypes.util.find_library("gsl"))
        subprocess.run(["cc", source, "-o", library, *flags], check=True)
        function = getattr(ctypes.CDLL(str(library)), name)

    def run(rows):
        out = np.empty(len(rows))
        count, length = ctypes.c_long(len(rows)), ctypes.c_int(rows.shape[1])
        function(ctypes.c_void_p(rows.ctypes.data), count, length, ctypes.c_void_p(out.ctypes.data))
        return out

    return run


def logarithms(count=BATCH, length=LENGTH):
    """The terms of ln(1+z)/z for many z, and their sums."""
    z, n = np.linspace(0.5, 2, count), np.arange(length)
    return (-z[:, None]) ** n / (n + 1), np.log1p(z) / z


def agree(result, other, true):
    assert result.ok.all()
    assert np.all(abs(result.value - true) <= result.error)
    assert np.median(abs(result.value - other)) < 1e-12


def epsilon_batch():
    terms, true = logarithms()
    sums, wynn = terms.cumsum(axis=1), compiled("wynn")
    for fast, target in (("1", 4), ("0", 1)):
        with mock.patch.dict(os.environ, ANTILIMIT_FAST=fast):
            times, results = race(lambda: al.limit(sums, "epsilon"), lambda: wynn(sums))
        agree(*results, true)
        report(
            f"{BATCH:,} x 21, epsilon, {'numba' if fast == '1' else 'NumPy'}",
            "Wynn in C",
            *times,
            target,
        )


def levin_batch():
    (terms, true), gsl = logarithms(), compiled("gsl_levin")
    with mock.patch.dict(os.environ, ANTILIMIT_FAST="1"):
        times, results = race(lambda: al.sum_series(terms, method="levin-u"), lambda: gsl(terms))
    agree(*results, true)
    report(f"{BATCH:,} x 21, levin-u, numba", "GSL Levin u", *times, 10)


def single_floats():
    need("numdifftools", importlib.util.find_spec("numdifftools"))
    from numdifftools.extrapolation import Dea

    sums = list(itertools.accumulate((-1) ** n / (n + 1) for n in range(LENGTH)))

    def dea():
        table = Dea(limexp=LENGTH)
        return [table(s) for s in sums][-1][0]

    times, (ours, theirs) = race(lambda: al.limit(sums, "epsilon"), dea, repeat=15, number=200)
    assert abs(ours.value - theirs) < 1e-13
    report("21 floats, epsilon", "numdifftools Dea", *times, 2)


def hundred_digits():
    need("gmpy2 under mpmath", mpmath.libmp.BACKEND == "gmpy")
    exact = list(itertools.accumulate(Fraction((-1) ** n, n + 1) for n in range(101)))
    with mpmath.workdps(100):
        rounded = [mpmath.mpf(s.numerator) / s.denominator for s in exact]
        for name, sums in (("mpmath numbers", rounded), ("fractions", exact)):
            times, (ours, theirs) = race(
                lambda sums=sums: al.limit(sums, "epsilon", digits=100),
                lambda: mpmath.shanks(rounded),
            )
            assert abs(ours.value - theirs[-1][-1]) < 1e-90
            assert abs(ours.value - mpmath.log(2)) < ours.error
            report(f"101 {name}, 100 digits, epsilon", "mpmath.shanks", *times, 4)


def next_coefficient():
    exact = [Fraction((-1) ** n, n + 1) for n in range(61)]

    def pade():
        c = [mpmath.mpf(x.numerator) / x.denominator for x in exact]
        _, q = mpmath.pade(c, 30, 30)
        return -mpmath.fsum(q[j] * c[-j] for j in range(1, 31))

    with mpmath.workdps(100):
        times, (ours, theirs) = race(lambda: al.predict(exact, 1, "epsilon", digits=100), pade)
        assert abs(ours.values[0] - theirs) < 1e-60
    report("next of 61 fractions, 100 digits, epsilon", "mpmath.pade", *times, 10)


def start_up():
    def python(code):
        return lambda: subprocess.run([sys.executable, "-c", code], check=True, env=environment)

    ours = "import antilimit; antilimit.limit([1.0, 0.5, 0.83, 0.58, 0.78, 0.62, 0.76], 'epsilon')"
    with tempfile.TemporaryDirectory() as cache:  # both sides from bytecode, as pip leaves them
        environment = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        times, _ = race(python(ours), python("import numpy, mpmath, flint"), repeat=15)
    report("import and a first call", "the three imports", *times, 1 / 1.5)


def two_hundred_digits():
    def term(n):
        return 1 / mpmath.mpf(n + 1) ** 2

    with mpmath.workdps(200):
        times, (ours, theirs) = race(
            lambda: al.sum_series(term, method="levin-u"),
            lambda: mpmath.nsum(term, [0, mpmath.inf]),
            repeat=3,
        )
        assert abs(ours.value - theirs) < 1e-195
    report("levin-u, 200 digits of zeta(2)", "mpmath.nsum", *times, 10)


def twenty_floats():
    def levin(terms):
        return mpmath.levin(method="levin", variant="u").update(list(map(mpmath.mpf, terms)))

    pairs = []
    for problem in (x for x in al.catalogue().values() if x.core):
        a = [float(c) * float(problem.z) ** n for n, c in enumerate(problem.take(20))]
        if problem.kind != "finite size" and all(a):  # mpmath cannot take zeros
            pairs.append(race(lambda a=a: al.sum_series(a), lambda a=a: levin(a), repeat=3)[0])
    pairs.sort(key=lambda pair: pair[1] / pair[0])
    report("auto, 20 floats: median of the catalogue", "mpmath.levin", *pairs[len(pairs) // 2], 0.5)
    report("auto, 20 floats: best of the catalogue", "mpmath.levin", *pairs[-1])


def forty_uncertain_floats():
    times = []
    for problem in (x for x in al.catalogue().values() if x.core):
        a = np.array([float(c) * float(problem.z) ** n for n, c in enumerate(problem.take(40))])
        times += race(lambda a=a: al.sum_series(a, uncertainties=1e-9 * abs(a)), repeat=3)[0]
    median, worst = 1e3 * np.median(times), 1e3 * max(times)
    print(f"auto, 40 floats with uncertainties: median {median:.0f} ms, worst {worst:.0f} ms")


def many_fractions():
    code = """if True:
        import fractions, re, sys, time, mpmath, antilimit as al
        count, digits = map(int, sys.argv[1:])
        terms = [fractions.Fraction((-1) ** n, n + 1) for n in range(count)]
        started = time.perf_counter()
        result = al.sum_series(terms, digits=digits)
        seconds = time.perf_counter() - started
        # Unlike ru_maxrss, this is not inherited from the parent.
        peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1e3
        with mpmath.workdps(digits + 10):
            assert result.ok and abs(result.value - mpmath.ln2) <= result.error
        print(f"auto, {count:,} fractions of ln 2, {digits:,} digits: {seconds:.2f} s, "
              f"{peak:.0f} MB at the peak, {-float(mpmath.log10(result.error)):.0f} digits")
    """
    for case in (("200", "500"), ("2000", "500"), ("2000", "5000"))[: 1 if SMALL else 3]:
        subprocess.run([sys.executable, "-c", code, *case], check=True)


def in_pari(call, digits, count):
    """The seconds for one call, and its value as text."""
    need("PARI/GP", shutil.which("gp"))
    script = f"\\p {digits}\nt=getabstime();for(i=1,{count},s={call});print(getabstime()-t);s"
    gp = subprocess.run(
        ["gp", "-q", "-f", "-s", "1G"], input=script, text=True, capture_output=True
    )
    *_, milliseconds, value = gp.stdout.replace(" E", "E").splitlines()
    return float(milliseconds) / (1000 * count), value


def pari():
    series = {
        "sumalt(n=0,(-1)^n/(n+1))": lambda n: mpmath.mpf(-1) ** n / (n + 1),
        "sumnum(n=1,1/n^2)": lambda n: 1 / mpmath.mpf(n + 1) ** 2,
    }
    for (call, term), digits in itertools.product(series.items(), DIGITS):
        seconds, theirs = in_pari(call, digits, 50)
        with mpmath.workdps(digits):
            (ours,), (result,) = race(lambda term=term: al.sum_series(term), repeat=3)
            assert abs(result.value - mpmath.mpf(theirs)) < 10.0 ** (2 - digits)
        report(f"auto, {digits} digits, {call}", "PARI/GP", ours, seconds)


def far_samples():
    mpf, log = mpmath.mpf, mpmath.log
    sums = {
        "1/(n*log(n)^2)": (lambda n: 1 / (n * log(n) ** 2), (30,)),
        "1/(n^2+10^6)": (lambda n: 1 / (mpf(n) ** 2 + 10**6), DIGITS),
    }
    for name, (term, precisions) in sums.items():
        for digits in precisions:
            call = functools.partial(al.sum_series, term, start=2, far=True, digits=digits)
            (ours,), (result,) = race(call, repeat=1)
            assert result.ok
            seconds, theirs = in_pari(f"sumnum(n=2,{name})", digits, 1)
            with mpmath.workdps(digits + 5):
                right = int(-mpmath.log10(abs(mpf(theirs) / result.value - 1) + mpf(10) ** -digits))
            report(f"far, {digits} digits, {name}", f"PARI/GP ({right} right)", ours, seconds)
    for digits in DIGITS:
        with mpmath.workdps(digits):
            wallis = lambda n: 1 / (1 - 1 / (4 * mpf(n) ** 2))  # noqa: E731
            times, results = race(
                lambda wallis=wallis: al.product(wallis, start=1).value,
                lambda wallis=wallis: mpmath.nprod(wallis, [1, mpmath.inf]),
                lambda: al.sum_series(lambda n: 1 / mpf(n), start=1, last=10**15).value,
                lambda: mpmath.harmonic(10**15),
                repeat=1,
            )
            for ours, theirs in (results[:2], results[2:]):
                assert abs(ours / theirs - 1) < mpf(10) ** (2 - digits)
        report(f"Wallis's product, {digits} digits", "mpmath.nprod", *times[:2])
        print(f"1/n up to 1e15, {digits} digits: {1e3 * times[2]:.0f} ms")


def automatic():
    series = {
        "alternating": lambda n: mpmath.mpf(-1) ** n / (n + 1),
        "logarithmic": lambda n: 1 / mpmath.mpf(n + 1) ** 2,
    }
    for (name, term), digits in itertools.product(series.items(), DIGITS):
        with mpmath.workdps(digits):
            times, (ours, theirs) = race(
                lambda term=term: al.sum_series(term),
                lambda term=term: mpmath.nsum(term, [0, mpmath.inf]),
                repeat=3,
            )
            assert ours.ok
            assert abs(ours.value - theirs) < 10.0 ** (1 - digits)
        report(f"auto, {name}, {digits} digits", "mpmath.nsum", *times, 2)


def plain_functions():
    series = {
        "1/n²": (lambda n: 1 / n**2, math.pi**2 / 6),
        "(-1)ⁿ/n": (lambda n: (-1) ** n / n, -math.log(2)),
    }
    for name, (term, true) in series.items():
        times, (ours, _) = race(
            lambda term=term: al.sum_series(term, start=1),
            lambda term=term: mpmath.nsum(term, [1, mpmath.inf]),
        )
        assert abs(ours.value - true) <= ours.error < 1e-12
        report(f"auto, a function of floats, {name}", "mpmath.nsum", *times, 2)


def parameters():
    """Sums of positive terms at 400 values of a parameter, on which SciPy gets eight digits."""
    need("SciPy", importlib.util.find_spec("scipy"))
    from scipy import integrate, special

    families = {
        "n^-s": (lambda n, s: n**-s, 1, (2, 4)),
        "(n + a)^-3": (lambda n, a: (n + a) ** -3, 0, (0.1, 10)),
        "1/(n² + a²)": (lambda n, a: 1 / (n * n + a * a), 0, (0.1, 5)),
        "zⁿ/n²": (lambda n, z: z**n / n**2, 1, (0.05, 0.9)),
        "exp(-t n²)": (lambda n, t: np.exp(-t * n * n), 0, (0.01, 2)),
        "xⁿ/√(n!)": (lambda n, x: np.exp(n * np.log(x) - special.gammaln(n + 1) / 2), 0, (0.1, 5)),
        "ln n/n^s": (lambda n, s: np.log(n) * n**-s, 2, (3, 5)),
    }
    ratios = []
    for name, (term, start, ends) in families.items():
        x = np.linspace(*ends, 4 if SMALL else 400)
        times, (ours, theirs) = race(
            functools.partial(al.sum_series, term, start=start, args=(x,)),
            functools.partial(integrate.nsum, term, start, np.inf, args=(x,)),
            repeat=3,
        )
        assert ours.ok.all()
        assert np.allclose(ours.value, theirs.sum, rtol=1e-7, atol=0)
        report(f"{len(x)} sums of {name}", "SciPy nsum", *times)
        ratios.append(times[1] / times[0])
    print(f"the median is {np.median(ratios):.1f} times as fast as SciPy")


def automatic_batches():
    """In the mixed batch, levin-u leaves a tenth of the series unfinished, and in the slow all."""
    n = np.arange(24)
    for count in (100, 10_000)[: 1 if SMALL else 2]:
        x = np.linspace(0.1, 1, count)[:, None]
        easy, slow = (-x) ** n / (n + 1), (n + 1) ** -(1.5 + 2 * x)
        mixed = np.where(np.arange(count)[:, None] % 10, easy, slow)
        for name, terms in (("easy", easy), ("mixed", mixed), ("slow", slow)):
            calls = (functools.partial(al.sum_series, terms, 1, x) for x in ("auto", "levin-u"))
            times, (ours, _) = race(*calls, repeat=3)
            assert ours.ok.all()
            report(f"{count:,} x 24, {name}, auto, NumPy", "levin-u", *times)


def many_parameters():
    for count in (200,) if SMALL else (10_000, 100_000, 1_000_000):
        call = functools.partial(
            al.sum_series, lambda n, s: n**-s, start=1, args=(np.linspace(2, 4, count),)
        )
        (seconds,), (result,) = race(call, repeat=1)
        assert result.ok.all()
        print(f"{count:9,} sums of n^-s: {seconds:6.3f} s, {working_memory(call)}")


def working_memory(call):
    tracemalloc.start()
    result = call()
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.ok.all()
    return f"{kept / 1e6:4.0f} MB of results, {(peak - kept) / 1e6:4.0f} MB more at the peak"


def forty_coefficients():
    c = al.catalogue()["bender-wu"].take(20 if SMALL else 40)
    factors = (3,) if SMALL else (3, 5, 7)  # a new series each time, so that no fit is remembered
    calls = {
        "predict": al.predict,
        "predict, count=10": lambda c: al.predict(c, 10),
        "asymptotics": al.asymptotics,
    }
    for (name, call), kind in itertools.product(calls.items(), (Fraction, float)):
        times = []
        for factor in factors:
            started = time.perf_counter()
            assert call([kind(x * factor) for x in c]).ok
            times.append(time.perf_counter() - started)
        print(f"{name}, {len(c)} Bender-Wu coefficients as {kind.__name__}: {min(times):.2f} s")


def scaling():
    shapes = [(BATCH, LENGTH), (10 * BATCH, LENGTH), (BATCH, 10 * LENGTH)][: 1 if SMALL else 3]
    for (count, length), fast in itertools.product(shapes, "10"):
        n = np.arange(length)
        sums = np.cumsum((-1.0) ** n / (n + np.linspace(1, 2, count)[:, None]), axis=1)
        with mock.patch.dict(os.environ, ANTILIMIT_FAST=fast):
            (seconds,), _ = race(lambda sums=sums: al.limit(sums, "epsilon"), repeat=1)
            memory = working_memory(lambda sums=sums: al.limit(sums, "epsilon"))
        print(
            f"{count:9,} x {length:3}, epsilon, {'numba' if fast == '1' else 'NumPy'}: "
            f"{seconds:6.3f} s, {memory}"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", al.AntilimitWarning)
    lines = [epsilon_batch, levin_batch, single_floats, hundred_digits, next_coefficient, start_up]
    lines += [two_hundred_digits, twenty_floats, forty_uncertain_floats, many_fractions, pari]
    lines += [plain_functions, parameters, automatic_batches, many_parameters]
    for line in [*lines, far_samples, automatic, forty_coefficients, scaling]:
        if all(word in line.__name__ for word in sys.argv[1:] if word != "--small"):
            try:
                line()
            except Missing as missing:
                print(f"{line.__name__}: needs {missing}")
