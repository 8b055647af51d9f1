"""Scenarios: named changes to a base plant, alone, extended or combined."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from flowsheet.errors import InputError, Place, Problem, stop_if_many, suggestion
from flowsheet.limits import MOST_COMBINED
from flowsheet.model.document.document import (
    NAMED_SECTIONS,
    STUDY_SECTIONS,
    Node,
    Path,
    from_python,
    name_fault,
    place_of,
    problem_at,
    section,
    value_at,
    with_value,
)
from flowsheet.model.document.reading import Reader
from flowsheet.model.plant.addresses import input_path, most_telling, resolve
from flowsheet.model.plant.build import build
from flowsheet.model.plant.plant import Plant
from flowsheet.model.scenarios import changes, holds
from flowsheet.model.scenarios.capital import (
    PARTS,
    Investment,
    Outlay,
    investment,
    read_capital,
    read_cash_flows,
    read_part,
)
from flowsheet.model.scenarios.from_baseline import built_on, takes_from_baseline
from flowsheet.model.scenarios.reference_points import given_anew, referenced

_KEYS = (
    "description",
    "capital",
    "maintenance",
    "extends",
    "excludes",
    "hold",
    "remove",
    "add",
    "replace",
    "insert",
    "set",
    "grant",
    "salvage",
    "cash_flows",
)
_ADDABLE = ("components", *NAMED_SECTIONS)


@dataclass(frozen=True)
class Scenario:
    """A plant with a scenario's changes, the scenarios that it is made of, and what each of those costs."""

    name: str
    plant: Plant
    steps: Sequence[str]
    outlays: Sequence[Outlay]
    # Those that it combines or extends and that have no capital, neither their own nor from what they extend.
    unpriced: Sequence[str]

    def investment(self, read: Callable[[str], Any]) -> Investment:
        """`read` gives its results."""
        return investment(self.outlays, read)

    @property
    def fixed_capital(self) -> float | None:
        """Its capital, if no result is needed to know it."""
        scales = any(outlay.capital and outlay.capital.source for outlay in self.outlays)
        return None if scales else self.investment(float).capital


def scenario_names(plant: Plant) -> list[str]:
    return list(section(plant.document, "scenarios"))


def stand_in(plant: Plant, name: str) -> Scenario:
    """A scenario with typical numbers for the held values, to check and to look into without solving."""
    return apply_scenario(plant, name, None)


def check_scenarios(plant: Plant) -> None:
    """Find the input errors of every scenario."""
    reader = Reader(plant.document)
    for name, raw in reader.mapping(plant.document.get("scenarios"), ("scenarios",)).items():
        _check_form(reader, name, raw)
    for address, place in _held(reader, ()):
        try:
            holds.held_field(plant, address)
        except InputError as error:
            reader.problems.append(Problem(str(error), "hold", place))
            stop_if_many(reader.problems)
    versions = [plant]
    for name in scenario_names(plant) if not reader.problems else ():
        try:
            versions.append(stand_in(plant, name).plant)
        except InputError as error:
            known = {(problem.place, problem.message.split(" (in scenario")[0]) for problem in reader.problems}
            reader.problems += [
                Problem(f"{problem.message} (in scenario {name})", problem.address, problem.place)
                for problem in error.problems
                if (problem.place, problem.message) not in known
            ]
            stop_if_many(reader.problems)
    for address in _names(reader, ("watch",)) if not reader.problems else ():
        errors = []
        for version in versions:
            try:
                resolve(version, address)
                break
            except InputError as error:
                errors.append(error)
        if len(errors) == len(versions):
            reader.refuse(("watch",), most_telling(errors))
    products = [name for version in versions for name in version.wiring.products]
    for version in versions if not reader.problems else ():
        for name in (version.economics and version.economics.captured) or ():
            if name not in products:
                message = f"there is no product '{name}'; {suggestion(name, dict.fromkeys(products))}"
                reader.problems.append(problem_at(version.document, ("economics", "captured"), message))
    if reader.problems:
        raise InputError(*reader.problems)


def watched(plant: Plant) -> list[str]:
    """The addresses that a comparison shows beside fuel and money. Each exists in some scenario, not in all."""
    return _names(Reader(plant.document), ("watch",))


def standing_alone(plant: Plant) -> Plant:
    """A scenario's plant, without what the file watches or captures in other scenarios only."""

    def exists(address: str) -> bool:
        try:
            return bool(resolve(plant, address))
        except InputError:
            return False

    document, captured = plant.document, (plant.economics and plant.economics.captured) or []
    for path, names, kept in (
        (("watch",), watched(plant), list(filter(exists, watched(plant)))),
        (("economics", "captured"), captured, [name for name in captured if name in plant.wiring.products]),
    ):
        document = document if kept == names else with_value(document, path, from_python(kept))
    return plant if document is plant.document else replace(plant, document=document)


