"""Plots of a comparison."""

import math
from itertools import accumulate

import pytest
from example_methods import BareAitken
from verdicts import quiet

import antilimit as al

pytestmark = quiet


def test_a_few_methods_stand_out_and_a_users_is_among_them():
    found = al.compare("zeta2", [*al.methods()[:10], BareAitken()], terms=[6, 8], raw=True)
    colours = {
        x.get_label(): x.get_color() for x in found.plot(kind="convergence").axes[0].get_lines()
    }
    bright = {label for label, colour in colours.items() if colour != "#BBBBBB"}
    assert "bare-aitken" in bright
    assert len(bright) == 5


def test_a_method_keeps_its_style_in_every_figure():
    found = al.compare(["ln2", "zeta2"], al.methods()[:12], terms=[6, 8], raw=True)
    seen = {}
    for options in [
        {"kind": "convergence"},
        {"kind": "prediction", "problem": "zeta2"},
        {"kind": "error", "highlight": ["euler", "aitken"]},
        {"kind": "profile", "goal": 2, "highlight": al.methods()[:12]},
    ]:
        for line in found.plot(**options).axes[0].get_lines():
            style = line.get_color(), line.get_marker(), line.get_linestyle()
            assert style[0] == "#BBBBBB" or seen.setdefault(line.get_label(), style) == style
    assert len(set(seen.values())) == len(seen) > 10


def test_the_error_plot_has_the_errors_of_the_entries_and_of_the_partial_sums():
    found = al.compare("log-outside", "epsilon", terms=[5, 9], tasks=["sum"])
    (axes,) = found.plot(kind="error").axes
    sums, true = list(accumulate((-5.0) ** n / (n + 1) for n in range(9))), math.log(6) / 5
    entries = al.table(sums, "epsilon").staircase()
    assert axes.get_yscale() == "log"
    for line, values in zip(axes.get_lines(), [entries, sums], strict=True):
        assert line.get_ydata() == pytest.approx([abs(values[n] / true - 1) for n in (4, 8)])
    with pytest.raises(al.InputError, match="needs the answer"):
        al.compare(sums, "epsilon", terms=[5]).plot(kind="error")


@pytest.mark.parametrize("most", [6, 9, 24])
def test_the_profile_has_ticks_and_says_that_it_is_logarithmic(most):
    found = al.compare("ln2", ["levin-u", "euler"], terms=range(2, most), raw=True, tasks="sum")
    (axes,) = found.plot(kind="profile", goal=most / 4).axes
    assert "logarithmic" in axes.get_xlabel()
    assert 4 <= sum(1 <= x <= axes.get_xlim()[1] for x in axes.get_xticks()) <= 9
