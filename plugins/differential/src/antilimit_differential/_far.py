"""A short stretch of coefficients far out, on which a recurrence cannot tell n from n + a."""

from collections.abc import Iterable, Sequence

from flint import acb, acb_mat, arb

from antilimit import Number, Singularity, magnitude
from antilimit_differential._rounded import SLACK, radius

MAX_TERMS = 12


def single(c: Sequence[Number], start: arb) -> Singularity | None:
    """From ln c_n = a - n ln(location) + exponent ln n + b/n + ..., if that holds to the radii."""
    if not all(x != 0 for x in c):
        return None
    turn = (c[-1] / c[-2]).mid()
    logs = acb_mat([[acb(x.mid() / c[0].mid() / turn**j).log()] for j, x in enumerate(c)])
    noise = _norm(radius(x) / magnitude(x) for x in c)

    def fit(terms: int) -> tuple[list[acb], list[arb], arb]:
        """-ln(turn location) and the exponent, how far the radii can move them, and the misfit."""
        places = [(j, 1 + j / start) for j in range(len(c))]
        rows = acb_mat([[j, n.log(), *(n**-i for i in range(terms - 2))] for j, n in places])
        inverse = (rows.transpose() * rows).inv()
        q = inverse * (rows.transpose() * logs)
        misfit = _norm((rows * q - logs).entries())
        return q.entries()[:2], [abs(inverse[i, i]).sqrt() * noise for i in (0, 1)], misfit

    for terms in range(3, min(MAX_TERMS, len(c) // 2)):
        (rate, exponent), blurs, misfit = fit(terms)
        if misfit < SLACK * noise:
            # The next term may be lost in the rounding. Its b is then taken to be below √n.
            error = magnitude(fit(terms + 1)[0][1] - exponent) + fit(terms + 1)[1][1]
            error = min(magnitude(3 * error), magnitude((1 + abs(exponent)) / start.sqrt()))
            error += 3 * blurs[1]
            location = ((-rate).exp() / turn).mid()
            return Singularity(location, abs(location) * error / start, exponent.mid(), error)
    return None


def _norm(vector: Iterable[Number]) -> arb:
    return sum((magnitude(x) ** 2 for x in vector), arb(0)).sqrt()
