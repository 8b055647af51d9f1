"""Ways from a profile to a cascade's solution: Newton's method, and continuation where that does not reach."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flowsheet import SolveError
from flowsheet_units.columns.cascade import BOTTOMS, Balance, Cascade, Profile, Target
from flowsheet_units.columns.kernels import ONE, REBOILER_DUTY, REFLUX, TOP_VAPOR
from flowsheet_units.columns.mixture import Array, fractions

TOLERANCE = 1e-11
# A reflux of this many times the feed counts as total.
TOTAL_REFLUX = 1e4
_LARGEST_T_STEP, _LARGEST_LN_STEP = 30.0, 2.0
# The fall in the misses after which a Jacobian serves again.
_STILL_GOOD = 3e-3
_STRIDES, _SHORTEST_TIME = 60, 0.01


class Point(NamedTuple):
    profile: Profile
    balance: Balance
    misses: Array
    size: float


def point_at(cascade: Cascade, targets: Sequence[Target], profile: Profile) -> Point | None:
    try:
        balance = cascade.balance(profile)
    except (SolveError, ArithmeticError, ValueError):
        return None
    misses = np.concatenate([balance.misses[cascade.binding], [target.miss(balance.summary) for target in targets]])
    size = math.sqrt(misses @ misses)
    return Point(profile, balance, misses, size) if math.isfinite(size) else None


def _has_two_phases(point: Point) -> bool:
    """An equation of state also balances with one phase taken twice, where every K is 1 and nothing is latent."""
    stages, values = len(point.profile.T), point.balance.tables[:, 0]
    gaps = np.abs(values[:stages] - values[stages : 2 * stages])
    return not ((gaps[:, :-1].max(axis=-1) < 1e-2) & (gaps[:, -1] < 100)).any()


def with_bubble(cascade: Cascade, targets: Sequence[Target]) -> list[Target]:
    """The first bubble in a total condenser needs a size, though any will do."""
    return [*targets, *[Target(cascade.pick(TOP_VAPOR), cascade.pick(REFLUX), 1.0)] * cascade.total]


def newton(
    cascade: Cascade, targets: Sequence[Target], start: Profile, steps: int, tolerance: float = TOLERANCE
) -> Profile | None:
    targets = with_bubble(cascade, targets)
    return newton_from(cascade, targets, point_at(cascade, targets, start), steps, tolerance)


def newton_from(
    cascade: Cascade, targets: Sequence[Target], point: Point | None, steps: int, tolerance: float
) -> Profile | None:
    """Each step moves the stripping factors, and the flows follow from the component balances."""
    from scipy.sparse.linalg import splu

    (stages, count), setbacks = cascade.feeds.shape, 0
    factors, before = None, np.inf
    for _ in range(steps):
        if point is None or np.abs(point.misses).max() < tolerance / 100:
            break
        profile = point.profile
        try:
            if factors is None or point.size > _STILL_GOOD * before:
                factors = splu(cascade.jacobian(profile, point.balance, targets))
            step, before = factors.solve(-point.misses), point.size
        except (RuntimeError, SolveError, ArithmeticError, ValueError):
            break
        if not np.isfinite(step).all():
            break
        of_stages, of_draws = step[: stages * (2 * count + 1)].reshape(stages, -1), step[stages * (2 * count + 1) :]
        of_stripping, of_T = of_stages[:, count:-1] - of_stages[:, :count], of_stages[:, -1]
        largest = max(np.abs(of_stripping).max(), np.abs(of_draws).max(initial=0.0))
        share = 1 / max(1.0, largest / _LARGEST_LN_STEP, np.abs(of_T).max() / _LARGEST_T_STEP)
        is_close, ln_stripping = np.abs(point.misses).max() < tolerance, np.log(profile.vapor / profile.liquid)
        for _ in range(1 if is_close else 5):
            T = np.maximum(profile.T + share * of_T, 20.0)
            draws = profile.draws + share * of_draws
            if cascade.reflux.shares:  # What a decanter returns depends on the flows.
                factors_of_flows = np.exp(np.clip(share * of_stages[:, :-1], -_LARGEST_LN_STEP, _LARGEST_LN_STEP))
                liquid, vapor = np.hsplit(np.hstack(profile[:2]) * factors_of_flows, 2)
                moved = Profile(liquid, vapor, T, draws)
            else:
                moved = cascade.balanced(ln_stripping + share * of_stripping, T, draws)
            trial = point_at(cascade, targets, moved)
            if trial and (trial.size < point.size or np.abs(trial.misses).max() < np.abs(point.misses).max() / 2):
                break
            share /= 3
        else:
            setbacks += 1
            if is_close or setbacks > 4:
                break
        point = trial
        if is_close:
            break
    if point is None or np.abs(point.misses).max() >= tolerance or not _has_two_phases(point):
        return None
    return point.profile


def by_settling(cascade: Cascade, targets: Sequence[Target], start: Profile) -> Profile | None:
    """Give the stages holdup and let them settle in ever longer steps of time (pseudo-transient continuation).

    This moves a composition front along the column, where Newton's method only crawls.
    """
    from scipy.sparse import csc_matrix
    from scipy.sparse.linalg import splu

    closed, (stages, count) = with_bubble(cascade, targets), start.liquid.shape
    width, rows = 2 * count + 1, np.repeat(cascade.rows[:, :count], count)
    columns = np.tile(width * np.arange(stages)[:, None] + np.arange(count), count).ravel()
    point, time, stuck = point_at(cascade, closed, start), 3.0, 0
    for _ in range(150):
        # A start that is far from equilibrium needs its first steps, however short the time.
        time, stuck = max(time, _SHORTEST_TIME), stuck + (time < _SHORTEST_TIME)
        if point is None or stuck > 12:
            break
        if point.size < 1e-8:
            return newton(cascade, targets, point.profile, 10)
        liquid, vapor, T, draws = point.profile
        try:
            jacobian = cascade.jacobian(point.profile, point.balance, closed)
            holdup = csc_matrix(((np.eye(count) - fractions(liquid)[:, None]).ravel(), (rows, columns)), jacobian.shape)
            step = splu(jacobian - holdup / time).solve(-point.misses)
        except (RuntimeError, SolveError, ArithmeticError, ValueError):
            break
        of_stages, of_draws = step[: stages * width].reshape(stages, -1), step[stages * width :]
        bulk = np.hstack([fractions(liquid), fractions(vapor)]) * of_stages[:, :-1]
        change = max(np.abs(bulk).max() / 0.3, np.abs(of_stages[:, -1]).max() / 15, np.abs(of_draws).max(initial=0.0))
        of_stages, of_draws = of_stages / max(change, 1.0), of_draws / max(change, 1.0)
        of_flows = of_stages[:, :-1]
        factors = np.where(of_flows > 0, 1 + of_flows, np.maximum(1 + of_flows, 0.1 * np.exp(np.maximum(of_flows, -5))))
        moved = Profile(liquid * factors[:, :count], vapor * factors[:, count:], T + of_stages[:, -1], draws + of_draws)
        point, time = point_at(cascade, closed, moved), min(time * float(np.clip(0.5 / change, 0.3, 4.0)), 1e14)
    return None


def _follow(
    problem: Callable[[float], tuple[Cascade, Sequence[Target]]], profile: Profile, strides: int = _STRIDES
) -> tuple[Profile, bool]:
    """From the solution of problem(0) toward that of problem(1): the last one found, and whether it is the end."""
    done, stride = 0.0, 0.25
    for _ in range(strides):
        ahead = min(done + stride, 1.0)
        found = newton(*problem(ahead), profile, *((25, TOLERANCE) if ahead == 1 else (12, 1e-5)))
        if found is None:
            stride = (ahead - done) / 3
        elif ahead == 1:
            return found, True
        else:
            profile, done, stride = found, ahead, 2 * stride
        if stride < 1e-3 or profile.liquid[0].sum() > TOTAL_REFLUX:
            break
    return profile, False


def by_efficiency(cascade: Cascade, targets: Sequence[Target], start: Profile) -> Profile | None:
    """Poor trays make an easy column, with no sharp fronts. Improve them step by step."""

    def problem(t: float) -> tuple[Cascade, Sequence[Target]]:
        efficiency = cascade.efficiency.copy()
        efficiency[1:-1] *= min(0.3, 2 / len(efficiency)) ** (1 - t)
        return replace(cascade, efficiency=efficiency), targets

    if (easy := newton(*problem(0.0), start, 40, 1e-5)) is None:
        return None
    profile, arrived = _follow(problem, easy)
    return profile if arrived else None


def by_targets(
    cascade: Cascade, targets: Sequence[Target], start: Profile, strides: int = _STRIDES
) -> tuple[Profile, bool]:
    """From a solved column, move each target from what that column gives to what is asked."""
    summary = cascade.summary(start)

    def moved(target: Target, t: float) -> Target:
        now = float(target.reached(summary))
        value = now * (1 - t) + target.value * t if target.is_duty else now ** (1 - t) * target.value**t
        return target._replace(value=value)

    return _follow(lambda t: (cascade, [moved(target, t) for target in targets]), start, strides)


def by_another(cascade: Cascade, target: Target, draws: Sequence[Target], start: Profile) -> Profile | None:
    """For a reboiled stripper: move its duty, or its bottoms flow, until its one specification is passed.

    With a wide boiling range the boil-up falls and rises again as less is left in the bottoms, so it is no guide.
    """
    summary = cascade.summary(start)
    is_above = bool(target.miss(summary) > 0)
    for weights, first in ((cascade.pick(REBOILER_DUTY), 0.04), (cascade.flow(BOTTOMS), -0.02)):
        other = Target(weights, cascade.pick(ONE), 1.0)
        profile, value, step = start, float(other.reached(summary)), -first if is_above else first
        for _ in range(_STRIDES):
            if abs(step) < 1e-6:
                break
            held = [other._replace(value=value * (1 + step)), *draws]
            found = newton(cascade, held, profile, 15, 1e-7) or by_settling(cascade, held, profile)
            if found and bool(target.miss(cascade.summary(found)) > 0) == is_above:
                profile, value = found, value * (1 + step)
            elif found and (met := newton(cascade, [target, *draws], found, 15)):
                return met
            else:
                step /= 2
    return None
