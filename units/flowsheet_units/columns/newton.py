"""Solving a cascade: Newton's method, and continuation where that does not reach."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flowsheet import SolveError
from flowsheet_units.columns.cascade import REFLUX, TOP_VAPOR, Cascade, Profile, Target
from flowsheet_units.columns.mixture import Array, fractions
from flowsheet_units.columns.start import Operation, Sketch

TOLERANCE = 1e-11
# A reflux of this many times the feed counts as total.
TOTAL_REFLUX = 1e4
_LARGEST_T_STEP, _LARGEST_LN_STEP = 30.0, 2.0
# The largest miss of a profile that counts as nearby, and the fall in the misses after which a Jacobian serves again.
_NEARBY, _STILL_GOOD = 0.25, 3e-3
_ALL_BUT_THE_SAME = 1e-4


class Found(NamedTuple):
    """A profile that meets the targets; or else the nearest that is a column at all; or else a guess."""

    profile: Profile
    meets_targets: bool
    is_column: bool
    # By how much the nearest column misses each target, or a guess every equation.
    misses: Sequence[float] = ()


class _Point(NamedTuple):
    profile: Profile
    properties: Array
    summary: Array
    misses: Array
    size: float


def _point(cascade: Cascade, targets: Sequence[Target], profile: Profile) -> _Point | None:
    try:
        properties = cascade.properties_of(profile)
    except (SolveError, ArithmeticError, ValueError):
        return None
    of_stages, summary = cascade.equations(profile, properties)
    misses = np.concatenate([of_stages[cascade.binding()], [target.miss(summary) for target in targets]])
    size = float(np.linalg.norm(misses))
    return _Point(profile, properties, summary, misses, size) if np.isfinite(size) else None


def _has_two_phases(properties: Array) -> bool:
    """An equation of state also balances with one phase taken twice, where every K is 1 and nothing is latent."""
    alike = np.abs(properties[:, :-2]).max(axis=-1) < 1e-2
    return not (alike & (np.abs(properties[:, -1] - properties[:, -2]) < 100)).any()


def _closed(cascade: Cascade, targets: Sequence[Target]) -> list[Target]:
    """The first bubble in a total condenser needs a size, though any will do."""
    return [*targets, *[Target(cascade.pick(TOP_VAPOR), cascade.pick(REFLUX), 1.0)] * cascade.total]


def newton(
    cascade: Cascade, targets: Sequence[Target], start: Profile, steps: int, tolerance: float = TOLERANCE
) -> Profile | None:
    targets = _closed(cascade, targets)
    return _newton(cascade, targets, _point(cascade, targets, start), steps, tolerance)


def _newton(
    cascade: Cascade, targets: Sequence[Target], point: _Point | None, steps: int, tolerance: float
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
                factors = splu(cascade.jacobian(profile, point.properties, point.summary, targets))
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
            moved = cascade.balanced(ln_stripping + share * of_stripping, T, profile.draws + share * of_draws)
            trial = _point(cascade, targets, moved)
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
    if point is None or np.abs(point.misses).max() >= tolerance or not _has_two_phases(point.properties):
        return None
    return point.profile


def _by_settling(cascade: Cascade, targets: Sequence[Target], start: Profile) -> Profile | None:
    """Give the stages holdup and let them settle in ever longer steps of time (pseudo-transient continuation).

    This moves a composition front along the column, where Newton's method only crawls.
    """
    from scipy.sparse import csc_matrix
    from scipy.sparse.linalg import splu

    closed, (stages, count) = _closed(cascade, targets), start.liquid.shape
    width, binding = 2 * count + 1, cascade.binding()
    rows = np.repeat((np.cumsum(binding).reshape(binding.shape) - 1)[:, :count], count)
    columns = np.tile(width * np.arange(stages)[:, None] + np.arange(count), count).ravel()
    point, time = _point(cascade, closed, start), 3.0
    for _ in range(150):
        if point is None or time < 1e-3:
            break
        if point.size < 1e-8:
            return newton(cascade, targets, point.profile, 10)
        liquid, vapor, T, draws = point.profile
        try:
            jacobian = cascade.jacobian(point.profile, point.properties, point.summary, closed)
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
        point, time = _point(cascade, closed, moved), min(time * float(np.clip(0.5 / change, 0.3, 4.0)), 1e14)
    return None


def _follow(problem: Callable[[float], tuple[Cascade, Sequence[Target]]], profile: Profile) -> tuple[Profile, bool]:
    """From the solution of problem(0) toward that of problem(1): the last one found, and whether it is the end."""
    done, stride = 0.0, 0.25
    for _ in range(60):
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


def _by_efficiency(cascade: Cascade, targets: Sequence[Target], start: Profile) -> Profile | None:
    """Poor trays make an easy column, with no sharp fronts. Improve them step by step."""

    def problem(t: float) -> tuple[Cascade, Sequence[Target]]:
        efficiency = cascade.efficiency.copy()
        efficiency[1:-1] *= min(0.3, 2 / len(efficiency)) ** (1 - t)
        return replace(cascade, efficiency=efficiency), targets

    if (easy := newton(*problem(0.0), start, 40, 1e-5)) is None:
        return None
    profile, arrived = _follow(problem, easy)
    return profile if arrived else None


def _by_targets(cascade: Cascade, targets: Sequence[Target], start: Profile) -> tuple[Profile, bool]:
    """From a solved column, move each target from what that column gives to what is asked."""
    summary = cascade.summary(start)

    def moved(target: Target, t: float) -> Target:
        now = float(target.reached(summary))
        value = now * (1 - t) + target.value * t if target.is_duty else now ** (1 - t) * target.value**t
        return target._replace(value=value)

    return _follow(lambda t: (cascade, [moved(target, t) for target in targets]), start)


def _plain_column(sketch: Sketch, operation: Operation, draws: Sequence[Target], start: Profile) -> Profile | None:
    cascade, plain = sketch.cascade, [*sketch.plain_targets(operation), *draws]
    return (
        newton(cascade, plain, start, 15)
        or _by_settling(cascade, plain, start)
        or _by_efficiency(cascade, plain, start)
    )


def from_nearby(cascade: Cascade, targets: Sequence[Target], earlier: Found) -> Found | None:
    """From an earlier solve, if that is of a column so much alike that it leads to the same answer.

    One that fell well short of its targets is not searched again for all but the same feed and targets.
    """
    start, reach = earlier.profile, _NEARBY
    if start.liquid.shape != cascade.feeds.shape or len(start.draws) != len(cascade.draws):
        return None
    if not earlier.is_column:
        point = _point(cascade, _closed(cascade, targets), start)
        if point is None or len(point.misses) != len(earlier.misses):
            return None
        return earlier if np.allclose(point.misses, earlier.misses, _ALL_BUT_THE_SAME, _ALL_BUT_THE_SAME) else None
    if not earlier.meets_targets:
        summary, reach = cascade.summary(start), _ALL_BUT_THE_SAME
        misses = np.array([target.miss(summary) for target in targets])
        same = len(misses) == len(earlier.misses) and np.abs(misses - earlier.misses).max() < reach
        if not same or np.abs(misses).max() < 100 * reach:
            return None
        start = cascade.balanced(np.log(start.vapor / start.liquid), start.T, start.draws)
        targets = [target._replace(value=float(target.reached(summary))) for target in targets]
    closed = _closed(cascade, targets)
    point = _point(cascade, closed, start)
    if point is None or np.abs(point.misses).max() >= reach:
        return None
    found = _newton(cascade, closed, point, 12, TOLERANCE) if earlier.meets_targets else start
    return found and earlier._replace(profile=found)


def solve(cascade: Cascade, targets: Sequence[Target], draws: Sequence[Target], side_flows: Sequence[float]) -> Found:
    """`draws` are the targets of the side draws, and `side_flows` an estimate of them in moles."""
    sketch, wanted = Sketch(cascade, side_flows), [*targets, *draws]
    operation = sketch.operation(targets)
    start = sketch.profile(operation)
    found = newton(cascade, wanted, start, 20)
    # Holding a composition fixed from the first instant has no smooth path in time.
    can_settle = all(map(cascade.is_of_flows, targets))
    if not found and can_settle:
        found = _by_settling(cascade, wanted, start)
    if found:
        return Found(found, True, True)
    nearest: list[tuple[float, Found]] = []
    for other in sketch.variations(operation):
        if column := _plain_column(sketch, other, draws, start if other is operation else sketch.profile(other)):
            column, arrived = _by_targets(cascade, wanted, column)
            if arrived:
                return Found(column, True, True)
            if can_settle and not nearest and (found := _by_settling(cascade, wanted, column)):
                return Found(found, True, True)
            summary = cascade.summary(column)
            short = Found(column, False, True, [float(target.miss(summary)) for target in wanted])
            weights = [10 if cascade.is_of_flows(target) else 1 for target in wanted]
            nearest.append((float(np.linalg.norm(np.multiply(short.misses, weights))), short))
            if summary[REFLUX] > TOTAL_REFLUX / 100:
                return short
    if nearest:
        return min(nearest, key=lambda pair: pair[0])[1]
    guess = _point(cascade, _closed(cascade, wanted), start)
    return Found(start, False, False, guess.misses.tolist() if guess else ())
