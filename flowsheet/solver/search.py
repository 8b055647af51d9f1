"""The last resort for specs: scan an input's whole range, closing the rest of the cycle at each value.

It is slow but hard to fool. It crosses flat stretches, passes over impossible roots, and where there is no root it
finds how near the target can be approached.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from flowsheet.errors import SolveError
from flowsheet.properties.roots import bracketed_root
from flowsheet.solver.cycle import Cycle, Point
from flowsheet.solver.methods import Attempt, newton

_STEPS = 14
_CLEAN = 3


@dataclass
class Scan:
    """What scanning one spec found: every point that closed, and whether its target lay between two of them."""

    pinned: frozenset[str]
    points: list[Point] = field(default_factory=list)
    crossed: bool = False
    answer: Attempt | None = None

    def holds_at(self, wire: str, pinned: frozenset[str], point: Point) -> bool:
        """Whether no other spec has been met since, and their moves leave this one about as far from its target."""
        least = min((abs(closed.made[wire]) for closed in self.points), default=0.0)
        return pinned == self.pinned and not self.crossed and bool(abs(abs(point.made[wire]) - least) < 0.1 * least)


def _merit(attempt: Attempt | None) -> int:
    """From nothing, through closed and then converged, to converged with no complaint."""
    if attempt is None or not attempt.converged:
        return bool(attempt and attempt.closed)
    return 2 if attempt.point.complaints() else _CLEAN


@dataclass
class Search:
    """`best` is the best attempt so far with every spec met. `scans` are the finished ones of the specs not yet met."""

    cycle: Cycle
    tolerance: float
    best: Attempt | None
    scans: dict[str, Scan] = field(default_factory=dict)
    # The specs that were scanned with all the others met.
    _exhausted: set[str] = field(default_factory=set)

    def _open(self, pinned: frozenset[str], point: Point) -> list[str]:
        settled = {wire for wire, found in self.scans.items() if found.holds_at(wire, pinned, point)}
        return sorted(pinned - settled - self._exhausted)

    def meet_specs(self, point: Point) -> None:
        """Let the specs go one at a time, and scan only those that the cycle does not then meet by itself."""
        specs = self.cycle.specs
        pinned = frozenset(specs)
        for _ in range(min(len(specs), 2)):
            for wire in self._open(pinned, point) if len(specs) > 1 else ():
                attempt = self._closed(pinned - {wire}, point, {}, hasty=True)
                if attempt and attempt.converged:
                    pinned, point = self._met(wire, pinned, attempt), attempt.point
            for wire in self._open(pinned, point):
                self.scans[wire] = found = self._scan(wire, pinned, point)
                if found.answer and (found.answer.converged or len(pinned) == 1):
                    pinned, point = self._met(wire, pinned, found.answer), found.answer.point
                elif found.points:
                    point = min(found.points, key=lambda closed: abs(closed.made[wire]))
        if not pinned:
            self.look_for_another(point)

    def look_for_another(self, point: Point) -> None:
        """Where the specs are met only with complaints, they may be met without them elsewhere."""
        for wire in self.cycle.specs:
            if _merit(self.best) < _CLEAN and wire not in self._exhausted:
                self._scan(wire, frozenset([wire]), point)

    def _met(self, wire: str, pinned: frozenset[str], attempt: Attempt) -> frozenset[str]:
        self.scans.pop(wire, None)
        if len(pinned) == 1:
            self.best = max(self.best, attempt, key=_merit)
        return pinned - {wire}

    def _closed(
        self, pinned: frozenset[str], near: Point | Attempt, values: dict[str, float], hasty: bool = False
    ) -> Attempt | None:
        """Converge with some specs left out, and their inputs held where they are or at `values`."""
        cycle, start = self.cycle, near.point if isinstance(near, Attempt) else near
        jacobian = near.jacobian if isinstance(near, Attempt) and near.converged else None
        try:
            with cycle.pinning(pinned):
                done = cycle.run({wire: start.values[wire] for wire in cycle.block.tears} | values)
                if cycle.demands and values:
                    done = cycle.substituted(cycle.substituted(done))
                jacobian = jacobian and replace(jacobian, corrections=())
                attempt = newton(cycle, cycle.point(done), self.tolerance, jacobian, broyden=True, hasty=hasty)
        except SolveError:
            return None
        return attempt if attempt.closed else None

    def _scan(self, wire: str, pinned: frozenset[str], start: Point) -> Scan:
        """With no other spec pinned, an answer goes to `best` at once, in case the budget then runs out."""
        found, first = Scan(pinned), self._closed(pinned, start, {wire: start.values[wire]})
        found.points += [first.point] if first else []
        latest, failures = {1: first, -1: first}, {1: 0, -1: 0}
        if len(pinned) == 1:
            self._exhausted.add(wire)
        for pair in zip_longest(*(_trial_values(self.cycle, wire, start.values[wire], sign) for sign in (1, -1))):
            for sign, value in zip((1, -1), pair, strict=True):
                before = latest[sign]
                if value is None or (failures[sign] > 2 and before):
                    continue
                if (closed := self._closed(pinned, before or start, {wire: value})) is None:
                    failures[sign] += 1
                    continue
                latest[sign], failures[sign] = closed, 0
                found.points.append(closed.point)
                if before and before.point.made[wire] * closed.point.made[wire] <= 0:
                    found.crossed = True
                    found.answer = max(found.answer, self._refine(pinned, wire, before, closed), key=_merit)
                    if len(pinned) == 1:
                        self.best = max(self.best, found.answer, key=_merit)
                    # While other specs are unmet, complaints may be their doing.
                    if _merit(found.answer) >= _CLEAN - (len(pinned) > 1):
                        return found
        return found

    def _refine(self, pinned: frozenset[str], wire: str, a: Attempt, b: Attempt) -> Attempt | None:
        """Narrow a bracket, then let the spec go."""

        def miss(attempt: Attempt) -> float:
            return abs(float(attempt.point.made[wire]))

        best = min(a, b, key=miss)

        def mismatch(value: float) -> float:
            nonlocal best
            if (attempt := self._closed(pinned, best, {wire: value})) is None:
                raise SolveError()
            best = min(best, attempt, key=miss)
            return 0.0 if miss(attempt) < self.tolerance else float(attempt.point.made[wire])

        try:
            bracketed_root(mismatch, a.point.values[wire], b.point.values[wire], a.point.made[wire], b.point.made[wire])
        except SolveError:
            return None
        return self._closed(pinned - {wire}, best.point, {})


def _trial_values(cycle: Cycle, wire: str, start: float, sign: int) -> Iterator[float]:
    """Ever longer strides from the start, and ever shorter ones on nearing a bound."""
    quantity = cycle.quantity(wire)
    bound = quantity.high if sign > 0 else quantity.low
    is_temperature = quantity.kind == "temperature"
    if is_temperature and bound in (None, 0.0):
        bound = 3500.0 if sign > 0 else 150.0
    value, stride = start, cycle.number_scale(wire, start) * (0.03 if is_temperature else 0.4)
    for _ in range(_STEPS * (start != bound)):
        value += sign * (stride if bound is None else min(stride, 0.6 * abs(bound - value)))
        stride *= 1.5 if is_temperature else 3.0
        yield value
    if bound is not None and start != bound and quantity.allows(bound):
        yield bound
