"""Solve a plant, block after block."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping
from typing import Any

from flowsheet.errors import SolveError
from flowsheet.model.document.document import problem_at
from flowsheet.model.plant.plant import Plant
from flowsheet.notices.kinds import notice
from flowsheet.notices.notice import located
from flowsheet.quantities.kinds import shown_in
from flowsheet.solver import links
from flowsheet.solver.checks import check
from flowsheet.solver.converge import Memory, converge
from flowsheet.solver.cycle import Cycle
from flowsheet.solver.network import Network, Solved
from flowsheet.solver.partition import Block, partition
from flowsheet.solver.solution import Solution
from flowsheet.solver.wires import input_wire, returning


def check_structure(plant: Plant) -> None:
    """Raise the input errors that only the graph shows, such as a spec that cannot reach its target."""
    partition(Network(plant))


def solve(plant: Plant, start: Solution | None = None) -> Solution:
    """The checked steady state. `start` changes how fast it is found, not what is found."""
    with shown_in(plant.system):
        network = Network(plant, start.calls if start else None)
        try:
            solution = _converged(network, start)
        finally:
            if network.progress:
                network.progress.clear()
        if plant.links:
            links.refuse_self_made_zero(network, solution.values, lambda trial: _converged(trial, None).values)
        solution.notices += links.beyond_tables(network, solution.values)
        check(solution, network)
        network.nodes.clear()  # They refer to the network, which would otherwise wait for the garbage collector.
        return solution


def _converged(network: Network, start: Solution | None) -> Solution:
    plant, (memory, hints) = network.plant, _usable(start, network)
    values: dict[str, Any] = {}
    solved: dict[str, Solved] = {}
    remembered, passes, notices = {}, 0, list(plant.notices)
    with _earlier_complaints_first(plant, solved):
        for block in partition(network):
            if not block.tears:
                node = network.nodes[block.nodes[0]]
                outputs, record = network.call(node, [values[wire] for wire in node.inputs])
                values.update(zip(node.outputs, outputs, strict=True))
                solved.update({node.name: record} if record else {})
                continue
            cycle = Cycle(network, block, values)
            point, remembered[block] = converge(cycle, plant.solver, memory.get(block), hints)
            values |= point.values
            values.update((wire, made) for wire, made in point.made.items() if wire not in network.controls)
            solved |= point.solved
            passes += cycle.passes
            notices += cycle.notices
            if point.oversupplied:
                raise SolveError(*(plant.problem(*complaint) for complaint in point.oversupplied))
    for name in plant.guesses.keys() - {wire for block in remembered for wire in block.tears}:
        unused = notice("unused_input", "no recycle passes through this stream, so it needs no guess")
        notices.append(located(unused, problem_at(plant.document, ("guess", name), "")))
    streams = {name: values[name] for name in plant.wiring.streams}
    solved = {name: solved[name] for name in plant.units}
    return Solution(plant, values, streams, solved, remembered, network.calls, passes, network.unit_calls, notices)


@contextlib.contextmanager
def _earlier_complaints_first(plant: Plant, solved: Mapping[str, Solved]) -> Iterator[None]:
    """What is impossible in a finished block is the likelier cause of a failure behind it."""
    try:
        yield
    except SolveError as error:
        earlier = [plant.problem(name, text) for name, call in solved.items() for text in call.outcome.complaints]
        if earlier:
            raise SolveError(*earlier, *error.problems) from error
        raise


def _usable(start: Solution | None, network: Network) -> tuple[dict[Block, Memory], dict[str, Any]]:
    """Whole cycles carry over where the same substances enter, since a recycle would keep a stray one for ever.

    Otherwise the values that specs and demands found carry over as hints, and so do the streams.
    """
    if start is None:
        return {}, {}
    old, new = start.plant, network.plant
    before = {input_wire(found): found for found in [s.vary for s in old.specs] + [d.flow for d in old.demands]}
    alike = [
        wire for wire in network.controls if wire in before and before[wire].quantity == network.inputs[wire].quantity
    ]
    hints = {wire: start.values[wire] for wire in (*alike, *start.streams, *map(returning, old.wiring.loops))}
    same = len(alike) == len(network.controls) and old.wiring == new.wiring and old.sources.keys() == new.sources.keys()
    for name, source in new.sources.items() if same else ():
        was = old.sources[name]
        same = same and (was is source or (was.package is source.package and was.components == source.components))
    return (dict(start.memory) if same else {}), hints
