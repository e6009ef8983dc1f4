"""The candidates of extrapolators, which work in balls whatever the lattices work in."""

import itertools
from collections.abc import Sequence

from flint import acb, arb

from antilimit._errors import AntilimitError, blame
from antilimit._input.data import Data
from antilimit._limits.candidates import Candidate, floor
from antilimit._limits.fits import Fits
from antilimit._limits.samples import Samples
from antilimit._limits.scales import FAR
from antilimit._limits.verdicts import Verdict, judge
from antilimit._limits.views import View
from antilimit._numbers.arithmetic import DOUBLES, Arithmetic, Balls, precision
from antilimit._numbers.scalars import working_in
from antilimit._numbers.types import Number
from antilimit._plugins.extrapolator import Extrapolator, Sample
from antilimit._plugins.protocol import with_exact_options
from antilimit._results.export import export_details

MAX_SAMPLE = 2_000

_ATTEMPTS = 3


def gather(
    methods: Sequence[Extrapolator],
    outer: Arithmetic,
    data: Data,
    zeros: Sequence[bool],
    asked: bool,
) -> tuple[list[Candidate], list[AntilimitError]]:
    """Candidates in the `outer` arithmetic, and failures. Unless `asked`, methods may decline."""
    view, candidates, failures = view_of(data, zeros), [], []
    for method in methods:
        try:
            if found := _sharp_candidate(method, data, view, asked):
                verdict = found.verdict
                if outer is DOUBLES:
                    verdict = Verdict._make(map(_as_double, verdict))
                candidates.append(found._replace(verdict=verdict))
        except Exception as failure:
            failures.append(blame(method.name, failure))
    return candidates, failures


def view_of(data: Data, zeros: Sequence[bool]) -> View:
    """All elements. Zero terms are left out only if that leaves the others evenly spaced."""
    span = range(min(data.omitted.start if data.omitted else len(zeros), MAX_SAMPLE) or len(zeros))
    kept = [n for n in span if data.nodes or not zeros[n]]
    if len(spacings := {b - a for a, b in itertools.pairwise(kept[1:])}) == 1:
        (step,) = spacings
        return View(range(0 if kept[1] == step else kept[1], kept[-1] + 1, step))
    return View(span, frozenset(span) - frozenset(kept))


def _sharp_candidate(method: Extrapolator, data: Data, view: View, asked: bool) -> Candidate | None:
    """Raise the precision until rounding no longer matters, or the method has no answer twice."""
    bits = 64 * ((data.bits + 8 * min(len(view.indices), data.bits)) // 64 + 3)
    for attempt in range(_ATTEMPTS):
        balls = Balls(bits << attempt)
        with precision(balls.bits):
            samples = Samples(balls, data, view)
            last = len(view.indices) - 1
            if not asked and not _applies(method, balls, samples.sample(0, last)[0]):
                return None
            fits = Fits(method, samples, last)
            if (
                len(samples.runs) > 1
                and not data.nodes
                and (cut := fits.quietest()) < fits.used[-1]
            ):
                fits = Fits(method, samples, cut)
            value, spread = fits.found.value, balls.size(fits.found.spread)
            scale = balls.size(value) + balls.size(samples.runs[0].elements[0])
            blurred = fits.broke or balls.radius(value) > scale / 2**data.bits + spread / FAR**3
            if blurred and attempt < (int(asked) if fits.broke else _ATTEMPTS - 1):
                continue
            if fits.broke and not asked:
                return None
            used = View([view.indices[i] for i in fits.used], is_part=True)
            verdict = judge(fits, floor(balls, data, used.indices[-1]))
            verdict = verdict._replace(spread=spread)
            if fits.broke:
                verdict = verdict._replace(tail=arb("inf"))
            details = export_details(fits.found.details, data, balls)
            return Candidate(method, used, verdict, details=details, check=fits.check)
    raise AssertionError("the last attempt returns")


def _applies(method: Extrapolator, balls: Balls, sample: Sample) -> bool:
    with working_in(balls.weight):
        return bool(with_exact_options(method).applies(sample))


def _as_double(x: Number) -> Number:
    return complex(x) if isinstance(x, acb) else float(x) if isinstance(x, arb) else x
