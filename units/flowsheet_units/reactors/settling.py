"""Chemical equilibrium together with the energy balance."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from fluids.constants import R
from fluids.numerics import brenth

from flowsheet import Stream, Substance, show
from flowsheet_units.reactors.minimization import Minimizer
from flowsheet_units.reactors.reactions import Array, flows_of

STANDARD_P = 1e5
_COLDEST, _HOTTEST = 100.0, 5000.0
# Fugacity coefficients can move an equilibrium above this pressure even where the mixture's Z is near one.
_HIGH_P = 50e5


class Settled(NamedTuple):
    stream: Stream
    complaints: list[str]
    warnings: list[str]


def pure_potentials(substances: Sequence[Substance], T: float, P: float) -> Array:
    """Of ideal gases, over RT. Each must have a Gibbs energy."""
    energies = np.array([substance.gibbs_energy(T) for substance in substances], dtype=float)
    return np.asarray(energies / (R * T) + math.log(P / STANDARD_P))


def settle(
    feed: Stream,
    names: Sequence[str],
    laws: Array,
    potentials: Callable[[float], Array],
    *,
    T: float | None,
    gas: bool = True,
) -> Settled:
    """Bring the named components to equilibrium at `T`, or else with the enthalpy that `feed` has.

    The others dilute them, except for dust in a gas.
    """
    others = {name: flow for name, flow in feed.mole_flows.items() if name not in names}
    dust = sum(flow for name, flow in others.items() if gas and not can_be_gas(feed, name))
    minimize, failed = Minimizer(laws, flows_of(names, feed), sum(others.values()) - dust), []

    def flows(T: float) -> dict[str, float]:
        amounts, converged = minimize(potentials(T))
        if not converged:
            failed.append(f"the equilibrium at {show(T, 'temperature')} was not found")
        return others | dict(zip(names, amounts.tolist(), strict=True))

    if not feed.mole_flow:
        return Settled(feed.with_flows(others | dict.fromkeys(names, 0.0), T=T), [], [])
    if T:
        outlet = feed.with_flows(flows(T), T=T)
    else:
        found = _rising_root(lambda T: feed.with_flows(flows(T), T=T).enthalpy_flow - feed.enthalpy_flow, feed.T)
        outlet = feed.with_flows(flows(found), enthalpy_flow=feed.enthalpy_flow)
        if found in (_COLDEST, _HOTTEST):
            span = f"{show(_COLDEST, 'temperature')} and {show(_HOTTEST, 'temperature')}"
            failed.append(f"no equilibrium between {span} meets its energy balance")
    complaints, warnings = _gas_limits(outlet, dust) if gas else (two_phase_complaints(outlet), [])
    return Settled(outlet, failed[-1:] or complaints, warnings)


def can_be_gas(feed: Stream, name: str) -> bool:
    """A declared liquid or solid is not a gas even when hot and rarefied."""
    if feed.substance(name).gibbs_energy(1000.0) is not None:
        return True
    return feed.with_flows({name: 1.0}, T=1000.0, P=1.0).vapor_fraction > 0.5


def _rising_root(excess: Callable[[float], float], start: float) -> float:
    """A temperature, or the end of the range beyond which it lies."""
    T = min(max(start, _COLDEST), _HOTTEST)
    value = excess(T)
    while value:
        other = min(max(T * (0.75 if value > 0 else 1.5), _COLDEST), _HOTTEST)
        if other == T:
            break
        if (other_value := excess(other)) * value <= 0:
            return float(brenth(excess, T, other, xtol=1e-10, rtol=1e-14, maxiter=200, fa=value, fb=other_value))
        T, value = other, other_value
    return T


def two_phase_complaints(stream: Stream) -> list[str]:
    if stream.vapor_fraction < 1e-6 or stream.liquid_fraction < 1e-6:
        return []
    state = f"{show(stream.vapor_fraction, 'fraction')} vapor at {show(stream.T, 'temperature')}"
    return [f"its contents are {state}, and the model holds for one phase; change the pressure or temperature"]


def _gas_limits(outlet: Stream, dust: float) -> tuple[list[str], list[str]]:
    """Complaints and warnings. `dust` is the flow of what was never taken for a gas."""
    vapor = outlet.vapor_fraction
    condensed = 1 - vapor - dust / outlet.mole_flow
    if condensed > vapor or not vapor:
        return [f"its equilibrium is that of a gas, but only {show(vapor, 'fraction')} of its outlet is vapor"], []
    if condensed > 1e-6:
        share = show(condensed, "fraction")
        return [], [f"{share} of its outlet condenses, but the equilibrium is worked out as if all were gas"]
    compressibility = outlet.P * outlet.volume_flow / (vapor * outlet.mole_flow * R * outlet.T)
    if outlet.P > _HIGH_P or abs(compressibility - 1) > 0.03:
        return [], [f"its equilibrium is that of an ideal gas, which is rough at {show(outlet.P, 'pressure')}"]
    return [], []
