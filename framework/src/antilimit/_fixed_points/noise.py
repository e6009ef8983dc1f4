"""The fixed point of a noisy map, such as a step of Monte Carlo EM.

Where the residual is mostly noise, the steps of a search show neither the way on nor the gain. So
the residual is averaged at one point, and its derivative is measured by differences that are wide
beside the noise. Newton's step follows, until the mean residual cannot be told from 0.
"""

import math

import numpy as np

from antilimit._fixed_points.history import Model
from antilimit._fixed_points.outcome import Call, Ending, Goal, Outcome
from antilimit._numbers.vectors import Floats, norm

_NUDGE, _STEEPEST = 1e-6, 100
"""A nudge is this share of the residual. A g that changes so many times more is noisy."""

_SAMPLES = 16
_CHANCE = 2.5
"""A mean residual within this many standard errors cannot be told from 0."""
_ERROR_MARGIN = 3
_MOST_ROUNDS = 6

_FIRST_WIDTH = 12
"""Of a difference, in lengths of the noise. A narrow one sees little of g's curvature."""
_LEAST_SIGNAL = 4
"""A difference must change the residual by this many lengths of the noise, in every direction."""
_MOST_CURVATURE = 0.25
"""Of the change that a difference makes, this share may be even in its sign."""
_MOST_DIRECTIONS = 30
_SPANNED = 1e-4
"""A vector lies in the known directions if no more than this share of it is outside them."""


def nudged(last: Call, rounding: float) -> Floats:
    """A point so near the last that only noise could change g by much."""
    residual = last.gx - last.x
    return last.x + residual * max(_NUDGE, 4 * rounding * norm(last.gx) / norm(residual))


def is_noise(last: Call, x: Floats, gx: Floats) -> bool:
    """Whether g changed by more than a nudge to x explains."""
    return norm(gx - last.gx) > _STEEPEST * norm(x - last.x)


