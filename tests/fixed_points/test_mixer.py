"""`Mixer`, in a loop that the user owns."""

import pickle
from pathlib import Path

import numpy as np
import promises
import pytest
from example_maps import assert_found, linear, norm

import antilimit as al


@pytest.mark.parametrize("method", ["auto", "rre"])
def test_a_mixer_that_is_pickled_at_every_step_does_what_fixed_point_does(method):
    (g, _), x = linear(np.linspace(0, 0.99, 60)), np.zeros(60)
    expected, mixer = al.fixed_point(g, x, method), al.Mixer(method)
    while not mixer.done:
        x, mixer = mixer.push(x, g(x)), pickle.loads(pickle.dumps(mixer))
    assert (mixer.estimate.terms, mixer.estimate.error) == (expected.terms, expected.error)
    assert np.array_equal(mixer.estimate.value, expected.value)


def test_a_mixer_follows_a_loop_that_moves_its_points_and_runs_on():
    (g, truth), x, mixer = linear(np.linspace(0, 0.99, 60)), np.zeros(60), al.Mixer()
    with pytest.raises(al.InputError, match="first `push`"):
        _ = mixer.estimate
    for n in range(400):
        x = np.clip(mixer.push(x, None if n == 5 else g(x)), -1.01 * abs(truth), 1.01 * abs(truth))
    assert_found(mixer.estimate, truth)
    assert norm(x - truth) < 1e-11 * norm(truth)


def test_a_mixer_refuses_a_point_that_g_has_overwritten():
    with pytest.raises(al.InputError, match="copy"):
        al.Mixer().push(x := np.zeros(3), np.add(x, 1, out=x))


def test_a_released_mixer_takes_an_objective_from_now_on():
    things = pickle.loads((Path(__file__).parents[1] / "released/3/stored.pickle").read_bytes())
    mixer, x = things["mixer, long vector"], things["next point, long vector"]
    while not mixer.done:
        x = mixer.push(x, promises.relaxed(x), objective=np.log(np.cosh(x - 1)).sum())
        mixer = pickle.loads(pickle.dumps(mixer))
    assert_found(mixer.estimate, np.ones(60))
