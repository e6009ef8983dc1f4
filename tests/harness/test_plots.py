"""Plots of a comparison."""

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
