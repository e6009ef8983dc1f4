"""What tests ask of a result whose true value is known."""

import math

import mpmath as mp
import numpy as np
import pytest

quiet = pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")


def honest(result, true, within=0):
    """A refusal is honest too, so a group of these needs `assert_enough_ok` beside it."""
    return not result.ok or abs(result.value - true) <= result.error + within


def assert_enough_ok(results, least):
    """Fail a library that stays honest by refusing. `least` is a little under the count found."""
    oks = [bool(np.all(result.ok)) for result in results]
    assert sum(oks) >= least, f"only {sum(oks)} of {len(oks)} results are ok"


def right(result, true, error=math.inf, within=0):
    return result.ok and honest(result, true, within) and result.error < error


def covers(result, answer):
    return np.all(result.ok) and np.all(abs(result.value - answer) <= result.error)


def holds(result, answer, digits):
    with mp.workdps(60):
        true = answer()
        assert result.ok
        assert abs(result.value - true) <= result.error <= abs(true) / mp.mpf(10) ** digits
    return True
