"""How the coefficients grow: a method's answer, tested on fewer and on perturbed coefficients."""

import inspect
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import attrs
from flint import acb, arb, fmpq

from antilimit._errors import guard
from antilimit._input import probes
from antilimit._input.data import Data, Format
from antilimit._input.zeros import has_ended
from antilimit._numbers.arithmetic import Balls, precision
from antilimit._numbers.escalation import starting_bits
from antilimit._numbers.types import Number, Size
from antilimit._plugins.predictor import Growth, Predictor, Singularity
from antilimit._predictions.growth.agreement import Coefficients, factorial
from antilimit._predictions.growth.result import Asymptotics
from antilimit._predictions.spacing import Spacing
from antilimit._results import Status
from antilimit._results.export import export, export_error

MIN_FITTED = 8
ENOUGH_TO_FIT = 12
"""With fewer coefficients than this, a failure is put down to their number."""

MAX_FITTED = 200
"""The first so many coefficients are fitted. The result is checked against the others."""

LOOSEST = 0.5
"""A result is `ok` if the error of its exponent is below this, and the last coefficients agree."""

SHARP = 1e-3
"""With an exponent this sure, a singularity need not have overtaken the others yet."""

SAME_RADIUS = 0.02

MAX_EXTRA_BITS = 1200
"""The most bits added for long integers, whose last digits may hide a weak singularity."""


def analyse(data: Data, method: Predictor) -> tuple[Asymptotics, str]:
    """The result, and why it is not `ok` if it is not."""
    spacing = Spacing.of([not x for x in data.values])
    data = data[spacing.first :: spacing.step]
    height = max((x.height_bits() for x in data.values[:2] if isinstance(x, fmpq)), default=0)
    target = 2 * data.bits + min(height, MAX_EXTRA_BITS)
    balls = Balls(starting_bits(target, 2 * min(len(data.values), 64)))
    with precision(balls.bits):
        return _analysed(balls, data, method)


def _copies(balls: Balls, data: Data) -> list[list[Number]]:
    """The coefficients and their perturbed copies, in balls as wide as they are uncertain."""
    copies = probes.copies(balls, data)
    deviations = balls.numbers(data.uncertainties or [0] * len(data.values))
    relative, absolute = balls.numbers([data.relative, data.absolute])
    blurs = [
        arb(0, abs(x) * relative + absolute + abs(deviation))
        for x, deviation in zip(copies[0], deviations, strict=True)
    ]
    return [[x + blur for x, blur in zip(copy, blurs, strict=True)] for copy in copies]


def _start(method: Predictor, data: Data) -> Fraction:
    """The index of the first coefficient, in steps; or 0 if the method takes no `start`."""
    told = "start" in inspect.signature(method.growth).parameters
    return Fraction(max(data.first_index, 0) * told, data.index_step)


