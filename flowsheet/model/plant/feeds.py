"""Where material enters: feeds, and the fluid that closed loops are filled with."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from flowsheet.errors import FlowsheetError, InputError, SolveError, listing, suggestion
from flowsheet.limits import MOST_ENTRIES
from flowsheet.model.contract.declaration import Flow, Parameters, parameter
from flowsheet.model.contract.stream import Stream, matter_of, table_datum
from flowsheet.model.document.document import Node, Path, value_at
from flowsheet.model.document.reading import Entry, Reader
from flowsheet.model.plant.settings import Surroundings, read_properties
from flowsheet.model.substances import presets
from flowsheet.model.substances.components import normalized
from flowsheet.notices.kinds import notice
from flowsheet.notices.notice import Notice
from flowsheet.properties import moisture
from flowsheet.properties.component import WATER, Component
from flowsheet.properties.package import Fluid, Package, State
from flowsheet.properties.roots import falling_root
from flowsheet.quantities.kinds import show
from flowsheet.quantities.symbols import is_gas_volume

COMPOSITIONS = ("mole_fractions", "mass_fractions", "component_flows")
_STATE = ("T", "P", "vapor_fraction", "h")
_HUMIDITY = ("relative_humidity", "wet_bulb_T", "humidity_ratio")


class Feed(Parameters):
    one_of = (("fluid", *COMPOSITIONS), ("flow", "component_flows"))
    at_most_one_of = (_HUMIDITY,)

    description: str | None = parameter("A note for readers", default=None)
    T: float | None = parameter("Temperature", "temperature", default=None)
    P: float | None = parameter("Pressure", "pressure", default=None)
    vapor_fraction: float | None = parameter("By moles", "fraction", default=None, minimum=0, maximum=1)
    h: float | None = parameter("Enthalpy; of water, as in steam tables", "specific_energy", default=None)
    flow: Flow | None = parameter("By mass, moles, volume or heat input", default=None)
    fluid: str | None = parameter("One component, or a ready-made mixture", default=None)
    mole_fractions: dict[str, float] | None = parameter("Composition", "fraction", default=None, minimum=0, maximum=1)
    mass_fractions: dict[str, float] | None = parameter("Composition", "fraction", default=None, minimum=0, maximum=1)
    component_flows: dict[str, Flow] | None = parameter("By mass or moles", default=None)
    relative_humidity: float | None = parameter(
        "Adds water to a dry gas", "fraction", default=None, minimum=0, maximum=1
    )
    wet_bulb_T: float | None = parameter("Adds water to a dry gas", "temperature", default=None)
    humidity_ratio: float | None = parameter("Mass of water per mass of dry gas", default=None, minimum=0)
    biogenic: float | None = parameter(
        "The share of its carbon that is not fossil", "fraction", default=None, minimum=0, maximum=1
    )

    def faults(self) -> Iterator[str]:
        given = self.given(*_STATE)
        if len(given) != 2:
            yield f"give two of {listing(_STATE)}; it has {listing(given) or 'none'}"
        elif self.given(*_HUMIDITY) and given != ["T", "P"]:
            yield "a humid gas needs T and P"


class Loop(Feed):
    """One stream of a closed circuit. Its temperature is found; `T` is only a place to start."""

    def faults(self) -> Iterator[str]:
        if self.P is None:
            yield "give the loop's pressure P at this stream"
        if keys := self.given("vapor_fraction", "h", *_HUMIDITY):
            yield f"{listing(keys)} cannot be given: the loop's units determine its state"
        if self.biogenic is not None:
            yield "biogenic goes with a feed; a loop emits nothing"


@dataclass(frozen=True)
class Source:
    """A feed or loop with its components looked up."""

    entry: Entry[Feed]
    package: Package
    components: Mapping[str, Component]
    amounts: Mapping[str, float]  # Those of a ready-made fluid, by moles.
    default_T: float
    # The stream as written, unless more than its flow is left open.
    template: Stream | None = None

    def stream(self, feed: Feed, open_paths: tuple[Path, ...] = ()) -> Stream:
        """The stream for these values, of which those at `open_paths` were set by the solver."""
        if self.template and open_paths in ((), (("flow",),)):
            return self.template.with_flow(feed.flow) if open_paths and feed.flow else self.template
        moles = self._moles(feed, [path[1] for path in open_paths if len(path) > 1])
        total = sum(moles.values())
        moles = moles if total else dict.fromkeys(moles, 1.0)
        if feed.given(*_HUMIDITY):
            water = self.package.catalog["H2O"]
            moles[water] = sum(moles.values()) * _humidity(feed, self.package.fluid_of(moles), water)
            total = total and sum(moles.values())
        fluid = self.package.fluid_of(moles)
        state = _state(feed, fluid, self.default_T)
        stream = Stream(fluid, total, state.P, state.h, state)
        return stream.with_flow(feed.flow) if feed.flow else stream

    def sample(self) -> Stream | None:
        """As written, with starting values for what is left open."""
        try:
            return self.template or self.stream(self.entry.value, tuple(self.entry.open))
        except FlowsheetError:
            return None

    def _moles(self, feed: Feed, varied: list[str]) -> dict[Component, float]:
        if feed.component_flows:
            flows = [(self.components[name], flow) for name, flow in feed.component_flows.items()]
            return {c: flow.value / (c.molar_mass if flow.basis == "mass" else 1.0) for c, flow in flows}
        fractions = dict(feed.mole_fractions or feed.mass_fractions or self.amounts)
        # The fractions that the solver sets stand, and the others share the rest.
        rest = sum(x for name, x in fractions.items() if name not in varied)
        room = max(1 - sum(x for name, x in fractions.items() if name in varied), 0.0)
        moles = {}
        for name, x in fractions.items():
            share = x if name in varied or not rest else x * room / rest
            moles[self.components[name]] = share / (self.components[name].molar_mass if feed.mass_fractions else 1.0)
        if not any(moles.values()):
            raise SolveError("every fraction is zero")
        return moles


def _humidity(feed: Feed, dry: Fluid, water: Component) -> float:
    assert feed.T is not None and feed.P is not None
    if feed.relative_humidity is not None:
        return moisture.water_from_relative_humidity(feed.T, feed.P, feed.relative_humidity)
    if feed.wet_bulb_T is not None:
        return moisture.water_from_wet_bulb(dry, water, feed.T, feed.P, feed.wet_bulb_T)
    return (feed.humidity_ratio or 0.0) * dry.molar_mass / water.molar_mass


def _state(feed: Feed, fluid: Fluid, default_T: float) -> State:
    T, P, vapor_fraction = feed.T, feed.P, feed.vapor_fraction
    if feed.h is None:
        if vapor_fraction is None:
            return fluid.at_TP(T or default_T, P or 0.0)
        return fluid.at_TV(T, vapor_fraction) if T else fluid.at_PV(P or 0.0, vapor_fraction)
    h = feed.h * fluid.molar_mass + table_datum(fluid)[0]
    if P:
        return fluid.at_PH(P, h)
    return _state_at_TH(fluid, T, h) if T else _saturated_with(fluid, vapor_fraction or 0.0, h)


def _state_at_TH(fluid: Fluid, T: float, h: float) -> State:
    """Wet, or else superheated: a liquid's enthalpy says too little about its pressure."""
    try:
        boiling, dry = fluid.at_TV(T, 0.0), fluid.at_TV(T, 1.0)
        if boiling.h <= h <= dry.h:
            return fluid.at_TV(T, falling_root(lambda x: h - fluid.at_TV(T, x).h, 0.0, 1.0))
        highest = dry.P * (1 - 1e-9)
    except SolveError:
        highest = 1e8
    if not fluid.at_TP(T, highest).h < h < fluid.at_TP(T, 100.0).h:
        raise SolveError("T and h do not fix a pressure for this fluid; give P instead of one of them")
    log_P = falling_root(lambda log_P: fluid.at_TP(T, math.exp(log_P)).h - h, math.log(100.0), math.log(highest))
    return fluid.at_TP(T, math.exp(log_P))


