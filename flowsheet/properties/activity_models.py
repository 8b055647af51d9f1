"""NRTL and UNIFAC for a set of components, and whether their pairs can be trusted to part two liquids."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, permutations
from typing import Any

import numpy as np

from flowsheet.properties import models
from flowsheet.properties.component import WATER, Component
from flowsheet.properties.equilibrium import Equilibrium
from flowsheet.properties.interactions import Interactions, group_energy, listed_groups, subgroups
from flowsheet.properties.kernels.layout import Table
from flowsheet.properties.models import Model
from flowsheet.quantities.symbols import ATMOSPHERE

Pair = tuple[Component, Component]
# The states at which a pair is tried for two liquids: kelvin, and the mole fraction of its first component.
_TRIED_T, _TRIED_X = np.array([293.15, 323.15, 353.15])[:, None], np.linspace(0.01, 0.99, 50)


def matrix(values: Mapping[tuple[Any, Any], float], keys: Sequence[Any]) -> Table:
    """With zero for the pairs that are left out."""
    return np.array([[values.get((i, j), 0.0) for j in keys] for i in keys]).reshape(len(keys), len(keys))


def solvents_of(components: Sequence[Component]) -> list[Component]:
    return [c for c in components if c.phase == "volatile"]


def nrtl(interactions: Interactions, components: tuple[Component, ...]) -> Model:
    known = {pair: terms for pair in permutations(solvents_of(components), 2) if (terms := interactions.nrtl(*pair))}
    return models.nrtl(components, *(matrix({pair: x[k] for pair, x in known.items()}, components) for k in range(3)))


def unifac(interactions: Interactions, components: tuple[Component, ...]) -> Model:
    """The original form."""
    return _by_groups(components, [interactions.groups(c) if c.phase == "volatile" else {} for c in components], False)


def _by_groups(components: tuple[Component, ...], by_component: Sequence[Mapping[int, int]], dortmund: bool) -> Model:
    if sum(map(bool, by_component)) < 2:
        return models.solution(components)
    numbers = sorted(set().union(*by_component))
    groups = [subgroups(dortmund)[number] for number in numbers]
    energies = [[group_energy(a.main_group, b.main_group, dortmund) or (0.0,) * 3 for b in groups] for a in groups]
    return models.unifac(
        components,
        np.array([[own.get(number, 0) for number in numbers] for own in by_component], dtype=float),
        np.array([(group.volume, group.area) for group in groups]),
        np.array(energies).transpose(2, 0, 1),
        0.75 if dortmund else 1.0,
    )


def unknown_groups(by_component: Iterable[Mapping[int, int]], dortmund: bool = False) -> list[str]:
    """The pairs of UNIFAC's main groups among these that have no parameters."""
    mains = sorted({subgroups(dortmund)[number].main_group for own in by_component for number in own})
    return [f"{a} + {b}" for a, b in combinations(mains, 2) if group_energy(a, b, dortmund) is None]


@functools.lru_cache(maxsize=64)
def referee(solvents: tuple[Component, ...]) -> Equilibrium | None:
    """Dortmund's UNIFAC, if it knows them all. It was fitted to data on two liquids too, and the packages were not."""
    groups = [listed_groups(c.cas or "", True) for c in solvents]
    is_known = all(groups) and not unknown_groups(groups, True)
    return Equilibrium(solvents, _by_groups(solvents, groups, True)) if is_known else None


@functools.lru_cache(maxsize=1024)
def immiscible(pair: Pair) -> bool | None:
    """By the referee, if it knows."""
    found = referee(pair)
    return _parts_in_two(found) if found else None


def mix_with_water(components: Sequence[Component]) -> bool:
    """Whether these are water and liquids that all mix, by the referee. A cubic would part ethanol from water."""
    liquids = [c for c in components if c.phase == "volatile" or "C" in c.atoms]
    is_aqueous = len(liquids) > 1 and any(c.cas == WATER for c in liquids)
    if not is_aqueous or any(c.is_hydrocarbon or c.phase != "volatile" for c in liquids):
        return False
    return all(immiscible(pair) is False for pair in combinations(liquids, 2))


def _parts_in_two(pair: Equilibrium) -> bool:
    """Whether its Gibbs energy of mixing bends down anywhere."""
    slopes = pair.linearized(_TRIED_T, ATMOSPHERE, np.column_stack([_TRIED_X, 1 - _TRIED_X]), vapor=False)[..., 1, 0]
    return bool((1 - _TRIED_X + slopes < 0).any())


class Solutions:
    """The models of `nrtl` or of `unifac` with one set of interactions."""

    def __init__(self, name: str, interactions: Interactions) -> None:
        self._is_nrtl, self._interactions = name == "nrtl", interactions
        self._parting: dict[Pair, bool] = {}

    def model(self, components: tuple[Component, ...]) -> Model:
        """Where only pairs that invent a split would give one, the liquid stays one solution."""
        parting = [pair for pair in combinations(solvents_of(components), 2) if self._parts(pair)]
        model = self._plain(components)
        return models.in_one_liquid(model) if parting and all(map(self.invents_split, parting)) else model

    def is_own(self, pair: Pair) -> bool:
        """Whether the user has spoken for a pair."""
        interactions = self._interactions
        if self._is_nrtl:
            return not interactions.library or (pair[0].name, pair[1].name) in interactions.own_nrtl
        return any(c.name in interactions.own_groups for c in pair)

    def invents_split(self, pair: Pair) -> bool:
        """A pair that parts in two is believed unless the referee denies it."""
        return not self.is_own(pair) and self._parts(pair) and immiscible(pair) is False

    def _plain(self, components: tuple[Component, ...]) -> Model:
        return (nrtl if self._is_nrtl else unifac)(self._interactions, components)

    def _parts(self, pair: Pair) -> bool:
        if pair not in self._parting:
            is_ideal = self._is_nrtl and self._interactions.nrtl(*pair) is None
            self._parting[pair] = not is_ideal and _parts_in_two(Equilibrium(pair, self._plain(pair)))
        return self._parting[pair]
