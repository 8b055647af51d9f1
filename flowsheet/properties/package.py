"""What every property package provides."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from flowsheet.cache import once
from flowsheet.errors import InputError, listing
from flowsheet.properties import combustion
from flowsheet.properties.component import WATER, Component
from flowsheet.properties.curves import T_HIGHEST, T_LOWEST
from flowsheet.properties.library import library_component
from flowsheet.properties.names import identify
from flowsheet.properties.refrigerants import refrigerant_cas
from flowsheet.properties.roots import bracketed_root

if TYPE_CHECKING:
    from flowsheet.properties.equilibrium import Equilibrium
    from flowsheet.properties.models import Model

Amounts = tuple[float, ...]
# K. Over so little, a straight line between two states is as good as a flash.
_NARROW = 2e-9


class Catalog:
    """A plant's components by name: its own declarations first, then the library."""

    def __init__(
        self,
        own: Sequence[Component],
        presets: Mapping[str, Callable[[], Component]],
        added: Callable[[str], Component | str] = str,
    ) -> None:
        """`added` gives a plugin's component of a name, or else what to look for in the library."""
        self.own = {component.name: component for component in own}
        self._found, self._presets, self._added = dict(self.own), presets, added

    def __getitem__(self, name: str) -> Component:
        if name not in self._found:
            if name in self._presets:
                self._found[name] = self._presets[name]()
            elif isinstance(found := self._added(name), Component):
                self._found[name] = found
            else:
                cas, canonical = identify(self._as_refrigerant(found) or found)
                self._found[name] = self.own.get(canonical) or library_component(cas, canonical)
        return self._found[name]

    def _as_refrigerant(self, name: str) -> str | None:
        """A number that the file has taken for a substance of its own is no refrigerant in any spelling."""
        cas = refrigerant_cas(name)
        return None if cas and cas in map(refrigerant_cas, self.own) else cas

    def canonical(self, name: str) -> str:
        """The name in results, or the name as given if it is unknown."""
        try:
            return self[name].name
        except InputError:
            return name


class State(NamedTuple):
    """One mole of a fluid at equilibrium. `liquid` and `solid` are the moles that condensed, by component.

    Where the liquid is two, `second_liquid` is the smaller part of it.
    """

    T: float
    P: float
    h: float
    vapor_fraction: float
    liquid: Amounts | None = None
    solid: Amounts | None = None
    second_liquid: Amounts | None = None


class Transport(NamedTuple):
    """Transport properties of one phase, with a notice on each that is extrapolated or estimated."""

    viscosity: float
    conductivity: float
    doubts: tuple[str, ...] = ()


class Doubt(NamedTuple):
    """A reason to distrust a state. A `fatal` one means that the package cannot represent it."""

    message: str
    fatal: bool = False
    kind: str = "unfit_package"
    slight: bool = False


