"""Edits to a document: set a value, insert a unit into a stream, remove something."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from flowsheet.errors import InputError, Place, Problem, listing, stop_if_many, suggestion
from flowsheet.model.contract.part_load import NONE, PART_LOAD, TYPICAL
from flowsheet.model.contract.unit import ports_of
from flowsheet.model.document.document import NAMED_SECTIONS, Node, Path, as_name, section, value_at, with_value
from flowsheet.model.plant.addresses import input_path
from flowsheet.model.plant.placed import by_port
from flowsheet.model.plant.prices import GAS_TERMS
from flowsheet.model.plant.registry import Registry
from flowsheet.properties.package import Catalog


def set_values(document: Node, values: Node, catalog: Catalog) -> Node:
    """Set each address, or unset it if its value is None. Problems are placed where `values` was written."""
    problems, paths = [], {}
    for address, value in values.items():
        place = values.places.get(address)
        try:
            path = paths[address] = input_path(document, address, catalog)
            document = _set(document, path, value, place)
        except InputError as error:
            problems.append(Problem(str(error), address, place))
            stop_if_many(problems)
    varied = varying_specs(document, catalog)
    for address, path in paths.items():
        if path in varied and values[address] not in (None, "auto"):
            message = f"the spec {varied[path]} varies this, so it cannot be set; change or remove that spec"
            problems.append(Problem(message, address, values.places.get(address)))
    if problems:
        raise InputError(*problems)
    return document


def _set(document: Node, path: Path, value: Any, place: Place | None) -> Node:
    depth = {"economics.prices": 3, "economics.carbon_price": 2}.get(".".join(path[:2]))
    if depth and len(path) >= depth:
        written = value_at(document, path[:depth])
        if len(path) > depth and isinstance(written, str):
            document = with_value(document, path[:depth], Node({"price": written}))
        elif len(path) == depth and isinstance(written, Node) and not isinstance(value, Node | None):
            path = (*path, "price")  # A new price keeps its own terms.
        elif len(path) == depth and isinstance(written, Node) and isinstance(value, Node):
            # New terms of trade do not change what a fuel emits.
            value = Node(value)
            value.update({key: written[key] for key in GAS_TERMS if key in written and key not in value})
    if path[0] == "properties" and len(path) > 1 and isinstance(document.get("properties"), str):
        document = with_value(document, ("properties",), Node({"model": document["properties"]}))
    if (
        path[0] == "units"
        and path[2:3] == (PART_LOAD,)
        and path[3:]
        and value_at(document, path[:3]) in (NONE, TYPICAL)
    ):
        document = with_value(document, path[:3], Node())
    if value is None and value_at(document, path) is None:
        holder = value_at(document, path[:-1])
        raise InputError(
            f"there is no such value to unset; {suggestion(path[-1], holder if isinstance(holder, Node) else ())}"
        )
    for depth in range(1, len(path)):
        if not isinstance(value_at(document, path[:depth]), Node | None):
            raise InputError(f"'{path[depth - 1]}' is one value, with nothing under it")
    return with_value(document, path, value, place)


def varying_specs(document: Node, catalog: Catalog) -> dict[Path, str]:
    """The path that each spec varies. Faulty specs are left for the build to report."""
    found = {}
    for name, spec in section(document, "specs").items():
        try:
            found[input_path(document, str(value_at(spec, ("vary",))), catalog)] = name
        except InputError:
            continue
    return found


def _listed(value: Any) -> list[str]:
    return [as_name(item) or "" for item in (value if isinstance(value, list) else [value]) if item is not None]


def _streams(document: Node, side: str) -> dict[str, str]:
    """The unit that each stream enters ("in") or leaves ("out")."""
    found = {}
    for name, unit in section(document, "units").items():
        ports = value_at(unit, (side,))
        for value in ports.values() if isinstance(ports, Node) else [ports]:
            found.update(dict.fromkeys(_listed(value), name))
    return found


def _renamed(ports: Any, old: str, new: str) -> Any:
    if isinstance(ports, Node):
        return Node({port: _renamed(value, old, new) for port, value in ports.items()})
    if isinstance(ports, list):
        return [_renamed(value, old, new) for value in ports]
    return new if as_name(ports) == old else ports


def _without(ports: Any, name: str) -> Any:
    """A stream drops out of a port's list. A port's only stream stays, for the build to report."""
    if isinstance(ports, Node):
        return Node({port: _without(value, name) for port, value in ports.items()})
    return ([item for item in ports if as_name(item) != name] or ports) if isinstance(ports, list) else ports


def _redirect(document: Node, old: str, new: str) -> Node:
    """Whatever took the stream `old`, be it a unit or a buyer, takes `new` instead."""
    if consumer := _streams(document, "in").get(old):
        path = ("units", consumer, "in")
        return with_value(document, path, _renamed(value_at(document, path), old, new))
    prices, captured = section(document, "economics", "prices"), ("economics", "captured")
    if old in _listed(value_at(document, captured)):
        document = with_value(document, captured, _renamed(value_at(document, captured), old, new))
    if old in prices and old not in section(document, "feeds"):
        document = with_value(document, ("economics", "prices", new), prices[old], prices.places.get(old))
        document = with_value(document, ("economics", "prices", old), None)
    return document


def insert_unit(document: Node, name: str, entry: Node, place: Place | None, registry: Registry) -> Node:
    """Cut the streams named by `into`. Upstream keeps its name; downstream is `out`, or `<stream>_after_<unit>`."""
    if name in section(document, "units"):
        raise InputError(f"there is already a unit '{name}'")
    cls = registry[str(entry.get("type"))]
    inlet_names, outlet_ports = [port.name for port in ports_of(cls.inlets)], ports_of(cls.outlets)
    into = by_port(cls.inlets, entry.get("into"))
    inlets, outlets = by_port(cls.inlets, entry.get("in")), by_port(cls.outlets, entry.get("out"))
    if not into or inlets is None or outlets is None:
        form = "{" + ", ".join(f"{port}: STREAM" for port in inlet_names) + "}" if len(inlet_names) > 1 else "STREAM"
        raise InputError(f"say where it goes, as into: {form}; name `in` and `out` streams by port too")
    inlets, outlets, existing = Node(inlets), Node(outlets), [*section(document, "feeds"), *_streams(document, "out")]
    for port, value in into.items():
        stream = as_name(value)
        if port not in inlet_names:
            raise InputError(f"a {cls.type} has no inlet '{port}'; {suggestion(port, inlet_names)}")
        if stream is None or stream not in existing:
            raise InputError(f"there is no stream '{value}'; {suggestion(str(value), existing)}")
        exits = [p.name for p in outlet_ports if p.name == port] or [
            p.name for p in outlet_ports if p.name not in inlet_names and not p.optional
        ]
        exits = exits if len(exits) == 1 else [exit_ for exit_ in exits if exit_ not in outlets]
        if len(exits) != 1:
            raise InputError(f"name the outlets that leave under `out`, and leave out the one that carries {stream} on")
        # Of several outlets, the stream carries on in the one that no parameter gives a share of its own.
        named = _listed(outlets.get(exits[0]))
        shared_out = {key for parameter in entry.values() if isinstance(parameter, Node) for key in parameter}
        onward = [outlet for outlet in named if outlet not in shared_out]
        if len(onward) > 1 or (len(named) > 1 and not onward):
            raise InputError(f"give a share to every outlet but the one that carries {stream} on")
        if not onward:
            onward = [f"{stream}_after_{name}"]
            outlets[exits[0]] = [*onward, *named] if named else onward[0]
        inlets[port] = [stream, *_listed(inlets[port])] if inlets.get(port) else stream
        document = _redirect(document, stream, onward[0])
    placed = Node(entry)
    del placed["into"]
    placed.update({"in": inlets, "out": outlets})
    return with_value(document, ("units", name), placed, place)


def remove(document: Node, name: str, registry: Registry, reused: Mapping[str, str]) -> Node:
    """Take out a feed, loop, unit or spec. Streams that only pass through a unit are joined up, unless `reused`."""
    home = next((key for key in NAMED_SECTIONS if name in section(document, key)), None)
    if home is None:
        names = [entry for key in NAMED_SECTIONS for entry in section(document, key)]
        raise InputError(f"there is no '{name}' to remove; {suggestion(name, names)}")
    entry, document = section(document, home, name), with_value(document, (home, name), None)
    gone = [name]
    if home == "feeds" and name not in reused and (consumer := _streams(document, "in").get(name)):
        path = ("units", consumer, "in")
        document = with_value(document, path, _without(value_at(document, path), name))
    if home == "units":
        cls = registry[str(entry.get("type"))]
        inlets, outlets = (
            {port: _listed(value) for port, value in (by_port(declared, entry.get(side)) or {}).items()}
            for declared, side in ((cls.inlets, "in"), (cls.outlets, "out"))
        )
        gone = [stream for streams in outlets.values() for stream in streams]
        for port, streams in inlets.items():
            onward = outlets.get(port) or (gone if len(inlets) == 1 else [])
            if len(streams) == len(onward) == 1 and not {*streams, *onward} & reused.keys():
                if onward[0] in section(document, "loops"):
                    raise InputError(f"its outlet {listing(onward)} names a loop; name the loop after another stream")
                document = _redirect(document, onward[0], streams[0])
    for stream in dict.fromkeys([name, *gone]):
        if stream not in reused and stream in section(document, "guess"):
            document = with_value(document, ("guess", stream), None)
        if stream not in reused and stream in section(document, "economics", "prices"):
            document = with_value(document, ("economics", "prices", stream), None)
    return document


def streams_named_in(added: Node) -> dict[str, str]:
    """The streams that a scenario's new units take or make, and its new feeds."""
    return _streams(added, "in") | _streams(added, "out") | {name: name for name in section(added, "feeds")}