def _saturated_with(fluid: Fluid, vapor_fraction: float, h: float) -> State:
    states = []
    for step in range(200):
        try:
            states.append(fluid.at_PV(612.0 * 1.054**step, vapor_fraction))
        except SolveError:
            continue
    crossings = [(a, b) for a, b in pairwise(states) if (a.h < h) != (b.h < h)]
    if len(crossings) != 1:
        found = f"about {listing(show(a.P, 'pressure') for a, _ in crossings)}" if crossings else "no pressure"
        raise SolveError(f"this h and vapor_fraction fit {found}; give P instead of one of them")
    low, high = crossings[0]
    sign = math.copysign(1.0, high.h - low.h)
    return fluid.at_PV(
        falling_root(lambda P: sign * (h - fluid.at_PV(P, vapor_fraction).h), low.P, high.P), vapor_fraction
    )


def read_source(reader: Reader, raw: Node, path: Path, surroundings: Surroundings) -> Source | None:
    cls = Loop if path[0] == "loops" else Feed
    entry: Entry[Feed] | None = reader.entry(cls, raw, path, may_be_open=True, other_keys=["properties"])
    before, inherited = len(reader.problems), surroundings.properties
    choice = read_properties(reader, raw.get("properties"), (*path, "properties"), inherited, surroundings.registry)
    if entry is None or len(reader.problems) > before:
        return None
    feed = entry.value
    key = feed.given("fluid", *COMPOSITIONS)[0]
    amounts = _ready_made(feed.fluid, surroundings) if feed.fluid else {}
    components = _look_up(reader, list(amounts or getattr(feed, key)), (*path, key), surroundings, named=not feed.fluid)
    if components is None:
        return None
    chose_package = isinstance(raw.get("properties"), str) or value_at(raw, ("properties", "model"))
    if not chose_package and [c.cas for c in components.values()] == [WATER]:
        choice = choice.model_copy(update={"model": "steam"})
    source = Source(entry, surroundings.package(choice), components, amounts, surroundings.ambient.T)
    return _checked(reader, source, raw, surroundings)


