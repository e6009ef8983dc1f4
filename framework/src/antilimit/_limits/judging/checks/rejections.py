"""The checks that reject a value which the course of the sequence contradicts."""

import functools
import itertools
import operator
from collections.abc import Iterable

from antilimit._limits.judging.course import Course
from antilimit._limits.judging.evidence import Evidence, Test, recedes
from antilimit._limits.judging.ratios import SAME_RATIO, turns
from antilimit._limits.scales import SAFETY
from antilimit._numbers.arithmetic import but_not
from antilimit._numbers.types import Number, Size, Truth

_SAME_TERM = 2.0**-40  # terms that differ by less than this share are equal but for rounding


def mere_element(course: Course) -> Test:
    """The method has broken down, and what stands in for its value seems to be at rest.

    Either it has no order to offer, or terms come in runs of equal ones and the value is an element
    that the sequence has left. Levin's methods return a partial sum of 0.7^⌊n/3⌋.
    """
    arithmetic, size, s = course.arithmetic, course.arithmetic.size, course.elements
    pairs = itertools.pairwise(course.terms[-8:])
    repeats = sum(arithmetic.where(size(b - a) <= _SAME_TERM * size(b), 1.0, 0.0) for a, b in pairs)

    def test(x: Evidence, error: Size) -> Truth:
        def has_left() -> list[Truth]:
            gaps = [size(y - x.value) for y in (0, *s[:64], *s[max(len(s) - 64, 64) :])]
            left = ((gap <= error) & (later > error) for gap, later in itertools.pairwise(gaps))
            return [but_not(functools.reduce(operator.or_, left), but_not(x.exact, x.partial))]

        return (x.order < 1) | (arithmetic.update(repeats > 1, [False], has_left)[0] > 0)

    return test


def receding_windows(course: Course) -> Test:
    """The method's shortest windows move away from its value.

    Iterates that leave an unstable fixed point lead every method back to that point. But a window
    that is too short for a wave goes to and fro with it.
    """
    return lambda x, error: but_not(x.receding, course.diverges | course.is_wave)


def monotone_sequence(course: Course) -> Test | None:
    """A monotone sequence does not go back, and yet the value lies behind its last element.

    On 25 terms sin⁴n/n², Levin's methods settle on less than those terms add up to.
    """
    arithmetic, size = course.arithmetic, course.arithmetic.size
    if arithmetic.never(course.is_monotone):
        return None
    first = course.elements[:2][-1]

    def test(x: Evidence, error: Size) -> Truth:
        # How much longer the way to the value is through the last element than straight.
        detour = size(course.last - first) + course.distance(x.value) - size(x.value - first)
        behind = detour > 2 * (x.noise + course.plain.noise)
        return but_not(course.is_monotone & behind, but_not(x.exact, x.partial))

    return test


_AITKEN_DRIFT = 10  # alternating terms: Aitken's estimates are this many times further off now


