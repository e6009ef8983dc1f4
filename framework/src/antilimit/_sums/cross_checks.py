"""Further estimates for series that have reached their last term, where no later round can help."""

import attrs

from antilimit._input.data import Data
from antilimit._limits.judging.trend import Trend
from antilimit._limits.planning.estimate import estimate
from antilimit._plugins.extrapolator import Summation
from antilimit._results import Status
from antilimit._results.finding import Finding
from antilimit._sums.fitting import FEW_TERMS, Sums
from antilimit._sums.rounds import FIRST_ROUND


def cross_checked(
    series: dict[int, Data],
    methods: list[Summation],
    found: dict[int, Finding],
    trend: Trend,
    sums: Sums | None,
) -> dict[int, Finding]:
    """The estimates that were `found`, with those that a cross-check has made or changed."""
    is_settled = trend.is_settled
    unsettled = {j: data for j, data in series.items() if not is_settled[j]}
    found = found | _on_two_lengths(unsettled, methods, found)
    short = {j: x for j, x in series.items() if len(x.values) <= FEW_TERMS and not x.is_exact}
    found |= _across_the_peak(short, methods, found)
    return found | (_beside_the_fit(_estimates(short, methods, found), sums) if sums else {})


def side_by_side(series: dict[int, Data], methods: list[Summation]) -> dict[int, Finding]:
    if len(series) < 2:
        return {}
    from antilimit._sums import batch_sums

    return batch_sums.side_by_side(series, methods)


def _estimates(
    series: dict[int, Data], methods: list[Summation], found: dict[int, Finding]
) -> dict[int, Finding]:
    return {j: found.get(j) or estimate(data, methods) for j, data in series.items()}


def _on_two_lengths(
    series: dict[int, Data], methods: list[Summation], found: dict[int, Finding]
) -> dict[int, Finding]:
    """Estimates whose errors cover the change on leaving out the last third of the terms."""
    whole = _estimates(series, methods, found)
    shorter = {
        j: data[: len(data.values) * 2 // 3]
        for j, data in series.items()
        if whole[j].status is Status.OK and len(data.values) > FIRST_ROUND
    }
    for j, x in _estimates(shorter, methods, side_by_side(shorter, methods)).items():
        whole[j] = whole[j]._replace(error=max(whole[j].error, abs(x.value - whole[j].value)))
    return whole


def _beside_the_fit(found: dict[int, Finding], sums: Sums) -> dict[int, Finding]:
    """Estimates whose errors reach the fit, if that is further off than a fit usually errs.

    On few terms, lattices may take the next zero of a slow wave for the end of the series.
    """
    widened = {}
    for j, x in found.items():
        apart = float(abs(x.value - sums.values[j]))
        if x.status is Status.OK and apart > x.error + sums.own_errors[j] / 3:
            widened[j] = x._replace(error=x.error + apart)
    return widened


def _across_the_peak(
    series: dict[int, Data], methods: list[Summation], found: dict[int, Finding]
) -> dict[int, Finding]:
    """Estimates from all terms, where they are sharper than those past the peak and agree."""
    whole = {j: attrs.evolve(data, first_used=0) for j, data in series.items() if data.first_used}
    best = _estimates({j: series[j] for j in whole}, methods, found)
    for j, x in _estimates(whole, methods, side_by_side(whole, methods)).items():
        if x.ok and abs(x.value - best[j].value) + x.error < best[j].error:
            best[j] = x
    return best
