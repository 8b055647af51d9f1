"""What is read as it is written, and may not be meant so. The limits are our own."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np

from flowsheet.errors import listing
from flowsheet.files.dates import is_date
from flowsheet.files.tables import text_of
from flowsheet.files.times import Floats, as_datetime
from flowsheet.model.contract.declaration import Flow
from flowsheet.model.plant.plant import Plant
from flowsheet.notices.notice import MATERIAL
from flowsheet.quantities.kinds import show
from flowsheet.studies.periods import DAY, HOUR
from flowsheet.studies.reading import words
from flowsheet.studies.reading.log import Log, duration
from flowsheet.studies.reading.states import States, as_stops
from flowsheet.studies.reading.tracks import Mask, conversion

# With fewer rows, no value is unusual. A temperature is far from the others beyond so many kelvins.
_LEAST_ROWS, _FAR = 10, 100.0
# Excel reads a year of two digits from 30 up as one of the 1900s.
_EARLIEST_YEAR = 1980
_LONG_OUTAGE = 3 * DAY
# A value is frozen if it stays for so many rows, and for so many times as long as nine in ten of the others do.
_FROZEN_ROWS, _FROZEN_TIMES = 7, 7
# A tag that is measured changes, or has different values, at least so many times.
_LIVELY = 20


def tell_of_doubts(log: Log, used: Mask) -> None:
    """`used` are the periods that are solved."""
    for key in (key for key in log.channels if not key.startswith("economics.")):
        _far_values(log, key, used)
        _frozen(log, key, used)
    if log.is_by_clock and log.usual and log.spans is None:
        _unused_hours(log)
    if (
        log.starts is not None
        and log.has_years
        and (year := as_datetime(float(log.starts.min())).year) < _EARLIEST_YEAR
    ):
        message = f"the dates start in {year}, and have its calendar; if that is not meant, write their years in full"
        log.warn("doubtful_value", message)


def tell_of_long_outage(log: Log, states: States) -> None:
    """Days on end with no values, or a long time between two stops, may be a stop themselves."""
    has_flow = np.zeros(len(log.lines), bool)
    for key in (key for key, channel in log.channels.items() if channel.is_flow):
        has_flow |= log.tracks[key].values > 0
    # Where a status is logged, a meter may keep its last value through a stop.
    is_known = states.running if "running" in log.tracks else has_flow
    edges = np.flatnonzero(np.diff(np.concatenate(([False], states.bad & ~is_known, [False]))))
    if log.starts is None or not len(edges):
        return
    first, after, sums = edges[::2], edges[1::2], np.append(0.0, np.cumsum(log.seconds))
    lengths, stopped = sums[after] - sums[first], np.concatenate(([False], states.stopped, [False]))
    is_odd = (lengths >= _LONG_OUTAGE) | (stopped[first] & stopped[after + 1])
    if lengths[is_odd].sum() > MATERIAL * sums[-1]:
        row = int(first[np.argmax(is_odd)])
        condition = as_stops(log, np.arange(len(log.lines)) == row)
        advice = f"give stopped_when: {condition}" if condition else "write flows of zero there"
        message = (
            f"{show(float(lengths[is_odd].sum()), 'hours')} with no values, first from this row, are taken to be like "
            "the rest of the time; if the plant stood still then, "
            f"{advice}, or add a column running"
        )
        log.warn("assumed_stops", message, row)


def tell_of_gas_volumes(log: Log, plant: Plant) -> None:
    """Gas is billed and mostly metered in standard cubic metres, which exports often head m3."""
    for name, source in plant.sources.items():
        track, gas = log.tracks.get(f"{name}.flow"), source.template
        if track is None or not (gas and gas.vapor_fraction == 1 and gas.lhv) or track.words is not None:
            continue
        if Flow.read(track.text(1.0)).basis == "volume":
            message = (
                f"{track.heading} is taken as the actual volume, at the T and P of {name}; a gas bill or a corrected "
                "meter gives a standard volume, and then write Sm3, Nm3 or scf as its unit"
            )
            log.warn("doubtful_value", message)


def _far_values(log: Log, key: str, used: Mask) -> None:
    """A few values beyond a gap that is wider than the range of the rest, as a failed sensor gives them."""
    track, channel = log.tracks[key], log.channels[key]
    if track.words is not None or channel.is_whole:
        return
    values, is_temperature = np.sort(track.values[used & np.isfinite(track.values)]), channel.kind == "temperature"
    values = values if is_temperature else values[values > 0]
    if len(values) < _LEAST_ROWS:
        return
    least = _FAR * conversion(channel, "K", track.unit)[0] if is_temperature else None
    for sign in (1, -1) if is_temperature else (1,):
        if (edge := _edge(sign * values[::sign], least)) is not None:
            far = used & (sign * track.values > edge)
            first = int(np.argmax(far))
            message = (
                f"{track.heading} is {track.text(track.values[first])} here, and is taken as real; {far.sum():,} of "
                f"its values are as far from the rest, which end at {track.text(sign * edge)}. If its meter failed, "
                "write Bad in those cells"
            )
            log.warn("doubtful_value", message, first)


def _edge(rising: Floats, least: float | None) -> float | None:
    """The value before the first such gap in the highest quarter. With no `least` gap, the values must double."""
    top = rising[len(rising) * 3 // 4 :]
    is_gap = np.diff(top) > np.maximum(top[:-1] - rising[len(rising) // 4], top[:-1] if least is None else least)
    return float(top[np.argmax(is_gap)]) if is_gap.any() else None


def _frozen(log: Log, key: str, used: Mask) -> None:
    """A tag that moves, and then keeps one value for far longer than it otherwise does."""
    track, channel = log.tracks[key], log.channels[key]
    if log.starts is None or track.words is not None or channel.is_whole or words.SET_POINT.search(track.heading):
        return
    is_load = channel.is_flow or channel.kind in ("heat", "power")
    rows = np.flatnonzero(used & np.isfinite(track.values) & (log.seconds > 0))
    rows = rows[np.argsort(log.starts[rows], kind="stable")]
    firsts = np.flatnonzero(np.diff(track.values[rows], prepend=np.nan) != 0)
    values = track.values[rows[firsts]]
    if len(values) < _LIVELY or not (is_load or len(np.unique(values)) >= _LIVELY):
        return
    counts, lengths = np.diff(firsts, append=len(rows)), np.add.reduceat(log.seconds[rows], firsts)
    # A meter at rest has its own notice.
    is_live = np.abs(values) > (0.01 * np.quantile(np.abs(values), 0.95) if is_load else 0.0)
    if not is_live.any():
        return
    usual, whole = float(np.quantile(lengths[is_live], 0.9)), float(lengths[is_live].sum())
    is_long = is_live & (counts >= _FROZEN_ROWS) & (lengths >= _FROZEN_TIMES * usual)
    is_frozen = is_long & (lengths >= MATERIAL / 3 * whole)
    for run in np.flatnonzero(is_frozen).tolist():
        # A value that it often rests at is a setting or a limit, as a weekend's base load is.
        alike = lengths[is_long & (values == values[run])]
        is_frozen[run] = len(alike) < 3 or lengths[run] > 3 * np.median(alike)
    if MATERIAL * whole < (frozen := float(lengths[is_frozen].sum())) < 0.5 * whole:
        runs = np.flatnonzero(is_frozen)
        runs = runs[np.argsort(-lengths[runs], kind="stable")]
        ends = [f"{log.lines[rows[firsts[x]]]} to {log.lines[rows[firsts[x] + counts[x] - 1]]}" for x in runs]
        message = (
            f"{track.heading} stays at {listing((track.text(values[x]) for x in runs), limit=5)} for "
            f"{duration(frozen)}, in rows {listing(ends, limit=5)}, and is taken as real; it otherwise changes within "
            f"{duration(usual)}. If the tag froze, write the true values in those cells, or Bad to skip them"
        )
        log.warn("doubtful_value", message, int(rows[firsts[runs[0]]]))


def _unused_hours(log: Log) -> None:
    """A spare column may tell for how long the plant stood still; or, beside rows of a day or more, how long it ran."""
    sheet, longest, usual = log.sheet, log.seconds.max() / HOUR, log.usual or 0.0
    rows = list(compress(sheet.rows, np.isin([row.line for row in sheet.rows], log.lines)))
    for position, heading in enumerate(map(text_of, sheet.headings)):
        is_down = bool(words.DOWNTIME.search(heading))
        # Beside days, many a temperature is under 24 too.
        is_hours = usual >= 7 * DAY or (usual >= DAY and re.search(r"(?i)hours|hrs|run ?time|\(h\)|ชั่วโมง", heading))
        if heading not in log.spare or not (is_down or is_hours):
            continue
        cells = [row.cells[position] for row in rows if position < len(row.cells)]
        found = (re.fullmatch(r"(\d+(?:[.,:]\d+)?)(?::\d\d| ?(?:h|min|%))?", text) for text in map(text_of, cells))
        numbers = [float(re.sub("[,:]", ".", number[1])) for number in found if number]
        if is_hours and not (log.has_ends or (numbers and is_down)) and sum(map(is_date, cells)) > len(cells) / 2:
            message = (
                f"each row is taken to last until the next, and '{heading}' is not used; if that gives its end, "
                f"write columns: {{{heading}: end}}, and if not, unused"
            )
            log.warn("doubtful_value", message)
        elif is_down and any(numbers) and (role := _as_downtime(heading, numbers, longest)):
            message = (
                f"the plant is taken to run for all the time of each row, and '{heading}' is not used; if that gives "
                f"the time that it stood still, write columns: {{{heading}: {role}}}, and if not, unused"
            )
            log.warn("doubtful_value", message)
        elif is_hours and len(numbers) > len(cells) / 2 and 0 < max(numbers) <= longest:
            message = (
                f"the plant is taken to run for all the time of each row, and '{heading}' is not used; if that gives "
                f"its running time, write columns: {{{heading}: hours}}, or hours (d) for days; if its time of "
                "standing still, downtime (h); and if neither, unused"
            )
            log.warn("doubtful_value", message)


def _as_downtime(heading: str, numbers: Sequence[float], longest: float) -> str | None:
    """The role with its unit, unless the heading or the numbers show that this is no time."""
    names = {"min": "min|mins|minutes", "h": "h|hr|hrs|hours", "d": "d|days", "s": "s|sec|seconds", "%": "%"}
    for unit, pattern in names.items():
        if re.search(rf"(?i)(?<![a-z/])({pattern})(?![a-z])", heading):
            return f"downtime ({unit})"
    if heading.endswith((")", "]")) or set(numbers) <= {0, 1} or max(numbers) > 60 * longest:
        return None
    return "downtime (h)" if max(numbers) <= longest else "downtime (min)"