def with_numbers(reader: Reader, source: Source, raw: Node, surroundings: Surroundings) -> Source | None:
    """The same components on the same package, for an entry that differs in its numbers alone."""
    cls, path = type(source.entry.value), source.entry.path
    if (entry := reader.entry(cls, raw, path, may_be_open=True, other_keys=["properties"])) is None:
        return None
    source = Source(entry, source.package, source.components, source.amounts, source.default_T)
    return _checked(reader, source, raw, surroundings)


def _checked(reader: Reader, source: Source, raw: Node, surroundings: Surroundings) -> Source | None:
    """With its template, where it has one."""
    entry, feed, path = source.entry, source.entry.value, source.entry.path
    cls, key = type(feed), feed.given("fluid", *COMPOSITIONS)[0]
    for name in source.components:
        for note in surroundings.notes.get(name, ()):
            reader.warn((*path, key), note)
    if feed.fluid and feed.fluid.startswith("typical_") and not surroundings.has_own(feed.fluid):
        stand_in = f"{feed.fluid} is a typical mixture; use your supplier's analysis for a real decision"
        reader.warn((*path, key), notice("typical_fluid", stand_in))
    try:
        _check_composition(source, key, lambda message: reader.warn((*path, key), message))
    except InputError as error:
        reader.refuse((*path, key), error)
        return None
    if entry.open.keys() - {("flow",)}:
        return source
    try:
        template = source.stream(feed)
    except FlowsheetError as error:
        reader.refuse(path, error)
        return None
    for doubt in matter_of(template).fluid.doubts(matter_of(template).state) if cls is Feed else ():
        if doubt.fatal:
            reader.refuse(path, doubt.message)
    if template.vapor_fraction == 0 and is_gas_volume(raw.get("flow")):
        reader.refuse((*path, "flow"), "that is a volume of gas, and this is no gas; give it by mass, moles or m3/h")
    if cls is Feed and feed.T and feed.P and (message := _near_saturation(template)):
        reader.warn(path, notice("phase_of_feed", message))
    return Source(entry, source.package, source.components, source.amounts, source.default_T, template)


def _ready_made(name: str, surroundings: Surroundings) -> Mapping[str, float]:
    return {name: 1.0} if surroundings.has_own(name) else presets.MIXTURES.get(name, {name: 1.0})


def _look_up(
    reader: Reader, names: list[str], path: Path, surroundings: Surroundings, named: bool
) -> dict[str, Component] | None:
    if len(names) > MOST_ENTRIES["components"]:
        reader.refuse(path, f"a feed has at most {MOST_ENTRIES['components']} components")
        return None
    found: dict[str, Component] = {}
    for name in names:
        try:
            if name in surroundings.refused:
                continue
            component = surroundings.catalog[name]
            if component in found.values():
                raise InputError(f"{component.name} is listed twice")
            found[name] = component
        except InputError as error:
            registry = surroundings.registry
            known = [*surroundings.declarations, *presets.COMPONENTS, *registry.components.offers]
            hint = suggestion(name, [n for n in (*known, *(() if named else presets.MIXTURES)) if n != name])
            notes = [str(error), *[hint] * hint.endswith("?"), *registry.broken]
            reader.refuse((*path, name) if named else path, "; ".join(notes))
    if not names:
        reader.refuse(path, "list at least one component")
    return found if names and len(found) == len(names) else None


def _check_composition(source: Source, key: str, warn: Callable[[Notice], None]) -> None:
    feed, components = source.entry.value, list(source.components.values())
    if reason := source.package.refusal(components):
        raise InputError(f"{reason}{', or' if '; ' in reason else ';'} give this feed `properties: ideal`")
    if key.endswith("fractions") and not any(path[0] == key for path in source.entry.open):
        normalized(getattr(feed, key), warn)
    if feed.given(*_HUMIDITY) and any(c.cas == WATER or c.phase in ("liquid", "solid") for c in components):
        raise InputError(f"{feed.given(*_HUMIDITY)[0]} adds the water, so list the dry gas alone")
    flows = feed.component_flows or {}
    if any(flow.basis not in ("mass", "mole") for flow in flows.values()):
        raise InputError("give each component's flow by mass, moles or normal volume")
    for name, component in source.components.items():
        flow = flows.get(name) or feed.flow
        by_moles = (flow and flow.basis == "mole") or (key == "mole_fractions" and len(components) > 1)
        if component.nominal_molar_mass and by_moles:
            raise InputError(f"{name} has no molar mass, so give the feed by mass")


def _near_saturation(stream: Stream) -> str | None:
    """T and P say nothing of the phase on the boiling line, and rounding can put a feed on its wrong side."""
    if len(matter_of(stream).fluid.components) == 1:
        for boundary in matter_of(stream).fluid.phase_boundaries(stream.P):
            if boundary.vapor_fraction == 1 and abs(boundary.T - stream.T) < 1:
                phase = "vapor" if stream.vapor_fraction else "liquid"
                return (
                    f"it boils at {show(boundary.T, 'temperature')} and so is taken as {phase}; "
                    "if it is saturated, give vapor_fraction instead of T"
                )
    return None
