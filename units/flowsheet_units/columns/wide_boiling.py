"""A first profile from one flash of all the feeds, for absorbers, strippers and columns with a wide boiling range.

Where a gas meets a heavy liquid, the energy balances set the temperatures, and bubble points say nothing.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from flowsheet import SolveError, Stream
from flowsheet_units.columns import kernels as at
from flowsheet_units.columns.cascade import BOTTOMS, Cascade, Profile, Target
from flowsheet_units.columns.mixture import Array, fractions
from flowsheet_units.columns.start import Operation, Sketch

_BOILED = (0.005, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98)
_LEAST_FLOW = 1e-3
_SWEEPS = (4, 8, 16, 32, 64)


def flashed(sketch: Sketch, operation: Operation, targets: Sequence[Target]) -> tuple[Operation, Profile] | None:
    """Every stage as that flash, if it has two phases. With no condenser, its flows follow from the flash too."""
    cascade = sketch.cascade
    if cascade.condenser:
        shares: Sequence[float | None] = [1 - float(np.clip(operation.outlets[BOTTOMS], 0.02, 0.98))]
    else:
        shares = _BOILED if cascade.reboiler else [None]
    if not (flashes := [(whole, _summary(cascade, whole)) for whole in _flashes(cascade, shares)]):
        return None
    whole, summary = min(flashes, key=lambda x: np.nan_to_num(sum(t.miss(x[1]) ** 2 for t in targets), nan=np.inf))
    L, V, draws = sketch.overflow(operation)
    if not cascade.condenser:
        top, rest = whole.vapor_fraction, 1 - sketch.sides.sum()
        operation = Operation(np.array([top * rest, (1 - top) * rest, *sketch.sides]), float(cascade.feeds[0].sum()))
        # The vapor goes evenly from what enters at the bottom to what leaves at the top.
        rising = np.cumsum(cascade.feed_vapor.sum(axis=-1)[::-1])[::-1] + summary[at.BOILUP]
        V = np.maximum(rising + (top * rest - rising[0]) * np.linspace(1, 0, len(L)), _LEAST_FLOW)
        L = np.maximum(np.append(V[1:], 0.0) + np.cumsum(cascade.feeds.sum(axis=-1)) - V[0], _LEAST_FLOW)
        drawn = zip(cascade.draws, (*sketch.sides, *sketch.pumped), strict=True)
        draws = np.log([flow / (V if draw.vapor else L)[draw.stage] for draw, flow in drawn])
    y, x = (cascade.mixture.array(part.mole_fractions) + 1e-40 for part in whole.phases())
    return operation, Profile(x * L[:, None], y * V[:, None], np.full(len(L), whole.T), draws)


def swept(cascade: Cascade, start: Profile) -> Iterator[Profile]:
    """An absorber as adiabatic flashes in counterflow, after ever more sweeps. Each flash finds its own liquids."""
    if cascade.condenser or cascade.reboiler or cascade.draws:
        return
    mixture, T, P = cascade.mixture, start.T.copy(), cascade.P

    def with_heat(flows: Array, h: Callable[[Array, Array, Array], Array]) -> Array:
        """A row of flows and their enthalpy for each stage, and one of zeros for what lies beyond either end."""
        return np.pad(np.column_stack([flows, flows.sum(axis=-1) * h(T, P, fractions(flows))]), ((0, 1), (0, 0)))

    liquid = with_heat(start.liquid, mixture.equilibrium.liquid_h)
    vapor = with_heat(start.vapor, mixture.equilibrium.vapor_h)
    fed = np.column_stack([cascade.feeds, cascade.feed_heat + cascade.feeds @ cascade.datum])
    for sweeps in _SWEEPS:
        for j in [*reversed(range(len(T))), *range(len(T))] * sweeps:
            *flows, heat = (fed[j] + liquid[j - 1] + vapor[j + 1]).tolist()
            named = dict(zip(mixture.names, flows, strict=True))
            whole = mixture.feed.with_flows(named, T=float(T[j]), P=float(P[j]), enthalpy_flow=heat)
            if not 0 < whole.vapor_fraction < 1:
                return
            vapor[j], liquid[j] = ([*mixture.array(x.mole_flows) + 1e-40, x.enthalpy_flow] for x in whole.phases())
            T[j] = whole.T
        yield Profile(liquid[:-1, :-1].copy(), vapor[:-1, :-1].copy(), T.copy(), start.draws)


def _flashes(cascade: Cascade, shares: Sequence[float | None]) -> Iterator[Stream]:
    for share in shares:
        with contextlib.suppress(SolveError):
            whole = cascade.mixture.feed.at(P=float(cascade.P.mean()), vapor_fraction=share)
            if 0 < whole.vapor_fraction < 1:
                yield whole


def _summary(cascade: Cascade, whole: Stream) -> Array:
    """As if the column were that flash, and all its heat raised boil-up."""
    mixture = cascade.mixture
    summary, feed = cascade.pick(at.ONE), mixture.feed
    summary[: 2 * len(mixture.z)] = (
        np.concatenate([mixture.array(x.mole_flows) for x in whole.phases()]) / feed.mole_flow
    )
    heat = max((whole.enthalpy_flow - feed.enthalpy_flow) / feed.mole_flow, 1.0) * cascade.reboiler
    summary[[at.REBOILER_DUTY, at.BOILUP, at.BOTTOM_T]] = heat, heat / at.HEAT_SCALE, whole.T
    return summary
