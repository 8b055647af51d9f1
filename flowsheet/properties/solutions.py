"""An ideal gas over a liquid solution: Raoult's law, with or without activity coefficients."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flowsheet.properties.component import Component
from flowsheet.properties.curves import P_STANDARD
from flowsheet.properties.equilibrium import Array, Equilibrium
from flowsheet.quantities.symbols import R

# ln of the activity coefficients of the volatile components. It must take a complex T.
Activity = Callable[[NDArray[Any], Array], NDArray[Any]]

_COMPLEX_STEP = 1e-20


class Solution(Equilibrium):
    _substitutions = 4

    def __init__(self, components: tuple[Component, ...], activity: Activity | None = None) -> None:
        super().__init__(components)
        self._activity, self._volatile = activity, np.array([c.phase == "volatile" for c in components])
        self._may_separate, self._boils = self._volatile, np.array([c.phase in ("gas", "volatile") for c in components])

    def _ln_gamma(self, T: NDArray[Any], x: Array) -> NDArray[Any]:
        if self._activity is None or self._volatile.sum() < 2:
            return np.zeros(x.shape)
        solvents = x[..., self._volatile] + 1e-100
        own = self._activity(T, solvents / solvents.sum(axis=-1, keepdims=True))
        ln_gamma = np.zeros((*own.shape[:-1], len(self.names)), dtype=own.dtype)
        ln_gamma[..., self._volatile] = own
        return ln_gamma

    def _excess_h(self, T: Array, x: Array) -> Array:
        slope = self._ln_gamma(T + 1j * _COMPLEX_STEP, x).imag / _COMPLEX_STEP
        return np.asarray(-R * T**2 * (x * slope).sum(axis=-1))

    def second_liquid(self, T: float, P: float, x: Array) -> dict[str, float] | None:
        return super().second_liquid(T, P, x) if self._activity else None

    def _estimate(self, T: Array, P: Array) -> Array:
        return self._pure.raoult_ln_K(T, P)

    def _ln_phi(self, T: Array, P: Array, x: Array, vapor: bool) -> Array:
        if vapor:
            return np.zeros(x.shape)
        ln_phi = self._estimate(T, P) + self._ln_gamma(T, x)
        if not self._boils.all():  # What never boils goes along with the liquid, and does not dilute it.
            ln_phi = ln_phi - np.log(x @ self._boils + 1e-30)[..., None] * self._boils
        return np.asarray(ln_phi)

    def _h(self, T: Array, P: Array, x: Array, vapor: bool) -> Array:
        h = (x * (self._pure.vapor_h if vapor else self._pure.liquid_h)(T, P)).sum(axis=-1)
        return np.asarray(h if vapor or not self._activity else h + self._excess_h(T, x))

    def _entropy(self, T: float, P: float, x: Array, vapor: bool) -> float:
        pairs = [(c, n) for c, n in zip(self._components, x.tolist(), strict=True) if n]
        if vapor:
            return float(sum(n * c.gas_entropy(T) for c, n in pairs) - R * math.log(P / P_STANDARD))
        excess = float(self._excess_h(np.asarray(T), x)) / T - R * float(x @ self._ln_gamma(np.asarray(T), x))
        return float(excess + sum(n * c.condensed_entropy(T, P) for c, n in pairs if c.phase == "volatile"))

    def _volume(self, T: float, P: float, x: Array, vapor: bool) -> float:
        if vapor:
            return R * T / P
        pairs = zip(self._components, x.tolist(), strict=True)
        return float(sum(n * c.value("liquid volume", T) for c, n in pairs if n and c.phase == "volatile"))
