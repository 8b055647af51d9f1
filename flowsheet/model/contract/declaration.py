"""How a parameter is declared once, for validation, unit conversion and help alike."""

from __future__ import annotations

import dataclasses
import functools
import types
import typing
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

import pydantic

from flowsheet.errors import InputError, listing
from flowsheet.quantities.kinds import KINDS, kind_of, show
from flowsheet.quantities.parsing import number_and_unit, read_on_basis, split_heat_basis
from flowsheet.quantities.symbols import measures

# The keys that lead to a value within nested parameters, or within a document.
Path = tuple[str, ...]


@dataclass(frozen=True)
class Quantity:
    """What a numeric parameter measures, and its bounds in SI."""

    kind: str = "number"
    minimum: float | None = None
    maximum: float | None = None
    above: float | None = None
    below: float | None = None

    @property
    def low(self) -> float | None:
        if self.minimum is None and self.above is None:
            return 0.0 if self.kind in ("temperature", "pressure") else None
        return self.above if self.minimum is None else self.minimum

    @property
    def high(self) -> float | None:
        return self.below if self.maximum is None else self.maximum

    @property
    def bounds_text(self) -> str:
        bounds = {"at least": self.minimum, "above": self.above, "at most": self.maximum, "below": self.below}
        return listing(f"{word} {show(bound, self.kind)}" for word, bound in bounds.items() if bound is not None)

    def allows(self, value: float) -> bool:
        return not (
            (self.minimum is not None and value < self.minimum)
            or (self.above is not None and value <= self.above)
            or (self.maximum is not None and value > self.maximum)
            or (self.below is not None and value >= self.below)
            or (self.kind in ("temperature", "pressure") and value <= 0)
        )

    def typical(self) -> float:
        """A value within the bounds to start from."""
        value, low, high = kind_of(self.kind).typical, self.low, self.high
        if low is not None and high is not None and (self.kind == "fraction" or not low < value < high):
            return (low + high) / 2
        if self.allows(value):
            return value
        return low + value if low is not None else (high or 0.0) - value


def parameter(
    description: str,
    quantity: str = "number",
    *,
    default: Any = ...,
    minimum: float | None = None,
    maximum: float | None = None,
    above: float | None = None,
    below: float | None = None,
) -> Any:
    """Declare a parameter. `quantity` is a kind such as "temperature" or an SI unit such as "J/m3".

    The default and the bounds are in SI. In a mapping or list of numbers they apply to each number.
    """
    if quantity not in KINDS:
        measures(quantity)  # Fail at the declaration, not at the first use.
    field = pydantic.Field(default, description=description)
    field.metadata.append(Quantity(quantity, minimum, maximum, above, below))
    return field


@dataclass(frozen=True)
class Amount:
    """A value that may be given on one of several bases. A plain number from Python is on the first."""

    value: float
    basis: str

    bases: ClassVar[Mapping[str, str]]
    examples: ClassVar[tuple[str, ...]]

    @classmethod
    def read(cls, raw: object) -> Self:
        number, unit = number_and_unit(raw, next(iter(cls.bases.values())), cls.examples[0])
        if (found := read_on_basis(number, unit, cls.bases)) is None:
            raise InputError(f"'{unit}' does not fit here; use, for example, {listing(cls.examples, 'or')}")
        return cls(*found)

    @property
    def kind(self) -> str:
        return self.bases[self.basis]


