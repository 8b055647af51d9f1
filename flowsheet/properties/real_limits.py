"""Where the packages `peng-robinson`, `srk`, `nrtl` and `unifac` stop being right."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

import numpy as np

from flowsheet.errors import listing
from flowsheet.notices.notice import MATERIAL
from flowsheet.properties import flashes, ideal_limits
from flowsheet.properties.activity_models import Pair, Solutions, immiscible, referee, solvents_of, unknown_groups
from flowsheet.properties.component import WATER, Component
from flowsheet.properties.ideal_limits import TRACE
from flowsheet.properties.interactions import Interactions
from flowsheet.properties.kernels.layout import Vector
from flowsheet.properties.package import Amounts, Doubt, Package, State
from flowsheet.properties.real_fluid import RealFluid
from flowsheet.quantities.kinds import show

_OWN_PAIRS = "give them under properties.pairs"
# A component with less than this share of each liquid does not decide how they part.
_MINOR = 0.01


class Limits:
    """Those of one package with its interactions. It keeps what it has worked out about pairs."""

    def __init__(self, name: str, interactions: Interactions) -> None:
        self._name, self._interactions = name, interactions
        self.solutions = Solutions(name, interactions)
        self._of_kij: dict[tuple[object, ...], list[Doubt]] = {}

    def doubts(self, fluid: RealFluid, state: State) -> Iterator[Doubt]:
        if beyond := ideal_limits.beyond_range(state.T):
            yield beyond
            return
        liquids = [x for _, x, vapor in fluid.parts(state) if not vapor]
        parted = _with_the_next(fluid, state, liquids)
        yield from (self._of_cubic if fluid.model.is_cubic else self._of_activity)(fluid, state, parted)
        for x in liquids:
            yield from self._freezing(fluid, state, x)
        if len(liquids) == 2:
            yield from _third_liquid(fluid, state, liquids)

    def _missing(self, what: str, pairs: Sequence[Pair], taken_as: str, slight: bool = False) -> Iterator[Doubt]:
        if pairs and self._interactions.library:
            yield Doubt(
                f"{self._name} has no {what} for {_named(pairs)}, so {taken_as}; {_OWN_PAIRS}, "
                "or accept this with properties.interactions: own",
                kind="missing_interaction",
                slight=slight,
            )

    def _freezing(self, fluid: RealFluid, state: State, x: Vector) -> Iterator[Doubt]:
        T, P = state[:2]
        for i, (c, share) in enumerate(zip(fluid.components, x.tolist(), strict=True)):
            if share > TRACE and c.melting_T and c.melting_T > T:
                ln_gamma = (fluid.model.ln_phi(T, P, x, False) - fluid.model.ln_phi(T, P, np.eye(len(x))[i], False))[i]
                if math.log(share) + ln_gamma > (c.ln_solubility(T) if c.heat_of_fusion else -math.inf):
                    yield Doubt(
                        f"{c.name} may freeze out below {show(c.melting_T, 'temperature')}, and the "
                        f"{self._name} package has no solids; take it out first, or use ideal",
                        fatal=share > 0.9,
                        kind="freezing",
                    )

    def _of_cubic(self, fluid: RealFluid, state: State, liquids: Sequence[Vector]) -> Iterator[Doubt]:
        for component, n in zip(fluid.components, fluid.z, strict=True):
            for name in ("formation enthalpy", "gas heat capacity") if n > TRACE else ():
                if reason := component.doubt(name, state.T):
                    yield Doubt(reason, kind="estimated_property")
        main = tuple(_main(fluid, liquids)) if len(liquids) == 2 else ()
        key = (tuple(_present(fluid)), main, bool(liquids))
        if key not in self._of_kij:
            self._of_kij[key] = list(self._kij_doubts(*key))
        yield from self._of_kij[key]
        if polar := [c.name for c in main if _is_polar(c) and c.cas != WATER]:
            yield Doubt(f"{self._name} is rough for how {listing(polar)} parts between two liquids; use unifac or nrtl")
        liquid = dict(zip(fluid.components, state.liquid or (), strict=False))
        if sum(n for c, n in liquid.items() if c.cas == WATER) > 0.05 * sum(liquid.values()):
            yield Doubt(
                f"{self._name} is rough for liquid water: its heat capacity and density are up to some 10 % off, and "
                "what dissolves in it much more"
            )
        elif len(fluid.components) == 1 and not state.vapor_fraction:
            yield from self._pure_liquid(fluid, state)

    def _kij_doubts(self, present: Sequence[Component], main: Sequence[Component], is_wet: bool) -> Iterator[Doubt]:
        every = list(combinations(present, 2))
        pairs = [pair for pair in every if self._interactions.kij(self._name, *pair) is None]
        deciding = [pair for pair in pairs if set(pair) <= set(main) and any(map(_is_polar, pair))]
        yield from self._missing("kij", deciding, "zero is used, and its two liquids rest on that")
        yield from self._missing("kij", [pair for pair in pairs if pair not in deciding], "zero is used", slight=True)
        if is_wet and (borrowed := [pair for pair in every if self._interactions.borrows_kij(self._name, *pair)]):
            yield Doubt(f"the kij of {_named(borrowed)} is that of water and butane", kind="estimated_property")

    def _pure_liquid(self, fluid: RealFluid, state: State) -> Iterator[Doubt]:
        (component,) = fluid.components
        if component.doubt("liquid heat capacity", state.T) is None:
            below, above = (component.condensed(state.T + change, state.P)[0] for change in (-0.5, 0.5))
            if abs(fluid.heat_capacity(state) / (above - below) - 1) > MATERIAL:
                yield Doubt(
                    f"on {self._name} the heat capacity of liquid {component.name} is over 3 % from the measured one; "
                    "use ideal for a liquid alone, or the CoolProp plugin"
                )

    def _of_activity(self, fluid: RealFluid, state: State, liquids: Sequence[Vector]) -> Iterator[Doubt]:
        yield from ideal_limits.shared_doubts(fluid, state)
        solvents = solvents_of(_present(fluid))
        if not liquids and fluid.package.equilibrium(fluid.components).ln_K(state.T, state.P).min() >= 1:
            return
        if self._name == "nrtl":
            pairs = [pair for pair in combinations(solvents, 2) if self._interactions.nrtl(*pair) is None]
            yield from self._missing("parameters", pairs, "they mix ideally")
        elif len(solvents) > 1 and (groups := unknown_groups(map(self._interactions.groups, solvents))):
            message = f"UNIFAC has no parameters between the groups {listing(groups, limit=6)}, so zero is used"
            yield Doubt(message, kind="missing_interaction")
        main = tuple(solvents_of(_main(fluid, liquids)))
        if pairs := [pair for pair in combinations(main, 2) if not self.solutions.is_own(pair)]:
            yield from self._of_liquids(fluid, state, liquids, main, pairs)

    def _of_liquids(
        self,
        fluid: RealFluid,
        state: State,
        liquids: Sequence[Vector],
        main: tuple[Component, ...],
        pairs: Sequence[Pair],
    ) -> Iterator[Doubt]:
        """Dortmund's UNIFAC is the second opinion on `pairs` that are missing, or were fitted to boiling data alone."""
        T, P, places = state.T, state.P, [fluid.components.index(c) for c in main]
        advice = f"give NRTL pairs from data on two liquids for {_named(pairs)}, under properties.pairs"
        are_two = len(liquids) == 2
        if invented := [pair for pair in pairs if self.solutions.invents_split(pair) and not are_two]:
            message = f"{self._name} can part {_named(invented)} in two liquids, which Dortmund's UNIFAC denies"
            yield Doubt(f"{message}; it is taken as one", kind="liquid_split", slight=True)
        if not (are_two or any(map(immiscible, pairs))):
            return
        whole, other = np.array(state.liquid) / sum(state.liquid or ()), referee(main)
        second = sum(state.second_liquid or ()) / sum(state.liquid or ())
        if are_two and min(second, 1 - second) < 1e-6:
            whole = (liquids[0] + liquids[1]) / 2
        theirs = other.heavy_shares(T, P, whole[places] / whole[places].sum()) if other else None
        if are_two:
            ours = fluid.package.equilibrium(fluid.components).heavy_shares(T, P, whole)
            agrees = ours is not None and theirs is not None and bool(np.abs(ours[places] - theirs).max() < MATERIAL)
            opinion = (
                "gives one liquid" if theirs is None else "parts the bulk alike" if agrees else "parts it otherwise"
            )
            message = f"how it parts in two liquids rests on parameters that {self._name} has from boiling data"
            message += f", and Dortmund's UNIFAC {opinion}" * bool(other)
            message += ". What dissolves in traces may be off many times" * agrees
            yield Doubt(f"{message}; {advice}", kind="liquid_split", slight=agrees)
        elif theirs is not None and np.minimum(theirs, 1 - theirs) @ whole[places] > MATERIAL:
            yield Doubt(f"it is taken as one liquid, and Dortmund's UNIFAC gives two; {advice}", kind="liquid_split")

    def unfit_to_separate(self, liquids: Sequence[Component]) -> str | None:
        """A missing pair mixes ideally. That will do only where the referee finds that the two mix."""
        solvents = solvents_of(liquids) if self._name == "nrtl" and self._interactions.library else []
        missing = [pair for pair in combinations(solvents, 2) if self._interactions.nrtl(*pair) is None]
        if not (pairs := [pair for pair in missing if immiscible(pair) is not False]):
            return None
        message = f"nrtl has no parameters for {_named(pairs)}, so it cannot tell how they part in two liquids"
        return f"{message}; {_OWN_PAIRS}" + ", or use unifac" * all(map(self._interactions.groups, solvents))


