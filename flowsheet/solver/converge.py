"""Bring one cycle to its steady state: start it, pick a method, fall back, or say why it has none."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from flowsheet.errors import SolveError
from flowsheet.model.contract.stream import Stream
from flowsheet.model.plant.settings import SolverSettings
from flowsheet.properties.curves import T_HIGHEST, T_LOWEST
from flowsheet.solver import determination, diagnosis, methods, search
from flowsheet.solver.coordinates import coordinates, same_make_up, stream_at
from flowsheet.solver.cycle import Cycle, Exhausted, Point
from flowsheet.solver.jacobian import Jacobian, linearize
from flowsheet.solver.methods import Attempt
from flowsheet.solver.starts import make_up_start, other_starts, scaled_starts

_ACCELERATORS = {"direct": methods.direct, "wegstein": methods.wegstein, "anderson": methods.anderson}
_FALLBACK_PASSES = 150
_FEW_SPECS = 3
# Unit calls, and not seconds, so that a plant ends the same way on every machine.
_SEARCH_CALLS, _SEARCH_CALLS_PER_UNIT = 20_000, 300


class Memory(NamedTuple):
    """What a later solve of the same cycle can start from."""

    tears: Mapping[str, Any]
    entering: Mapping[str, Stream]
    jacobian: Jacobian | None


def converge(
    cycle: Cycle, settings: SolverSettings, memory: Memory | None, hints: Mapping[str, Any]
) -> tuple[Point, Memory]:
    attempt = None
    if memory:
        with contextlib.suppress(SolveError):
            if cycle.settled(done := cycle.run(_recalled(cycle, memory))):
                attempt = _run_method(cycle, cycle.point(done), settings, memory.jacobian)
    elif any(wire in hints for wire in cycle.block.tears):
        with contextlib.suppress(SolveError):
            attempt = _run_method(cycle, _primed(cycle, hints), settings)
    # Whatever is not a clean answer is tried again from nothing, so that no failure depends on the start.
    is_new = memory is None
    if attempt is None or not attempt.converged or attempt.point.complaints():
        attempt, is_new = _leniently_if_need_be(cycle, settings), True
    determination.check(cycle, attempt, settings.tolerance, is_new)
    tears = {wire: attempt.point.values[wire] for wire in cycle.block.tears}
    return attempt.point, Memory(tears, cycle.entering, attempt.jacobian and replace(attempt.jacobian, corrections=()))


def _recalled(cycle: Cycle, memory: Memory) -> dict[str, Any]:
    """The tears as they were. A stream that only passes through takes on the change in its flows and pressure."""
    tears = dict(memory.tears)
    for wire, now in cycle.entering.items():
        tear, was = tears[wire], memory.entering[wire]
        if now is not was and same_make_up(tear, was) and same_make_up(tear, now):
            *before, enthalpy = coordinates(tear, tear)
            changes = zip(before, coordinates(was, tear), coordinates(now, tear), strict=False)
            shifted = [value + (new - old) for value, old, new in changes]
            if min(shifted) >= 0 and shifted != before:
                tears[wire] = stream_at([*shifted, enthalpy], now)
    return tears


def _primed(cycle: Cycle, hints: Mapping[str, Any]) -> Point:
    """Substitute until components have spread to every tear, and demanded flows are of the right size."""
    done = cycle.first_pass(hints)
    if cycle.entering.keys() == cycle.torn and cycle.settled(done):
        return cycle.point(done)
    for count in range(len(cycle.block.tears) + 10):
        # A demand reaches the one behind it a pass later.
        unmet = any(abs(done.made[wire]) > 0.02 * cycle.typical_flow for wire in cycle.demands)
        if cycle.settled(done) and count > (max(2, len(cycle.demands)) if unmet else 2 * bool(cycle.demands)):
            break
        done = cycle.substituted(done)
    return cycle.point(done)


def _run_method(cycle: Cycle, point: Point, settings: SolverSettings, jacobian: Jacobian | None = None) -> Attempt:
    if accelerate := _ACCELERATORS.get(settings.method):
        return methods.substitution(cycle, point, settings.tolerance, accelerate, settings.max_passes)
    return methods.newton(cycle, point, settings.tolerance, jacobian, broyden=settings.method != "newton")


def _primed_at(cycle: Cycle, starts: Iterable[Mapping[str, float]]) -> Iterator[Point]:
    """At each of these where the units can run."""
    for hints in starts:
        with contextlib.suppress(SolveError):
            yield _primed(cycle, hints)


def _start(cycle: Cycle) -> Point:
    """If a unit cannot run at the first guess for a spec's input, try others."""
    try:
        if make_up := make_up_start(cycle):
            return next(_primed_at(cycle, [make_up]), None) or _primed(cycle, {})
        return _primed(cycle, {})
    except SolveError:
        if found := next(_primed_at(cycle, chain(other_starts(cycle), scaled_starts(cycle))), None):
            return found
        raise


def _is_clean(cycle: Cycle, attempt: Attempt) -> bool:
    """Where specs are met only by the impossible, they may be met elsewhere too."""
    return attempt.converged and not (cycle.specs and search.is_impossible(attempt.point))


