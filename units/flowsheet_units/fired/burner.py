"""The adiabatic burner."""

from __future__ import annotations

from flowsheet import Inlets, Outcome
from flowsheet_units.fired.combustion import ASH, FIRING_RESULTS, FUEL_AND_AIR, Fired


class Burner(Fired):
    """Burns one or more fuels completely, and keeps all the heat in the gas.

    There is no dissociation, so a flame above about 1700 °C comes out hotter than a real one; the heat that the gas
    gives up on cooling is right all the same. With none of excess_air, dry_O2 and wet_O2, it burns in the air that
    it is given.
    """

    type = "burner"
    inlets = FUEL_AND_AIR
    outlets = ("out", ASH)
    results = FIRING_RESULTS

    def solve(self, inlets: Inlets) -> Outcome:
        firing = self.fire(inlets.several("fuel"), inlets["air"])
        flame, ash = self.flue_and_ash(inlets, firing.gas(P=firing.P - self.pressure_drop))
        shortfalls = {"air": firing.air_shortfall}
        return Outcome({"out": flame, **ash}, firing.results, shortfalls=shortfalls, complaints=firing.complaints)
