"""What a unit may know of one component."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from flowsheet.properties.component import Component


@dataclass(frozen=True)
class Substance:
    """One component, per mole, whatever the property package."""

    _component: Component

    @property
    def name(self) -> str:
        """As in results, and in a stream's `mole_flows`."""
        return self._component.name

    @property
    def cas(self) -> str | None:
        """None for a declared component."""
        return self._component.cas

    @property
    def atoms(self) -> Mapping[str, float]:
        """A declared component with no formula or analysis is one atom of an element of its own."""
        return self._component.atoms

    @property
    def critical(self) -> tuple[float, float, float] | None:
        """The critical temperature and pressure, and the acentric factor, if the library has all three."""
        return self._component.critical

    def enthalpy(self, T: float) -> float:
        """On the elements at 25 °C: of the ideal gas for a library component, else of its declared phase."""
        return self._component.own_enthalpy(T)

    def gibbs_energy(self, T: float) -> float | None:
        """h − T s of the ideal gas at 1 bar, with the absolute entropy. None where that entropy is not known."""
        component = self._component
        if component.gas_table is None or component.doubt("standard entropy", T):
            return None
        return component.own_enthalpy(T) - T * component.gas_entropy(T)
