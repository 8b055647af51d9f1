"""Split a network into blocks that are solved one after another, and choose where to tear each cycle."""

from __future__ import annotations

import functools
import graphlib
import heapq
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from flowsheet.errors import InputError
from flowsheet.model.plant.graphs import Graph, strong_parts
from flowsheet.model.plant.plant import Spec
from flowsheet.solver.network import Network
from flowsheet.solver.wires import returning

# A node's name, input wires and output wires.
Shape = tuple[tuple[str, tuple[str, ...], tuple[str, ...]], ...]
# Above this size, looking for tears to spare costs more than it saves.
_LARGEST_PRUNED = 200


class Block(NamedTuple):
    """Nodes in the order of one pass. The values on the `tears` are guessed before it; with none, one pass is all."""

    nodes: tuple[str, ...]
    tears: tuple[str, ...]


def partition(network: Network) -> tuple[Block, ...]:
    wiring = network.plant.wiring
    shape = tuple((node.name, node.inputs, node.outputs) for node in network.nodes.values())
    # The best tears have good first guesses: streams that pass unchanged from a feed, then material recycles.
    # Numbers come after all those, and feeds last, since nothing upstream of them suggests a guess.
    from_source = {*wiring.feeds, *wiring.loops}
    costs = tuple(
        (name, 1.0 if wiring.origins.get(name) in from_source else 1.1 if name in wiring.recycled else 2.0)
        for name in wiring.producers
    ) + tuple((name, 8.0) for name in sorted(from_source))
    always_torn = frozenset([*network.controls, *map(returning, wiring.loops), *network.plant.guesses])
    blocks = _blocks(shape, costs, always_torn)
    torn = {wire for block in blocks for wire in block.tears}
    for wire, control in network.controls.items():
        if wire not in torn:
            name, measured = (
                (control.name, control.until.address) if isinstance(control, Spec) else (control.unit, control.port)
            )
            message = f"{measured} is not downstream of {network.wire(wire).label}, so varying that cannot change it"
            raise InputError(network.plant.problem(name, message))
    return blocks


@functools.lru_cache(maxsize=16)
def _blocks(shape: Shape, costs: tuple[tuple[str, float], ...], always_torn: frozenset[str]) -> tuple[Block, ...]:
    makers = {wire: name for name, _, outputs in shape for wire in outputs}
    inputs = {name: dict.fromkeys(wires) for name, wires, _ in shape}
    blocks, cost_of = [], dict(costs)
    for members in _parts_in_order({name: [makers[wire] for wire in wires] for name, wires in inputs.items()}):
        needs = {name: [wire for wire in inputs[name] if makers[wire] in members] for name in sorted(members)}
        tears = {wire for wires in needs.values() for wire in wires if wire in always_torn}
        order = _order(needs, makers, tears, cost_of, {name for name in needs if len(needs[name]) < len(inputs[name])})
        if len(needs) <= _LARGEST_PRUNED:
            for wire in sorted(tears - always_torn, key=lambda wire: (-cost_of.get(wire, 3.0), wire)):
                if (shorter := _order_if_acyclic(needs, makers, tears - {wire})) is not None:
                    order, tears = shorter, tears - {wire}
        blocks.append(Block(tuple(order), tuple(sorted(tears))))
    return tuple(blocks)


def _parts_in_order(graph: Graph) -> Iterator[set[str]]:
    """Each after all that lead to it, and otherwise by the first of its names."""
    parts = {min(part): part for part in strong_parts(graph)}
    part_of = {name: first for first, part in parts.items() for name in part}
    sorter = graphlib.TopologicalSorter(
        {first: {part_of[other] for name in part for other in graph[name]} - {first} for first, part in parts.items()}
    )
    sorter.prepare()
    ready = list[str]()
    while sorter.is_active():
        for first in sorter.get_ready():
            heapq.heappush(ready, first)
        sorter.done(first := heapq.heappop(ready))
        yield parts[first]


def _order(
    needs: Mapping[str, list[str]],
    makers: Mapping[str, str],
    tears: set[str],
    costs: Mapping[str, float],
    fed: set[str],
) -> list[str]:
    """Take nodes as their inputs become known. When none is ready, add the cheapest node's missing wires to `tears`.

    `fed` holds the nodes that have some input already, which are the better places to enter a cycle.
    """
    missing = {name: set(wires) - tears for name, wires in needs.items()}
    waiting: dict[str, list[tuple[str, str]]] = {}
    for name, wires in missing.items():
        for wire in wires:
            waiting.setdefault(makers[wire], []).append((name, wire))

    def cost(name: str) -> float:
        wires = missing[name]
        return sum(costs.get(wire, 3.0) for wire in sorted(wires)) + 10.0 * (bool(wires) and name not in fed)

    queue, order = [(cost(name), name) for name in needs], {}
    heapq.heapify(queue)
    while queue:
        name = heapq.heappop(queue)[1]
        if name not in order:
            order[name] = True
            tears |= missing[name]
            for follower, wire in waiting.get(name, ()):
                if follower not in order:
                    missing[follower].discard(wire)
                    fed.add(follower)
                    heapq.heappush(queue, (cost(follower), follower))
    return list(order)


def _order_if_acyclic(needs: Mapping[str, list[str]], makers: Mapping[str, str], tears: set[str]) -> list[str] | None:
    more = set(tears)
    order = _order(needs, makers, more, {}, set())
    return order if more == tears else None
