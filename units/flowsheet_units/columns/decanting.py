"""A first profile for a column with a decanter under its condenser."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from flowsheet_units.columns import liquids
from flowsheet_units.columns.cascade import Cascade, Profile, Target
from flowsheet_units.columns.kernels import BOILUP, HEAT_SCALE, ONE, REBOILER_DUTY
from flowsheet_units.columns.mixture import Array, ColumnFault, fractions


def _boiling(cascade: Cascade, x: Array, T: Array, P: Array) -> tuple[Array, Array]:
    """The bubble point of each liquid, or pair of liquids, and its vapor."""
    package, y = cascade.mixture.equilibrium, fractions(x * np.exp(cascade.mixture.equilibrium.ln_K(T, P)))
    for _ in range(30):
        table = liquids.linearized(package, T, P, x, True) - package.linearized(T, P, y, True)
        amounts = x * np.exp(table[:, 0, :-1])
        y = fractions(amounts)
        step = np.clip(-np.log(amounts.sum(axis=-1)) / np.maximum((y * table[:, -1, :-1]).sum(axis=-1), 3e-3), -15, 15)
        T = T + step
        if np.abs(step).max() < 1e-2:
            break
    return T, y


def decanted(
    cascade: Cascade, targets: Sequence[Target], side_flows: Sequence[float], share: float
) -> tuple[Profile, list[Target]]:
    """The column filled with the mixture that boils lowest, and a boil-up that is a `share` of the most.

    That mixture circulates through the decanter, so there may be far more of it than the feed suggests. What the
    decanter lets out of it is limited by the component that the feed runs out of first.
    """
    mixture, P, reflux = cascade.mixture, cascade.P, cascade.reflux
    top = fractions(mixture.present + 1e-40)[None]
    T = np.array([mixture.flash(top[0], P[0], 0.0, estimate=True)[0]])
    for _ in range(25):
        T, top = _boiling(cascade, top, T, P[:1])
    cold = reflux.leaving_T(float(T[0]))
    if mixture.equilibrium.second_liquid(cold, P[0], top[0]) is None:
        raise ColumnFault("the mixture that boils lowest in it is one liquid, so its decanter has nothing to part")
    back, out = liquids.parted(mixture.equilibrium, cold, P[0], top[0], True, reflux.shares)[:, 0, :-1] * top[0]
    most = (mixture.z / out)[mixture.present].min()
    V = min(share * most, max(1.5 * most, 1.0))
    for target in targets:
        if target.top[REBOILER_DUTY] or target.top[BOILUP]:
            V = min(V, target.value / (HEAT_SCALE if target.is_duty else 1 + target.value * out.sum()))
    bottoms, fed = np.maximum(mixture.z - V * out, 1e-4 * mixture.z) + 1e-40, cascade.feeds.sum(axis=-1)
    # Down to the lowest feed it is what boils lowest, and from there it turns into the bottoms.
    lowest = min(int(np.flatnonzero(fed).max()), len(P) - 2)
    weight = np.clip((np.arange(len(P)) - lowest) / (len(P) - 1 - lowest), 0, 1)[:, None] ** 0.5
    x = (1 - weight) * fractions(back + 0.5 * out) + weight * fractions(bottoms)
    x[0] = top[0]
    T, y = _boiling(cascade, x, np.full(len(P), T[0]), P)
    L = V * back.sum() + np.cumsum(fed)
    L[0], L[-1] = V, bottoms.sum()
    rising = np.full(len(P), V)
    rising[0] = V * back.sum()
    draws = [flow / (rising if x.vapor else L)[x.stage] for x, flow in zip(cascade.draws, side_flows, strict=True)]
    plain = [Target(cascade.pick(BOILUP), cascade.pick(ONE), V)] * cascade.reboiler
    return Profile(x * L[:, None], y * rising[:, None], T, np.log(draws)), plain
