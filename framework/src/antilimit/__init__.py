"""Sum a series from a few terms, predict the next ones, and know how far to trust either."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from antilimit import _pickles
from antilimit._errors import (
    AntilimitError,
    AntilimitWarning,
    BreakdownError,
    InputError,
    InputTypeError,
    PluginError,
    TooLargeError,
)
from antilimit._input.problem import Problem
from antilimit._input.series import Series
from antilimit._numbers.elementary import e, exp, log, pi, sqrt
from antilimit._numbers.linear import magnitude, solve
from antilimit._numbers.literals import ExactComplex
from antilimit._numbers.types import Number
from antilimit._plugins.extrapolator import Extrapolation, Extrapolator, Sample
from antilimit._plugins.hooks import hookimpl
from antilimit._plugins.predictor import Forecast, Growth, Predictor, Singularity
from antilimit._plugins.protocol import (
    Cell,
    Method,
    Stencil,
    Transformation,
    rational_option,
)
from antilimit._plugins.registry import get, methods, unregister
from antilimit._plugins.vector import VectorMethod
from antilimit._results import Estimate, Prediction, Status
from antilimit._sums.calls import limit, sum_series

if TYPE_CHECKING:
    from antilimit._approximants.approximant import Approximant
    from antilimit._approximants.from_lattice import approximant
    from antilimit._fixed_points.loop import fixed_point
    from antilimit._fixed_points.mixer import Mixer
    from antilimit._harness.catalogue import catalogue
    from antilimit._harness.comparison import Comparison
    from antilimit._harness.trials import compare
    from antilimit._predictions.growth.asymptotics import asymptotics
    from antilimit._predictions.growth.result import Asymptotics
    from antilimit._predictions.predict import predict
    from antilimit._reader import read_series
    from antilimit._registration.functions import from_function
    from antilimit._registration.register import register, sweep
    from antilimit._sums.accelerator import Accelerator
    from antilimit._sums.products import product
    from antilimit._tables.lattices import remainder_table, table, term_table
    from antilimit._tables.table import Table

    __version__: str

__all__ = [
    "Accelerator",
    "AntilimitError",
    "AntilimitWarning",
    "Approximant",
    "Asymptotics",
    "BreakdownError",
    "Cell",
    "Comparison",
    "Estimate",
    "ExactComplex",
    "Extrapolation",
    "Extrapolator",
    "Forecast",
    "Growth",
    "InputError",
    "InputTypeError",
    "Method",
    "Mixer",
    "Number",
    "PluginError",
    "Prediction",
    "Predictor",
    "Problem",
    "Sample",
    "Series",
    "Singularity",
    "Status",
    "Stencil",
    "Table",
    "TooLargeError",
    "Transformation",
    "VectorMethod",
    "approximant",
    "asymptotics",
    "catalogue",
    "compare",
    "e",
    "exp",
    "fixed_point",
    "from_function",
    "get",
    "hookimpl",
    "limit",
    "log",
    "magnitude",
    "methods",
    "pi",
    "predict",
    "product",
    "rational_option",
    "read_series",
    "register",
    "remainder_table",
    "solve",
    "sqrt",
    "sum_series",
    "sweep",
    "table",
    "term_table",
    "unregister",
]

# Imported on first use, so that a program that sums one series starts quickly.
_DEFERRED = {
    "_sums.accelerator": ["Accelerator"],
    "_approximants.from_lattice": ["approximant"],
    "_predictions.growth.asymptotics": ["asymptotics"],
    "_predictions.growth.result": ["Asymptotics"],
    "_fixed_points.loop": ["fixed_point"],
    "_fixed_points.mixer": ["Mixer"],
    "_registration.functions": ["from_function"],
    "_registration.register": ["register", "sweep"],
    "_predictions.predict": ["predict"],
    "_sums.products": ["product"],
    "_tables.lattices": ["remainder_table", "table", "term_table"],
    "_harness.catalogue": ["catalogue"],
    "_harness.comparison": ["Comparison"],
    "_harness.trials": ["compare"],
    "_reader": ["read_series"],
    "_approximants.approximant": ["Approximant"],
    "_tables.table": ["Table"],
}

_pickles.install_former_modules()

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name == "__version__":
            return import_module("importlib.metadata").version("antilimit")
        for module, names in _DEFERRED.items():
            if name in names:
                globals()[name] = getattr(import_module(f"antilimit.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'antilimit' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