class CheckedFluid(RealFluid):
    def __init__(
        self,
        package: Package,
        components: tuple[Component, ...],
        z: Amounts,
        doubts: Callable[[RealFluid, State], Iterator[Doubt]],
    ) -> None:
        super().__init__(package, components, z)
        self._doubts = doubts

    def doubts(self, state: State) -> Iterator[Doubt]:
        return self._doubts(self, state)


def _with_the_next(fluid: RealFluid, state: State, liquids: Sequence[Vector]) -> Sequence[Vector]:
    """One liquid that is saturated with another was parted from it, as in a decanter, and rests on the same pairs."""
    if len(liquids) != 1 or np.count_nonzero(liquids[0]) < 2:
        return liquids
    if fluid.model.is_cubic and not any(map(_is_polar, _present(fluid))):
        return liquids
    distance, other = flashes.nearest_liquid(fluid.model, liquids[0], state.T, state.P)
    return [liquids[0], other] if abs(distance) < 1e-5 else liquids


def _third_liquid(fluid: RealFluid, state: State, liquids: Sequence[Vector]) -> Iterator[Doubt]:
    # Both must see it, since rounding may have spoilt the traces in one.
    tests = (flashes.nearest_liquid(fluid.model, x, state.T, state.P) for x in liquids)
    distance, other = max(tests, key=lambda found: found[0])
    if distance < -1e-6:
        richest = fluid.components[int((other - np.max(liquids, axis=0)).argmax())].name
        yield Doubt(
            f"a third liquid forms, rich in {richest}, and is counted within the other two", kind="liquid_split"
        )


def _named(pairs: Sequence[Pair]) -> str:
    return listing([f"{first.name} + {second.name}" for first, second in pairs], limit=6)


def _present(fluid: RealFluid) -> list[Component]:
    return [c for c, n in zip(fluid.components, fluid.z, strict=True) if n]


def _main(fluid: RealFluid, liquids: Sequence[Vector]) -> list[Component]:
    return [c for i, c in enumerate(fluid.components) if any(x[i] > _MINOR for x in liquids)]


def _is_polar(component: Component) -> bool:
    """Water, or a compound with hydrogen and an atom of oxygen or nitrogen."""
    return "H" in component.atoms and not component.atoms.keys().isdisjoint("ON")