def _check_form(reader: Reader, name: str, raw: Any) -> None:
    path = ("scenarios", name)
    if fault := name_fault(name, forbidden=".+") or (name == "baseline" and "this name is that of the plant as it is"):
        reader.refuse(path, fault)
    scenario = reader.mapping(raw, path)
    reader.unknown_keys(scenario, path, _KEYS)
    reader.mapping(scenario.get("set"), (*path, "set"))
    for unit, entry in reader.mapping(scenario.get("insert"), (*path, "insert")).items():
        reader.mapping(entry or "", (*path, "insert", unit))
    for key in ("add", "replace"):
        sections = reader.mapping(scenario.get(key), (*path, key))
        reader.unknown_keys(sections, (*path, key), _ADDABLE)
        for home, entries in sections.items():
            reader.mapping(entries, (*path, key, home))
    for key in ("extends", "remove", "hold"):
        _names(reader, (*path, key))
    others = [other for other in section(reader.document, "scenarios") if other != name]
    for rival in (rival for rival in _names(reader, (*path, "excludes")) if rival not in others):
        reader.refuse((*path, "excludes"), f"there is no other scenario '{rival}'; {suggestion(rival, others)}")


def _names(reader: Reader, path: Path) -> list[str]:
    return [] if (raw := value_at(reader.document, path)) is None else reader.names(raw, path)


def _held(reader: Reader, steps: Sequence[str]) -> list[tuple[str, Place | None]]:
    paths = [("hold",), *(("scenarios", step, "hold") for step in steps)]
    return list({name: place_of(reader.document, path) for path in paths for name in _names(reader, path)}.items())


def _lineages(reader: Reader, names: Sequence[str]) -> dict[str, set[str]]:
    """Each of these scenarios after all those that it extends, and with their names."""
    found = dict[str, set[str]]()
    for name in names:
        _lineage(reader, found, name, (), ())
    return found


def _lineage(reader: Reader, found: dict[str, set[str]], name: str, trail: tuple[str, ...], path: Path) -> set[str]:
    """`trail` holds the scenarios that lead here by extending, the last of them at `path`."""
    if name not in (known := section(reader.document, "scenarios")):
        message = f"there is no scenario '{name}'; {suggestion(name, known)}"
        raise InputError(problem_at(reader.document, path, message))
    if name in trail:
        raise InputError(problem_at(reader.document, path, f"it extends itself: {' > '.join((*trail, name))}"))
    if name not in found:
        if len(found) + len(trail) >= MOST_COMBINED:
            message = f"a scenario is made of at most {MOST_COMBINED}, counting all that it extends"
            raise InputError(problem_at(reader.document, path, message))
        extends = ("scenarios", name, "extends")
        parents = [part.strip() for listed in _names(reader, extends) for part in sorted(listed.split("+"))]
        found[name] = set(parents).union(*(_lineage(reader, found, x, (*trail, name), extends) for x in parents))
    return found[name]


def _claims(plant: Plant, step: str) -> Iterator[tuple[str, Any]]:
    """What a scenario lays its hands on. Two scenarios can share a claim only if they agree on its value."""
    scenario, catalog = section(plant.document, "scenarios", step), plant.surroundings.catalog
    for address, value in section(scenario, "set").items():
        try:
            address = ".".join(input_path(plant.document, address, catalog)[1:])
        except InputError:
            address = str(address)  # It belongs to something that a scenario adds.
        yield f"set {address}", value
    for entry in section(scenario, "insert").values():
        into = value_at(entry, ("into",))
        yield from ((f"insert into {stream}", step) for stream in (into.values() if isinstance(into, Node) else [into]))
    for entries in section(scenario, "replace").values():
        yield from ((f"replace {name}", entry) for name, entry in (entries or {}).items())


def steps_of(plant: Plant, name: str) -> list[str]:
    """The scenarios to apply for `a` or `a+b`, in an order that does not depend on how the name is written."""
    reader = Reader(plant.document)
    ancestors = _lineages(reader, sorted({part.strip() for part in name.split("+")}))
    steps = list(ancestors)
    claims = {step: dict(_claims(plant, step)) for step in steps if len(steps) > 1}
    for step in steps:
        path = ("scenarios", step, "excludes")
        for rival in (rival for rival in _names(reader, path) if rival in steps):
            raise InputError(problem_at(plant.document, path, f"{step} and {rival} cannot both be built"))
    for first, second in combinations(steps, 2):
        if first not in ancestors[second]:
            theirs = claims[first]
            for claim, value in claims[second].items():
                if claim in theirs and theirs[claim] != value:
                    message = (
                        f"{first} and {second} both {claim}; write a scenario that extends one and says which holds"
                    )
                    raise InputError(problem_at(plant.document, ("scenarios", second), message))
    return steps


def held(plant: Plant, steps: Sequence[str] = ()) -> list[str]:
    """The addresses that the file holds, and that these scenarios do."""
    return [address for address, _ in _held(Reader(plant.document), steps)]


