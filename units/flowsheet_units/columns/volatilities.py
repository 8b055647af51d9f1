"""The column of the textbooks: constant relative volatilities and constant molar overflow, in place of a package."""

from __future__ import annotations

from typing import Any

import numpy as np
from fluids.constants import R as gas_constant
from numpy.typing import NDArray

from flowsheet_units.columns.kernels import HEAT_SCALE

Array = NDArray[Any]
# The stages need a temperature, and any will do that gives all components one heat of vaporization.
_BOILING_T, _SLOPE = 350.0, HEAT_SCALE / gas_constant


class Volatilities:
    """With the methods of an `Equilibrium`. A liquid's enthalpy is zero."""

    def __init__(self, names: tuple[str, ...], volatilities: Array, z: Array) -> None:
        self.names, self._ln_alpha = names, np.log(volatilities / (volatilities @ z))

    def ln_K(self, T: Any, P: Any, x: Array | None = None, y: Array | None = None) -> Array:
        return np.asarray(self._ln_alpha + _SLOPE * (1 / _BOILING_T - 1 / np.asarray(T, float))[..., None])

    def liquid_h(self, T: Any, P: Any, x: Array) -> Array:
        return np.zeros(x.shape[:-1])

    def vapor_h(self, T: Any, P: Any, y: Array) -> Array:
        return np.full(y.shape[:-1], HEAT_SCALE)

    def linearized(self, T: Any, P: Any, x: Array, vapor: bool) -> Array:
        tables = np.zeros((*x.shape[:-1], len(self.names) + 2, len(self.names) + 1))
        if vapor:
            tables[..., 0, -1] = HEAT_SCALE
        else:
            tables[..., 0, :-1], tables[..., -1, :-1] = self.ln_K(T, P), (_SLOPE / np.asarray(T) ** 2)[..., None]
        return tables

    def second_liquid(self, T: float, P: float, x: Array) -> None:
        return None

    def heavy_shares(self, T: float, P: float, x: Array) -> Array | None:
        return None

    def is_heavy(self, T: float, P: float, x: Array) -> bool:
        return False