class Fluid(ABC):
    """A composition under a property package."""

    def __init__(self, package: Package, components: tuple[Component, ...], z: Amounts) -> None:
        self.package, self.components, self.z = package, components, z
        self.molar_mass = self.standard_enthalpy = 0.0
        for component, fraction in zip(components, z, strict=True):
            self.molar_mass += fraction * component.molar_mass
            self.standard_enthalpy += fraction * component.standard_enthalpy
        self.curve_cells: dict[tuple[float, int], list[tuple[float, float]]] = {}
        self._heating_values: dict[bool, tuple[float, float]] = {}

    def heating_values(self, as_liquid: bool) -> tuple[float, float]:
        """The lower and the higher, per kilogram."""
        if (found := self._heating_values.get(as_liquid)) is None:
            lower = higher = 0.0
            for component, z in zip(self.components, self.z, strict=True):
                own = combustion.heating_values(component, as_liquid)
                lower, higher = lower + z * own[0], higher + z * own[1]
            found = self._heating_values[as_liquid] = lower / self.molar_mass, higher / self.molar_mass
        return found

    @once
    def fractions(self) -> dict[str, float]:
        return {c.name: z for c, z in zip(self.components, self.z, strict=True)}

    def water_dew_point(self, P: float, by_partial_pressure: float) -> float:
        """A package with two liquids may know better."""
        return by_partial_pressure

    @once
    def gas_fractions(self) -> dict[str, float]:
        """If nothing condensed."""
        gas = {c.name: z for c, z in zip(self.components, self.z, strict=True) if z and c.phase in ("gas", "volatile")}
        total = sum(gas.values())
        return {name: z / total for name, z in gas.items()}

    @once
    def burnt(self) -> dict[str, float]:
        """Moles per kilogram after complete combustion, with the O2 that is left."""
        formed = {"O2": 0.0}
        for component, z in zip(self.components, self.z, strict=True):
            for name, moles in combustion.burnt(component):
                formed[name] = formed.get(name, 0.0) + z * moles / self.molar_mass
        return formed

    @once
    def is_water(self) -> bool:
        return all(c.cas == WATER for c, fraction in zip(self.components, self.z, strict=True) if fraction)

    @abstractmethod
    def at_TP(self, T: float, P: float) -> State: ...

    @abstractmethod
    def at_PV(self, P: float, vapor_fraction: float) -> State: ...

    @abstractmethod
    def at_TV(self, T: float, vapor_fraction: float) -> State: ...

    def at_PH(self, P: float, h: float, guess_T: float = 400.0) -> State:
        """Never fails: an enthalpy that is out of range gives a temperature that `doubts` rejects."""
        return self._search(P, h, lambda state: state.h, guess_T)

    def at_PS(self, P: float, s: float, guess_T: float = 400.0) -> State:
        return self._search(P, s, self.entropy, guess_T)

    @abstractmethod
    def entropy(self, state: State) -> float: ...

    @abstractmethod
    def heat_capacity(self, state: State) -> float:
        """Molar cp with the phases frozen."""

    @abstractmethod
    def volume(self, state: State) -> float: ...

    @abstractmethod
    def transport(self, state: State) -> Transport: ...

    @abstractmethod
    def phase_boundaries(self, P: float) -> list[State]:
        """The states at which a phase appears or vanishes, coldest first."""

    def boundaries_near(self, P: float, cold: State, hot: State) -> list[State]:
        """At least those that lie between two states near this pressure."""
        return self.phase_boundaries(P)

    @abstractmethod
    def vapor_amounts(self, state: State) -> Amounts: ...

    @abstractmethod
    def phase_state(self, state: State, part: Fluid, vapor: bool) -> State:
        """The state of `part`, which is the vapor of `state` or else all the rest, taken by itself."""

    @abstractmethod
    def doubts(self, state: State) -> Iterator[Doubt]: ...

    def _search(self, P: float, target: float, measure: Callable[[State], float], guess_T: float) -> State:
        """Find a state by its enthalpy or entropy, from TP flashes alone.

        Where the measure jumps with temperature, as on boiling or freezing, the states on both sides are blended.
        """
        sides: dict[bool, tuple[float, State]] = {}

        def excess(T: float) -> float:
            state = self.at_TP(T, P)
            value = measure(state) - target
            if value == 0 or (value > 0) not in sides or abs(value) <= abs(sides[value > 0][0]):
                sides[value > 0] = (value, state)
            return value

        T, step = min(max(guess_T, T_LOWEST), T_HIGHEST), 5.0
        while len(sides) < 2:
            value = excess(T)
            if value == 0:
                return sides[False][1]
            if len(sides) < 2 and (T_LOWEST if value > 0 else T_HIGHEST) == T:
                return self._beyond_range(sides[value > 0][1], value, measure)
            # A guess that is all but right, as for a saturated product, is on a kink where Brent's method crawls.
            is_near = len(sides) == 1 and guess_T == T and abs(value) < 1e-8 * abs(target)
            T = min(max(T - math.copysign(_NARROW / 2 if is_near else step, value), T_LOWEST), T_HIGHEST)
            step *= 1 if is_near else 4
        (below, low), (above, high) = sides[False], sides[True]
        if abs(high.T - low.T) > _NARROW:
            bracketed_root(excess, low.T, high.T, below, above)
        (below, low), (above, high) = sides[False], sides[True]
        return blend(low, high, below / (below - above))

    def _beyond_range(self, edge: State, excess: float, measure: Callable[[State], float]) -> State:
        near = self.at_TP(edge.T + 1, edge.P)
        rise = -excess / (measure(near) - measure(edge))
        return edge._replace(T=carried_on(edge.T, rise), h=edge.h + rise * (near.h - edge.h))


