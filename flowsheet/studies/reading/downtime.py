"""A column that says for how long the plant stood still in each row."""

from __future__ import annotations

import math
import re

import numpy as np

from flowsheet.errors import InputError, Problem
from flowsheet.files.tables import NO_VALUE
from flowsheet.studies import periods
from flowsheet.studies.periods import DAY, HOUR, PER, SPANS
from flowsheet.studies.reading.log import Log, duration
from flowsheet.studies.reading.tracks import Track


def take_off_downtime(log: Log) -> None:
    """Each row then runs for the rest of its time, which is spread over the whole of it."""
    track, sheet = log.tracks.pop("downtime"), log.sheet
    if not log.is_of_rows:
        raise InputError(Problem("downtime needs the same times as the other columns", track.heading, sheet.header))
    unit, codes, sizes = _unit(log, track), track.values.astype(np.intp), np.zeros(len(track.words or ()))
    for code in np.unique(codes).tolist():
        text = track.text(code)
        try:
            if text.casefold() in NO_VALUE:
                sizes[code] = math.nan
            elif unit or re.search(r":|[^\W\d]", text):
                # A share is read as so many seconds in a hundred.
                sizes[code] = periods.stated(sheet, *((text.rstrip("% "), "s") if unit == "%" else (text, unit or "h")))
            else:
                message = f"this column has no unit; write columns: {{{track.heading}: downtime (h)}}, or min, d or %"
                raise InputError(Problem(message, track.heading, sheet.header))
        except InputError as error:
            problem, place = error.problems[0], log.place(int(np.argmax(codes == code)))
            sheet.problems.append(problem if problem.place else Problem(problem.message, track.heading, place))
    down = sizes[codes] * (log.seconds / 100 if unit == "%" else 1.0)
    # The day on which the clocks go forward has 23 hours.
    for row in np.flatnonzero(down > log.seconds + np.where(log.seconds >= DAY - HOUR, HOUR, 1e-3))[:31].tolist():
        message = f"this is {duration(down[row])}, and its row lasts {duration(log.seconds[row])}; correct one"
        sheet.problems.append(Problem(message, track.heading, log.place(row)))
    sheet.finish_if_wrong()
    if np.isnan(down).any():
        log.warn("table_reading", f"where {track.heading} is blank, the plant is taken to run all the time")
    down = np.minimum(np.nan_to_num(down), log.seconds)
    log.spans, log.seconds, log.downtime = log.seconds, log.seconds - down, float(down.sum())


def _unit(log: Log, track: Track) -> str:
    """Hours per day are hours, in rows of a day."""
    top, _, bottom = track.unit.partition("/")
    per = next((span for span, names in PER.items() if re.fullmatch(names, bottom.casefold())), "")
    if per and not 0.9 <= (log.usual or 0.0) / SPANS[per] <= 1.1:
        message = f"these rows are not {per}s; give the downtime in each row, in {top}"
        raise InputError(Problem(message, track.heading, log.sheet.header))
    return top if per else track.unit or "h" * bool(re.search("(?i)hours|hrs", track.heading))
