"""The check for terms that head for a zero, and will go on beyond it.

Before the first zero of cos(0.15n)/n, nothing tells how far the sums will swing back. A method that
divides by the terms takes the turning point for the limit, and is then very sure of itself.

Let r be the ratio of a term to the one before. For the usual terms, n r is nearly linear in n, and
its second difference dies away. But a zero of multiplicity μ that lies d terms ahead puts a pole
into r, and the second difference then grows like -2μ (n + d) r / d³. Two of them give d and μ.
"""

from collections.abc import Sequence

from antilimit._input import probes
from antilimit._input.nodes import is_regular
from antilimit._limits.judging.course import Course
from antilimit._limits.judging.evidence import Evidence, Test
from antilimit._limits.judging.ratios import is_positive
from antilimit._numbers.arithmetic import but_not
from antilimit._numbers.sequences import terms_of
from antilimit._numbers.types import Number, Size, Truth

# These were fitted on slow waves and on terms that die away ever faster, such as Gompertz's.
_GROWTH_OVER_NOISE = 10  # the second difference must grow by this many times its noise
_WEAK = 8  # with a smaller μ, a second component is only emerging, and the zero is further off
_MOST_MULTIPLE = 5  # with a larger μ, the terms merely die away
_SWINGS_BACK = 20  # beyond a zero, the sums may move this many times their recent swing...
_STEPS_BACK = 4  # ...but no further than this many of their last steps for each term so far
_AT_THE_END = 2  # a value within this many steps of the last element is at the turn, on either side
_SHARP = 10  # a value away from the turn has seen past it, if its error is this far below a step
_VERY_SHARP = 4e4  # so has any value, if its error and its changes are this far below one
_LEVEL = 0.1  # terms that go like 1/n^p have not begun to fall while p is below this


def change_of_sign(course: Course) -> Test | None:
    """The terms head for a zero, and the value may lack all that lies beyond it."""
    arithmetic, size, terms = course.arithmetic, course.arithmetic.size, course.terms
    if len(terms) < 6 or not is_regular(course.nodes) or not (found := _zero_ahead(course)):
        return None
    nears, d, multiplicity = found
    count, r = course.count, size(terms[-2] / terms[-3])
    minimum, maximum, sqrt = arithmetic.minimum, arithmetic.maximum, arithmetic.sqrt
    distance = d * sqrt(sqrt(sqrt(maximum(_WEAK / multiplicity, 1.0))))
    # The share of the terms that would be left at the zero, were it not for the zero, is about
    # exp(-distance · decay). Kernels have no exponential function.
    decay = maximum(1 - r * (1 + minimum(multiplicity, 1.0) / d), 0.0)
    left = (1 / (1 + distance * decay / 32)) ** 32
    # Terms near a zero are smaller than those on either side, by about d / count.
    steps = _STEPS_BACK * count * (1 + count / (d + 1))
    beyond = left * minimum(_SWINGS_BACK * course.swing, steps * course.step)
    floor = beyond * minimum(_MOST_MULTIPLE / multiplicity, 1.0) ** 4

    def test(x: Evidence, error: Size) -> Size:
        ahead = (x.value - course.last) / terms[-2]
        short_of_it = is_positive(arithmetic, ahead) & (size(ahead) < distance)
        unsure = error + arithmetic.where(x.partial, x.halved, 0.0)
        sees_past = but_not(
            _SHARP * unsure < course.step, short_of_it | (size(ahead) < _AT_THE_END)
        )
        sees_past |= _VERY_SHARP * (error + x.halved) < left * course.step
        # Terms that are only beginning to turn down have a very sharp antilimit.
        sees_past = but_not(sees_past, count * (1 - r) < _LEVEL)
        sees_past |= x.exact | but_not(course.is_wave, x.partial)
        return arithmetic.where(but_not(nears, sees_past), floor, 0.0)

    return test


def _zero_ahead(course: Course) -> tuple[Truth, Size, Size] | None:
    """Whether the terms near a zero, with its d and μ. None if they do not in any series."""
    arithmetic, size, terms = course.arithmetic, course.arithmetic.size, course.terms
    count, tiny = course.count, arithmetic.tiny

    def bends(a: Sequence[Number]) -> Sequence[Number]:
        """Minus the last two second differences of n r. A perturbed term may be zero."""
        scaled = [-(count + n + 1) * (a[n] / (a[n - 1] + tiny)) for n in range(-4, 0)]
        return terms_of(terms_of(scaled))[2:]

    earlier, later = own = bends(terms)
    nears = is_positive(arithmetic, earlier) & is_positive(arithmetic, later - earlier)
    if arithmetic.never(nears):
        return None
    for n in (-2, -3, -4):  # the last term may be just beyond the zero
        nears &= is_positive(arithmetic, terms[n] / terms[n - 1])
    noise = sum(probes.noises(arithmetic, own, [bends(run.terms) for run in course.runs[1:]]))
    nears &= (size(later - earlier) > _GROWTH_OVER_NOISE * noise) & (size(earlier) > noise)
    if arithmetic.never(nears):
        return None
    d = 3 * size(earlier / (later - earlier)) + tiny
    bend = size(later * terms[-3] / terms[-2])
    return nears, d, bend * d * d * (d + 2) / (2 * (count + d)) + tiny
