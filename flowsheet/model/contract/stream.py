"""A material stream."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, NoReturn

import numpy as np

from flowsheet.errors import SolveError, listing
from flowsheet.model.contract.declaration import Flow
from flowsheet.model.contract.matter import Matter
from flowsheet.model.contract.substance import Substance
from flowsheet.properties import moisture
from flowsheet.properties.component import Component
from flowsheet.properties.heating_curve import heating_curve
from flowsheet.properties.package import Fluid, Package, State, Transport
from flowsheet.quantities.kinds import show

if TYPE_CHECKING:
    from flowsheet.properties.equilibrium import Equilibrium


class Stream:
    """Component flows, pressure and enthalpy; temperature and phases follow from those. Immutable, and in SI.

    A stream with no flow still has a composition and a state. Units make their outlets from their inlets, with
    `at`, `heated`, `scaled`, `with_flows`, `phases` and `mix`.
    """

    __slots__ = ("P", "_matter", "mole_flow")

    P: float
    mole_flow: float
    _matter: Matter

    def __init__(self, fluid: Fluid, mole_flow: float, P: float, h: float, near: State | float = 400.0) -> None:
        """For the engine. `near` is the state itself, or a temperature close to it."""
        if not (0 <= mole_flow < math.inf and 0 < P < math.inf and math.isfinite(h)):
            raise SolveError(
                f"the pressure falls to {show(P, 'pressure')}"
                if P <= 0
                else f"a stream cannot have a flow of {mole_flow:g} mol/s and {h:g} J/mol at {P:g} Pa"
            )
        _put_flow(self, mole_flow)
        _put_P(self, P)
        _put_matter(self, Matter(fluid, P, h, near))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a stream cannot be changed; make a new one with at(), heated() or scaled()")

    def __copy__(self) -> Stream:
        return self

    def __deepcopy__(self, memo: object) -> Stream:
        return self

    def __repr__(self) -> str:
        state = (show(self.mass_flow, "mass_flow"), show(self.T, "temperature"), show(self.P, "pressure"))
        return f"<Stream of {listing(self.mole_fractions)}: {', '.join(state)}>"

    @property
    def T(self) -> float:
        return (self._matter.known or self._matter.state).T

    @property
    def vapor_fraction(self) -> float:
        """By moles."""
        return self._matter.state.vapor_fraction

    def continued_vapor_fraction(self) -> float:
        """Below 0 when subcooled and above 1 when superheated, so that it equals them only at saturation."""
        fraction = self.vapor_fraction
        if 0 < fraction < 1:
            return fraction
        ends = {state.vapor_fraction: state.h for state in self._matter.fluid.phase_boundaries(self.P)}
        latent = ends[1.0] - ends[0.0] if len(ends.keys() & {0.0, 1.0}) == 2 else 0.0
        return fraction + (self._matter.h - ends.get(fraction, self._matter.h)) / max(latent, 1e3)

    @property
    def liquid_fraction(self) -> float:
        """By moles. What is neither vapor nor liquid is solid."""
        fluid, state = self._matter.fluid, self._matter.state
        declared = (z * c.molten_share(state.T) for c, z in zip(fluid.components, fluid.z, strict=True))
        return sum(state.liquid or ()) + sum(declared)

    @property
    def molar_mass(self) -> float:
        return self._matter.fluid.molar_mass

    @property
    def mass_flow(self) -> float:
        return self.mole_flow * self._matter.fluid.molar_mass

    @property
    def volume_flow(self) -> float:
        return self.mole_flow * self._matter.fluid.volume(self._matter.state)

    @property
    def enthalpy_flow(self) -> float:
        """On the elements at 25 °C."""
        return self.mole_flow * self._matter.h

    def uncondensed_enthalpy_flow(self, T: float) -> float:
        """At `T` if no vapor condensed: the datum of a ledger on the lower heating value."""
        pairs = zip(self._matter.fluid.components, self._matter.fluid.z, strict=True)
        return self.mole_flow * sum(z * component.own_enthalpy(T) for component, z in pairs)

    @property
    def entropy_flow(self) -> float:
        return self.mole_flow * self._matter.fluid.entropy(self._matter.state) if self.mole_flow else 0.0

    @property
    def h(self) -> float:
        """Per kilogram: on the steam tables' datum for pure water, else on the elements."""
        return (self._matter.h - table_datum(self._matter.fluid)[0]) / self.molar_mass

    @property
    def s(self) -> float:
        """Per kilogram: on the steam tables' datum for pure water, else absolute."""
        return (self._matter.fluid.entropy(self._matter.state) - table_datum(self._matter.fluid)[1]) / self.molar_mass

    @property
    def cp(self) -> float:
        """Per kilogram, without latent heat."""
        return self._matter.fluid.heat_capacity(self._matter.state) / self.molar_mass

    @property
    def density(self) -> float:
        return self.molar_mass / self._matter.fluid.volume(self._matter.state)

    @property
    def surface_tension(self) -> float:
        """Of the stream as a liquid, averaged by moles."""
        pairs = zip(self._matter.fluid.components, self._matter.fluid.z, strict=True)
        return sum(z * component.value("surface tension", self.T) for component, z in pairs if z)

    def transport(self) -> Transport:
        """`viscosity` and `conductivity` of the vapor, or of the liquid if there is none, and `doubts` about them."""
        return self._matter.fluid.transport(self._matter.state)

    @property
    def mole_fractions(self) -> dict[str, float]:
        return self._matter.fluid.fractions.copy()

    @property
    def mass_fractions(self) -> dict[str, float]:
        fluid = self._matter.fluid
        return {c.name: z * c.molar_mass / fluid.molar_mass for c, z in zip(fluid.components, fluid.z, strict=True)}

    @property
    def mole_flows(self) -> dict[str, float]:
        return {
            c.name: z * self.mole_flow for c, z in zip(self._matter.fluid.components, self._matter.fluid.z, strict=True)
        }

    @property
    def dry_mole_fractions(self) -> dict[str, float]:
        """As a gas analyzer reads: without water, and without dust."""
        pairs = zip(self._matter.fluid.components, self._matter.fluid.z, strict=True)
        dry = {c.name: z for c, z in pairs if c.name != "H2O" and c.phase in ("gas", "volatile")}
        total = sum(dry.values())
        return {name: z / total for name, z in dry.items()} if total else {}

    @property
    def lhv(self) -> float:
        """Lower heating value per kilogram, at 25 °C."""
        return self._matter.fluid.heating_values(self._matter.state.vapor_fraction < 0.5)[0]

    @property
    def hhv(self) -> float:
        """Higher heating value per kilogram, at 25 °C."""
        return self._matter.fluid.heating_values(self._matter.state.vapor_fraction < 0.5)[1]

    def combustion_products(self) -> dict[str, float]:
        """Moles per kilogram after complete combustion. The O2 is what is left, so it is negative for a fuel."""
        return self._matter.fluid.burnt.copy()

    @property
    def moisture(self) -> float:
        """Moles of water per kilogram, free or held in a fuel."""
        pairs = zip(self._matter.fluid.components, self._matter.fluid.z, strict=True)
        return sum(z * (1.0 if c.name == "H2O" else c.moisture) for c, z in pairs) / self.molar_mass

    def substance(self, name: str) -> Substance:
        """Any component that the plant can name, whether or not it is in this stream."""
        return Substance(self._matter.fluid.package.catalog[name])

    def _partial_pressure(self, name: str) -> float:
        """If nothing condensed."""
        return self.P * self._matter.fluid.gas_fractions.get(name, 0.0)

    @property
    def water_dew_point(self) -> float | None:
        estimate = moisture.water_dew_point(self._partial_pressure("H2O"))
        return estimate and self._matter.fluid.water_dew_point(self.P, estimate)

    @property
    def acid_dew_point(self) -> float | None:
        """From the stream's SO3, or from the share of its SO2 that the plant takes as SO3 if that is more."""
        assumed = self._matter.fluid.package.so3_conversion * self._partial_pressure("SO2")
        return moisture.acid_dew_point(self._partial_pressure("H2O"), max(self._partial_pressure("SO3"), assumed))

    @property
    def relative_humidity(self) -> float:
        return min(self._partial_pressure("H2O") / moisture.saturation_P(self.T), 1.0)

    def at(self, *, T: float | None = None, P: float | None = None, vapor_fraction: float | None = None) -> Stream:
        """The same flows at another state. The pressure stays unless two others fix it; `P` alone keeps enthalpy."""
        fluid, pressure = self._matter.fluid, self.P if P is None else P
        if T is None and vapor_fraction is None:
            return self.heated(0.0, P=pressure)
        if pressure <= 0:
            raise SolveError(f"the pressure falls to {show(pressure, 'pressure')}")
        if T is not None and T <= 0:
            raise SolveError(f"the temperature falls to {show(T, 'temperature')}, below absolute zero")
        if vapor_fraction is None:
            assert T is not None
            state = fluid.at_TP(T, pressure)
        elif T is None:
            state = fluid.at_PV(pressure, vapor_fraction)
        elif P is None:
            state = fluid.at_TV(T, vapor_fraction)
        else:
            raise TypeError("give at most two of T, P and vapor_fraction")
        return Stream(fluid, self.mole_flow, state.P, state.h, state)

    def heated(self, duty: float, *, P: float | None = None) -> Stream:
        """The same flows with `duty` watts added. A stream with no flow takes none."""
        if P in (None, self.P) and not (duty and self.mole_flow):
            return self
        h = self._matter.h + duty / self.mole_flow if self.mole_flow else self._matter.h
        return Stream(self._matter.fluid, self.mole_flow, self.P if P is None else P, h, self._matter.near_T)

    def isentropic(self, P: float) -> Stream:
        """The same flows at another pressure and the same entropy."""
        state = self._matter.fluid.at_PS(P, self._matter.fluid.entropy(self._matter.state), self.T)
        return Stream(self._matter.fluid, self.mole_flow, P, state.h, state)

    def scaled(self, factor: float) -> Stream:
        """The same state, with the flow multiplied."""
        return Stream(
            self._matter.fluid,
            self.mole_flow * factor,
            self.P,
            self._matter.h,
            self._matter.known or self._matter.guess_T,
        )

    def with_flow(self, flow: Flow | float) -> Stream:
        """The same state at another flow. A plain number is kg/s."""
        value, basis = (flow.value, flow.basis) if isinstance(flow, Flow) else (flow, "mass")
        if basis in ("lhv", "hhv"):
            if (heating_value := getattr(self, basis)) <= 0:
                raise SolveError("its flow is given as a heat input, but it has no heating value")
            per_mole = heating_value * self.molar_mass
        else:
            per_mole = {"mass": self.molar_mass, "mole": 1.0}.get(basis) or self._matter.fluid.volume(
                self._matter.state
            )
        return Stream(
            self._matter.fluid, value / per_mole, self.P, self._matter.h, self._matter.known or self._matter.guess_T
        )

    def with_flows(
        self,
        mole_flows: Mapping[str, float],
        *,
        P: float | None = None,
        T: float | None = None,
        enthalpy_flow: float | None = None,
    ) -> Stream:
        """Other components or flows, by name in mol/s, with this `enthalpy_flow`, or else at `T` or its own.

        Beside an `enthalpy_flow`, `T` only tells the flash where to start.
        """
        catalog = self._matter.fluid.package.catalog
        amounts: dict[Component, float] = {}
        total = sum(mole_flows.values())
        for name, flow in mole_flows.items():
            if not flow >= -1e-12 * abs(total):
                raise SolveError(f"the flow of {name} comes out as {flow:g} mol/s")
            amounts[catalog[name]] = amounts.get(catalog[name], 0.0) + max(flow, 0.0)
        pressure = self.P if P is None else P
        if not total:
            amounts = {c: self.mole_fractions.get(c.name, 0.0) for c in amounts}
            amounts = amounts if any(amounts.values()) else dict.fromkeys(amounts, 1.0)
        fluid = self._matter.fluid.package.fluid_of(amounts)
        if enthalpy_flow is not None and total:
            return Stream(fluid, total, pressure, enthalpy_flow / total, T or self._matter.guess_T)
        return Stream(fluid, total, pressure, 0.0).at(T=self.T if T is None else T)

    def phases(self) -> tuple[Stream, Stream]:
        """The vapor, and the rest. Each carries the components that can be in it, even when it has no flow."""
        fluid, state = self._matter.fluid, self._matter.state
        vapor = fluid.vapor_amounts(state)
        rest = [max(z - v, 0.0) for z, v in zip(fluid.z, vapor, strict=True)]
        parts = []
        for amounts, is_vapor in ((vapor, True), (rest, False)):
            excluded = ("liquid", "solid") if is_vapor else () if fluid.package.dissolves_gases else ("gas",)
            keep = [i for i, c in enumerate(fluid.components) if c.phase not in excluded]
            share = sum(amounts[i] for i in keep)
            share *= share > 1e-13  # Less is rounding.
            basis = amounts if share else fluid.z if any(fluid.z[i] for i in keep) else [1.0] * len(amounts)
            part = fluid.package.fluid_of({fluid.components[i]: basis[i] for i in keep}) if keep else fluid
            if not share:
                parts.append(Stream(part, 0.0, self.P, 0.0).at(T=state.T))
            else:
                own = fluid.phase_state(state, part, is_vapor)
                parts.append(Stream(part, self.mole_flow * share, self.P, own.h, own))
        return parts[0], parts[1]

    def liquids(self) -> tuple[Stream, Stream]:
        """The light and the heavy liquid of what is not vapor. A single liquid is one of them, by `is_heavy`.

        It raises a SolveError if the package cannot tell whether there are two.
        """
        rest = self.phases()[1]
        fluid, T = rest._matter.fluid, rest.T
        if reason := fluid.package.unfit_to_separate([c for c, z in zip(fluid.components, fluid.z, strict=True) if z]):
            raise SolveError(reason)
        model, z = rest.equilibrium(), np.array(fluid.z)
        if (heavy := model.heavy_shares(T, self.P, z)) is None:
            return (rest.scaled(0.0), rest) if model.is_heavy(T, self.P, z) else (rest, rest.scaled(0.0))
        parts = []
        for amounts in ((z * (1 - heavy)).tolist(), (z * heavy).tolist()):
            part = fluid.package.fluid_of(dict(zip(fluid.components, amounts, strict=True)))
            state = fluid.phase_state(State(T, self.P, 0.0, 0.0), part, False)
            parts.append(Stream(part, rest.mole_flow * sum(amounts), self.P, state.h, state))
        return parts[0], parts[1]

    @staticmethod
    def mix(streams: Sequence[Stream], *, P: float | None = None) -> Stream:
        """Streams joined without heat, at `P` or else at the lowest pressure of those that flow."""
        flowing = [stream for stream in streams if stream.mole_flow]
        weights = {id(stream): stream.mole_flow for stream in flowing} or {id(streams[0]): 1.0}
        P = min(stream.P for stream in flowing or streams[:1]) if P is None else P
        if len(streams) == 1:
            return streams[0].at(P=P)
        amounts: dict[Component, float] = {}
        total = enthalpy = 0.0
        for stream in streams:
            weight = weights.get(id(stream), 0.0)
            total += weight
            enthalpy += weight * stream._matter.h
            for component, z in zip(stream._matter.fluid.components, stream._matter.fluid.z, strict=True):
                amounts[component] = amounts.get(component, 0.0) + weight * z
        fluid = _common_package(streams).fluid_of(amounts)
        return Stream(fluid, total if flowing else 0.0, P, enthalpy / total, (flowing or streams)[0]._matter.guess_T)

    def equilibrium(self) -> Equilibrium:
        """K-values and phase enthalpies of this stream's components on its package, at any composition."""
        return self._matter.fluid.package.for_mixtures.equilibrium(self._matter.fluid.components)

    def heating_curve(self, other: Stream) -> list[tuple[float, float]]:
        """(Heat, temperature) corners between two states of these flows, from the one with less enthalpy."""
        own, theirs, flow = self._matter, other._matter, self.mole_flow
        cold, hot = (own.state, theirs.state) if own.h <= theirs.h else (theirs.state, own.state)
        lowest = cold.h
        return [((h - lowest) * flow, T) for h, T in heating_curve(own.fluid, cold, hot)]


# Past the `__setattr__` that keeps a stream as it is.
_put_flow, _put_P, _put_matter = (vars(Stream)[name].__set__ for name in ("mole_flow", "P", "_matter"))
# The one way by which the rest of the engine looks inside a stream.
matter_of: Callable[[Stream], Matter] = attrgetter("_matter")


def table_datum(fluid: Fluid) -> tuple[float, float]:
    """Molar enthalpy and entropy of the zero from which people count."""
    return fluid.package.catalog["H2O"].water_datum if fluid.is_water else (0.0, 0.0)


def _common_package(streams: Sequence[Stream]) -> Package:
    packages = list(dict.fromkeys(stream._matter.fluid.package for stream in streams))
    for_mixtures = [package for package in packages if not package.pure]
    if len(for_mixtures) < 2:
        return (for_mixtures or packages)[0]
    flowing = [p for p in for_mixtures if any(s.mole_flow and s._matter.fluid.package is p for s in streams)]
    if len({package.name for package in flowing}) > 1:
        names = [package.name for package in flowing]
        raise SolveError(
            f"streams on {listing(names)} mix here; choose one, as in `properties: {names[0]}` on this unit"
        )
    return (flowing or for_mixtures)[0]