@dataclass(frozen=True)
class Flow(Amount):
    """A flow by `mass`, `mole`, actual `volume`, or heat input on `lhv` or `hhv`."""

    bases: ClassVar[Mapping[str, str]] = {"mass": "kg/s", "mole": "mol/s", "volume": "m3/s", "lhv": "W", "hhv": "W"}
    examples: ClassVar[tuple[str, ...]] = ("kg/h", "kmol/h", "Nm3/h", "L/h", "kW LHV")

    @classmethod
    def read(cls, raw: object) -> Self:
        text, heat_basis = split_heat_basis(raw) if isinstance(raw, str) else (raw, None)
        flow = super().read(text)
        if (flow.basis == "lhv") != bool(heat_basis):
            raise InputError(
                f"{heat_basis.upper()} goes with a heat input, such as 2 MW {heat_basis.upper()}"
                if heat_basis
                else f"a heat input needs its basis; write '{raw} LHV' or '{raw} HHV'"
            )
        return cls(flow.value, heat_basis or flow.basis)

    @property
    def kind(self) -> str:
        return f"{self.basis}_flow" if self.basis in ("mass", "mole", "volume") else "heat"


class Parameters(pydantic.BaseModel):
    """A frozen group of parameters. `one_of` lists sets of which exactly one must be given."""

    model_config = pydantic.ConfigDict(
        frozen=True, extra="forbid", defer_build=True, arbitrary_types_allowed=True, protected_namespaces=()
    )

    one_of: ClassVar[tuple[tuple[str, ...], ...]] = ()
    at_most_one_of: ClassVar[tuple[tuple[str, ...], ...]] = ()

    def given(self, *names: str) -> list[str]:
        """Those of the named parameters that have a value."""
        return [name for name in names if getattr(self, name) is not None]

    def faults(self) -> Iterator[str]:
        """What is wrong among the parameters, taken together. Values still to be solved for are NaN."""
        return iter(())


class Field(NamedTuple):
    """One declared parameter, with None taken out of its type."""

    type: Any
    quantity: Quantity
    required: bool
    default: Any
    description: str


@functools.cache
def fields_of(cls: type[Parameters]) -> dict[str, Field]:
    cls.model_rebuild()
    found = {}
    for name, info in cls.model_fields.items():
        annotation: Any = info.annotation
        if typing.get_origin(annotation) in (typing.Union, types.UnionType):
            choices = [choice for choice in typing.get_args(annotation) if choice is not type(None)]
            annotation = choices[0] if len(choices) == 1 else annotation
        quantity = next((item for item in info.metadata if isinstance(item, Quantity)), Quantity())
        found[name] = Field(annotation, quantity, info.is_required(), info.default, info.description or "")
    return found


def is_a(annotation: Any, base: type) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, base)


def field_at(cls: type[Parameters], path: Path) -> Field | None:
    """The declaration that governs a path into nested parameters."""
    if len(path) == 1:
        return fields_of(cls).get(path[0])
    field = Field(cls, Quantity(), True, None, "")
    for key in path:
        if is_a(field.type, Parameters) and key in fields_of(field.type):
            field = fields_of(field.type)[key]
        elif typing.get_origin(field.type) is dict:
            field = field._replace(type=typing.get_args(field.type)[1])
        else:
            return None
    return field


def value_of(holder: Parameters, key: str) -> Any:
    """None if this type has no such attribute, which pydantic itself is slow to say."""
    return getattr(holder, key, None) if key in _attributes(type(holder)) else None


@functools.cache
def _attributes(cls: type[Parameters]) -> frozenset[str]:
    return frozenset([*fields_of(cls), *dir(cls)])


def parameter_at(value: Any, path: Path) -> Any:
    for key in path:
        value = value.get(key) if isinstance(value, dict) else getattr(value, key, None)
    return value


_P = TypeVar("_P")


def with_parameter(holder: _P, path: Path, number: float | Amount) -> _P:
    """A copy with one number changed, unvalidated: this runs inside the solver's loop."""
    held: Any = holder
    if not path:
        if type(held) is Flow and type(number) is float:
            return typing.cast(_P, Flow(number, held.basis))
        keeps_basis = isinstance(held, Amount) and not isinstance(number, Amount)
        return typing.cast(_P, dataclasses.replace(held, value=number) if keeps_basis else number)
    update = {path[0]: with_parameter(parameter_at(held, path[:1]), path[1:], number)}
    return typing.cast(_P, held | update if isinstance(held, dict) else held.model_copy(update=update))
