"""Work beyond the limits is refused, and long lattices go to methods that gain."""

from fractions import Fraction

import mpmath
import pytest
from subprocesses import capped

import antilimit as al
from antilimit._limits.planning import budget

LN2 = [Fraction((-1) ** n, n + 1) for n in range(100)]


@pytest.mark.slow
@pytest.mark.parametrize(
    "call",
    [
        "al.sum_series([F((-1) ** n, n + 1) for n in range(200_000)], exact=True)",
        "al.sum_series(al.Series(range(1, 13), index_step=10**7), F(1, 3), exact=True)",
    ],
)
def test_exact_sums_that_are_too_long_are_refused_within_two_gigabytes(call):
    code = f"try:\n    {call}\nexcept al.TooLargeError as error:\n    print(error)"
    assert "the exact partial sums are too long" in capped(code)


@pytest.mark.slow
def test_many_fractions_at_the_most_digits_fit_in_two_gigabytes():
    digits = capped("""
        result = al.sum_series(ln2(2000), digits=5000)
        mpmath.mp.dps = 5010
        assert result.ok and abs(result.value - mpmath.ln2) <= result.error
        print(int(-mpmath.log10(result.error)))
    """)
    assert int(digits) > 2000


@pytest.mark.slow
def test_length_and_precision_that_cannot_fit_together_are_refused():
    messages = capped("""
        for call in (
            lambda: al.sum_series(ln2(300_000), digits=5000),
            lambda: al.sum_series([1] * 300_000, F(1, 3), "levin-t", digits=5000),
            lambda: al.limit(np.linspace(0, 1, 2_000_000), uncertainties=1e-9),
        ):
            try:
                call()
            except al.TooLargeError as error:
                print(error)
    """)
    assert messages.count("pass the first 2,000") == 3


def test_a_method_that_gains_gets_more_elements_than_the_field_could_share(monkeypatch):
    monkeypatch.setattr(budget, "MICROSECONDS", 1)
    result = al.sum_series(LN2, method=["aitken", "levin-t"], digits=200)
    assert (result.method, result.entry) == ("levin-t", (99, 0))
    with mpmath.workdps(200):
        assert abs(result.value - mpmath.ln2) <= result.error < 1e-110


@pytest.mark.slow
def test_a_leader_that_does_not_gain_gets_no_long_lattice():
    code = """
        with mpmath.workdps(1000):
            terms = [1 / (n * mpmath.log(n) ** 2) for n in range(2, 1000)]
            print(al.sum_series(terms).value, sum(terms))
    """
    value, partial = map(float, capped(code).split())
    assert abs(value - 2.10974280) < abs(partial - 2.10974280)
