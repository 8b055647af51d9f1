"""The fuel-fired furnace and its heat ledger."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from flowsheet import Inlets, Outcome, Stream, parameter, show
from flowsheet_units.fired.combustion import ASH, FIRING_RESULTS, FUEL_AND_AIR, Fired, Firing
from flowsheet_units.surfaces import Wall


class Furnace(Fired):
    """Burns fuel to heat stock, and accounts for every watt.

    With flue_T and a known fuel flow it audits, and finds the unaccounted loss. With flue_T and unaccounted_loss it
    predicts, and sets the fuel flow, which must be auto. With unaccounted_loss alone it finds flue_T.

    The ledger counts from the ambient temperature, with water as vapor: heat_input_lhv, fuel_heat and air_heat add up
    to stock_heat and the six losses.
    """

    type = "furnace"
    inlets = (*FUEL_AND_AIR, "stock")
    outlets = ("flue", "stock", ASH)
    equipment = ("unaccounted_loss",)
    results = FIRING_RESULTS | {
        "fuel_heat": ("Sensible heat of the fuel", "heat"),
        "air_heat": ("Sensible heat of the air", "heat"),
        "stock_heat": ("Gained by the stock", "heat"),
        "flue_loss": ("Sensible heat of the flue gas and ash", "heat"),
        "CO_loss": ("Heating value of the CO left", "heat"),
        "wall_loss": ("Through all walls", "heat"),
        "opening_loss": ("Through openings", "heat"),
        "cooling_loss": ("To cooling water", "heat"),
        "unaccounted_loss": ("What the rest leave unexplained", "heat"),
        "wall_losses": ("Through each wall", "heat"),
        "efficiency_lhv": ("Stock heat over heat_input_lhv", "fraction"),
        "efficiency_hhv": ("Stock heat over heat_input_hhv", "fraction"),
        "flue_T": ("Flue gas leaving", "temperature"),
        "flame_T": ("Adiabatic, without dissociation", "temperature"),
        "water_dew_point": ("Of the flue gas", "temperature"),
        "acid_dew_point": ("Of the flue gas", "temperature"),
    }

    stock_out_T: float = parameter("Stock leaving", "temperature")
    flue_T: float | None = parameter("Flue gas leaving", "temperature", default=None)
    walls: dict[str, Wall] = parameter("Casing surfaces", default={})
    opening_loss: float = parameter("Through openings", "heat", default=0.0, minimum=0)
    cooling_loss: float = parameter("To cooling water", "heat", default=0.0, minimum=0)
    unaccounted_loss: float | None = parameter("All other losses", "heat", default=None)

    def faults(self) -> Iterator[str]:
        if not self.given("flue_T", "unaccounted_loss"):
            yield (
                "give flue_T to audit it, flue_T and unaccounted_loss to find its fuel, "
                "or unaccounted_loss to find flue_T"
            )

    def demands(self) -> Mapping[str, Sequence[str]]:
        predicts = self.flue_T is not None and self.unaccounted_loss is not None
        return {**super().demands(), **({"fuel": ("unaccounted_loss", "flue_T")} if predicts else {})}

    def solve(self, inlets: Inlets) -> Outcome:
        firing, charge = self.fire(inlets.several("fuel"), inlets["air"]), inlets["stock"]
        stock, flame = charge.at(T=self.stock_out_T), firing.gas(P=firing.P - self.pressure_drop)
        stock_heat = stock.enthalpy_flow - charge.enthalpy_flow
        walls = {name: wall.loss(inlets.ambient) for name, wall in self.walls.items()}
        known_loss = sum(walls.values()) + self.opening_loss + self.cooling_loss
        load = stock_heat + known_loss + (self.unaccounted_loss or 0.0)
        gas = flame.at(T=self.flue_T) if self.flue_T else flame.heated(-load)
        surplus = flame.enthalpy_flow - gas.enthalpy_flow - load
        unaccounted = surplus if self.unaccounted_loss is None else self.unaccounted_loss
        complaints = firing.complaints + self._temperature_complaints(charge, flame, gas)
        shortfalls = {"air": firing.air_shortfall}
        if "fuel" in self.demands():
            shortfalls["fuel"] = self._fuel_shortfall(firing, -surplus, complaints)
        flue, ash = self.flue_and_ash(inlets, gas)
        results = firing.results | _ledger(firing, gas, inlets.ambient.T) | {
            "stock_heat": stock_heat,
            "wall_loss": sum(walls.values(), 0.0),
            "wall_losses": walls,
            "opening_loss": self.opening_loss,
            "cooling_loss": self.cooling_loss,
            "unaccounted_loss": unaccounted,
            "flue_T": gas.T,
            "flame_T": flame.T,
            "water_dew_point": gas.water_dew_point,
            "acid_dew_point": gas.acid_dew_point,
        }  # fmt: skip
        for basis in ("lhv", "hhv"):
            heat_input = firing.results[f"heat_input_{basis}"]
            results[f"efficiency_{basis}"] = stock_heat / heat_input if heat_input else None
        warnings: list[str] = []
        if unaccounted < -1e-6 * abs(load):
            text = (
                f"its stock, flue gas and known losses take {show(-unaccounted, 'heat')} "
                "more than enters; check the readings"
            )
            # Readings may miss by a little. More than the known losses would be heat from nowhere.
            (complaints if known_loss + unaccounted < 0 else warnings).append(text)
        return Outcome(
            {"flue": flue, "stock": stock, **ash},
            results,
            heat_loss=known_loss + unaccounted,
            shortfalls=shortfalls,
            complaints=complaints,
            warnings=warnings,
        )

    def _temperature_complaints(self, charge: Stream, flame: Stream, gas: Stream) -> list[str]:
        if not flame.mole_flow:
            return ["it burns no fuel, so its stock and walls cannot be hot"] if charge.mole_flow or self.walls else []
        flame_T = show(flame.T, "temperature")
        if gas.T > flame.T or (charge.mole_flow and self.stock_out_T > flame.T):
            what, T = ("flue gas", gas.T) if gas.T > flame.T else ("stock", self.stock_out_T)
            return [f"its flame reaches only {flame_T}, so its {what} cannot leave at {show(T, 'temperature')}"]
        if charge.mole_flow and gas.T < charge.T < self.stock_out_T:
            return [f"its flue gas cannot leave at {show(gas.T, 'temperature')}, colder than the stock enters"]
        return []

    def _fuel_shortfall(self, firing: Firing, heat_shortfall: float, complaints: list[str]) -> float:
        """Counted in the fuel that leaves the most heat behind, so that the step never overshoots."""
        available = []
        for fuel in firing.fuels:
            sample = fuel.with_flow(1.0)
            if "air" in self.demands():
                alone = self.fire([sample], firing.air)
                available.append(alone.enthalpy_flow - alone.gas(P=firing.P, T=self.flue_T).enthalpy_flow)
            else:
                available.append(sample.lhv)
        if max(available) <= 0:
            complaints.append(
                "no flow of this fuel can heat it: "
                f"the flue gas at {show(self.flue_T or 0.0, 'temperature')} takes all the heat"
            )
            return 0.0
        return heat_shortfall / max(available)


def _ledger(firing: Firing, gas: Stream, ambient_T: float) -> dict[str, float | Mapping[str, float] | None]:
    """The sensible heats. The fuel's also takes up the slight change of its heating value from 25 °C to ambient."""
    air_heat = firing.air.enthalpy_flow - firing.air.uncondensed_enthalpy_flow(ambient_T)
    flue_loss = gas.enthalpy_flow - gas.uncondensed_enthalpy_flow(ambient_T)
    unburnt = gas.with_flows({"CO": firing.products["CO"]}) if "CO" in firing.products else None
    CO_loss = unburnt.lhv * unburnt.mass_flow if unburnt else 0.0
    released = firing.enthalpy_flow - gas.enthalpy_flow
    fuel_heat = released + flue_loss + CO_loss - air_heat - (firing.results["heat_input_lhv"] or 0.0)
    return {"fuel_heat": fuel_heat, "air_heat": air_heat, "flue_loss": flue_loss, "CO_loss": CO_loss}
