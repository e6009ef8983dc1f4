"""A method's own last entry, with nothing left out and no choice made."""

from collections.abc import Sequence
from typing import Any

import attrs
from flint import acb

from antilimit._errors import BreakdownError, InputError, TooLargeError, guard
from antilimit._input import probes
from antilimit._input.data import Data
from antilimit._input.survey import read_number
from antilimit._lattice.runner import Entry
from antilimit._limits.planning import budget, lineup
from antilimit._limits.planning.estimate import exported
from antilimit._limits.planning.precision import inside, runs_in_doubles
from antilimit._limits.planning.stages import judged
from antilimit._limits.tables import again
from antilimit._limits.tables.fits import Fits
from antilimit._limits.tables.samples import MAX_SAMPLE, Samples
from antilimit._limits.tables.views import View
from antilimit._numbers.arithmetic import DOUBLES, Balls
from antilimit._numbers.escalation import refine, starting_bits
from antilimit._numbers.types import Number
from antilimit._plugins.extrapolator import Summation
from antilimit._plugins.protocol import Transformation, newest
from antilimit._results import Status
from antilimit._results.export import export
from antilimit._results.finding import Fallback, Finding


def own_value(data: Data, method: Summation) -> tuple[Any, Entry]:
    """The method's last value, in the user's number type, and its entry. It has no error."""
    lineup.at_nodes([method], data.nodes)
    view, bits = View(range(len(data.values))), 2 * starting_bits(data.bits, len(data.values))
    is_lattice = isinstance(method, Transformation)
    most = budget.fillable(Balls(bits), data, 1, 1) if is_lattice else MAX_SAMPLE
    if len(data.values) > most:
        raise TooLargeError(
            f"raw=True takes at most {most:,} numbers here; pass fewer, or leave it out"
        )

    def of_lattice(arithmetic: Any, run: probes.Run) -> tuple[Number, Entry]:
        assert isinstance(method, Transformation)
        ((value, order),) = again.last_entries(method, arithmetic, data, run, view, 1)
        return value, (order, len(data.values) - 1 - newest(method, order, 0))

    def in_balls(balls: Balls) -> tuple[tuple[Any, Entry], Sequence[Number]]:
        if isinstance(method, Transformation):
            value, entry = of_lattice(balls, probes.unperturbed(balls, data))
        else:
            fits = Fits(
                method,
                Samples(balls, attrs.evolve(data, uncertainties=None), view),
                len(view.indices),
            )
            if fits.broke:
                reason = fits.found.details.get("reason", "it is not finite")
                raise BreakdownError(f"{method.name} has no value here: {reason}")
            value, entry = fits.at(0, fits.last), (fits.last, fits.used[0])
        value = value.real if isinstance(value, acb) and not data.is_complex else value
        return (export(value, data, balls), entry), [value]

    with guard(method.name):
        if is_lattice and (runs := runs_in_doubles(data)):
            value, entry = of_lattice(DOUBLES, runs[0])
            return export(value, data, DOUBLES), entry
        return refine(in_balls, data.bits, bits)[0]


def raw_estimate(data: Data, methods: Sequence[Summation]) -> Finding:
    """The last entry, with an error that also covers the ordinary result and its error."""
    value, entry = own_value(data, methods[0])
    outcome = judged(data, methods)
    (x, error, status, *_), work = outcome.decision, outcome.work
    with inside(work.arithmetic):
        try:
            own = work.arithmetic.number(read_number(value, "the value"))
            apart = work.arithmetic.size(own - x.value)
        except InputError:
            own, apart = x.value, float("inf")
        x = x._replace(value=own)
        if apart > error or status > Status.EXACT:
            status = max(
                work.judge.status(x._replace(exact=False), error + apart),
                status * (status > Status.EXACT),
            )
        decision = outcome.decision._replace(evidence=x, error=error + apart, status=status)
    result = exported(outcome._replace(decision=decision), data, methods)
    return result._replace(value=value, entry=entry, stride=1, fallback=Fallback.NONE)
