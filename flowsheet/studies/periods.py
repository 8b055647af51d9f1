"""How long each row of a table lasts, as its hours or its times tell."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from flowsheet.errors import InputError, Problem
from flowsheet.files.grids import Merged
from flowsheet.files.tables import Sheet
from flowsheet.files.times import Floats, as_datetime
from flowsheet.model.plant.economics import YEAR
from flowsheet.quantities.parsing import to_si

HOUR, DAY = 3600.0, 86400.0
MONTH = YEAR / 12
# A step of over this many usual ones holds a gap.
_GAP = 1.5
SPANS = {"year": 366 * DAY, "month": 31 * DAY, "week": 7 * DAY, "day": DAY}
PER = {"year": "years?|yr|y|a|annum|annual", "month": "months?|mo", "week": "weeks?|wk", "day": "days?|d"}


class Lengths(NamedTuple):
    """Of rows in the order of time. The `starts` of rows that are dated at a month's end are moved to its beginning."""

    starts: Floats
    seconds: Floats
    usual: float
    is_on_change: bool = False
    is_of_month_ends: bool = False


def hours_unit(sheet: Sheet, unit: str) -> tuple[str, str]:
    """The unit of the column of hours, and the span that it counts them per: `Hours/year` is hours, and no years."""
    column = sheet.columns["hours"]
    is_duration = column.heading.casefold().startswith("duration")
    top, stroke, bottom = re.sub(r"(?i)\b(per|a) ", "/", unit).rpartition("/")
    per = next((span for span, names in PER.items() if re.fullmatch(names, bottom.strip().casefold())), "")
    if per and is_duration and not top and re.search(r"(?i)/|\bper\b", column.heading):
        message = f"this may be {per}s, or hours in each {per}; head it 'duration ({per})' or 'hours/{per}'"
        raise InputError(Problem(message, column.heading, sheet.header))
    if per and (stroke or re.search("(?i)hours|hrs", column.heading)):
        return top.strip() or "h", per
    return unit or "h" * (not is_duration), ""


def stated(sheet: Sheet, text: str, unit: str) -> float:
    """The seconds of one cell of the column of hours."""
    if clock := re.fullmatch(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?", text):
        return int(clock[1]) * HOUR + int(clock[2]) * 60 + int(clock[3] or 0)
    # A cell that was no text has no decimal mark to be in doubt of.
    is_bare = not sheet.delimiter and re.fullmatch(r"-?\d+(\.\d+)?", text)
    number, own, _ = sheet.notation.read(float(text) if is_bare else text)
    if not (own or unit):
        message = "this column has no unit; head it 'duration (h)'"
        raise InputError(Problem(message, sheet.columns["hours"].heading, sheet.header))
    if number < 0:
        raise InputError("a period cannot be negative")
    return to_si(number, own or unit, "hours")


def check_counting(sheet: Sheet, seconds: Floats) -> None:
    """A column of hours may in truth be a count of them, through the year or through each day."""
    if len(seconds) > 7 and (np.diff(seconds) == HOUR).mean() > 0.8:
        message = "this column gives each row's length, but its numbers count up; to count hours, head it 'hour'"
        raise InputError(Problem(message, sheet.columns["hours"].heading, sheet.header))


def check_stated(sheet: Sheet, seconds: Floats, per: str, usual: float | None) -> None:
    """A column of hours may be a rate that does not say how long it goes on."""
    heading = sheet.columns["hours"].heading
    if merged := next((row for row in sheet.rows if isinstance(sheet.cell(row, "hours"), Merged)), None):
        message = "these hours are merged with the row above, and may be for each row or for all; give each its own"
        raise InputError(Problem(message, heading, merged.place))
    if per not in ("", "year") and seconds.sum() > SPANS[per] and not (usual and 0.9 <= usual / SPANS[per] <= 1.1):
        message = (
            f"each row may stand for one {per} or for many; give the hours that each row lasts, and head them 'hours'"
        )
        raise InputError(Problem(message, heading, sheet.header))


def usual_step(starts: Floats) -> float | None:
    """The lower median of the steps between times in their order."""
    steps = np.diff(starts)
    steps = steps[steps > 0]
    return float(np.partition(steps, (len(steps) - 1) // 2)[(len(steps) - 1) // 2]) if len(steps) else None


def between(starts: Floats, wall: Floats, usual: float, gaps: str | None) -> Lengths:
    """A row lasts until the next. The last row, a repeated time and a row before a gap last the usual step."""
    steps, own = np.append(np.diff(starts), 0.0), np.full(len(starts), usual)
    if (count := round(usual / MONTH)) and 28 * count <= usual / DAY <= 31 * count:
        # Periods of four weeks, or of 30 days, are all of one length and drift through the months.
        days, are_ends = {as_datetime(moment).day for moment in wall.tolist()}, _are_month_ends(wall)
        if are_ends or len(days) == 1 or (count == 1 and (steps % usual).any()):
            first = wall.astype("datetime64[s]").astype("datetime64[M]") - (count - 1) * are_ends
            own = ((first + count).astype("datetime64[s]") - first.astype("datetime64[s]")).astype(float)
            if are_ends:
                return Lengths(starts - wall % DAY + DAY - own, own, usual, is_of_month_ends=True)
    is_on_change = gaps == "hold" or (gaps is None and _is_on_change(steps[steps > 0], usual))
    if is_on_change and own[-1] == usual and len(np.unique(steps)) > 2:
        # Nothing tells how long the last value held. Meters that are read by hand are read about as often.
        least = steps[steps > 0].min()
        own[-1] = steps[steps > 0].mean() if least >= 7 * DAY else least
    return Lengths(
        starts, np.where((steps > 0) & (is_on_change | (steps <= _GAP * usual)), steps, own), usual, is_on_change
    )


def _are_month_ends(wall: Floats) -> bool:
    return all(as_datetime(moment + DAY).day == 1 for moment in wall.tolist())


def _is_on_change(steps: Floats, usual: float) -> bool:
    """Such a log has no regular step; or it has bursts of quick rows, with waits of any length between them.

    A log of the day shift, or one with outages, has a step that most rows keep.
    """
    gaps = steps[steps > _GAP * usual]
    if len(gaps) < 2 or usual >= DAY:
        return False
    commonest = np.unique(np.round(gaps / usual), return_counts=True)[1].max()
    has_bursts = usual < HOUR / 4 and len(gaps) >= 0.1 * len(steps) and commonest <= len(gaps) / 2
    return bool(has_bursts or (np.abs(steps - usual) <= (_GAP - 1) * usual).mean() < 0.6)
