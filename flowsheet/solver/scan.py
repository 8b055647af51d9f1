"""What is known of one spec along the range of its input: where to look next, and whether its limit is shown."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from flowsheet.model.contract.stream import Stream
from flowsheet.solver.cycle import Cycle, Point
from flowsheet.solver.methods import Attempt

_STEPS = 14
# How often the gap between two strides is halved, and how many such trials a scan has in all.
_HALVINGS, _MOST_HALVED = 7, 60
_FAR = 0.1


@dataclass
class Trial:
    """The cycle with the spec's input at `value`, if it closed there. `depth` counts the halvings that led to it."""

    value: float
    attempt: Attempt | None
    miss: float = 0.0
    depth: int = 0


@dataclass
class Scan:
    """`crossed` is whether the target lay between two trials, and `finished` whether no gap is left to look into."""

    wire: str
    pinned: frozenset[str]
    bounds: tuple[float | None, float | None]
    trials: list[Trial] = field(default_factory=list)
    crossed: bool = False
    finished: bool = False
    answer: Attempt | None = None

    @property
    def points(self) -> list[Point]:
        """Those that closed, in the order tried."""
        return [trial.attempt.point for trial in self.trials if trial.attempt]

    def add(self, value: float, attempt: Attempt | None, depth: int = 0) -> Trial:
        self.trials.append(Trial(value, attempt, float(attempt.point.made[self.wire]) if attempt else 0.0, depth))
        return self.trials[-1]

    def holds_at(self, pinned: frozenset[str], point: Point) -> bool:
        """Whether no other spec has been met since, and their moves leave this one about as far from its target."""
        least = min((abs(trial.miss) for trial in self.trials if trial.attempt), default=0.0)
        is_as_far = abs(abs(point.made[self.wire]) - least) < 0.1 * least
        return pinned == self.pinned and not self.crossed and bool(is_as_far)

    def gaps(self) -> Iterator[tuple[Trial, Trial]]:
        """Neighbors between which the target may hide, from the widest. The caller adds a trial between each pair.

        A result can be flat on both sides of a narrow band, as it is around a phase boundary. So these are where the
        plant behaves in another way, where it stops closing, and beside each near miss.
        """
        for _ in range(_MOST_HALVED):
            ordered = sorted(self.trials, key=lambda trial: trial.value)
            dips = [b for a, b, c in zip(ordered, ordered[1:], ordered[2:], strict=False) if _is_dip(a, b, c)]
            dips += _interior_best(ordered)
            found = [
                (a, b)
                for a, b in pairwise(ordered)
                if max(a.depth, b.depth) < _HALVINGS
                and (_regime(a) != _regime(b) or any(dip is a or dip is b for dip in dips))
            ]
            if not found:
                self.finished = True
                return
            yield min(found, key=_promise)

    @property
    def shows_limit(self) -> bool:
        """Whether the trials cover the range, and at both ends reach a bound or have stopped nearing the target."""
        ordered = sorted(self.trials, key=lambda trial: trial.value)
        closed = [index for index, trial in enumerate(ordered) if trial.attempt]
        strides = [trial for trial in ordered if trial.attempt and not trial.depth]
        if self.crossed or not self.finished or len(strides) < 3 or len(closed) <= closed[-1] - closed[0]:
            return False
        return all(end[0].value in self.bounds or _has_stopped(*end) for end in (strides[:3], strides[:-4:-1]))

    def moves(self, wire: str) -> bool:
        """Whether another spec's input had to move far to keep that spec met."""
        values = [point.values[wire] for point in self.points]
        return bool(values and max(values) - min(values) > _FAR * max(map(abs, values)))


def _has_stopped(end: Trial, before: Trial, earlier: Trial) -> bool:
    """A result that is still tiny against its target seems to gain little, though each stride gains more."""
    last, previous = abs(before.miss) - abs(end.miss), abs(earlier.miss) - abs(before.miss)
    return last < 0.1 * abs(end.miss) and last <= max(previous, 1e-9 * abs(end.miss))


def _promise(gap: tuple[Trial, Trial]) -> tuple[int, float]:
    return max(trial.depth for trial in gap), min(abs(trial.miss) for trial in gap if trial.attempt)


def _is_dip(before: Trial, trial: Trial, after: Trial) -> bool:
    """Nearer to the target than both neighbors, by enough that a bottom between them could reach it."""
    if not (before.attempt and trial.attempt and after.attempt):
        return False
    rises = [abs(other.miss) - abs(trial.miss) for other in (before, after)]
    return min(rises) >= 0 and max(rises) > 0.02 * abs(trial.miss)


def _interior_best(ordered: list[Trial]) -> list[Trial]:
    """The nearest of all, if it is nearer than both ends by more than a ripple. It may be the foot of a deep dip."""
    closed = [trial for trial in ordered if trial.attempt]
    best = min(closed, key=lambda trial: abs(trial.miss), default=None)
    is_inside = best and all(abs(end.miss) > (1 + 1e-5) * abs(best.miss) for end in (closed[0], closed[-1]))
    return [best] if best and is_inside else []


def _regime(trial: Trial) -> object:
    """Which streams flow, in which phases, and which units complain."""
    if trial.attempt is None:
        return None
    point = trial.attempt.point
    phases = [
        value.mole_flow > 0 and 1 + (value.vapor_fraction > 0) + (value.vapor_fraction == 1)
        for _, value in sorted(point.values.items())
        if isinstance(value, Stream)
    ]
    return phases, {name for name, _ in point.complaints()}


def strides(cycle: Cycle, wire: str, start: float, sign: int) -> Iterator[float]:
    """Ever longer strides from the start, and ever shorter ones on nearing a bound."""
    quantity = cycle.quantity(wire)
    bound = quantity.high if sign > 0 else quantity.low
    is_temperature = quantity.kind == "temperature"
    if is_temperature and bound in (None, 0.0):
        bound = 3500.0 if sign > 0 else 150.0
    value, stride = start, cycle.number_scale(wire, start) * (0.03 if is_temperature else 0.4)
    # An earlier scan may have left the input at next to nothing, from where it takes more strides to get back.
    lost = math.log(max(abs(cycle.specs[wire].vary.start) / stride, 1.0), 3) if bound is None else 0.0
    for _ in range((_STEPS + int(min(lost, 2 * _STEPS))) * (start != bound)):
        value += sign * (stride if bound is None else min(stride, 0.6 * abs(bound - value)))
        stride *= 1.5 if is_temperature else 3.0
        yield value
    if bound is not None and start != bound and quantity.allows(bound):
        yield bound
