"""What the calls return, and how it is shown and stored."""

from antilimit._results.estimates import Estimate, Prediction, Status

__all__ = ["Estimate", "Prediction", "Status"]
