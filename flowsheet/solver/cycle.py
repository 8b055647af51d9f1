"""One block with tears, as equations: a guess goes in, a pass is made, and the mismatch comes out."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flowsheet.errors import SolveError
from flowsheet.model.contract.declaration import Quantity
from flowsheet.model.contract.stream import Stream, matter_of
from flowsheet.model.plant.plant import Demand, Spec
from flowsheet.notices.notice import Notice
from flowsheet.quantities.kinds import kind_of
from flowsheet.solver.coordinates import coordinates, same_make_up, scales, stream_at
from flowsheet.solver.network import Network, Solved
from flowsheet.solver.partition import Block

Vector = NDArray[np.float64]
# Components below this share of their stream converge to the tolerance of one at that share.
_TRACE = 1e-4
# The share of the way to its bound that a spec's input leaves in one step.
ROOM = 0.2


@dataclass
class Pass:
    """`values` holds what each wire's reader saw, and `made` what came back on the torn wires."""

    values: dict[str, Any]
    made: dict[str, Any]
    solved: dict[str, Solved]

    def complaints(self) -> list[tuple[str, str]]:
        return [(name, text) for name, solved in self.solved.items() for text in solved.outcome.complaints]


@dataclass
class Point(Pass):
    """A pass in coordinates. `scale` is the size of each, and `fine_scale` what its tolerance is relative to."""

    x: Vector
    residual: Vector
    scale: Vector
    fine_scale: Vector
    # A spec's residual is already relative; the others are in the units of their coordinate.
    row_scale: Vector
    enthalpy_rows: list[int]
    # The wires whose equations are left out: pinned specs, and demands that even no flow more than meets.
    held: frozenset[str]
    # Those demands, as complaints.
    oversupplied: list[tuple[str, str]]

    def complaints(self) -> list[tuple[str, str]]:
        return super().complaints() + self.oversupplied

    @property
    def mismatch(self) -> float:
        return float(np.abs(self.residual / self.row_scale).max())


def oversupply(demand: Demand) -> str:
    return f"it gets more {demand.port} than it needs even with {demand.flow.address} at zero"


class Exhausted(Exception):
    """A search has used all the unit calls that it was allowed."""


