"""Finding the leading exponent p of y = y_0 + a h^p + ..."""

from collections.abc import Callable
from fractions import Fraction

from antilimit import Number, Sample, magnitude
from antilimit_powers._fits import MAX_TERMS, table, through

SIMPLE = sorted({Fraction(n, d) for d in (1, 2, 3, 4) for n in range(1, 12 * d)} | {Fraction(1, 8)})


def ladder(p: Number, step: Number) -> list[Number]:
    return [p + j * step for j in range(MAX_TERMS)]


def steps_after(p: Fraction) -> list[Fraction]:
    """The usual distances between the exponents that follow p."""
    return [Fraction(1), Fraction(2), *([Fraction(1, 2), p, p / 2] if p.denominator > 1 else [])]


def effective(sample: Sample, last: int) -> float | None:
    """The p of the pure power through the three values that end at this position."""
    (x0, x1, x2), (y0, y1, y2) = (x[last - 2 : last + 1] for x in (sample.nodes, sample.elements))
    if not y2 != y1 or not magnitude(y2 - y0) > max(magnitude(y2 - y1), magnitude(y1 - y0)):  # noqa: SIM202
        return None
    ratio, a, b = float(magnitude((y1 - y0) / (y2 - y1))), float(x1 / x0), float(x2 / x1)
    return _root(lambda p: (a**p - 1) / (1 - b**-p) - ratio, 0.01, 20, 50)


def allowed(sample: Sample) -> list[Fraction]:
    """The simple fractions that the effective exponent may be drifting to, nearest first."""
    last = len(sample.nodes) - 1
    if last < 2 or (now := effective(sample, last)) is None:
        return []
    before = effective(sample, last - 1) if last > 2 else None
    x, y = sample.nodes[-2:]
    to_come = 0.0 if before is None else (now - before) * float(x / (y - x))
    reach = 0.02 * now + (0.2 * now if before is None else 2 * abs(to_come))
    near = [p for p in SIMPLE if abs(p - now - to_come) <= reach]
    return sorted(near, key=lambda p: abs(p - now - to_come) * p.denominator)[:6]


def disagreement(sample: Sample, step: Fraction, m: int) -> Callable[[float], float]:
    """As a function of p: of the m finest values, the fit to the first less that to the last."""
    y = sample.elements[-m:]

    def of(p: float) -> float:
        rows = table(sample, ladder(Fraction(p), step), m - 2)[-m:]
        difference = through(rows[:-1], y[:-1])[0] - through(rows[1:], y[1:])[0]
        return float((difference / (y[-1] - y[-2])).real)

    return of


def is_confirmed(sample: Sample, p: Fraction, step: Fraction, m: int) -> bool:
    """Whether two fits cross near p. Corrections in 1/ln h mimic a power, but fail this."""
    apart = disagreement(sample, step, m)
    return apart(0.98 * p) * apart(1.02 * p) <= 0


def free(sample: Sample, step: Fraction, m: int, guess: float) -> Fraction | None:
    """The p near a guess at which two fits cross, whatever number it is."""
    apart = disagreement(sample, step, m)
    for width in (1.05, 1.3):
        if (p := _root(apart, guess / width, guess * width, 24)) is not None:
            return Fraction(p)
    return None


def _root(f: Callable[[float], float], low: float, high: float, steps: int) -> float | None:
    """By false position, in the Illinois form."""
    a, b = f(low), f(high)
    if not a * b < 0:
        return None
    for step in range(steps):
        # Halving first copes with functions that vary by many orders of magnitude.
        middle = (low + high) / 2 if step < steps // 3 else high - b * (high - low) / (b - a)
        if not (c := f(middle)) or abs(middle - high) < 1e-15 * high:
            return middle
        low, a = (high, b) if b * c < 0 else (low, a if step < steps // 3 else a / 2)
        high, b = middle, c
    return high
