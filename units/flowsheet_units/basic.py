"""Mixing, splitting, throttling, heating and flashing."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from fluids.numerics import brenth

from flowsheet import Connections, Flow, Inlets, Outcome, Port, SolvedPlant, SolveError, Stream, Unit, parameter, show
from flowsheet_units.capacity import left_undone, overload
from flowsheet_units.complaints import (
    no_flow_for,
    pressure_rise_complaints,
    pressure_rise_warnings,
    refused_beyond_data,
)
from flowsheet_units.notices import notice
from flowsheet_units.rounding import at_target, rounded_duty, unsent


def _heated(stream: Stream, duty: float, P: float) -> tuple[Stream, float, list[str]]:
    """The stream after a given duty, the duty that it took, and a complaint if it had no flow to take it."""
    if stream.mole_flow or not duty:
        return stream.heated(duty, P=P), duty, []
    return stream.at(P=P), 0.0, [no_flow_for(duty)]


class Mixer(Unit):
    """Joins streams without heat."""

    type = "mixer"
    symbol = "junction"
    inlets = (Port("in", several=True),)

    P: float | None = parameter(
        "Outlet pressure; by default that of the lowest inlet with flow", "pressure", default=None
    )

    def solve(self, inlets: Inlets) -> Outcome:
        streams = inlets.several("in")
        return Outcome({"out": Stream.mix(streams, P=self.P)}, complaints=pressure_rise_complaints(self.P, streams))


class Splitter(Unit):
    """Divides a stream without changing it.

    Give a fraction or a flow for every outlet but one, which takes the rest. A flow may be auto.
    """

    type = "splitter"
    symbol = "junction"
    outlets = (Port("out", several=True),)

    fractions: dict[str, float] = parameter(
        "Share of the inlet, by outlet", "fraction", default={}, minimum=0, maximum=1
    )
    flows: dict[str, Flow] = parameter("Flow, by outlet", default={})

    def faults(self) -> Iterator[str]:
        if sum(self.fractions.values()) > 1 + 1e-9:
            yield f"the fractions sum to {show(sum(self.fractions.values()), 'fraction')}"
        for name in self.fractions.keys() & self.flows.keys():
            yield f"{name} has both a fraction and a flow"

    def connection_faults(self, connections: Connections) -> Iterator[str]:
        outlets, given = connections.outlets["out"], self.fractions | self.flows
        rest = [name for name in outlets if name not in given]
        if strangers := [name for name in given if name not in outlets]:
            yield f"'{strangers[0]}' is not one of its outlets, which are {', '.join(outlets)}"
        elif len(rest) > 1:
            yield f"give fractions or flows for all outlets but one; {' and '.join(rest)} have none"
        elif not rest and (self.flows or not abs(sum(self.fractions.values()) - 1) < 1e-9):
            yield "leave one outlet without a fraction or flow, to take the rest"

    def rest_outlet(self, connections: Connections) -> str | None:
        rest = (name for name in connections.outlets["out"] if name not in self.fractions | self.flows)
        return next(rest, None) if self.flows else None

    def solve(self, inlets: Inlets) -> Outcome:
        inlet, complaints = inlets["in"], []
        taken = {name: inlet.scaled(fraction) for name, fraction in self.fractions.items()}
        taken |= {name: inlet.with_flow(flow) for name, flow in self.flows.items()}
        left = inlet.mass_flow - sum(stream.mass_flow for stream in taken.values())
        # An overdrawn splitter still delivers what is asked, which tells the solver what the flows lead to.
        if left < -1e-7 * inlet.mass_flow:
            wanted, have = show(inlet.mass_flow - left, "mass_flow"), show(inlet.mass_flow, "mass_flow")
            complaints.append(f"its outlets take {wanted}, but only {have} enters")
        rest = inlet.with_flow(left if left > 1e-9 * inlet.mass_flow else 0.0)
        outlets = [taken.get(name, rest) for name in inlets.connections.outlets["out"]]
        return Outcome({"out": outlets}, overdraft=max(-left, 0.0), complaints=complaints)


class Valve(Unit):
    """Lets a stream down at constant enthalpy."""

    type = "valve"
    symbol = "valve"
    one_of = (("P", "pressure_drop"),)

    P: float | None = parameter("Outlet pressure", "pressure", default=None)
    pressure_drop: float | None = parameter("Pressure drop", "pressure_difference", default=None, minimum=0)

    def solve(self, inlets: Inlets) -> Outcome:
        inlet = inlets["in"]
        P = self.P or inlet.P - (self.pressure_drop or 0.0)
        return Outcome({"out": inlet.at(P=P)}, complaints=pressure_rise_complaints(P, [inlet]))


class Heater(Unit):
    """Heats or cools a stream.

    Give one of T, temperature_change, duty or vapor_fraction; or none, if other units send it their heat. With
    electric_efficiency, it buys electricity for its duty.
    """

    type = "heater"
    symbol = "heater"
    accepts_heat = True
    results = {"duty": ("Heat into the stream", "heat")}
    at_most_one_of = (("T", "temperature_change", "duty", "vapor_fraction"),)

    T: float | None = parameter("Outlet temperature", "temperature", default=None)
    temperature_change: float | None = parameter(
        "Outlet less inlet temperature", "temperature_difference", default=None
    )
    duty: float | None = parameter("Heat into the stream; negative cools", "heat", default=None)
    vapor_fraction: float | None = parameter("At the outlet", "fraction", default=None, minimum=0, maximum=1)
    pressure_drop: float = parameter("Pressure drop", "pressure_difference", default=0.0, minimum=0)
    electric_efficiency: float | None = parameter(
        "Share of the electricity that reaches the stream", "fraction", default=None, above=0, maximum=1
    )
    capacity: float | None = parameter(
        "The most heat that it gives or takes; a unit behind it must do the rest", "heat", default=None, above=0
    )

    def connection_faults(self, connections: Connections) -> Iterator[str]:
        given = self.given(*self.at_most_one_of[0])
        if self.electric_efficiency and (connections.receives_heat or connections.sends_heat):
            yield "it is electric, so it exchanges no heat with other units"
        if connections.receives_heat and given:
            yield f"its duty is the heat that it is sent, so leave out {given[0]}"
        elif not connections.receives_heat and not given:
            yield "give one of T, temperature_change, duty or vapor_fraction"

    def solve(self, inlets: Inlets) -> Outcome:
        inlet, complaints = inlets["in"], list[str]()
        P = inlet.P - self.pressure_drop * bool(inlet.mole_flow)
        if self.given("T", "temperature_change", "vapor_fraction"):
            outlet = self._target(inlet, P)
            duty = outlet.enthalpy_flow - inlet.enthalpy_flow
            if self.capacity and abs(duty) > self.capacity:
                duty = math.copysign(self.capacity, duty)
                outlet = inlet.heated(duty, P=P)
            if trifle := unsent(duty, inlet, inlets.connections):
                return Outcome({"out": outlet}, {"duty": 0.0}, heat_loss=-trifle)
        else:
            outlet, duty, complaints = _heated(inlet, inlets.heat if self.duty is None else self.duty, P)
            complaints += overload(abs(duty), self.capacity, "heat")
        if self.electric_efficiency is None:
            return Outcome({"out": outlet}, {"duty": duty}, heat=duty, complaints=complaints)
        if rounded_duty(duty, inlet) < 0:
            complaints.append(f"it is electric, and cannot take {show(-duty, 'heat')} out of its stream")
        power = duty / self.electric_efficiency
        return Outcome({"out": outlet}, {"duty": duty}, power=power, heat_loss=power - duty, complaints=complaints)

    def _target(self, inlet: Stream, P: float) -> Stream:
        T = self.T if self.temperature_change is None else inlet.T + self.temperature_change
        return at_target(inlet, T, P, self.vapor_fraction)

    def diagnose(self, inlets: Inlets, outcome: Outcome, plant: SolvedPlant) -> Outcome:
        if self.capacity and self.given("T", "temperature_change", "vapor_fraction"):
            outlet = inlets.connections.outlets["out"][0]
            target = self._target(inlets["in"], plant.streams[outlet].P)
            outcome = replace(outcome, complaints=left_undone(plant, outlet, target, self.capacity))
        return refused_beyond_data(outcome, inlets["in"])


def _lone_liquid(outcome: Outcome) -> list[str]:
    """Water below and a light oil above are where everyone expects them."""
    outlets = {port: outcome.outlets[port] for port in ("liquid", "heavy_liquid")}
    flowing = {port: x for port, x in outlets.items() if isinstance(x, Stream) and x.mole_flow}
    if len(flowing) != 1:
        return []
    ((port, liquid),) = flowing.items()
    water = liquid.mole_fractions.get("H2O", 0.0)
    is_expected = water > 0.95 if port == "heavy_liquid" else water < 0.5 and liquid.density < 900
    return [notice("one_liquid", f"it has one liquid, and all of that leaves by {port}", slight=is_expected)]


class Flash(Unit):
    """Brings streams to equilibrium and parts the vapor from the rest.

    Give two of T, P, duty and vapor_fraction. P alone is adiabatic, or takes the heat that other units send.
    Two liquids both leave by liquid, unless a stream is named for heavy_liquid.
    """

    type = "flash"
    symbol = "vessel"
    inlets = (Port("in", several=True),)
    outlets = ("vapor", "liquid", Port("heavy_liquid", optional=True))
    accepts_heat = True
    results = {"duty": ("Heat into the drum", "heat")}

    T: float | None = parameter("Temperature", "temperature", default=None)
    P: float | None = parameter("Pressure", "pressure", default=None)
    duty: float | None = parameter("Heat into the drum", "heat", default=None)
    vapor_fraction: float | None = parameter(
        "Share that leaves as vapor, by moles", "fraction", default=None, minimum=0, maximum=1
    )

    def connection_faults(self, connections: Connections) -> Iterator[str]:
        given = self.given("T", "P", "duty", "vapor_fraction")
        if connections.receives_heat:
            if len(given) != 1 or given == ["duty"]:
                yield "its duty is the heat that it is sent, so give one of T, P or vapor_fraction"
        elif len(given) != 2 and given != ["P"]:
            yield f"give P, or two of T, P, duty and vapor_fraction; it has {', '.join(given) or 'none'}"

    def sets_pressure(self) -> bool:
        return True

    def solve(self, inlets: Inlets) -> Outcome:
        feed, complaints, loss = inlets["in"], list[str](), 0.0
        duty = inlets.heat if self.duty is None else self.duty
        if len(self.given("T", "P", "vapor_fraction")) == 2:
            drum = feed.at(T=self.T, P=self.P, vapor_fraction=self.vapor_fraction)
            if max(feed.mole_fractions.values()) == 1:  # A mixture's T and P tell its phases, and its T costs a flash.
                drum = at_target(feed, self.T, self.P, self.vapor_fraction)
            duty = drum.enthalpy_flow - feed.enthalpy_flow
            if trifle := unsent(duty, feed, inlets.connections):
                duty, loss = 0.0, -trifle
        else:
            drum, duty, complaints = _heated(feed, duty, self.P or self._pressure(feed.heated(duty)))
        vapor, liquid = drum.phases()
        outlets = {"vapor": vapor, "liquid": liquid}
        if "heavy_liquid" in inlets.connections.outlets:
            outlets["liquid"], outlets["heavy_liquid"] = drum.liquids()
        return Outcome(outlets, {"duty": duty}, heat=duty, heat_loss=loss, complaints=complaints)

    def diagnose(self, inlets: Inlets, outcome: Outcome, plant: SolvedPlant) -> Outcome:
        # As they were made: the guess at a tear would need a flash of its own.
        feeds = [plant.streams[name] for name in inlets.connections.inlets["in"]]
        warnings = pressure_rise_warnings("its feed", _drum_P(outcome), feeds, outcome.heat)
        warnings += _lone_liquid(outcome) if "heavy_liquid" in outcome.outlets else []
        return replace(outcome, warnings=warnings) if warnings else outcome

    def heat_curve(self, inlets: Inlets, outcome: Outcome, form: str) -> list[tuple[float, float]] | None:
        """The feed falls to the drum's pressure as it enters, and takes its heat there."""
        if (P := _drum_P(outcome)) >= inlets["in"].P:
            return None
        entered = inlets["in"].at(P=P)
        return entered.heating_curve(entered.heated(outcome.heat))

    def _pressure(self, contents: Stream) -> float:
        """At which the contents, with their enthalpy, have the given temperature or vapor fraction."""
        if not contents.mole_flow:
            return contents.P

        def excess(P: float) -> float:
            state = contents.at(P=P)
            return state.T - self.T if self.T else (self.vapor_fraction or 0.0) - state.continued_vapor_fraction()

        P, value = contents.P, excess(contents.P)
        for _ in range(40):
            other = P * (0.7 if value > 0 else 1.4)
            if (other_value := excess(other)) * value <= 0:
                return float(brenth(excess, P, other, xtol=1e-12, rtol=1e-14, maxiter=500))
            P, value = other, other_value
        raise SolveError(f"no pressure gives this {'T' if self.T else 'vapor_fraction'} with this duty")


def _drum_P(outcome: Outcome) -> float:
    vapor = outcome.outlets["vapor"]
    assert isinstance(vapor, Stream)
    return vapor.P
