"""The order within each layer, and the side of each unit's lane, for the fewest crossings."""

from __future__ import annotations

import random
from itertools import combinations, groupby

from flowsheet.report.diagram.graph import DOWN, EAST, WEST, Graph, Node, Pin
from flowsheet.report.diagram.symbols import OUTLINES

# The search stops after visiting this many nodes, so that its result does not depend on the computer's speed.
_EFFORT = 40_000
_State = list[list[tuple[Node, int, list[Pin], list[Pin]]]]


def _number(layer: list[Node]) -> None:
    for index, node in enumerate(layer):
        for pins in node.pins.values():
            for place, pin in enumerate(pins, 1):
                pin.at = index + place / (len(pins) + 1)


def _sort_pins(layer: list[Node], facing: int) -> None:
    for node in layer:
        if len(node.pins[facing]) > 1:
            node.pins[facing].sort(key=lambda pin: (pin.band, pin.other.at))


def _sweep(layers: list[list[Node]], facing: int) -> None:
    """Each node moves to the mean place of its neighbors on one side. One that has none there stays."""
    for layer in layers[::-facing]:
        means = {node: sum(p.other.at for p in pins) / len(pins) for node in layer if (pins := node.pins[facing])}
        moving = iter(sorted(means, key=means.__getitem__))
        layer[:] = [next(moving) if node in means else node for node in layer]
        _sort_pins(layer, facing)
        _number(layer)


def _crossings(layers: list[list[Node]]) -> int:
    ends = ([pin.other.at for node in layer for pin in node.pins[EAST]] for layer in layers)
    return sum(a > b for places in ends for a, b in combinations(places, 2))


def _settle(layers: list[list[Node]], facing: int) -> int:
    for layer in layers:
        _number(layer)
    for side in (facing, -facing):
        _sweep(layers, side)
    for layer in layers:
        _sort_pins(layer, WEST)
        _sort_pins(layer, EAST)
        _number(layer)
    return _crossings(layers)


def _saved(layers: list[list[Node]]) -> _State:
    return [[(node, node.lane, node.pins[WEST][:], node.pins[EAST][:]) for node in layer] for layer in layers]


def _restore(layers: list[list[Node]], state: _State) -> None:
    for layer, saved in zip(layers, state, strict=True):
        layer[:] = [node for node, *_ in saved]
        for node, lane, west, east in saved:
            node.lane, node.pins = lane, {WEST: west[:], EAST: east[:]}


def untangle(graph: Graph) -> None:
    """Barycenter sweeps, restarted from small random changes to the best order so far."""
    layers, chance = graph.layers, random.Random(0)
    nodes = [node for layer in layers for node in layer]
    for node in nodes:
        if node.box and OUTLINES[node.box.symbol].upright:
            node.lane = DOWN
    flippable = [node for node in nodes if node.has_lane and not (node.box and OUTLINES[node.box.symbol].upright)]
    fewest = least = _settle(layers, WEST)
    best = current = _saved(layers)
    for _ in range(min(_EFFORT // len(nodes), 12 * len(nodes))):
        if not fewest:
            break
        _restore(layers, current)
        for _ in range(chance.choice((1, 1, 2, 4))):
            if flippable and chance.random() < 0.4:
                node = chance.choice(flippable)
                node.lane = -node.lane
                for pins in node.pins.values():
                    pins.sort(key=lambda pin: pin.band)
            else:
                _shift(layers, chance.choice(nodes), chance)
        found = _settle(layers, chance.choice((WEST, EAST)))
        if found <= least + (chance.random() < 0.1):
            least, current = found, _saved(layers)
        if found < fewest:
            fewest, best = found, current
    _restore(layers, best)
    for layer in layers:
        layer[:] = [node for _, run in groupby(layer, _is_tag) for node in _gathered(list(run))]


def _is_tag(node: Node) -> bool:
    return not node.box and len(node.all_pins) == 1


def _gathered(run: list[Node]) -> list[Node]:
    """Tags of units to the west cannot cross those of units to the east, so the two need not be mixed."""
    if not _is_tag(run[0]):
        return run
    return sorted(run, key=lambda node: node.all_pins[0].facing != run[0].all_pins[0].facing)


def _shift(layers: list[list[Node]], node: Node, chance: random.Random) -> None:
    """Move a node, with the rest of its line if it is part of one, and the lines' ends at a unit."""
    share, moving = chance.choice((0.0, 1.0, chance.random())), [node]
    for found in moving:
        moving += [p.other.node for p in found.all_pins if not p.other.node.box and p.other.node not in moving]
    for found in moving:
        layer = layers[found.layer]
        layer.remove(found)
        layer.insert(round(share * len(layer)), found)
    for found in moving:
        for pin in found.all_pins:
            _number(layers[found.layer])
            _sort_pins([pin.other.node], -pin.facing)
