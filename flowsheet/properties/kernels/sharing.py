"""How a mixture is shared out among up to three phases, for given ratios: Rachford and Rice's problem."""

from __future__ import annotations

import math

import numpy as np

from flowsheet.compiling import compiled
from flowsheet.properties.kernels.layout import FRACTIONS, SHARE, TOTAL, Table, Vector


@compiled
def _first_two(z: Vector, K: Table, third: float, V: float) -> float:
    """The share of the second phase when the third has its own, or the end that it lies beyond. It starts from V."""
    both, at_none, at_all = 1 - third, 0.0, 0.0
    for i in range(len(z)):
        excess = z[i] * (K[1, i] - K[0, i])
        at_none += excess / (third * K[2, i] + both * K[0, i])
        at_all += excess / (third * K[2, i] + both * K[1, i])
    if at_none <= 0 or at_all >= 0:
        return both if at_none > 0 else 0.0
    low, high = 0.0, both
    V = V if 0 < V < both else both / 2
    for _ in range(200):
        value, slope = 0.0, 0.0
        for i in range(len(z)):
            term = (K[1, i] - K[0, i]) / (third * K[2, i] + (both - V) * K[0, i] + V * K[1, i])
            value, slope = value + z[i] * term, slope + z[i] * term * term
        step = value / slope
        if abs(step) < 1e-9 * min(V, both - V):
            return V + step
        low, high = (V, high) if value > 0 else (low, V)
        if high - low < 4e-16 * high:
            break
        V = V + step if low < V + step < high else (low + high) / 2
    return V


@compiled
def share_out(z: Vector, split: Table, finds_shares: bool, K: Table) -> None:
    """Fill in a split's mole fractions from its ratios. `K` has three rows, and gets those fractions over `z`.

    The shares minimize a convex function, so a search for the third phase's, around one for the second's, is sure.
    """
    n, count = len(z), len(split)
    for i in range(n):
        largest = split[0, FRACTIONS + n + i]
        for k in range(1, count):
            largest = max(largest, split[k, FRACTIONS + n + i])
        for k in range(3):
            K[k, i] = math.exp(max(split[k, FRACTIONS + n + i] - largest, -300.0)) if k < count else 0.0
    if finds_shares and count > 1:
        V, third, low, high = split[1, SHARE], 0.0, 0.0, 1.0
        for trial in range(200):
            V = _first_two(z, K, third, V)
            if count == 2:
                break
            # What the third phase would gain from the larger of the others, and how fast that falls.
            larger, value, own, cross, other = 1 if 1 - third < 2 * V else 0, 0.0, 0.0, 0.0, 0.0
            for i in range(n):
                total = third * K[2, i] + (1 - third - V) * K[0, i] + V * K[1, i]
                a, b = (K[2, i] - K[larger, i]) / total, (K[1, i] - K[0, i]) / total
                value, own, cross, other = (
                    value + z[i] * a,
                    own + z[i] * a * a,
                    cross + z[i] * a * b,
                    other + z[i] * b * b,
                )
            step = value / max(own - (cross * cross / other if 0 < V < 1 - third else 0.0), 1e-300)
            low, high = (third, high) if value > 0 else (low, third)
            if abs(step) < 1e-13 * third or high - low <= 4e-16 * high or value == 0:
                break
            start = third + step if trial > 0 else split[2, SHARE]
            third = start if low < start < high else (low + high) / 2
        if third > 1 - 1e-14:
            V, third = 0.0, 1.0
        split[0, SHARE], split[1, SHARE] = 1 - third - V, V
        if count == 3:
            split[2, SHARE] = third
    for i in range(n):
        total = 0.0
        for k in range(count):
            total += split[k, SHARE] * K[k, i]
        for k in range(count):
            K[k, i] /= total
    for k in range(count):
        total = 0.0
        for i in range(n):
            total += z[i] * K[k, i]
        split[k, TOTAL] = total
        for i in range(n):
            split[k, FRACTIONS + i] = z[i] * K[k, i] / total


@compiled
def solved(system: Table) -> bool:
    """Gauss's elimination with row pivoting. The last column is the right side, and becomes the solution."""
    size = len(system)
    for column in range(size):
        pivot = column
        for row in range(column + 1, size):
            if abs(system[row, column]) > abs(system[pivot, column]):
                pivot = row
        for k in range(column, size + 1):
            system[column, k], system[pivot, k] = system[pivot, k], system[column, k]
        for row in range(column + 1, size):
            factor = system[row, column] / system[column, column]
            for k in range(column + 1, size + 1):
                system[row, k] -= factor * system[column, k]
    for done in range(size):
        row = size - 1 - done
        for k in range(row + 1, size):
            system[row, size] -= system[row, k] * system[k, size]
        system[row, size] /= system[row, row]
        if not np.isfinite(system[row, size]):
            return False
    return True
