"""The properties of several pure components over arrays of states, with a last axis for the component."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from flowsheet.properties.component import WATER, Component
from flowsheet.properties.curves import Polynomials, SideBySide, Smooth, gas_enthalpy_polynomials
from flowsheet.quantities.symbols import ATMOSPHERE

Array = NDArray[np.float64]

# ln K of what never condenses; its negative is that of what never boils.
_NEVER = 50.0


def _own_enthalpy(component: Component) -> Polynomials:
    if component.gas_table is not None:
        return gas_enthalpy_polynomials(component.gas_table)
    assert component.curve is not None
    return component.curve.enthalpy_polynomials()


def _ln_vapor_pressure(component: Component) -> Polynomials:
    if component.phase != "volatile":
        return Polynomials([0.0], [[_NEVER if component.phase == "gas" else -_NEVER]])
    vapor_pressure = component.correlations["vapor pressure"]
    assert isinstance(vapor_pressure, Smooth)
    return vapor_pressure.logarithm_polynomials()


class Pure:
    """The same curves as each component's own methods follow."""

    def __init__(self, components: Sequence[Component]) -> None:
        self._components, self._volatile = components, np.array([c.phase == "volatile" for c in components])
        self._water = [k for k, c in enumerate(components) if c.cas == WATER]
        # The molar volumes that pressure does work on: of what is declared, and of whatever is not a gas.
        volumes = np.array([c.flow_work(ATMOSPHERE + 1.0) for c in components])
        self._declared_volumes = volumes * [c.gas_table is None for c in components]
        self._liquid_volumes = np.where(self._volatile, volumes, self._declared_volumes)

    @functools.cached_property
    def own_h(self) -> SideBySide:
        """Against T: of the ideal gas for a library component, else of its declared phase at 1 atm."""
        return SideBySide([_own_enthalpy(c) for c in self._components])

    @functools.cached_property
    def _liquid_h(self) -> SideBySide:
        return SideBySide([c.curve.enthalpy_polynomials() if c.curve else _own_enthalpy(c) for c in self._components])

    @functools.cached_property
    def _ln_vapor_pressure(self) -> SideBySide:
        return SideBySide([_ln_vapor_pressure(c) for c in self._components])

    def raoult_ln_K(self, T: Array, P: Array) -> Array:
        ln_vapor_pressure = np.minimum(np.maximum(self._ln_vapor_pressure(-1 / T), -200.0), 200.0)
        return np.asarray(ln_vapor_pressure - np.log(P)[..., None] * self._volatile)

    def vapor_h(self, T: Array, P: Array) -> Array:
        return np.asarray(self.own_h(T) + (P - ATMOSPHERE)[..., None] * self._declared_volumes)

    def liquid_h(self, T: Array, P: Array) -> Array:
        h: Array = self._liquid_h(T) + (P - ATMOSPHERE)[..., None] * self._liquid_volumes
        for k in self._water:
            states = zip(*(np.broadcast_to(array, h.shape[:-1]).ravel().tolist() for array in (T, P)), strict=True)
            h[..., k] = np.reshape([self._water_h(*state) for state in states], h.shape[:-1])
        return h

    @functools.cached_property
    def _water_h(self) -> Callable[[float, float], float]:
        water = self._components[self._water[0]]
        return functools.lru_cache(maxsize=1024)(lambda T, P: water.condensed(T, P)[0])
