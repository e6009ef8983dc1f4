"""The checks that put a floor under an error, for what the sequence has not yet shown."""

import functools
import itertools
import operator

from antilimit._input import probes
from antilimit._input.data import Holds
from antilimit._input.nodes import is_regular
from antilimit._limits.judging.course import Course
from antilimit._limits.judging.evidence import Evidence, Test
from antilimit._limits.judging.ratios import SAME_RATIO, is_positive, ratio_at_infinity
from antilimit._limits.scales import FAR, SAFETY
from antilimit._numbers.arithmetic import but_not
from antilimit._numbers.sequences import terms_of
from antilimit._numbers.types import Size, Truth

_FALL_OVER_NOISE = 10  # the fall of the ratios must speed up by this many times their noise
_SWINGS_BACK = 5  # the least error, in units of the sequence's recent swing


def change_of_sign(course: Course) -> Test | None:
    """The terms head for a change of sign: their ratios fall, and ever faster.

    Before the first zero of cos(0.15n)/n, nothing tells how far the sums will swing back.
    """
    arithmetic, size, terms = course.arithmetic, course.arithmetic.size, course.terms
    if len(terms) < 5 or not is_regular(course.nodes):
        return None
    first, second, third = (terms[n] / terms[n - 1] for n in (-3, -2, -1))
    earlier, later = first - second, second - third
    imminent = (size(later) > size(earlier)) & (size(earlier) > SAME_RATIO * size(later))
    if arithmetic.never(imminent):
        return None
    for x in (first, second, earlier, later):
        imminent &= is_positive(arithmetic, x)

    def beyond_noise() -> list[Truth]:
        # A perturbed term may be zero.
        own, *moved = ([run.terms[n] / terms[n] for n in (-2, -1)] for run in course.runs)
        noise = sum(probes.noises(arithmetic, own, moved))
        return [size(later) > size(earlier) + _FALL_OVER_NOISE * noise * size(second)]

    imminent = arithmetic.update(imminent, [False], beyond_noise)[0] > 0
    floor = _SWINGS_BACK * course.swing
    return lambda x, error: arithmetic.where(but_not(imminent, x.exact), floor, 0.0)


_IRREGULAR_RATIOS = 0.02  # ratios whose moves up and down cancel by more than this are irregular
_PROGRESS_TO_COME = 20  # the last quarter's progress may be repeated this many times
_NO_DOUBT = 1e-6  # a method with less doubt than this has found the pattern


