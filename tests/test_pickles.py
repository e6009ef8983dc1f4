"""Pickles and copies keep every digit."""

import copy
import pickle
import pickletools
from fractions import Fraction

import mpmath
from verdicts import quiet

import antilimit as al

pytestmark = quiet


def test_stored_series_and_problems_hold_every_digit_without_mpmaths_help():
    with mpmath.workdps(50):
        numbers = [mpmath.mpf(1) / 3, mpmath.mpc(1, 1) / 7]
    series = al.Series(numbers, sizes=[numbers[0], 1])
    for thing in (series, al.Problem("p", series, answer=numbers[0])):
        stored = pickle.dumps(thing)
        assert pickle.loads(stored) == copy.copy(thing) == copy.deepcopy(thing) == thing
        assert not any("mpmath" in str(x) for _, x, _ in pickletools.genops(stored))


def test_copies_of_results_hold_numbers():
    result = al.limit([Fraction(1, 2**n) + 1 for n in range(9)], digits=30)
    assert copy.copy(result).value == copy.deepcopy(result).value == 1
    (stream := al.Accelerator()).push(mpmath.mpf(1) / 3)
    assert copy.copy(stream).push(1) == stream.push(1)
