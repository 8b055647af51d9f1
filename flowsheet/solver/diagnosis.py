"""When a cycle has no answer: which loop or spec, how far off, and the likely cause."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from flowsheet.errors import Problem, SolveError, listing
from flowsheet.model.contract.stream import Stream
from flowsheet.model.plant.plant import Link, Spec
from flowsheet.quantities.kinds import show
from flowsheet.solver.cycle import Cycle, Point, Vector, oversupply
from flowsheet.solver.jacobian import linearize
from flowsheet.solver.methods import Attempt
from flowsheet.solver.scan import Scan


def _loop(cycle: Cycle) -> str:
    return "the loop through " + listing((name for name in cycle.block.nodes if name in cycle.wiring.units), limit=6)


def _problem(cycle: Cycle, wire: str, message: str) -> Problem:
    control = cycle.network.controls.get(wire)
    if control:
        return cycle.network.plant.problem(control.name if isinstance(control, Spec) else control.unit, message)
    return cycle.network.plant.problem(cycle.network.wire(wire).owner, message)


def _with_complaints(cycle: Cycle, point: Point, *problems: Problem) -> SolveError:
    complaints = [cycle.network.plant.problem(name, f"at that point, {text}") for name, text in point.complaints()[:3]]
    return SolveError(*problems, *complaints)


def _largest(cycle: Cycle, point: Point, vector: Vector) -> tuple[str, str, int]:
    """The wire with the largest entry, which coordinate that is (a component, "P", "h" or ""), and its row."""
    row = int(np.abs(vector).argmax())
    wire, span = next((wire, span) for wire, span in cycle.spans(point).items() if row < span.stop)
    value = point.values[wire]
    return wire, [*value.mole_fractions, ".P", ".h"][row - span.start] if isinstance(value, Stream) else "", row


def _how_far(cycle: Cycle, point: Point) -> tuple[str, str]:
    wire, coordinate, _ = _largest(cycle, point, point.residual / point.row_scale)
    if spec := cycle.specs.get(wire):
        return wire, f"{spec.until.address} is still {point.mismatch:.2g} of its target away from it"
    if demand := cycle.demands.get(wire):
        return (
            wire,
            f"the flow into {demand.unit}.{demand.port} is still off by {show(abs(point.made[wire]), 'mass_flow')}",
        )
    what = {".P": "pressure", ".h": "enthalpy", "": "value"}.get(coordinate, f"{coordinate} flow")
    return (
        wire,
        f"the {what} of {cycle.network.wire(wire).label} still changes by {point.mismatch:.2g}, relative, in a pass",
    )


def method_failed(cycle: Cycle, point: Point, method: str, passes: int) -> SolveError:
    wire, how_far = _how_far(cycle, point)
    message = (
        f"{method} did not converge {_loop(cycle)} in {passes} passes: {how_far}. solver.method auto does converge it"
    )
    return SolveError(_problem(cycle, wire, message))


def undetermined(inputs: str, targets: str) -> str:
    return f"many values of {inputs} give the same {targets}, so the answer is not determined"


def not_unique(cycle: Cycle, attempt: Attempt) -> SolveError:
    """The equations are met, but would be at other points too."""
    point, direction = attempt.point, attempt.jacobian.free_direction if attempt.jacobian else None
    assert direction is not None
    spans = cycle.spans(point)
    loose = [wire for wire in cycle.specs if abs(direction[spans[wire].start]) > 1e-3 * np.abs(direction).max()]
    wire, coordinate, _ = _largest(cycle, point, direction)
    if loose:
        wire, inputs = loose[0], listing(cycle.network.wire(found).label for found in loose)
        targets = listing(dict.fromkeys(cycle.specs[found].until.address for found in loose))
        message = undetermined(inputs, targets)
    elif coordinate == ".h":
        message = (
            f"nothing fixes the temperature in {_loop(cycle)}; give one of its units a temperature instead of a duty"
        )
    elif coordinate == ".P":
        message = f"nothing fixes the pressure in {_loop(cycle)}; give one of its units a pressure"
    elif coordinate:
        message = f"nothing fixes how much {coordinate} circulates in {_loop(cycle)}; it has no way out, or almost none"
    else:
        message = f"nothing fixes {cycle.network.wire(wire).label}: {_loop(cycle)} closes at any value of it"
    return _with_complaints(cycle, point, _problem(cycle, wire, message))


def not_closed(cycle: Cycle, attempt: Attempt, *earlier: Point) -> SolveError:
    """`earlier` are where other methods stopped. Newton's goes far along a build-up that substitution only starts."""
    point = attempt.point
    if attempt.closed and point.mismatch < 1e-12:
        return not_unique(cycle, attempt)
    jacobian = linearize(cycle, point)
    wanted, spans = point.x + jacobian.step(point.residual), cycle.spans(point)
    for wire, demand in cycle.demands.items():
        if point.made[wire] < 0 and wanted[spans[wire].start] < 0 and jacobian.free_direction is None:
            return _with_complaints(cycle, point, _problem(cycle, wire, oversupply(demand)))
    if jacobian.free_direction is not None:
        # The step is endless along whatever the loop cannot shed. Of those coordinates, blame the one that drifts.
        step = np.abs(jacobian.step(point.residual) / point.scale)
        wire, coordinate, row = _largest(cycle, point, (step > 1e-3 * step.max()) * point.residual / point.row_scale)
        if drift := _drift(cycle, point.values[wire], coordinate, float(point.residual[row])):
            return _with_complaints(cycle, point, _problem(cycle, wire, drift))
    for reached in (point, *earlier):
        if problem := _build_up(cycle, reached):
            return _with_complaints(cycle, reached, problem)
    wire, how_far = _how_far(cycle, point)
    message = (
        f"{_loop(cycle)} did not converge: {how_far}. Check that what enters it can leave, "
        "and that it has one steady state"
    )
    return _with_complaints(cycle, point, _problem(cycle, wire, message))


