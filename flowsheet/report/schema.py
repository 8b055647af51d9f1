"""A JSON Schema of flowsheet files, made from the declarations.

It checks names and shapes, and refuses nothing that loads. So it requires no parameter, since a spec or a `set` may
supply one, and it leaves units of measure and bounds to `flowsheet check`.
"""

from __future__ import annotations

import typing
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from flowsheet.files.dates import ORDERS
from flowsheet.model.contract.declaration import Amount, Field, Flow, Parameters, fields_of, is_a
from flowsheet.model.contract.part_load import NONE, TYPICAL, Curve, PartLoad
from flowsheet.model.contract.unit import Port, Unit, ports_of
from flowsheet.model.plant.build import FORMAT
from flowsheet.model.plant.economics import Economics
from flowsheet.model.plant.feeds import Feed
from flowsheet.model.plant.prices import GAS_TERMS, MONEY_TERMS, Price
from flowsheet.model.plant.registry import MIXTURE_PACKAGES, PACKAGES, Registry
from flowsheet.model.plant.settings import Ambient, Properties, SolverSettings
from flowsheet.model.substances import presets
from flowsheet.model.substances.components import Declaration
from flowsheet.model.substances.interactions import Pair
from flowsheet.pinch.settings import PlantSettings
from flowsheet.quantities.kinds import kind_of, shown_unit
from flowsheet.report.unit_help import meaning, paragraphs
from flowsheet.studies.reading.rules import BAD_VALUES, GAPS

Schema = dict[str, Any]

_TEXT: Schema = {"type": "string"}
_NAME: Schema = {"type": ["string", "integer"]}
_NUMBER: Schema = {"type": ["number", "string"]}
_ANY: Schema = {}
_LAWS: Schema = {"enum": [NONE, TYPICAL]}


