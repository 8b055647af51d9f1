"""One substance, from the library or of the user's own."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowsheet.errors import SolveError
from flowsheet.properties import if97
from flowsheet.properties.curves import T_STANDARD, HeatCurve, gas_enthalpy, gas_entropy, gas_row_index
from flowsheet.properties.sources import TOLERANCES
from flowsheet.quantities.kinds import show
from flowsheet.quantities.symbols import ATMOSPHERE, R

WATER = "7732-18-5"
# A declared solid melts over this many kelvin above its melting point, so that enthalpy is a function of temperature.
MELTING_RANGE = 0.01
# A gap between sources is told in these steps, so that streams at nearby temperatures share one notice.
_GAP_STEPS = (0.03, 0.1, 0.2, 0.5)

# A `volatile` component takes the phase that equilibrium gives it. The others stay as they are.
Phase = Literal["gas", "liquid", "solid", "volatile"]


class Critical(NamedTuple):
    T: float
    P: float
    acentric_factor: float


@dataclass(frozen=True, eq=False)
class Component:
    """Data for one substance, per mole.

    `correlations` holds what is known of vapor pressure, liquid volume, surface tension, and gas and liquid viscosity
    and conductivity. `ranges` gives the temperatures between which each property rests on data; an empty range marks
    an estimate. `gaps` gives temperatures, and at each the share by which another source differs from our value.
    """

    name: str
    molar_mass: float
    atoms: Mapping[str, float]
    phase: Phase
    cas: str | None = None
    gas_table: NDArray[np.float64] | None = None
    curve: HeatCurve | None = None  # The liquid of a library component; every phase of a declared one.
    solid_curve: HeatCurve | None = None
    melting_T: float | None = None
    heat_of_fusion: float | None = None
    boiling_T: float | None = None
    critical: Critical | None = None
    correlations: Mapping[str, Callable[[float], float]] = field(default_factory=dict)
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    chemical_exergy: float | None = None  # The user's own, in place of what enthalpy and entropy give.
    nominal_molar_mass: bool = False
    moisture: float = 0.0  # Moles of liquid water held in a mole of a fuel.
    gaps: Mapping[str, Sequence[Sequence[float]]] = field(default_factory=dict)

    @functools.cached_property
    def _gas_rows(self) -> list[list[float]]:
        assert self.gas_table is not None
        return list(self.gas_table.tolist())

    @functools.cached_property
    def standard_enthalpy(self) -> float:
        """Enthalpy at 25 °C: of the ideal gas for a library component, else of its declared phase."""
        return self.own_enthalpy(T_STANDARD)

    @property
    def is_hydrocarbon(self) -> bool:
        return self.atoms.keys() == {"C", "H"}

    def own_enthalpy(self, T: float) -> float:
        """Enthalpy of the ideal gas for a library component, else of its declared phase at 1 atm."""
        if self.gas_table is None:
            assert self.curve is not None
            return self.curve.enthalpy(T)[0]
        index = gas_row_index(T)
        return gas_enthalpy(self._gas_rows[index], index, T)[0]

    def gas_cp(self, T: float) -> float:
        index = gas_row_index(T)
        return gas_enthalpy(self._gas_rows[index], index, T)[1]

    def gas_entropy(self, T: float) -> float:
        index = gas_row_index(T)
        return gas_entropy(self._gas_rows[index], index, T)

    def condensed(self, T: float, P: float, solid: bool = False) -> tuple[float, float]:
        """h and cp of a volatile component's liquid or solid."""
        if self.cas == WATER and not solid:
            h, cp = if97.liquid_enthalpy(T, P)
            return h * self.molar_mass + self.water_datum[0], cp * self.molar_mass
        curve = self.solid_curve if solid else self.curve
        assert curve is not None
        h, cp = curve.enthalpy(T)
        return h + self.flow_work(P), cp

    def condensed_entropy(self, T: float, P: float, solid: bool = False) -> float:
        if self.cas == WATER and not solid:
            return if97.liquid_entropy(T, P) * self.molar_mass + self.water_datum[1]
        curve = self.solid_curve if solid else self.curve
        assert curve is not None
        return curve.entropy(T)

    @functools.cached_property
    def water_datum(self) -> tuple[float, float]:
        """Enthalpy and entropy, on the elements, of the steam tables' zero."""
        h, s = if97.standard_ideal_gas()
        return self.standard_enthalpy - h * self.molar_mass, self.gas_entropy(T_STANDARD) - s * self.molar_mass

    @functools.cached_property
    def _standard_volume(self) -> float:
        volume = self.correlations.get("liquid volume")
        return volume(min(T_STANDARD, self.boiling_T or T_STANDARD)) if volume else 0.0

    def flow_work(self, P: float) -> float:
        """Enthalpy that pressure adds to an incompressible liquid or solid."""
        return self._standard_volume * (P - ATMOSPHERE)

    def ln_solubility(self, T: float) -> float:
        """Of the activity in a liquid at which the pure solid forms; it needs a melting point and a heat of fusion."""
        assert self.melting_T and self.heat_of_fusion
        return self.heat_of_fusion / R * (1 / self.melting_T - 1 / T)

    def molten_share(self, T: float) -> float:
        """How much of a declared liquid or solid is liquid."""
        if self.phase in ("liquid", "solid") and self.melting_T:
            return min(max((T - self.melting_T) / MELTING_RANGE, 0.0), 1.0)
        return float(self.phase == "liquid")

    def condenses_at(self, T: float, P: float) -> bool:
        """Whether the pure substance is a liquid or solid there."""
        return self.phase == "volatile" and self.correlations["vapor pressure"](T) < P

    def value(self, name: str, T: float) -> float:
        """A property that the component may lack."""
        if name not in self.correlations:
            key = "density" if name == "liquid volume" else name.removeprefix("gas ").removeprefix("liquid ")
            advice = "" if self.cas or key == "surface tension" else f"; give components.{self.name}.{key}"
            raise SolveError(f"the {key} of {self.name} is needed and not known{advice}")
        return self.correlations[name](T)

    def doubt(self, name: str, T: float) -> str | None:
        """Why a property does not rest on data at this temperature, or on data that agree, if it does not."""
        low, high = self.ranges.get(name, (T, T))
        is_known = low - 0.01 <= T <= high + 0.01
        if is_known and name not in self.gaps:
            return None
        subject = f"the {'liquid density' if name == 'liquid volume' else name} of {self.name}"
        if low > high:
            return f"{subject} is an estimate"
        if not is_known:
            span = f"up to {show(high, 'temperature')}" if high < T else f"down to {show(low, 'temperature')}"
            return f"{subject} is known {span} and is extrapolated or estimated beyond"
        temperatures, gaps = self.gaps[name]
        gap = np.interp(T, temperatures, gaps)
        passed = [step for step in _GAP_STEPS if TOLERANCES[name] <= step < gap]
        return f"{subject} differs from another source's by over {passed[-1] * 100:.0f} %" if passed else None
