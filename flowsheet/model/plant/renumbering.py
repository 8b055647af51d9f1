"""A plant that differs from another in its numbers alone. Its wiring and its unknowns are those of the other."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from flowsheet.model.contract.declaration import Flow, field_at
from flowsheet.model.document.document import STUDY_SECTIONS, Node, Path, same, value_at
from flowsheet.model.document.reading import Reader
from flowsheet.model.plant.economics import Economics
from flowsheet.model.plant.feeds import Source, with_numbers
from flowsheet.model.plant.placed import Placed, check_connections, check_substances, unit_entry
from flowsheet.model.plant.plant import Link, Plant, Read
from flowsheet.model.plant.priced import check_economics

_ECONOMICS = ("economics",)
_NOT_BUILT = ("scenarios", *STUDY_SECTIONS)


def renumbered(previous: Plant, document: Node, other: Plant | None = None) -> Plant | None:
    """None if more has changed, or if the new numbers give a fault or another notice. A whole build then tells it.

    An entry that an `other` plant with the same surroundings has is not read again.
    """
    if (changed := _changed_entries(previous, document)) is None:
        return None
    reader, read = Reader(document), dict(previous.read)
    reader.ambient_P = previous.surroundings.ambient.P
    sources, units, entries = dict(previous.sources), dict(previous.units), dict(previous.entries)
    economics = previous.economics
    for path in changed:
        was, raw, name = read[path], value_at(document, path), path[-1]
        now = other.read.get(path) if other else None
        if now is None or now.written is not raw or now.varied != was.varied:
            reader.earlier, reader.parts, reader.notices = was.parts, {}, []
            outcome = _reread(reader, previous, was.outcome, raw, path)
            now = Read(raw, was.varied, outcome, reader.notices, reader.parts)
        if now.outcome is None or reader.problems or now.notices != was.notices:
            return None
        read[path] = now
        if path == _ECONOMICS:
            economics = now.outcome.value
        elif isinstance(now.outcome, Source):
            sources[name], entries[name] = now.outcome, now.outcome.entry
        elif _fits(reader, previous, name, now.outcome):
            units[name], entries[name] = now.outcome, now.outcome.entry
        else:
            return None
    plant = replace(
        previous, document=document, sources=sources, units=units, economics=economics, entries=entries, read=read
    )
    if economics and any(path == _ECONOMICS or path[-1] in economics.prices for path in changed):
        check_economics(reader, plant)
    return None if reader.problems else plant


def _reread(reader: Reader, plant: Plant, was: Any, raw: Node, path: Path) -> Any:
    if isinstance(was, Source):
        return with_numbers(reader, was, raw, plant.surroundings)
    if isinstance(was, Placed):
        entry = unit_entry(reader, type(was.unit), raw, path)
        return entry and Placed(was.hookup, entry)
    return reader.entry(Economics, raw, path)


def _fits(reader: Reader, plant: Plant, name: str, placed: Placed) -> bool:
    """What a unit asks of the plant around it may depend on its numbers."""
    assert placed.entry is not None
    old, new = plant.units[name].unit, placed.unit
    check_substances(reader, placed.entry, plant.surroundings)
    check_connections(reader, placed.entry, plant.wiring.connections[name])
    return (
        not reader.problems
        and new.sets_pressure() == (name in plant.wiring.pressure_setters)
        and (new.demands(), new.reads()) == (old.demands(), old.reads())
    )


def _changed_entries(plant: Plant, document: Node) -> list[Path] | None:
    """The paths of the feeds, loops, units and economics that have other numbers, if nothing else is new."""
    changed = dict[Path, None]()
    for path, raw in _differences(plant.document, document, ()):
        if path[:1] == _ECONOMICS and path[1:] and _is_plain(raw):
            changed[_ECONOMICS] = None
        elif len(path) > 2 and _is_plain(raw) and _is_given_number(plant, path):
            changed[path[:2]] = None
        else:
            return None
    # A law is read from both of its ends, and a spec from what it aims at and from where its input starts.
    links = [*plant.links, *(spec.target for spec in plant.specs if isinstance(spec.target, Link))]
    tied = {owner for link in links for owner in (link.input.owner, link.source.owner)}
    tied.update(spec.until.owner for spec in plant.specs if spec.until.kind == "input")
    return list(changed) if tied.isdisjoint(path[-1] for path in changed) else None


def _is_plain(raw: Any) -> bool:
    return isinstance(raw, str | int | float) and raw != "auto"


def _is_given_number(plant: Plant, path: Path) -> bool:
    entry = plant.entries.get(path[1])
    if entry is None or entry.path != path[:2] or path[2:] in entry.open or path[2:] in plant.read[entry.path].varied:
        return False
    field = field_at(type(entry.value), path[2:])
    return field is not None and field.type in (float, Flow)


def _differences(old: Node, new: Node, path: Path) -> Iterator[tuple[Path, Any]]:
    """A mapping with other keys, or in another order, is one difference. So is a value that was no plain one."""
    if list(old) != list(new):
        yield path, new
        return
    for key, now in new.items():
        if (was := old[key]) is now or (not path and key in _NOT_BUILT):
            continue
        if isinstance(was, Node) and isinstance(now, Node):
            yield from _differences(was, now, (*path, key))
        elif not same(was, now):
            yield (*path, key), now if _is_plain(was) else None
