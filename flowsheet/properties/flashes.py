"""Flashes into a vapor and up to two liquids, at a given temperature or enthalpy.

The kernels settle a given set of phases, and find one that would form beside them. This chooses which they try.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from flowsheet.properties.curves import T_HIGHEST, T_LOWEST
from flowsheet.properties.kernels import layout as at
from flowsheet.properties.kernels.layout import FRACTIONS, SHARE, Table, Vector
from flowsheet.properties.kernels.settling import settle
from flowsheet.properties.kernels.stability import ALL_LIQUIDS, LIQUID, VAPOR, nearest_phase
from flowsheet.properties.kernels.starts import start_at_T
from flowsheet.properties.models import Model

# The tangent-plane distance, in RT, below which a trial phase is taken to form.
_UNSTABLE = -1e-11


class Flashed(NamedTuple):
    T: float
    P: float
    split: Table


def new_split(count: int, z: Vector) -> Table:
    return np.zeros((count, FRACTIONS + 2 * len(z)))


def one_phase(model: Model, z: Vector, T: float, P: float, vapor: bool) -> Table:
    split = new_split(1, z)
    split[0, SHARE], split[0, at.IS_VAPOR] = 1.0, vapor
    settle(model.table, z, T, P, split, at.GIVEN_T, 0.0)
    return split


def forming(
    model: Model, z: Vector, T: float, P: float, split: Table, boils: bool = True
) -> tuple[float, Table] | None:
    """If the split is not stable: by how much, and the split with one more phase, which has no share yet."""
    count, liquids = len(split), sum(split[:, at.PHASE_IS_LIQUID].tolist())
    tried = VAPOR * (boils and (model.is_cubic or liquids == count)) + LIQUID * (liquids < 1 + model.separates)
    if count == 3 or not tried:
        return None
    found = np.empty(split.shape[1])
    distance = nearest_phase(model.table, z, T, P, split, tried, found)
    if distance > _UNSTABLE or (found[at.PHASE_IS_LIQUID] and liquids == 2) or not (boils or found[at.PHASE_IS_LIQUID]):
        return None
    return distance, np.concatenate((split, found[None]))


def settled(model: Model, z: Vector, T: float, P: float, split: Table) -> Table | None:
    """At this T, without the phases that vanish."""
    while True:
        is_settled = settle(model.table, z, T, P, split, at.GIVEN_T, 0.0)[0]
        if is_settled and min(split[:, SHARE].tolist()) > 0:
            return split
        if is_settled:
            split = split[split[:, SHARE] > 0]
            split[:, SHARE] /= split[:, SHARE].sum()
        elif len(split) == 3:  # Two have become one.
            x = split[:, FRACTIONS : FRACTIONS + len(z)]
            split = np.delete(split, np.abs(x - np.roll(x, 1, axis=0)).max(axis=1).argmin(), axis=0)
        else:
            return None


def _stable(model: Model, z: Vector, T: float, P: float, split: Table, boils: bool = True) -> Table:
    for _ in range(6):
        grown = forming(model, z, T, P, split, boils)
        if grown is None or (found := settled(model, z, T, P, grown[1])) is None:
            break
        split = found
    return split


def _likely(model: Model, z: Vector, T: float, P: float) -> Table:
    """The vapor and the liquid that the estimates foretell; or else the one phase with less Gibbs energy."""
    split = new_split(2, z)
    if start_at_T(model.table, z, T, P, split, True) == 2:
        if (found := settled(model, z, T, P, split)) is not None and len(found) == 2:
            return found
        start_at_T(model.table, z, T, P, split, False)
    return split[:1]


def at_T(model: Model, z: Vector, T: float, P: float) -> Flashed:
    return Flashed(T, P, _stable(model, z, T, P, _likely(model, z, T, P)))


def liquids(model: Model, z: Vector, T: float, P: float) -> Table:
    """The one or two liquids that it would be if it could not boil."""
    split = one_phase(model, z, T, P, vapor=False)
    return _stable(model, z, T, P, split, boils=False) if split[0, at.PHASE_IS_LIQUID] else split


def nearest_liquid(model: Model, x: Vector, T: float, P: float) -> tuple[float, Vector]:
    """The tangent-plane distance and the mole fractions of the liquid that is nearest to forming in this one."""
    found = new_split(1, x)[0]
    if not model.separates:
        return np.inf, x
    distance = nearest_phase(model.table, x, T, P, one_phase(model, x, T, P, vapor=False), ALL_LIQUIDS, found)
    return distance, found[FRACTIONS : FRACTIONS + len(x)]


def at_h(model: Model, z: Vector, P: float, h: float, T: float) -> Flashed | None:
    """Newton's method on the temperature and the phases together, from those at `T`. None if it does not get there.

    So it crosses a boiling point, or the three-phase point of two components, where enthalpy jumps at one temperature.
    """
    split, coldest, hottest = _likely(model, z, T, P), T_LOWEST, T_HIGHEST
    below = None
    for trial in range(40):
        is_settled, T, _ = settle(model.table, z, T, P, split, at.GIVEN_H, h)
        if is_settled and (grown := forming(model, z, T, P, split)) is None:
            return Flashed(T, P, split)
        found = _with_new_phase(model, z, T, P, h, *grown) if is_settled and grown and trial < 20 else None
        if not found and below is not None and hottest - coldest < 3:
            # The phases of the cold side, with the one that forms on the hot side.
            heated = settled(model, z, hottest, P, below.copy())
            if heated is not None and (grown := forming(model, z, hottest, P, heated)):
                found = _with_new_phase(model, z, hottest, P, h, *grown)
        if found:
            T, _, split = found
            continue
        if hottest < 1.01 * T_LOWEST or coldest > 0.99 * T_HIGHEST:
            break
        T = T if coldest < T < hottest and trial < 3 else (coldest * hottest) ** 0.5
        split = at_T(model, z, T, P).split
        if split[:, SHARE] @ split[:, at.PHASE_H] < h:
            coldest, below = T, split.copy()
        else:
            hottest = T
    return None


def _with_new_phase(
    model: Model, z: Vector, T: float, P: float, h: float, distance: float, split: Table
) -> Flashed | None:
    """It starts from a small share, since Newton's method lets one grow freely and shrink only tenfold."""
    split[-1, SHARE] = min(-0.01 * distance, 0.01)
    split[:, SHARE] /= 1 + split[-1, SHARE]
    is_settled, T, _ = settle(model.table, z, T, P, split, at.GIVEN_H, h)
    return Flashed(T, P, split) if is_settled else None
