"""What is known of how components act on each other: the user's values first, then thermo's tables."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from flowsheet.properties import thermo_data
from flowsheet.properties.cache import cached
from flowsheet.properties.component import WATER, Component

# With water, by CAS number, for the phases that are not aqueous: Søreide and Whitson (1992), Peng-Robinson predictions
# for hydrocarbons, CO2, N2, and H2S with pure water and NaCl brine, table 5, as others reprint it. With none, a
# condensate would hold some thirty times too much water. A heavier hydrocarbon takes butane's.
_BUTANE = "106-97-8"
_WITH_WATER = {
    "74-82-8": 0.485,
    "74-84-0": 0.492,
    "74-98-6": 0.5525,
    _BUTANE: 0.5091,
    "7727-37-9": 0.4778,
    "124-38-9": 0.1896,
}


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
def _unifac(dortmund: bool) -> dict[str, Any]:
    return dict(cached(f"unifac {dortmund}", lambda: thermo_data.unifac_tables(dortmund)))


@functools.cache
def subgroups(dortmund: bool = False) -> dict[int, Subgroup]:
    """UNIFAC's, by their published numbers."""
    return {int(number): Subgroup(*values) for number, values in _unifac(dortmund)["subgroups"].items()}


@functools.cache
def listed_groups(cas: str, dortmund: bool = False) -> dict[int, int]:
    """Empty if they are not known."""
    found = dict(cached(f"groups {cas} {dortmund}", lambda: thermo_data.unifac_groups(cas, dortmund)))
    return found if found.keys() <= subgroups(dortmund).keys() else {}


def group_energy(first: str, second: str, dortmund: bool = False) -> Sequence[float] | None:
    """Between two of UNIFAC's main groups: a, b and c of a + bT + cT², in kelvin."""
    return (0.0, 0.0, 0.0) if first == second else _unifac(dortmund)["energies"].get(f"{first} {second}")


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
        found = self.own_kij.get((first.name, second.name), self._listed(package, first, second))
        if found is None and self.library and WATER in (first.cas, second.cas):
            other = first if second.cas == WATER else second
            return _WITH_WATER.get(other.cas or "", _WITH_WATER[_BUTANE] if other.is_hydrocarbon else None)
        return found

    def borrows_kij(self, package: str, first: Component, second: Component) -> bool:
        """Whether this is water and a hydrocarbon that takes butane's."""
        is_taken = self.kij(package, first, second) is _WITH_WATER[_BUTANE]
        return is_taken and _BUTANE not in (first.cas, second.cas)

    def nrtl(self, first: Component, second: Component) -> NrtlTerms | None:
        listed = self._listed("nrtl", first, second)
        return self.own_nrtl.get((first.name, second.name), NrtlTerms(0.0, *listed) if listed else None)

    def groups(self, component: Component) -> Mapping[int, int]:
        """Empty if they are not known."""
        return self.own_groups.get(component.name) or listed_groups(component.cas or "")