def apply_scenario(
    plant: Plant,
    name: str | None,
    baseline_value: Callable[[str], float | None] | None,
    free: Collection[str] = (),
    like: Plant | None = None,
    held_as: Mapping[str, Any] = {},
    followed: Callable[[str], float | None] | None = None,
) -> Scenario:
    """With no `name`, it is the plant itself with its values held, but for those left `free`.

    `baseline_value` gives the solved baseline's value at an address, and without it typical numbers stand in.
    `held_as` gives other values to hold, as written. `followed` takes its place for `from_baseline`, where the baseline
    has moved from the one that is held. What the result shares with a plant `like` it is not read again.
    """
    reader, document = Reader(plant.document), plant.document
    steps = [] if name is None else steps_of(plant, name)
    for address, place in _held(reader, steps):
        try:
            if (address in held_as or address not in free) and not _overruled(reader, plant, steps, address):
                typical = holds.held_field(plant, address)[1].quantity.typical
                if (value := baseline_value(address) if baseline_value else typical()) is None:
                    raise InputError(f"{address} has no value in the baseline")
                document = holds.hold(document, plant, address, value, place)
                if address in held_as:
                    document = with_value(document, holds.held_field(plant, address)[0], held_as[address])
        except InputError as error:
            raise InputError(Problem(str(error), "hold", place)) from None
    for step in steps:
        document = _apply(reader, plant, document, step)
    if baseline_value:
        anew = {name for step in steps for name in given_anew(plant, section(plant.document, "scenarios", step))}
        document = referenced(document, plant, baseline_value, anew)
    for key in ("scenarios", "hold", *STUDY_SECTIONS[1:]):
        document = with_value(document, (key,), None) if key in document else document
    if any(takes_from_baseline(section(plant.document, "scenarios", step)) for step in steps):
        changed = built_on(plant, followed or baseline_value, baseline_value, document, like or plant)
    else:
        changed = build(document, plant.registry, like, other=plant)
    if plant.economics and changed.economics and changed.economics.hours != plant.economics.hours:
        message = (
            "a scenario runs for the baseline's hours, or lost production would count as a saving; "
            "change them for the whole plant, or give one price hours of its own"
        )
        raise InputError(problem_at(document, ("economics", "hours"), message))
    outlays = {step: _outlay(plant, changed, step) for step in steps}
    unpriced = [
        step
        for step, ancestors in (_lineages(reader, steps) if steps != [name] else {}).items()
        if step != name and not any(outlays[each].capital for each in (step, *ancestors))
    ]
    return Scenario(name or "baseline", changed, steps, list(outlays.values()), unpriced)


def _overruled(reader: Reader, plant: Plant, steps: Sequence[str], address: str) -> bool:
    """A scenario that removes, replaces or redesigns a piece of equipment does not hold it."""
    path = holds.held_field(plant, address)[0]
    rivals = {".".join(rival[1:]) for rival in holds.rivals(plant, path)}
    for step in steps:
        scenario = section(plant.document, "scenarios", step)
        gone = [*_names(reader, ("scenarios", step, "remove")), *section(scenario, "replace", path[0])]
        if path[1] in gone or any(
            value is not None for key, value in section(scenario, "set").items() if key in rivals
        ):
            return True
    return False


def _apply(reader: Reader, plant: Plant, document: Node, step: str) -> Node:
    """Remove, add, replace, insert, then set."""
    here: Path = ("scenarios", step)
    scenario = section(plant.document, *here)
    try:
        reused = changes.streams_named_in(section(scenario, "add")) | changes.streams_named_in(
            section(scenario, "replace")
        )
        here = ("scenarios", step, "remove")
        for name in _names(reader, here):
            document = changes.remove(document, name, plant.registry, reused)
        for key in ("add", "replace"):
            for home in section(scenario, key):
                for name, entry in section(scenario, key, home).items():
                    here = ("scenarios", step, key, home, name)
                    if (name in section(document, home)) != (key == "replace"):
                        raise InputError(
                            "this exists already; use replace" if key == "add" else "there is none to replace; use add"
                        )
                    document = with_value(document, (home, name), entry or Node(), place_of(plant.document, here))
        for name, entry in section(scenario, "insert").items():
            here = ("scenarios", step, "insert", name)
            document = changes.insert_unit(document, name, entry, place_of(plant.document, here), plant.registry)
    except InputError as error:
        raise InputError(problem_at(plant.document, here, error)) from None
    return changes.set_values(document, section(scenario, "set"), plant.surroundings.catalog)


def _outlay(plant: Plant, changed: Plant, step: str) -> Outlay:
    scenario, key = section(plant.document, "scenarios", step), "capital"
    try:
        capital = None if scenario.get(key) is None else read_capital(scenario[key], changed)
        parts = []
        for key in PARTS:
            parts.append(read_part(key, scenario.get(key), capital, changed))
        key = "cash_flows"
        return Outlay(capital, parts[0], parts[1], parts[2], read_cash_flows(scenario.get(key), capital, changed))
    except InputError as error:
        raise InputError(problem_at(plant.document, ("scenarios", step, key), error)) from None
