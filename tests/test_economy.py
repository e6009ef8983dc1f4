"""Short cuts give the same answers, and work beyond the limits is refused."""

import subprocess
import sys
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


def test_a_result_does_not_depend_on_earlier_calls():
    def zeta(digits):
        return al.sum_series(lambda n: 1 / mpmath.mpf(n) ** 3, start=1, digits=digits)

    first, _, _, again = map(zeta, (41, 45, 38, 41))
    assert first == again
    with mpmath.workdps(60):
        assert abs(first.value - mpmath.zeta(3)) <= first.error < 1e-40


@pytest.mark.parametrize(
    "call",
    [
        "al.sum_series([F((-1) ** n, n + 1) for n in range(200_000)], exact=True)",
        "al.sum_series(al.Series(range(1, 13), index_step=10**7), F(1, 3), exact=True)",
    ],
)
def test_exact_sums_that_are_too_long_are_refused_within_two_gigabytes(call):
    code = (
        "import resource; resource.setrlimit(resource.RLIMIT_DATA, (2 * 10**9,) * 2)\n"
        f"import antilimit as al; from fractions import Fraction as F\n{call}"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60)
    assert "TooLargeError: the exact partial sums are too long" in done.stderr
