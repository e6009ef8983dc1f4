"""Numbers that were rounded before they arrived."""

import math

import mpmath
import numpy as np
import pytest
from verdicts import covers, quiet, right

import antilimit as al


@quiet
def test_printed_output_that_settles_on_a_short_number():
    result = al.limit([round(1.25000003 + 0.3**n / 7, 7) for n in range(40)])
    assert right(result, 1.25000003, 1e-6)
    assert result.status is al.Status.OK


@pytest.mark.parametrize(
    "rounded",
    [lambda x: f"{x:.15e}", lambda x: f"{x:.10f}", mpmath.mpf, lambda x: float(f"{x:.13e}")],
)
def test_rounded_input_is_not_taken_at_face_value(rounded):
    terms = [rounded(1 / n**2) for n in range(1, 41)]
    result = al.sum_series(terms, method="levin-u", digits=40)
    assert abs(result.value - mpmath.zeta(2)) < result.error < 1e-3


@quiet
@pytest.mark.parametrize("places", [4, 6, 9])
@pytest.mark.parametrize("count", [12, 16, 24])
def test_the_rounding_of_alternating_terms_does_not_cancel(places, count):
    printed = [f"{(-1) ** n / (n + 1):.{places}f}" for n in range(count)]
    assert right(al.sum_series(printed), math.log(2), 10.0 ** (2 - places))


@pytest.mark.slow
@quiet
@pytest.mark.parametrize("points", [16, 17, 300])
@pytest.mark.parametrize("fast", "01")
def test_a_batch_keeps_the_rounding_of_a_file(points, fast, tmp_path, monkeypatch):
    monkeypatch.setenv("ANTILIMIT_FAST", fast)
    file = tmp_path / "c.txt"
    file.write_text("\n".join(f"{(-1) ** n / math.sqrt(n + 2):.5f}" for n in range(16)))
    result = al.sum_series(al.read_series(file), np.full(points, 0.1), "levin-t")
    true = sum((-0.1) ** n / math.sqrt(n + 2) for n in range(30))
    assert np.all((abs(result.value - true) <= result.error) & (result.error < 5e-5))


SINGLES = [float(np.float32((-1) ** n / (n + 1))) for n in range(20)]


@quiet
@pytest.mark.parametrize(
    "given",
    [
        SINGLES,
        np.array(SINGLES),
        list(map(complex, SINGLES)),
        list(map(mpmath.mpf, SINGLES)),
        [SINGLES] * 40,
        lambda n: float(np.float32((-1) ** n / (n + 1))),
    ],
)
def test_singles_are_known_by_their_digits_when_they_come_as_doubles(given):
    result = al.sum_series(given)
    assert covers(result, math.log(2))
    assert np.all(result.error < 1e-5)


@pytest.mark.parametrize(
    ("elements", "limit"),
    [
        ([1 + 2.0**-n for n in range(24)], 1),
        ([4096 + 2.0**-n for n in range(6, 12)], 4096),
    ],
)
def test_exact_binary_fractions_are_not_taken_for_singles(elements, limit):
    assert right(al.limit(elements), limit, 1e-11 * limit)
