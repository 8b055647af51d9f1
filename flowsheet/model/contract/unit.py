"""What a unit operation declares, is given, and returns."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, Protocol

from flowsheet.model.contract.declaration import Parameters, value_of
from flowsheet.model.contract.exhibits import Exhibit, Symbol
from flowsheet.model.contract.stream import Stream
from flowsheet.model.contract.substance import Substance

# A number; numbers by name; or profiles or a field, which tables leave out.
ResultValue = float | Mapping[str, float | Sequence[float]] | Sequence[float] | Sequence[Sequence[float]] | None


class Port(NamedTuple):
    """A connection point that takes `several` streams, or is `optional`. A plain name is one required stream.

    An outlet that `continues` an inlet of another name is one passage with it. Where the unit demands the flow of
    an inlet, it demands that of `each` stream apart, if it has several; their shortfalls are under `port.stream`.
    """

    name: str
    several: bool = False
    optional: bool = False
    continues: str | None = None
    each: bool = False


class Connections(NamedTuple):
    """The names of a unit's streams by port, and whether heat or power passes between it and other units."""

    inlets: Mapping[str, tuple[str, ...]]
    outlets: Mapping[str, tuple[str, ...]]
    receives_heat: bool = False
    receives_power: bool = False
    sends_heat: bool = False
    sends_power: bool = False


@dataclass(frozen=True)
class Inlets:
    """What reaches a unit: `inlets["hot"]` is a stream, and `inlets.several("fuel")` all of a port's streams.

    `heat` and `power` are what other units send, in watts, positive into this unit. `ambient` is the air around.
    `memory` is that of the unit's last outcome, in this solve or in the one that it starts from, or else None.
    `spare` is the kg/s by which each stream of a port that demands `each` could rise, where a capacity limits it.
    """

    _streams: Mapping[str, Sequence[Stream]]
    connections: Connections
    ambient: Stream
    heat: float = 0.0
    power: float = 0.0
    memory: Any = None
    spare: Mapping[str, float] = field(default_factory=dict)

    def __getitem__(self, port: str) -> Stream:
        streams = self._streams[port]
        return streams[0] if len(streams) == 1 else Stream.mix(streams)

    def several(self, port: str) -> Sequence[Stream]:
        return self._streams.get(port, ())


@dataclass(frozen=True)
class Outcome:
    """What a unit does with its inlets. Outlets = inlets + heat + power - heat_loss - cooling, in watts.

    `heat` comes from a utility or another unit, at `heat_T` if it crosses at one temperature; `heat_loss` goes to the
    surroundings. `electricity` is drawn from the grid, and by default is the power that no other unit supplies.
    `shortfalls` gives the kg/s by which the flow into each demanded port must still rise (or fall, if negative).
    `overdraft` is the kg/s by which the unit's `rest_outlet` would be negative.
    A unit that is heated in one place and cooled in another, such as a column, gives off `cooling` at `cooling_T`.
    With a `cooling_T`, that and not `heat` is what `heat_to` sends.
    `memory` comes back in the next call, for a unit that iterates to start from. It must not change the answer.
    A unit that is given a `capacity` may say what it has to `spare`: the kg/s by which its flow could still rise.

    While the plant is being solved, a unit facing the impossible returns its best effort and a complaint. Complaints
    that remain at the end are errors. Each of the `warnings` is a `Notice`, or plain text for one about the equipment.
    """

    outlets: Mapping[str, Stream | Sequence[Stream]]
    results: Mapping[str, ResultValue] = field(default_factory=dict)
    heat: float = 0.0
    heat_T: float | None = None
    heat_loss: float = 0.0
    power: float = 0.0
    electricity: float | None = None
    shortfalls: Mapping[str, float] = field(default_factory=dict)
    overdraft: float = 0.0
    complaints: Sequence[str] = ()
    warnings: Sequence[str] = ()
    cooling: float = 0.0
    cooling_T: float | None = None
    memory: Any = None
    spare: float | None = None

    @property
    def _sent_heat(self) -> str:
        """The field that `heat_to` passes on."""
        return "heat" if self.cooling_T is None else "cooling"

    def _sent(self, form: str) -> float:
        """The watts that `heat_to` or `power_to` passes on."""
        return -self.power if form == "power" else -self.heat if self.cooling_T is None else self.cooling


