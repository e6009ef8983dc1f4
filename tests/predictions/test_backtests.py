"""The errors of predictions hold."""

import pytest
from verdicts import quiet

import antilimit as al

pytestmark = quiet


@pytest.mark.parametrize("method", ["aitken", "epsilon", "theta"])
def test_predictions_of_the_three_methods_keep_to_their_errors(method):
    names = ["bender-wu", "dilogarithm", "zeta2", "lemniscate", "elliptic-k", "stirling", "leibniz"]
    trials = al.compare(names, method).trials
    covered = [trial.covered for trial in trials if trial.task == "predict" and trial.ok]
    assert covered.count(False) <= 0.02 * len(covered) > 1
