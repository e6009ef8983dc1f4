"""What a trial of one method records."""

import math

import pytest
from series_examples import partial_sums
from verdicts import quiet

import antilimit as al

pytestmark = quiet
ZETA2 = [1 / n**2 for n in range(1, 31)]
TRUE = math.pi**2 / 6


def test_trials_have_the_digits_of_the_methods_own_entry():
    trial = al.compare(ZETA2, "levin-u", answer=TRUE, terms=[30]).trials[0]
    assert trial.digits > 10
    assert trial.raw_digits < 3
    found = al.compare("log-near-pole", ["rho", "richardson"], terms=[24])
    rho, richardson = (t for t in found.trials if t.task == "sum")
    assert rho.digits == richardson.digits  # both fall back on the plain sum
    problem = al.catalogue()["log-near-pole"]
    sums = partial_sums([c * problem.z**n for n, c in enumerate(problem.take(24))])
    for trial in (rho, richardson):
        own = al.table(sums, trial.method).staircase()[-1]
        assert trial.raw_digits == pytest.approx(-math.log10(abs(own / problem.answer - 1)))
    quick = al.compare("log-near-pole", ["rho", "richardson"], terms=[24], raw=True)
    assert [t.digits for t in quick.trials] == [t.raw_digits for t in found.trials]
