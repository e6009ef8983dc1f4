"""Choose the model of the remainder for each series, and refuse one that the terms contradict."""

import functools
from typing import NamedTuple

import numpy as np

from antilimit_sidi._fit import Array, Fit, Model, fit, from_the_end, rows

_SHAPES = [
    (1, False),
    (2, False),
    (2, True),
    (3, False),
    (3, True),
    (4, False),
    (6, False),
    (8, False),
]
"""The width of each model and whether it takes halves, in the order in which they are tried."""

# These were set on series with a weak factor exp(-εn) or cos εn, beside logarithms and two powers.
_ALL_DIGITS = 2e-14  # a relative error that no other model would improve by much
_SMOOTH = 0.7  # the largest relative change from one ratio of terms to the next
_WIDER = 3  # a wider model must be this much sharper, since among many one fits by chance
_ADVANTAGE = 25  # a model is wrong if growing polynomials divide its misfit by this much...
_CLEAR_ADVANTAGE = 100  # ...and the terms hide a growing part, whatever a wider model says
_MARGIN = 30  # the narrow model may absorb all but this part of what grows


class Choice(NamedTuple):
    rests: Array
    errors: Array
    models: Array
    """The position of each series' model among `models`."""

    @classmethod
    def none(cls, terms: Array) -> "Choice":
        size = terms.shape[1]
        return cls(np.zeros(size, terms.dtype), np.zeros(size) + np.inf, np.zeros(size, int))

    def improve(self, which: Array, found: Fit, model: int, margin: float = 1) -> None:
        wins = found.errors * margin < self.errors[which]
        won = which[wins]
        self.rests[won], self.errors[won] = found.rests[wins], found.errors[wins]
        self.models[won] = model


@functools.lru_cache(maxsize=256)
def models(count: int, skipped: int = 1) -> list[Model]:
    """Those that so many terms can determine, without the first `skipped`.

    Early rows determine the limit more sharply, and late rows follow the model more closely.
    """
    found = []
    for width, halves in _SHAPES:
        first = Model(width, halves, 0).earliest(skipped)
        starts = {0, count // 8 * (width == 1), count // 3} if width < 6 else {count // 6}
        found += [Model(width, halves, x) for x in sorted({max(x, first) for x in starts})]
    return [model for model in found if len(rows(count, model)[0])]


def search(terms: Array, tolerances: Array, skipped: int = 1) -> Choice:
    """Wider models are tried only for the series whose errors are still above their tolerances."""
    count, sums = len(terms), sums_after(terms)
    best, narrow, neighbours = (Choice.none(terms) for _ in range(3))
    if not (candidates := models(count, skipped)):
        return best
    # The newest half adds up without cancelling, and falls no faster than a power of n.
    newest, last = (abs(terms[start:]).sum(axis=0) for start in (count // 2, 3 * count // 4))
    is_slow = (2 * abs(sums[count // 2]) > newest) & (100 * last > newest)
    # Where its terms vanish, a model says that the partial sum is the limit. Only neighbours never
    # vanish together.
    start = candidates[0].first
    ratios = terms[start - 1 :] / terms[start - 2 : -1]
    is_smooth = abs(ratios[1:] / ratios[:-1] - 1) < _SMOOTH
    # The narrow model costs next to nothing, so it is tried until rounding is all that is left.
    finest = np.minimum(tolerances, _ALL_DIGITS * abs(sums[0]))
    for i, model in enumerate(candidates):
        if not np.count_nonzero(left := best.errors > (tolerances if model.width > 1 else finest)):
            break
        if model.width == 1 or model.halves:
            left &= is_smooth[model.first - start :].all(axis=0) & (is_slow | (not model.halves))
        if len(which := left.nonzero()[0]):
            some = slice(None) if len(which) == len(left) else which
            found = fit(terms[:, some], sums[:, some], model)
            best.improve(which, found, i, _WIDER if model.width > 1 else 1)
            if not model.halves:
                (narrow if model.width == 1 else neighbours).improve(which, found, i)

    if not is_slow.any():
        return best
    doubted = np.zeros_like(is_slow)
    kinds = best.models * np.array([x.halves for x in candidates])[best.models]
    for i in set(kinds[is_slow].tolist()):
        which = is_slow & (kinds == i)
        doubted[which] = _has_growing_part(terms[:, which], candidates[i], candidates)
    if not doubted.any():
        return best
    # Neighbours cannot mimic a cut-off, but they do explain a factor such as n + 1000.
    explained = doubted & (_CLEAR_ADVANTAGE * neighbours.errors < narrow.errors)
    # A part that is δ of terms like 1/n^s takes over where about δ^((s-1)/2) of their rest is left.
    rests = np.maximum(abs(best.rests), last)
    share = _MARGIN * (abs(narrow.rests - best.rests) + narrow.errors) / rests
    unknown = rests * np.fmin(share, 1) ** np.minimum(count * abs(terms[-1]) / rests / 2, 1)
    refused = best._replace(errors=np.maximum(best.errors, unknown * doubted))
    return Choice(*(np.where(explained, *pair) for pair in zip(neighbours, refused, strict=True)))


def sums_after(terms: Array) -> Array:
    return np.concatenate([from_the_end(terms), 0 * terms[:1]])


def _has_growing_part(terms: Array, model: Model, candidates: list[Model]) -> Array:
    """Whether a part of the terms grows like n or n² beside the rest, and will take over.

    A weak factor exp(-εn) or cos εn adds such a part, and the terms do not tell how that ends.
    Halves can mimic it, so then the narrower models are asked as well.
    """
    found = _advantage(terms, candidates[0]) > _ADVANTAGE
    if model.halves:
        narrowest = next(x for x in candidates if x.halves)
        found |= _advantage(terms, model) > _ADVANTAGE
        if narrowest != model:
            found |= _advantage(terms, narrowest) > _CLEAR_ADVANTAGE
    return found


def _advantage(terms: Array, model: Model) -> Array:
    """How many times smaller the misfit gets if n or n² multiplies the polynomials.

    A right model fits better as it is. But for terms like 1/n², the growing polynomials span the
    limit too, and so have an unknown to spare. The narrow model gets some degrees in return, and
    in the others the lowest degrees do not count.
    """
    sums = sums_after(terms)
    own, *growing = (fit(terms, sums, model, growth).residuals for growth in range(3))
    least = np.minimum(*growing)
    least = least + 2 * np.minimum(own[-1], least[-1])
    own, least = (own[-4:], least[-7:-3]) if model.width == 1 else (own[2:], least[2:])
    return (own / least).max(axis=0) if len(own) == len(least) else np.zeros(terms.shape[1])
