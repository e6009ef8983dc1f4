"""One method alone on drawn terms, in rounds that its pace says will do."""

from collections.abc import Sequence

import attrs

from antilimit._drivers import goals
from antilimit._drivers.terms import FIRST_DRAW, Terms
from antilimit._errors import PluginError
from antilimit._input.arguments import BITS_PER_DIGIT
from antilimit._input.data import Data, Kind
from antilimit._limits.candidates import Memory
from antilimit._limits.estimate import estimate
from antilimit._limits.leaders import may_lead
from antilimit._limits.scouting import LEAST_PACE, Scout
from antilimit._plugins import names
from antilimit._plugins.extrapolator import Summation
from antilimit._plugins.protocol import Transformation
from antilimit._results import Estimate, Status


def sprint(terms: Terms, methods: Sequence[Summation]) -> Estimate | None:
    """The result of the first method that keeps its pace to the goal, if any does."""
    if not (data := _more(terms, FIRST_DRAW)):
        return None
    scout = Scout(data)
    for method in scout.leaders(methods) if may_lead(data, methods) else methods[:1]:
        try:
            if isinstance(method, Transformation) and (found := _alone(terms, method, scout)):
                return attrs.evolve(found, method=names.label(method, methods))
        except PluginError:
            continue
    return None


def _more(terms: Terms, wanted: int) -> Data | None:
    """So many terms, if they can be had with digits to spare."""
    if wanted >= terms.most:
        return None
    data, failure = terms.read(wanted)
    plain = data.kind is Kind.MPMATH and data.uncertainties is None
    return data if plain and not failure and len(data.values) >= wanted else None


def _alone(terms: Terms, method: Transformation, scout: Scout) -> Estimate | None:
    goal, memory = terms.digits or terms.bits / BITS_PER_DIGIT, Memory()
    count, reached = 0, -2.0
    exact: Estimate | None = None  # a result that meets the goal, and has yet to last
    while True:
        data, wanted = scout.data, len(scout.data.values)
        before, exact = exact, None
        digits = scout.digits(method)
        if digits is None or digits > goal:
            result = estimate(data, [method], memory)
            doubtful = result.diverges or result.status is Status.EXACT or not data.values[-1]
            if not result.value or (doubtful and goals.has_more_to_show(data)):
                return None
            if not goals.meets(result, terms.digits, terms.bits):
                digits = min(goals.digits_of(result), goal) if result.ok else reached
            elif goals.lasts(result, before):
                return result
            else:
                digits, exact = goal, result
        pace = (digits - reached) / (wanted - count)
        if exact:
            more = wanted // 2
        elif pace > LEAST_PACE:
            more = min(int((goal + 1 - digits) / pace * 1.05) + 2, 4 * wanted)
        elif wanted == FIRST_DRAW or (wanted < 3 * FIRST_DRAW and digits > reached):
            more = wanted  # the first terms may not be typical
        else:
            return None
        if not (longer := _more(terms, wanted + more)):
            return None
        scout.see(longer)
        count, reached = wanted, digits
