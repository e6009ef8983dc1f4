"""Faults in the definition of a method are named."""

import pytest
from example_methods import BareAitken
from verdicts import quiet

import antilimit as al

pytestmark = quiet
ZETA2 = [1 / n**2 for n in range(1, 31)]


def test_too_small_a_width_and_a_written_init_are_named():
    class Narrow(BareAitken):
        width = 2

    class Written(BareAitken):
        def __init__(self, beta):
            self.beta = beta

    with pytest.raises(al.PluginError, match="set `width = 3`"):
        al.limit(ZETA2, Narrow())
    with pytest.raises(al.PluginError, match="remove `__init__`"):
        Written(2)
