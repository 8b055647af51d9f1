"""Flashes at a given vapor fraction, bubble and dew points among them. The vapor is the first phase of each split."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from flowsheet.properties import flashes
from flowsheet.properties.flashes import Flashed
from flowsheet.properties.kernels import layout as at
from flowsheet.properties.kernels.layout import FRACTIONS, SHARE, Table, Vector
from flowsheet.properties.kernels.settling import settle
from flowsheet.properties.kernels.starts import start_saturated
from flowsheet.properties.models import Model
from flowsheet.properties.roots import bracketed_root

# A bubble or dew point is approached to this vapor fraction by a search, and from there by Newton's method.
_EDGE = 1e-7
# Below this share of its critical temperature a second liquid would be frozen, and is not searched for.
_FROZEN = 0.35


class _Lost(Exception):
    """A flash within a search has failed."""


def at_share(model: Model, z: Vector, V: float, T: float | None = None, P: float | None = None) -> Flashed | None:
    """At a vapor fraction and one of T and P."""
    given = at.SHARE_AT_P if T is None else at.SHARE_AT_T
    found = last = _with_one_liquid(model, z, V, T or P or 0.0, given)
    for _ in range(3):
        if found is None:
            break
        if (grown := flashes.forming(model, z, *found)) is None or grown[0] > -1e-9:
            return found
        found = _with_other_liquid(model, z, V, found._replace(split=grown[1]), given)
    start = last or _estimated(model, z, V, T or P or 0.0, given, 0)
    if not (last or _may_part(model, z, start.T)):
        return None
    try:
        return _by_pressure(model, z, V, start) if T else _by_enthalpy(model, z, V, start)
    except _Lost:
        return None


def _may_part(model: Model, z: Vector, T: float) -> bool:
    """Whether two liquids might boil near T, where one solution of them would not."""
    own = [c for c, n in zip(model.components, z * model.table[at.SEPARATES, : len(z)], strict=True) if n]
    is_molten = any(c.critical and _FROZEN * c.critical.T < T for c in own)
    return bool(model.separates and is_molten and np.count_nonzero(z) > 1)


def _settled(model: Model, z: Vector, start: Flashed, given: int) -> Flashed | None:
    """With the first phase's share as it is, if that stays a vapor beside denser phases."""
    split = start.split.copy()
    is_settled, T, P = settle(model.table, z, start.T, start.P, split, given, split[0, SHARE])
    vapor, *others = split[:, at.PHASE_PACKING].tolist()
    is_vapor = not split[0, at.PHASE_IS_LIQUID] and 1.0001 * vapor < min(others)
    return Flashed(T, P, split) if is_settled and is_vapor else None


def _estimated(model: Model, z: Vector, V: float, value: float, given: int, rounds: int) -> Flashed:
    split = flashes.new_split(2, z)
    split[0, SHARE], split[1, SHARE], split[0, at.IS_VAPOR] = V, 1 - V, 1.0
    return Flashed(*start_saturated(model.table, z, value, split, given == at.SHARE_AT_P, rounds), split)


def _with_one_liquid(model: Model, z: Vector, V: float, value: float, given: int) -> Flashed | None:
    """Near a critical point, it is approached from a lower T or P."""
    finds_T, rounds = given == at.SHARE_AT_P, 1 if model.is_cubic else 4
    for distance in (0.0, 0.5, 1.5, 3.0) if finds_T else (0.0, 0.05, 0.15, 0.4):
        if found := _settled(model, z, _estimated(model, z, V, value * math.exp(-distance), given, rounds), given):
            break
    else:
        return None
    step, slope, ratios = distance / 2, np.zeros(len(z) + 1), slice(FRACTIONS + len(z), None)
    while distance:
        step = min(step, distance)
        split, nearer_value = found.split.copy(), value * math.exp(step - distance)
        split[1, ratios] += step * slope[:-1]
        other = (found.T if finds_T else found.P) * math.exp(step * slope[-1])
        start = Flashed(other, nearer_value, split) if finds_T else Flashed(nearer_value, other, split)
        if nearer := _settled(model, z, start, given):
            moved = math.log(nearer.T / found.T if finds_T else nearer.P / found.P)
            slope = np.append(nearer.split[1, ratios] - found.split[1, ratios], moved) / step
            found, distance, step = nearer, distance - step, step * 1.5
        elif (step := step / 3) < (1e-3 if finds_T else 1e-4):
            return None
    return found


