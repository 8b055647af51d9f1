"""The parameters and results of the rigorous column."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Literal

from flowsheet import Connections, Flow, Parameters, Port, Unit, parameter, show
from flowsheet_units.columns.cascade import BOTTOMS, DISTILLATE
from flowsheet_units.columns.utilities import DUTY_RESULTS

PRODUCTS = {"distillate": DISTILLATE, "bottoms": BOTTOMS}
_OF_CONDENSER = ("reflux_ratio", "condenser_duty", "condenser_T")
_OF_REBOILER = ("boilup_ratio", "reboiler_duty", "reboiler_T")
SHARES = [f"{product}_{what}" for product in PRODUCTS for what in ("mole_fractions", "mass_fractions", "recovery")]


def _shares(description: str) -> Any:
    return parameter(f"{description}, by component", "fraction", default={}, above=0, below=1)


def _flow_faults(name: str, flow: Flow | None) -> Iterator[str]:
    if flow and flow.basis not in ("mass", "mole"):
        yield f"give {name} by mass or by moles"


class SideDraw(Parameters):
    stage: int = parameter("Stage that it leaves", minimum=1)
    phase: Literal["liquid", "vapor"] = parameter("What is drawn", default="liquid")
    flow: Flow = parameter("By mass or moles")

    def faults(self) -> Iterator[str]:
        return _flow_faults("flow", self.flow)


class SideHeater(Parameters):
    stage: int = parameter("Stage that it heats or cools", minimum=1)
    duty: float = parameter("Heat into the stage; negative for a cooler", "heat")


class PumpAround(Parameters):
    one_of = (("duty", "return_T"),)

    from_stage: int = parameter("Stage whose liquid is drawn", minimum=1)
    to_stage: int = parameter("Stage that it returns to", minimum=1)
    flow: Flow = parameter("By mass or moles")
    duty: float | None = parameter("Heat into it on the way; negative for a cooler", "heat", default=None)
    return_T: float | None = parameter("At which it returns, as a liquid", "temperature", default=None)

    def faults(self) -> Iterator[str]:
        yield from _flow_faults("flow", self.flow)
        if self.from_stage == self.to_stage:
            yield "it must return to another stage; for heat at one stage, use side_heaters"
        if self.flow.value == 0:
            yield "its flow must be above zero"


class Decanter(Parameters):
    light: float = parameter("Share of the light liquid that is reflux", "fraction", minimum=0, maximum=1)
    heavy: float = parameter("Share of the heavy liquid that is reflux", "fraction", minimum=0, maximum=1)

    def faults(self) -> Iterator[str]:
        if self.light == self.heavy:
            yield "equal shares part nothing; leave the decanter out, and give reflux_ratio"


class ColumnDeclaration(Unit):
    """What a column is given, and what is wrong with that."""

    symbol = "column"
    inlets = (Port("in", several=True),)
    outlets = ("distillate", "bottoms", Port("vent", optional=True), Port("side", several=True, optional=True))
    accepts_heat = True
    one_of = (("feed_stage", "feed_stages"),)
    at_most_one_of = (
        ("pressure_drop", "bottom_P"),
        ("distillate_flow", "bottoms_flow"),
        ("subcooling", "reflux_T"),
        ("diameter", "flooding"),
    )
    equipment = ("diameter",)
    turns_down = ("diameter",)
    results = {
        "reflux_ratio": ("Reflux over distillate and vent, by moles", "number"),
        "boilup_ratio": ("Vapor from the reboiler over bottoms, by moles", "number"),
        **DUTY_RESULTS,
        "stage_T": ("Of each stage, from the top", "temperature"),
        "stage_P": ("Of each stage", "pressure"),
        "stage_liquid_flow": ("Down from each stage, after draws", "mole_flow"),
        "stage_vapor_flow": ("Up from each stage, after draws", "mole_flow"),
        "stage_x": ("Mole fractions of each stage's liquid, by component", "fraction"),
        "stage_y": ("Mole fractions of each stage's vapor, by component", "fraction"),
        "stage_heavy_liquid": ("Share of the heavier of two liquids on each stage; 0 where there is one", "fraction"),
        "reflux_T": ("Of the reflux and the distillate, from a total condenser", "temperature"),
        "side_duties": ("Heat into each side heater and pump-around", "heat"),
        "return_T": ("Of each pump-around", "temperature"),
        "diameter": ("As given, or else that of the tray which needs the most; with tray_spacing", "length"),
        "flooding": ("Vapor speed over that at flooding, on the tray where it is highest", "fraction"),
    }

    stages: int = parameter("With the condenser and the reboiler", minimum=1, maximum=500)
    feed_stage: int | None = parameter("Stage that every feed enters", default=None, minimum=1)
    feed_stages: dict[str, int] | None = parameter("Stage, by feed", default=None, minimum=1)
    side_draws: dict[str, SideDraw] = parameter("By stream on the side port", default={})
    condenser: Literal["total", "partial", "none"] = parameter(
        "A partial one gives a vapor distillate, or a liquid one and a vent", default="total"
    )
    reboiler: Literal["partial", "none"] = parameter("A partial one is an equilibrium stage", default="partial")
    P: float = parameter("Of the top stage", "pressure")
    pressure_drop: float | None = parameter(
        "From bottom to top, spread evenly; by default none", "pressure_difference", default=None, minimum=0
    )
    bottom_P: float | None = parameter("Of the bottom stage", "pressure", default=None)
    murphree_efficiency: float = parameter("Of each tray, on the vapor", "fraction", default=1.0, above=0, maximum=1)
    reflux_ratio: float | None = parameter("Reflux over distillate and vent, by moles", default=None, above=0)
    boilup_ratio: float | None = parameter("Vapor from the reboiler over bottoms, by moles", default=None, above=0)
    distillate_flow: Flow | None = parameter("By mass or moles", default=None)
    bottoms_flow: Flow | None = parameter("By mass or moles", default=None)
    condenser_duty: float | None = parameter("Heat into the condenser, so negative", "heat", default=None, below=0)
    reboiler_duty: float | None = parameter("Heat into the reboiler", "heat", default=None, above=0)
    condenser_T: float | None = parameter("Of the condenser", "temperature", default=None)
    reboiler_T: float | None = parameter("Of the reboiler", "temperature", default=None)
    distillate_mole_fractions: dict[str, float] = _shares("In the distillate")
    distillate_mass_fractions: dict[str, float] = _shares("In the distillate")
    distillate_recovery: dict[str, float] = _shares("Share of what is fed that leaves in the distillate")
    bottoms_mole_fractions: dict[str, float] = _shares("In the bottoms")
    bottoms_mass_fractions: dict[str, float] = _shares("In the bottoms")
    bottoms_recovery: dict[str, float] = _shares("Share of what is fed that leaves in the bottoms")
    side_heaters: dict[str, SideHeater] = parameter("Heaters and coolers on trays, by name", default={})
    pump_arounds: dict[str, PumpAround] = parameter("By name", default={})
    subcooling: float | None = parameter(
        "Of a total condenser's liquid, below its bubble point", "temperature_difference", default=None, minimum=0
    )
    reflux_T: float | None = parameter("The same, as its temperature", "temperature", default=None)
    decanter: Decanter | None = parameter(
        "Under a total condenser, in place of its specification. The rest is the distillate", default=None
    )
    volatilities: dict[str, float] = parameter(
        "Of every component, constant, with constant molar overflow", default={}, minimum=1e-8, maximum=1e8
    )
    tray_spacing: float | None = parameter(
        "Gives the diameter, or the flooding", "length", default=None, minimum=0.15, maximum=0.9144
    )
    diameter: float | None = parameter("Of a column that is built", "length", default=None, above=0)
    flooding: float | None = parameter(
        "For which the diameter is chosen; by default 80 %", "fraction", default=None, above=0, maximum=1
    )

    def _specifications(self) -> list[str]:
        numbers = self.given(*_OF_CONDENSER, *_OF_REBOILER, "distillate_flow", "bottoms_flow")
        return numbers + [f"{key}.{name}" for key in SHARES for name in getattr(self, key)]

    def faults(self) -> Iterator[str]:
        first, last = 1 + (self.condenser != "none"), self.stages - (self.reboiler != "none")
        if self.stages < 2 and first > last:
            yield "a condenser or a reboiler counts as a stage, so it needs at least 2"
        fed = list((self.feed_stages or {}).values()) or [self.feed_stage or 1]
        if max(fed) > self.stages:
            yield f"a feed enters stage {max(fed)}, but there are only {self.stages}"
        for name, draw in self.side_draws.items():
            if not 1 < draw.stage < self.stages:
                yield f"{name} must leave a stage between the top (1) and the bottom ({self.stages})"
        for part, keys, end, phase in (
            ("condenser", _OF_CONDENSER, 1, "liquid"),
            ("reboiler", _OF_REBOILER, self.stages, "vapor"),
        ):
            if getattr(self, part) == "none":
                yield from (f"it has no {part}, so leave out {key}" for key in self.given(*keys))
                if end not in fed and not (part == "condenser" and self._pumps_to_top()):
                    yield f"with no {part}, a feed must bring {phase} to stage {end}"
        if self.bottom_P is not None and self.bottom_P < self.P:
            yield f"bottom_P is below the top's {show(self.P, 'pressure')}, so no vapor would rise"
        for key in ("distillate_flow", "bottoms_flow"):
            yield from _flow_faults(key, getattr(self, key))
        yield from self._faults_of_extras(first, last)

    def _faults_of_extras(self, first: int, last: int) -> Iterator[str]:
        stages = [(name, side.stage) for name, side in self.side_heaters.items()]
        stages += [(name, j) for name, x in self.pump_arounds.items() for j in (x.from_stage, x.to_stage)]
        for name in dict.fromkeys(name for name, stage in stages if not first <= stage <= last):
            yield f"{name} must be on the trays, which are stages {first} to {last}"
        for name in self.side_heaters.keys() & self.pump_arounds.keys():
            yield f"side heaters and pump-arounds need different names, and '{name}' is used twice"
        for key in self.given("subcooling", "reflux_T", "decanter") if self.condenser != "total" else ():
            yield f"{key} needs condenser: total"
        if self.condenser_T is not None and self.given("subcooling", "reflux_T"):
            yield "beside subcooled reflux, condenser_T could mean either temperature; give another specification"
        for key in self.given("diameter", "flooding") if self.tray_spacing is None else ():
            yield f"{key} needs tray_spacing"
        if self.tray_spacing and first > last:
            yield "it has no trays, so leave out tray_spacing"
        if self.volatilities:
            keys = self.given(*_OF_CONDENSER[1:], *_OF_REBOILER[1:], "subcooling", "reflux_T", "decanter")
            for key in keys + [key for key in ("side_heaters", "pump_arounds") if getattr(self, key)]:
                yield f"with volatilities the stages have no energy balance, so leave out {key}"
            if self.condenser == "none" or self.reboiler == "none":
                yield "volatilities need a condenser and a reboiler, which close the energy balance"

    def connection_faults(self, connections: Connections) -> Iterator[str]:
        for key, streams in (
            ("feed_stages", connections.inlets["in"]),
            ("side_draws", connections.outlets.get("side", ())),
        ):
            if (named := getattr(self, key)) is not None and set(named) != set(streams):
                port = "in" if key == "feed_stages" else "the port 'side'"
                yield f"{key} names {', '.join(named) or 'nothing'}, but {port} has {', '.join(streams) or 'nothing'}"
        vent, given = "vent" in connections.outlets, self._specifications()
        needed = (self.condenser != "none") + (self.reboiler != "none") + vent - bool(self.decanter)
        if vent and self.condenser != "partial":
            yield "a vent needs condenser: partial"
        elif connections.receives_heat and self.reboiler == "none":
            yield "it has no reboiler to take the heat that it is sent"
        elif connections.sends_heat and self.condenser == "none":
            yield "it has no condenser whose heat it could send"
        elif connections.sends_heat and self._has_side_cooling():
            yield "heat_to would send the heat of its side coolers with the condenser's; leave out one or the other"
        elif self.volatilities and (vent or self._runs_on_heat_sent(connections)):
            yield "with volatilities the stages have no energy balance, so it can have no vent and run on no heat sent"
        elif len(given) != needed and not self._runs_on_heat_sent(connections):
            parts = "a condenser with no decanter" if self.decanter else "a condenser"
            yield (
                f"give {needed} specification{'s' * (needed != 1)}, one for each of {parts}, a reboiler and a vent "
                f"(a ratio, flow, duty, temperature, fraction or recovery); it has {', '.join(given) or 'none'}"
            )
        if not vent and not self.side_draws:
            for name in self.distillate_recovery.keys() & self.bottoms_recovery.keys():
                yield f"the recovery of {name} in one product fixes that in the other, so give only one"

    def _pumps_to_top(self) -> bool:
        return any(around.to_stage == 1 for around in self.pump_arounds.values())

    def _has_side_cooling(self) -> bool:
        duties = [*(x.duty for x in self.side_heaters.values()), *(x.duty for x in self.pump_arounds.values())]
        return any(duty is None or duty < 0 for duty in duties)

    def _runs_on_heat_sent(self, connections: Connections) -> bool:
        """Whether the heat that it is sent stands for a specification."""
        others = (self.condenser != "none") + ("vent" in connections.outlets) - bool(self.decanter)
        return connections.receives_heat and self.reboiler_duty is None and len(self._specifications()) == others
