"""What a trial of one method records."""

import math

import pytest
from series_examples import partial_sums
from verdicts import quiet

import antilimit as al

pytestmark = quiet
ZETA2 = [1 / n**2 for n in range(1, 31)]
TRUE = math.pi**2 / 6


def test_trials_have_the_digits_of_the_methods_own_entry():
    trial = al.compare(ZETA2, "levin-u", answer=TRUE, terms=[30]).trials[0]
    assert trial.digits > 10
    assert trial.raw_digits < 3
    found = al.compare("log-near-pole", ["rho", "richardson"], terms=[24])
    rho, richardson = (t for t in found.trials if t.task == "sum")
    assert rho.digits == richardson.digits  # both fall back on the plain sum
    problem = al.catalogue()["log-near-pole"]
    sums = partial_sums([c * problem.z**n for n, c in enumerate(problem.take(24))])
    for trial in (rho, richardson):
        own = al.table(sums, trial.method).staircase()[-1]
        assert trial.raw_digits == pytest.approx(-math.log10(abs(own / problem.answer - 1)))
    quick = al.compare("log-near-pole", ["rho", "richardson"], terms=[24], raw=True)
    assert [t.digits for t in quick.trials] == [t.raw_digits for t in found.trials]


@pytest.mark.parametrize("task", ["sum", "predict"])
def test_one_task_alone_gives_its_trials_and_its_ranking(task):
    both, one = (
        al.compare("ln2", ["epsilon", "theta"], terms=[6, 9], tasks=tasks)
        for tasks in (["sum", "predict"], [task])
    )
    assert [t.digits for t in one.trials] == [t.digits for t in both.trials if t.task == task]
    assert [(s.method, s.rank) for s in one.ranking()] == [
        (s.method, rank) for rank, s in enumerate(both.ranking(task), 1)
    ]
    assert {"sum", "predict"} & set(str(one).split("\n")[0].split()) == {task}


@pytest.mark.slow
@pytest.mark.parametrize("task", ["sum", "predict"])
def test_one_task_alone_has_a_report(task):
    assert "left out" not in al.compare("ln2", "theta", terms=[6, 9], tasks=task).to_html()


def test_further_predictions_leave_the_ranking_alone():
    one, four = (al.compare("ln2", ["epsilon", "rho"], terms=[9], count=n) for n in (1, 4))
    assert one.to_markdown() == four.to_markdown()
    later = [t for t in four.trials if (t.method, t.task) == ("epsilon", "predict")]
    expected = al.predict(al.catalogue()["ln2"].take(9), 4, "epsilon").values
    assert [(t.ahead, t.value) for t in later] == list(enumerate(expected, 1))


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        ("ln2", {"tasks": ["sums"]}, "tasks is 'sum'"),
        ("ln2", {"tasks": []}, "tasks is 'sum'"),
        ("ln2", {"tasks": ["sum"], "count": 2}, "must include 'predict'"),
        ("ln2", {"count": 0}, "at least 1"),
        (ZETA2, {"tasks": ["predict"], "terms": [30]}, "no coefficient to hold"),
        ("maps", {"tasks": ["predict"]}, "no coefficients to predict"),
    ],
)
def test_tasks_that_cannot_be_done_are_refused(problem, options, message):
    with pytest.raises(al.InputError, match=message):
        al.compare(problem, **options)
