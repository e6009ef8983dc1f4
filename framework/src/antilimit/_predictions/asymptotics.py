"""How the coefficients grow: a method's answer, tested on fewer and on perturbed coefficients."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import attrs
from flint import acb, arb

from antilimit._errors import blame
from antilimit._input import probes
from antilimit._input.data import Data, Format
from antilimit._input.zeros import has_ended
from antilimit._numbers.arithmetic import Balls, precision
from antilimit._numbers.escalation import starting_bits
from antilimit._numbers.types import Number, Size
from antilimit._plugins.predictor import Growth, Predictor, Singularity
from antilimit._predictions.spacing import Spacing
from antilimit._results import Status
from antilimit._results.asymptotics import Asymptotics
from antilimit._results.export import export, export_error

FEWEST = 8
LONGEST = 200
"""Only the first so many coefficients are used."""

LOOSEST = 0.5
"""A result is `ok` if the error of its exponent is below this, and the last coefficients agree."""

SAME_RADIUS = 0.02


def analyse(data: Data, method: Predictor) -> tuple[Asymptotics, str]:
    """The result, and why it is not `ok` if it is not."""
    spacing = Spacing.of([not x for x in data.values])
    kept = slice(spacing.first, spacing.first + LONGEST * spacing.step, spacing.step)
    deviations = data.uncertainties and data.uncertainties[kept]
    data = attrs.evolve(
        data,
        values=data.values[kept],
        uncertainties=deviations,
        first_index=data.first_index + data.index_step * spacing.first,
        index_step=data.index_step * spacing.step,
    )
    balls = Balls(starting_bits(2 * data.bits, 2 * min(len(data.values), 64)))
    with precision(balls.bits):
        return _analysed(balls, data, method)


def _analysed(balls: Balls, data: Data, method: Predictor) -> tuple[Asymptotics, str]:
    c, *perturbed = probes.copies(balls, data)
    found, reason = _growth(method, c)
    if len(c) < FEWEST or has_ended([not x for x in data.values]):
        found, reason = (
            None,
            "" if len(c) < FEWEST else "the series ends, so it has no singularity; ",
        )
    if not found or not found.singularities:
        status = Status.TOO_FEW_TERMS if len(c) < FEWEST else Status.NOT_CONVERGED
        nothing = Singularity(math.nan, math.inf, math.nan, math.inf)
        return _result(balls, data, method, found or Growth(0, []), [nothing], status), reason

    shorter = [
        _growth(method, c[:n])[0] for n in {len(c) - 1, len(c) - 2, len(c) - max(len(c) // 5, 3)}
    ]
    moved = [_growth(method, copy)[0] for copy in perturbed]
    tested = [_tested(balls, x, found.factorial, shorter, moved) for x in found.singularities]
    main, noise = _dominant(tested, not data.is_complex)
    status, reason = _judged(balls, c, found.factorial, main, noise)
    # A root of the fits at which the series is regular leaves no trace in the coefficients.
    farther = tested
    while status is not Status.OK and main.exponent_error < LOOSEST:
        radius = abs(_dominant(farther, False)[0].location) * (1 + SAME_RADIUS)
        if not (farther := [pair for pair in farther if abs(pair[0].location) > radius]):
            break
        other, noise = _dominant(farther, not data.is_complex)
        if _judged(balls, c, found.factorial, other, noise)[0] is Status.OK:
            main, tested, status, reason = other, farther, Status.OK, ""
    others = sorted(
        (x for x, _ in tested if x is not main and x.location_error < abs(x.location)),
        key=lambda x: balls.size(x.location),
    )
    return _result(balls, data, method, found, [main, *others], status), reason


def _judged(
    balls: Balls, c: Sequence[Number], k: int, x: Singularity, noise: Size
) -> tuple[Status, str]:
    if not x.exponent_error < LOOSEST:
        if x.exponent_error < 2 * noise:
            return Status.NOISY, ""
        return Status.NOT_CONVERGED, "the exponent drifts, as it does under a factor like exp(√n); "
    if not abs(_local_exponent(balls, c, k, x) - acb(x.exponent).real) < 1:
        return Status.NOT_CONVERGED, "the last coefficients do not grow with the exponent found; "
    return Status.OK, ""


def _growth(method: Predictor, c: Sequence[Number]) -> tuple[Growth | None, str]:
    try:
        found = method.growth(list(c))
        return found, "" if found.singularities else "the fits agree on no singularity; "
    except ZeroDivisionError as error:
        return None, f"{error or 'the method divides by zero'}; "
    except Exception as failure:
        raise blame(method.name, failure) from failure


def _tested(
    balls: Balls,
    x: Singularity,
    k: int,
    shorter: Sequence[Growth | None],
    moved: Sequence[Growth | None],
) -> tuple[Singularity, Size]:
    """The singularity with errors that cover its drift and its noise; and the exponent's noise."""
    x = Singularity(
        *(acb(x.location), arb(x.location_error), acb(x.exponent), arb(x.exponent_error))
    )

    def again(growth: Growth | None) -> list[Number] | None:
        if not growth or growth.factorial != k or not growth.singularities:
            return None
        y = min(growth.singularities, key=lambda y: balls.size(x.location - y.location))
        return (
            [acb(y.location), acb(y.exponent)]
            if balls.size(y.location / x.location - 1) < 0.1
            else None
        )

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
    # One that is surely nearer wins in the end, however weak it is.
    reach = min((abs(x.location) + 3 * x.location_error).mid() for x, _ in nearest)
    nearest = [
        (x, noise)
        for x, noise in nearest
        if not abs(x.location) - 3 * x.location_error > reach * (1 + 1e-12)
    ]

    def strength(pair: tuple[Singularity, Size]) -> tuple[Any, ...]:
        x = pair[0]
        below = real and x.location.imag < -x.location_error - radius / 10**9
        return (
            not below,
            round(float(x.exponent.real - min(x.exponent_error.mid(), arb(1))), 6),
            float(x.location.real / radius),
        )

    return max(nearest, key=strength)


