"""Composite curves and the problem table, by sorting: n log n in the pieces."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowsheet.pinch.loads import DECIMALS, Load, Pieces, Vector

# Heat flows below this share of all the duties are rounding.
_ZERO = 1e-9


class Curve(NamedTuple):
    """Heat against rising temperature. Each temperature stands twice: before, and after, the heat that is at it."""

    T: Vector
    heat: Vector

    def at(self, T: Vector) -> Vector:
        """Its heat at temperatures that stand twice in the same way, and that include its own."""
        levels, before, after = self.T[::2], self.heat[::2], self.heat[1::2]
        index = np.clip(np.searchsorted(levels, T, side="right") - 1, 0, None)
        following = np.minimum(index + 1, len(levels) - 1)
        span = levels[following] - levels[index]
        share = np.divide(T - levels[index], span, out=np.zeros_like(T), where=span > 0)
        is_before = (levels[index] > T) | ((levels[index] == T) & (np.arange(len(T)) % 2 == 0))
        return np.where(is_before, before[index], after[index] + share * (before[following] - after[index]))

    def corners(self) -> list[tuple[float, float]]:
        """(Heat, temperature), without repeats."""
        return list(dict.fromkeys(zip(self.heat.tolist(), self.T.tolist(), strict=True)))


def summed(low: Vector, high: Vector, amounts: Vector) -> Curve:
    """The sum of amounts, each spread evenly between its two temperatures, from the coldest up."""
    low, high = low.round(DECIMALS), high.round(DECIMALS)
    levels, places = np.unique(np.append(low, high), return_inverse=True)
    starts, ends, level = places[: len(low)], places[len(low) :], low == high
    slopes = np.divide(amounts, high - low, out=np.zeros_like(amounts), where=~level)
    # A nearly level piece has a vast slope, whose rounding would otherwise linger in the running sum.
    changes = np.zeros(len(levels), dtype=np.longdouble)
    np.add.at(changes, places, np.append(slopes, -slopes).astype(np.longdouble))
    active = np.cumsum(np.bincount(starts, minlength=len(levels)) - np.bincount(ends, minlength=len(levels)))
    rises = np.zeros(2 * len(levels))
    rises[1::2] = np.bincount(starts, amounts * level, len(levels))
    rises[2::2] = (np.cumsum(changes) * (active > 0))[:-1] * np.diff(levels)
    return Curve(np.repeat(levels, 2), np.cumsum(rises))


def composite(pieces: Pieces, hot: bool) -> Curve:
    side = pieces.where((pieces.sign > 0) == hot)
    return summed(side.low, side.high, side.duty)


def profile(load: Load, dtmin: float) -> Curve:
    """One load's heat against shifted temperature."""
    pieces = Pieces.of([load])
    return summed(*pieces.shifted(dtmin), pieces.duty)


def cascade(pieces: Pieces, dtmin: float) -> Curve:
    """The grand composite curve: the heat that flows down past each shifted temperature.

    It starts at the cold utility target and ends at the hot one.
    """
    T, surplus = summed(*pieces.shifted(dtmin), pieces.sign * pieces.duty)
    flows = surplus.max() - surplus
    return Curve(T, np.where(flows > negligible(pieces), flows, 0.0))


def negligible(pieces: Pieces) -> float:
    return _ZERO * float(pieces.duty.sum())


def pinches(grand: Curve) -> list[float]:
    """From the hottest down. A zero at an end of the cascade is a threshold, and no pinch."""
    T, heat = grand
    at_ends = ((T[0] == T) & (heat[0] == 0)) | ((T[-1] == T) & (heat[-1] == 0))
    return [float(found) for found in np.unique(T[(heat == 0) & ~at_ends])[::-1]]


def with_optional_heat_trimmed(pieces: Pieces, dtmin: float) -> Pieces:
    """Optional heat is used from its hot end, and only as far as it saves heating."""
    optional = pieces.optional > 0
    if not optional.any():
        return pieces
    without = cascade(pieces.where(~optional), dtmin).heat[-1] if not optional.all() else 0.0
    wanted = without - cascade(pieces, dtmin).heat[-1]
    if wanted <= negligible(pieces):
        return pieces.where(~optional)
    low, high = pieces.shifted(dtmin)
    T, below = summed(low[optional], high[optional], pieces.duty[optional])
    spare = max(below[-1] - wanted, 0.0)
    index = min(int(np.searchsorted(below, spare, side="right")), len(below) - 1)
    part = (spare - below[index - 1]) / (below[index] - below[index - 1])
    cut = T[index - 1] + part * (T[index] - T[index - 1])
    sloped = np.clip(np.divide(high - cut, high - low, out=np.zeros_like(low), where=high > low), 0, 1)
    level = np.where(low == cut, 1 - part if T[index] == T[index - 1] else 0.0 if part < 0.5 else 1.0, low > cut)
    kept = np.where(optional, np.where(high > low, sloped, level), 1.0)
    trimmed = pieces._replace(low=pieces.high - kept * (pieces.high - pieces.low), duty=pieces.duty * kept)
    return trimmed.where(kept > 0)


class Intervals(NamedTuple):
    """Where two composite curves face each other: the edges in heat, and each curve's piece along each interval."""

    hot: Curve
    cold: Curve
    edges: Vector
    hot_index: NDArray[np.intp]
    cold_index: NDArray[np.intp]

    @classmethod
    def between(cls, hot: Curve, cold: Curve, offset: float) -> Intervals:
        """The cold curve starts `offset` watts along the hot one."""
        cold = Curve(cold.T, cold.heat + offset)
        edges = np.unique(np.clip(np.append(hot.heat, cold.heat), offset, min(hot.heat[-1], cold.heat[-1])))
        edges = edges[np.append(True, np.diff(edges) > 10 * _ZERO * hot.heat[-1])]
        middles = (edges[:-1] + edges[1:]) / 2
        return cls(hot, cold, edges, np.searchsorted(hot.heat, middles), np.searchsorted(cold.heat, middles))

    def along(self, values: Vector, hot: bool) -> tuple[Vector, Vector]:
        """Values that go with one curve's corners, at the start and at the end of each interval."""
        heat, index = (self.hot.heat, self.hot_index) if hot else (self.cold.heat, self.cold_index)
        slopes = (values[index] - values[index - 1]) / (heat[index] - heat[index - 1])
        start, end = (values[index] - slopes * (heat[index] - edges) for edges in (self.edges[:-1], self.edges[1:]))
        return start, end

    def approaches(self) -> tuple[Vector, Vector]:
        hot, cold = self.along(self.hot.T, hot=True), self.along(self.cold.T, hot=False)
        return hot[0] - cold[0], hot[1] - cold[1]


def threshold(pieces: Pieces, grand: Curve) -> float | None:
    """If one utility is not needed, the largest ΔTmin, alike for all streams, at which that holds."""
    if (grand.heat[0] and grand.heat[-1]) or not pieces.has_both_sides:
        return None
    hot, cold = composite(pieces, hot=True), composite(pieces, hot=False)
    facing = Intervals.between(hot, cold, max(hot.heat[-1] - cold.heat[-1], 0.0))
    return round(float(np.append(*facing.approaches()).min()), DECIMALS) if len(facing.edges) > 1 else None
