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

_SHARP_FIT = 100  # a fit has found the pattern if the last step is this many times its error
_FALL_OVER_NOISE = 10  # the fall of the ratios must speed up by this many times their noise
_SWINGS_BACK = 5  # a turn may take the sequence this many times as far as its recent swing...
_STEPS_BACK = 50  # ...but no further than this many of its last steps
_VISIBLE_FALL = 1e-3  # a fit takes account of ratios that fall by more than this share a term...
_SHARP_AT_A_TURN = 1_000  # ...if the last step is this many times its error
_LIKE_A_ZERO = 0.3  # terms of one sign near a zero if their fall is this much like that before one


def change_of_sign(course: Course) -> Test | None:
    """The terms head for a change of sign: their ratios fall, and ever faster.

    Before the first zero of cos(0.15n)/n, nothing tells how far the sums will swing back. With a
    zero d terms ahead, the ratios fall by a share 1/d², which grows by 2/d a term. It grows far
    less where terms merely die away ever faster, and then the floor is far lower.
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
    fall, speedup = size(later / second), size(later / earlier * first / second) - 1
    likeness = arithmetic.minimum(speedup * speedup / (4 * fall), 1.0)
    back = arithmetic.minimum(_SWINGS_BACK * course.swing, _STEPS_BACK * course.step)
    nears_a_zero = course.is_monotone & (likeness > _LIKE_A_ZERO)
    floor = arithmetic.where(nears_a_zero, _SWINGS_BACK * course.swing, likeness * likeness * back)

    def test(x: Evidence, error: Size) -> Size:
        # A fit to the newest elements alone may take the turning point for the limit.
        unsure = error + arithmetic.where(x.partial, x.halved, 0.0)
        foreseen = (fall > _VISIBLE_FALL) & (_SHARP_AT_A_TURN * unsure < course.step)
        is_known = but_not(course.is_wave, x.partial) | but_not(foreseen, course.growing)
        # So may a method that divides by the terms, and it is then very sure of itself.
        ahead = (x.value - course.last) / terms[-1]
        at_the_turn = is_positive(arithmetic, ahead) & (size(ahead) * size(ahead) * fall < 4)
        is_excused = x.exact | but_not(is_known, nears_a_zero & at_the_turn)
        return arithmetic.where(but_not(imminent, is_excused), floor, 0.0)

    return test


def _is_vague(course: Course, error: Size) -> Truth:
    return _SHARP_FIT * error > course.step


_IRREGULAR_RATIOS = 0.02  # ratios whose moves up and down cancel by more than this are irregular
_PROGRESS_TO_COME = 20  # the last quarter's progress may be repeated this many times
_STEPS_OF_PROGRESS = 10  # no more of that progress counts than this many of the newest steps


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
        newest = arithmetic.maximum(course.step, size(course.terms[-3]))
        progress = arithmetic.minimum(progress, _STEPS_OF_PROGRESS * newest)
        return [arithmetic.where(is_irregular, progress, 0.0), arithmetic.minimum(rate, 1.0)]

    progress, rate = arithmetic.update(course.is_monotone, [0.0, 0.0], last_quarter)

    def test(x: Evidence, error: Size) -> Size:
        # In a dip every method agrees with the last element, and with itself.
        in_a_dip = (_PROGRESS_TO_COME * rate > 1) & (FAR * course.distance(x.value) < progress)
        doubt = arithmetic.where(in_a_dip, 1.0, course.doubt(x))
        floor = _PROGRESS_TO_COME * progress * arithmetic.sqrt(rate * doubt)
        return arithmetic.where(in_a_dip | _is_vague(course, error), floor, 0.0)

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


_DISTANCES_AWAY = 5  # the least error, in distances from the value to the next element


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
    if arithmetic.never(faster := but_not(faster, course.diverges | course.is_wave)):
        return None

    def test(x: Evidence, error: Size) -> Size:
        away = course.distance(x.value) > size(course.elements[-2] - x.value)
        floor = _DISTANCES_AWAY * (course.distance(x.value) + course.step)
        return arithmetic.where(
            but_not(faster & away & _is_vague(course, error), x.exact), floor, 0.0
        )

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
    return lambda x, error: arithmetic.where(but_not(ends, x.exact), SAFETY * hump, 0.0)


_SUDDEN_RISE = 30  # a term this many times the two before it starts a monotone sequence anew...
_OUTLIER = 1e6  # ...and one this many times as large is no part of a divergent one


def sudden_rise(course: Course) -> Test | None:
    """A term in the newest half dwarfs those before it, and so may a later one.

    Terms that died away and came back may do so again. Methods also pass over an outlier, such as
    the 1e30 of a run that failed, and then agree on anything.
    """
    arithmetic, count = course.arithmetic, len(course.terms)
    if count < 6 or course.nodes:
        return None
    factor = arithmetic.where(course.is_monotone, _SUDDEN_RISE, _OUTLIER)
    noise = course.plain.noise if course.holds is Holds.ELEMENTS else 0.0

    def highest() -> list[Size]:
        s = list(map(arithmetic.size, course.terms[max(count // 2 - 2, 1) :][-1_000:]))
        found: Size = 0.0
        for a, b, c in zip(s, s[1:], s[2:], strict=False):
            if (rises := c > b) is not False and not arithmetic.never(rises):
                rises &= (c > factor * (a + b + noise)) & (b < _SUDDEN_RISE * a)
                found = arithmetic.where(rises & (c > found), c, found)
        return [found]

    (floor,) = arithmetic.update(course.is_monotone | course.diverges, [0.0], highest)
    return lambda x, error: arithmetic.where(but_not(x.exact, x.partial), 0.0, floor)


def past_the_trough(course: Course) -> Test | None:
    """The sequence all but settled, and then cancellation ruined it or it ran away.

    (1 + h)^(1/h) at h = 10⁻ᵏ settles on a wrong value before it breaks up. A second difference at
    steps 8⁻ᵏ can end as a pure multiple of 64ᵏ, whose antilimit is 0.
    """
    arithmetic, (steps, level, is_ruined, rises) = course.arithmetic, course.trough
    if arithmetic.never(is_ruined | rises):
        return None
    (settled,) = arithmetic.take(steps, course.elements)

    def test(x: Evidence, error: Size) -> Size:
        apart = arithmetic.size(x.value - settled)
        is_off = is_ruined | (rises & (apart > FAR * level))
        return arithmetic.where(is_off, apart + SAFETY * level, 0.0)

    return test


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
_STAIR_STEPS = 1_000  # the next stair is at most this many of the last steps high


def growing_terms(course: Course) -> Test | None:
    """While terms of one sign grow, only an antilimit or an exact fit can be vouched for.

    The first terms of 50ⁿ/n! say little of those after its peak. Nor is there an antilimit if the
    logarithms of the ratios rise ever faster, as before the peak of 1/((n - 25)² + 4). But rough
    terms that have been larger before merely begin another stair.
    """
    arithmetic, size, terms = course.arithmetic, course.arithmetic.size, course.terms
    if arithmetic.never(course.growing):
        return None
    before_a_peak: Truth = False
    if len(terms) >= 8 and not course.nodes:
        places = (len(terms) - 1 - j * (len(terms) // 4) for j in range(3))
        new, middle, old = (size(terms[n] / terms[n - 1]) for n in places)
        speeds_up = new / middle - 1 > _PEAK_SPEEDUP * (middle / old - 1) + _PEAK_MARGIN
        before_a_peak = (middle > old) & speeds_up
    largest = functools.reduce(arithmetic.maximum, map(size, terms[1:]), 0.0)
    is_gentle = size(terms[-1]) < _SUDDEN_RISE * size(terms[-2])
    on_a_stair = but_not(is_gentle & (largest > SAFETY * course.step), course.is_smooth)
    stair = arithmetic.minimum(_SWINGS_BACK * course.swing, _STAIR_STEPS * course.step)

    def test(x: Evidence, error: Size) -> Size:
        runs_away = but_not(course.diverges, course.approaches(x.value) | before_a_peak)
        floor = arithmetic.where(on_a_stair, stair, _unknown(course, x))
        return arithmetic.where(but_not(course.growing, runs_away | x.exact), floor, 0.0)

    return test


_VANISHED = 2.0**-46  # a difference below this share of the last element is zero: 64 roundings


def no_antilimit(course: Course) -> Test | None:
    """The terms diverge like a whole power of n, and so have no single antilimit.

    That of 1 + 2 + 3 + ... depends on where the counting starts. The harmonic series has none, but
    a method may come to rest by chance, so terms that fall as slowly need a sharp antilimit.
    """
    arithmetic, size, terms = course.arithmetic, course.arithmetic.size, course.terms
    if (
        len(terms) < 4
        or course.nodes
        or arithmetic.never(course.diverges | course.diverges_already)
    ):
        return None
    differences = terms[1:][-5:]
    while len(differences) > 1:
        differences = list(map(operator.sub, differences[1:], differences))
    polynomial = course.diverges & (size(differences[0]) <= _VANISHED * size(course.last))
    slow = but_not(course.diverges_already, course.growing) & (len(terms) > 4)
    slow &= course.is_smooth & is_positive(arithmetic, terms[-1] / terms[-2])
    return lambda x, error: arithmetic.where(
        polynomial | (slow & (FAR * error > course.distance(x.value))), _unknown(course, x), 0.0
    )


def _unknown(course: Course, x: Evidence) -> Size:
    """An error that leaves no digit of the value."""
    return course.arithmetic.size(x.value) + course.start