def irregular_steps(course: Course) -> Test | None:
    """A monotone sequence whose ratios go up and down hardly lets a method see beyond its end.

    Products over primes and the stairs of variational energies go on as they did lately.
    """
    arithmetic, size, count = course.arithmetic, course.arithmetic.size, len(course.terms)
    if count < 5 or course.nodes or arithmetic.never(course.is_monotone):
        return None

    def last_quarter() -> list[Size]:
        terms = course.terms[max(count // 4, 1) :][-24:]
        changes = terms_of([b / a for a, b in itertools.pairwise(terms)])[1:]
        is_irregular = sum(map(size, changes)) - size(sum(changes)) > _IRREGULAR_RATIOS
        quarter, half = (course.elements[j * (count - 1) // 4] for j in (3, 2))
        rate = course.distance(quarter) / (size(quarter - half) + arithmetic.tiny)
        progress = arithmetic.maximum(course.distance(quarter) - course.plain.noise, 0.0)
        return [arithmetic.where(is_irregular, progress, 0.0), arithmetic.minimum(rate, 1.0)]

    progress, rate = arithmetic.update(course.is_monotone, [0.0, 0.0], last_quarter)

    def test(x: Evidence, error: Size) -> Size:
        # In a dip every method agrees with the last element, and with itself.
        in_a_dip = (_PROGRESS_TO_COME * rate > 1) & (FAR * course.distance(x.value) < progress)
        doubt = arithmetic.where(in_a_dip, 1.0, course.doubt(x))
        floor = _PROGRESS_TO_COME * progress * arithmetic.sqrt(rate * doubt)
        return arithmetic.where(doubt > _NO_DOUBT, floor, 0.0)

    return test


_JUMP_OVER_CALM = 20  # a jump bends the ratios this many times more than they bend around it
_CALM_BENDS = 0.5  # the most that the ratios bend around a jump
_CORRECTIONS_PER_JUMP = 3  # the least error after a full jump, in units of the method's correction


def recent_jumps(course: Course) -> Test | None:
    """Terms of one sign are smooth but for jumps, and there is a jump in the last three quarters.

    A method that sees one piece of ⌊√n⌋/n³ sums it perfectly, but further jumps are to come.
    """
    arithmetic, size, count = course.arithmetic, course.arithmetic.size, len(course.terms)
    if count < 12 or course.nodes or arithmetic.never(course.is_monotone):
        return None

    def in_all() -> list[Size]:
        terms = course.terms[max(count // 4 - 4, 1) :][-1_000:]
        ratios = [b / a for a, b in itertools.pairwise(terms)]
        bends = list(map(size, terms_of(terms_of(ratios))[2:]))
        # A jump at the very end has only the calm before it.
        around = zip(bends, bends[3:], [*bends[6:], 0.0, 0.0, 0.0], strict=False)
        # Where a wave nearly vanishes there is a spike too, but no calm around it.
        found = ((x, (x > _JUMP_OVER_CALM * (a + b)) & (a + b < _CALM_BENDS)) for a, x, b in around)
        return [sum(arithmetic.where(is_jump, x, 0.0) for x, is_jump in found)]

    (jumps,) = arithmetic.update(course.is_monotone, [0.0], in_all)
    share = _CORRECTIONS_PER_JUMP * arithmetic.minimum(jumps, 1.0)
    return lambda x, error: arithmetic.where(
        but_not(x.exact, x.partial), 0.0, share * course.distance(x.value)
    )


_KINK_OVER_ARC = 30  # a kink bends the terms this many times more than the arcs beside it do


def recent_kinks(course: Course) -> Test | None:
    """The sequence is a sawtooth: smooth arcs, with a kink in the last three quarters.

    Prices on a binomial tree form a sawtooth. A method that sees one arc finds that arc's limit.
    """
    arithmetic, size, count = course.arithmetic, course.arithmetic.size, len(course.terms)
    if count < 32 or course.nodes or arithmetic.all(course.is_monotone):
        return None
    terms = course.terms[max(count // 4 - 8, 1) :][-1_000:]
    differences = terms
    for _ in range(3):  # over two steps, so that an alternating part is smooth too
        differences = list(map(operator.sub, differences[2:], differences))
    bends = [size(a) + size(b) for a, b in itertools.pairwise(differences)]
    around = zip(bends, bends[8:], bends[16:], terms[11:], strict=False)
    kinks = ((x > _KINK_OVER_ARC * (a + b)) & (FAR * x > size(term)) for a, x, b, term in around)
    is_sawtooth = but_not(functools.reduce(operator.or_, kinks, False), course.is_monotone)
    return lambda x, error: arithmetic.where(
        is_sawtooth & x.partial, course.distance(x.value) + course.swing, 0.0
    )


_SHARP_FIT = 1_000  # a value is believed if the last step is this many times its error
_DISTANCES_AWAY = 5  # the least error otherwise, in distances from the value to the last element


def speeding_away(course: Course) -> Test | None:
    """The last step leads away from the value, and is longer than the one before in that direction.

    A swing slows down once it has passed its centre. The loss of an optimiser with momentum rests
    for a while, and then falls ever faster. Only a very sharp fit can tell several waves from that.
    """
    arithmetic, size, terms = course.arithmetic, course.arithmetic.size, course.terms
    if len(terms) < 6 or course.nodes:
        return None
    faster = (size(terms[-1]) > size(terms[-2]) + course.plain.noise) & is_positive(
        arithmetic, terms[-1] / terms[-2]
    )
    if arithmetic.never(faster := but_not(faster, course.diverges)):
        return None

    def test(x: Evidence, error: Size) -> Size:
        away = course.distance(x.value) > size(course.elements[-2] - x.value)
        is_vague = but_not(_SHARP_FIT * error > course.step, x.exact)
        floor = _DISTANCES_AWAY * course.distance(x.value)
        return arithmetic.where(faster & away & is_vague, floor, 0.0)

    return test


_TURN_OF_A_DIP = 30  # a step, or a ratio of terms, this many times the one before ends a dip


def end_of_a_dip(course: Course) -> Test | None:
    """Steps of one sign have all but vanished, and the last one breaks their fall.

    Twelve terms sin¹⁰⁰(πn/10)/n² seem to have their sum, when the next hump is just beginning.
    """
    arithmetic, terms = course.arithmetic, course.all_terms[1:][-9:]
    if len(terms) < 5 or arithmetic.never(course.is_monotone):
        return None
    *_, first, second, last = sizes = list(map(arithmetic.size, terms))
    hump = functools.reduce(arithmetic.maximum, sizes)
    # Elements may merely have reached a noise that was not declared, so they must really rise.
    turn = last > _TURN_OF_A_DIP * second
    if course.holds is Holds.TERMS:
        turn |= last * first > _TURN_OF_A_DIP * second * second
    ends = course.is_monotone & turn & (second > 0) & (FAR * last < hump)
    ends &= last > (course.plain.noise if course.holds is Holds.ELEMENTS else 0)
    return lambda x, error: arithmetic.where(but_not(ends, x.exact), hump, 0.0)


def ruined_elements(course: Course) -> Test | None:
    """Cancellation has ruined the last elements, so no value that rests on them is to be trusted.

    (1 + h)^(1/h) at h = 10⁻ᵏ settles on a wrong value before it breaks up. A single series is cut
    short before that point, so this check serves batches.
    """
    arithmetic, (steps, level, is_ruined, _) = course.arithmetic, course.trough
    if arithmetic.never(is_ruined):
        return None
    (sound,) = arithmetic.take(steps, course.elements)
    return lambda x, error: arithmetic.where(
        is_ruined, arithmetic.size(x.value - sound) + SAFETY * level, 0.0
    )


_POWER_LIKE = 4  # ratios within this over n of 1 pass for those of a power of n
_Z_OVER_DOUBT = 10  # z differs from 1 if by this many times the gap between two fits of z...
_Z_ROUNDING = 1e-9  # ...plus this much for rounding
_WEAK_REACH = 0.1  # zⁿ has not shown its effect while n |1 - z| is below this
_SLOW_POWER, _FAST_POWER = 1.75, 2.5  # these part the powers 3/2, 2 and 3 with which terms fall
_TAIL_MARGIN = 30  # wide, because the far tail has a logarithm of 1 - z as a factor


def weak_geometric_factor(course: Course) -> Test | None:
    """The ratios of the terms betray a factor zⁿ, with z too near 1 to have shown its effect.

    0.9999ⁿ/n² passes for 1/n², but what lies beyond n = 1/(1 - z) is then in doubt.
    """
    arithmetic, size, terms = course.arithmetic, course.arithmetic.size, course.terms
    if not 10 <= (count := course.count) == len(terms) or course.nodes:
        return None

    def of_the_tail() -> list[Size]:
        counts = [count - j * max(count // 10, 1) for j in range(7)]
        rough, fine = (ratio_at_infinity(arithmetic, terms, counts[:used]) for used in (6, 7))
        reach = size(1 - fine) * count
        weak = (size(1 - fine) > _Z_OVER_DOUBT * size(fine - rough) + _Z_ROUNDING) & (
            reach < _WEAK_REACH
        )
        power = count * size(1 - terms[-1] / terms[-2])
        rest = arithmetic.where(power < _SLOW_POWER, arithmetic.sqrt(reach), reach)
        rest = arithmetic.where(power < _FAST_POWER, rest, rest * rest)
        return [arithmetic.where(weak, _TAIL_MARGIN * rest, 0.0)]

    slow = size(terms[-1] - terms[-2]) * count < _POWER_LIKE * size(terms[-2])
    (share,) = arithmetic.update(slow, [0.0], of_the_tail)
    return lambda x, error: arithmetic.where(x.exact, 0.0, share * course.distance(x.value))


_PEAK_SPEEDUP = 1.1  # before a peak, each rise of the ratios is this many times the one before...
_PEAK_MARGIN = 1e-3  # ...plus this much


def coming_peak(course: Course) -> Test | None:
    """Terms grow, and the logarithms of their ratios rise ever faster, as those of no factorial do.

    1/((n - 25)² + 4) grows so on the near side of its peak, and the far side is unknown.
    """
    arithmetic, terms = course.arithmetic, course.terms
    if len(terms) < 8 or course.nodes or arithmetic.never(course.growing):
        return None
    places = (len(terms) - 1 - j * (len(terms) // 4) for j in range(3))
    new, middle, old = (arithmetic.size(terms[n] / terms[n - 1]) for n in places)
    speeds_up = new / middle - 1 > _PEAK_SPEEDUP * (middle / old - 1) + _PEAK_MARGIN
    near = course.growing & (middle > old) & speeds_up
    return lambda x, error: arithmetic.where(but_not(near, x.exact), course.distance(x.value), 0.0)


def growing_terms(course: Course) -> Test:
    """While terms of one sign grow, only an antilimit or an exact fit can be vouched for.

    The first terms of 50ⁿ/n! say little of those after its peak.
    """

    def test(x: Evidence, error: Size) -> Size:
        runs_away = but_not(course.diverges, course.approaches(x.value))
        return _unknown(course, x, but_not(course.growing, runs_away | x.exact))

    return test


_VANISHED = 2.0**-46  # a difference below this share of the last element is zero: 64 roundings


def polynomial_growth(course: Course) -> Test | None:
    """The antilimit of 1 + 2 + 3 + ... depends on where the counting starts."""
    size, differences = course.arithmetic.size, course.terms[1:][-5:]
    if len(differences) < 3 or course.nodes or course.arithmetic.never(course.diverges):
        return None
    while len(differences) > 1:
        differences = list(map(operator.sub, differences[1:], differences))
    polynomial = course.diverges & (size(differences[0]) <= _VANISHED * size(course.last))
    return lambda x, error: _unknown(course, x, polynomial)


def vague_antilimit(course: Course) -> Test | None:
    """Terms of one sign fall too slowly to have a sum, and the antilimit is not sharp.

    The harmonic series has none, but a method may come to rest somewhere by chance.
    """
    arithmetic, terms = course.arithmetic, course.terms
    if len(terms) < 5 or arithmetic.never(slow := but_not(course.diverges_already, course.growing)):
        return None
    slow &= course.is_smooth & is_positive(arithmetic, terms[-1] / terms[-2])
    return lambda x, error: _unknown(course, x, slow & (FAR * error > course.distance(x.value)))


_OUTLIER_STEPS = 1e6  # an outlier lies this many ordinary steps from its neighbours


def outlier(course: Course) -> Test | None:
    """A late element lies a million steps away, and the next is back. That is no divergence.

    Methods pass over it, as over the 1e30 of a run that failed, and agree on anything.
    """
    arithmetic, size, a = course.arithmetic, course.arithmetic.size, course.terms
    if arithmetic.never(course.diverges):
        return None

    def found() -> list[Truth]:
        places = range(max(course.half, 1), len(a) - 1)
        steps = ((size(a[n]), size(a[n - 1]) + size(a[n] + a[n + 1])) for n in places)
        spikes = (_OUTLIER_STEPS * ordinary < step for step, ordinary in steps)
        return [functools.reduce(operator.or_, spikes, False)]

    is_there = arithmetic.update(course.diverges, [False], found)[0] > 0
    return lambda x, error: arithmetic.where(is_there, course.swing, 0.0)


def _unknown(course: Course, x: Evidence, condition: Truth) -> Size:
    """An error that leaves no digit of the value, where the condition holds."""
    arithmetic = course.arithmetic
    return arithmetic.where(condition, arithmetic.size(x.value) + course.start, 0.0)
