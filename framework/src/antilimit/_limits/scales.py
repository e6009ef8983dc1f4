"""The round numbers by which sizes are compared. The fitted ones are in `judging.formula`."""

SAFETY = 3
"""A size that is not this many times the noise may be noise."""

FAR = 100
"""An error or a distance is far larger than another if it is this many times larger."""

NOISE_SLACK = 10_000
"""How many times noisier than its type suggests the input may turn out to be."""

ABRUPT = 1e6
"""A fit is exact if steps that were this far above the noise stop at once."""

FIRST_JUDGED = 3
"""The first position at which there are steps enough to compare."""

HISTORY = 6
"""How many past steps are used to estimate the sum of the steps to come."""

TO_SPARE = 3
"""How many further elements must confirm an exact fit."""
