"""Numbers with units are read in them, or refused."""

import astropy.units as u
import numpy as np
import pint
import pytest
import xarray as xr
from verdicts import quiet

import antilimit as al

pytestmark = quiet
TERMS = [(-1) ** n / (n + 1) for n in range(12)]
SUMS = np.cumsum(TERMS)
PINT = pint.UnitRegistry()
LIBRARIES = {"astropy": lambda x, unit: u.Quantity(x, unit), "pint": PINT.Quantity}
quantity = pytest.mark.parametrize("q", LIBRARIES.values(), ids=LIBRARIES)


def same(a, b):
    return np.array_equal(a.value, b.value) and np.array_equal(a.error, b.error)


@quantity
def test_numbers_of_one_unit_are_read_in_it(q):
    expected = al.limit(SUMS, uncertainties=1e-9)
    for values in (q(SUMS, "km"), [q(s, "km") for s in SUMS]):
        for deviations in (1e-9, q(1e-9, "km"), q(np.full(12, 1e-9), "km")):
            assert same(al.limit(values, uncertainties=deviations), expected)
    assert same(al.limit(q(np.array([SUMS, SUMS]), "km")), al.limit([SUMS, SUMS]))
    assert same(al.limit([0, *(q(s, "km") for s in SUMS)]), al.limit([0, *SUMS]))
    assert al.sum_series(lambda n: q(0.5**n, "km")).value == pytest.approx(2)
    assert same(al.limit(SUMS, sizes=q(np.arange(1, 13), "m")), al.limit(SUMS, sizes=range(1, 13)))
    assert same(al.sum_series(TERMS, q(0.5, "")), al.sum_series(TERMS, 0.5))


@quantity
@pytest.mark.parametrize(
    "call",
    [
        lambda q: al.sum_series(TERMS, q(50, "percent")),
        lambda q: al.sum_series(TERMS, q([10, 50], "percent")),
        lambda q: al.sum_series(lambda n: 1, q(50, "percent"), last=10**6),
        lambda q: al.approximant(TERMS, "epsilon")(q(50, "percent")),
        lambda q: al.limit([q(s, "km") for s in SUMS[:6]] + [q(1000 * s, "m") for s in SUMS[6:]]),
        lambda q: al.limit([*SUMS[:6], *(q(100 * s, "percent") for s in SUMS[6:])]),
        lambda q: al.limit([q(SUMS, "km"), q(1000 * SUMS, "m")]),
        lambda q: al.limit([[q(s, "km" if s < 0.7 else "m") for s in SUMS]] * 20),
        lambda q: al.limit(q(SUMS, "km"), uncertainties=q(1, "m")),
        lambda q: al.limit(
            q(np.array([SUMS, SUMS]).T, "km"), uncertainties=q(np.ones((12, 2)), "m"), axis=0
        ),
        lambda q: al.limit(SUMS[:3], steps=[q(1, "km"), q(500, "m"), q(250, "m")]),
        lambda q: al.Series(q(SUMS, "km"), uncertainties=q(np.ones(12), "m")),
        lambda q: al.sum_series(lambda n: q(0.5**n, "km" if n < 3 else "m")),
        lambda q: al.sum_series(lambda n: q(0.5**n, "km" if n < 3 else "m"), far=True),
        lambda q: al.product(q(100 + SUMS, "percent")),
        lambda q: al.product(lambda n: q(101, "percent"), last=10),
        lambda q: al.fixed_point(np.cos, q([1.0], "degree")),
    ],
)
def test_units_that_would_change_the_answer_are_refused(q, call):
    with pytest.raises(al.InputError, match=r"unit.*convert"):
        call(q)


ROWS = [list(SUMS), list(2 * SUMS), list(3 * SUMS)]
COLUMNS, SIZES = np.transpose(ROWS).tolist(), range(1, 13)


def test_a_unit_is_found_inside_a_wrapper_and_on_an_answer():
    for call in (
        lambda: al.sum_series(TERMS, xr.DataArray(PINT.Quantity(np.array([2.0]), "percent"))),
        lambda: al.approximant(TERMS, "epsilon")([50, 20] * u.percent),
        lambda: al.Problem.sequence("p", SUMS * u.m, sizes=SIZES, answer=69 * u.cm),
        lambda: al.Problem("p", SUMS * u.m, answer=69 * u.cm),
    ):
        with pytest.raises(al.InputError, match="unit"):
            call()
    assert same(al.limit(xr.DataArray(PINT.Quantity(SUMS, "km"))), al.limit(SUMS))
    assert same(al.limit(xr.DataArray(SUMS, attrs={"units": "km"})), al.limit(SUMS))
