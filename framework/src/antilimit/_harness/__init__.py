"""Compare methods on series, with or without known answers."""

from antilimit._harness.comparison import Comparison
from antilimit._harness.problems import Problem, catalogue
from antilimit._harness.trials import compare

__all__ = ["Comparison", "Problem", "catalogue", "compare"]
