"""How far the fixed point still is.

Near it, that distance is (1 - g')⁻¹ applied to the residual. The norm of this inverse is the gain.
It is about 1 / (1 - ρ) for an iteration that converges at the rate ρ, and each step shows a lower
bound on it: the length of the step, over the change that it made in the residual.
"""

import math
from collections import deque

_ERROR_MARGIN = 4
_LEAST_GAIN = 100
_MEMORY = 60
"""So many of the gains that steps have shown are kept."""
_EXPLORING = 40
"""A run of fewer steps may not have met the slowest mode."""


class Accuracy:
    """Follows the lengths of steps and residuals. `rounding` is that of g's numbers, relative."""

    _inherited = 0.0
    _top: float | None = None
    """The largest of `_gains`, if it has been worked out since they changed."""

    def __init__(self, rounding: float, residual: float, size: float, tolerance: float) -> None:
        # A run for few digits is short, and has less time to meet a slow mode.
        self._least_gain = _LEAST_GAIN * math.sqrt(max(tolerance / 1e-8, 1))
        self.rounding, self.residual, self.size = rounding, residual, size
        self._largest = self._least = residual
        self._steps = 0
        self._gains = deque[tuple[float, float]](maxlen=_MEMORY)
        """Each with the residual at which it was seen."""
        self._recent = deque([residual], maxlen=8)

    @property
    def noise(self) -> float:
        return self.rounding * self.size

    def is_at_rounding(self) -> bool:
        return self.residual <= 2 * self.rounding * self.size

    def observe(self, step: float, change: float, residual: float, size: float) -> None:
        """Take the lengths of a step, of the residual's change, of the residual and of g(x)."""
        self.residual, self.size = residual, size
        self._steps += 1
        self._recent.append(residual)
        gain = step / (change + self.noise or math.inf)
        # Steps that only wander in the noise must not push out what real ones have shown.
        if residual < self._least or gain > self.gain():
            self.allow_for(gain)
        # A gain from where the residual was vastly larger belongs to another part of the map.
        while self._gains and self._gains[0][1] * self.rounding**0.7 > residual + self.noise:
            self._gains.popleft()
            self._top = None
        self._least = residual if residual > self._largest else min(self._least, residual)
        self._largest = max(self._largest, residual)

    def allow_for(self, gain: float) -> None:
        drops_top = len(self._gains) == _MEMORY and self._gains[0][0] == self._top
        self._gains.append((gain, self.residual))
        self._top = None if drops_top or self._top is None else max(self._top, gain)

    def inherit(self, gain: float, residual: float) -> None:
        """Count the gain that an earlier search showed, and the residual at which it began."""
        self._inherited, self._largest = gain, max(self._largest, residual)

    def gain(self) -> float:
        """The largest gain that recent steps have shown."""
        if self._top is None:
            self._top = max(self._gains)[0] if self._gains else 0
        return max(self._top, self._inherited)

    def error(self, *, is_noisy: bool = False, noise: float = 0) -> float:
        """If g `is_noisy`, the last residual may be small by chance. Known `noise` counts too."""
        is_young = self._steps < _EXPLORING and self._largest
        # A start near the fixed point has few steps, which may not have met the slowest mode.
        unexplored = self.residual / self._largest if is_young else not self._steps
        # Rounding hides the smallest changes, and with them the largest gains.
        seen = self.gain() * (3 if self.residual < 10 * self.noise else 1)
        least = _LEAST_GAIN if self.is_at_rounding() else self._least_gain
        gain = max(least, unexplored * self.rounding**-0.4, seen)
        residual = max(self._recent) if is_noisy else self.residual
        return _ERROR_MARGIN * gain * (residual + max(self.noise, noise))
