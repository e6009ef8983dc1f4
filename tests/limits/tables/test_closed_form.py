"""A closed form gives the entry of the lattice."""

from fractions import Fraction

import attrs
import mpmath
import pytest

import antilimit as al
from antilimit_levin import LevinU

LN2 = [Fraction((-1) ** n, n + 1) for n in range(100)]


@pytest.mark.parametrize("name", ["levin-u", "levin-v(beta=1/2)", "weniger-delta(beta=3/2)"])
def test_the_closed_form_gives_the_entry_of_the_lattice(name):
    with mpmath.workdps(200):
        result = al.sum_series(LN2, method=name)
        sums = [sum(LN2[: n + 1]) for n in range(100)]
        assert abs(result.value - al.table(sums, name)[result.entry]) < 1e-190
        assert abs(result.value - mpmath.log(2)) <= result.error < 1e-60


def test_a_subclass_does_not_get_a_closed_form_that_is_not_its_own():
    @attrs.frozen
    class Flat(LevinU):
        name = "flat"

        def weight(self, k, b):
            return 1

    with mpmath.workdps(100):
        result = al.sum_series(LN2, method=Flat())
        sums = [sum(LN2[: n + 1]) for n in range(100)]
        assert abs(result.value - al.table(sums, Flat())[result.entry]) < 1e-90
