"""Burning fuels in air: the one piece of code behind every fired unit."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from flowsheet import Inlets, Outcome, Port, SolvedPlant, Stream, Unit, parameter, show
from flowsheet_units.fired.flame import FAR_TOO_HOT, too_hot_notice
from flowsheet_units.notices import notice
from flowsheet_units.reactors.liquid_heats import liquid_fuel_warnings

FIRING_RESULTS = {
    "heat_input_lhv": ("Heat of the fuel, on its lower heating value", "heat"),
    "heat_input_hhv": ("Heat of the fuel, on its higher heating value", "heat"),
    "excess_air": ("Oxygen beyond what the fuel needs", "fraction"),
    "dry_O2": ("In the dry flue gas, by moles", "fraction"),
    "wet_O2": ("In the whole flue gas, by moles", "fraction"),
}
UNBURNED_CARBON = "unburned_carbon"
SOLIDS = ("ash", UNBURNED_CARBON)
_AIR_KEYS = ("excess_air", "dry_O2", "wet_O2")
# An O2 target that the air cannot give is cut to this share of the air's own, to keep the flows finite.
_NEAREST_O2 = 0.999
# Air with more CO2 than this, dry, has flue gas in it.
_VITIATED_CO2 = 0.005
# Veltkamp's factor, which rounds a number to 44 of its 53 bits.
_SHORTER = 2.0**9 + 1


@dataclass(frozen=True)
class Firing:
    """Fuel burnt in `air`, which is the flow that a target for the air calls for, whatever has arrived so far.

    Burning in the demanded air gives the solver a true flame from its first pass; at convergence the two are one.
    """

    fuels: Sequence[Stream]
    air: Stream
    air_shortfall: float
    products: Mapping[str, float]
    results: dict[str, float | None]
    complaints: list[str]

    @property
    def enthalpy_flow(self) -> float:
        return sum(stream.enthalpy_flow for stream in (*self.fuels, self.air))

    @property
    def P(self) -> float:
        streams = [*self.fuels, self.air]
        return min([stream.P for stream in streams if stream.mole_flow] or [self.air.P])

    def gas(self, *, P: float, T: float | None = None) -> Stream:
        """The products at `T`, or else with all the heat in them."""
        if (total := sum(self.products.values())) <= 0:
            return self.air.with_flows(self.products, P=P, T=T)
        # The last bits of a fraction are rounding. Without them a flue gas at any firing is one fluid, with its curves.
        mole = {name: (x := _SHORTER * (z := n / total)) - (x - z) for name, n in self.products.items()}
        h = None if T else self.enthalpy_flow / total
        return self.air.with_flows(mole, P=P, T=T, enthalpy_flow=h).scaled(total)


class Fired(Unit):
    """A unit that burns the streams of its `fuel` port completely in those of its `air` port."""

    reacts = True
    at_most_one_of: ClassVar[tuple[tuple[str, ...], ...]] = (_AIR_KEYS,)

    excess_air: float | None = parameter("Sets the air flow, which must be auto", "fraction", default=None, minimum=0)
    dry_O2: float | None = parameter(
        "The same, by O2 in the dry flue gas", "fraction", default=None, minimum=0, below=1
    )
    wet_O2: float | None = parameter(
        "The same, by O2 in the wet flue gas", "fraction", default=None, minimum=0, below=1
    )
    dry_CO: float | None = parameter("CO left in the dry flue gas", "trace", default=None, minimum=0, maximum=0.05)
    pressure_drop: float = parameter("From the lowest fuel or air inlet", "pressure_difference", default=0.0, minimum=0)

    def demands(self) -> Mapping[str, Sequence[str]]:
        return {"air": keys} if (keys := self.given(*_AIR_KEYS)) else {}

    def fire(self, fuels: Sequence[Stream], arrived: Stream) -> Firing:
        from_fuel = _sum([(fuel.combustion_products(), fuel.mass_flow) for fuel in fuels])
        per_air, complaints = arrived.combustion_products(), list[str]()
        if (carbon := self.carbon_left(from_fuel, complaints)) is not None:
            from_fuel = _sum([(from_fuel, 1.0), ({UNBURNED_CARBON: 1.0, "CO2": -1.0, "O2": 1.0}, carbon)])
        air = arrived.with_flow(self._air_needed(from_fuel, per_air, complaints)) if self.given(*_AIR_KEYS) else arrived
        products = _sum([(from_fuel, 1.0), (per_air, air.mass_flow)])
        needed, left = -from_fuel["O2"], products["O2"]
        if self.dry_CO is not None:
            monoxide = self.dry_CO * _moles(products, dry=True) / (1 - self.dry_CO / 2)
            if monoxide > products.get("CO2", 0.0):
                complaints.append("its fuel has too little carbon to leave that much CO")
                monoxide = products.get("CO2", 0.0)
            products = _sum([(products, 1.0), ({"CO": 1.0, "CO2": -1.0, "O2": 0.5}, monoxide)])
        if products["O2"] < -1e-9 * abs(needed):
            share = show((needed + left) / needed, "fraction") if needed > 0 else "none"
            complaints.append(f"there is too little oxygen: the air brings {share} of what the fuel needs")
        products["O2"] = max(products["O2"], 0.0)
        inlets = [*fuels, air]
        results = {
            # Liquid water that is sprayed in is a load on the flame, not a fuel of negative value.
            "heat_input_lhv": sum((s.lhv * s.mass_flow for s in inlets if s.hhv > 0), 0.0),
            "heat_input_hhv": sum((s.hhv * s.mass_flow for s in inlets), 0.0),
            "excess_air": left / needed if needed > 0 else None,
            "dry_O2": products["O2"] / dry if (dry := _moles(products, dry=True)) else None,
            "wet_O2": products["O2"] / wet if (wet := _moles(products, dry=False)) else None,
        }
        return Firing(fuels, air, air.mass_flow - arrived.mass_flow, products, results, complaints)

    def diagnose(self, inlets: Inlets, outcome: Outcome, plant: SolvedPlant) -> Outcome:
        notes = [*self._firing_warnings(inlets), *dict.fromkeys(liquid_fuel_warnings(inlets.several("fuel")))]
        if (T := self.undissociated_T(outcome)) and T > FAR_TOO_HOT and outcome.results["heat_input_hhv"]:
            firing = self.fire(inlets.several("fuel"), inlets["air"])
            notes.append(too_hot_notice(firing.gas(P=firing.P - self.pressure_drop, T=T)))
        return replace(outcome, warnings=[*outcome.warnings, *notes]) if notes else outcome

    def undissociated_T(self, outcome: Outcome) -> float | None:
        """The flame temperature that the unit shows, if that is by complete combustion."""
        T = outcome.results.get("flame_T")
        return T if isinstance(T, float) else None

    def _firing_warnings(self, inlets: Inlets) -> Iterator[str]:
        air, fuels = inlets["air"], [fuel for fuel in inlets.several("fuel") if fuel.mole_flow]
        if not (air.mole_flow and fuels):
            return
        if self.excess_air is not None and air.dry_mole_fractions.get("CO2", 0.0) > _VITIATED_CO2:
            yield notice(
                "flue_gas_in_air",
                "its air holds flue gas, and excess_air counts the oxygen in that too; "
                "if the figure is of fresh air, or from a stack reading, give dry_O2 instead",
            )
        if (lowest := min(fuel.P for fuel in fuels)) < 0.9 * air.P:
            yield notice(
                "pressure_mismatch",
                f"its fuel is at {show(lowest, 'pressure')}, so its air is throttled to that from "
                f"{show(air.P, 'pressure')}; raise the fuel's pressure if the flue gas is to keep the air's",
            )

    def carbon_left(self, from_fuel: Mapping[str, float], complaints: list[str]) -> float | None:
        """Moles of carbon that stay unburned, given the products of burning all of it. It takes no air."""
        return None

    def _air_needed(self, from_fuel: Mapping[str, float], per_air: Mapping[str, float], complaints: list[str]) -> float:
        """Kilograms a second, from the species balance."""
        needed = -from_fuel["O2"]
        if per_air["O2"] <= 0:
            complaints.append("its air has no oxygen to spare")
            return 0.0
        if self.excess_air is not None:
            return max(needed, 0.0) * (1 + self.excess_air) / per_air["O2"]
        dry = self.dry_O2 is not None
        asked = target = (self.dry_O2 if dry else self.wet_O2) or 0.0
        if dry and self.dry_CO:  # Each mole of CO leaves half a mole of O2 unused.
            target = (target - self.dry_CO / 2) / (1 - self.dry_CO / 2)
        most = per_air["O2"] / _moles(per_air, dry)
        if target > _NEAREST_O2 * most:
            complaints.append(
                f"{show(asked, 'fraction')} of {'dry' if dry else 'wet'} O2 is unreachable; the nearest is "
                f"{show(most, 'fraction')}, which is that of the air itself"
            )
            target = _NEAREST_O2 * most
        unused = 0.0 if dry or not self.dry_CO else (1 - target) * self.dry_CO / (2 - self.dry_CO)

        def spare(products: Mapping[str, float]) -> float:
            return products["O2"] + unused * _moles(products, dry=True) - target * _moles(products, dry)

        return max(-spare(from_fuel) / spare(per_air), 0.0)

    def proportional_loss(self, firing: Firing) -> float:
        """Watts that are lost in step with the firing, besides the flue gas."""
        return 0.0

    def fuel_shortfall(self, firing: Firing, flue_T: float | None, heat: float, complaints: list[str]) -> float:
        """For the `heat` that is lacking, in the fuel that leaves the most behind, so that no step overshoots."""
        available = []
        for fuel in firing.fuels:
            sample = fuel.with_flow(1.0)
            if "air" in self.demands():
                alone = self.fire([sample], firing.air)
                released = alone.enthalpy_flow - alone.gas(P=firing.P, T=flue_T).enthalpy_flow
                available.append(released - self.proportional_loss(alone))
            else:
                available.append(sample.lhv)
        if max(available) <= 0:
            shown = show(flue_T or 0.0, "temperature")
            complaints.append(f"no flow of this fuel can heat it: the flue gas at {shown} takes all the heat")
            return 0.0
        return heat / max(available)

    def flue_and_ash(self, inlets: Inlets, gas: Stream) -> tuple[Stream, dict[str, Stream]]:
        """Ash leaves with the gas, unless a stream is named for it."""
        if "ash" not in inlets.connections.outlets:
            return gas, {}
        flows = gas.mole_flows
        ash = gas.with_flows({name: flows.pop(name, 0.0) for name in SOLIDS if name == "ash" or name in flows})
        return gas.with_flows(flows, enthalpy_flow=gas.enthalpy_flow - ash.enthalpy_flow), {"ash": ash}


FUEL_AND_AIR = (Port("fuel", several=True), Port("air", several=True))
ASH = Port("ash", optional=True)


def _sum(parts: Sequence[tuple[Mapping[str, float], float]]) -> dict[str, float]:
    total: dict[str, float] = {}
    for amounts, weight in parts:
        for name, moles in amounts.items():
            total[name] = total.get(name, 0.0) + moles * weight
    return total


def _moles(products: Mapping[str, float], dry: bool) -> float:
    solids = products.get("ash", 0.0) + products.get(UNBURNED_CARBON, 0.0)
    return sum(products.values()) - solids - (products.get("H2O", 0.0) if dry else 0.0)
