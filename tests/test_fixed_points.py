"""Iterations of vectors, against linear solves, closed forms and the plain iteration."""

import cmath
import math
import pickle
import tracemalloc
from concurrent.futures import ProcessPoolExecutor

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import antilimit as al
from antilimit.testing import ConformanceError, check_method

VECTOR = ["anderson", "mpe", "rre", "squarem", "vector-epsilon"]
MAPS = al.catalogue("maps")
DOTTIE = 0.7390851332151607


def norm(x):
    return math.hypot(*abs(np.ravel(x)))


def linear(rates, seed=0, dtype=float):
    random, n = np.random.default_rng(seed), len(rates)
    turn = np.linalg.qr(random.normal(size=(n, n)))[0]
    matrix, b = (turn * rates @ turn.T).astype(dtype), random.normal(size=n).astype(dtype)
    return (lambda x: matrix @ x + b), np.linalg.solve(np.eye(n) - matrix, b)


def iterates(g, x, count):
    return np.array([x] + [x := g(x) for _ in range(count - 1)])


def assert_found(result, truth, digits=8):
    assert result.ok
    assert norm(result.value - truth) <= result.error <= 10.0**-digits * norm(truth)


def test_vector_methods_are_listed_apart():
    assert al.methods(kind="vector") == VECTOR
    assert not set(VECTOR) & set(al.methods())
    with pytest.raises(al.InputError, match="'scalar' or 'vector'"):
        al.methods(kind="matrix")


@pytest.mark.parametrize("name", MAPS)
def test_the_point_is_that_of_the_plain_iteration_in_a_tenth_of_its_calls(name):
    g, x0, answer = MAPS[name].coefficients, MAPS[name].x0, MAPS[name].answer
    result = al.fixed_point(g, x0)
    assert_found(result, answer)
    assert not result.diverges
    plain = iterates(g, x0, 5000)
    assert norm(plain[-1] - answer) < 1e-8 * norm(answer) < norm(plain[10 * result.terms] - answer)


@pytest.mark.parametrize("method", VECTOR)
@pytest.mark.parametrize("name", ["deblurring", "magnet", "extinction"])
def test_every_method_solves_nonlinear_maps(method, name):
    assert_found(al.fixed_point(MAPS[name].coefficients, MAPS[name].x0, method), MAPS[name].answer)


@given(st.integers(1, 60), st.floats(0.5, 3), st.integers(0, 99), st.integers(4, 10))
def test_the_error_holds_on_linear_contractions(size, slowness, seed, digits):
    g, truth = linear(np.linspace(1 - 10**-slowness, -0.9, size), seed)
    calls = []
    result = al.fixed_point(lambda x: calls.append(0) or g(x), np.zeros(size), digits=digits)
    assert_found(result, truth, digits)
    assert result.terms == len(calls)


def test_a_small_residual_at_a_warm_start_is_not_believed():
    def g(x):
        return 1 + np.array([0.5, 1 - 1e-5]) * (x - 1)

    assert_found(al.fixed_point(g, [1 + 1e-11, 1 + 1e-6]), np.ones(2))


@pytest.mark.parametrize(
    ("g", "x0", "truth"),
    [
        (math.cos, 1, DOTTIE),
        (np.cos, np.ones((2, 1, 3)), np.full((2, 1, 3), DOTTIE)),
        (np.cos, [1, 2], np.full(2, DOTTIE)),
        (lambda z: 0.9 * z.conjugate() + 1 + 1.9j, 0, 10 + 1j),
        (lambda z: 0.99j * z + 1, np.zeros((2, 2)), np.full((2, 2), 1 / (1 - 0.99j))),
        (lambda x: 0.9 * x + 1e200, 0, 1e201),
        (lambda x: 0.9 * x + 1e-200, 0, 1e-199),
        (lambda x: 2 * x * (1 - x), 1e-12, 0.5),
    ],
)
def test_numbers_and_arrays_keep_their_form(g, x0, truth):
    result = al.fixed_point(g, x0)
    assert_found(result, truth)
    assert (type(result.value), np.shape(result.value)) == (type(truth), np.shape(truth))
    assert "ok" in str(result)
    assert "ok" in result._repr_html_()


def test_a_fixed_point_at_zero_is_reached():
    result = al.fixed_point(lambda x: x * [0.5, 0.9, 0.99], np.ones(3))
    assert result.ok
    assert norm(result.value) <= result.error < 1e-12


def test_single_precision_gives_the_digits_that_it_has():
    g, truth = linear(np.linspace(0, 0.98, 30), dtype=np.float32)
    result = al.fixed_point(g, np.zeros(30, np.float32))
    assert_found(result, truth, 3)
    assert (result.value.dtype, result.terms < 100) == (np.float32, True)
    with pytest.warns(al.AntilimitWarning, match="rounding in g does not allow 8 digits"):
        assert al.fixed_point(g, np.zeros(30, np.float32), digits=8).status is al.Status.NOISY


