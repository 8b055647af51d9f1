"""Steady conduction in a rectangle whose faces exchange heat in any way."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from flowsheet import SolveError

Array = NDArray[np.float64]
# W/m² into the body at each of a face's temperatures.
Flux = Callable[[Array], Array]
Side = Literal["left", "right", "bottom", "top"]

_MOST_STEPS = 50
_TOLERANCE = 1e-6
_SLOPE_STEP = 1e-3


@dataclass(frozen=True)
class Field:
    """Temperatures by row from the bottom, and watts into the body for each meter of its depth, by source."""

    x: Array
    y: Array
    T: Array
    heats: Mapping[str, float]

    def mean(self) -> float:
        """Over the volume."""
        return float(np.average(self.T, weights=self._areas()))

    def deviation(self) -> float:
        """The standard deviation over the volume."""
        return float(np.sqrt(np.average((self.T - self.mean()) ** 2, weights=self._areas())))

    def row_deviations(self) -> Array:
        """The standard deviation along each row."""
        shares = _cells(self.x) / self.x[-1]
        return np.asarray(np.sqrt((self.T - (self.T @ shares)[:, None]) ** 2 @ shares))

    def _areas(self) -> Array:
        return np.outer(_cells(self.y), _cells(self.x))


def steady_field(
    x: Array,
    y: Array,
    conductivity: float,
    faces: Mapping[Side, Mapping[str, Flux]],
    start_T: float,
    floor_T: float | None = None,
) -> Field:
    """Finite volumes around evenly spaced nodes that reach the faces, solved by Newton's method. Second order.

    A face that is not listed is insulated. `floor_T` fixes the bottom row, and the heat that this takes is "floor".
    Radiating faces converge from a `start_T` at or above the answer.
    """
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    widths, heights = _cells(x), _cells(y)
    along, up = (sparse.diags([-1.0, 1.0], [0, 1], shape=(len(axis) - 1, len(axis))) for axis in (x, y))
    matrix = conductivity * (
        sparse.kron(sparse.diags(heights), along.T @ along / (x[1] - x[0]), format="csc")
        + sparse.kron(up.T @ up / (y[1] - y[0]), sparse.diags(widths), format="csc")
    )
    index = np.arange(len(x) * len(y)).reshape(len(y), len(x))
    edges = {
        "left": (index[:, 0], heights),
        "right": (index[:, -1], heights),
        "bottom": (index[0], widths),
        "top": (index[-1], widths),
    }
    sources = [(name, flux, *edges[side]) for side, fluxes in faces.items() for name, flux in fluxes.items()]

    def gains(T: Array) -> Array:
        gained = np.zeros(index.size)
        for _, flux, nodes, sizes in sources:
            gained[nodes] += sizes * flux(T[nodes])
        return gained

    T = np.full(index.size, float(start_T))
    fixed = 0 if floor_T is None else len(x)
    T[:fixed] = floor_T or 0.0
    for _ in range(_MOST_STEPS):
        gained = gains(T)
        jacobian = matrix - sparse.diags((gains(T + _SLOPE_STEP) - gained) / _SLOPE_STEP, format="csc")
        # Only differences conduct, and leaving out the level keeps rounding small.
        step = spsolve(jacobian[fixed:, fixed:], (gained - matrix @ (T - T[0]))[fixed:])
        T[fixed:] += step
        if abs(step).max() < _TOLERANCE:
            break
    else:
        raise SolveError(f"its temperature field did not settle in {_MOST_STEPS} steps")
    heats: dict[str, float] = {}
    for name, flux, nodes, sizes in sources:
        heats[name] = heats.get(name, 0.0) + float(sizes @ flux(T[nodes]))
    if fixed:
        heats["floor"] = float((matrix @ (T - T[0]) - gains(T))[:fixed].sum())
    return Field(x, y, T.reshape(index.shape), heats)


def _cells(nodes: Array) -> Array:
    """The size of each node's cell, which is halved at the faces."""
    sizes = np.full(len(nodes), nodes[1] - nodes[0])
    sizes[[0, -1]] /= 2
    return sizes
