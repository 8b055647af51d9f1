"""The last resort for specs: scan an input's whole range, closing the rest of the cycle at each value.

It is slow but hard to fool. It crosses flat stretches, passes over impossible roots, and where there is no root it
finds how near the target can be approached.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

from flowsheet.errors import SolveError
from flowsheet.properties.roots import bracketed_root
from flowsheet.solver.cycle import Cycle, Point
from flowsheet.solver.methods import Attempt, newton

_STEPS = 14


@dataclass
class Scan:
    """What scanning one spec found: every point that closed, and whether its target lay between two of them."""

    points: list[Point] = field(default_factory=list)
    crossed: bool = False
    answer: Attempt | None = None


def close_without(cycle: Cycle, pinned: frozenset[str], start: Point, tolerance: float, **values: float) -> Attempt:
    """Converge with some specs left out, and their inputs held where they are or at `values`."""
    cycle.pinned = pinned
    try:
        done = cycle.run({wire: start.values[wire] for wire in cycle.block.tears} | values)
        if cycle.demands and values:
            done = cycle.substituted(cycle.substituted(done))
        return newton(cycle, cycle.point(done), tolerance, broyden=True)
    finally:
        cycle.pinned = frozenset()


def _trial_values(cycle: Cycle, wire: str, start: float, sign: int) -> Iterator[float]:
    """Ever longer strides from the start, and ever shorter ones on nearing a bound."""
    quantity = cycle.quantity(wire)
    bound = quantity.high if sign > 0 else quantity.low
    is_temperature = quantity.kind == "temperature"
    if is_temperature and bound in (None, 0.0):
        bound = 3500.0 if sign > 0 else 150.0
    value, stride = start, cycle.number_scale(wire, start) * (0.03 if is_temperature else 0.4)
    for _ in range(_STEPS):
        value += sign * (stride if bound is None else min(stride, 0.6 * abs(bound - value)))
        stride *= 1.5 if is_temperature else 3.0
        yield value
    if bound is not None and quantity.allows(bound):
        yield bound


def scan(cycle: Cycle, wire: str, start: Point, tolerance: float) -> Scan:
    found, pinned = Scan(), frozenset([wire])

    def closed_at(value: float, near: Point) -> Point | None:
        try:
            attempt = close_without(cycle, pinned, near, tolerance, **{wire: value})
        except SolveError:
            return None
        return attempt.point if attempt.closed else None

    first = closed_at(start.values[wire], start)
    if first is None and len(cycle.specs) > 1:
        pinned = frozenset(cycle.specs)
        first = closed_at(start.values[wire], start)
    found.points += [first] if first else []
    latest, failures = {1: first, -1: first}, {1: 0, -1: 0}
    for pair in zip_longest(*(_trial_values(cycle, wire, start.values[wire], sign) for sign in (1, -1))):
        for sign, value in zip((1, -1), pair, strict=True):
            before = latest[sign]
            if value is None or (failures[sign] > 2 and before):
                continue
            if (point := closed_at(value, before or start)) is None:
                failures[sign] += 1
                continue
            latest[sign], failures[sign] = point, 0
            found.points.append(point)
            if before and before.made[wire] * point.made[wire] <= 0:
                found.crossed = True
                attempt = _refine(cycle, pinned, wire, before, point, tolerance)
                if attempt and (found.answer is None or _is_clean(attempt)):
                    found.answer = attempt
                if attempt and _is_clean(attempt):
                    return found
    return found


def _is_clean(attempt: Attempt) -> bool:
    return attempt.converged and not attempt.point.complaints()


def _refine(cycle: Cycle, pinned: frozenset[str], wire: str, a: Point, b: Point, tolerance: float) -> Attempt | None:
    """Narrow a bracket, then release every spec."""
    best = min(a, b, key=lambda point: abs(point.made[wire]))

    def mismatch(value: float) -> float:
        nonlocal best
        attempt = close_without(cycle, pinned, best, tolerance, **{wire: value})
        if not attempt.closed:
            raise SolveError()
        best = min(best, attempt.point, key=lambda point: abs(point.made[wire]))
        return 0.0 if abs(attempt.point.made[wire]) < tolerance else float(attempt.point.made[wire])

    try:
        bracketed_root(mismatch, a.values[wire], b.values[wire], a.made[wire], b.made[wire])
        return newton(cycle, cycle.point(best), tolerance, broyden=True)
    except SolveError:
        return None
