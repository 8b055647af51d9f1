"""A validated plant, ready to solve."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from flowsheet.errors import Problem
from flowsheet.model.contract.declaration import Flow, Quantity, with_parameter
from flowsheet.model.contract.stream import Stream
from flowsheet.model.document.document import Node, Path, problem_at
from flowsheet.model.document.reading import Entry, Parts
from flowsheet.model.plant.economics import Economics
from flowsheet.model.plant.feeds import Source
from flowsheet.model.plant.following import Law
from flowsheet.model.plant.placed import Placed
from flowsheet.model.plant.references import Reference
from flowsheet.model.plant.registry import Registry
from flowsheet.model.plant.settings import SolverSettings, Surroundings
from flowsheet.model.plant.wiring import Wiring
from flowsheet.notices.notice import Notice, located
from flowsheet.quantities.kinds import System

_P = TypeVar("_P")


@dataclass(frozen=True)
class Input:
    """One number of a feed, loop, unit or spec that the solver sets, and a value to start from."""

    owner: str
    path: Path
    quantity: Quantity
    start: float
    # That of a flow which follows another value, if not the one that it is written on.
    basis: str | None = None

    def put_in(self, holder: _P, value: float) -> _P:
        """A copy of its feed or unit with this value."""
        return with_parameter(holder, self.path, Flow(value, self.basis) if self.basis else value)

    @property
    def address(self) -> str:
        return ".".join((self.owner, *self.path))


@dataclass(frozen=True)
class Link:
    """An input that follows another value."""

    input: Input
    law: Law

    @property
    def source(self) -> Reference:
        return self.law.source


@dataclass(frozen=True)
class Spec:
    """An input that is varied until a value meets its target."""

    name: str
    vary: Input
    until: Reference
    target: float | Link


@dataclass(frozen=True)
class Demand:
    """An `auto` flow, and the port that determines it."""

    flow: Input
    unit: str
    port: str


class Read(NamedTuple):
    """An entry as `written`, what specs vary in it, and what came of reading it."""

    written: Any
    varied: list[Path]
    outcome: Any
    notices: list[Notice]
    parts: Parts


@dataclass
class Plant:
    """Filled in by `build`, and not changed afterwards."""

    document: Node
    registry: Registry
    system: System
    surroundings: Surroundings
    sources: Mapping[str, Source]
    units: Mapping[str, Placed]
    wiring: Wiring
    economics: Economics | None
    solver: SolverSettings
    # The entries of the sources and units, by name.
    entries: dict[str, Entry[Any]]
    read: Mapping[Path, Read]
    notices: list[Notice]
    links: list[Link] = field(default_factory=list)
    specs: list[Spec] = field(default_factory=list)
    demands: list[Demand] = field(default_factory=list)
    # The reason for each kind of notice that the file accepts.
    accept: Mapping[str, str] = field(default_factory=dict)
    # What the solver starts from for streams of recycles.
    guesses: Mapping[str, Stream] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return str(self.document.get("name") or "")

    def problem(self, name: str, message: str) -> Problem:
        """A problem with a stream, unit or spec, at the line that defines it."""
        producer = self.wiring.producers.get(name)
        path = self.entries[name].path if name in self.entries else ("units", producer) if producer else ("specs", name)
        return Problem(message, name, problem_at(self.document, path, message).place)

    def notice(self, name: str, note: str) -> Notice:
        """A notice, or a unit's plain text, about a stream, unit or spec."""
        return located(note, self.problem(name, ""))