def test_a_noisy_map_ends_early_with_an_error_that_holds():
    (g, truth), random = linear(np.linspace(0, 0.98, 10)), np.random.default_rng(1)
    with pytest.warns(al.AntilimitWarning, match="noisy"):
        result = al.fixed_point(lambda x: g(x) + 1e-7 * random.normal(size=10), np.zeros(10))
    assert norm(result.value - truth) < result.error < 1e-2
    assert result.terms < 500


@pytest.mark.parametrize(
    ("g", "x0", "truth"),
    [
        (lambda x: 2 * x - 1, 0, 1),
        (lambda x: 3 - 2 * x, 0, 1),
        (lambda x: 4 * x * (1 - x), 0.2, 0.75),
    ],
)
def test_a_point_that_the_plain_iteration_cannot_reach_is_marked(g, x0, truth):
    result = al.fixed_point(g, x0)
    assert_found(result, truth)
    assert result.diverges


@pytest.mark.parametrize(
    "g",
    [
        lambda x: x + 1,
        lambda x: x * x + 1,
        math.exp,
        lambda x: x + math.exp(-x),
        lambda x: x * x + 0.25 + 1e-10,
        lambda x: float(x < 0.5),
    ],
)
def test_a_map_without_a_fixed_point_says_so(g):
    with pytest.warns(al.AntilimitWarning, match="no fixed point"):
        assert not al.fixed_point(g, 0, max_evaluations=1000).ok


@pytest.mark.parametrize("failure", [math.nan, math.inf, 1j, ValueError, ZeroDivisionError])
def test_it_backs_off_where_g_fails(failure):
    def g(x):
        if x <= 1.001:
            return x + 0.01 * (1 - x**8)
        failed.append(x)
        if isinstance(failure, type):
            raise failure
        return failure

    failed = []
    assert_found(al.fixed_point(g, 0.0), 1)
    assert failed


def test_other_exceptions_pass():
    def g(x):
        return {0: 1}[x]

    with pytest.raises(KeyError):
        al.fixed_point(g, 0)


def test_weights_stay_positive_though_g_does_not_insist():
    random = np.random.default_rng(3)
    kernel = np.exp(-(np.subtract.outer(random.random(20), random.random(20)) ** 2) / 0.004)
    result = al.fixed_point(lambda u: 1 / (kernel @ (1 / (u @ kernel))), np.ones(20))
    plan = result.value[:, None] * kernel / (result.value @ kernel)
    assert result.ok
    assert plan.min() >= 0
    assert np.allclose(plan.sum(axis=1), 1, rtol=1e-8, atol=0)


def test_g_may_change_its_argument_or_reuse_a_buffer():
    (g, truth), buffer, x0 = linear(np.linspace(0, 0.99, 50)), np.empty(50), np.zeros(50)

    def in_place(x):
        x[:] = g(x)
        return x

    def buffered(x):
        buffer[:] = g(x)
        return buffer

    for careless in (in_place, buffered):
        assert np.array_equal(al.fixed_point(careless, x0).value, al.fixed_point(g, x0).value)
    assert_found(al.fixed_point(in_place, x0), truth)
    assert not x0.any()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((lambda x: x[:1], [1, 2]), r"shape \(1,\), but the starting point has \(2,\)"),
        ((lambda x: 1 / x, 0), "g fails at x0: ZeroDivisionError"),
        ((np.sqrt, -1), r"g\(x0\) is not finite"),
        ((np.cos, math.nan), "x0 is not finite"),
        ((np.cos, []), "empty"),
        ((np.cos, "1"), "x0 must be a number"),
        ((print, 1), "returned None"),
        (([1, 2], 1), "stored"),
        ((np.cos, [1, 2], "aitken"), "name one of: anderson"),
        ((np.cos, 1, "differential"), "only predicts"),
    ],
)
def test_slips_are_named(arguments, message):
    with pytest.raises(al.AntilimitError, match=message):
        al.fixed_point(*arguments)


def test_too_many_digits_and_too_few_calls_are_explained():
    with pytest.raises(al.InputError, match="at most 15"):
        al.fixed_point(math.cos, 1, digits=30)
    with pytest.warns(al.AntilimitWarning, match="raise max_evaluations"):
        result = al.fixed_point(math.cos, 1, max_evaluations=3)
    assert (result.status, result.terms) == (al.Status.MAX_TERMS, 3)


