"""What a solved plant burns, emits and costs. Money is only what crosses its boundary."""

from __future__ import annotations

from dataclasses import dataclass

from flowsheet.errors import SolveError
from flowsheet.model.addresses import FLOW_READINGS
from flowsheet.model.economics import ELECTRICITY, volume_fault
from flowsheet.solver.solution import Solution

# A feed with no more CO2 than this by moles, and nothing to burn, is air. Its CO2 is not an emission.
_ATMOSPHERIC_CO2 = 0.001


@dataclass(frozen=True)
class Running:
    """Rates in SI. `priced` holds each priced flow on the basis of its price."""

    fuel_input: float
    co2: float
    electricity: float
    priced: dict[str, float]
    annual_cost: float | None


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
    co2 += max(electricity, 0.0) * (economics.grid_co2 or 0.0)
    return Running(float(fuel), co2, electricity, priced, cost if economics.prices else None)
