"""Read an entry of a document against its declaration, and collect everything that is wrong with it."""

from __future__ import annotations

import contextlib
import functools
import math
import typing
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

import pydantic

from flowsheet.errors import InputError, Problem, listing, stop_if_many, suggestion
from flowsheet.model.contract.declaration import (
    Amount,
    Field,
    Flow,
    Parameters,
    Quantity,
    fields_of,
    is_a,
    parameter_at,
    with_parameter,
)
from flowsheet.model.contract.part_load import NONE, TYPICAL, Curve, PartLoad
from flowsheet.model.document.document import Node, Path, as_name, problem_at
from flowsheet.notices.kinds import notice
from flowsheet.notices.notice import Notice, located
from flowsheet.quantities.kinds import USUAL, show
from flowsheet.quantities.parsing import read_quantity
from flowsheet.quantities.symbols import ATMOSPHERE

P = TypeVar("P", bound=Parameters)
_BAD = object()
# By path: a value as written, its declaration, and what it is read as.
Parts = dict[Path, tuple[Any, Field, Any]]


@dataclass(frozen=True)
class Auto:
    """A value for the solver to find. `port` names the demand that it serves, where that must be said."""

    port: str | None = None


@dataclass(frozen=True)
class Follow:
    """A value that follows another, as written."""

    source: str
    times: object = None
    plus: object = None
    table: object = None
    min: object = None
    max: object = None


_FOLLOW_TERMS = ("times", "plus", "table", "min", "max")
# Below this, an efficiency is more likely a fraction that was written as a percentage.
_LEAST_EFFICIENCY = 0.02
# Narrower than for the quantity: a whole exchanger's coefficient, and its surface.
_USUAL_OF_UNITS = {("U", "film_coefficient"): (0.5, 5e4), ("area", "area"): (1e-3, 1e7)}


@dataclass(frozen=True)
class Entry(Generic[P]):
    """Validated parameters. Those listed in `open` hold a starting value."""

    path: Path
    value: P
    open: Mapping[Path, Auto | Follow]


