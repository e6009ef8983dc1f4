"""Fit the constants of the error formula, on the families that are set aside for that.

    python benchmarks/calibrate.py [DRAWS]

The evidence of every candidate is collected once, and the framework's own judge then decides again
for each set of constants. A search along each constant minimises the mean of log10(stated error),
plus a penalty for each decade by which an `ok` result misses. Clean input under `auto` counts half,
and named methods and declared noise a quarter each.
"""

import math
import multiprocessing
import statistics
import sys

import sampling
from scoring import NAMED, outcome_of

from antilimit._limits.judging import formula
from antilimit._limits.planning.precision import inside
from antilimit._results import Status
from antilimit_catalogue import seeded

PENALTY = 18
GROUPS = {"auto": 0.5, "named": 0.25, "noisy": 0.25}

SAMPLE = {group: [] for group in GROUPS}
"""Outcomes with their answers. Workers inherit them, since they cannot be pickled."""


def collect(draws):
    for i, case in enumerate(sampling.cases(seeded.FITTED, draws, 0)):
        trials = [("auto", "auto", case), ("named", NAMED[i // 7 % len(NAMED)], case)]
        for group, method, trial in [*trials, ("noisy", "auto", sampling.with_noise(case))]:
            outcome = outcome_of(method, trial)
            course = outcome.work.judge.course
            if not (outcome.work.has_ended or course.growing or course.trough.is_erratic):
                evidence = [x.evidence for x in outcome.calibrated]
                SAMPLE[group].append((outcome.work.judge, evidence, case.answer))


def loss(group, constants):
    def one(judge, evidence, answer):
        with inside(judge.arithmetic):
            x, error, status, *_ = judge.decide(evidence, c=constants)
        scale = abs(answer) or 1
        stated = math.log10(float(error) / scale + 1e-16)
        true = math.log10(max(abs(complex(x.value) - answer) / scale - 4e-15, 1e-17))
        missed = min(0.3 + true - stated, 3) if true > stated else 0
        return (stated + PENALTY * missed if status <= Status.EXACT else -0.5) + min(true, 0) / 2

    return GROUPS[group] * statistics.fmean(one(*row) for row in SAMPLE[group])


def fitted(total, constants, factors):
    least = total(constants)
    for factor in factors:
        for name in constants._fields:
            for step in (factor, 1 / factor):
                while True:
                    changed = float(f"{getattr(constants, name) * step:.2g}")
                    trial = constants._replace(**{name: changed})
                    if (found := total(trial)) > least - 0.002:  # a smaller gain is chance
                        break
                    constants, least = trial, found
    return constants


def main(draws, factors=(3, 2, 1.4)):
    collect(draws)
    with multiprocessing.get_context("fork").Pool() as pool:

        def total(constants):
            return sum(pool.starmap(loss, [(group, constants) for group in GROUPS]))

        found = fitted(total, formula.FITTED, factors)
        for label, constants in (("in use", formula.FITTED), ("fitted", found)):
            print(f"{label}: loss {total(constants):.3f}, {constants}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 16)
