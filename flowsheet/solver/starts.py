"""Other values for a spec's input to start from, where the file gives none and the usual one fails."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from flowsheet.model.contract.declaration import Parameters, Path, fields_of
from flowsheet.model.plant.plant import Input, Plant
from flowsheet.solver.cycle import Cycle

_FACTORS = (0.5, 2.0, 0.1, 10.0, 0.01, 100.0)
_MOST_BORROWED = 4


def other_starts(cycle: Cycle) -> Iterator[dict[str, float]]:
    """For each spec with no hint, values like those that the plant gives nearby: its pressures, say, for a pressure."""
    plant = cycle.network.plant
    for wire, spec in cycle.specs.items():
        if spec.vary.path in plant.entries[spec.vary.owner].open:
            yield from ({wire: value} for value in _borrowed(plant, spec.vary))


def make_up_start(cycle: Cycle) -> dict[str, float]:
    """For each feed that a spec varies, with no hint, and that makes up what a recycle loses: a tenth of the usual.

    That is a feed which joins a recycle beside others, and brings none of their components.
    """
    plant, wiring, found = cycle.network.plant, cycle.wiring, {}
    if not (cycle.specs and wiring.recycled):
        return {}
    joining = set(wiring.walk_upstream(wiring.recycled, lambda _: False)).intersection(wiring.feeds)
    for wire, (owner, path) in ((wire, (spec.vary.owner, spec.vary.path)) for wire, spec in cycle.specs.items()):
        if owner in joining and path == ("flow",) and path in plant.entries[owner].open and len(joining) > 1:
            others = {c for name in joining - {owner} for c in plant.sources[name].components.values()}
            if others.isdisjoint(plant.sources[owner].components.values()):
                found[wire] = 0.1 * cycle.typical_flow
    return found


def scaled_starts(cycle: Cycle) -> Iterator[dict[str, float]]:
    """All the specs' inputs at once, and then each alone."""
    groups = [list(cycle.specs), *([wire] for wire in cycle.specs if len(cycle.specs) > 1)] if cycle.specs else []
    for wires in groups:
        for factor in _FACTORS:
            hints = {wire: cycle.specs[wire].vary.start * factor for wire in wires}
            yield {wire: value for wire, value in hints.items() if cycle.quantity(wire).allows(value)}


def _borrowed(plant: Plant, sought: Input) -> list[float]:
    import networkx as nx

    graph: nx.Graph[str] = nx.Graph([*plant.wiring.producers.items(), *plant.wiring.consumers.items()])
    graph.add_node(sought.owner)
    found, apart = [sought.start], 0.03 if sought.quantity.kind == "temperature" else 0.2
    for name in nx.single_source_shortest_path_length(graph, sought.owner):
        entry = plant.entries.get(name)
        for path, value in _numbers(entry.value, sought.quantity.kind) if entry else ():
            is_new = all(abs(value - other) > apart * abs(other) for other in found)
            found += [value] * bool(
                entry and path not in entry.open and value and is_new and sought.quantity.allows(value)
            )
    return found[1 : 1 + _MOST_BORROWED]


def _numbers(holder: Parameters, kind: str, path: Path = ()) -> Iterator[tuple[Path, float]]:
    for key, field in fields_of(type(holder)).items():
        value: Any = getattr(holder, key)
        for inner, item in (
            [((key, name), x) for name, x in value.items()] if isinstance(value, dict) else [((key,), value)]
        ):
            if isinstance(item, Parameters):
                yield from _numbers(item, kind, path + inner)
            elif getattr(item, "kind", field.quantity.kind) == kind and isinstance(
                x := getattr(item, "value", item), float
            ):
                yield path + inner, x