class Reader:
    """Turns entries into parameters in SI. Faults go to `problems`, so that all can be listed at once."""

    def __init__(self, document: Node) -> None:
        self.document = document
        self.problems: list[Problem] = []
        self.notices: list[Notice] = []
        self.ambient_P = ATMOSPHERE
        # While a scenario is read: gives the number that `{from_baseline: ...}` stands for at a path.
        self.from_baseline: Callable[[Follow, Field, Path], object] | None = None
        self._open: dict[Path, Auto | Follow] | None = None
        # The values of an entry as they are read, and those of an `earlier` version of it, which need no reading.
        self.parts: Parts = {}
        self.earlier: Parts = {}

    def refuse(self, path: Path, message: object) -> None:
        self.problems.append(problem_at(self.document, path, message))
        stop_if_many(self.problems)

    def warn(self, path: Path, note: Notice) -> None:
        self.notices.append(located(note, problem_at(self.document, path, "")))

    def mapping(self, raw: Any, path: Path) -> Node:
        """A value that must be a mapping, or else empty."""
        if raw is not None and not isinstance(raw, Node):
            self.refuse(path, "expected a mapping of the form name: value")
        return raw if isinstance(raw, Node) else Node()

    def names(self, raw: Any, path: Path) -> list[str]:
        """One name or address, or a list of them."""
        names = [as_name(item) for item in (raw if isinstance(raw, list) else [raw]) if item is not None]
        if None in names:
            self.refuse(path, "expected a name, or a list such as [a, b]")
        return list(dict.fromkeys(filter(None, names)))

    def unknown_keys(self, raw: Node, path: Path, known: Collection[str]) -> bool:
        unknown = [key for key in raw if key not in known]
        for key in unknown:
            if raw[key] is None and key[:1].isdigit():
                self.refuse((*path, key), "a comma ends a value inside { }; write numbers without commas there")
            elif raw[key] is None and ":" in key:
                self.refuse((*path, key), "put a space after the colon")
            else:
                self.refuse((*path, key), f"unknown key; {suggestion(key, known)}")
        return bool(unknown)

    def entry(
        self, cls: type[P], raw: Any, path: Path, *, may_be_open: bool = False, other_keys: Collection[str] = ()
    ) -> Entry[P] | None:
        """With `may_be_open`, numbers can be `auto` or `{from: ...}`. `other_keys` are left to the caller."""
        self._open = {} if may_be_open else None
        value = self._group(cls, raw, path, other_keys)
        if value is _BAD:
            return None
        entry = Entry(path, value, {key[len(path) :]: slot for key, slot in (self._open or {}).items()})
        faults = faults_within(with_open_unknown(entry), path)
        for where, fault in faults:
            self.refuse(where, fault)
        return None if faults else entry

    def _group(self, cls: type[Parameters], raw: Any, path: Path, other_keys: Collection[str] = ()) -> Any:
        before, fields = len(self.problems), fields_of(cls)
        raw = self.mapping(raw, path)
        unknown = bool((raw.keys() - fields.keys()).difference(other_keys))
        if unknown:
            self.unknown_keys(raw, path, [*fields, *other_keys])
        values = {k: self._part(fields[k], x, (*path, k)) for k, x in raw.items() if x is not None and k in fields}
        for key in () if unknown else _required(cls):  # A misspelt key is the likely reason for a missing one.
            if key not in values:
                description = fields[key].description
                self.refuse(path, f"'{key}' is missing ({description[:1].lower()}{description[1:]})")
        for group in (*cls.one_of, *cls.at_most_one_of):
            chosen = [key for key in group if key in values]
            if len(chosen) > 1:
                self.refuse(path, f"give only one of {listing(group, 'or')}; it has {listing(chosen)}")
            elif not chosen and group in cls.one_of and not unknown:
                self.refuse(path, f"give one of {listing(group, 'or')}")
        if len(self.problems) > before:
            return _BAD
        try:
            return cls.model_validate(values)
        except pydantic.ValidationError as error:
            for detail in error.errors():
                self.refuse((*path, *map(str, detail["loc"])), detail["msg"].removeprefix("Value error, "))
            return _BAD

    def _part(self, field: Field, raw: Any, path: Path) -> Any:
        """A value is kept for later only if reading it did nothing else."""
        if (known := self.earlier.get(path)) and known[0] is raw and known[1] is field:
            self.parts[path] = known
            return known[2]
        before = len(self.problems) + len(self.notices) + len(self._open or ())
        value = self._value(field, raw, path)
        if before == len(self.problems) + len(self.notices) + len(self._open or ()) and not self.from_baseline:
            self.parts[path] = raw, field, value
        return value

    def _value(self, field: Field, raw: Any, path: Path) -> Any:
        kind = field.type
        try:
            if kind is float or kind is Flow:
                return self._number(field, raw, path)
            origin, arguments = typing.get_origin(kind), typing.get_args(kind)
            if kind is int:
                return self._whole_number(field.quantity, raw)
            if hasattr(kind, "read"):
                return kind.read(raw)
            if is_a(kind, Curve):
                return self._curve(field, raw, path)
            if is_a(kind, PartLoad) and not isinstance(raw, Node):
                if raw not in (NONE, TYPICAL):
                    raise InputError(f"write {NONE}, {TYPICAL}, or a mapping of the unit's own laws")
                return kind() if raw == TYPICAL else None
            if is_a(kind, Parameters):
                return self._group(kind, raw, path)
            if origin is dict:
                items = self.mapping(raw, path).items()
                return {key: self._value(field._replace(type=arguments[1]), item, (*path, key)) for key, item in items}
            if origin in (list, tuple):
                if not isinstance(raw, list):
                    raise InputError("expected a list, such as [a, b]")
                return [self._value(field._replace(type=arguments[0]), item, path) for item in raw]
            if origin is Literal and raw not in arguments:
                raise InputError(f"'{raw}' is not a choice here; {suggestion(str(raw), map(str, arguments))}")
            if kind is str:
                if (text := as_name(raw)) is None:
                    raise InputError("expected text")
                return text
        except InputError as error:
            self.refuse((*path, *getattr(error, "keys", ())), error)
            return _BAD
        return raw

    def _curve(self, field: Field, raw: Any, path: Path) -> Curve:
        if not isinstance(raw, Node) or len(raw) < 2:
            raise InputError("a curve has two rows or more, as in {A: VALUE, B: VALUE}")
        rows = dict[float, float]()
        for key, value in raw.items():
            with under(key):
                if (x := read_quantity(key, field.type.over, self.ambient_P)) in rows:
                    raise InputError("the curve has two rows for this value")
                rows[x] = within(field.quantity, read_quantity(value, field.quantity.kind, self.ambient_P))
        curve: Curve = field.type(*zip(*sorted(rows.items()), strict=True))
        return curve

    def _whole_number(self, quantity: Quantity, raw: Any) -> int:
        if raw == "auto" or isinstance(raw, Node):
            raise InputError("a whole number cannot be solved for or follow another value")
        number = within(quantity, read_quantity(raw, "number"))
        if not number.is_integer():
            raise InputError(f"expected a whole number, not {number:g}")
        return int(number)

    def _number(self, field: Field, raw: Any, path: Path) -> float | Flow:
        raw = self.settled(field, raw, path)
        if raw == "auto" or (isinstance(raw, Node) and ("auto" in raw or "from" in raw)):
            if self._open is None:
                raise InputError("only the values of feeds, loops, units and specs can be auto or follow another")
            self._open[path] = self._slot(raw, path)
            return Flow(1.0, "mass") if field.type is Flow else field.quantity.typical()
        if field.type is Flow:
            flow = Flow.read(raw)
            if flow.value < 0:
                raise InputError(f"a flow cannot be negative, and this is {raw}")
            self.question(path, flow.value, flow.kind)
            return flow
        value = within(field.quantity, read_quantity(raw, field.quantity.kind, self.ambient_P))
        self.question(path, value, field.quantity.kind)
        return value

    def question(self, path: Path, value: float, quantity: str) -> None:
        """Give a notice of a value that is absurd for its kind."""
        low, high = USUAL.get(quantity, (0.0, math.inf))
        if quantity == "fraction" and path[-1].endswith("efficiency"):
            low = _LEAST_EFFICIENCY
        if len(path) == 3 and path[0] == "units":
            low, high = _USUAL_OF_UNITS.get((path[-1], quantity), (low, high))
        if value and not low <= abs(value) <= high:
            size = "small" if abs(value) < low else "large"
            message = f"this is read as {show(value, quantity)}, which is very {size} for a plant; check its unit"
            self.warn(path, notice("unusual_value", message))

    def settled(self, field: Field, raw: Any, path: Path) -> Any:
        """A value as written, or the number that it takes from the baseline."""
        if not (isinstance(raw, Node) and "from_baseline" in raw):
            return raw
        if self.from_baseline is None:
            raise InputError("from_baseline stands only within a scenario; to follow a value of this plant, write from")
        return self.from_baseline(self.follow(raw, path, "from_baseline"), field, path)

    def follow(self, raw: Node, path: Path, key: str = "from") -> Follow:
        self.unknown_keys(raw, path, [key, *_FOLLOW_TERMS])
        if not isinstance(raw[key], str):
            raise InputError(f"'{key}' takes an address, such as flue.T")
        return Follow(raw[key], *map(raw.get, _FOLLOW_TERMS))

    def _slot(self, raw: Any, path: Path) -> Auto | Follow:
        if raw == "auto":
            return Auto()
        if "auto" not in raw:
            return self.follow(raw, path)
        self.unknown_keys(raw, path, ["auto"])
        if not isinstance(raw["auto"], str):
            raise InputError("'auto' takes an address, such as burner.air")
        return Auto(raw["auto"])