def test_aitken_on_one_number_is_steffensens_method():
    visited, x = [], 1.0
    assert_found(al.fixed_point(lambda x: visited.append(x) or math.cos(x), x, "aitken"), DOTTIE)
    for seen in visited[:7:2]:
        assert seen == pytest.approx(x, abs=1e-12)
        once, twice = math.cos(x), math.cos(math.cos(x))
        x -= (once - x) ** 2 / (twice - 2 * once + x)
    z = al.fixed_point(lambda z: cmath.exp(1j * z) / 2, 0, "theta").value
    assert abs(z - cmath.exp(1j * z) / 2) < 1e-10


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


def test_many_unknowns_fit_in_fifty_vectors():
    rates = np.linspace(0, 0.9, 100_000)
    al.fixed_point(math.cos, 1)
    tracemalloc.start()
    result = al.fixed_point(lambda x: rates * x + 1, 0 * rates)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_found(result, 1 / (1 - rates))
    assert peak < 50 * rates.nbytes


@pytest.mark.parametrize("method", ["anderson", "mpe", "rre", "vector-epsilon"])
def test_stored_iterates_of_a_linear_map_give_its_fixed_point(method):
    g, truth = linear(np.resize([0.95, 0.6, -0.7], 12))
    stored = iterates(g, np.zeros(12), 12)
    result = al.limit(stored.reshape(12, 3, 4), method, axis=0)
    assert_found(result, truth.reshape(3, 4), 4)
    assert (result.terms, result.diverges) == (12, False)
    assert np.allclose(
        al.limit(stored.T, method).value, al.limit(list(stored), method, axis=0).value
    )


@pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
def test_errors_of_stored_iterates_hold_on_the_catalogue():
    trusted = 0
    for problem in MAPS.values():
        stored = iterates(problem.coefficients, problem.x0, 320)
        for count in (5, 10, 20, 40, 80, 160, 320):
            result = al.limit(stored[:count], "rre", axis=0)
            assert not result.ok or norm(result.value - problem.answer) <= result.error
            trusted += result.ok
    assert trusted >= 15


def test_stored_iterates_that_run_away_or_cycle_are_marked():
    result = al.limit(iterates(lambda x: 2 * x - 1, np.array([0.0, 3]), 8), "rre", axis=0)
    assert_found(result, np.ones(2))
    assert result.diverges
    with pytest.warns(al.AntilimitWarning):
        assert al.limit([[1.0, 2], [3, 1]] * 8, "rre", axis=0).diverges


def test_slips_with_stored_iterates_are_named():
    stored = iterates(linear(np.linspace(0, 0.9, 30))[0], np.zeros(30), 20)
    with pytest.warns(al.AntilimitWarning, match="rows need axis=0"):
        al.limit(stored, "rre")
    with pytest.warns(al.AntilimitWarning, match="too few"):
        al.limit(stored[:3], "rre", axis=0)
    for call, message in [
        (lambda: al.limit(stored, "rre", axis=0, digits=20), "leave out digits="),
        (lambda: al.limit(stored, ["rre", "epsilon"]), "name it alone"),
        (lambda: al.limit(np.vstack([stored, np.nan * stored]), "rre", axis=0), "not finite"),
        (lambda: al.limit([[1, 2], [3]], "rre", axis=0), "rectangular"),
        (lambda: al.limit(math.cos, "rre"), "use `fixed_point`"),
        (lambda: al.sum_series([1, 2, 3], method="rre"), "is for vectors"),
        (lambda: al.table([1, 2, 3], "rre"), "is for vectors"),
        (lambda: al.predict([1, 2, 3], method="rre"), "rre"),
    ]:
        with pytest.raises(al.AntilimitError, match=message):
            call()


@pytest.mark.parametrize("method", VECTOR)
def test_shipped_methods_pass_the_kit(method):
    assert "rotation-invariance" in check_method(method)


@attrs.frozen
class Secant(al.VectorMethod):
    name = "secant"
    window = 2

    def next_point(self, points, residuals):
        change = residuals[1] - residuals[0]
        return points[1] - (points[1] - points[0]) * self.weight(residuals[1], change)

    def weight(self, residual, change):
        return residual @ change / (change @ change)


@pytest.mark.parametrize(
    ("members", "check"),
    [
        ({"weight": lambda self, f, change: f / change}, "rotation-invariance"),
        ({"weight": lambda self, f, change: -f @ change / (change @ change)}, "linear-map"),
        ({"weight": lambda self, f, change: f @ change / (change @ change + 1e-15)}, "scale"),
        ({"next_point": lambda self, x, f: x[-1] / 2}, "translation-invariance"),
        ({"next_point": lambda self, x, f: x}, "shape"),
    ],
)
def test_the_kit_catches_faults(members, check):
    assert check_method(Secant())
    with pytest.raises(ConformanceError, match=check):
        check_method(type("Faulty", (Secant,), members)())


