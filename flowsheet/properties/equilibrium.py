"""A vapor and liquids of any composition, for units with stages."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from flowsheet.properties import flashes, models
from flowsheet.properties.component import WATER, Component
from flowsheet.properties.kernels import layout as at
from flowsheet.properties.kernels.phase import tabulate, tabulate_estimates

Array = NDArray[np.float64]


class Equilibrium:
    """K-values and molar enthalpies of one set of components on one package, in SI.

    Mole fractions lie along the last axis, in the order of `names`, and sum to one. `T`, `P` and the leading axes
    broadcast, so one call serves every stage of a column. Enthalpies are on the streams' datum. Nothing freezes.
    A liquid is taken as one solution; `heavy_shares` tells whether it is.
    """

    def __init__(self, components: tuple[Component, ...], model: models.Model | None = None) -> None:
        """For the engine."""
        self._model = model or models.solution(components)
        self.names = tuple(component.name for component in components)

    def ln_K(self, T: ArrayLike, P: ArrayLike, x: Array | None = None, y: Array | None = None) -> Array:
        """ln(y/x) at equilibrium. Without `x` and `y`, an estimate to start from."""
        if x is not None and y is not None:
            return np.asarray(self._table(T, P, x, False, 1)[..., 0, :-1] - self._table(T, P, y, True, 1)[..., 0, :-1])
        shape = np.broadcast_shapes(np.shape(T), np.shape(P))
        found = np.empty((*shape, len(self.names)))
        tabulate_estimates(self._model.table, _flat(T, shape), _flat(P, shape), found.reshape(-1, len(self.names)))
        return found

    def liquid_h(self, T: ArrayLike, P: ArrayLike, x: Array) -> Array:
        return self._table(T, P, x, False, 1)[..., 0, -1]

    def vapor_h(self, T: ArrayLike, P: ArrayLike, y: Array) -> Array:
        return self._table(T, P, y, True, 1)[..., 0, -1]

    def linearized(self, T: ArrayLike, P: ArrayLike, x: Array, vapor: bool) -> Array:
        """A table for each state, whose columns are ln of each fugacity coefficient, and last the enthalpy.

        Its rows are the values; their slopes against ln of each component's moles; and last those against T.
        """
        return self._table(T, P, x, vapor, len(self.names) + 2)

    def second_liquid(self, T: float, P: float, x: Array) -> dict[str, float] | None:
        """The mole fractions of a second liquid that would form in this one, by Michelsen's tangent-plane test."""
        distance, found = flashes.nearest_liquid(self._model, np.array(x, dtype=float), T, P)
        return dict(zip(self.names, found.tolist(), strict=True)) if distance < -1e-7 else None

    def heavy_shares(self, T: float, P: float, x: Array) -> Array | None:
        """The share of each component that settles into the heavier of two liquids; None if there is one."""
        model, n = self._model, len(self.names)
        if not model.separates or len(split := flashes.liquids(model, np.array(x, dtype=float), T, P)) < 2:
            return None
        odds = split[1, at.FRACTIONS + n :] - split[0, at.FRACTIONS + n :] + math.log(split[1, 0] / split[0, 0])
        first, second = (model.density(T, P, row[at.FRACTIONS : at.FRACTIONS + n]) for row in split)
        return np.asarray(1 / (1 + np.exp(np.minimum(-odds if second > first else odds, 300.0))))

    def is_heavy(self, T: float, P: float, x: Array) -> bool:
        """Whether one liquid counts as the heavy one: if the nearest that could form beside it is lighter.

        With none near, a wet solvent does if it is denser than water, and water does if nothing in it is denser.
        """
        model, x, n = self._model, np.array(x, dtype=float), len(self.names)
        distance, other = flashes.nearest_liquid(model, x, T, P)
        if np.isfinite(distance):
            return model.density(T, P, x) > model.density(T, P, other)
        water = next((i for i, c in enumerate(model.components) if c.cas == WATER), None)
        if water is not None and x[water] <= 0.5:
            return model.density(T, P, x) > model.density(T, P, np.eye(n)[water])
        others = (model.density(T, P, pure) for pure in np.eye(n)[(x > 0) & (model.table[at.SEPARATES, :n] > 0)])
        return water is not None and max(others) <= model.density(T, P, np.eye(n)[water])

    def _table(self, T: ArrayLike, P: ArrayLike, x: Array, vapor: bool, rows: int) -> Array:
        n, shape = len(self.names), np.shape(x)[:-1]
        if np.shape(x)[-1:] != (n,):
            raise ValueError(f"give the mole fractions of {n} components along the last axis, in the order of names")
        if not np.shape(T) == np.shape(P) == shape:
            shape = np.broadcast_shapes(np.shape(T), np.shape(P), shape)
        found, states = np.empty((*shape, rows, n + 1)), (_flat(T, shape), _flat(P, shape))
        x = _flat(x, (*shape, n)).reshape(-1, n)
        tabulate(self._model.table, *states, x, vapor, found.reshape(-1, rows, n + 1))
        return found


def _flat(values: ArrayLike, shape: tuple[int, ...]) -> Array:
    found = np.empty(shape)
    found[...] = values
    return found.reshape(-1)
