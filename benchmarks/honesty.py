"""Measure how often the stated error covers the true one, on series with random parameters.

python benchmarks/honesty.py [SEED]
"""

import math
import random
import statistics
import sys
import warnings

import mpmath as mp

import antilimit as al

DRAWS = 12


def families(u):
    """For each kind of series, its term and its sum. u(a, b) draws a parameter."""
    a, b, p, x = u(0.3, 3), u(0.3, 3), u(1.2, 4), u(0.5, 0.98)
    c, far, small, angle, w = a + b + u(0.3, 3), -u(1, 8), -u(0.05, 1), u(0.4, 3), u(-8, 8)
    ratios = [u(-2, 0.97) for _ in range(3)]

    def gauss(z):
        return (
            lambda n: mp.rf(a, n) * mp.rf(b, n) / mp.rf(c, n) / mp.factorial(n) * z**n,
            mp.hyp2f1(a, b, c, z),
        )

    def eta(s):
        return (mp.zeta(s, a / 2) - mp.zeta(s, (a + 1) / 2)) / 2**s

    return {
        "alternating": (lambda n: (-1) ** n / (n + a) ** (p - 2), eta(p - 2)),
        "linear": gauss(x),
        "logarithmic": (lambda n: (n + a) ** -p, mp.zeta(p, a)),
        "logarithmic, Gauss": gauss(1),
        "divergent": gauss(far),
        "factorial": (lambda n: mp.rf(a, n) * small**n, mp.hyp2f0(a, 1, small).real),
        "entire": (lambda n: w**n / mp.rf(a, n), mp.hyp1f1(1, a, w)),
        "oscillating": (lambda n: mp.sin(angle * (n + 1)) / (n + 1), (mp.pi - angle) / 2),
        "exponentials": (lambda n: sum(r**n for r in ratios), sum(1 / (1 - r) for r in ratios)),
        "with logarithms": (lambda n: mp.log(n + a) / (n + a) ** p, -mp.zeta(p, a, 1)),
        "mixed": (lambda n: (n + a) ** -p + (-1) ** n / (n + a) ** b, mp.zeta(p, a) + eta(b)),
    }


def singular(u, count):
    """Coefficients of a function like those of lattice models, which obey no short recurrence."""
    power, correction, rival, place, weight = u(0.5, 2.5), u(0.3, 1), u(-1, 1), u(-1, 0.7), u(-1, 1)
    return [
        mp.rf(power, n) / mp.factorial(n) * (1 + weight * (n + 1) ** -correction)
        + mp.binomial(rival, n) * (-place) ** n
        for n in range(count)
    ]


def summarise(name, rows):
    """A row is the value, its stated error, whether it was ok, and the truth."""
    actual = [max(abs(value - true), abs(true) * 2.0**-53) for value, _, _, true in rows]
    digits = [
        max(-math.log10(miss / abs(row[3])), 0) for miss, row in zip(actual, rows, strict=True)
    ]
    ratios = [float(row[1] / miss) for miss, row in zip(actual, rows, strict=True) if row[2]]
    print(
        f"| {name} | {len(rows)} | {statistics.mean(digits):.1f} | {len(ratios) / len(rows):.0%} "
        f"| {sum(r < 1 for r in ratios) / len(ratios):.1%} | {sum(r < 0.01 for r in ratios)} "
        f"| {statistics.median(ratios):.0f} |"
    )


def main(seed):
    generator = random.Random(seed)

    def u(low, high):
        return mp.mpf(generator.uniform(low, high))

    cases = [
        (kind, [float(term(n)) for n in range(count)], true)
        for _ in range(DRAWS)
        for kind, (term, true) in families(u).items()
        for count in (10, 20, 40)
    ]

    def sums(method, cases, sigma=0):
        for _, terms, true in cases:
            noisy = [t * generator.gauss(1, sigma) for t in terms]
            deviations = [sigma * abs(t) for t in terms]
            result = al.sum_series(noisy, method=method, uncertainties=deviations)
            yield result.value, result.error, result.ok, true

    print("| Series | Trials | Digits | `ok` | Misses | By over 100× | Stated / true error |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    rows = list(sums("auto", cases))
    for kind in dict.fromkeys(case[0] for case in cases):
        summarise(kind, [row for row, case in zip(rows, cases, strict=True) if case[0] == kind])
    summarise("**all sums, `auto`**", rows)
    summarise("all, with noise of 1e-6 declared", list(sums("auto", cases, 1e-6)))
    for method in ("aitken", "epsilon", "theta", "levin-u", "weniger-delta"):
        summarise(f"all, `{method}`", list(sums(method, cases)))

    series = [singular(u, count + 1) for _ in range(4 * DRAWS) for count in (10, 16, 24)]
    for method in ("auto", "epsilon"):
        results = [(al.predict(c[:-1], method=method, digits=15), c[-1]) for c in series]
        summarise(
            f"predictions, `{method}`", [(r.values[0], r.errors[0], r.ok, c) for r, c in results]
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", al.AntilimitWarning)
    mp.mp.dps = 40
    main(int(sys.argv[1]) if sys.argv[1:] else 1)
