"""`compare` under noise and at several precisions."""

import pytest
from verdicts import quiet

import antilimit as al

pytestmark = quiet


@pytest.mark.slow
def test_noise_is_seeded_declared_and_costs_digits():
    def digits(seed):
        found = al.compare("ln2", "levin-u", terms=[20], noise=[0, 1e-9, 1e-4], seed=seed)
        assert all(trial.covered for trial in found.trials if trial.task == "sum")
        return [trial.digits for trial in found.trials if trial.task == "sum"]

    assert digits(1) == digits(1) != digits(2)
    assert digits(1) == pytest.approx([16, 9, 4], abs=1.5)


def test_a_list_of_digits_rounds_the_input():
    found = al.compare("zeta2", "levin-u", terms=[24], digits=[15, 50])
    low, high = (trial for trial in found.trials if trial.task == "sum")
    assert (low.precision, high.precision) == (15, 50)
    assert low.raw_digits < 10 < 18 < high.raw_digits
