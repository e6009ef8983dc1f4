"""The method that the terms suggest. If it gives all the digits there are, no other has to run."""

from collections.abc import Sequence

from antilimit._input import probes
from antilimit._input.data import Data, Holds, Kind
from antilimit._limits.ratios import raabe
from antilimit._numbers.arithmetic import Balls, precision
from antilimit._plugins import registry
from antilimit._plugins.extrapolator import Summation
from antilimit._plugins.protocol import Transformation

FEWEST = 10


def leader(data: Data, methods: Sequence[Summation]) -> Transformation | None:
    """None where a choice needs the whole field: on noisy, short or exact input, and at nodes."""
    noisy = data.uncertainties is not None or data.absolute
    if len(methods) == 1 or len(data.values) < FEWEST or noisy or data.nodes or data.is_exact:
        return None
    if data.kind is Kind.FLOAT and data.holds is Holds.ELEMENTS:
        return None  # these get the same result alone as in a block, which runs every method
    kind = _kind(data)
    suited = (m for m in methods if isinstance(m, Transformation) and m.first_for == kind)
    return next(filter(registry.is_calibrated, suited), None)


def _kind(data: Data) -> str:
    balls = Balls(data.bits + 64)
    with precision(balls.bits):
        terms = [a for a in probes.unperturbed(balls, data).terms[1:] if a != 0]
        if len(terms) < 5:
            return "irregular"
        smooth, halfway, now, _ = raabe(balls, terms, len(terms))
        return "irregular" if not smooth else "factorial" if now < 2.5 * halfway < -1 else "smooth"
