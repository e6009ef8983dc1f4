"""The catalogue: its shape, each answer beyond the core, and the seeded families."""

import collections
import itertools
import pickle
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import mpmath as mp
import pytest
from verdicts import quiet

import antilimit as al
from antilimit_catalogue import families, listing, seeded

pytestmark = quiet
PROBLEMS = {problem.name: problem for problem in listing.problems()}
KINDS = collections.Counter(problem.kind for problem in PROBLEMS.values())


# So many of the problem's own numbers reach 30 digits unaided.
DIRECT = {
    "rooted-trees": 750, "artanh": 7000, "catalan-numbers": 1700, "totients": 120,
    "thue-morse": 720, "lacunary": 720, "late-peak": 40, "bisection": 110, "gompertz": 400,
    "mills-ratio": 1400, "periodic-trapezoid": 110, "newton": 24, "secant": 24, "pentagonal": 110,
    "e-fraction": 60, "tangent-fraction": 60, "arctan-fraction": 200, "regula-falsi": 200,
    "exp-ten": 80, "bessel-j0": 60, "erf": 80, "sophomores-dream": 30,
    "forward-difference": 110, "archimedes": 60,
}  # fmt: skip


# The others are extrapolated: by which method, from how many elements, and at what stride.
BY_KIND = {
    "alternating": ("levin-u", 60, 1), "linear": ("levin-u", 60, 1),
    "logarithmic": ("levin-u", 60, 1), "oscillating": ("rho", 50, 12),
    "fourier": ("epsilon", 110, 2), "divergent": ("weniger-delta", 100, 1),
    "factorial": ("weniger-delta", 150, 1), "asymptotic": ("weniger-delta", 120, 1),
    "iteration": ("epsilon", 60, 3), "continued fraction": ("levin-u", 60, 1),
    "product": ("rho", 50, 1), "step size": ("richardson", 50, 1),
    "finite size": ("richardson", 50, 1),
}  # fmt: skip
BY_NAME = {
    "gibbs": ("epsilon", 50, 31), "parabola": ("epsilon", 80, 1), "sine-cubed": ("epsilon", 150, 1),
    "rectified-sine": ("epsilon", 80, 1), "square-wave": ("epsilon", 80, 1),
    "sinc-squared": ("sidi", 110, 1), "euler-sum": ("sidi", 70, 1), "zeta2-tail": ("rho", 60, 1),
    "odd-fibonacci": ("epsilon", 60, 1), "two-branch-points": ("epsilon", 130, 1),
    "viete": ("epsilon", 40, 1), "midpoint-root": ("sidi", 64, 1),
    "hard-core-chain": ("sidi", 64, 1), "spanning-trees": ("powers", 64, 1),
}  # fmt: skip


# Too slow or too irregular for that. Another formula gives the digits, and 2000 of the problem's
# own numbers come this near to them.
STUBBORN = {
    "moebius": (lambda: 1 / mp.zeta(2), 1e-5),
    "divisors": (lambda: mp.nsum(lambda n: n**-3, [1, mp.inf]) ** 2, 2e-6),
    "binary-digits": (lambda: 2 * mp.quad(lambda x: 1 / (1 + x), [0, 1]), 4e-3),
    "euler-product": (lambda: mp.zeta(2), 1e-5),
    "inverse-log": (lambda: mp.quad(lambda u: u**-2, [mp.log(2), mp.inf]), 0.132),
    "iterated-sine": (lambda: 0, 0.039),
    "tangent-map": (lambda: 1, 1e-3),
    "nth-root": (lambda: 1, 4e-3),
}


def rounded(x):
    return mp.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else mp.mpf(x)


def elements(problem, count):
    numbers = map(rounded, problem.take(count))
    if problem.is_sequence:
        return list(numbers)
    z = rounded(problem.z)
    return list(itertools.accumulate(c * z**n for n, c in enumerate(numbers)))


