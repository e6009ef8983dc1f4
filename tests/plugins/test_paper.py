"""Every figure in the paper."""

from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
import sympy
from paper_figures import ERROR_EXPANSIONS, METHODS, PREDICTIONS, TABLE_1, TABLE_2
from series_examples import log_series, partial_sums

import antilimit as al


def units_off(value, printed):
    """The distance from a printed figure, in units of its last digit."""
    unit = Fraction(10) ** Decimal(printed).as_tuple().exponent
    return abs(Fraction(str(value)) - Fraction(printed)) / unit


@pytest.mark.parametrize("method", METHODS)
def test_table_1(method):
    with mpmath.workdps(50):
        z = mpmath.mpf("0.95")
        sums = partial_sums([mpmath.mpf((-1) ** n) / (n + 1) for n in range(13)], z)
        remainders = [(s - mpmath.log(1 + z) / z) / z ** (n + 1) for n, s in enumerate(sums)]
        steps = al.remainder_table(remainders, z, method).staircase()
        for m, printed in enumerate(TABLE_1[method].split()):
            assert units_off(remainders[m], TABLE_1["remainders"].split()[m]) <= 0.5
            if printed == "0":
                assert steps[m] == remainders[m]
            else:
                misprinted = method == "aitken" and m in (10, 12)
                assert round(units_off(z ** (m + 1) * steps[m], printed)) == misprinted


@pytest.mark.parametrize("method", METHODS)
def test_table_2(method):
    steps = al.term_table(log_series(11), 5, method, exact=True).staircase()
    sums = partial_sums(log_series(11), 5)
    for m, printed in enumerate(TABLE_2[method].split()):
        assert units_off(sums[m], TABLE_2["partial_sums"].split()[m]) <= 0.5
        assert units_off(5 ** (m + 1) * steps[m], printed) <= (0 if printed == "0" else 0.5)


@pytest.mark.parametrize("method", METHODS)
def test_exact_error_expansions(method):
    expected = [Fraction(x) for x in ERROR_EXPANSIONS[method].split()]
    true = log_series(10)[7:]
    predicted = al.predict(log_series(7), 3, method, exact=True).values
    assert [p - c for p, c in zip(predicted, true, strict=True)] == expected
    expanded = al.approximant(log_series(7), method, exact=True).taylor(10)[7:]
    assert [p - c for p, c in zip(expanded, true, strict=True)] == expected


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_error_expansions_from_symbolic_remainders(method):
    z = sympy.Symbol("z")
    c = [sympy.Rational(x) for x in log_series(10)]
    remainders = [-sum(c[n + 1 + j] * z**j for j in range(3)) for n in range(7)]
    last = al.remainder_table(remainders, z, method, exact=True).staircase()[-1]
    found = [last.diff(z, j).subs(z, 0) / sympy.factorial(j) for j in range(3)]
    assert found == [sympy.Rational(x) for x in ERROR_EXPANSIONS[method].split()]


@pytest.mark.parametrize("method", METHODS)
def test_twelve_predictions_and_their_errors(method):
    result = al.predict(log_series(13), 4, method, digits=20)
    assert (result.start, result.method, result.ok) == (13, method, True)
    for j, printed in enumerate(PREDICTIONS[method].split()):
        assert units_off(result.values[j], printed) <= 0.5
        assert abs(result.values[j] - mpmath.mpf((-1) ** (13 + j)) / (14 + j)) < result.errors[j]
