"""Phase splits by Raoult's law, with gases that do not dissolve and solids that freeze out pure."""

from __future__ import annotations

from collections.abc import Sequence

from flowsheet.properties.roots import falling_root

Split = tuple[list[float], list[float] | None]


def condense(gas: float, moles: Sequence[float], K: Sequence[float], solubility: Sequence[float]) -> Split | None:
    """Moles of each volatile component as liquid and as solid, or None if all is vapor.

    `gas` is the moles that cannot condense, K the liquid's vapor pressure over the pressure, and `solubility` the
    activity at which the pure solid forms (1 or more above the melting point).
    """
    total = gas + sum(moles)
    activities = [n / (k * total) for n, k in zip(moles, K, strict=True)]
    liquid = None
    if sum(activities) > 1:
        if gas and len(moles) == 1:
            V = gas / (1 - K[0])
        else:
            V = falling_root(lambda V: rachford_rice(gas, moles, K, V, total - V), gas, total)
        L = total - V
        activities = [n / (k * V + L) for n, k in zip(moles, K, strict=True)]
        liquid = [x * L for x in activities] if V else list(moles)
    if any(a > limit for a, limit in zip(activities, solubility, strict=True) if limit < 1):
        return _with_solids(gas, moles, K, solubility)
    return None if liquid is None else (liquid, None)


def rachford_rice(gas: float, moles: Sequence[float], K: Sequence[float], V: float, L: float) -> float:
    """The vapor's mole fractions, summed, less the liquid's. Zero at equilibrium."""
    value = gas / V if gas else 0.0
    for n, k in zip(moles, K, strict=True):
        value += n * (k - 1) / (k * V + L)
    return value


def _with_solids(gas: float, moles: Sequence[float], K: Sequence[float], solubility: Sequence[float]) -> Split:
    """Each phase's mole fractions sum to less as the phase grows, so two nested searches find the one answer."""
    total = gas + sum(moles)

    def activities(V: float, L: float) -> list[float]:
        return [
            min(n / (k * V + L + 1e-200), limit if limit < 1 else 2.0)
            for n, k, limit in zip(moles, K, solubility, strict=True)
        ]

    def liquid_with(V: float) -> float:
        return falling_root(lambda L: sum(activities(V, L)) - 1, 0.0, total)

    def vapor_excess(V: float) -> float:
        return (gas / V if gas else 0.0) + sum(a * k for a, k in zip(activities(V, liquid_with(V)), K, strict=True)) - 1

    V = falling_root(vapor_excess, gas, total)
    L = liquid_with(V)
    found = activities(V, L)
    solid = [
        max(n - a * (k * V + L), 0.0) if a == limit else 0.0
        for n, a, k, limit in zip(moles, found, K, solubility, strict=True)
    ]
    return [a * L for a in found], solid