def growing_component(course: Course) -> Test | None:
    """The terms do not grow, but Aitken's estimates are further from the value than at first.

    Newton's iterates for √2 from 1e9 look like 2⁻ⁿ + c 2ⁿ for a while, whose antilimit is 0. The
    level terms (-1)ⁿ 0.9999^(2ⁿ) have an antilimit too, until they die away. On a wave,
    Aitken's estimates mean nothing.
    """
    arithmetic, size = course.arithmetic, course.arithmetic.size
    if len(a := course.terms) < 6:
        return None

    def aitken(n: int) -> Number:
        return course.elements[n] - a[n] * a[n] / (a[n] - a[n - 1] + arithmetic.tiny)

    first, second, *newest = map(aitken, (2, 3, -1, -2, -3))
    alternates = turns(arithmetic, a[-1], a[-2]) & turns(arithmetic, a[-2], a[-3])
    grows = course.diverges & (
        size(a[-1]) + size(a[-2]) > size(a[len(a) // 2]) + size(a[len(a) // 2 - 1])
    )

    # Aitken's estimates for Σ n^-0.9 run away too, but its ratios rise towards 1.
    creeps = course.diverges & course.is_smooth & (size(a[-1] * a[2]) > size(a[-2] * a[3]))
    grows |= but_not(creeps, alternates)

    def test(x: Evidence, error: Size) -> Truth:
        then, now = size(first - x.value) + error, size(newest[0] - x.value)
        steadily = (now > then) & recedes(arithmetic, x.value, newest, x.noise)
        far = alternates & (now > _AITKEN_DRIFT * (then + size(second - x.value)))
        return but_not(steadily | far, grows | course.is_wave)

    return test


_SWUNG_PAST = 1.25  # a swing this many times the distance to the value has passed the value


def receding_sequence(course: Course) -> Test:
    """A sequence that should converge has been nearer to the value, and turned back.

    1 + 0.9ⁿ - 10·0.7ⁿ has a turning point, which iterated methods take for its limit.
    """
    arithmetic, size = course.arithmetic, course.arithmetic.size
    one, other = course.extreme, course.furthest(course.extreme, course.half)[0]

    def test(x: Evidence, error: Size) -> Truth:
        end = arithmetic.where(size(one - x.value) < size(other - x.value), one, other)
        then, now, reach = size(end - x.value), course.distance(x.value), course.distance(end)
        passed = (reach > _SWUNG_PAST * now) & (reach > then)
        nearer = (then < now) & (then < size(course.elements[-2:][0] - x.value))
        return but_not(nearer, passed | course.diverges_already | x.exact)

    return test


_SMALL_BY_CHANCE = 30  # a term this many times smaller than its two neighbours is a sudden halt
_HALT_REACH = 5  # a value within this many such terms of the element is held by that halt
_SWING_OVER_REACH = 30  # no halt reaches further than the sequence's later motion over this
_LEFT_OVER_NOISE = 10  # the sequence has left a halt if it is this many times the noise away


def stagnation(course: Course) -> Test | None:
    """The value is where the sequence halted, and went on.

    The partial sums of sin²(0.2n)/n² do so slowly at each zero of the sine. One term that is small
    by chance is enough to hold Levin's methods.
    """
    arithmetic, size, a = course.arithmetic, course.arithmetic.size, course.terms[-64:]
    sizes, elements = list(map(size, a)), course.elements[-64:]
    rising = ((n, sizes[n] < sizes[n + 1]) for n in range(4, len(a) - 1))
    dips = [(n, rises & (sizes[n] <= sizes[n - 1])) for n, rises in rising if rises is not False]
    if not (dips := [(n, dip) for n, dip in dips if not arithmetic.never(dip)]):
        return None

    def is_at(n: int, x: Evidence) -> Truth:
        slow = (sizes[n - 1] < sizes[n - 2]) & (sizes[n - 2] < sizes[n - 3])
        slow &= size(a[n - 3] - a[n - 2]) < 2 * sizes[n - 2]
        beside, since = sizes[n - 1] + sizes[n + 1], course.distance(elements[n])
        sudden = arithmetic.where(_SMALL_BY_CHANCE * sizes[n] < beside, _HALT_REACH * sizes[n], 0.0)
        near = arithmetic.where(x.exact, 0.0, arithmetic.where(slow, beside, sudden))
        # The limit of a quick wave is only a few steps from its turning points.
        near = arithmetic.minimum(near, (course.swing + since) / _SWING_OVER_REACH)
        has_left = since > _LEFT_OVER_NOISE * (x.noise + course.plain.noise)
        return has_left & (size(x.value - elements[n]) < near + SAFETY * x.noise)

    def test(x: Evidence, error: Size) -> Truth:
        def at_any() -> list[Truth]:
            return [functools.reduce(operator.or_, (dip & is_at(n, x) for n, dip in dips))]

        return arithmetic.update(but_not(any_dip, is_asymptotic), [False], at_any)[0] > 0

    # An asymptotic series has its antilimit at its least term. Its ratios go on rising, but those
    # of smooth terms that have come through a zero fall.
    rises_again = course.is_smooth & (sizes[-1] / sizes[-2] < sizes[-2] / sizes[-3])
    is_asymptotic = but_not(course.diverges, rises_again)
    any_dip = functools.reduce(operator.or_, (dip for _, dip in dips))
    return test


_SHRINKING = 0.95  # steps shrink if the ratio of their sizes is below this


def erratic_steps(course: Course) -> Test | None:
    """Steps shrink by one factor, in directions without a period.

    The steps of a bisection do so, and any stretch of them fits some model by chance.
    """
    arithmetic, size, terms = course.arithmetic, course.arithmetic.size, course.terms[1:][-24:]
    if len(terms) < 5:
        return None
    rate = size(terms[-1]) / (size(terms[-2]) + arithmetic.tiny)

    def without_a_period() -> list[Truth]:
        def agree(pairs: Iterable[tuple[Number, Number]]) -> Truth:
            return sum(size(a - b) for a, b in pairs) < SAME_RATIO * rate

        ratios = [b / a for a, b in itertools.pairwise(terms)]
        found = agree((size(x), rate) for x in ratios)
        for period in range(1, max(len(ratios) // 3, 1) + 1):
            found = but_not(found, agree(zip(ratios, ratios[period:], strict=False)))
        return [found]

    steady = size(size(terms[-3]) * rate - size(terms[-2])) < SAME_RATIO * size(terms[-2])
    erratic = arithmetic.update(steady & (rate < _SHRINKING), [False], without_a_period)[0] > 0
    return lambda x, error: erratic
