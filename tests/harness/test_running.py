"""Comparisons on workers, and interrupted ones."""

import os
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import attrs
import mpmath
import pytest
from verdicts import quiet

import antilimit as al

pytestmark = quiet


def dask_pool():
    from distributed import Client

    client = Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    pool = client.get_executor()
    pool.shutdown = lambda wait=True: client.close()
    return pool


@pytest.mark.slow
@pytest.mark.parametrize(
    "pool",
    [
        lambda: ThreadPoolExecutor(2),
        lambda: ProcessPoolExecutor(2, get_context("spawn")),
        dask_pool,
    ],
    ids=["threads", "processes", "dask"],
)
def test_results_do_not_depend_on_the_executor(pool, registered):
    @attrs.frozen
    class Local(al.Transformation):
        name = "local"
        width = 3

        def forward(self, s):
            return s[2] - s.delta(1) ** 2 / (s.delta(1) - s.delta(0))

    registered(Local())
    methods = ["local", "auto", al.from_function(lambda s: s[-1], name="last")]

    def trials(executor):
        with mpmath.workdps(25):
            found = al.compare(
                ["ln2", "eta-half"], methods, terms=[9], noise=[0, 1e-8], executor=executor
            )
        return [attrs.evolve(trial, seconds=None) for trial in found.trials]

    with pool() as executor:
        assert trials(executor) == trials(None)
    assert not any(trial.failure for trial in trials(None) if trial.task == "sum")


def test_an_interrupted_run_keeps_its_finished_trials():
    def impatient(s):
        if len(s) > 8:
            raise KeyboardInterrupt
        return s[-1]

    with pytest.warns(al.AntilimitWarning, match="interrupted"):
        found = al.compare("ln2", ["aitken", impatient, "theta"], terms=[6, 10], raw=True)
    assert found.interrupted
    assert [trial.method for trial in found.trials] == ["aitken"] * 4 + ["impatient"]
    assert "interrupted" in str(found)


def test_a_method_that_holds_a_lock_runs_in_threads_and_is_named_where_it_cannot():
    lock = threading.Lock()

    def locked(s):
        with lock:
            return s[-1]

    with ThreadPoolExecutor(2) as pool:
        found = al.compare("ln2", [locked], terms=[2], raw=True, tasks="sum", executor=pool)
    assert found.trials[0].value == 0.5
    refusal = pytest.raises(al.InputTypeError, match="locked on ln2 cannot be sent")
    with ProcessPoolExecutor(1, get_context("spawn")) as pool, refusal:
        al.compare("ln2", [locked], terms=[2], executor=pool)


@pytest.mark.slow
def test_a_worker_that_dies_leaves_the_finished_trials():
    def fatal(s):
        os._exit(1)

    warning = pytest.warns(al.AntilimitWarning, match="a worker failed")
    with ProcessPoolExecutor(1, get_context("spawn")) as pool, warning:
        found = al.compare("ln2", ["aitken", fatal, "theta"], terms=[6], executor=pool)
    assert found.interrupted
    assert {trial.method for trial in found.trials} == {"aitken"}
    assert "some trials are missing" in str(found)
