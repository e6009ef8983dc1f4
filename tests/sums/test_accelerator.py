"""`Accelerator`, which takes one element at a time."""

import gc
import math
import pickle
import tracemalloc
from fractions import Fraction

import pytest
from paper_figures import METHODS
from series_examples import floats, log_series, partial_sums

import antilimit as al


@pytest.mark.slow
def test_an_accelerator_keeps_only_the_trailing_edge():
    accelerator, total, sizes = al.Accelerator("epsilon"), 0.0, []
    for n in range(620):
        if n == 240:  # tracing is slow, and the edge is all new by the first reading
            tracemalloc.start()
        total += (-1) ** n / (n + 1)
        result = accelerator.push(total)
        if n in (320, 619):
            gc.collect()
            sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert sizes[1] - sizes[0] < 300 * 24  # less than one float for each element
    assert abs(result.value - math.log(2)) < result.error < 1e-13


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
@pytest.mark.parametrize("method", [*METHODS, "levin-u", "weniger-delta"])
@pytest.mark.parametrize("z", [1.0, -0.8, 3.0, 0.5j, Fraction(1)])
def test_pushing_equals_single_calls(z, method):
    sums = [1, *partial_sums(log_series(18), z)[1:]]
    accelerator = al.Accelerator(method)
    for m, s in enumerate(sums):
        pushed, single = accelerator.push(s), al.limit(sums[: m + 1], method)
        assert (pushed.value, pushed.entry, pushed.status) == (
            single.value,
            single.entry,
            single.status,
        )
        assert pushed.error == pytest.approx(single.error, rel=0.5)


def test_an_accelerator_survives_a_bad_element_a_pickle_and_repeats():
    accelerator = al.Accelerator()
    for s in partial_sums(floats(log_series(14))):
        accelerator.push(s)
        with pytest.raises(al.InputError, match="position"):
            accelerator.push(math.nan)
        result = pickle.loads(pickle.dumps(accelerator)).push(s) if s < 0.6 else accelerator.push(s)
    assert abs(result.value - math.log(2)) < result.error < 1e-12
    constant = al.Accelerator("aitken")
    assert [constant.push(2).ok for _ in range(4)] == [False, False, True, True]
