"""Methods and problems can be given names."""

import pickle

import pytest
from example_methods import BareAitken
from verdicts import quiet

import antilimit as al
from antilimit_theta import Theta

ZETA2 = [1 / n**2 for n in range(1, 31)]


@quiet
def test_a_configured_method_under_a_name_of_its_own():
    al.register(al.get("levin-u", beta=2), name="u2")
    try:
        result = al.sum_series(ZETA2[:12], method="u2")
        assert (result.method, result.value) == (
            "u2",
            al.sum_series(ZETA2[:12], method="levin-u(beta=2)").value,
        )
        assert al.get("u2(beta=3)").beta == 3
        assert pickle.loads(pickle.dumps(al.get("u2"))) == al.get("u2")
    finally:
        al.unregister("u2")


@quiet
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: al.from_function(lambda s: s[-1]), "no name"),
        (lambda: al.from_function(3, name="x"), "needs a function"),
        (lambda: al.limit(ZETA2, al.from_function(lambda s: (1, 2), name="x")), "one number"),
        (lambda: al.sweep("levin-u", gamma=[1]), "no option 'gamma'"),
        (lambda: al.register(al.Problem("ln2", [1, 2])), "is taken"),
    ],
)
def test_slips_are_named(call, message):
    with pytest.raises(al.AntilimitError, match=message):
        call()


@quiet
def test_a_registered_problem_is_known_by_name_and_by_kind():
    al.register(al.Problem.sequence("mine", [1 + 0.5**n for n in range(9)], answer=1, kind="own"))
    try:
        assert al.compare("own", "aitken").ranking()[0].sum_digits > 14
        assert list(al.catalogue("own")) == ["mine"]
    finally:
        al.unregister("mine")
    assert "mine" not in al.catalogue()


@pytest.mark.parametrize(
    ("method", "message"),
    [
        (BareAitken, r"BareAitken\(\)"),
        (Theta(), "taken by antilimit_theta"),
        (type("X", (al.Transformation,), {})(), "`name`"),
        (type("X", (al.Transformation,), {"name": "x"})(), "`width`"),
        (type("X", (al.Transformation,), {"name": "x", "width": 2})(), "`forward`"),
        (type("X", (BareAitken,), {"name": "auto"})(), "reserved"),
    ],
)
def test_register_says_what_is_wrong(method, message):
    with pytest.raises(al.AntilimitError, match=message):
        al.register(method)
