"""The safeguard that an objective gives: a function that the plain iteration never raises."""

from antilimit._errors import InputError

_EARLY_SHARE = 1e-2
"""The early steps end with one that gains less than this share of all that has been gained."""
_SLACK = 1e-6
"""An extrapolation may give back this share of all that has been gained."""
_ROUNDINGS = 1e3
"""An objective is a long sum, so a change below this many roundings of its value means nothing."""
_MOST_RISES = 6
"""A noisy objective rises so often in a row by chance once in 5,040 runs."""


class Descent:
    """Follows the objective along the accepted points. `rounding` is that of g's numbers, relative.

    The first steps decide which optimum is reached, so they are plain ones while `is_early`.
    """

    def __init__(self, value: float, rounding: float) -> None:
        self.is_early = True
        self._highest = self._last = value
        self._rounding, self._steps, self._rises = rounding, 0, 0

    def _slack(self) -> float:
        return _SLACK * (self._highest - self._last) + _ROUNDINGS * self._rounding * abs(self._last)

    def allows(self, value: float) -> bool:
        """Whether an extrapolation to a point with this value may be accepted."""
        return value <= self._last + self._slack()

    def observe(self, value: float) -> None:
        """Take the value at an accepted point."""
        if self.is_early:
            self._steps += 1
            if not self.allows(value):  # as from a start that breaks a constraint
                self._highest, self._rises = max(self._highest, value), self._rises + 1
            elif self._last - value <= _EARLY_SHARE * (self._highest - value):
                self.is_early = False
            if self._rises == self._steps == _MOST_RISES:
                raise InputError(
                    f"the objective rose in each of the first {_MOST_RISES} plain steps, but it is "
                    "minimised; for a likelihood, pass minus its logarithm"
                )
        self._last = value