def _factorial(k: int, n: int) -> Number:
    """(kn)!, where a negative k stands for 1/(|k|n)!."""
    return arb.fac_ui(abs(k) * n) ** (1 if k > 0 else -1)


def _local_exponent(balls: Balls, c: Sequence[Number], k: int, main: Singularity) -> Number:
    """From the largest of a few coefficients, which may oscillate, at two places near the end."""
    width = max(len(c) // 6, 3)

    def peak(end: int) -> Number:
        sizes = (
            balls.size(c[n] * main.location**n / _factorial(k, n))
            / arb(n + 1) ** main.exponent.real
            for n in range(end - width, end)
        )
        return max(map(balls.size, sizes))

    earlier = len(c) - 2 * (len(c) // 6 + 1)
    return main.exponent.real + (peak(len(c)) / peak(earlier)).log() / math.log(len(c) / earlier)


def _result(
    balls: Balls,
    data: Data,
    method: Predictor,
    growth: Growth,
    found: Sequence[Singularity],
    status: Status,
) -> Asymptotics:
    """In terms of the user's index n = first + j step, where the method counted j."""
    step, k = data.index_step, Fraction(growth.factorial, data.index_step)
    shift = balls.number(k * data.first_index)
    # (K j)! is (k n)! n^(-k first), but for a constant, with K = k step.
    turns = [acb(arb(2 * j) / step).exp_pi_i() for j in range(min(step, 12))]

    def shown(x: Number, error: Size = 0) -> Any:
        is_complex = data.is_complex or abs(acb(x).imag) > error + abs(x) / 2**data.bits
        return export(x, Format(kind=data.kind, bits=data.bits, is_complex=is_complex), balls)

    def placed(x: Singularity, turn: acb) -> Singularity:
        location, exponent = acb(x.location), acb(x.exponent) - shift
        if (
            not data.is_complex
            and abs(location.imag) <= x.location_error + abs(location) / 2**data.bits
        ):
            location, exponent = acb(location.real), acb(exponent.real)
        root = location.root(step) * turn
        errors = (
            x.location_error * abs(root / location) / step + abs(root) / 2**data.bits,
            x.exponent_error + (1 + abs(exponent)) / 2**data.bits,
        )
        return Singularity(
            shown(root),
            export_error(errors[0], data),
            shown(exponent, errors[1]),
            export_error(errors[1], data),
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
        ratios=_ratios(balls, data, growth.factorial),
    )


def _ratios(balls: Balls, data: Data, k: int) -> tuple[tuple[int, float], ...]:
    """|c_n / c_(n-step)|^(1/step), without the factorial, for each n."""
    c = [x / _factorial(k, j) for j, x in enumerate(balls.numbers(data.values))]
    return tuple(
        (data.first_index + j * data.index_step, float(abs(c[j] / c[j - 1]).root(data.index_step)))
        for j in range(1, len(c))
        if c[j] != 0 and c[j - 1] != 0
    )