def _analysed(balls: Balls, whole: Data, method: Predictor) -> tuple[Asymptotics, str]:
    data = whole[:MAX_FITTED]
    (c, *perturbed), start = _copies(balls, data), _start(method, data)
    if len(c) < MIN_FITTED or has_ended([not x for x in whole.values]):
        found, reason = None, "the series ends, so it has no singularity; " * (len(c) >= MIN_FITTED)
    else:
        found, reason = _growth(method, c, start)
    if not found or not found.singularities:
        status = Status.TOO_FEW_TERMS if len(c) < MIN_FITTED else Status.NOT_CONVERGED
        nothing = Singularity(math.nan, math.inf, math.nan, math.inf)
        return _result(balls, data, method, found or Growth(0, []), [nothing], status), reason

    lengths = {len(c) - 1, len(c) - 2, len(c) - max(len(c) // 5, 3)}
    shorter = [_growth(method, c[:n], start)[0] for n in lengths]
    moved = [_growth(method, copy, start)[0] for copy in perturbed]
    tested = [_tested(balls, x, found.factorial, shorter, moved) for x in found.singularities]
    main, noise = _dominant(tested, not data.is_complex)
    others = sorted(
        (x for x, _ in tested if x is not main and x.location_error < abs(x.location)),
        key=lambda x: balls.size(x.location),
    )
    coefficients = Coefficients(balls, whole.values, found.factorial, start)
    status, reason = _judged(coefficients, len(c), main, others, noise)
    if status is Status.OK and len(whole.values) > MAX_FITTED:
        last = whole[-MAX_FITTED:]
        late, _ = _growth(method, _copies(balls, last)[0], _start(method, last))
        if _has_nearer(late, found.factorial, main):
            status = Status.NOT_CONVERGED
            reason = "the last coefficients show a nearer singularity; "
    return _result(balls, data, method, found, [main, *others], status), reason


def _judged(
    coefficients: Coefficients,
    fitted: int,
    main: Singularity,
    others: Sequence[Singularity],
    noise: Size,
) -> tuple[Status, str]:
    if not main.exponent_error < LOOSEST:
        if main.exponent_error < 2 * noise:
            return Status.NOISY, ""
        if fitted < ENOUGH_TO_FIT:
            return Status.TOO_FEW_TERMS, ""
        return Status.NOT_CONVERGED, "the exponent drifts, as it does under a factor like exp(√n); "
    # A farther singularity with a larger amplitude leads the coefficients for a while.
    radius = abs(main.location) * (1 + 1e-12) + main.location_error
    leaders = [x for x in others if x.exponent_error < LOOSEST and abs(x.location) > radius]
    if not (
        coefficients.follows([main, *leaders], fitted) or (leaders and main.exponent_error < SHARP)
    ):
        if fitted < ENOUGH_TO_FIT:
            return Status.TOO_FEW_TERMS, ""
        return Status.NOT_CONVERGED, "the last coefficients do not grow with the exponent found; "
    if not coefficients.goes_on([main, *leaders], fitted):
        return Status.NOT_CONVERGED, f"the coefficients after the first {fitted} grow otherwise; "
    return Status.OK, ""


def _has_nearer(late: Growth | None, k: int, main: Singularity) -> bool:
    radius = (abs(main.location) - main.location_error) * (1 - 1e-9)
    found = late.singularities if late and late.factorial == k else ()
    return any(
        x.exponent_error < LOOSEST and abs(x.location) + 10 * x.location_error < radius
        for x in found
    )


def _growth(method: Predictor, c: Sequence[Number], start: Fraction) -> tuple[Growth | None, str]:
    with guard(method.name):
        try:
            found = method.growth(list(c), **({"start": start} if start else {}))
        except ZeroDivisionError as error:
            return None, f"{str(error) or 'the method divides by zero'}; "
        return found, "" if found.singularities else "the fits agree on no singularity; "


def _tested(
    balls: Balls,
    x: Singularity,
    k: int,
    shorter: Sequence[Growth | None],
    moved: Sequence[Growth | None],
) -> tuple[Singularity, Size]:
    """The singularity with errors that cover its drift and its noise; and the exponent's noise."""
    x = Singularity(acb(x.location), arb(x.location_error), acb(x.exponent), arb(x.exponent_error))

    def again(growth: Growth | None) -> list[Number] | None:
        if not growth or growth.factorial != k or not growth.singularities:
            return None
        y = min(growth.singularities, key=lambda y: balls.size(x.location - y.location))
        is_near = balls.size(y.location / x.location - 1) < 0.1
        return [acb(y.location), acb(y.exponent)] if is_near else None

    own, lost = [x.location, x.exponent], [2 * x.location, x.exponent + 10]
    # A refit may lose a singularity by chance. It is lost for good if most of them do.
    refits = [y for y in map(again, shorter) if y]
    refits = refits if 2 * len(refits) > len(shorter) else [lost]
    drifts = [max(balls.size(y[i] - own[i]) for y in refits) for i in (0, 1)]
    noises = probes.noises(balls, own, [again(growth) or lost for growth in moved])
    errors = (
        max(spread.mid(), (factor * drift).mid()) + noise
        for spread, factor, drift, noise in zip(
            (x.location_error, x.exponent_error), (2, 3), drifts, noises, strict=True
        )
    )
    return attrs.evolve(x, location_error=next(errors), exponent_error=next(errors)), noises[1]


def _dominant(tested: Sequence[tuple[Singularity, Size]], real: bool) -> tuple[Singularity, Size]:
    """Of the nearest singularities, the strongest; of a pair, the one above the axis."""
    radius = min(abs(x.location).mid() for x, _ in tested)
    nearest = [pair for pair in tested if abs(pair[0].location).mid() < radius * (1 + SAME_RADIUS)]
    # A singularity that is surely nearer wins in the end, however weak it is.
    reach = min((abs(x.location) + 3 * x.location_error).mid() for x, _ in nearest)
    nearest = [
        (x, noise)
        for x, noise in nearest
        if not abs(x.location) - 3 * x.location_error > reach * (1 + 1e-12)
    ]

    def assured(x: Singularity) -> float:
        return round(float(x.exponent.real - min(x.exponent_error.mid(), arb(1))), 6)

    best = max(assured(x) for x, _ in nearest)

    def strength(pair: tuple[Singularity, Size]) -> tuple[Any, ...]:
        x = pair[0]
        below = real and x.location.imag < -x.location_error - radius / 10**9
        tied = x.exponent_error < SHARP and x.exponent.real + x.exponent_error > best
        return not below, best if tied else assured(x), float(x.location.real / radius)

    return max(nearest, key=strength)


def _result(
    balls: Balls,
    data: Data,
    method: Predictor,
    growth: Growth,
    found: Sequence[Singularity],
    status: Status,
) -> Asymptotics:
    """Convert the singularities from the method's index j to the user's n = first + j step."""
    step, k = data.index_step, Fraction(growth.factorial, data.index_step)
    start = _start(method, data)
    shift = balls.number(k * (data.first_index - start * step))
    # (K (j + start))! is (k n)! n^(-shift), but for a constant, with K = k step.
    turns = [acb(arb(2 * j) / step).exp_pi_i() for j in range(min(step, 12))]

    def shown(x: Number, error: Size = 0) -> Any:
        is_complex = data.is_complex or abs(acb(x).imag) > error + abs(x) / 2**data.bits
        return export(x, Format(kind=data.kind, bits=data.bits, is_complex=is_complex), balls)

    def placed(x: Singularity, turn: acb) -> Singularity:
        location, exponent = acb(x.location), acb(x.exponent) - shift
        blur = x.location_error + abs(location) / 2**data.bits
        if not data.is_complex and abs(location.imag) <= blur:
            location = acb(location.real)
        root = location.root(step) * turn
        location_error = x.location_error * abs(root / location) / step + abs(root) / 2**data.bits
        exponent_error = x.exponent_error + (1 + abs(exponent)) / 2**data.bits
        return Singularity(
            shown(root),
            export_error(location_error, data),
            shown(exponent, exponent_error),
            export_error(exponent_error, data),
        )

    main, *others = (
        placed(x, turn) for x in found for turn in (turns if growth.singularities else turns[:1])
    )
    return Asymptotics(
        factorial=k.numerator if k.denominator == 1 else k,
        **attrs.asdict(main),
        others=tuple(others),
        status=status,
        method=method.name,
        roots=tuple(
            complex(acb(root).root(step) * turn) for root in growth.roots for turn in turns
        ),
        ratios=_ratios(balls, data, growth.factorial, start),
    )


def _ratios(balls: Balls, data: Data, k: int, start: Fraction) -> tuple[tuple[int, float], ...]:
    """|c_n / c_(n-step)|^(1/step), without the factorial, for each n."""
    c = [x / factorial(k, j + start) for j, x in enumerate(balls.numbers(data.values))]
    return tuple(
        (data.first_index + j * data.index_step, float(abs(c[j] / c[j - 1]).root(data.index_step)))
        for j in range(1, len(c))
        if c[j] != 0 and c[j - 1] != 0
    )
