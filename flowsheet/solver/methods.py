"""The convergence methods. Each moves tears, demands and specs together.

All stop on one test: the step that the linear model still asks for, which is the error, is within the tolerance. A
small change per pass is not enough, since a loop that is slowly filling shows one too.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flowsheet.errors import SolveError
from flowsheet.solver.cycle import ROOM, Cycle, Point, Vector
from flowsheet.solver.jacobian import Jacobian, linearize

_MOST_NEWTON_STEPS = 60
# Jacobians without the mismatch halving, after which Newton's method gives up on units that complain.
_IDLE_JACOBIANS = 8
_ANDERSON_MEMORY = 8
_SMALL_MOVE = 0.02
# A move of this many times a coordinate's size is beyond any linear model.
_WILD = 5.0
_BOLD_ROOM = 1e-3
# Passes without a new least mismatch, after which substitution gives up.
_PATIENCE = 200


class Attempt(NamedTuple):
    """Where a method stopped. A point that is `closed` may still be one of many; see the Jacobian's free direction."""

    point: Point
    jacobian: Jacobian | None
    closed: bool

    @property
    def converged(self) -> bool:
        return self.closed and self.jacobian is not None and self.jacobian.free_direction is None


def _size(vector: Vector, scale: Vector) -> float:
    return float(np.abs(vector / scale).max())


def _is_closed(point: Point, jacobian: Jacobian, step: Vector, tolerance: float) -> bool:
    if point.mismatch > tolerance:
        return False
    return jacobian.free_direction is not None or _size(step, point.fine_scale) <= tolerance


def _spec_rows(cycle: Cycle, point: Point) -> dict[str, int]:
    spans = cycle.spans(point) if cycle.specs else {}
    return {wire: spans[wire].start for wire in cycle.specs if wire not in point.held}


def _within_limits(cycle: Cycle, point: Point, jacobian: Jacobian, step: Vector) -> tuple[Vector, bool]:
    """Shorten the specs' moves to what is allowed, and move everything else to suit.

    A loop that keeps all that it is given has no state to suit too much make-up. So that goes the whole way at once.
    """
    specs = _spec_rows(cycle, point)
    rows = list(specs.values())
    wanted = (point.x + step)[rows]
    allowed = np.array([cycle.limited(wire, point.x[row], point.x[row] + step[row]) for wire, row in specs.items()])
    if (allowed == wanted).all():
        return step, False
    responses = np.array([jacobian.step((np.arange(len(step)) == row).astype(float)) for row in rows]).T
    scale = point.scale[rows]
    weights = np.linalg.lstsq(responses[rows] / scale[:, None], (allowed - wanted) / scale, rcond=None)[0]
    if _size(suiting := responses @ weights, point.scale) > _WILD and (allowed > wanted).all():
        return step, True
    return np.asarray(step + suiting), False


def newton(
    cycle: Cycle,
    point: Point,
    tolerance: float,
    jacobian: Jacobian | None = None,
    *,
    broyden: bool,
    hasty: bool = False,
) -> Attempt:
    """Damped Newton. With `broyden`, the Jacobian is corrected from step to step, and remade only when that fails.

    It is `hasty` to give up where something slower and surer comes next.
    """
    fresh, stalls, least, idle = False, 0, math.inf, 0
    for _ in range(_MOST_NEWTON_STEPS):
        if jacobian is None or jacobian.held != point.held:
            least, idle = (point.mismatch, 0) if point.mismatch < least / 2 else (least, idle + 1)
            if (hasty and idle > _IDLE_JACOBIANS / 2) or (idle > _IDLE_JACOBIANS and point.complaints()):
                break
            jacobian, fresh = linearize(cycle, point), True
        step = jacobian.step(point.residual)
        if _is_closed(point, jacobian, step, tolerance):
            if fresh or (jacobian.free_direction is None and jacobian.holds_at(point)):
                return Attempt(point, jacobian, True)
            jacobian = None
            continue
        found = _damped_step(cycle, point, jacobian, step, fresh) if jacobian.free_direction is None else None
        if found is None:
            if fresh:
                # A flat spot or a kink. Substitution often carries the tears past it.
                if (stalls := stalls + 1) > 3:
                    break
                for _ in range(3 * stalls):
                    point = cycle.point(cycle.substituted(point))
            jacobian = None
            continue
        trial, next_step = found
        contraction = _size(next_step, point.scale) / _size(step, point.scale)
        if (broyden and contraction < 0.5) or _is_closed(trial, jacobian, next_step, tolerance):
            jacobian, fresh = jacobian.corrected(trial.x - point.x, step - next_step, point.scale), False
        else:
            jacobian = None
        point = trial
    return Attempt(point, None, False)


