"""A plant as pure functions (nodes) joined by wires, each of which carries a stream or a number."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from flowsheet.errors import FlowsheetError, SolveError, describe_error
from flowsheet.model.contract.declaration import Quantity, fields_of, value_of
from flowsheet.model.contract.stream import Stream, matter_of
from flowsheet.model.contract.unit import Inlets, Outcome, Unit
from flowsheet.model.plant.addresses import written_value
from flowsheet.model.plant.plant import Demand, Input, Link, Plant, Spec
from flowsheet.model.plant.references import Reference
from flowsheet.model.plant.registry import plugin_place
from flowsheet.quantities.kinds import kind_of
from flowsheet.solver.progress import Progress
from flowsheet.solver.wires import (
    HEAT,
    MASS_FLOW,
    Wire,
    energy_wire,
    input_wire,
    reading_wire,
    returning,
    shortfall_wire,
    spare_wire,
)

# kg/s: what a unit has to spare if it does not say.
_NO_LIMIT = 1e9


class Solved(NamedTuple):
    """One call of a unit."""

    unit: Unit
    inlets: Inlets
    outcome: Outcome
    outlets: dict[str, Stream]


# From the values on a node's input wires to those on its output wires, and a unit's record of the call.
Run = Callable[[Sequence[Any]], tuple[Sequence[Any], Solved | None]]


@dataclass(frozen=True, slots=True)
class Node:
    name: str
    owner: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    run: Run


class Call(NamedTuple):
    """A node's last call. `basis` is all that the node itself was made from."""

    basis: tuple[Any, ...]
    values: Sequence[Any]
    result: tuple[Sequence[Any], Solved | None]


def _unchanged(a: Any, b: Any) -> bool:
    if type(a) is Stream and type(b) is Stream:
        was, now = matter_of(a), matter_of(b)
        return a is b or (was.fluid is now.fluid and a.mole_flow == b.mole_flow and was.h == now.h and a.P == b.P)
    return bool(a == b)


