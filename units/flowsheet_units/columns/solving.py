"""Solving a cascade: which start and which method come after which."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from flowsheet_units.columns.cascade import Cascade, Profile, Target
from flowsheet_units.columns.decanting import decanted
from flowsheet_units.columns.kernels import REFLUX
from flowsheet_units.columns.mixture import fractions
from flowsheet_units.columns.newton import (
    TOLERANCE,
    TOTAL_REFLUX,
    by_another,
    by_efficiency,
    by_settling,
    by_targets,
    newton,
    newton_from,
    point_at,
    with_bubble,
)
from flowsheet_units.columns.start import Operation, Sketch
from flowsheet_units.columns.wide_boiling import flashed, swept

# The largest miss of a profile that counts as nearby.
_NEARBY = 0.25
_ALL_BUT_THE_SAME = 1e-4
# Where stages hold only a trace of a second liquid, Newton's method cannot better the flashes, and this is enough.
_BY_FLASHES = 1e-7


class Found(NamedTuple):
    """A profile that meets the targets; or else the nearest that is a column at all; or else a guess."""

    profile: Profile
    meets_targets: bool
    is_column: bool
    # By how much the nearest column misses each target, or a guess every equation.
    misses: Sequence[float] = ()
    two_liquids: bool = False


def _plain_column(sketch: Sketch, operation: Operation, draws: Sequence[Target], start: Profile) -> Profile | None:
    cascade, plain = sketch.cascade, [*sketch.plain_targets(operation), *draws]
    return (
        newton(cascade, plain, start, 15) or by_settling(cascade, plain, start) or by_efficiency(cascade, plain, start)
    )


def from_nearby(cascade: Cascade, targets: Sequence[Target], earlier: Found) -> Found | None:
    """From an earlier solve, if that is of a column so much alike that it leads to the same answer.

    One that fell well short of its targets is not searched again for all but the same feed and targets.
    """
    start, reach = earlier.profile, _NEARBY
    if start.liquid.shape != cascade.feeds.shape or len(start.draws) != len(cascade.draws):
        return None
    if not earlier.is_column:
        point = point_at(cascade, with_bubble(cascade, targets), start)
        if point is None or len(point.misses) != len(earlier.misses):
            return None
        return earlier if np.allclose(point.misses, earlier.misses, _ALL_BUT_THE_SAME, _ALL_BUT_THE_SAME) else None
    if not earlier.meets_targets:
        summary, reach = cascade.summary(start), _ALL_BUT_THE_SAME
        misses = np.array([target.miss(summary) for target in targets])
        same = len(misses) == len(earlier.misses) and np.abs(misses - earlier.misses).max() < reach
        if not same or np.abs(misses).max() < 100 * reach:
            return None
        if cascade.reflux.shares:
            return None
        start = cascade.balanced(np.log(start.vapor / start.liquid), start.T, start.draws)
        targets = [target._replace(value=float(target.reached(summary))) for target in targets]
    closed = with_bubble(cascade, targets)
    point = point_at(cascade, closed, start)
    if point is None or np.abs(point.misses).max() >= reach:
        return None
    found = newton_from(cascade, closed, point, 12, TOLERANCE) if earlier.meets_targets else start
    return found and earlier._replace(profile=found)


def _from_nothing(
    cascade: Cascade, targets: Sequence[Target], draws: Sequence[Target], side_flows: Sequence[float]
) -> Found:
    sketch, wanted = Sketch(cascade, side_flows), [*targets, *draws]
    operation = sketch.operation(targets)
    # Holding a composition fixed from the first instant has no smooth path in time.
    can_settle, starts = all(map(cascade.is_of_flows, targets)), []
    ways: list[Callable[[], tuple[Operation, Profile] | None]] = [
        lambda: (operation, sketch.profile(operation)),
        lambda: flashed(sketch, operation, targets),
    ]
    for way in ways if cascade.condenser or cascade.reboiler else reversed(ways):
        if first := way():
            starts.append(first)
            if found := newton(cascade, wanted, first[1], 20) or (
                can_settle and by_settling(cascade, wanted, first[1])
            ):
                return Found(found, True, True)
    nearest: list[tuple[float, Found]] = []
    others = ((other, sketch.profile(other)) for other in islice(sketch.variations(operation), 1, None))
    for other, start in chain(starts, others):
        if column := _plain_column(sketch, other, draws, start):
            column, arrived = by_targets(cascade, wanted, column)
            if arrived:
                return Found(column, True, True)
            if can_settle and not nearest and (found := by_settling(cascade, wanted, column)):
                return Found(found, True, True)
            is_stripper = can_settle and not nearest and cascade.reboiler and not cascade.condenser
            if is_stripper and (found := by_another(cascade, targets[0], draws, column)):
                return Found(found, True, True)
            summary = cascade.summary(column)
            short = Found(column, False, True, [float(target.miss(summary)) for target in wanted])
            weights = [10 if cascade.is_of_flows(target) else 1 for target in wanted]
            nearest.append((float(np.linalg.norm(np.multiply(short.misses, weights))), short))
            if summary[REFLUX] > TOTAL_REFLUX / 100:
                return short
    if nearest:
        return min(nearest, key=lambda pair: pair[0])[1]
    return _guess(cascade, wanted, starts[0][1])


def _with_decanter(
    cascade: Cascade, targets: Sequence[Target], draws: Sequence[Target], side_flows: Sequence[float]
) -> Found:
    """From a boil-up at which the entrainer is in excess. With too little of it the decanter runs out of one liquid.

    A column that dries the entrainer itself needs more boil-up than that, and far more for a trace in a cold feed.
    """
    wanted, can_settle = [*targets, *draws], all(map(cascade.is_of_flows, targets))
    has_steam = not cascade.reboiler or (can_settle and cascade.feed_vapor[-2:].any())
    if has_steam and (found := _from_plain_reflux(cascade, targets, draws, side_flows)):
        return Found(found, True, True)
    for share in (0.6, 0.3, 1.5, 30.0):
        start, plain = decanted(cascade, targets, side_flows, share)
        if column := by_settling(cascade, [*plain, *draws], start):
            # A front moves past the kinks where stages gain a liquid far sooner in time than by Newton's method.
            if can_settle and (found := by_settling(cascade, wanted, column)):
                return Found(found, True, True)
            nearest, arrived = by_targets(cascade, wanted, column, strides=20)
            summary = cascade.summary(nearest)
            return Found(nearest, arrived, True, [float(target.miss(summary)) for target in wanted])
    return _guess(cascade, wanted, start)


def _from_plain_reflux(
    cascade: Cascade, targets: Sequence[Target], draws: Sequence[Target], side_flows: Sequence[float]
) -> Profile | None:
    """Where live steam fixes the vapor, the same column with a reflux ratio for its decanter is near enough."""
    outlets = [cascade.outlets[0]._replace(draw=True), *cascade.outlets[1:]]
    plain = replace(cascade, outlets=outlets, reflux=cascade.reflux._replace(shares=None), two_liquids=False)
    for ratio in (0.5, 0.05, 3.0):
        found = solve(plain, [*targets, Target(plain.pick(REFLUX), plain.overhead(), ratio)], draws, side_flows, None)
        if found.is_column:
            liquid = found.profile.liquid.copy()
            liquid[0] *= 1 + np.exp(found.profile.draws[0])
            start = found.profile._replace(liquid=liquid, draws=found.profile.draws[1:])
            if column := by_settling(cascade, [*targets, *draws], start):
                return column
    return None


def _guess(cascade: Cascade, targets: Sequence[Target], start: Profile) -> Found:
    guess = point_at(cascade, with_bubble(cascade, targets), start)
    return Found(start, False, False, guess.misses.tolist() if guess else ())


def solve(
    cascade: Cascade,
    targets: Sequence[Target],
    draws: Sequence[Target],
    side_flows: Sequence[float],
    earlier: Found | None,
) -> Found:
    """`draws` are the targets of the side draws and pump-arounds, and `side_flows` an estimate of them in moles.

    It is first solved with one liquid on each stage, which is quicker, and again with two if any stage has two.
    """
    wanted, package = [*targets, *draws], cascade.mixture.equilibrium
    with_two = replace(cascade, two_liquids=True)
    if cascade.reflux.shares or (earlier and earlier.two_liquids):
        found = earlier and from_nearby(with_two, wanted, earlier)
        if found or cascade.reflux.shares:
            return (found or _with_decanter(with_two, targets, draws, side_flows))._replace(two_liquids=True)
    found = (earlier and from_nearby(cascade, wanted, earlier)) or _from_nothing(cascade, targets, draws, side_flows)
    if not cascade.mixture.may_separate:
        return found
    x, T = fractions(found.profile.liquid), found.profile.T.tolist()
    states = [*zip(T, cascade.P.tolist(), x, strict=True), (cascade.reflux.leaving_T(T[0]), cascade.P[0], x[0])]
    if not any(package.second_liquid(*state) for state in states):
        return found
    if found.meets_targets and (again := _with_second_liquid(with_two, wanted, found.profile)):
        return Found(again, True, True)._replace(two_liquids=True)
    return _from_nothing(with_two, targets, draws, side_flows)._replace(two_liquids=True)


def _with_second_liquid(cascade: Cascade, targets: Sequence[Target], start: Profile) -> Profile | None:
    """A liquid that is all but insoluble in the first cannot grow in steps from what that holds, and needs flashes."""
    if found := newton(cascade, targets, start, 20):
        return found
    for profile in swept(cascade, start):
        if found := newton(cascade, targets, profile, 20):
            return found
        if (point := point_at(cascade, targets, profile)) and np.abs(point.misses).max() < _BY_FLASHES:
            return profile
    return by_settling(cascade, targets, start)
