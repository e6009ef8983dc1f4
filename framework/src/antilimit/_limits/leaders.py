"""The methods that the terms suggest. If one gives all the digits there are, no other runs."""

from collections.abc import Sequence

from antilimit._input.data import Data, Kind
from antilimit._limits.outcome import Outcome
from antilimit._limits.ratios import raabe
from antilimit._limits.scales import FAR
from antilimit._numbers.arithmetic import Arithmetic, but_not
from antilimit._numbers.types import Number, Size, Truth
from antilimit._plugins import registry
from antilimit._plugins.extrapolator import Summation
from antilimit._plugins.protocol import Transformation
from antilimit._results import Status

FEWEST = 10


def may_lead(data: Data, methods: Sequence[Summation]) -> bool:
    """A choice needs the whole field on noisy, short or exact input, and at nodes."""
    noisy = data.uncertainties is not None or data.absolute
    short = len(data.values) < FEWEST
    return len(methods) > 1 and not (short or noisy or data.nodes or data.is_exact)


def leaders(
    arithmetic: Arithmetic, terms: Sequence[Number], methods: Sequence[Summation]
) -> list[tuple[Transformation, Truth]]:
    """The methods to try alone, in turn, each with whether it suits these nonzero terms."""
    smooth = factorial = False
    if len(terms) >= 5:
        smooth, halfway, now, _ = raabe(arithmetic, terms, len(terms))
        # A geometric series is the model of the methods that assume no smoothness.
        new, old = (terms[n] / terms[n - 1] for n in (-1, len(terms) // 2))
        smooth = smooth & (arithmetic.size(new - old) > 2.0**-46 * arithmetic.size(new))
        factorial = smooth & (now < 2.5 * halfway) & (2.5 * halfway < -1)
    suits = {"factorial": factorial, "smooth": but_not(smooth, factorial), "irregular": True}
    offered = {
        m.first_for: m
        for m in reversed(methods)
        if isinstance(m, Transformation) and m.first_for and registry.is_calibrated(m)
    }
    return [(offered[kind], truth) for kind, truth in suits.items() if kind in offered]


def is_final(arithmetic: Arithmetic, data: Data, scale: Size, outcome: Outcome) -> Truth:
    """Whether it has the digits wanted, or is as sharp as terms whose sizes add up to `scale`."""
    error, noise = outcome.error, outcome.verdict.noise
    size = arithmetic.size(outcome.verdict.value)
    rounding = arithmetic.number(data.relative) * scale
    sharp = error * 2**data.bits < (FAR if data.kind is Kind.FLOAT else 1) * size
    rounded = (error < FAR * noise) & (error < FAR * rounding)
    half = error * 2 ** (data.bits // 2) < size
    return (outcome.status <= Status.EXACT) & (sharp | (rounded & half))
