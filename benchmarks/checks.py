"""What each check catches, and what it costs: switch it off, and see what changes.

    python benchmarks/checks.py [DRAWS]

Each case is run once under `auto` and once under a named method, and its evidence is then judged
again without each check. The terms of the error formula are switched off in the same way. Ruined
elements are left in, as they are in a batch.
"""

import sys
from unittest import mock

import sampling
from scoring import NAMED, figures, outcome_of, row_of

from antilimit._limits.judging import checks, formula
from antilimit._limits.judging.choice import Judge
from antilimit._limits.planning.precision import inside
from antilimit._results import Status
from antilimit_catalogue import seeded

TERMS = ("tail", "trimmed", "stagnation", "excess", "discrepancy")


def collected(cases):
    for i, case in enumerate(cases):
        for method in ("auto", NAMED[i // 7 % len(NAMED)]):
            outcome = outcome_of(method, case)
            if not outcome.work.has_ended:
                evidence = [x.evidence for x in outcome.calibrated]
                yield case, outcome.work.judge.course, outcome.work.data.is_complex, evidence


def judged(sample, kept=checks.CHECKS, constants=formula.FITTED):
    def row(case, course, is_complex, evidence):
        with inside(course.arithmetic):
            x, error, status, diverges, _ = Judge(course, is_complex).decide(evidence, c=constants)
        return row_of(case, complex(x.value), float(error), status <= Status.EXACT, diverges)

    with mock.patch.object(checks, "CHECKS", kept):
        return figures([row(*each) for each in sample])


def main(cases):
    sample = list(collected(cases))
    base = judged(sample)
    print(base)
    print("\n| Check | Misses caught | Gross | `ok` lost | Made shy |\n|---|--:|--:|--:|--:|")

    def show(name, f):
        changes = f.misses - base.misses, f.gross - base.gross, f.ok - base.ok, base.shy - f.shy
        print(f"| {name} | {' | '.join(map(str, changes))} |", flush=True)

    for check in checks.CHECKS:
        show(check.prepare.__name__, judged(sample, [x for x in checks.CHECKS if x != check]))
    for term in TERMS:
        show(f"{term} (formula)", judged(sample, constants=formula.FITTED._replace(**{term: 0})))


if __name__ == "__main__":
    draws = int(sys.argv[1]) if sys.argv[1:] else 8
    ordinary = sampling.cases([*seeded.FITTED, *seeded.HELD_OUT], draws, 1)
    main([*ordinary, *sampling.cases(seeded.TRAPS, 3 * draws, 1)])  # some traps seldom spring
