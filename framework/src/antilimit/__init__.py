"""Sum a series from a few terms, predict the next ones, and know how far to trust either."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from antilimit._calls import limit, predict, sum_series
from antilimit._errors import (
    AntilimitError,
    AntilimitWarning,
    BreakdownError,
    InputError,
    InputTypeError,
    PluginError,
    TooLargeError,
)
from antilimit._hooks import hookimpl
from antilimit._numbers.linear import magnitude, solve
from antilimit._numbers.literals import ExactComplex
from antilimit._protocol import (
    Cell,
    Forecast,
    Method,
    Number,
    Predictor,
    Stencil,
    Transformation,
    rational_option,
)
from antilimit._registry import get, methods, register, unregister
from antilimit._results import Estimate, Prediction, Status
from antilimit._series import Series

if TYPE_CHECKING:
    from antilimit._approximant import Approximant, approximant
    from antilimit._estimates.accelerator import Accelerator
    from antilimit._harness import Comparison, Problem, catalogue, compare
    from antilimit._reader import read_series
    from antilimit._tables import Table, remainder_table, table, term_table

__all__ = [
    "Accelerator",
    "AntilimitError",
    "AntilimitWarning",
    "Approximant",
    "BreakdownError",
    "Cell",
    "Comparison",
    "Estimate",
    "ExactComplex",
    "Forecast",
    "InputError",
    "InputTypeError",
    "Method",
    "Number",
    "PluginError",
    "Prediction",
    "Predictor",
    "Problem",
    "Series",
    "Status",
    "Stencil",
    "Table",
    "TooLargeError",
    "Transformation",
    "approximant",
    "catalogue",
    "compare",
    "get",
    "hookimpl",
    "limit",
    "magnitude",
    "methods",
    "predict",
    "rational_option",
    "read_series",
    "register",
    "remainder_table",
    "solve",
    "sum_series",
    "table",
    "term_table",
    "unregister",
]

# Imported on first use, so that a program that sums one series starts quickly.
_DEFERRED = {
    "_approximant": ["Approximant", "approximant"],
    "_estimates.accelerator": ["Accelerator"],
    "_harness": ["Comparison", "Problem", "catalogue", "compare"],
    "_reader": ["read_series"],
    "_tables": ["Table", "remainder_table", "table", "term_table"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _DEFERRED.items():
            if name in names:
                return getattr(import_module(f"antilimit.{module}"), name)
        raise AttributeError(f"module 'antilimit' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