class Network:
    """A spec or a demand is a node that puts out its mismatch, on the wire of the input that the solver moves."""

    def __init__(self, plant: Plant, earlier: Mapping[str, Call] | None = None) -> None:
        """A unit is pure, so it is not solved again for the inputs of its last call, even an `earlier` solve's."""
        self.plant, self._earlier = plant, earlier or {}
        self.calls: dict[str, Call] = {}
        self.nodes: dict[str, Node] = {}
        self.controls: dict[str, Spec | Demand] = {input_wire(spec.vary): spec for spec in plant.specs}
        self.controls |= {input_wire(demand.flow): demand for demand in plant.demands}
        links = [*plant.links, *(spec.target for spec in plant.specs if isinstance(spec.target, Link))]
        self.inputs: dict[str, Input] = {input_wire(link.input): link.input for link in links}
        self.inputs |= {wire: c.vary if isinstance(c, Spec) else c.flow for wire, c in self.controls.items()}
        # All but the streams.
        self._wires = {wire: Wire("input", x.owner, x.address, x.quantity) for wire, x in self.inputs.items()}
        self._wires |= {returning(loop): Wire("returning", loop, loop) for loop in plant.wiring.loops}
        self.unit_calls, self.progress = 0, Progress.if_shown()
        # Whether a result that a unit cannot give yet reads as zero, so that a search can go on past it.
        self.lenient = False
        self._set_inputs: dict[str, list[Input]] = {}
        self._read_results: dict[str, dict[str, Reference]] = {}
        for found in self.inputs.values():
            self._set_inputs.setdefault(found.owner, []).append(found)
        for link in links:
            self._add_link(link)
        for spec in plant.specs:
            self._add_spec(spec)
        self._overdrawable: set[str] = set()
        # By unit and stream: the units on the way there that have a capacity.
        self._limited: dict[str, dict[str, list[str]]] = {}
        # For each demand, the streams from its port back to the flows that demands set.
        self.supply_lines: dict[str, list[str]] = {}
        for demand in plant.demands:
            self._add_demand(demand)
        for name in plant.sources:
            self._add_source(name)
        for name in plant.units:
            self._add_unit(name)

    def wire(self, name: str) -> Wire:
        return self._wires.get(name) or Wire("stream", name, name)

    def _add(self, name: str, owner: str, inputs: Sequence[str], outputs: Sequence[str], run: Run) -> None:
        self.nodes[name] = Node(name, owner, tuple(inputs), tuple(outputs), run)

    def call(self, node: Node, values: Sequence[Any]) -> tuple[Sequence[Any], Solved | None]:
        """Run a node. Whatever goes wrong in it becomes an error that names it."""
        try:
            return node.run(values)
        except Exception as error:
            raise self.failure(node.owner, error) from error

    def failure(self, owner: str, error: Exception) -> SolveError:
        placed = self.plant.units.get(owner)
        origin = f"the unit type {placed.unit.type}" if placed else "its calculation"
        origin += f" ({place})" if (place := plugin_place(error)) else ""
        message = str(error) if isinstance(error, FlowsheetError) else f"{origin} failed with {describe_error(error)}"
        return SolveError(self.plant.problem(owner, message))

    def _add_reading(self, reference: Reference) -> str:
        if reference.kind == "input" and input_wire(reference) in self.inputs:
            return input_wire(reference)
        wire = reading_wire(reference)
        self._wires[wire] = Wire("reading", reference.owner, reference.address, Quantity(reference.quantity))
        if reference.kind == "result":
            self._read_results.setdefault(reference.owner, {})[wire] = reference
        elif reference.kind == "stream":
            self._add(
                wire,
                reference.owner,
                [reference.owner],
                [wire],
                lambda v: ([_number(reference, reference.read_stream(v[0], self.plant.surroundings))], None),
            )
        else:
            self._add(wire, reference.owner, [], [wire], lambda _: ([written_value(self.plant, reference)], None))
        return wire

    def _add_link(self, link: Link) -> None:
        wire, source = input_wire(link.input), self._add_reading(link.source)
        self._add(wire, link.input.owner, [source], [wire], lambda v: ([link.law(v[0])], None))

    def _stream_of_phase(self, reading: Reference) -> str | None:
        """The stream whose share of a phase this is. A spec reads that on past 0 and 1, to find the very boundary."""
        key = reading.path[0] if reading.path else ""
        if reading.kind == "stream":
            return reading.owner if key in ("vapor_fraction", "liquid_fraction") else None
        port = key.removesuffix("_out_vapor_fraction")
        outlets = self.plant.units[reading.owner].hookup.outlets if reading.kind == "result" and port != key else {}
        return (
            names[0] if len(names := outlets.get(port, ())) == 1 and names[0] not in self.plant.wiring.loops else None
        )

    def _add_spec(self, spec: Spec) -> None:
        target, least = spec.target, kind_of(spec.until.quantity).typical * 1e-2
        measured = self._add_reading(spec.until)
        if owner := self._stream_of_phase(spec.until):
            measured, is_liquid = f"{measured}.continued", spec.until.path == ("liquid_fraction",)
            self._wires[measured] = Wire("reading", owner, spec.until.address, Quantity("fraction"))

            def continued(values: Sequence[Stream]) -> tuple[Sequence[Any], None]:
                stream, vapor = values[0], values[0].continued_vapor_fraction()
                return [stream.liquid_fraction + stream.vapor_fraction - vapor if is_liquid else vapor], None

            self._add(measured, owner, [owner], [measured], continued)
        inputs = [measured, *([input_wire(target.input)] if isinstance(target, Link) else [])]

        def run(values: Sequence[Any]) -> tuple[Sequence[Any], None]:
            if isinstance(target, Link):
                return [(values[1] - values[0]) / math.hypot(values[1], least)], None
            return [(target - values[0]) / (abs(target) or least)], None

        self._add(input_wire(spec.vary), spec.name, inputs, [input_wire(spec.vary)], run)

    def _add_demand(self, demand: Demand) -> None:
        """Without the overdrafts on the way, a demand for nothing would be met by any flow that is too small."""
        plant, wiring, wire = self.plant, self.plant.wiring, input_wire(demand.flow)
        streams = {d: d.flow.owner if d.flow.owner in plant.sources else d.flow.path[-1] for d in plant.demands}
        stop = set(streams.values()).__contains__
        way = [*wiring.walk_upstream(plant.units[demand.unit].demands[demand.port], stop)]
        if "." in demand.port:
            makers = dict.fromkeys(
                wiring.producers[name] for name in way if not stop(name) and name in wiring.producers
            )
            limited = [unit for unit in makers if value_of(plant.units[unit].unit, "capacity") is not None]
            self._limited.setdefault(demand.unit, {})[way[0]] = limited
        self.supply_lines[wire] = way
        dividers = [
            unit
            for name in way
            if (unit := wiring.producers.get(name))
            and plant.units[unit].unit.rest_outlet(wiring.connections[unit]) == name
            and streams[demand] in wiring.walk_upstream([name], stop)
        ]
        self._overdrawable.update(dividers)
        inputs = [shortfall_wire(demand.unit, demand.port), *map(shortfall_wire, dividers)]
        self._add(wire, demand.unit, inputs, [wire], lambda v: ([sum(v)], None))

    def _add_source(self, name: str) -> None:
        source, set_inputs = self.plant.sources[name], self._set_inputs.get(name, [])
        paths, is_loop = tuple(found.path for found in set_inputs), name in self.plant.wiring.loops

        def run(values: Sequence[Any]) -> tuple[Sequence[Any], None]:
            feed = source.entry.value
            for found, value in zip(set_inputs, values, strict=False):
                feed = found.put_in(feed, value)
            stream = source.stream(feed, paths)
            if is_loop and (back := values[-1]) is not None:
                stream = Stream(
                    matter_of(stream).fluid, stream.mole_flow, stream.P, matter_of(back).h, matter_of(back).guess_T
                )
            elif is_loop and feed.T is None and (T := self._circuit_T(name)):
                stream = stream.at(T=T)
            return [stream], None

        self._add(name, name, [*map(input_wire, set_inputs), *[returning(name)] * is_loop], [name], run)

    def _circuit_T(self, loop: str) -> float | None:
        """The middle of the temperatures named by a loop's units and heat sources. From cold it takes many passes."""
        wiring = self.plant.wiring
        passages = self.plant.units[wiring.producers[loop]].hookup.passages
        last = [name for inlets, outlets in passages if loop in outlets for name in inlets]
        on_it = {wiring.producers.get(name) for name in wiring.walk_upstream([loop, *last], lambda _: False)}
        on_it |= {sender for name in on_it for sender in wiring.senders.get(("heat", name or ""), ())}
        named = [
            getattr(placed.unit, key)
            for name, placed in self.plant.units.items()
            if name in on_it
            for key, field in fields_of(type(placed.unit)).items()
            if field.quantity.kind == "temperature"
        ]
        return statistics.median_low(found) if (found := [T for T in named if isinstance(T, float)]) else None

    def _add_unit(self, name: str) -> None:
        plant, wiring = self.plant, self.plant.wiring
        declared, hookup, connections = plant.units[name].unit, plant.units[name].hookup, wiring.connections[name]
        set_inputs, read = self._set_inputs.get(name, []), self._read_results.get(name, {})
        sent = [form for form in ("heat", "power") if getattr(hookup, f"{form}_to")]
        received = [(form, sender) for form in ("heat", "power") for sender in wiring.senders.get((form, name), ())]
        demanded, ambient = list(plant.units[name].demands), plant.surroundings.air
        limits = [(stream, unit) for stream, units in self._limited.get(name, {}).items() for unit in units]
        is_limit = any(name in units for found in self._limited.values() for units in found.values())
        spans, inputs = [], list[str]()
        for port, streams in hookup.inlets.items():
            spans.append((port, len(inputs), len(inputs) + len(streams)))
            inputs += streams
        first_number, overdrawable = len(inputs), name in self._overdrawable

        def run(values: Sequence[Any]) -> tuple[Sequence[Any], Solved | None]:
            last = self.calls.get(name)
            if last and last.basis is basis and all(map(_unchanged, values, last.values)):
                return last.result
            memory = last.result[1].outcome.memory if last and last.result[1] else None
            self.calls[name] = call = Call(basis, tuple(values), solve(values, memory))
            return call.result

        def solve(values: Sequence[Any], memory: Any) -> tuple[Sequence[Any], Solved]:
            self.unit_calls += 1
            if self.progress:
                self.progress.at(name)
            unit, numbers, energy = declared, values[first_number:], {"heat": 0.0, "power": 0.0}
            for found, value in zip(set_inputs, numbers, strict=False):
                unit = found.put_in(unit, value)
            for (form, _), value in zip(received, numbers[len(set_inputs) :], strict=False):
                energy[form] += value
            spare = dict[str, float]()
            for (stream, _), value in zip(limits, numbers[len(set_inputs) + len(received) :], strict=True):
                spare |= {stream: value} if value < min(spare.get(stream, math.inf), _NO_LIMIT / 2) else {}
            if hookup.properties:
                values = [plant.surroundings.moved(stream, hookup.properties) for stream in values[:first_number]]
            inlets = Inlets(
                {port: values[start:end] for port, start, end in spans},
                connections,
                ambient,
                energy["heat"],
                energy["power"],
                memory,
                spare,
            )
            outcome = unit.solve(inlets)
            outlets = outlets_of(outcome, hookup.outlets)
            outputs: list[Any] = [*outlets.values()]
            outputs += [outcome._sent(form) for form in sent]
            outputs += [outcome.shortfalls[port] for port in demanded]
            outputs += [outcome.overdraft] * overdrawable
            outputs += [_NO_LIMIT if outcome.spare is None else outcome.spare] * is_limit
            for reference in read.values():
                value = reference.read_result(outcome.results)
                is_excused = value is None and self.lenient
                outputs.append(0.0 if is_excused else _number(reference, value, outcome))
            return outputs, Solved(unit, inlets, outcome, outlets)

        outputs = [returning(s) if s in wiring.loops else s for streams in hookup.outlets.values() for s in streams]
        for form in sent:
            outputs.append(wire := energy_wire(name, form))
            self._wires[wire] = Wire("energy", name, f"the {form} from {name}", HEAT)
        for wire in [shortfall_wire(name, port) for port in demanded] + [shortfall_wire(name)] * overdrawable:
            outputs.append(wire)
            self._wires[wire] = Wire("shortfall", name, f"the flow that {name} lacks", MASS_FLOW)
        if is_limit:
            outputs.append(wire := spare_wire(name))
            self._wires[wire] = Wire("shortfall", name, f"the flow that {name} has to spare", MASS_FLOW)
        outputs += read
        inputs += [*map(input_wire, set_inputs), *(energy_wire(sender, form) for form, sender in received)]
        inputs += [spare_wire(unit) for _, unit in limits]
        basis = (plant.units[name], ambient, connections, inputs, outputs)
        if (last := self._earlier.get(name)) and type(last.basis[0].unit) is type(declared):
            is_same = last.basis[0] is basis[0] and last.basis[1:] == basis[1:]
            self.calls[name] = last._replace(basis=basis) if is_same else last
        self._add(name, name, inputs, outputs, run)


