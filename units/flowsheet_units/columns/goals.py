"""A column's specifications as the user gave them, and why they were not met."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from flowsheet import Flow, show
from flowsheet_units.columns.cascade import BOTTOMS, DISTILLATE, Cascade, Target
from flowsheet_units.columns.kernels import BOILUP, ONE, REFLUX
from flowsheet_units.columns.mixture import Array, ColumnFault, Package, fractions
from flowsheet_units.columns.solving import Found

# The share of the feed that stands for a draw of nothing, which has no logarithm.
NO_FLOW = 1e-20
_INFEASIBLE = 2  # linprog's status


class Goal(NamedTuple):
    """A parameter and its target. That of a purity or a recovery is in odds; any other's times `scale` is in SI."""

    name: str
    target: Target
    quantity: str
    role: Literal["reflux", "flow", "temperature", "purity", "recovery"]
    scale: float = 1.0
    outlet: int = DISTILLATE
    component: int = 0

    def shown(self, value: float) -> str:
        if self.role not in ("purity", "recovery"):
            return show(value * self.scale, self.quantity)
        share = value / (1 + value)
        return f"{100 * share:.{int(min(3 + np.log10(1 + value), 14))}g} %"


def flow_target(cascade: Cascade, outlet: int, flow: Flow) -> Target:
    weights = cascade.mixture.molar_masses if flow.basis == "mass" else 1.0
    share = max(flow.value / cascade.mixture.feed.mole_flow, NO_FLOW * float(np.min(weights)))
    return Target(cascade.flow(outlet, weights=weights), cascade.pick(ONE), share)


def share_goal(cascade: Cascade, name: str, outlet: int, what: str, component: int, share: float) -> Goal:
    """As odds, so that the last part per million counts as much as the first percent."""
    if not 0 < share < 1:
        raise ColumnFault(f"{name} must lie between 0 and 100 %")
    mixture = cascade.mixture
    own = 1.0 * (np.arange(len(mixture.names)) == component)
    weights = mixture.molar_masses if what == "mass_fractions" else 1.0
    if what == "recovery":
        rest = cascade.flow(*(k for k in range(len(cascade.outlets)) if k != outlet), weights=own)
    else:
        rest = cascade.flow(outlet, weights=(1 - own) * weights)
    target = Target(cascade.flow(outlet, weights=own * weights), rest, share / (1 - share))
    return Goal(name, target, "fraction", "recovery" if what == "recovery" else "purity", 1.0, outlet, component)


def _azeotrope(cascade: Cascade, goal: Goal, product: Array) -> str | None:
    """One that lies between the feed and the purity asked for, with the other components as in the nearest product."""
    mixture, P = cascade.mixture, float(cascade.P[cascade.outlets[goal.outlet].stage])
    own = np.arange(len(product)) == goal.component
    weights = cascade.products(goal.target.top + goal.target.bottom)[goal.outlet]
    others = fractions(product * ~own)
    if others @ (mixture.never_boils | mixture.never_condenses) > 1e-6:
        return None

    def boiling(share: float) -> tuple[Array, float, Array]:
        x = share * own + (1 - share) * others
        return x, *mixture.flash(x, P, 0.0)

    odds = goal.target.value * (others @ weights) / weights[goal.component]
    near, far = float(mixture.z[goal.component]), float(odds / (1 + odds))
    rises = boiling(near)[2][goal.component] > 0
    if (boiling(far)[2][goal.component] > 0) == rises:
        return None
    for _ in range(16):
        x, T, ln_K = boiling(middle := (near + far) / 2)
        near, far = (middle, far) if (ln_K[goal.component] > 0) == rises else (near, middle)
    if x @ np.abs(ln_K) > 0.01:
        return None
    by_mass = fractions(x * mixture.molar_masses)[goal.component]
    return (
        f"that is beyond the azeotrope at {100 * middle:.1f} mol % ({100 * by_mass:.1f} mass %) "
        f"{mixture.names[goal.component]} and {show(T, 'temperature')}, which no reflux or number of stages can pass. "
        "That azeotrope is the package's prediction; if measurements disagree, give your own properties.pairs"
    )


def _balances_allow(cascade: Cascade, goals: Sequence[Goal]) -> bool:
    """Whether any split of the feed at all, with some of it in every product, has these flows and compositions."""
    from scipy.optimize import linprog

    z, outlets = cascade.mixture.z, len(cascade.outlets)
    rows = [goal.target.top - goal.target.value * goal.target.bottom for goal in goals]
    table = np.array([row / np.abs(row).max() for row in rows if not row[REFLUX:ONE].any()])
    if not len(table):
        return True
    split = linprog(
        np.zeros(outlets * len(z)),
        A_ub=-np.kron(np.eye(outlets), np.ones(len(z))),
        b_ub=np.full(outlets, -1e-5),
        A_eq=np.vstack([np.tile(np.eye(len(z)), outlets), table[:, : outlets * len(z)]]),
        b_eq=np.concatenate([z, -table[:, ONE]]),
    )
    return bool(split.status != _INFEASIBLE)


