"""A unit in a plant: its parameters, and the streams on its ports."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from flowsheet.errors import InputError, listing
from flowsheet.model.contract.part_load import NONE, PART_LOAD, TYPICAL, laws_of, laws_type
from flowsheet.model.contract.unit import Connections, Port, Unit, ports_of
from flowsheet.model.document.document import Node, Path, as_name, name_fault, with_value
from flowsheet.model.document.reading import Entry, Reader, with_open_unknown
from flowsheet.model.plant.registry import MIXTURE_PACKAGES, Registry, engine_keys
from flowsheet.model.plant.settings import Surroundings
from flowsheet.notices.kinds import notice

Streams = Mapping[str, tuple[str, ...]]


@dataclass(frozen=True)
class Hookup:
    """The streams on a unit's ports, and the units that it sends heat and power to."""

    inlets: Streams
    outlets: Streams
    heat_to: str | None = None
    power_to: str | None = None
    # Outlet ports, each with the inlet port of another name that it continues.
    continued: tuple[tuple[str, str], ...] = ()
    # The package that its inlets move to, pure steam aside.
    properties: str | None = None

    @functools.cached_property
    def passages(self) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
        """Groups of inlet streams, each with the outlet streams that it leads to."""
        outlets: dict[str, tuple[str, ...]] = {}
        for port, names in self.outlets.items():
            passage = dict(self.continued).get(port, port)
            outlets[passage] = outlets.get(passage, ()) + names
        shared = [port for port in self.inlets if port in outlets]
        rest = [
            tuple(name for port, names in side.items() if port not in shared for name in names)
            for side in (self.inlets, outlets)
        ]
        found = [(self.inlets[port], outlets[port]) for port in shared]
        if all(rest):
            return [*found, (rest[0], rest[1])]
        # A port with no counterpart, such as a drain, may be joined to any passage.
        return [(inlets + rest[0], outlets + rest[1]) for inlets, outlets in found] or [(rest[0], rest[1])]


@dataclass(frozen=True)
class Placed:
    """`entry` is None if the parameters were refused; the plant's wiring can still be checked."""

    hookup: Hookup
    entry: Entry[Unit] | None

    @property
    def unit(self) -> Unit:
        assert self.entry is not None
        return self.entry.value

    @functools.cached_property
    def demands(self) -> dict[str, tuple[str, ...]]:
        """The streams of each demand: all those of a port, or one of a port that demands `each`, as `port.stream`."""
        apart = {port.name for port in ports_of(self.unit.inlets) if port.each}
        found = dict[str, tuple[str, ...]]()
        for port in self.unit.demands():
            names = self.hookup.inlets.get(port, ())
            found |= {f"{port}.{x}": (x,) for x in names} if port in apart and len(names) > 1 else {port: names}
        return found

    def demanding(self, demand: str) -> Sequence[str]:
        """The parameters that make a demand."""
        return self.unit.demands()[demand.partition(".")[0]]


def unit_type(reader: Reader, raw: Node, path: Path, registry: Registry) -> type[Unit] | None:
    try:
        if not isinstance(raw.get("type"), str):
            raise InputError(f"give the unit's type, one of {listing(registry.names(), 'or', limit=40)}")
        for clash in registry.units.notices(raw["type"]):
            reader.warn((*path, "type"), clash)
        return registry[raw["type"]]
    except InputError as error:
        reader.refuse((*path, "type"), error)
        return None