def _damped_step(
    cycle: Cycle, point: Point, jacobian: Jacobian, step: Vector, fresh: bool
) -> tuple[Point, Vector] | None:
    """The first trial along the step at which the error has shrunk, and the step from there."""
    allowed, is_bold = _within_limits(cycle, point, jacobian, step)
    error = float(np.linalg.norm(step / point.scale))
    for damping in (1.0, 0.5, 0.2, 0.05) if fresh else (1.0,):
        try:
            trial = cycle.moved(point, damping * allowed, _BOLD_ROOM if is_bold else ROOM)
        except SolveError:
            continue
        next_step = jacobian.step(trial.residual)
        if np.linalg.norm(next_step / point.scale) < error * (1 - 1e-7):
            return trial, next_step
    return None


# From the scaled points and their plain updates so far, newest last, to a scaled step.
Accelerator = Callable[[list[Vector], list[Vector]], Vector]


def direct(points: list[Vector], updates: list[Vector]) -> Vector:
    return updates[-1]


def wegstein(points: list[Vector], updates: list[Vector]) -> Vector:
    """A secant step for each coordinate by itself, after two plain passes that let their coupling die down."""
    if len(points) % 3:
        return updates[-1]
    moved, change = points[-1] - points[-2], updates[-2] - updates[-1]
    gain = np.divide(moved, change, out=np.ones_like(moved), where=np.abs(change) > 1e-15)
    return np.asarray(updates[-1] * np.where(gain > 0, np.clip(gain, 0.3, 20.0), 1.0))


def anderson(points: list[Vector], updates: list[Vector]) -> Vector:
    """The blend of recent passes whose update is least."""
    if len(points) < 2:
        return updates[-1]
    moves, changes = (np.diff(history[-_ANDERSON_MEMORY - 1 :], axis=0).T for history in (points, updates))
    weights = np.linalg.lstsq(changes, updates[-1], rcond=1e-10)[0]
    return np.asarray(updates[-1] - (moves + changes) @ weights)


def substitution(cycle: Cycle, point: Point, tolerance: float, accelerate: Accelerator, most_passes: int) -> Attempt:
    """Specs and demands have no update of their own, so they move as the linear model says.

    While those moves are large the tears make them too, since they would otherwise lag into nonsense.
    """
    spans = cycle.spans(point)
    rows = [spans[wire].start for wire in (*cycle.specs, *cycle.demands) if wire not in cycle.pinned]
    jacobian: Jacobian | None = None
    points: list[Vector] = []
    updates: list[Vector] = []
    scale, least, since_least = point.scale, math.inf, 0
    for _ in range(most_passes):
        least, since_least = (point.mismatch, 0) if point.mismatch < least else (least, since_least + 1)
        if since_least > _PATIENCE:
            break
        update = point.residual.copy()
        if rows or point.mismatch <= tolerance:
            if jacobian is None or not jacobian.holds_at(point):
                jacobian, points, updates = linearize(cycle, point), [], []
            step = jacobian.step(point.residual)
            if _is_closed(point, jacobian, step, tolerance):
                return Attempt(point, jacobian, True)
            if rows and jacobian.free_direction is not None:
                update[list(_spec_rows(cycle, point).values())] = 0.0
            elif rows and _size(step[rows], point.scale[rows]) > _SMALL_MOVE:
                found = _damped_step(cycle, point, jacobian, step, fresh=True)
                point, jacobian = found[0] if found else cycle.point(cycle.substituted(point)), None
                since_least += 0 if found else _PATIENCE // 10
                continue
            else:
                update[rows] = step[rows]
        if not points or len(points) >= 60:
            points, updates, scale = [], [], point.scale
        points.append(point.x / scale)
        updates.append(update / scale)
        step = accelerate(points, updates) * scale
        longest = max(_size(update, point.scale), 10.0)
        try:
            point = cycle.moved(point, step * (longest / max(_size(step, point.scale), longest)))
        except SolveError:
            point, points, updates = cycle.point(cycle.substituted(point)), [], []
    return Attempt(point, None, False)