def _build_up(cycle: Cycle, point: Point) -> Problem | None:
    """A recycle that dwarfs the feeds and still grows."""
    for wire, span in cycle.spans(point).items():
        stream = point.values[wire]
        if isinstance(stream, Stream) and stream.mass_flow > 5 * cycle.typical_flow:
            gains = point.residual[span][:-2]
            if gains.max() > max(-gains.min(), 1e-4 * cycle.typical_flow / stream.molar_mass):
                return _problem(
                    cycle,
                    wire,
                    f"{[*stream.mole_fractions][gains.argmax()]} builds up in {_loop(cycle)}: the recycle has reached "
                    f"{show(stream.mass_flow, 'mass_flow')} and still gains {show(gains.max(), 'mole_flow')} of it on "
                    "every round, since too little leaves with the products; add a purge, or change the separation",
                )
    return None


def _drift(cycle: Cycle, stream: Stream, coordinate: str, change: float) -> str | None:
    if coordinate == ".h":
        heat, verb = show(abs(change) * stream.mass_flow, "heat"), "gains" if change > 0 else "loses"
        for name, call in cycle.network.calls.items():
            solved = call.result[1] if name in cycle.block.nodes else None
            capacity, duty = (
                (getattr(solved.unit, "capacity", None), solved.outcome.results.get("duty")) if solved else (0, 0)
            )
            if capacity and isinstance(duty, float) and abs(duty) >= (1 - 1e-6) * capacity:
                return f"{name} is at its capacity of {show(capacity, 'heat')}, so {heat} is missing in {_loop(cycle)}"
        return f"{_loop(cycle)} {verb} {heat} at any temperature; give one of its units a temperature instead of a duty"
    if coordinate == ".P":
        return (
            f"{_loop(cycle)} loses {show(abs(change), 'pressure_difference')} on every round; add a pump or compressor"
        )
    if coordinate and change > 0:
        name = f"argon ({coordinate})" if coordinate == "Ar" else coordinate
        return (
            f"{name} builds up in {_loop(cycle)} at {show(change, 'mole_flow')}, since it has no way out; add a purge"
        )
    return None


def _is_limit_shown(cycle: Cycle, scan: Scan, scans: Mapping[str, Scan], least: float) -> bool:
    """Along its own input; and where other specs are unmet too, no move of theirs brought it nearer.

    A spec that is kept met by moving its input far may be met in other ways too, and the scan has followed one.
    """
    if any(scan.moves(wire) for wire in cycle.specs.keys() - scan.pinned):
        return False
    others = [scans.get(wire) for wire in scan.pinned - {scan.wire}]
    side = math.copysign(1.0, scan.points[0].made[scan.wire]) if scan.points else 0.0
    return scan.shows_limit and all(
        other and other.shows_limit and all(side * point.made[scan.wire] > 0.9 * least for point in other.points)
        for other in others
    )


def specs_unmet(cycle: Cycle, scans: Mapping[str, Scan]) -> SolveError:
    unreachable = [wire for wire, found in scans.items() if found.points and not found.crossed]
    problems: list[Problem] = []
    for wire in unreachable or [wire for wire, found in scans.items() if found.points]:
        spec, points = cycle.specs[wire], scans[wire].points
        possible = [point for point in points if not point.complaints()] or points
        # Of the settings that come as near as shows, the first, which is the nearest to the start.
        least = min(abs(point.made[wire]) for point in possible)
        nearest = next(point for point in possible if abs(point.made[wire]) <= least * (1 + 1e-4))
        measured, *followed = (nearest.values[name] for name in cycle.network.nodes[wire].inputs)
        target = followed[0] if isinstance(spec.target, Link) else spec.target
        wanted, reached = (show(value, spec.until.quantity) for value in (target, measured))
        # Where other unmet specs hold their inputs is part of why this one is not met.
        inputs = {name: cycle.specs[name].vary for name in (wire, *sorted(scans[wire].pinned))}
        setting = listing(f"{x.address} at {show(nearest.values[name], x.quantity.kind)}" for name, x in inputs.items())
        readings = [point.values[cycle.network.nodes[wire].inputs[0]] for point in points]
        is_shown = _is_limit_shown(cycle, scans[wire], scans, least)
        if is_shown and np.ptp(readings) <= 1e-9 * np.abs(readings).max():
            message = (
                f"{spec.until.address} stays at {reached} whatever {spec.vary.address} is, so {wanted} is unreachable"
            )
        elif is_shown:
            message = f"{spec.until.address} = {wanted} is unreachable; the nearest is {reached}, with {setting}"
        elif unreachable:
            message = (
                f"{spec.until.address} = {wanted} was not found; the nearest is {reached}, with {setting}. "
                f"If you know about where it lies, give {spec.vary.address} that value to start from"
            )
        else:
            cause = "it conflicts with the other specs" if len(scans) > 1 else "it jumps past that value"
            message = (
                f"{spec.until.address} did not settle at {wanted}, likely because {cause}; "
                f"the nearest is {reached}, with {setting}"
            )
        problems.append(_problem(cycle, wire, message))
    # Each scan starts where the last came nearest, so this is the nearest for all.
    return _with_complaints(cycle, nearest, *problems)
