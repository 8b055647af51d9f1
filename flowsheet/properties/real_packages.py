"""The packages `peng-robinson`, `srk`, `nrtl` and `unifac`. A plant imports their models when it first needs them."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from itertools import permutations
from typing import TYPE_CHECKING

from flowsheet.errors import SolveError, listing
from flowsheet.properties.component import Component
from flowsheet.properties.interactions import Interactions
from flowsheet.properties.package import Amounts, Catalog, Fluid, Package

if TYPE_CHECKING:
    from flowsheet.properties.models import Model
    from flowsheet.properties.real_limits import Limits


class RealPackage(Package):
    """For library components alone."""

    def __init__(self, catalog: Catalog, so3_conversion: float, interactions: Interactions) -> None:
        super().__init__(catalog, so3_conversion)
        self.interactions = interactions

    def refusal(self, components: Sequence[Component]) -> str | None:
        own = [c.name for c in components if c.gas_table is None]
        return f"the {self.name} package takes only library components, and not {listing(own)}" if own else None

    def unfit_to_separate(self, liquids: Sequence[Component]) -> str | None:
        return self._limits.unfit_to_separate(liquids)

    @functools.cached_property
    def _limits(self) -> Limits:
        from flowsheet.properties.real_limits import Limits

        return Limits(self.name, self.interactions)

    def _make_fluid(self, components: tuple[Component, ...], z: Amounts) -> Fluid:
        from flowsheet.properties.real_limits import CheckedFluid

        if components not in self._equilibria and (reason := self.refusal(components)):
            raise SolveError(f"{reason}; use `properties: ideal` here")
        return CheckedFluid(self, components, z, self._limits.doubts)


class _CubicPackage(RealPackage):
    dissolves_gases = True

    def refusal(self, components: Sequence[Component]) -> str | None:
        unknown = [c.name for c in components if c.critical is None]
        lacking = f"the {self.name} package needs critical constants, and the library has none for {listing(unknown)}"
        return super().refusal(components) or (lacking if unknown else None)

    def _make_model(self, components: tuple[Component, ...]) -> Model:
        from flowsheet.properties import activity_models, models

        kij = {pair: self.interactions.kij(self.name, *pair) or 0.0 for pair in permutations(components, 2)}
        model = models.cubic(components, models.FORMS[self.name], activity_models.matrix(kij, components))
        return models.in_one_liquid(model) if activity_models.mix_with_water(components) else model


class PengRobinson(_CubicPackage):
    name = "peng-robinson"


class SoaveRedlichKwong(_CubicPackage):
    name = "srk"


class _ActivityPackage(RealPackage):
    def _make_model(self, components: tuple[Component, ...]) -> Model:
        return self._limits.solutions.model(components)


class Nrtl(_ActivityPackage):
    name = "nrtl"


class Unifac(_ActivityPackage):
    name = "unifac"

    def refusal(self, components: Sequence[Component]) -> str | None:
        if reason := super().refusal(components):
            return reason
        unknown = [c.name for c in components if c.phase == "volatile" and not self.interactions.groups(c)]
        return (
            f"UNIFAC's groups of {listing(unknown)} are not in the library; write them under properties.groups"
            if unknown
            else None
        )


REAL_PACKAGES: dict[str, type[RealPackage]] = {
    package.name: package for package in (PengRobinson, SoaveRedlichKwong, Nrtl, Unifac)
}
