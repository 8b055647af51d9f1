"""What is known of how components act on each other: the user's values first, then thermo's tables."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from flowsheet.properties import thermo_data
from flowsheet.properties.cache import cached
from flowsheet.properties.component import Component


class NrtlTerms(NamedTuple):
    """Of one ordered pair: tau = a + b/T."""

    a: float
    b: float
    alpha: float


class Subgroup(NamedTuple):
    name: str
    main_group: str
    volume: float
    area: float


@functools.cache
def _library() -> dict[str, Any]:
    return dict(cached("interactions", thermo_data.interactions))


@functools.cache
def subgroups() -> dict[int, Subgroup]:
    """UNIFAC's, by their published numbers."""
    return {int(number): Subgroup(*values) for number, values in _library()["subgroups"].items()}


@functools.cache
def _listed_groups(cas: str) -> dict[int, int]:
    return dict(cached(f"groups {cas}", lambda: thermo_data.unifac_groups(cas)))


def group_energy(first: str, second: str) -> float | None:
    """Between two of UNIFAC's main groups, in kelvin."""
    return 0.0 if first == second else _library()["group_energies"].get(f"{first} {second}")


@dataclass(frozen=True)
class Interactions:
    """The user's own values are by ordered pairs of names. Without `library`, the pairs left out are ideal."""

    library: bool = True
    own_kij: Mapping[tuple[str, str], float] = field(default_factory=dict)
    own_nrtl: Mapping[tuple[str, str], NrtlTerms] = field(default_factory=dict)
    own_groups: Mapping[str, Mapping[int, int]] = field(default_factory=dict)

    def _listed(self, table: str, first: Component, second: Component) -> Any:
        return _library().get(table, {}).get(f"{first.cas} {second.cas}") if self.library else None

    def kij(self, package: str, first: Component, second: Component) -> float | None:
        return self.own_kij.get((first.name, second.name), self._listed(package, first, second))

    def nrtl(self, first: Component, second: Component) -> NrtlTerms | None:
        listed = self._listed("nrtl", first, second)
        return self.own_nrtl.get((first.name, second.name), NrtlTerms(0.0, *listed) if listed else None)

    def groups(self, component: Component) -> Mapping[int, int]:
        """Empty if they are not known."""
        return self.own_groups.get(component.name) or _listed_groups(component.cas or "")