def test_a_users_method_may_take_a_shipped_name_and_auto_is_unmoved(registered):
    before = al.fixed_point(np.cos, [1, 2])
    registered(type("Mine", (Secant,), {"name": "anderson"})())
    assert al.get("anderson").window == 2
    assert al.fixed_point(np.cos, [1, 2]).error == before.error
    with pytest.raises(al.PluginError, match="`window`"):
        al.register(type("Blind", (Secant,), {"window": 1})())


def test_maps_are_ranked_by_their_calls(tmp_path):
    problems = [MAPS["magnet"], MAPS["deblurring"]]
    found = al.compare(problems, ["squarem", "anderson", "aitken"])
    calls = [al.fixed_point(x.coefficients, x.x0).terms for x in problems]
    assert [row.method for row in found.ranking()] == ["anderson", "squarem", "aitken"]
    assert found.ranking()[0].calls == pytest.approx(math.sqrt(math.prod(calls)))
    assert all(trial.covered for trial in found.trials if trial.method != "aitken")
    assert "aitken: is for sequences" in repr(found)
    assert f" {calls[0]} " in found.to_markdown(by="problem")
    assert "Calls by problem" in found.to_html()
    assert len(found.to_frame()) == found.to_csv().count("\n") - 1 == 6
    assert '"solve"' in found.to_json()
    assert "calls" in found.plot(tmp_path / "maps.png").axes[0].get_xlabel()


def test_maps_are_compared_in_other_processes_too():
    problem = {"cos": (lambda x: np.cos(x), [1, 2])}
    with ProcessPoolExecutor(1) as pool:
        there = al.compare(problem, executor=pool)
    here = al.compare(problem)
    assert [(t.method, t.terms) for t in there.trials] == [(t.method, t.terms) for t in here.trials]
    assert [t.method for t in here.trials] == VECTOR
    with pytest.raises(al.InputError, match="apart"):
        al.compare(["ln2", MAPS["heat"]])
    with pytest.raises(al.InputError, match="not for maps"):
        al.compare("maps", noise=1e-6)


@pytest.mark.parametrize("x0", [1e20, 1e-20, np.float32(1e7)])
def test_a_far_start_does_not_make_the_answer_pass_for_zero(x0):
    assert_found(al.fixed_point(lambda x: (x + 2 / x) / 2, x0), math.sqrt(2), 3)


@pytest.mark.parametrize(("slowness", "digits"), [(1e-4, 2), (1e-6, 4), (1e-6, 6)])
def test_a_slow_mode_is_found_when_few_digits_are_wanted(slowness, digits):
    rates = np.append(np.linspace(0, 0.9, 30), 1 - slowness)
    result = al.fixed_point(lambda x: rates * (x - 1) + 1, np.zeros(31), digits=digits)
    assert_found(result, np.ones(31), digits)


@pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
@pytest.mark.parametrize(
    "cut", [lambda x: round(x, 4), lambda x: float(f"{x:.6g}"), lambda x: float(np.float32(x))]
)
def test_rounding_that_the_type_does_not_show_counts(cut):
    def g(x):
        return cut(0.99 * x + 0.01 * math.pi)

    for result in (al.fixed_point(g, 1.0), al.limit(iterates(g, 1.0, 2000), "rre")):
        assert abs(result.value - math.pi) <= result.error


@pytest.mark.parametrize(
    ("g", "x0"), [(lambda x: 1 + math.sin(x - 1), 2), (lambda x: x - (x - 1) ** 5, 1.5)]
)
def test_the_error_holds_at_a_neutral_fixed_point(g, x0):
    assert_found(al.fixed_point(g, x0), 1, 2)


@pytest.mark.parametrize("slope", [-1, -1.02])
def test_a_lasting_swing_diverges(slope):
    assert al.fixed_point(lambda x: 1 + slope * (x - 1), 0).diverges


def test_a_map_that_keeps_failing_is_quoted():
    def g(x):
        if x:
            raise ValueError("no licence")
        return 1

    with pytest.warns(al.AntilimitWarning, match="g failed in .* ValueError: no licence"):
        assert not al.fixed_point(g, 0).diverges


def test_a_mixer_refuses_a_point_that_g_has_overwritten():
    with pytest.raises(al.InputError, match="copy"):
        al.Mixer().push(x := np.zeros(3), np.add(x, 1, out=x))


def test_the_kit_tries_every_window():
    def third(self, points, residuals):
        return Secant.next_point(self, points[[1, 2]], residuals[[1, 2]])

    members = {"window": 3, "consecutive": True, "next_point": third}
    with pytest.raises(ConformanceError, match="`fewest`"):
        check_method(type("Third", (Secant,), members)())
    assert check_method(type("Third", (Secant,), members | {"fewest": 3})())


def test_a_small_component_that_drifts_away_is_not_passed_over():
    with pytest.warns(al.AntilimitWarning):
        assert not al.fixed_point(lambda x: x * [0.5, 1] + [1e6, 1e-6], [0, 1]).ok
