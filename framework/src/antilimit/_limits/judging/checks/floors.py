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
from antilimit._limits.scales import FAR
from antilimit._numbers.arithmetic import but_not
from antilimit._numbers.sequences import terms_of
from antilimit._numbers.types import Size, Truth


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
        return [size(later) > size(earlier) + 10 * noise * size(second)]

    imminent = arithmetic.update(imminent, [False], beyond_noise)[0] > 0
    return lambda x, error: arithmetic.where(but_not(imminent, x.exact), 5 * course.swing, 0.0)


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
        is_irregular = sum(map(size, changes)) - size(sum(changes)) > 0.02
        quarter, half = (course.elements[j * (count - 1) // 4] for j in (3, 2))
        rate = course.distance(quarter) / (size(quarter - half) + arithmetic.tiny)
        progress = arithmetic.maximum(course.distance(quarter) - course.plain.noise, 0.0)
        return [
            arithmetic.where(is_irregular, progress, 0.0),
            arithmetic.minimum(rate, 1.0),
        ]

    progress, rate = arithmetic.update(course.is_monotone, [0.0, 0.0], last_quarter)

    def test(x: Evidence, error: Size) -> Size:
        # In a dip every method agrees with the last element, and with itself.
        in_a_dip = (20 * rate > 1) & (FAR * course.distance(x.value) < progress)
        doubt = arithmetic.where(in_a_dip, 1.0, course.doubt(x))
        return arithmetic.where(doubt > 1e-6, 20 * progress * arithmetic.sqrt(rate * doubt), 0.0)

    return test


def recent_jumps(course: Course) -> Test | None:
    """Terms of one sign are smooth but for jumps, and one of those is in the last three quarters.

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
        return [
            sum(arithmetic.where((x > 20 * (a + b)) & (a + b < 0.5), x, 0.0) for a, x, b in around)
        ]

    (jumps,) = arithmetic.update(course.is_monotone, [0.0], in_all)
    share = 3 * arithmetic.minimum(jumps, 1.0)
    return lambda x, error: arithmetic.where(
        but_not(x.exact, x.partial), 0.0, share * course.distance(x.value)
    )


def recent_kinks(course: Course) -> Test | None:
    """The sequence is a sawtooth: smooth arcs, with a kink in the last three quarters.

    Prices on a binomial tree are. A method that sees one arc finds where that arc would lead.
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
    kinks = ((x > 30 * (a + b)) & (FAR * x > size(term)) for a, x, b, term in around)
    is_sawtooth = but_not(functools.reduce(operator.or_, kinks, False), course.is_monotone)
    return lambda x, error: arithmetic.where(
        is_sawtooth & x.partial, course.distance(x.value) + course.swing, 0.0
    )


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
        is_vague = but_not(10 * FAR * error > course.step, x.exact)
        return arithmetic.where(faster & away & is_vague, 5 * course.distance(x.value), 0.0)

    return test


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
    turn = last > 30 * second
    if course.holds is Holds.TERMS:
        turn |= last * first > 30 * second * second
    ends = course.is_monotone & turn & (second > 0) & (FAR * last < hump)
    ends &= last > (course.plain.noise if course.holds is Holds.ELEMENTS else 0)
    return lambda x, error: arithmetic.where(but_not(ends, x.exact), hump, 0.0)


def ruined_elements(course: Course) -> Test | None:
    """Cancellation has ruined the last elements, so no value that rests on them is to be trusted.

    (1 + h)^(1/h) at h = 10⁻ᵏ settles on a wrong value before it breaks up. One series on its own is
    then cut short, and this check is for those of a batch.
    """
    arithmetic, (steps, level, is_ruined, _) = course.arithmetic, course.trough
    if arithmetic.never(is_ruined):
        return None
    (sound,) = arithmetic.take(steps, course.elements)
    return lambda x, error: arithmetic.where(
        is_ruined, arithmetic.size(x.value - sound) + 3 * level, 0.0
    )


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
        weak = (size(1 - fine) > 10 * size(fine - rough) + 1e-9) & (reach < 0.1)
        power = count * size(1 - terms[-1] / terms[-2])
        rest = arithmetic.where(power < 1.75, arithmetic.sqrt(reach), reach)
        # The margin is wide, because that part of the tail has a logarithm of 1 - z as a factor.
        return [arithmetic.where(weak, 30 * arithmetic.where(power < 2.5, rest, rest * rest), 0.0)]

    slow = size(terms[-1] - terms[-2]) * count < 4 * size(terms[-2])
    (share,) = arithmetic.update(slow, [0.0], of_the_tail)
    return lambda x, error: arithmetic.where(x.exact, 0.0, share * course.distance(x.value))


def coming_peak(course: Course) -> Test | None:
    """Terms grow, and the logarithms of their ratios rise ever faster, as those of no factorial do.

    1/((n - 25)² + 4) grows so on the near side of its peak, and the far side is unknown.
    """
    arithmetic, terms = course.arithmetic, course.terms
    if len(terms) < 8 or course.nodes or arithmetic.never(course.growing):
        return None
    places = (len(terms) - 1 - j * (len(terms) // 4) for j in range(3))
    new, middle, old = (arithmetic.size(terms[n] / terms[n - 1]) for n in places)
    near = course.growing & (middle > old) & (new / middle - 1 > 1.1 * (middle / old - 1) + 1e-3)
    return lambda x, error: arithmetic.where(but_not(near, x.exact), course.distance(x.value), 0.0)


def growing_terms(course: Course) -> Test:
    """While terms of one sign grow, only an antilimit or an exact fit can be vouched for.

    The first terms of 50ⁿ/n! say little of those after its peak.
    """

    def test(x: Evidence, error: Size) -> Size:
        runs_away = but_not(course.diverges, course.approaches(x.value))
        return _unknown(course, x, but_not(course.growing, runs_away | x.exact))

    return test


def polynomial_growth(course: Course) -> Test | None:
    """The antilimit of 1 + 2 + 3 + ... depends on where the counting starts."""
    size, differences = course.arithmetic.size, course.terms[1:][-5:]
    if len(differences) < 3 or course.nodes or course.arithmetic.never(course.diverges):
        return None
    while len(differences) > 1:
        differences = list(map(operator.sub, differences[1:], differences))
    polynomial = course.diverges & (size(differences[0]) <= 2.0**-46 * size(course.last))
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


def outlier(course: Course) -> Test | None:
    """A late element lies a million steps away, and the next is back. That is no divergence.

    Methods pass over it, as over the 1e30 of a run that failed, and agree on anything.
    """
    arithmetic, size, a = course.arithmetic, course.arithmetic.size, course.terms
    if arithmetic.never(course.diverges):
        return None

    def found() -> list[Truth]:
        places = range(max(course.half, 1), len(a) - 1)
        spikes = (1e6 * (size(a[n - 1]) + size(a[n] + a[n + 1])) < size(a[n]) for n in places)
        return [functools.reduce(operator.or_, spikes, False)]

    is_there = arithmetic.update(course.diverges, [False], found)[0] > 0
    return lambda x, error: arithmetic.where(is_there, course.swing, 0.0)


def _unknown(course: Course, x: Evidence, condition: Truth) -> Size:
    """An error that leaves no digit of the value, where the condition holds."""
    arithmetic = course.arithmetic
    return arithmetic.where(condition, arithmetic.size(x.value) + course.start, 0.0)
