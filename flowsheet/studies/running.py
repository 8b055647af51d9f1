"""What a solved plant burns, emits and costs. Money is only what crosses its boundary."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from flowsheet.errors import SolveError
from flowsheet.model.addresses import FLOW_READINGS
from flowsheet.model.economics import ELECTRICITY, volume_fault
from flowsheet.solver.solution import Solution

# A feed with no more CO2 than this by moles, and nothing to burn, is air. Its CO2 is not an emission.
_ATMOSPHERIC_CO2 = 0.001
_CO2_MOLAR_MASS = 0.0440095


@dataclass(frozen=True)
class Running:
    """Rates in SI. `priced` holds each priced flow on the basis of its price.

    A fuel with hours of its own is spread over the plant's hours in `fuel_input` and `co2`, so that both give a year's.
    """

    fuel_input: float
    co2: float
    electricity: float
    priced: dict[str, float]
    annual_cost: float | None
    specific_energy: float | None = None


def running(solution: Solution) -> Running:
    plant, economics = solution.plant, solution.plant.economics
    fuel = sum(x for s in solution.solved.values() if isinstance(x := s.outcome.results.get("heat_input_lhv"), float))
    electricity = sum(map(solution.electricity, solution.solved), 0.0)
    co2 = sum(solution.read(f"{name}.mass_flows.CO2") for name in plant.wiring.products)
    for name in plant.wiring.feeds:
        feed = solution.streams[name]
        if 0 < feed.mole_fractions.get("CO2", 0.0) <= _ATMOSPHERIC_CO2 and feed.hhv <= 0:
            co2 -= solution.read(f"{name}.mass_flows.CO2")
    co2 = co2 if co2 > 1e-12 * sum(solution.streams[name].mass_flow for name in plant.wiring.feeds) else 0.0
    if economics is None:
        return Running(float(fuel), co2, electricity, {}, None)
    priced, cost = {}, 0.0
    for name, price in economics.prices.items():
        if name == ELECTRICITY:
            priced[name] = bought = electricity
        else:
            priced[name] = solution.read(f"{name}.{FLOW_READINGS[price.basis]}")
            if priced[name] and (fault := volume_fault(price, solution.streams[name].vapor_fraction)):
                raise SolveError(plant.problem(name, fault))
            if price.basis in ("lhv", "hhv") and solution.streams[name].hhv <= 0:
                raise SolveError(plant.problem(name, "it is priced by heating value, but has none; price it by mass"))
            bought = priced[name] * ((name in plant.wiring.feeds) - (name in plant.wiring.products))
        cost += bought * price.value * (price.hours or economics.hours)
    shares = {name: price.hours / economics.hours for name, price in economics.prices.items() if price.hours}
    for name in _burnt(solution, shares):
        feed = solution.streams[name]
        fuel -= (1 - shares[name]) * feed.mass_flow * feed.lhv
        co2 -= (1 - shares[name]) * feed.mass_flow * feed.combustion_products().get("CO2", 0.0) * _CO2_MOLAR_MASS
    mean_power = electricity * shares.get(ELECTRICITY, 1.0)
    co2 += max(mean_power, 0.0) * (economics.grid_co2 or 0.0)
    output = solution.streams[economics.product].mass_flow if economics.product else 0.0
    specific = (fuel + mean_power) / output if output else None
    return Running(float(fuel), co2, electricity, priced, cost if economics.prices else None, specific)


def _burnt(solution: Solution, names: Collection[str]) -> set[str]:
    """Those that are feeds of fuel, and reach a fire before any other reaction."""
    plant, found = solution.plant, set[str]()
    made = {stream for solved in solution.solved.values() if solved.unit.reacts for stream in solved.outlets}
    for unit, solved in solution.solved.items() if names else ():
        if "heat_input_lhv" in solved.outcome.results:
            hookup = plant.units[unit].hookup
            inlets = [s for port, streams in hookup.inlets.items() if port not in hookup.outlets for s in streams]
            found.update(plant.wiring.walk_upstream(inlets, made.__contains__))
    return {name for name in found.intersection(names, plant.wiring.feeds) if solution.streams[name].hhv > 0}