def _ref(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


def _either(*choices: Schema) -> Schema:
    return {"anyOf": list(choices)}


def _value(schema: Schema, description: str = "") -> Schema:
    return _either(schema, _ref("unset")) | ({"description": description} if description else {})


def _keys(properties: Mapping[str, Schema], required: Sequence[str] = ()) -> Schema:
    found = {"type": "object", "properties": dict(properties), "additionalProperties": False}
    return found | ({"required": list(required)} if required else {})


def _named(schema: Schema) -> Schema:
    return {"type": "object", "additionalProperties": _value(schema)}


def _several(schema: Schema) -> Schema:
    return _either(schema, {"type": "array", "items": schema})


def _choice(choices: Iterable[Any]) -> Schema:
    return {"enum": list(choices)}


def _form(**keys: tuple[Schema, str]) -> Schema:
    return _keys({key: _value(*entry) for key, entry in keys.items()})


def _shape(field: Field, may_be_open: bool) -> Schema:
    kind, origin, arguments = field.type, typing.get_origin(field.type), typing.get_args(field.type)
    if kind is float or kind is Flow:
        plain = _TEXT if kind is Flow or kind_of(field.quantity.kind).si else _NUMBER
        return _either(plain, _ref("open")) if may_be_open else plain
    if kind is Price:
        rates = {key: _value(_TEXT) for key in ("price", "export", "demand")}
        period = _keys(rates | dict.fromkeys(("months", "weekdays", "hours"), _value(_several(_NAME))))
        terms = {key: _value(_TEXT) for key in ("price", "hours", *MONEY_TERMS, *GAS_TERMS)}
        return _either(_TEXT, _keys(terms | {"escalation": _value(_NUMBER), "periods": _value(_named(period))}))
    if is_a(kind, Amount):
        return _TEXT
    if is_a(kind, Curve):
        return _named(_NUMBER)
    if is_a(kind, PartLoad):
        return _either(_LAWS, _keys(_parameters(kind, may_be_open)))
    if is_a(kind, Parameters) and not hasattr(kind, "read"):
        return _keys(_parameters(kind, may_be_open))
    if origin is dict:
        return _named(_shape(field._replace(type=arguments[1]), may_be_open))
    if origin in (list, tuple):
        return {"type": "array", "items": _value(_shape(field._replace(type=arguments[0]), may_be_open))}
    if origin is typing.Literal:
        return _choice(arguments)
    return {int: _NUMBER, str: _NAME}.get(kind, _ANY)


def _parameters(cls: type[Parameters], may_be_open: bool = False) -> dict[str, Schema]:
    found = {}
    for name, field in fields_of(cls).items():
        unit = shown_unit(field.quantity.kind)
        found[name] = _value(_shape(field, may_be_open), meaning(field) + f"; such as in {unit}" * bool(unit))
    return found


def _ports(declared: Sequence[str | Port]) -> Schema:
    return _value(_either(_ref("names"), _keys({port.name: _value(_ref("names")) for port in ports_of(declared)})))


def _unit(cls: type[Unit]) -> Schema:
    own = {"type": _ANY, "in": _ports(cls.inlets), "out": _ports(cls.outlets), "into": _ports(cls.inlets)}
    shared = _form(
        heat_to=(_NAME, "The unit that it sends its heat to"),
        power_to=(_NAME, "The unit that it sends its power to"),
        properties=(_choice(MIXTURE_PACKAGES), "The package that its inlets move to"),
        description=(_ANY, "A note for readers"),
        part_load=(_LAWS, "This type has no laws of part load"),
    )
    return _keys(own | shared["properties"] | _parameters(cls, may_be_open=True))


def _any_unit(registry: Registry) -> Schema:
    types = [{"const": name, "description": paragraphs(registry[name])[0]} for name in registry.names()]
    cases = [
        {"if": {"properties": {"type": {"const": name}}, "required": ["type"]}, "then": _unit(registry[name])}
        for name in registry.names()
    ]
    return {"type": "object", "properties": {"type": _value(_either(*types))}, "required": ["type"], "allOf": cases}


def _studies() -> dict[str, tuple[Schema, str]]:
    names = _ref("names")
    results, table = (names, "Addresses and figures to report"), (_TEXT, "A CSV or XLSX file")
    one, several = (names, "The scenario to study"), (names, "The scenarios to study")
    seed = (_NUMBER, "Of the random numbers")
    sweep = _form(vary=(_named(_ANY), "Values by address"), table=table, scenarios=several, results=results)
    basis = (_choice(("point", "profile")), "What the annual figures are of")
    optimize = _form(
        vary=(_named(_ANY), "Ranges or choices by address"),
        scenario=one,
        maximize=(names, "An address or figure"),
        minimize=(names, "An address or figure"),
        limits=(names, "What the answer must keep to"),
        results=results,
        seed=seed,
        max_cases=(_NUMBER, "The most cases to solve"),
        basis=basis,
    )
    uncertainty = _form(
        vary=(_named(_ANY), "Spreads by address"),
        scenarios=several,
        draws=(_NUMBER, "How many cases to draw"),
        sampling=(_choice(("latin_hypercube", "sobol")), "How to draw them"),
        basis=basis,
        seed=seed,
        results=results,
    )
    reading = {
        "dates": (_choice(ORDERS), "How dates are written"),
        "columns": (_named(_TEXT), "The address, with any unit, that each heading or tag stands for"),
        "step": (_NUMBER, "The length of time to average the rows over"),
        "gaps": (_choice(GAPS), "What the plant did where the table has no rows"),
        "bad_values": (_choice(BAD_VALUES), "What is done where a value is missing or bad"),
        "stopped_when": (names, "A condition on a column, under which the plant stands still"),
    }
    calibrate = _form(
        **reading,
        fit=(_either(names, _named(_ANY)), "The addresses to fit, or their ranges"),
        readings=(_named(_ANY), "Measured values by address"),
        conditions=(_named(_ANY), "Inputs during the test, by address"),
        table=table,
        scenario=one,
        results=results,
    )
    profile = _form(
        table=table,
        scenarios=several,
        **reading,
        year=(_choice(("whole", "sample")), "What the table is of the year"),
        typical_periods=(_NUMBER, "How many stand for the rows in a search or in draws"),
        explain=({"type": "boolean"}, "Whether to show each saving line by line"),
        results=results,
    )
    return {
        "pinch": (_keys(_parameters(PlantSettings)), "Settings of pinch analysis"),
        "sweep": (sweep, "A grid or table of cases"),
        "optimize": (optimize, "The best values of some inputs"),
        "uncertainty": (uncertainty, "A range on each saving"),
        "calibrate": (calibrate, "Parameters to fit to plant readings"),
        "profile": (profile, "A year of operating periods"),
    }


def file_schema(registry: Registry) -> Schema:
    names, changes = _ref("names"), (_named(_ANY), "Values by address")
    model = _choice(dict.fromkeys((*PACKAGES, *sorted(registry.packages.offers))))
    options = _parameters(Properties) | {"model": _value(model, "Property package")}
    mixing = _form(
        interactions=(_choice(("library", "own")), "Whether the library's pairs are used besides your own"),
        pairs=(_named(_keys(_parameters(Pair))), "Interaction parameters, by a + b"),
        groups=(_named(_named(_NUMBER)), "UNIFAC subgroups, by component"),
    )
    feed = _parameters(Feed, may_be_open=True) | {"properties": _value(_either(model, _keys(options)), "Its package")}
    feed["fluid"] |= {"examples": ["water", *presets.MIXTURES, *presets.COMPONENTS, *registry.components.offers]}
    line = {"from": _TEXT, "times": _value(_NUMBER), "plus": _value(_NUMBER)}
    limits = {"table": _value(_named(_NUMBER)), "min": _value(_NUMBER), "max": _value(_NUMBER)}
    follow = _keys(line | limits | {"from_baseline": _TEXT})
    follow |= {"anyOf": [{"required": [key]} for key in ("from", "from_baseline")]}
    spec = _form(
        vary=(_TEXT, "The address of the input to move"),
        until=(_TEXT, "The address of the value to watch"),
        equals=(_either(_NUMBER, follow), "Its target"),
        description=(_ANY, "A note for readers"),
    )
    entries = {
        "components": (_named(_ref("component")), "Your own substances, and corrections to the library"),
        "feeds": (_named(_ref("feed")), "Streams that enter the plant"),
        "loops": (_named(_ref("feed")), "One stream of each closed circuit"),
        "guess": (_named(_ref("feed")), "Where a stream of a recycle starts; it changes no answer"),
        "units": (_named(_ref("unit")), "Unit operations"),
        "specs": (_named(spec), "Inputs that are varied until a value meets its target"),
    }
    scaled = _keys(line | {"exponent": _value(_NUMBER)}, ["from", "times"])
    hold = (names, "Addresses whose baseline values the scenarios keep")
    scenario = _form(
        description=(_ANY, "A note for readers"),
        capital=(_either(_NUMBER, scaled), "A sum, or one that scales with a result"),
        maintenance=(_NUMBER, "A sum for each year, or a share of the capital"),
        grant=(_NUMBER, "A sum, or a share of the capital"),
        salvage=(_NUMBER, "What it is sold for at the end of its life"),
        cash_flows=({"type": "array", "items": _NUMBER}, "At the ends of years 1, 2 and on, on top of the saving"),
        extends=(names, "The scenarios that it builds on"),
        excludes=(names, "The scenarios that it cannot be built with"),
        hold=hold,
        remove=(names, "What it takes out"),
        add=(_form(**entries), "New entries, by section"),
        replace=(_form(**entries), "Entries in place of those of the same name"),
        insert=(_named(_ref("unit")), "Units to put `into` existing streams"),
        set=changes,
    )
    plant = _form(
        format=({"const": FORMAT}, "The version of the file format"),
        name=({"type": ["string", "number", "boolean"]}, "The plant's title"),
        description=({"type": ["string", "number", "boolean"]}, "A note for readers"),
        display_units=(_choice(("metric", "us")), "Units of the tables and messages"),
        include=(_several(_either(_TEXT, _keys({"file": _TEXT, "with": _named(_ANY)}, ["file"]))), "Other files"),
        set=changes,
        ambient=(_keys(_parameters(Ambient)), "The surroundings"),
        properties=(_either(model, _keys(options | mixing["properties"])), "The plant's property package"),
        **entries,
        economics=(_keys(_parameters(Economics)), "Hours, prices and the cost of money"),
        hold=hold,
        part_load=(_LAWS, "Whether units respond to their load by their default laws"),
        accept=(
            _named(_TEXT) | {"propertyNames": {"examples": list(registry.notice_kinds)}},
            "Reasons by kind of notice",
        ),
        watch=(names, "Addresses that a comparison shows"),
        scenarios=(_named(scenario), "Changes to compare with the plant as it is"),
        solver=(_keys(_parameters(SolverSettings)), "How recycles and specs converge"),
        **_studies(),
    )
    definitions = {
        # A section's $value can stand for anything.
        "unset": {"type": ["null", "string"], "pattern": r"\$"},
        "names": _several(_NAME),
        "open": _either({"const": "auto"}, _keys({"auto": _TEXT}, ["auto"]), follow),
        "component": _keys(_parameters(Declaration)),
        "feed": _keys(feed),
        "unit": _any_unit(registry),
    }
    heading = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "A flowsheet file"}
    return heading | plant | {"required": ["format"], "definitions": definitions}