def _with_other_liquid(model: Model, z: Vector, V: float, grown: Flashed, given: int) -> Flashed | None:
    """At a dew point it forms before the liquid that was found. Elsewhere that liquid parts in two, or gives way."""
    T, P, split = grown
    if len(split) != 3:
        return None
    other = split[[0, 2]]
    other[1, SHARE] = 1 - V
    if V == 1:
        return _settled(model, z, Flashed(T, P, other), given)
    x = split[1, FRACTIONS : FRACTIONS + len(z)].copy()
    parted = flashes.liquids(model, x, T, P)
    if len(parted) < 2:
        return _settled(model, z, Flashed(T, P, other), given)
    parted[:, SHARE] *= 1 - V
    split = np.concatenate((split[:1], parted))
    for row in split:
        row[FRACTIONS + len(z) :] = -model.ln_phi(T, P, row[FRACTIONS : FRACTIONS + len(z)], row[at.IS_VAPOR] > 0)
    return _settled(model, z, Flashed(T, P, split), given) or _settled(model, z, Flashed(T, P, other), given)


def vapor_first(split: Table) -> tuple[Table, bool]:
    """From the least dense phase, and whether that is a vapor beside the others."""
    split = split[split[:, at.PHASE_PACKING].argsort(kind="stable")]
    return split, not split[0, at.PHASE_IS_LIQUID]


def _root(excess: Callable[[float], float], x: float, step: float) -> float:
    """Of a rising function, in ever longer steps from x."""
    value = excess(x)
    for _ in range(12):
        other = x - math.copysign(step, value)
        if (other_value := excess(other)) * value <= 0:
            return bracketed_root(excess, x, other, value, other_value)
        x, value, step = other, other_value, 2 * step
    raise _Lost


def _by_enthalpy(model: Model, z: Vector, V: float, start: Flashed) -> Flashed:
    """Slow but sure: the vapor fraction rises with enthalpy, whatever the liquids do."""
    target, (T, P, _) = min(max(V, _EDGE), 1 - _EDGE), start
    nearest: list[tuple[float, Flashed]] = []

    def excess(h: float) -> float:
        nonlocal T
        if (found := flashes.at_h(model, z, P, h, T)) is None:
            raise _Lost
        (split, has_vapor), T = vapor_first(found.split), found.T
        miss = float(split[0, SHARE]) * has_vapor - target
        if has_vapor and len(split) > 1:
            nearest.append((abs(miss), Flashed(T, P, split)))
        return 0.0 if abs(miss) < _EDGE / 2 else miss

    first = flashes.at_T(model, z, T, P).split
    _root(excess, float(first[:, SHARE] @ first[:, at.PHASE_H]), 1000.0)
    miss, found = min(nearest, key=lambda pair: pair[0], default=(1.0, start))
    split = found.split[[0, 1 + int(found.split[1:, SHARE].argmax())]] if V == 1 else found.split
    split[1:, SHARE] *= (1 - V) / split[1:, SHARE].sum()
    split[0, SHARE] = V
    if miss > 1e-3 or (exact := _settled(model, z, found._replace(split=split), at.SHARE_AT_P)) is None:
        raise _Lost
    return exact


def _by_pressure(model: Model, z: Vector, V: float, start: Flashed) -> Flashed:
    def at_P(ln_P: float) -> Flashed:
        if (found := at_share(model, z, V, P=math.exp(ln_P))) is None:
            raise _Lost
        return found

    return at_P(_root(lambda ln_P: at_P(ln_P).T - start.T, math.log(start.P), 0.1))._replace(T=start.T)
