"""The errors of predictions hold."""

import pytest
from verdicts import assert_enough_ok, quiet

import antilimit as al

pytestmark = quiet


@pytest.mark.slow
@pytest.mark.parametrize(("method", "least"), [("aitken", 115), ("epsilon", 112), ("theta", 115)])
def test_predictions_of_the_three_methods_keep_to_their_errors(method, least):
    names = ["bender-wu", "dilogarithm", "zeta2", "lemniscate", "elliptic-k", "stirling", "leibniz"]
    trials = al.compare(names, method).trials
    covered = [trial.covered for trial in trials if trial.task == "predict" and trial.ok]
    assert covered.count(False) <= 0.02 * len(covered) > 1
    assert_enough_ok((trial for trial in trials if trial.task == "predict"), least)