class Cycle:
    """`pinned` names the specs' wires that are held still, as if those specs were not there.

    If it `may_shut`, so is a demand that is more than met with no flow. The rest can then close around that complaint.
    """

    def __init__(self, network: Network, block: Block, known: Mapping[str, Any]) -> None:
        self.network, self.block, self.wiring = network, block, network.plant.wiring
        self.nodes = [network.nodes[name] for name in block.nodes]
        self.torn = frozenset(block.tears)
        self.known = {wire: known[wire] for node in self.nodes for wire in node.inputs if wire in known}
        controls = [(wire, network.controls[wire]) for wire in block.tears if wire in network.controls]
        self.specs = {wire: control for wire, control in controls if isinstance(control, Spec)}
        self.demands = {wire: control for wire, control in controls if isinstance(control, Demand)}
        self.pinned: frozenset[str] = frozenset()
        self.may_shut = False
        # The torn streams that only pass through, each with the stream that it enters the cycle as.
        origins = self.wiring.origins
        self.entering = {wire: known[origins[wire]] for wire in block.tears if origins.get(wire) in known}
        self.passes, self.last_call = 0, math.inf
        self.notices: list[Notice] = []
        self.slopes: dict[str, Any] = {}
        flows = [value.mass_flow for value in self.known.values() if isinstance(value, Stream)]
        self.typical_flow = max(flows, default=0.0) or 1.0

    @contextlib.contextmanager
    def pinning(self, wires: Iterable[str]) -> Iterator[None]:
        self.pinned = frozenset(wires)
        try:
            yield
        finally:
            self.pinned = frozenset()

    def first_pass(self, hints: Mapping[str, Any]) -> Pass:
        """Each tear is guessed when it is first needed, from what is known by then."""
        values = dict(self.known)
        for wire in self.block.tears:
            if found := self.network.inputs.get(wire):
                unhinted_flow = found.quantity.kind == "mass_flow" and found.start == 1.0
                hint = hints.get(wire)
                usable = hint or (hint is not None and wire in self.demands)
                values[wire] = hint if usable else self.typical_flow if unhinted_flow else found.start
        return self._run(values, hints)

    def _hinted(self, wire: str, values: Mapping[str, Any], hints: Mapping[str, Any]) -> Any:
        """An earlier solve's stream stands in for the guess, if it brings no other components."""
        guess, hint = self._guess(wire, values), hints.get(wire)
        carried = self.network.wire(wire)
        loop = self.network.plant.sources.get(carried.owner) if carried.kind in ("stream", "returning") else None
        like = guess or (loop and loop.template)
        return hint if isinstance(hint, Stream) and isinstance(like, Stream) and same_make_up(hint, like) else guess

    def _guess(self, wire: str, values: Mapping[str, Any]) -> Any:
        wiring = self.wiring
        if (carried := self.network.wire(wire)).kind == "returning":
            return None
        if carried.kind != "stream":
            return carried.quantity.typical() if carried.kind in ("input", "reading") else 0.0
        if given := self.network.plant.guesses.get(wire):
            return given
        if (origin := values.get(wiring.origins.get(wire, ""))) is not None:
            return origin
        behind = (values[name] for name in wiring.walk_upstream([wire], values.__contains__) if name in values)
        # A feed with an auto flow may come later in the pass, but what it is made of is known.
        sources = self.network.plant.sources
        written = (sources[name].sample() for name in wiring.walk_upstream([wire], lambda _: False) if name in sources)
        nearest = next(behind, None) or next(filter(None, written), self.network.plant.surroundings.air)
        return nearest.scaled(0.0) if wire in wiring.recycled else nearest

    def _run(self, values: dict[str, Any], hints: Mapping[str, Any]) -> Pass:
        if self.network.unit_calls > self.last_call:
            raise Exhausted
        self.passes += 1
        made, solved, call = dict[str, Any](), dict[str, Solved](), self.network.call
        for node in self.nodes:
            for wire in node.inputs:
                if wire not in values:
                    values[wire] = self._hinted(wire, values, hints)
            outputs, record = call(node, [values[wire] for wire in node.inputs])
            for wire, value in zip(node.outputs, outputs, strict=True):
                (made if wire in self.torn else values)[wire] = value
            if record:
                solved[node.name] = record
        return Pass(values, made, solved)

    def pressure_floor(self, wire: str, values: Mapping[str, Any]) -> str | None:
        """A recycle with nothing to set its pressure closes at any pressure below that of its feeds.

        The one meant is the highest: that of the lowest stream that flows into it, which is returned here.
        """
        entering = [name for name in self.wiring.unpumped.get(wire, ()) if values[name].mole_flow]
        return min(entering, key=lambda name: values[name].P, default=None)

    def _returned(self, wire: str, done: Pass) -> Any:
        made, floor = done.made[wire], self.pressure_floor(wire, done.values)
        return made.at(P=done.values[floor].P) if floor and done.values[floor].P > made.P else made

    def substituted(self, done: Pass) -> Pass:
        """The next pass of plain substitution. Specs stay where they are."""
        guess = {}
        for wire in self.block.tears:
            if wire in self.demands:
                # What is already on its way behind a tear must not be asked for again, or the flow would swing.
                behind = self.torn.intersection(self.network.supply_lines[wire])
                coming = math.fsum(done.made[name].mass_flow - done.values[name].mass_flow for name in behind)
                wanted = max(done.values[wire] + done.made[wire] - coming, 0.01 * done.values[wire])
                guess[wire] = self._unless_idle(wire, done, wanted)
            else:
                guess[wire] = done.values[wire] if wire in self.specs else self._returned(wire, done)
        return self.run(guess)

    def _unless_idle(self, wire: str, done: Pass, flow: float) -> float:
        """A trickle to a unit that needs nothing is nothing. Its derivatives would be lost in the others' rounding."""
        needs_none = done.values[wire] + done.made[wire] <= 1e-9 * done.values[wire]
        return 0.0 if flow < (1e-4 if needs_none else 1e-13) * self.typical_flow else flow

    def run(self, guess: Mapping[str, Any]) -> Pass:
        return self._run({**self.known, **guess}, {})

    def settled(self, done: Pass) -> bool:
        """Whether every torn stream came back with the components and package that it was guessed to have."""
        guessed = done.values
        return all(
            guessed[wire] is not None and same_make_up(made, guessed[wire])
            for wire, made in done.made.items()
            if isinstance(made, Stream)
        )

    def quantity(self, wire: str) -> Quantity:
        return self.network.wire(wire).quantity

    def number_scale(self, wire: str, value: float) -> float:
        kind, size = self.quantity(wire).kind, abs(value)
        if kind in ("heat", "power", "conductance"):
            return max(size, self.typical_flow * (10.0 if kind == "conductance" else 1e4))
        if kind in ("fraction", "temperature_difference", "pressure_difference", "specific_energy"):
            return max(size, kind_of(kind).typical)
        typical = self.typical_flow if kind == "mass_flow" else kind_of(kind).typical
        if wire in self.network.controls:
            return size or typical
        # What is only passed along may go through zero, where its own size says nothing.
        return max(size, typical * (1.0 if self.network.wire(wire).kind == "shortfall" else 1e-3))

    def flow_scale(self, *streams: Stream) -> float:
        return max(stream.mole_flow for stream in streams) or self.typical_flow / streams[0].molar_mass

    def point(self, done: Pass) -> Point:
        x: list[float] = []
        back: list[float] = []
        scale: list[float] = []
        fine: list[float] = []
        relative_rows, enthalpy_rows = [], []
        shut = {wire: demand for wire, demand in self.demands.items() if self._is_oversupplied(wire, done)}
        held = self.pinned.union(shut)
        for wire in self.block.tears:
            guess, made = done.values[wire], done.made[wire]
            if isinstance(guess, Stream):
                if (
                    matter_of(made).fluid.components != matter_of(guess).fluid.components
                    and made.mole_fractions.keys() - guess.mole_fractions.keys()
                ):
                    raise SolveError(
                        self.network.plant.problem(self.network.wire(wire).owner, "its components keep changing")
                    )
                here, size = coordinates(guess, guess), scales(guess, self.flow_scale(guess, made))
                there = coordinates(self._returned(wire, done), guess)
                if not made.mole_flow and not guess.mole_flow:
                    there = here  # No flow has no state to converge.
                x += here
                enthalpy_rows.append(len(x) - 1)
                back += there
                scale += size
                fine += [max(flow, _TRACE * size[0]) for flow in here[:-2]] + size[-2:]
                continue
            size = [self.number_scale(wire, guess)]
            if wire in self.specs:
                relative_rows.append(len(x))
            x.append(guess)
            back.append(guess if wire in held else guess + made if wire in self.demands else made)
            scale += size
            fine += size
        vector, sizes = np.array(x), np.array(scale)
        residual, row_scale = np.array(back) - vector, sizes.copy()
        for row, wire in zip(relative_rows, self.specs, strict=True):
            residual[row], row_scale[row] = 0.0 if wire in self.pinned else done.made[wire], 1.0
        if not math.isfinite(residual.sum()):
            raise SolveError(self.network.plant.problem(self.nodes[0].owner, "a value in its loop is not a number"))
        vectors = vector, residual, sizes, np.array(fine), row_scale
        oversupplied = [(demand.unit, oversupply(demand)) for demand in shut.values()]
        point = Point(done.values, done.made, done.solved, *vectors, enthalpy_rows, held, oversupplied)
        if progress := self.network.progress:
            progress.passes, progress.mismatch = self.passes, point.mismatch
        return point

    def _is_oversupplied(self, wire: str, done: Pass) -> bool:
        return self.may_shut and bool(not done.values[wire] and done.made[wire] < -1e-6 * self.typical_flow)

    def spans(self, done: Pass) -> dict[str, slice]:
        """Where each tear sits in a point's vectors."""
        found, start = {}, 0
        for wire in self.block.tears:
            value = done.values[wire]
            found[wire] = slice(
                start, start := start + (len(matter_of(value).fluid.z) + 2 if isinstance(value, Stream) else 1)
            )
        return found

    def moved(self, origin: Point, step: Vector, room: float = ROOM) -> Point:
        """The point one step away, kept to flows that are not negative and pressures above zero."""
        target, guess = (origin.x + step).tolist(), dict[str, Any]()
        for wire, span in self.spans(origin).items():
            was, values = origin.values[wire], target[span]
            if isinstance(was, Stream):
                # A step to zero misses by rounding, and what is left would never converge in relative terms.
                least = 1e-5 * was.mole_flow if not origin.made[wire].mole_flow else 0.0
                values[:-2] = [flow if flow > least else 0.0 for flow in values[:-2]]
                values[-2] = max(values[-2], 0.1 * was.P)
                guess[wire] = stream_at(values, was)
            elif wire in self.demands:
                guess[wire] = self._unless_idle(wire, origin, values[0]) if values[0] > 1e-5 * was else 0.0
            elif wire in self.specs:
                guess[wire] = was if wire in self.pinned else self.limited(wire, was, values[0], room)
            else:
                guess[wire] = values[0]
        return self.point(self.run(guess))

    def limited(self, wire: str, value: float, wanted: float, kept: float = ROOM) -> float:
        """How far towards `wanted` a spec may move its input in one step: within bounds, and not wildly."""
        quantity = self.quantity(wire)
        reach = 0.25 * value if quantity.kind == "temperature" else 4 * self.number_scale(wire, value)
        wanted = min(max(wanted, value - reach), value + reach)
        for bound, sign in ((quantity.low, 1), (quantity.high, -1)):
            if bound is not None and sign * (wanted - bound) < kept * (room := sign * (value - bound)):
                reachable = quantity.allows(bound) and room < 1e-3 * self.number_scale(wire, bound)
                nearest = bound if reachable else bound + kept * sign * room
                wanted = wanted if sign * (wanted - nearest) > 0 else nearest
        return wanted
