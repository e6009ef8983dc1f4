"""The calls that return whole lattices."""

from collections.abc import Sequence
from typing import Any

from antilimit._drivers.tables import tabulate
from antilimit._input import nodes
from antilimit._input.data import Holds, Request
from antilimit._lattice import power_series
from antilimit._lattice.runner import COUNTING, Lattice
from antilimit._numbers.arithmetic import Arithmetic
from antilimit._numbers.sequences import terms_of
from antilimit._numbers.types import Number
from antilimit._plugins.protocol import Method, Transformation
from antilimit._plugins.registry import transformation
from antilimit._results.table import Table


def table(
    sequence: Any,
    method: str | Method,
    *,
    digits: int | None = None,
    exact: bool = False,
    sizes: Any = None,
    steps: Any = None,
) -> Table:
    """The approximants T(k, n) of a sequence. The keywords are those of `limit`."""

    found, request = (
        transformation(method),
        Request(Holds.ELEMENTS, 1, digits, exact, None, sizes, steps).settled(),
    )
    given = nodes.read(*request.nodes_of(sequence))

    def build(
        method: Transformation, arithmetic: Arithmetic, elements: Sequence[Number], z: Number
    ) -> power_series.Lookup:
        lattice = Lattice(method, arithmetic, nodes=given.values if given else COUNTING)
        return lattice.extend(elements, terms_of(elements)).__getitem__

    return tabulate(build, found, sequence, request)


def remainder_table(
    remainders: Any, z: Any, method: str | Method, *, digits: int | None = None, exact: bool = False
) -> Table:
    """The error terms R(k, n) at z, from the remainders (f_n - f) / z^(n+1).

    The approximant is f + z^(m+1) R, where s_m is the newest element that it uses.
    """
    found = transformation(method)
    power_series.require_prediction(found)
    return tabulate(
        power_series.remainder_terms,
        found,
        remainders,
        Request(Holds.TERMS, z, digits, exact),
        "remainder",
    )


def term_table(
    coefficients: Any,
    z: Any,
    method: str | Method,
    *,
    digits: int | None = None,
    exact: bool = False,
) -> Table:
    """The transformation terms Φ(k, n) at z, from the coefficients of a power series.

    The approximant is f_m + z^(m+1) Φ. At z = 0, Φ is the prediction of coefficient m + 1.
    """
    found = transformation(method)
    power_series.require_prediction(found)
    return tabulate(
        power_series.transformation_terms,
        found,
        coefficients,
        Request(Holds.TERMS, z, digits, exact),
        "prediction",
    )