class Slopes:
    """Measures a `Model` by Arnoldi's process, with central differences of the given `width`."""

    def __init__(self, residual: Floats, width: float) -> None:
        self.width, self.is_complete = width, False
        self._residual, self._ahead = residual, list[Floats]()
        self._next = residual / norm(residual) if residual.any() else np.eye(1, len(residual))[0]
        self.model = Model(*np.zeros((2, 0, len(residual))))
        self._gains = list[float]()

    def step(self) -> Floats:
        """The step from the centre to the point whose residual is wanted next."""
        return self._next * (-self.width if self._ahead else self.width)

    def take(self, residual: Floats, noise: float) -> bool:
        """Returns whether the residuals still fit a linear map with this much noise."""
        if not self._ahead:
            self._ahead.append(residual)
            return True
        ahead = self._ahead.pop()
        odd, even = (ahead - residual) / 2, (ahead + residual) / 2 - self._residual
        directions = np.vstack([self.model.directions, self._next])
        self.model = Model(directions, np.vstack([self.model.images, odd / self.width]))
        self._gains.append(self.model.gain())
        rest = odd
        for _ in range(2):  # Gram-Schmidt needs a second pass where much cancels
            rest = rest - directions @ rest @ directions
        self.is_complete = norm(rest) <= _SPANNED * norm(odd)
        self._next = rest / (norm(rest) or 1)
        return norm(even) <= _MOST_CURVATURE * norm(odd) + _CHANCE * noise

    @property
    def is_over(self) -> bool:
        return self.is_complete or len(self._gains) == _MOST_DIRECTIONS

    def gain(self) -> float:
        """The gain so far. If directions were left out, it is taken to go on growing as it has."""
        if not self._gains:
            return 0
        growth = self._gains[-1] / self._gains[len(self._gains) // 2]
        return self._gains[-1] * (growth**2 if self.is_over and not self.is_complete else 1)

    def least_width(self, noise: float) -> float:
        """How wide differences must be for the noise not to hide the gain."""
        return self._gains[-1] * noise * _LEAST_SIGNAL if self._gains else 0


class Averaging:
    """Newton's method on mean residuals, from a point x whose residual is mostly noise.

    It computes in units of each component's noise. It ends without an `outcome` where no linear
    model holds, or where differences would have to be wider than `scale`.
    """

    def __init__(self, x: Floats, scale: float, goal: Goal, *, follows: bool) -> None:
        self.is_over = self.is_at_rest = False
        self.outcome: Outcome | None = None
        self._centre, self._scale, self._goal, self._follows = x, scale, goal, follows
        self._samples = list[Floats]()
        self._mean, self._units, self._noise = 0 * x, np.ones_like(x), 0.0
        self._slopes: Slopes | None = None
        self._rounds, self._moved = 0, math.inf

    @property
    def level(self) -> float:
        """The length of the noise, in the units of x."""
        return self._noise * float(self._units.mean())

    def proposal(self) -> Floats:
        if self._slopes is None or len(self._samples) < _SAMPLES:
            return self._centre
        return self._centre + self._units * self._slopes.step()

    def take(self, x: Floats, gx: Floats | None, objective: float | None) -> None:
        # The user's loop may have moved the point, as by clipping it.
        is_moved = self._rounds and norm((x - self.proposal()) / self._units) > self._noise
        if gx is None or is_moved:
            self.is_over = True
        elif self._slopes is None or len(self._samples) < _SAMPLES:
            self._centre = x
            self._samples.append(gx - x)
            if len(self._samples) == _SAMPLES:
                self._average()
        elif not self._slopes.take((gx - x) / self._units, self._noise):
            self.is_over = True
        elif (needed := self._slopes.least_width(self._noise)) > self._slopes.width:
            self._measure(2 * min(needed, 4 * self._slopes.width))
        elif self._slopes.is_over:
            self._move(self._slopes)

    def _average(self) -> None:
        samples = np.array(self._samples)
        largest = abs(samples).max() or 1  # so that squares stay in range
        spreads = (samples / largest).std(axis=0, ddof=1) * largest
        # A g that remembers its calls, as with a warm-started solver, comes to repeat its value.
        early, late = (norm(np.ptp(half, axis=0)) for half in np.split(samples, 2))
        self._rounds += 1
        if late <= early / 10 or self._rounds > _MOST_ROUNDS:
            self.is_over = True
            return
        if self._slopes is None:
            # A component without noise of its own is still moved by the others.
            shares = abs(self._centre) / (norm(self._centre) or 1)
            self._units = np.maximum(spreads, shares * norm(spreads) / 3)
            self._units[self._units == 0] = spreads.mean()
        self._mean, self._noise = samples.mean(axis=0) / self._units, norm(spreads / self._units)
        self.is_at_rest = norm(self._mean) <= _CHANCE * self._noise / math.sqrt(_SAMPLES)
        if self._slopes is None:
            self._measure(_FIRST_WIDTH * self._noise)
        elif self.is_at_rest and self._moved < self._slopes.width / 2:
            self._finish(self._slopes)
        else:
            self._measure(self._slopes.width)

    def _measure(self, width: float) -> None:
        self._slopes = Slopes(self._mean, width)
        is_first = width <= _FIRST_WIDTH * self._noise
        self.is_over = not is_first and norm(self._units * self._slopes.step()) > self._scale

    def _move(self, slopes: Slopes) -> None:
        model = slopes.model
        if self._follows and model.growth() > 0:  # the plain iteration would leave this point
            self.is_over = True
        elif self.is_at_rest:
            self._finish(slopes)
        else:
            step = np.linalg.lstsq(model.images.T, -self._mean, rcond=None)[0] @ model.directions
            self._centre, self._moved = self._centre + self._units * step, norm(step)
            self._samples.clear()

    def _finish(self, slopes: Slopes) -> None:
        residual = norm(self._mean) + 2 * self._noise / math.sqrt(_SAMPLES)
        errors = _ERROR_MARGIN * slopes.gain() * residual * self._units
        error = float(errors.max())
        ending = Ending.REACHED if self._goal.is_met(self._centre, error, errors) else Ending.NOISY
        diverges = not self._follows or slopes.model.repels()
        self.is_over, self.outcome = True, Outcome(self._centre, error, ending, diverges)
