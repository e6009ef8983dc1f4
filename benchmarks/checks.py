"""What each check is worth: switch it off, and count the misses and the digits that change.

    python benchmarks/checks.py [DRAWS]

Each case is run under `auto` and under one named method. The terms of the error formula that have
a constant of their own are switched off in the same way.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from unittest import mock

import sampling
from scoring import figures, trial

from antilimit._limits.judging import checks, formula
from antilimit._limits.judging.choice import Judge
from antilimit._sums import listed
from antilimit_catalogue import seeded

NAMED = ("aitken", "epsilon", "theta", "levin-u")
TERMS = ("tail", "trimmed", "stagnation", "excess", "discrepancy")


def without(name, cases):
    kept = [check for check in checks.CHECKS if check.prepare.__name__ != name]
    zeroed = {term: 0 for term in TERMS if name == f"{term} (formula)"}
    constants = ((), formula.FITTED._replace(**zeroed))
    with (
        mock.patch.object(listed, "CALLS", -1),  # an unrolled call would keep its checks
        mock.patch.object(checks, "CHECKS", kept),
        mock.patch.object(Judge.decide, "__defaults__", constants),
    ):
        named = [trial(NAMED[i // 7 % len(NAMED)], case) for i, case in enumerate(cases)]
        return figures([trial("auto", case) for case in cases]), figures(named)


def main(cases):
    names = [check.prepare.__name__ for check in checks.CHECKS] + [f"{x} (formula)" for x in TERMS]
    with ProcessPoolExecutor() as pool:
        baseline, *results = pool.map(without, [None, *names], [cases] * (len(names) + 1))
    for label, f in zip(("auto", "named"), baseline, strict=True):
        print(f"{label}: {f.ok:,} of {f.trials:,} ok, {f.misses} misses, {f.gross} gross")
    print("\n| Switched off | Misses | Gross | `ok` | Digits | Named: misses | Gross |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name, result in zip(names, results, strict=True):
        auto, named = (
            type(f)(*(new - old for new, old in zip(f, before, strict=True)))
            for f, before in zip(result, baseline, strict=True)
        )
        print(
            f"| {name} | {auto.misses:+} | {auto.gross:+} | {auto.ok:+} | {auto.digits:+.2f} "
            f"| {named.misses:+} | {named.gross:+} |"
        )


if __name__ == "__main__":
    draws = int(sys.argv[1]) if sys.argv[1:] else 8
    main(list(sampling.cases([*seeded.FITTED, *seeded.HELD_OUT], draws, 1)))
