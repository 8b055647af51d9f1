"""A column's specifications as the user gave them, and why they were not met."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from flowsheet import show
from flowsheet_units.columns.cascade import BOILUP, BOTTOMS, DISTILLATE, REFLUX, Cascade, Target
from flowsheet_units.columns.mixture import Array, fractions
from flowsheet_units.columns.newton import Found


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
        f"{mixture.names[goal.component]} and {show(T, 'temperature')}, which no reflux or number of stages can pass"
    )


def _cause(cascade: Cascade, goals: Sequence[Goal], found: Found, summary: Array) -> str:
    products, stages = cascade.products(summary), len(cascade.P)
    for goal in goals:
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
            "vapor and liquid, at these flows and this pressure"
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
