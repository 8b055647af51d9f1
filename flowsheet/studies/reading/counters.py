"""Whether a column of amounts looks like the readings of a meter that counts up. The limits are our own."""

from __future__ import annotations

import numpy as np

from flowsheet.files.times import Floats

_MOST_CLIMBS = 500


def may_count_up(values: Floats) -> bool:
    """Of values in the order of time. A counter may be reset, or roll over, as often as every third row."""
    values = values[np.isfinite(values)]
    steps = np.diff(values)
    rises, falls = steps > 0, steps < 0
    if len(steps) < 5 or not rises.any():
        return False
    # That of a plant on one shift stands for most of the time, and rises in spells.
    has_spells = rises.sum() >= max(4 * falls.sum(), 10) and 2 * (rises[1:] & rises[:-1]).sum() > rises.sum()
    seldom_falls = bool(falls.mean() < 0.1 and (rises.mean() > 0.3 or has_spells))
    drops = np.flatnonzero(steps < -np.median(steps[rises]))
    # One that loses its signal now and then comes back higher each time.
    if seldom_falls and (len(drops) < 3 or (np.diff(values[drops]) > 0).all()):
        return True
    mostly_rises = rises.mean() > 0.55 and rises.sum() >= max(1.4 * falls.sum(), 8)
    if not (seldom_falls or has_spells or mostly_rises) or falls.sum() - len(drops) > 0.1 * len(steps):
        return False
    ends = np.append(drops[1:], len(steps))
    some = slice(None, None, len(drops) // _MOST_CLIMBS + 1)
    climbs = [
        values[drop : end + 1] for drop, end in zip(drops[some], ends[some], strict=False) if drop < len(steps) - 1
    ]
    return bool(climbs) and sum(map(_is_from_reset, climbs)) >= 0.7 * len(climbs)


def _is_from_reset(climb: Floats) -> bool:
    """From one peak to the next. A counter starts near zero and climbs by like steps; amounts leap or stay high."""
    steps = np.diff(climb[1:])
    steps = np.sort(steps[steps > 0])
    if not len(steps) or climb[1] > 0.6 * climb[0]:
        return False
    return bool(max(climb[1], steps[-1]) <= max(3 * steps[(len(steps) - 1) // 2], 0.25 * climb[-1]))
