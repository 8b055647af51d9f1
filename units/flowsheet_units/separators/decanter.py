"""The decanter."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from flowsheet import Connections, Inlets, Outcome, Port, SolvedPlant, Stream, Unit, parameter, show
from flowsheet_units.complaints import pressure_rise_warnings
from flowsheet_units.notices import notice

# Less vapor than this, by moles, is rounding at the bubble point.
_NO_VAPOR = 1e-6
# kg/m3. The densities of liquid mixtures are not known better.
_LEAST_DIFFERENCE = 20.0


class Decanter(Unit):
    """Lets two liquids settle, and parts the light one from the heavy one.

    Without T it takes no heat, but for what other units send. It has no outlet for vapor; a flash has all three.
    """

    type = "decanter"
    symbol = "vessel"
    inlets = (Port("in", several=True),)
    outlets = ("light", "heavy")
    accepts_heat = True
    results = {
        "duty": ("Heat into the drum", "heat"),
        "heavy_share": ("Of the feed, by moles", "fraction"),
        "density_difference": ("Between the liquids, if there are two", "density"),
    }

    T: float | None = parameter("Temperature", "temperature", default=None)
    P: float | None = parameter("Pressure; by default that of its feed", "pressure", default=None)

    def solve(self, inlets: Inlets) -> Outcome:
        feed, complaints = inlets["in"], list[str]()
        drum = feed.at(T=self.T, P=self.P) if self.T else feed.heated(inlets.heat, P=self.P)
        duty, (light, heavy) = drum.enthalpy_flow - feed.enthalpy_flow, drum.liquids()
        if drum.vapor_fraction:
            light = Stream.mix([light, drum.phases()[0]])
        if drum.vapor_fraction > _NO_VAPOR and drum.mole_flow:
            share = show(drum.vapor_fraction, "fraction")
            complaints.append(f"{share} of its feed is vapor there; cool it, or use a flash with heavy_liquid")
        results = {
            "duty": duty,
            "heavy_share": heavy.mole_flow / feed.mole_flow if feed.mole_flow else None,
            "density_difference": heavy.density - light.density if heavy.mole_flow and light.mole_flow else None,
        }
        return Outcome({"light": light, "heavy": heavy}, results, heat=duty, complaints=complaints)

    def connection_faults(self, connections: Connections) -> Iterator[str]:
        if connections.receives_heat and self.T is not None:
            yield "its duty is the heat that it is sent, so leave out T"

    def diagnose(self, inlets: Inlets, outcome: Outcome, plant: SolvedPlant) -> Outcome:
        feeds = [plant.streams[name] for name in inlets.connections.inlets["in"]]
        warnings = pressure_rise_warnings("its feed", self.P, feeds, outcome.heat) if self.P else []
        share, difference = outcome.results["heavy_share"], outcome.results["density_difference"]
        if share is not None and difference is None:
            message = f"its feed is one liquid there, and all of it leaves by {'heavy' if share else 'light'}"
            warnings.append(notice("one_liquid", message))
        elif isinstance(difference, float) and difference < _LEAST_DIFFERENCE:
            message = (
                f"its liquids differ by only {show(difference, 'density')}, so they settle slowly, and may be the "
                "other way up; check which is which"
            )
            warnings.append(notice("one_liquid", message))
        return replace(outcome, warnings=warnings) if warnings else outcome