def second_liquid(
    package: Package, T: Sequence[float], P: Sequence[float], liquids: Array, with_two: Sequence[int] = ()
) -> str | None:
    """The complaint of a column whose liquid would split, though it was solved as one. `with_two` count from 0."""
    for stage, state in enumerate(zip(T, P, liquids, strict=True), 1):
        if stage - 1 not in with_two and (second := package.second_liquid(*state)):
            rich = max(second, key=second.__getitem__)
            return f"a second liquid, rich in {rich}, forms on stage {stage}, and the column is solved with one"
    return None


def _drawn_off(cascade: Cascade, summary: Array) -> str | None:
    left = cascade.products(summary)[BOTTOMS] / np.where(cascade.mixture.present, cascade.mixture.z, np.nan)
    return cascade.mixture.names[int(np.nanargmin(left))] if np.nanmin(left) < 0.03 else None


def _cause(cascade: Cascade, goals: Sequence[Goal], found: Found, summary: Array) -> str:
    products, stages = cascade.products(summary), len(cascade.P)
    if not _balances_allow(cascade, goals):
        return "no split of this feed gives that, by the mass balance alone"
    liquids = fractions(found.profile.liquid)
    states = found.profile.T.tolist(), cascade.P.tolist(), liquids
    if not cascade.two_liquids and (split := second_liquid(cascade.mixture.equilibrium, *states)):
        return split
    if cascade.reflux.shares and (scarce := _drawn_off(cascade, summary)):
        return f"nearly all the {scarce} that is fed leaves by the decanter, which needs more of it to keep two liquids"
    # A second feed may be a solvent that breaks the azeotrope.
    for goal in goals if np.count_nonzero(cascade.feeds.sum(axis=-1)) == 1 else ():
        if goal.role == "purity" and (azeotrope := _azeotrope(cascade, goal, products[goal.outlet])):
            return azeotrope
    L, V, flows = found.profile.liquid.sum(axis=-1), found.profile.vapor.sum(axis=-1), products.sum(axis=-1)
    sharper = [goal for goal in goals if goal.role in ("purity", "recovery")]
    if sharper and summary[REFLUX] > 50 and not any(goal.role == "reflux" for goal in goals):
        return f"even at total reflux {stages} stages do not give that; add stages, or check that the feed allows it"
    too_pure = any((goal.target.miss(summary) < 0) == (goal.target.value > 1) for goal in sharper)
    if too_pure and (limits := [goal.name for goal in goals if goal.role == "reflux"]):
        return f"{limits[0]} gives less than the minimum reflux for that with {stages} stages; raise it, or add stages"
    for k, name in ((DISTILLATE, "distillate"), (BOTTOMS, "bottoms")):
        if flows[k] < 2e-3:
            return f"the flow of {name} falls to nothing"
    for phase, flow in (("liquid", L[:-1]), ("vapor", V[1:])):
        if len(flow) and flow.min() < 0.02 * max(L.max(), V.max()):
            return f"stage {flow.argmin() + 1 + (phase == 'vapor')} runs out of {phase}"
    return "they may contradict each other or the feed"


def explain(cascade: Cascade, goals: Sequence[Goal], found: Found) -> str:
    """The complaint of a column that does not meet its goals."""
    asked = " and ".join(f"{goal.name} = {goal.shown(goal.target.value)}" for goal in goals)
    if not found.is_column:
        return (
            f"its stages did not converge{f' for {asked}' if asked else ''}; check that every stage can hold both "
            "vapor and liquid at these flows, and that the pressure is below the critical"
        )
    summary = cascade.summary(found.profile)
    reached = " and ".join(goal.shown(float(goal.target.reached(summary))) for goal in goals)
    ratios = [
        f"a reflux ratio of {show(summary[REFLUX] / (summary @ cascade.overhead()), 'number')}"
    ] * cascade.condenser
    ratios += [
        f"a boil-up ratio of {show(summary[BOILUP] / (summary @ cascade.flow(BOTTOMS)), 'number')}"
    ] * cascade.reboiler
    return (
        f"no solution was found for {asked}: {_cause(cascade, goals, found, summary)}. "
        f"The nearest column found gives {reached}{', at ' * bool(ratios)}{' and '.join(ratios)}"
    )
