"""Feasibility, judged on the converged state: errors for the impossible, notices for the doubtful."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from flowsheet.errors import InputError, Problem, SolveError, listing
from flowsheet.model.contract.stream import matter_of
from flowsheet.model.document.reading import faults_within, within
from flowsheet.notices.kinds import notice
from flowsheet.notices.notice import Notice, with_reasons
from flowsheet.properties.package import Doubt
from flowsheet.quantities.kinds import show
from flowsheet.quantities.symbols import R
from flowsheet.solver.balances import TOLERANCE, check_balances
from flowsheet.solver.exergy import heat_temperatures
from flowsheet.solver.network import Network
from flowsheet.solver.solution import Solution
from flowsheet.solver.wires import returning

# Entropy may seem to vanish by this share of the entropy that changes hands, since liquid models are not exact.
_ENTROPY_TOLERANCE = 0.02
# Kelvin: 3 % of a change of 100 K.
_SLIGHT_SHIFT = 3.0


def check(solution: Solution, network: Network) -> None:
    """Raise for what cannot be, and add notices to the solution. Each stage presumes the ones before it."""
    for stage in (_inputs_in_bounds(solution, network), _complaints(solution), _states(solution), _circuits(solution)):
        if problems := list(stage):
            raise SolveError(*problems)
    if problems := check_balances(solution) or list(_heat_links(solution)):
        raise SolveError(*problems)
    _diagnose(solution, network)
    plant = solution.plant
    for name, solved in solution.solved.items():
        hookup = plant.units[name].hookup
        idle = [form for form in ("heat", "power") if getattr(hookup, f"{form}_to") and not solved.outcome._sent(form)]
        given = solved.outcome.warnings
        notes = [
            *([given] if given and isinstance(given, str) else given),
            *_second_law(solution, name),
            *_package_shift(solution, name),
        ]
        notes += [notice("idle_link", f"it has no {form} to send") for form in idle]
        solution.notices += [plant.notice(name, note) for note in notes]
    solution.notices = with_reasons(solution.notices, plant.accept)


def _diagnose(solution: Solution, network: Network) -> None:
    """Each unit sees the others as they converged, so that the order of diagnoses does not matter."""
    updated = {}
    for name, solved in solution.solved.items():
        try:
            found = solved.unit.diagnose(solved.inlets, solved.outcome, solution)
            if found is not solved.outcome:
                kept = replace(
                    solved.outcome, results=found.results, warnings=found.warnings, complaints=found.complaints
                )
                updated[name] = solved._replace(outcome=kept)
        except Exception as error:
            raise network.failure(name, error) from error
    solution.solved.update(updated)
    if updated and (problems := list(_complaints(solution))):
        raise SolveError(*problems)


def _is_finite(value: object) -> bool:
    if isinstance(value, (float, int)):
        return math.isfinite(value)
    if isinstance(value, Mapping):
        return all(map(_is_finite, value.values()))
    return isinstance(value, list | tuple) and all(map(_is_finite, value))


def _inputs_in_bounds(solution: Solution, network: Network) -> Iterator[Problem]:
    for wire, found in network.inputs.items():
        try:
            within(found.quantity, solution.values[wire])
        except InputError as error:
            yield solution.plant.problem(found.owner, f"the value found for {found.address} {error}")
    for owner in dict.fromkeys(found.owner for found in network.inputs.values()):
        if owner in solution.solved:
            yield from (
                solution.plant.problem(owner, fault) for _, fault in faults_within(solution.solved[owner].unit, ())
            )


def _complaints(solution: Solution) -> Iterator[Problem]:
    for name, (unit, _, outcome, _) in solution.solved.items():
        yield from (solution.plant.problem(name, complaint) for complaint in outcome.complaints)
        numbers = {"heat": outcome.heat, "power": outcome.power, "heat_loss": outcome.heat_loss}
        for key, value in (numbers | {"electricity": outcome.electricity} | dict(outcome.results)).items():
            if not (outcome.complaints or value is None or _is_finite(value)):
                yield solution.plant.problem(name, f"the unit type {unit.type} gave {value!s:.40} for {key}")
        for key in outcome.results.keys() - unit.results.keys():
            yield solution.plant.problem(
                name, f"the unit type {unit.type} gave the result '{key}' without declaring it"
            )


def _states(solution: Solution) -> Iterator[Problem]:
    """Each doubt about properties is reported once, with all the streams that it concerns. Estimates are one notice."""
    doubted: dict[Doubt, list[str]] = {}
    for name, stream in solution.streams.items():
        matter = matter_of(stream)
        for doubt in matter.fluid.doubts(matter.state) if stream.mole_flow else ():
            doubted.setdefault(doubt, []).append(name)
    if len(estimates := [doubt for doubt in doubted if doubt.kind == "estimated_property"]) > 1:
        names = [name for doubt in estimates for name in doubted.pop(doubt)]
        doubted[estimates[0]._replace(message="; ".join(x.message for x in estimates))] = [*dict.fromkeys(names)]
    for doubt, names in doubted.items():
        stream, also = solution.streams[names[0]], f" (also in {listing(names[1:], limit=6)})" * (len(names) > 1)
        state = f"at {show(stream.T, 'temperature')} and {show(stream.P, 'pressure')}, "
        is_gathered = len(estimates) > 1 and doubt.kind == "estimated_property"
        message = state * (stream.T > 50 and not is_gathered) + doubt.message + also
        if doubt.fatal:
            yield solution.plant.problem(names[0], message)
        else:
            solution.notices.append(solution.plant.notice(names[0], notice(doubt.kind, message, slight=doubt.slight)))


def _circuits(solution: Solution) -> Iterator[Problem]:
    plant, streams = solution.plant, solution.streams
    for name in plant.wiring.loops:
        given, back = streams[name], solution.values[returning(name)]
        flows = given.mole_flows, back.mole_flows
        for key in flows[0] | flows[1]:
            leaving, coming = (side.get(key, 0.0) for side in flows)
            if abs(leaving - coming) > TOLERANCE * given.mole_flow:
                amounts = f"{show(leaving, 'mole_flow')} of {key} sets out and {show(coming, 'mole_flow')} returns"
                yield plant.problem(name, f"this loop is not closed: {amounts}")
        if abs(back.P / given.P - 1) > TOLERANCE:
            cure = "add a pump or compressor" if back.P < given.P else "add a pressure_drop or a valve"
            pressures = f"sets out at {show(given.P, 'pressure')} and returns at {show(back.P, 'pressure')}"
            yield plant.problem(name, f"this loop {pressures}; {cure} so that the two agree")
    for entering in dict.fromkeys(plant.wiring.unpumped.values()):
        held = min((streams[name].P for name in entering if streams[name].mole_flow), default=0.0)
        members = [name for name, fed_by in plant.wiring.unpumped.items() if fed_by == entering]
        # A branch that carries nothing back closes no loop.
        flowing = [name for name in members if streams[name].mole_flow]
        if flowing and _circulates(solution, flowing):
            lowest = min(flowing, key=lambda name: (streams[name].P, name))
            if held * (1 - 1e-9) > streams[lowest].P:
                loss, units = (
                    show(held - streams[lowest].P, "pressure_difference"),
                    sorted({plant.wiring.producers[s] for s in flowing}),
                )
                yield plant.problem(
                    lowest,
                    f"the recycle through {listing(units, limit=6)} loses {loss} and has no pump or fan; "
                    "add a pump or compressor with P",
                )


def _circulates(solution: Solution, flowing: list[str]) -> bool:
    remaining = set(flowing)
    while starts := {name for name in remaining if remaining.isdisjoint(solution.plant.wiring.upstream[name])}:
        remaining -= starts
    return bool(remaining)


def _heat_links(solution: Solution) -> Iterator[Problem]:
    """Heat sent between units must run downhill all the way, as it would in counterflow."""
    for (form, receiver), senders in solution.plant.wiring.senders.items():
        for sender in senders if form == "heat" else ():
            duty = solution.solved[sender].outcome._sent("heat")
            if not duty:
                continue
            hot, cold = (sender, receiver) if duty > 0 else (receiver, sender)
            forms = {receiver: "heat", sender: solution.solved[sender].outcome._sent_heat}
            curves = [heat_temperatures(solution.solved[name], forms[name]) for name in (hot, cold)]
            shares = np.unique(curves[0][0] + curves[1][0])
            hot_T, cold_T = (np.interp(shares, *curve) for curve in curves)
            if (hot_T - cold_T).min() < -1e-6:
                worst = (hot_T - cold_T).argmin()
                pair = f"{hot} at {show(hot_T[worst], 'temperature')} to {cold} at {show(cold_T[worst], 'temperature')}"
                yield solution.plant.problem(sender, f"temperature cross: heat would have to flow from {pair}")


def _second_law(solution: Solution, name: str) -> Iterator[Notice]:
    (unit, inlets, outcome, outlets), hookup = solution.solved[name], solution.plant.units[name].hookup
    # As they were made, if they did not change package here: a guess at a tear would need a flash of its own.
    made = {port: [solution.streams[s] for s in names] for port, names in hookup.inlets.items()}
    entering = [s for streams in (inlets._streams if hookup.properties else made).values() for s in streams]
    leaving = list(outlets.values())
    if unit.idealized or not any(stream.mole_flow for stream in entering):
        return
    # Heat at an unstated temperature gets the benefit of the doubt: it comes from very hot, or leaves very cold.
    coldest = min(stream.T for stream in entering + leaving if stream.mole_flow)
    with_heat = outcome.heat / outcome.heat_T if outcome.heat_T else min(outcome.heat, 0.0) / coldest
    with_heat -= max(outcome.heat_loss, 0.0) / min(inlets.ambient.T, coldest)
    with_heat -= outcome.cooling / (outcome.cooling_T or coldest)
    generated = sum(s.entropy_flow for s in leaving) - sum(s.entropy_flow for s in entering) - with_heat
    if generated < -1e-4 * R * sum(stream.mole_flow for stream in entering):
        moved = sum(s.mass_flow * s.cp * abs(math.log(s.T / coldest)) for s in entering + leaving) + abs(with_heat)
        if generated < -_ENTROPY_TOLERANCE * moved:
            yield notice(
                "second_law", f"it destroys {show(-generated, 'entropy_flow')} of entropy, against the second law"
            )


def _package_shift(solution: Solution, name: str) -> Iterator[Notice]:
    """A change of package keeps enthalpy. Say so where keeping the temperature would have given another result."""
    for inlets, outlets in solution.plant.units[name].hookup.passages:
        for stream_name, outlet in ((s, solution.streams[outlets[0]]) for s in inlets if outlets):
            inlet, package = solution.streams[stream_name], matter_of(outlet).fluid.package
            was = matter_of(inlet).fluid
            if was.package.name == package.name or not (inlet.mole_flow and outlet.mole_flow):
                continue
            fluid, wet = (
                package.fluid(was.components, was.z),
                inlet.vapor_fraction,
            )
            try:
                state = fluid.at_TV(inlet.T, wet) if wet and was.is_water else fluid.at_TP(inlet.T, inlet.P)
            except SolveError:
                state = fluid.at_TP(inlet.T, inlet.P)
            leaving = [x for x in map(solution.streams.__getitem__, outlets) if x.mole_flow]
            shift = abs(state.h - matter_of(inlet).h) * inlet.mole_flow / sum(x.mass_flow * x.cp for x in leaving)
            if shift > 1:
                change = f"{stream_name} changes from the {was.package.name} to the {package.name} package"
                yield notice(
                    "package_change",
                    f"{change} with its enthalpy kept; "
                    f"the two differ by {show(shift, 'temperature_difference')} at the outlet"
                    + f"; give that feed `properties: {package.name}`"
                    * (stream_name in solution.plant.wiring.feeds),
                    slight=shift < _SLIGHT_SHIFT,
                )
