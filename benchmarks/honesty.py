"""Measure how often the stated error covers the true one, on families that were not fitted.

python benchmarks/honesty.py [SEED] [--each]      --each adds a row for every family
"""

import functools
import math
import random
import statistics
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

import families
import mpmath as mp

import antilimit as al

DRAWS = 12


def singular(u, count):
    """Coefficients of a function like those of lattice models, which obey no short recurrence."""
    power, correction, rival, place, weight = u(0.5, 2.5), u(0.3, 1), u(-1, 1), u(-1, 0.7), u(-1, 1)
    return [
        mp.rf(power, n) / mp.factorial(n) * (1 + weight * (n + 1) ** -correction)
        + mp.binomial(rival, n) * (-place) ** n
        for n in range(count)
    ]


def trial(method, sigma, case):
    """The value, its stated error, whether it was ok, and the truth."""
    warnings.simplefilter("ignore", al.AntilimitWarning)
    generator = random.Random(repr(case))
    noisy = [x * generator.gauss(1, sigma) for x in case.numbers]
    call = al.sum_series if case.is_series else al.limit
    result = call(noisy, method=method, uncertainties=[sigma * abs(x) for x in case.numbers])
    # While terms of one sign grow, `diverges` claims only an antilimit, which we cannot check.
    s = [complex(x).real for x in case.numbers[-4:]]
    a, b, c = s[1:] if case.is_series else (s[n + 1] - s[n] for n in range(3))
    antilimit = result.diverges and (0 < a <= b <= c or 0 > a >= b >= c)
    return result.value, result.error, result.ok and not antilimit, case.answer


def summarise(name, rows):
    digits, ratios = [], []
    for value, error, ok, true in rows:
        miss = max(abs(value - true) / (abs(true) or 1), 2.0**-53)
        digits.append(max(-math.log10(miss), 0))
        if ok:
            ratios.append(float(error / (abs(true) or 1) / miss))
    print(
        f"| {name} | {len(rows):,} | {statistics.mean(digits):.1f} | {len(ratios) / len(rows):.0%} "
        f"| {sum(r < 1 for r in ratios) / len(ratios):.1%} | {sum(r < 0.01 for r in ratios)} "
        f"| {statistics.median(ratios):.0f} |"
    )


def main(seed, each, pool):
    cases = list(families.cases(families.HELD_OUT, DRAWS, seed))

    def run(method, sigma=0):
        return list(pool.map(functools.partial(trial, method, sigma), cases, chunksize=20))

    print("| Input | Trials | Digits | `ok` | Misses | By over 100× | Stated / true error |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    rows = run("auto")
    groups = {}
    for row, case in zip(rows, cases, strict=True):
        kind = "series" if case.is_series else "sequences"
        groups.setdefault(case.family if each or case.family == "bisection" else kind, []).append(
            row
        )
    summarise("**all, `auto`**", rows)
    for name, group in groups.items():
        summarise(name, group)
    summarise("all, with noise of 1e-6 declared", run("auto", 1e-6))
    for method in ("aitken", "epsilon", "theta", "levin-u"):
        summarise(f"all, `{method}`", run(method))

    generator = random.Random(seed)

    def u(low, high):
        return mp.mpf(generator.uniform(low, high))

    with mp.workdps(40), warnings.catch_warnings(action="ignore"):
        series = [singular(u, count + 1) for _ in range(4 * DRAWS) for count in (10, 16, 24)]
        for method in ("auto", "epsilon"):
            results = [(al.predict(c[:-1], method=method, digits=15), c[-1]) for c in series]
            summarise(
                f"predictions, `{method}`",
                [(r.values[0], r.errors[0], r.ok, c) for r, c in results],
            )


if __name__ == "__main__":
    words = [word for word in sys.argv[1:] if word != "--each"]
    with ProcessPoolExecutor() as workers:
        main(int(words[0]) if words else 1, "--each" in sys.argv, workers)
