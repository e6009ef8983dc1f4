"""The value of a candidate that was judged in balls, worked out again in exact numbers."""

import bisect

from antilimit._errors import BreakdownError, blame
from antilimit._input.data import Data
from antilimit._input.probes import Run
from antilimit._lattice.runner import Lattice, deepest, staircase_entry
from antilimit._limits import extrapolated
from antilimit._limits.candidates import Candidate
from antilimit._limits.samples import Samples, answer
from antilimit._numbers.arithmetic import Arithmetic
from antilimit._numbers.types import Number
from antilimit._plugins.protocol import Transformation


def last_values(
    winner: Candidate, arithmetic: Arithmetic, data: Data, run: Run, plain: bool
) -> list[tuple[Number, int]]:
    """The last three values of its staircase, or as many as there are, each with its order."""
    method, view = winner.method, winner.view
    if plain or (winner.verdict.broke and winner.check):
        return [(element, 0) for element in run.elements[-3:]]
    if isinstance(method, Transformation):
        run = view.of(run)
        lattice = Lattice(method, arithmetic, nodes=data.nodes_at(view.indices)).extend(*run)
        entries = (staircase_entry(method, m) for m in range(len(run.elements))[-3:])
        return [deepest(method, arithmetic, lattice.__getitem__, entry) for entry in entries]
    assert winner.check
    whole = extrapolated.view_of(data, [False, *(a == 0 for a in run.terms[1:])])
    first, last = (bisect.bisect_left(whole.indices, view.indices[i]) for i in (0, -1))
    sample, before = Samples(arithmetic, data, whole).sample(first, last)
    try:
        value = answer(winner.check, arithmetic, sample).value
    except Exception as failure:
        raise blame(method.name, failure) from failure
    if not arithmetic.finite(value):
        raise BreakdownError(
            f"{method.name} has no exact value here; use digits= in place of exact=True"
        )
    return [(value + before, len(view.indices) - 1)]
