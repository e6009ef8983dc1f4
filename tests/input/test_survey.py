"""Series at or beside a singularity."""

import mpmath
import pytest
from verdicts import quiet

import antilimit as al


@quiet
@pytest.mark.parametrize("kind", [int, float])
@pytest.mark.parametrize("power", [0, 1, 2, 3])
def test_powers_of_n_have_a_sum_only_if_they_alternate(power, kind):
    terms = [kind(n**power) for n in range(1, 15)]
    assert not al.sum_series(terms).ok
    result = al.sum_series(terms, -1)
    assert abs(result.value - mpmath.altzeta(-power)) <= result.error < 1e-10


@quiet
@pytest.mark.parametrize("z", [0.999, 0.99999, 1.0001, 1 + 1e-4j])
@pytest.mark.parametrize(
    ("power", "count", "method"),
    [(2, 20, "auto"), (2, 20, "theta"), (2, 40, "auto"), (3, 20, "auto")],
)
def test_a_point_next_to_the_singularity_is_not_taken_for_it(power, count, z, method):
    result = al.sum_series([1 / n**power for n in range(1, count + 1)], z, method)
    assert abs(result.value - mpmath.polylog(power, z) / z) <= result.error
