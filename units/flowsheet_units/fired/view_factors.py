"""How much of the diffuse radiation that leaves one surface reaches another."""

from __future__ import annotations

import functools
import itertools
import math

import numpy as np

# The left and right edges of a rectangle, then its lower and upper ones.
Rectangle = tuple[tuple[float, float], tuple[float, float]]

_RINGS = 100


def parallel_rectangles(source: Rectangle, target: Rectangle, gap: float) -> float:
    """The view factor between facing rectangles with parallel edges, `gap` apart. Exact, as a sum over corners."""
    total = 0.0
    for corner in itertools.product((0, 1), repeat=4):
        across, up = source[0][corner[0]] - target[0][corner[1]], source[1][corner[2]] - target[1][corner[3]]
        across_slant, up_slant = math.hypot(across, gap), math.hypot(up, gap)
        term = up * across_slant * math.atan2(up, across_slant) + across * up_slant * math.atan2(across, up_slant)
        if gap:
            term -= gap**2 * math.log(math.hypot(across, up, gap))
        total += (-1) ** sum(corner) * term
    return total / (2 * math.pi * math.prod(high - low for low, high in source))


def facing_disks(diameter: float, gap: float) -> float:
    """The view factor between two equal disks on one axis."""
    return (diameter / (gap + math.hypot(gap, diameter))) ** 2


@functools.lru_cache(maxsize=64)
def tunnel_factor(depth: float, width: float, height: float | None = None) -> float:
    """The share of the radiation entering a hole that comes out behind, when its sides give back all they receive.

    With no `height` the hole is round. Its sides are cut into rings, each at one temperature. That is within 1 % for
    a round hole up to ten diameters deep. A rectangular one has the further error of one temperature around a ring.
    """
    if depth < 1e-4 * width:
        return 1.0
    gaps = np.linspace(0.0, depth, _RINGS + 1)
    if height is None:
        direct = np.array([facing_disks(width, gap) for gap in gaps])
    else:
        section = ((0.0, width), (0.0, height))
        direct = np.array([parallel_rectangles(section, section, gap) for gap in gaps])
    # Exchange areas, over the hole's section: from a mouth to each ring, and between rings by their distance apart.
    from_mouth = -np.diff(direct)
    between = np.concatenate([[0.0], np.diff(direct, 2)])
    rings = np.arange(_RINGS)
    exchange = between[abs(rings[:, None] - rings)]
    leaving = exchange.sum(axis=1) + from_mouth + from_mouth[::-1]
    brightness = np.linalg.solve(np.diag(leaving) - exchange, from_mouth)
    return float(direct[-1] + brightness @ from_mouth[::-1])