def _leniently_if_need_be(cycle: Cycle, settings: SolverSettings) -> Attempt:
    """A spec may read a result, such as a UA, that does not exist until the plant is near its answer."""
    try:
        start = _start(cycle)
    except SolveError:
        cycle.network.lenient = True
        with contextlib.suppress(SolveError):
            if cycle.specs and _is_clean(cycle, attempt := _from_nothing(cycle, _start(cycle), settings)):
                # A zero that stood in for a result is no answer.
                cycle.network.lenient = False
                cycle.network.calls.clear()
                cycle.run({wire: attempt.point.values[wire] for wire in cycle.block.tears})
                return attempt
        raise
    finally:
        cycle.network.lenient = False
    return _from_nothing(cycle, start, settings)


def _second_starts(cycle: Cycle) -> Iterator[Point]:
    """The most promising of each kind. A scan takes one spec at a time, and so may not get two off a plateau."""
    for starts in (other_starts(cycle), *[scaled_starts(cycle)] * (1 < len(cycle.specs) <= _FEW_SPECS)):
        yield from sorted(_primed_at(cycle, starts), key=lambda point: (search.is_impossible(point), point.mismatch))[
            :2
        ]


def _from_nothing(cycle: Cycle, start: Point, settings: SolverSettings) -> Attempt:
    attempt = Attempt(start, None, False)
    with contextlib.suppress(SolveError):
        attempt = _run_method(cycle, start, settings)
    if _is_clean(cycle, attempt):
        return attempt
    for other in _second_starts(cycle) if settings.method == "auto" else ():
        with contextlib.suppress(SolveError):
            if _is_clean(cycle, again := methods.newton(cycle, other, settings.tolerance, broyden=True, hasty=True)):
                return again
        start = other if search.is_impossible(start) and not search.is_impossible(other) else start
    passes = cycle.passes
    rescued = _within_reason(cycle, start, attempt, settings.tolerance)
    if settings.method != "auto" and not (attempt.converged or rescued.point.complaints()):
        raise diagnosis.method_failed(cycle, attempt.point, settings.method, passes)
    return rescued


def _within_reason(cycle: Cycle, start: Point, first: Attempt, tolerance: float) -> Attempt:
    """Returns a converged attempt, whose complaints are the caller's to report, or raises the likely cause."""
    if first.closed and not first.converged and not cycle.specs:
        _refuse_runaway(cycle, start, first)
        raise diagnosis.not_unique(cycle, first)
    found = search.Search(cycle, tolerance, first if first.closed else None)
    cycle.last_call = cycle.network.unit_calls + _SEARCH_CALLS + _SEARCH_CALLS_PER_UNIT * len(first.point.solved)
    failure, cycle.may_shut = None, True
    try:
        inner, failure = (first, None) if first.converged else _without_specs(cycle, start, first, tolerance)
        if not cycle.specs:
            found.best = None if failure else inner
        elif first.converged:
            found.look_for_another(first.point)
        else:
            found.meet_specs(inner.point if inner.closed else start)
    except Exhausted:
        found.scans |= {found.unfinished.wire: found.unfinished} if found.unfinished else {}
    finally:
        cycle.last_call, cycle.may_shut = math.inf, False
    if found.best and found.best.converged:
        return _reopened(cycle, found.best, tolerance) if found.best.point.oversupplied else found.best
    if found.best:
        raise diagnosis.not_unique(cycle, found.best)
    if any(scan.points for scan in found.scans.values()):
        raise diagnosis.specs_unmet(cycle, found.scans)
    raise failure or diagnosis.not_closed(cycle, first)


def _without_specs(cycle: Cycle, start: Point, first: Attempt, tolerance: float) -> tuple[Attempt, SolveError | None]:
    """The cycle with every spec's input held at its start, and why it does not close, if it does not."""
    try:
        with cycle.pinning(cycle.specs):
            inner = _patiently(cycle, cycle.point(start), tolerance)
            _refuse_runaway(cycle, start, inner)
            return inner, None if inner.converged else diagnosis.not_closed(cycle, inner, first.point)
    except SolveError as error:
        return Attempt(start, None, False), error


def _reopened(cycle: Cycle, shut: Attempt, tolerance: float) -> Attempt:
    """A flow that is too much at zero may be right further up, if it displaces another."""
    with contextlib.suppress(SolveError):
        attempt = methods.newton(cycle, cycle.point(shut.point), tolerance, broyden=False)
        if attempt.converged:
            return attempt
    return shut


def _refuse_runaway(cycle: Cycle, start: Point, attempt: Attempt) -> None:
    """A loop that only gains may seem to close once it is vast, or beyond all data. Its start shows the true cause."""
    streams = [value for wire in cycle.block.tears if isinstance(value := attempt.point.values[wire], Stream)]
    absurd = any(s.mass_flow > 1e7 * cycle.typical_flow or not T_LOWEST < s.T < T_HIGHEST for s in streams)
    if attempt.closed and absurd and linearize(cycle, start).free_direction is not None:
        raise diagnosis.not_closed(cycle, Attempt(start, None, False))


def _patiently(cycle: Cycle, start: Point, tolerance: float) -> Attempt:
    """Substitution gets near answers that Newton's method cannot find from afar."""
    attempt = Attempt(start, None, False)
    if cycle.specs:
        with contextlib.suppress(SolveError):
            attempt = methods.newton(cycle, start, tolerance, broyden=True)
        if attempt.converged:
            return attempt
    for accelerate in (methods.anderson, methods.direct):
        attempt = methods.substitution(cycle, start, tolerance, accelerate, _FALLBACK_PASSES)
        if not attempt.closed:
            with contextlib.suppress(SolveError):
                polished = methods.newton(cycle, attempt.point, tolerance, broyden=False)
                attempt = polished if polished.converged else attempt
        if attempt.converged:
            break
    return attempt
