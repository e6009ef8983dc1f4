"""A picture of values at their nodes, the fit through them, and the limit."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from antilimit._input import reading
from antilimit._input.data import Holds, Request
from antilimit._numbers.arithmetic import DOUBLES
from antilimit._results import Estimate
from antilimit._results.display import with_error
from antilimit._results.figures import literal, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_INTERPOLATED = 5
"""Without a fit of the method's own, the curve passes through this many of the finest values."""


def draw(sequence: Any, result: Estimate, uncertainties: Any = None) -> "Figure":
    data = reading.read(sequence, Request(Holds.ELEMENTS, uncertainties=uncertainties))
    h = 1 / np.array(data.nodes_at(range(len(data.values))), dtype=float)
    y = np.array([DOUBLES.number(x).real for x in data.values])
    deviations = data.uncertainties and list(map(float, data.uncertainties))
    limit, error = complex(result.value).real, float(result.error)
    power = float(result.details.get("exponent", 1))
    variable = "h" if getattr(sequence, "steps", None) else "1/L" if data.nodes else "1/(n+1)"

    figure = new_figure(1)
    axes = figure.subplots()
    axes.errorbar(h**power, y, deviations, fmt="o", label="values")
    if "amplitudes" in result.details or data.nodes:
        label, grid, curve = _curve(h, y, limit, result.details)
        axes.plot(grid**power, curve, label=label, zorder=1)
    bar = error if np.isfinite(error) else None
    shown = "{} ± {}".format(*with_error(result.value, result.error, result.ok))
    axes.errorbar(0, limit, bar, fmt="s", capsize=4, label=f"limit {shown}")
    axes.set(
        title=literal(f"{result.method}: {result.status}"),
        xlabel=variable if power == 1 else f"({variable})^{power:.3g}",
        ylabel="real part" if data.is_complex else "value",
    )
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    return figure


def _curve(
    h: NDArray[Any], y: NDArray[Any], limit: float, details: Any
) -> tuple[str, NDArray[Any], NDArray[Any]]:
    if "amplitudes" not in details:
        h, y = np.append(h[-_INTERPOLATED:], 0), np.append(y[-_INTERPOLATED:], limit)
        grid = np.linspace(0, h.max(), 200)
        return "interpolation", grid, np.polynomial.Polynomial.fit(h, y, len(h) - 1)(grid)
    exponents = list(details["exponents"])
    grid = np.geomspace(1e-9, 1, 600) * h[-len(exponents) - 2 :].max()
    curve = np.full(len(grid), limit)
    for j, (p, amplitude) in enumerate(zip(exponents, details["amplitudes"], strict=True)):
        curve += (
            complex(amplitude).real * grid ** float(p) * np.log(grid) ** exponents[j + 1 :].count(p)
        )
    return "fit", grid, curve
