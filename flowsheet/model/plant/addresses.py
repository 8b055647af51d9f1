"""Dotted addresses, such as `flue.T` and `furnace.walls.roof.area`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flowsheet.errors import InputError, suggestion
from flowsheet.limits import DEEPEST
from flowsheet.model.contract.declaration import Amount, Parameters, field_at, fields_of, parameter_at
from flowsheet.model.contract.unit import Unit
from flowsheet.model.document.document import NAMED_SECTIONS, STUDY_SECTIONS, Node, Path, as_name, section
from flowsheet.model.plant.feeds import COMPOSITIONS
from flowsheet.model.plant.plant import Plant
from flowsheet.model.plant.prices import Rate
from flowsheet.model.plant.references import EXERGY_READINGS, STREAM_READINGS, UNIT_EXERGY, Reference
from flowsheet.properties.package import Catalog

_OTHER_SECTIONS = (
    "economics",
    "ambient",
    "components",
    "properties",
    "solver",
    "scenarios",
    "accept",
    "guess",
    *STUDY_SECTIONS,
)


def parameters_of(plant: Plant, owner: str) -> Parameters | None:
    """The validated inputs of whatever an address starts with."""
    if entry := plant.entries.get(owner):
        parameters: Parameters = entry.value
        return parameters
    if owner.startswith("components."):
        return plant.surroundings.declarations.get(owner.removeprefix("components."))
    sections: dict[str, Parameters | None] = {
        "economics": plant.economics,
        "ambient": plant.surroundings.ambient,
        "properties": plant.surroundings.properties,
        "solver": plant.solver,
    }
    return sections.get(owner)


def written_value(plant: Plant, reference: Reference) -> Any:
    """An input as the file gives it."""
    for spec in plant.specs:
        if spec.name == reference.owner:
            return spec.target
    value = parameter_at(parameters_of(plant, reference.owner), reference.path)
    return value.value if isinstance(value, Amount) else value


def resolve(plant: Plant, address: str, *, whole: bool = False) -> Reference:
    """What an address stands for. With `whole`, it may stop at a group of values by component."""
    owner, *rest = address.split(".")
    path, choices = tuple(rest), list[str]()
    if owner in plant.wiring.upstream:
        choices += [*STREAM_READINGS, *EXERGY_READINGS]
        if len(path) == 1 and path[0] in EXERGY_READINGS:
            return Reference(address, "stream", owner, path, EXERGY_READINGS[path[0]])
        if path and path[0] in STREAM_READINGS:
            return _stream_reference(plant.surroundings.catalog, address, owner, path, whole)
    if owner in plant.units:
        results = plant.units[owner].unit.results
        choices += [*results, *UNIT_EXERGY]
        if len(path) == 1 and path[0] in UNIT_EXERGY and path[0] not in results:
            return Reference(address, "exergy", owner, path, UNIT_EXERGY[path[0]])
        if path and path[0] in results:
            return Reference(address, "result", owner, path, results[path[0]][1])
        if len(path) == 3 and path in worked_out_parts(plant.units[owner].unit, path[2]):
            return Reference(address, "result", owner, (path[2], path[1]), results[path[2]][1])
    for spec in plant.specs:
        if spec.name == owner:
            choices.append("equals")
            if path == ("equals",):
                return Reference(address, "input", owner, path, spec.until.quantity)
    if owner == "components" and path:
        owner, path = f"components.{path[0]}", path[1:]
    if found := parameters_of(plant, owner):
        choices += fields_of(type(found))
        field, value = field_at(type(found), path), parameter_at(found, path)
        if isinstance(value, Rate):  # Such as the export price within that of electricity.
            return Reference(address, "input", owner, path, value.kind)
        if path and field and (isinstance(value, int | float | Amount) or (whole and isinstance(value, str))):
            quantity = value.kind if isinstance(value, Amount) else field.quantity.kind
            return Reference(address, "input", owner, path, quantity)
        if path and path[0] in choices:
            raise InputError(f"{address} has no number in this plant")
    if not choices:
        names = [*plant.wiring.streams, *plant.units, *section(plant.document, "specs"), "economics", "ambient"]
        raise InputError(f"nothing is named '{owner}'; {suggestion(owner, names)}")
    wanted = path[0] if path else ""
    raise InputError(f"{owner} has no '{wanted}'; {suggestion(wanted, dict.fromkeys(choices))}")


def most_telling(errors: Sequence[InputError]) -> InputError:
    """That of a plant which has the address's owner, if any has."""
    return min(errors, key=lambda error: str(error).startswith("nothing is named"))


def worked_out_parts(unit: Unit, key: str) -> list[Path]:
    """Parameters of named parts, such as `doors.front.inside_h`, that are left out and that the result `key` gives."""
    return [
        (group, name, key)
        for group, parts in unit.__dict__.items()
        if isinstance(parts, dict) and key in unit.results
        for name, part in parts.items()
        if isinstance(part, Parameters) and key in fields_of(type(part)) and getattr(part, key) is None
    ]


def _stream_reference(catalog: Catalog, address: str, owner: str, path: Path, whole: bool) -> Reference:
    by_component = path[0].endswith(("fractions", "flows"))
    if len(path) > 1 and by_component:
        path = (path[0], catalog[".".join(path[1:])].name)
    elif len(path) > 1:
        raise InputError(f"{owner}.{path[0]} is one number, with nothing under it")
    elif by_component and not whole:
        raise InputError(f"name a component, as in {address}.O2")
    return Reference(address, "stream", owner, path, STREAM_READINGS[path[0]][0])


def input_path(document: Node, address: str, catalog: Catalog) -> Path:
    """Where in a document the input with this address is, or would be, written."""
    owner, *rest = address.split(".")
    if not all([owner, *rest]):
        raise InputError(f"'{address}' is not an address such as air.T")
    if len(rest) >= DEEPEST:
        raise InputError(f"an address has at most {DEEPEST} parts")
    home = next((name for name in NAMED_SECTIONS if owner in section(document, name)), None)
    if home is None:
        # Under these keys stand whole addresses, dots and all.
        depth = 2 if owner == "scenarios" and rest[1:2] == ["set"] else 1 if owner in STUDY_SECTIONS[1:] else None
        if depth and len(rest) > depth:
            return (owner, *rest[:depth], ".".join(rest[depth:]))
        if owner in _OTHER_SECTIONS or (
            owner in ("name", "description", "hold", "watch", "display_units", "part_load") and not rest
        ):
            return (owner, *rest)
        for name, unit in section(document, "units").items():
            if isinstance(unit, Node) and owner in _names_in(unit.get("out")):
                raise InputError(f"{owner} is worked out by {name}; set one of that unit's values, or add a spec")
        names = [name for key in NAMED_SECTIONS for name in section(document, key)]
        raise InputError(f"nothing is named '{owner}'; {suggestion(owner, [*names, 'economics', 'ambient'])}")
    if not rest:
        raise InputError(f"name one of the values of {owner}, as in {owner}.KEY")
    if home in ("feeds", "loops") and len(rest) > 1 and rest[0] in COMPOSITIONS:
        wanted = ".".join(rest[1:])
        written = section(document, home, owner, rest[0])
        same = (name for name in written if name == wanted or catalog.canonical(name) == catalog.canonical(wanted))
        rest[1:] = [next(same, wanted)]
    return (home, owner, *rest)


def _names_in(ports: Any) -> list[str | None]:
    values = ports.values() if isinstance(ports, Node) else [ports]
    return [as_name(name) for value in values for name in (value if isinstance(value, list) else [value])]
