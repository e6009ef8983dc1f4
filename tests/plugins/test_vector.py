"""The shipped methods for vectors."""

import pytest
from example_maps import MAPS, VECTOR, assert_found

import antilimit as al
from antilimit.testing import check_method


def test_vector_methods_are_listed_apart():
    assert al.methods(kind="vector") == VECTOR
    assert not set(VECTOR) & set(al.methods())
    with pytest.raises(al.InputError, match="'scalar' or 'vector'"):
        al.methods(kind="matrix")


@pytest.mark.parametrize("method", VECTOR)
@pytest.mark.parametrize("name", ["deblurring", "magnet", "extinction"])
def test_every_method_solves_nonlinear_maps(method, name):
    assert_found(al.fixed_point(MAPS[name].coefficients, MAPS[name].x0, method), MAPS[name].answer)


@pytest.mark.parametrize("method", VECTOR)
def test_shipped_methods_pass_the_kit(method):
    assert "rotation-invariance" in check_method(method)