class SolvedPlant(Protocol):
    """The converged plant, as a unit's `diagnose` sees it."""

    def __getitem__(self, address: str) -> Any:
        """The value at any address, in SI."""

    @property
    def streams(self) -> Mapping[str, Stream]: ...

    def unit(self, name: str) -> tuple[Unit, Inlets, Outcome]:
        """A unit with the values that the solver set, what reached it, and what it did."""

    def leads_to(self, stream: str) -> tuple[str | None, Sequence[str]]:
        """The unit that a stream enters, and the outlets that its material leaves by. (None, ()) for a product."""

    def heat_receiver(self, unit: str) -> str | None:
        """The unit that this one sends its heat to."""


class Unit(Parameters):
    """A unit operation: parameters, ports, and one pure method.

    An inlet and an outlet of the same name are one passage. The other inlets lead to the other outlets.
    """

    type: ClassVar[str]
    inlets: ClassVar[Sequence[str | Port]] = ("in",)
    outlets: ClassVar[Sequence[str | Port]] = ("out",)
    # Each result's description and quantity. A unit that burns fuel reports `heat_input_lhv`.
    results: ClassVar[Mapping[str, tuple[str, str]]] = {}
    # Results that describe the hardware. A scenario that works one out afresh, instead of holding it, is warned.
    equipment: ClassVar[Sequence[str]] = ()
    # Those of them that its controls let it use only a part of.
    turns_down: ClassVar[Sequence[str]] = ()
    # Without reactions each component must balance; with them, each element.
    reacts: ClassVar[bool] = False
    # An idealized separator need not obey the second law.
    idealized: ClassVar[bool] = False
    accepts_heat: ClassVar[bool] = False
    accepts_power: ClassVar[bool] = False
    # Its shape in the flow diagram.
    symbol: ClassVar[Symbol] = "box"

    @abstractmethod
    def solve(self, inlets: Inlets) -> Outcome:
        """The outlets for these inlets. Their components must not depend on the flows."""

    def diagnose(self, inlets: Inlets, outcome: Outcome, plant: SolvedPlant) -> Outcome:
        """Add what is costly, or needs the rest of the plant, once it has converged.

        Only the results, warnings and complaints of what this returns are kept. Specs cannot read them.
        """
        return outcome

    def heat_curve(self, inlets: Inlets, outcome: Outcome, form: str) -> Sequence[tuple[float, float]] | None:
        """(Heat, temperature) corners of the outcome's "heat" or "cooling", from the cold end, if they are special.

        By default heat crosses at `heat_T`, or else along the heating curve of the unit's one inlet.
        """
        return None

    def exhibits(self, inlets: Inlets, outcome: Outcome) -> Iterable[Exhibit]:
        """Tables, charts and heat maps of the solved unit, in SI. Only a report asks for them."""
        return ()

    def reads(self) -> Sequence[str]:
        """Addresses that `diagnose` depends on, so that a wrong name is found before any solving."""
        return ()

    def demands(self) -> Mapping[str, Sequence[str]]:
        """The inlet ports whose flow this unit determines, each with the parameters that make it so."""
        return {}

    def rest_outlet(self, connections: Connections) -> str | None:
        """The stream that gets what given flows leave over. A demand behind it also asks for the overdraft."""
        return None

    def sets_pressure(self) -> bool:
        """Whether the unit can bring a recycle back to pressure."""
        return value_of(self, "P") is not None

    def connection_faults(self, connections: Connections) -> Iterator[str]:
        """What is wrong between the parameters and the way the unit is connected."""
        return iter(())

    def substance_faults(self, substance: Callable[[str], Substance]) -> Iterator[tuple[str, str]]:
        """What is wrong with the components that the parameters name, as (address within the unit, fault).

        `substance` raises InputError for a name that it does not know.
        """
        return iter(())


def ports_of(declared: Sequence[str | Port]) -> list[Port]:
    return [Port(port) if isinstance(port, str) else port for port in declared]