@functools.cache
def _required(cls: type[Parameters]) -> list[str]:
    return [key for key, field in fields_of(cls).items() if field.required]


@contextlib.contextmanager
def under(key: str) -> Iterator[None]:
    """For a value that reads itself: an input error within this block is placed at this key of it."""
    try:
        yield
    except InputError as error:
        vars(error)["keys"] = (key, *getattr(error, "keys", ()))
        raise


def within(quantity: Quantity, value: float) -> float:
    if not quantity.allows(value):
        raise InputError(f"must be {quantity.bounds_text or 'above zero'}, not {show(value, quantity.kind)}")
    return value


def with_open_unknown(entry: Entry[P]) -> P:
    """The parameters with NaN for each open one, so that no comparison faults a starting value."""
    value = entry.value
    for path in entry.open:
        value = with_parameter(value, path, math.nan)
    return value


def faults_within(value: Any, path: Path) -> list[tuple[Path, str]]:
    """The faults of a group of parameters and of the groups nested in it."""
    found = list[tuple[Path, str]]()
    if not isinstance(value, dict):
        if not isinstance(value, Parameters):
            return found
        found += ((path, fault) for fault in value.faults())
        value = value.__dict__
    for key, item in value.items():
        if item is not None and type(item) is not float:  # To ask whether these are parameters takes longer.
            found += faults_within(item, (*path, key))
    return found


def number_at(value: Parameters, path: Path) -> float | None:
    """The SI number at a path, if there is one."""
    found = parameter_at(value, path)
    found = found.value if isinstance(found, Amount) else found
    return float(found) if isinstance(found, int | float) and not isinstance(found, bool) else None
