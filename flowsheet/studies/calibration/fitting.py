"""Weighted least squares, and how well the data determine what was fitted."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowsheet.errors import SolveError

Vector = NDArray[np.float64]
# Of a parameter's size. The solver's own error, 1e-8, then spoils a slope by about 1e-4.
_STEP = 1e-4
# Parameters are not told apart if some blend of them moves the readings by less than this share of what each does.
_SEPARATION = 0.01
_Z95 = 1.959963984540054


class Fit(NamedTuple):
    """`margins` are half the 95 % intervals; infinite for the `unseen`, and within each group that is `tangled`."""

    values: Vector
    residuals: Vector
    margins: Vector
    unseen: list[int]
    tangled: list[list[int]]
    # The chance of a fit at least this poor, if the model and the uncertainties are right.
    chance: float | None


def fit(
    residuals_at: Callable[[Sequence[Vector]], Sequence[Vector]],
    start: Vector,
    sizes: Vector,
    low: Vector,
    high: Vector,
) -> Fit:
    """`residuals_at` gives the misses, in standard deviations, at several sets of values; NaN where one fails."""
    from scipy.optimize import least_squares

    # Scaled to start at one, since SciPy takes its first stride from the size of the start.
    def values(u: Vector) -> Vector:
        return np.asarray(np.clip(start + (u - 1) * sizes, low, high))

    def slopes(u: Vector) -> Vector:
        here, columns = values(u), []
        moves = np.diag(_STEP * sizes * np.where(here + _STEP * sizes < high, 1, -1))
        base, *ahead = residuals_at([here, *(here + moves)])
        for index, found in enumerate(ahead):
            move = moves[index]
            if np.isnan(found).any():
                move = -move
                (found,) = residuals_at([here + move])
            if np.isnan(found).any():
                raise SolveError("the plant has no solution on either side of the values that the fit has reached")
            columns.append((found - base) / (move[index] / sizes[index]))
        return np.transpose(columns)

    bounds = 1 + (low - start) / sizes, 1 + (high - start) / sizes
    options = {"xtol": 1e-7, "ftol": 1e-7, "gtol": 1e-9, "max_nfev": 50 + 20 * len(start)}
    found = least_squares(lambda u: residuals_at([values(u)])[0], np.ones(len(start)), slopes, bounds, **options)
    if found.status == 0:
        raise SolveError(f"the fit did not settle in {found.nfev} steps; fit fewer parameters, or give them ranges")
    return _judged(values(found.x), found.fun, found.jac, sizes)


def _judged(values: Vector, residuals: Vector, slopes: Vector, sizes: Vector) -> Fit:
    from scipy.stats import chi2

    strengths = np.linalg.norm(slopes, axis=0)
    seen = np.flatnonzero(strengths > 1e-2)
    margins, tangled, rank = np.full(len(values), np.inf), list[list[int]](), 0
    if len(seen):
        scaled = slopes[:, seen] / strengths[seen]
        squares, directions = np.linalg.eigh(scaled.T @ scaled)
        firm = squares > _SEPARATION**2
        rank = int(firm.sum())
        margins[seen] = np.sqrt((directions[:, firm] ** 2 / squares[firm]).sum(axis=1)) / strengths[seen] * sizes[seen]
        loose = np.abs(directions[:, ~firm] @ directions[:, ~firm].T) > 0.01
        groups = dict.fromkeys(tuple(seen[row].tolist()) for row in loose if row.any())
        tangled = [list(group) for group in groups if not any(set(group) < set(other) for other in groups)]
        margins[[index for group in tangled for index in group]] = np.inf
    spare, misfit = len(residuals) - rank, float(residuals @ residuals)
    # A fit that is poorer than the uncertainties allow widens the intervals in proportion.
    widening = max(misfit / spare, 1.0) ** 0.5 if spare > 0 else 1.0
    unseen = [index for index in range(len(values)) if index not in seen]
    return Fit(
        values,
        residuals,
        _Z95 * widening * margins,
        unseen,
        tangled,
        float(chi2.sf(misfit, spare)) if spare > 0 else None,
    )