def outlets_of(outcome: Outcome, connected: Any) -> dict[str, Stream]:
    """The outlets by stream name."""
    if not isinstance(outcome, Outcome):
        raise SolveError("its solve() must return a flowsheet.Outcome")
    outlets = {}
    for port, names in connected.items():
        given = outcome.outlets.get(port, ())
        streams = (given,) if isinstance(given, Stream) else given
        if len(streams) != len(names):
            raise SolveError(f"its solve() gave {len(streams)} streams for the outlet '{port}', which has {len(names)}")
        for name, stream in zip(names, streams, strict=True):
            if not isinstance(stream, Stream):
                raise SolveError(f"its solve() gave something other than a stream for the outlet '{port}'")
            outlets[name] = stream
    return outlets


def _number(reference: Reference, value: Any, outcome: Outcome | None = None) -> float:
    if isinstance(value, dict):
        raise SolveError(f"{reference.address} has several parts; name one of {', '.join(value)}")
    if isinstance(value, Sequence) or (outcome and reference.path[0] not in outcome.results):
        raise SolveError(f"{reference.address} is not a number that the solver can read while it works")
    if value is None or not math.isfinite(value):
        causes = "".join(f"; {complaint}" for complaint in (outcome.complaints if outcome else ()))
        raise SolveError(f"{reference.address} has no value here{causes}")
    return float(value)
