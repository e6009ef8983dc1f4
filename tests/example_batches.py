"""A batch of series for ln(1+z)/z that several tests use."""

import numpy as np
from series_examples import floats, log_series

C = np.array(floats(log_series(11)))
Z = np.linspace(-0.8, 3, 39)
TERMS = C * Z[:, None] ** np.arange(11)


def awkward():
    """Ordinary series, and among them one of each kind that needs another path."""
    rows = TERMS.copy()
    rows[1] *= 1e-200
    rows[2] *= 1e200
    rows[3, 1::2] = 0
    rows[4, 5:] = 0
    rows[5, 4] = 0
    rows[6] = 0.5 ** np.arange(11)
    rows[7] = 1
    rows[9] = 0
    return rows
