"""Draw terms from a function or an iterator until the result is good enough."""

from antilimit._input.arguments import target_bits
from antilimit._input.data import Data, Holds, Kind, Request
from antilimit._limits.planning.estimate import estimate
from antilimit._numbers.arithmetic import rational
from antilimit._numbers.contexts import context, into
from antilimit._plugins.registry import Lineup
from antilimit._results import Status
from antilimit._results.finding import Finding
from antilimit._results.progress import ticking
from antilimit._sums.evaluator import Evaluator
from antilimit._sums.rounds import Rounds
from antilimit._sums.terms import Terms


class _Default(int):
    """Unlike the same number from a caller, it does not bound far samples."""


DEFAULT_MAX_TERMS: int = _Default(1_000)


def limit(evaluator: Evaluator, methods: Lineup, request: Request, max_terms: int) -> Finding:
    """Finding from more and more terms. An iterator that runs dry was a finite series."""
    terms = Terms(evaluator, request, max_terms)
    rounds = Rounds(request.digits, target_bits(request.digits), max_terms)
    with ticking("Terms") as progress:
        while True:
            data, failure = terms.read(rounds.wanted, progress)
            running, count = methods.on(data.kind is Kind.FLOAT), len(data.values)
            if count < rounds.wanted and not failure:
                return estimate(data, running)
            if result := rounds.play(data, running, bool(failure) or count == max_terms):
                return result
            if failure:
                raise failure
            if count == max_terms and rounds.best:
                result = rounds.best._replace(status=Status.MAX_TERMS)
                return _advised(result, data, request) if evaluator.is_function else result


def _advised(result: Finding, data: Data, request: Request) -> Finding:
    """With better advice than more terms, if they lack digits or are smooth and change slowly."""
    from antilimit._sums.far.smoothness import WINDOW, period_of

    is_plain = data.holds is Holds.TERMS and not (data.is_exact or data.uncertainties)
    lacks_digits = request.digits and rational(data.relative) * 10 ** (request.digits + 3) > 1
    if lacks_digits:
        reason = f"the function's values have too few digits for digits={request.digits}"
        remedy = "let it compute in mpmath or in fractions, and not in floats, or lower digits"
        return result.noting(reason=reason, remedy=remedy)
    if not is_plain or result.infinity or len(data.values) < WINDOW:
        return result
    ctx = context(2 * data.bits)
    z = into(ctx, data.z) ** data.index_step
    terms = [into(ctx, c) * z**n for n, c in enumerate(data.values[-WINDOW:])]
    older, newer = (ctx.fsum(terms[i : i + 12], absolute=True) for i in (0, WINDOW - 12))
    if not (period_of(terms) and 0 < newer < 1e6 * older):
        return result
    remedy = (
        f"{len(data.values):,} terms were not enough; "
        "since they vary smoothly, pass far=True if the function can be called at any n"
    )
    return result.noting(remedy=remedy)
