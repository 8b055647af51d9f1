"""Temperature against enthalpy as a polyline, through phase changes and varying cp.

The corners sit on a fixed temperature grid and on the phase boundaries, not at fractions of the duty. So they enter
and leave the curve smoothly as its ends move, which the solver needs, and they are worked out once per fluid.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from flowsheet.cache import remembered
from flowsheet.properties.curves import T_HIGHEST, T_LOWEST
from flowsheet.properties.package import Fluid, State

_CELL, _MOST_CELLS = 50.0, 512
# A span is halved while its midpoint lies further than this from the chord. The polyline keeps the midpoints, so it
# is within a quarter of this, in kelvin.
_SAG = 0.1
# A saturated end lies on a phase boundary. Within this share of the heat, only rounding puts it on one side.
_AT_END = 1e-9

Corner = tuple[float, float]  # Enthalpy and temperature.


def heating_curve(fluid: Fluid, cold: State, hot: State) -> list[Corner]:
    """Corners from the state of lower enthalpy to the other. Pressure changes in step with enthalpy."""
    if cold.P == hot.P or cold.h == hot.h:
        return _isobar(fluid, cold, hot)
    at_start = _isobar(fluid, cold, fluid.at_PH(cold.P, hot.h, hot.T))
    at_end = _isobar(fluid, fluid.at_PH(hot.P, cold.h, cold.T), hot)
    h = np.unique([corner[0] for corner in at_start + at_end])
    weight = (h - cold.h) / (hot.h - cold.h)
    T_start, T_end = (np.interp(h, *np.transpose(isobar)) for isobar in (at_start, at_end))
    corners = list(zip(h.tolist(), (T_start + weight * (T_end - T_start)).tolist(), strict=True))
    if cold.vapor_fraction == hot.vapor_fraction:
        return corners
    # Blending rounds off a phase boundary that moves with pressure; put it back where the stream meets it.
    for first, last in zip(*(fluid.boundaries_near(end.P, cold, hot) for end in (cold, hot)), strict=False):
        approach = (hot.h - cold.h) - (last.h - first.h)
        if approach and _AT_END < (share := (first.h - cold.h) / approach) < 1 - _AT_END:
            low, high = sorted((first.h, last.h))
            inner = [corner for corner in corners[1:-1] if not low <= corner[0] <= high]
            inner.append((cold.h + share * (hot.h - cold.h), first.T + share * (last.T - first.T)))
            corners = [corners[0], *sorted(inner), corners[-1]]
    return corners


def _isobar(fluid: Fluid, cold: State, hot: State) -> list[Corner]:
    (cold_T, P, low), (hot_T, _, high) = cold[:3], hot[:3]
    corners, cells = [(low, cold_T)], fluid.curve_cells
    first, last = int(max(cold_T, T_LOWEST) / _CELL), int(min(hot_T, T_HIGHEST) / _CELL)
    for index in range(first, last + 1):
        cell = cells.get((P, index)) or _cell(fluid, P, index)
        if first + 1 < index < last - 1:
            corners += cell
            continue
        for corner in cell:  # A cell has few, and a comprehension would cost a call.
            if low < corner[0] < high:
                corners.append(corner)
    corners.append((high, hot_T))
    return corners


def _cell(fluid: Fluid, P: float, index: int) -> list[Corner]:
    """The corners from one grid temperature up to, but without, the next."""
    low, high = fluid.at_TP(index * _CELL, P), fluid.at_TP((index + 1) * _CELL, P)
    states = [low, high]
    if low.vapor_fraction != 1 or high.vapor_fraction != 1:
        states[1:1] = [state for state in fluid.boundaries_near(P, low, high) if low.h < state.h < high.h]
    corners = []
    for start, end in pairwise(states):
        corners += _refined(fluid, start, end)
    return remembered(fluid.curve_cells, (P, index), corners, _MOST_CELLS)


def _refined(fluid: Fluid, start: State, end: State) -> list[Corner]:
    if end.T - start.T < _SAG / 4 or end.h <= start.h:
        return [(start.h, start.T)]
    middle = fluid.at_TP((start.T + end.T) / 2, start.P)
    if abs((middle.h - start.h) / (end.h - start.h) - 0.5) * (end.T - start.T) < _SAG:
        return [(start.h, start.T), (middle.h, middle.T)]
    return _refined(fluid, start, middle) + _refined(fluid, middle, end)
