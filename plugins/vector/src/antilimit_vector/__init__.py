"""Methods for an iteration x → g(x) of vectors. Below, f_i = g(x_i) - x_i is a residual."""

from antilimit import Method, hookimpl
from antilimit_vector._epsilon import Squarem, VectorEpsilon
from antilimit_vector._polynomial import Anderson, MinimalPolynomial, ReducedRank

__all__ = ["Anderson", "MinimalPolynomial", "ReducedRank", "Squarem", "VectorEpsilon"]


@hookimpl
def antilimit_methods() -> list[Method]:
    return [Anderson(), MinimalPolynomial(), ReducedRank(), Squarem(), VectorEpsilon()]