class OneSubstance(Fluid):
    """A pure fluid, whose two phases are saturated whenever both are there."""

    def _state(self, T: float, P: float, h: float, vapor_fraction: float) -> State:
        return State(T, P, h, vapor_fraction, (1 - vapor_fraction,) if vapor_fraction < 1 else None)

    def vapor_amounts(self, state: State) -> Amounts:
        return (state.vapor_fraction,)

    def phase_state(self, state: State, part: Fluid, vapor: bool) -> State:
        return self.at_PV(state.P, float(vapor)) if 0 < state.vapor_fraction < 1 else state


def carried_on(edge_T: float, rise: float) -> float:
    """A temperature beyond the data: still positive and rising with `rise`, so that the solver finds its way back."""
    return edge_T + rise if rise > 0 else edge_T / (1 - rise / edge_T)


def blend(low: State, high: State, weight: float) -> State:
    """The state a share `weight` of the way from one state to another."""

    def between(a: float, b: float) -> float:
        return a + weight * (b - a)

    def amounts(a: Amounts | None, b: Amounts | None) -> Amounts | None:
        none = (0.0,) * len(a or b or ())
        return tuple(map(between, a or none, b or none)) or None

    if weight in (0.0, 1.0):
        return high if weight else low
    return State(
        between(low.T, high.T),
        low.P,
        between(low.h, high.h),
        between(low.vapor_fraction, high.vapor_fraction),
        amounts(low.liquid, high.liquid),
        amounts(low.solid, high.solid),
        amounts(low.second_liquid, high.second_liquid),
    )


def while_boiling(ends: Sequence[State], target: float, measure: Callable[[State], float]) -> State | None:
    """The state of a pure substance between its bubble and dew points, if it has both and the target lies there."""
    if len(ends) != 2:
        return None
    boiling, dry = map(measure, ends)
    return blend(ends[0], ends[1], (target - boiling) / (dry - boiling)) if boiling <= target <= dry else None


class Package(ABC):
    """A property model, which makes fluids from a plant's components."""

    name: ClassVar[str]
    # A package for one pure substance gives way to the plant's mixture package when other substances join it.
    pure: ClassVar[bool] = False
    dissolves_gases: ClassVar[bool] = False

    def __init__(self, catalog: Catalog, so3_conversion: float, for_mixtures: Package | None = None) -> None:
        self.catalog, self.so3_conversion = catalog, so3_conversion
        self.for_mixtures = for_mixtures or self
        self._fluids: dict[tuple[tuple[Component, ...], Amounts], Fluid] = {}
        self._equilibria: dict[tuple[Component, ...], Equilibrium] = {}

    @abstractmethod
    def _make_fluid(self, components: tuple[Component, ...], z: Amounts) -> Fluid: ...

    def _make_model(self, components: tuple[Component, ...]) -> Model | None:
        """None is Raoult's law."""
        return None

    def equilibrium(self, components: tuple[Component, ...]) -> Equilibrium:
        if components not in self._equilibria:
            from flowsheet.properties.equilibrium import Equilibrium  # Most plants need none of the kernels.

            self._equilibria[components] = Equilibrium(components, self._make_model(components))
        return self._equilibria[components]

    def refusal(self, components: Sequence[Component]) -> str | None:
        """Why the package cannot model these components, if it cannot."""
        return None

    def unfit_to_separate(self, liquids: Sequence[Component]) -> str | None:
        """Why the package cannot tell whether these components form two liquids, if it cannot."""
        if len(liquids) < 2:
            return None
        own = any(c.gas_table is None for c in liquids)
        cure = "part them with a component_splitter" if own else "use unifac, nrtl or peng-robinson"
        return f"the {self.name} package takes {listing(c.name for c in liquids)} as one liquid; {cure}"

    def fluid(self, components: tuple[Component, ...], z: Amounts) -> Fluid:
        """Equal compositions share one fluid, and with it the curves that it has worked out."""
        fluid = self._fluids.get((components, z))
        if fluid is None:
            if len(self._fluids) > 256:
                self._fluids.clear()
            fluid = self._fluids[components, z] = self._make_fluid(components, z)
        return fluid

    def fluid_of(self, amounts: Mapping[Component, float]) -> Fluid:
        """A fluid from moles in any proportion. Its components are in the order of their names."""
        components = tuple(sorted(amounts, key=lambda component: component.name))
        total = math.fsum(amounts.values())
        package = self.for_mixtures if self.pure and self.refusal(components) else self
        return package.fluid(components, tuple(amounts[component] / total for component in components))
