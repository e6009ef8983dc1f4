"""The conformance kit on methods for vectors."""

import pytest
from example_methods import Secant

from antilimit.testing import ConformanceError, check_method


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


def test_the_kit_tries_every_window():
    def third(self, points, residuals):
        return Secant.next_point(self, points[[1, 2]], residuals[[1, 2]])

    members = {"window": 3, "consecutive": True, "next_point": third}
    with pytest.raises(ConformanceError, match="`fewest`"):
        check_method(type("Third", (Secant,), members)())
    assert check_method(type("Third", (Secant,), members | {"fewest": 3})())