def found_independently(problem):
    if problem.name in DIRECT:
        return elements(problem, DIRECT[problem.name])[-1]
    if problem.name in STUBBORN:
        formula, distance = STUBBORN[problem.name]
        assert abs(elements(problem, 2000)[-1] - problem.answer) < distance
        return formula()
    method, count, stride = BY_NAME.get(problem.name) or BY_KIND[problem.kind]
    if stride > 1:
        sparse = elements(problem, count * stride)[stride - 1 :: stride]
        return al.limit(sparse, method, digits=40).value
    if problem.is_sequence:
        return al.limit(problem.take(count), method, digits=40).value
    return al.sum_series(problem.take(count), problem.z, method, digits=40).value


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, x in PROBLEMS.items() if not x.core])
def test_an_answer_is_right_to_thirty_digits(name):
    problem = PROBLEMS[name]
    with mp.workdps(120):
        assert abs(found_independently(problem) - problem.answer) <= 1e-30 * abs(problem.answer)


def test_there_are_many_problems_and_the_core_comes_first():
    names = [problem.name for problem in listing.problems()]
    assert list(al.catalogue()) == names
    assert len(names) >= 105
    assert [problem.core for problem in PROBLEMS.values()] == [i < 25 for i in range(len(names))]
    sequences = [x.take(3) for x in PROBLEMS.values() if x.is_sequence]
    at_nodes = [x for x in sequences if isinstance(x, al.Series) and (x.sizes or x.steps)]
    assert len(at_nodes) >= 12
    assert len(sequences) - len(at_nodes) >= 20


def test_no_name_is_defined_twice():
    subjects = (listing.convergent, listing.divergent, listing.sequences, listing.nodes)
    defined = [x for subject in subjects for kind in subject.by_kind().values() for x in kind]
    assert len(defined) + len(listing.core.problems()) == len(PROBLEMS)


def test_every_problem_has_a_kind_and_a_line_about_it():
    assert not KINDS.keys() & PROBLEMS.keys()
    assert all(kind.islower() for kind in KINDS)
    assert all(len(problem.about.splitlines()) == 1 for problem in PROBLEMS.values())


def test_the_manual_counts_the_kinds():
    page = (Path(__file__).parents[2] / "docs/catalogue.md").read_text("utf-8")
    rows = re.findall(r"^\| `([a-z ]+)` \| (\d+) \|", page, re.M)
    assert {kind: int(count) for kind, count in rows} == KINDS


def test_every_problem_and_its_numbers_can_be_pickled():
    for problem in PROBLEMS.values():
        copy, numbers = pickle.loads(pickle.dumps((problem, problem.take(6))))
        assert (copy.take(6), copy.answer, len(numbers)) == (numbers, problem.answer, 6)


def test_the_numbers_do_not_depend_on_the_precision_in_use():
    for problem in PROBLEMS.values():
        with mp.workdps(5):
            rough = problem.take(5)
        assert list(rough) == list(problem.take(8))[:5], problem.name


def test_importing_the_plugin_builds_nothing():
    code = "import sys, antilimit; known = {*sys.modules}; import antilimit_catalogue; "
    code += "print(*{*sys.modules} - known)"
    output = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert output.split() == ["antilimit_catalogue"]


@pytest.mark.parametrize(("group", "count"), [("fitted", 45), ("held-out", 24), ("unseen", 22)])
def test_families_become_problems(group, count):
    problems = families(group, draws=1)
    assert len({problem.kind for problem in problems}) == len(problems) == count
    assert pickle.loads(pickle.dumps(problems)) == problems
    for problem in problems:
        numbers = problem.take(1000)
        assert problem.name == f"{problem.kind} 1"
        assert 5 <= len(numbers) <= 100
        assert {type(x) for x in [*numbers, problem.answer]} <= {float, complex}
    grids = [x for x in problems if isinstance(x.coefficients, al.Series)]
    assert len(grids) == (6 if group == "unseen" else 0)
    assert all(x.is_sequence and x.coefficients.steps for x in grids)


def test_a_collection_has_four_draws_with_the_published_seeding(monkeypatch):
    monkeypatch.setitem(seeded._GROUPS, "fitted", [seeded.series.sine_series])
    drawn = al.catalogue("fitted-families")
    assert list(drawn) == [f"sine series {i}" for i in (1, 2, 3, 4)]
    assert drawn["sine series 2"].take(1) == [pytest.approx(0.26796498679758085, rel=1e-14)]
    assert families("fitted", seed=2) != list(drawn.values())


@pytest.mark.parametrize("arguments", [("seen",), ("fitted", 0), ("fitted", Fraction(3, 2))])
def test_families_refuse_what_they_cannot_draw(arguments):
    with pytest.raises(al.InputError, match=r"there are: fitted|1 or more"):
        families(*arguments)
