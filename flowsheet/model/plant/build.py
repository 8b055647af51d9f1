"""From a document to a plant, with every input error found before any solving."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from flowsheet.errors import InputError, Problem, describe_error, listing, suggestion
from flowsheet.model.contract.part_load import NONE, PART_LOAD, TYPICAL
from flowsheet.model.contract.stream import Stream
from flowsheet.model.document.document import (
    NAMED_SECTIONS,
    STUDY_SECTIONS,
    Node,
    Path,
    check_size,
    same,
    section,
    value_at,
    with_value,
)
from flowsheet.model.document.reading import Reader
from flowsheet.model.plant import settings
from flowsheet.model.plant.addresses import resolve
from flowsheet.model.plant.economics import Economics
from flowsheet.model.plant.feeds import read_source
from flowsheet.model.plant.placed import Placed, check_connections, check_substances, read_unit
from flowsheet.model.plant.plant import Plant, Read
from flowsheet.model.plant.priced import check_economics
from flowsheet.model.plant.registry import Registry, plugin_place
from flowsheet.model.plant.renumbering import renumbered
from flowsheet.model.plant.unknowns import find_unknowns, varied_paths
from flowsheet.model.plant.wiring import Wiring, check_wiring
from flowsheet.quantities.kinds import System, shown_in

FORMAT = 1
_KEYS = (
    *("format", "name", "description", "display_units"),
    *settings.SECTIONS,
    *NAMED_SECTIONS,
    *("economics", "hold", "watch", "scenarios", "solver", "accept", "guess", PART_LOAD),
    *STUDY_SECTIONS,
)
_T = TypeVar("_T")


def build(
    document: Node,
    registry: Registry,
    previous: Plant | None = None,
    reader: Reader | None = None,
    other: Plant | None = None,
) -> Plant:
    """Whatever `document` shares with the document of a `previous` plant, or of an `other`, is not read again."""
    check_size(document)
    reader = reader or Reader(document)
    system = _display_system(reader)
    try:
        with shown_in(system):
            builder = _Builder(reader, registry, previous, other)
            plant = builder.renumbered(system) or builder.plant(system)
    except Exception as error:
        if (place := plugin_place(error)) is None:
            raise
        raise InputError(Problem(f"this plugin failed with {describe_error(error)}", place=place)) from error
    if plant is None or reader.problems:
        raise InputError(*sorted(reader.problems, key=_by_line))
    return plant


def _by_line(problem: Problem) -> int:
    return (problem.place and problem.place.line) or 0


def _display_system(reader: Reader) -> System:
    """As the file says, or else US units if its feeds are in Fahrenheit."""
    chosen = reader.document.get("display_units")
    if chosen is None:
        typed = [str(value_at(feed, ("T",)) or "") for feed in section(reader.document, "feeds").values()]
        return "us" if any(typed) and all(re.search(r"[FR]\s*$", text) for text in typed if text) else "metric"
    if chosen not in ("metric", "us"):
        reader.refuse(("display_units",), "use metric or us")
    return "us" if chosen == "us" else "metric"


class _Builder:
    def __init__(self, reader: Reader, registry: Registry, previous: Plant | None, other: Plant | None) -> None:
        self.reader, self.registry, self.document = reader, registry, reader.document
        self.alike = [plant for plant in (previous, other) if plant and self._has_settings_of(plant)]
        self.alike = [plant for plant in self.alike if plant.surroundings is self.alike[0].surroundings]
        self.previous = self.alike[0] if self.alike else None
        self.read: dict[Path, Read] = {}
        self.varied: dict[Path, list[Path]] = {}

    def _has_settings_of(self, plant: Plant) -> bool:
        own, theirs = self.document.get, plant.document.get
        return own(PART_LOAD) == theirs(PART_LOAD) and all(own(key) is theirs(key) for key in settings.SECTIONS)

    def _cached(self, path: Path, read: Callable[[Node, Path], _T]) -> _T:
        reader, raw, varied = self.reader, value_at(self.document, path), self.varied.get(path, [])
        known = None
        for plant in self.alike:
            known = plant.read.get(path) or known
            if known and same(known.written, raw) and known.varied == varied:
                reader.notices += known.notices
                break
        else:
            before, node = len(reader.notices), reader.mapping(raw, path)
            for inner in varied:  # A spec needs no starting value, so what it varies may be left out.
                node = node if value_at(node, inner) is not None else with_value(node, inner, "auto")
            reader.earlier, reader.parts = known.parts if known else {}, {}
            known = Read(raw, varied, read(node, path), reader.notices[before:], reader.parts)
            reader.earlier, reader.parts = {}, {}
        self.read[path] = known
        found: _T = known.outcome
        return found

    def _section(self, key: str, read: Callable[[Node, Path], _T]) -> dict[str, _T]:
        return {name: self._cached((key, name), read) for name in self.reader.mapping(self.document.get(key), (key,))}

    def renumbered(self, system: System) -> Plant | None:
        previous, reader = self.previous, self.reader
        if not previous or reader.from_baseline or (previous.system, previous.registry) != (system, self.registry):
            return None
        return renumbered(previous, self.document, self.alike[-1])

    def plant(self, system: System) -> Plant | None:
        reader, document = self.reader, self.document
        if not self._heading():
            return None
        surroundings = (
            self.previous.surroundings if self.previous else settings.read_surroundings(reader, self.registry)
        )
        reader.ambient_P = surroundings.ambient.P
        reader.notices += surroundings.notices
        varied = varied_paths(reader, surroundings.catalog)
        for path in varied:
            self.varied.setdefault(path[:2], []).append(path[2:])
        feeds, loops = (
            self._section(key, lambda raw, path: read_source(reader, raw, path, surroundings))
            for key in ("feeds", "loops")
        )
        units = self._section("units", lambda raw, path: read_unit(reader, raw, path, self.registry))
        for name, unit in units.items():
            if unit and unit.entry and not (self.previous and self.previous.units.get(name) is unit):
                check_substances(reader, unit.entry, surroundings)
        solver = self._cached(("solver",), lambda raw, path: reader.entry(settings.SolverSettings, raw, path))
        economics = None
        if document.get("economics") is not None:
            economics = self._cached(("economics",), lambda raw, path: reader.entry(Economics, raw, path))
        if not (feeds or loops or reader.problems):
            reader.refuse((), "the flowsheet has no feeds")
        placed = {name: unit for name, unit in units.items() if unit}
        if len(placed) < len(units):
            return None
        wiring = self._wiring(tuple(feeds), tuple(loops), placed)
        sources = {name: source for name, source in (feeds | loops).items() if source}
        entries = {name: item.entry for items in (sources, placed) for name, item in items.items() if item.entry}
        if solver is None or len(entries) < len(feeds) + len(loops) + len(units):
            return None
        plant = Plant(
            document, self.registry, system, surroundings, sources, placed, wiring,
            economics.value if economics else None, solver.value, entries, self.read, reader.notices,
        )  # fmt: skip
        plant.accept = _accepted(reader, self.registry)
        plant.guesses = self._guesses(plant)
        find_unknowns(reader, plant, varied)
        check_economics(reader, plant)
        for name, unit in placed.items():
            for address in unit.unit.reads():
                try:
                    resolve(plant, address, whole=True)
                except InputError as error:
                    reader.refuse(("units", name), error)
        return plant

    def _guesses(self, plant: Plant) -> dict[str, Stream]:
        """Each is written as a feed is. Its notices are left out, since it changes no answer."""
        reader, found = self.reader, {}
        for name, raw in reader.mapping(self.document.get("guess"), ("guess",)).items():
            path, before = ("guess", name), len(reader.notices)
            source = read_source(reader, reader.mapping(raw, path), path, plant.surroundings)
            del reader.notices[before:]
            if name not in plant.wiring.producers or name in plant.wiring.loops:
                made = [stream for stream in plant.wiring.producers if stream not in plant.wiring.loops]
                reader.refuse(path, f"a guess is for a stream that a unit makes; {suggestion(name, made)}")
            elif source and source.entry.open:
                reader.refuse(path, "a guess takes plain values, and no auto or from")
            elif source and source.template:
                found[name] = source.template
        return found

    def _heading(self) -> bool:
        reader, version = self.reader, self.document.get("format")
        if version is None:
            reader.problems.append(Problem(f"start the file with 'format: {FORMAT}'", place=self._first_place()))
        elif version != FORMAT or isinstance(version, bool):
            newer = isinstance(version, int | float) and version > FORMAT
            advice = "; upgrade flowsheet" if newer else ", written as a number without quotes"
            reader.refuse(("format",), f"this release reads format {FORMAT}{advice}")
            return False
        reader.unknown_keys(self.document, (), _KEYS)
        for key in ("name", "description"):
            if isinstance(self.document.get(key), Node | list):
                reader.refuse((key,), "expected text")
        if self.document.get(PART_LOAD) not in (None, NONE, TYPICAL):
            reader.refuse((PART_LOAD,), f"write {NONE} or {TYPICAL}; a unit's own laws go on that unit")
        return True

    def _first_place(self) -> Any:
        return next(iter(self.document.places.values()), None)

    def _wiring(self, feeds: tuple[str, ...], loops: tuple[str, ...], units: Mapping[str, Placed]) -> Wiring:
        setters = frozenset(name for name, placed in units.items() if placed.entry and placed.unit.sets_pressure())
        wiring = Wiring(feeds, loops, {name: placed.hookup for name, placed in units.items()}, setters)
        previous = self.previous
        same_specs = previous and section(previous.document, "specs").keys() == section(self.document, "specs").keys()
        if previous and same_specs and previous.wiring == wiring:
            wiring = previous.wiring
        else:
            check_wiring(self.reader, wiring)
        for name, placed in units.items():
            self._check_receivers(name, units)
            if placed.entry and not (previous and wiring is previous.wiring and previous.units[name] is placed):
                check_connections(self.reader, placed.entry, wiring.connections[name])
        return wiring

    def _check_receivers(self, name: str, units: Mapping[str, Placed]) -> None:
        for form in ("heat", "power"):
            receiver, path = getattr(units[name].hookup, f"{form}_to"), ("units", name, f"{form}_to")
            if receiver is None:
                continue
            if receiver not in units or receiver == name:
                others = [other for other in units if other != name]
                self.reader.refuse(path, f"there is no other unit '{receiver}'; {suggestion(receiver, others)}")
            elif units[receiver].entry and not getattr(units[receiver].unit, f"accepts_{form}"):
                able = [key for key in self.registry.names() if getattr(self.registry[key], f"accepts_{form}")]
                self.reader.refuse(path, f"{receiver} cannot take {form} from another unit; {listing(able)} can")


def _accepted(reader: Reader, registry: Registry) -> dict[str, str]:
    found = {}
    for kind, reason in reader.mapping(reader.document.get("accept"), ("accept",)).items():
        if kind not in registry.notice_kinds and not registry.may_give_other_kinds:
            reader.refuse(("accept", kind), f"no notice is of this kind; {suggestion(kind, registry.notice_kinds)}")
        elif not (isinstance(reason, str) and reason.strip()):
            reader.refuse(("accept", kind), "say in words why it is accepted; the report gives this reason")
        else:
            found[kind] = " ".join(reason.split())
    return found