def unit_entry(reader: Reader, cls: type[Unit], raw: Node, path: Path) -> Entry[Unit] | None:
    """With the file's `part_load`, unless the unit has its own."""
    own = raw.get(PART_LOAD)
    if own is None and reader.document.get(PART_LOAD) == TYPICAL and laws_type(cls):
        raw = with_value(raw, (PART_LOAD,), TYPICAL)
    elif own not in (None, NONE) and PART_LOAD in engine_keys(cls):
        message = f"the type {cls.type} has no laws of part load"
        if own == TYPICAL:
            reader.warn((*path, PART_LOAD), notice("unused_input", f"{message}, so this changes nothing"))
        else:
            reader.refuse((*path, PART_LOAD), f"{message}; let a value follow a table instead")
    entry = reader.entry(cls, raw, path, may_be_open=True, other_keys=engine_keys(cls))
    if entry and (laws := laws_of(entry.value)) and (found := [key for key in laws.moves if (key,) in entry.open]):
        # What follows another value, or is solved for, is already that of the load.
        laws = laws.model_copy(update={"constant": [*dict.fromkeys([*laws.constant, *found])]})
        return replace(entry, value=entry.value.model_copy(update={PART_LOAD: laws}))
    return entry


def read_unit(reader: Reader, raw: Node, path: Path, registry: Registry) -> Placed | None:
    cls = unit_type(reader, raw, path, registry)
    if cls is None:
        return None
    entry = unit_entry(reader, cls, raw, path)
    before = len(reader.problems)
    inlets = read_ports(reader, cls.inlets, raw.get("in"), (*path, "in"))
    outlets = read_ports(reader, cls.outlets, raw.get("out"), (*path, "out"))
    receivers = {key: as_name(raw.get(key)) for key in ("heat_to", "power_to")}
    for key, receiver in receivers.items():
        if receiver is None and raw.get(key) is not None:
            reader.refuse((*path, key), "expected the name of one unit")
    if (package := raw.get("properties")) not in (None, *MIXTURE_PACKAGES):
        reader.refuse((*path, "properties"), f"expected {listing(MIXTURE_PACKAGES, 'or')}")
    continued = tuple((port.name, port.continues) for port in ports_of(cls.outlets) if port.continues)
    hookup = Hookup(inlets, outlets, **receivers, continued=continued, properties=package)
    return Placed(hookup, entry) if len(reader.problems) == before else None


def check_substances(reader: Reader, entry: Entry[Unit], surroundings: Surroundings) -> None:
    try:
        for address, fault in with_open_unknown(entry).substance_faults(surroundings.air.substance):
            reader.refuse((*entry.path, *filter(None, address.split("."))), fault)
    except InputError as error:
        reader.refuse(entry.path, error)


def check_connections(reader: Reader, entry: Entry[Unit], connections: Connections) -> None:
    for fault in with_open_unknown(entry).connection_faults(connections):
        reader.refuse(entry.path, fault)


def by_port(declared: Sequence[str | Port], raw: Any) -> Node | None:
    """Streams as a mapping by port. A bare name or list belongs to the only required port, if there is just one."""
    if raw is None or isinstance(raw, Node):
        return raw or Node()
    required = [port.name for port in ports_of(declared) if not port.optional]
    return Node({required[0]: raw}) if len(required) == 1 else None


def read_ports(reader: Reader, declared: Sequence[str | Port], raw: Any, path: Path) -> Streams:
    ports = {port.name: port for port in ports_of(declared)}
    given = by_port(declared, raw)
    if given is None or (not given and not all(port.optional for port in ports.values())):
        form = "{" + ", ".join(f"{name}: NAME" for name in ports) + "}" if len(ports) > 1 else "NAME"
        reader.refuse(path, f"name the streams as {path[-1]}: {form}")
        return {}
    unknown = reader.unknown_keys(given, path, ports)
    streams = {}
    for port in ports.values():
        written = given.get(port.name)
        names = [as_name(item) for item in (written if isinstance(written, list) else [written]) if item is not None]
        if not names:
            if not port.optional and not unknown:
                reader.refuse(path, f"no stream is named for the port '{port.name}'")
        elif None in names or (len(names) > 1 and not port.several):
            reader.refuse(path, f"the port '{port.name}' takes {'a list of names' if port.several else 'one name'}")
        else:
            streams[port.name] = tuple(filter(None, names))
            for name in names:
                if fault := name_fault(name or ""):
                    reader.refuse(path, fault)
    return streams
