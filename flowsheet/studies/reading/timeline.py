"""From gathered columns to periods in the order of time, each with a value in every track."""

from __future__ import annotations

import math
import re

import numpy as np

from flowsheet.errors import InputError, Problem
from flowsheet.files.calendar_words import MONTH, in_english
from flowsheet.files.times import Floats, Times
from flowsheet.quantities.parsing import to_si
from flowsheet.studies import periods
from flowsheet.studies.periods import DAY, HOUR
from flowsheet.studies.reading import summary_rows, words
from flowsheet.studies.reading.clocks import by_clock, leave_out_timeless, times_of
from flowsheet.studies.reading.downtime import take_off_downtime
from flowsheet.studies.reading.gathering import Gathered, Request
from flowsheet.studies.reading.log import Log, keep, leave_out
from flowsheet.studies.reading.tracks import Index, Mask


def timeline(found: Gathered, request: Request, needs_times: bool) -> Log:
    """Rows that need no times are points, each of one second, if their times are missing or cannot be read."""
    sheet, rules = found.sheet, request.rules
    log = Log(sheet, found.tracks, found.channels, found.lines, np.ones(len(found.lines)), spare=found.spare)
    if down := found.tracks.get("downtime"):
        if "hours" in found.tracks:
            message = "the hours beside this may be with it or without it; name one of the two as unused under columns"
            raise InputError(Problem(message, down.heading, sheet.header))
        if rules.step or not found.clocks:
            message = "step cannot tell when in a row this falls; take one of them out"
            raise InputError(Problem(message if rules.step else "add a column of dates", down.heading, sheet.header))
        by_clock(log, found, request)
        take_off_downtime(log)
    elif "hours" in found.tracks:
        for key in (key for key in ("step", "gaps") if getattr(rules, key)):
            message = (
                f"{key} is for rows that last until the next, and these have their own hours; take one of them out"
            )
            raise InputError(Problem(message, sheet.columns["hours"].heading, sheet.header))
        _by_hours(log, found, rules.order)
    elif not needs_times:
        _as_points(log, found, rules.order)
    elif found.clocks:
        by_clock(log, found, request)
    elif "end" in sheet.columns:
        raise InputError(Problem("these rows have only an end; add a column headed start", place=sheet.header))
    else:
        wanted = "a column of" if request.of_readings or found.rows else "a column of hours, or one of"
        raise InputError(Problem(f"add {wanted} dates and times", place=sheet.header))
    log.rows = log.rows or len(log.lines)
    return log


def _lenient(log: Log, found: Gathered, order: str | None) -> Times | None:
    """The times of a table that can do without them."""
    if len(found.clocks) != 1:
        return None
    try:
        times = times_of(found, order)[0]
    except InputError as error:
        problem = error.problems[0]
        if re.search("may have|said to be|one way", problem.message):
            log.warn("unused_input", f"the dates are not used: {problem.message}")
        return None
    return times if 2 * np.isfinite(times.wall).sum() > len(times.wall) else None


def _summaries(log: Log, hours: Floats | None, has_time: Mask | None) -> tuple[Mask, list[str]]:
    """Which rows sum up others, and each row's words."""
    found, sheet = np.zeros(len(log.lines), bool), log.sheet
    if len(found) > summary_rows.MOST_ROWS or sheet.rest:
        return found, [""] * len(found)
    labels = [" ".join(x for x in row.cells if isinstance(x, str) and re.search(r"[^\W\d]", x)) for row in sheet.rows]
    values = np.array([track.values for track in log.tracks.values() if track.words is None]).reshape(-1, len(found))
    suspects = found if has_time is None else ~has_time
    found[summary_rows.summary_rows(hours, values.T, labels, suspects.tolist())] = True
    return (found if has_time is None else found & ~has_time), labels


def _as_points(log: Log, found: Gathered, order: str | None) -> None:
    times = _lenient(log, found, order)
    has_time = None if times is None else np.isfinite(times.wall)
    is_summary, _ = _summaries(log, None, has_time)
    leave_out(log, log.lines[is_summary].tolist(), "taken as a summary of others, and left out")
    if has_time is not None:
        leave_out_timeless(log, found, list(log.tracks), np.arange(len(has_time)), has_time)
    keep(log, np.flatnonzero(~is_summary if has_time is None else has_time))


def _by_hours(log: Log, found: Gathered, order: str | None) -> None:
    sheet, track = log.sheet, log.tracks.pop("hours")
    unit, per = periods.hours_unit(
        sheet, track.unit or "s" * (track.heading.casefold() == "duration" and sheet.header.line is None)
    )
    lengths, errors, codes = [], {}, track.values.astype(np.intp)
    for code, text in enumerate(track.words or ()):
        try:
            lengths.append(periods.stated(sheet, text, unit))
        except InputError as error:
            lengths.append(math.nan)
            errors[code] = error.problems[0]
    log.seconds, times = np.array(lengths)[codes], _lenient(log, found, order)
    has_time = None if times is None or not times.has_days else np.isfinite(times.wall)
    is_out, labels = _summaries(log, log.seconds / to_si(1.0, unit or "h", "hours"), has_time)
    leave_out(log, log.lines[is_out].tolist(), "taken as a total or a summary of others, and left out")
    has_numbers = np.any([np.isfinite(x.values) for x in log.tracks.values() if x.words is None] or [~is_out], axis=0)
    is_text = np.array([not re.search(r"\d", text) for text in track.words or ()])[codes]
    is_note = ~is_out & is_text & ~has_numbers & (True if has_time is None else ~has_time)
    leave_out(log, log.lines[is_note].tolist(), "taken as notes, and left out", "unused_input")
    is_out |= is_note
    if has_time is not None:
        is_named = np.array([bool(words.SUMMARY.search(label)) for label in labels])
        # As Jul-Aug, which is no date and still a period.
        has_month = np.array([bool(re.search(rf"(?i)\b{MONTH}\b", in_english(label))) for label in labels])
        is_odd = ~has_time & ~is_out & (is_named | ~has_month)
        leave_out(log, log.lines[is_odd & is_named].tolist(), "left out, having no time among rows that have one")
        why = "left out, having no date among rows that have one; to count such a row, give it a date"
        leave_out(log, log.lines[is_odd & ~is_named].tolist(), why, "doubtful_row")
        is_out |= is_odd
    for row in np.flatnonzero(np.isnan(log.seconds) & ~is_out)[:100].tolist():
        problem = errors[codes[row]]
        sheet.problems.append(problem if problem.place else Problem(problem.message, track.heading, log.place(row)))
    sheet.finish_if_wrong()
    kept = np.flatnonzero(~is_out)
    keep(log, kept)
    periods.check_counting(sheet, log.seconds)
    named = [index for index, row in enumerate(kept.tolist()) if words.SUMMARY.fullmatch(labels[row])]
    if len(kept) > 4 and named == [len(kept) - 1]:
        message = "this row is named as a summary, is none of the others, and is counted; rename it, or take it out"
        log.warn("doubtful_row", message, named[0])
    if times is not None and has_time is not None and has_time[kept].all():
        _date(log, times, kept)
    periods.check_stated(sheet, log.seconds, per, log.usual)
    if (
        log.starts is None
        and len(kept) > 2
        and log.seconds[-1]
        and math.isclose(log.seconds[-1], log.seconds[:-1].sum())
    ):
        message = "this row is as long as all the others together, and is counted; if it is their sum, name it Total"
        log.warn("doubtful_row", message, len(kept) - 1)


def _date(log: Log, times: Times, kept: Index) -> None:
    """Rows with hours keep their dates, unless their hours do not fit between them, as those of typical days."""
    days, which = np.unique(times.wall[kept], return_inverse=True)
    if (usual := periods.usual_step(days)) is None:
        return
    lengths = periods.between(days, days, usual, "stopped")
    spans, hours = lengths.seconds, np.bincount(which, log.seconds)
    room = np.maximum(spans, np.append(np.diff(lengths.starts), hours[-1] * (usual > 31 * DAY)))
    if (hours > room * 1.01 + HOUR).any():
        message = "the dates are not used, since this row's hours do not fit in the time until the next date"
        log.warn("unused_input", message, int(np.argmax((hours > room * 1.01 + HOUR)[which])))
        return
    log.starts, log.spans, log.usual = lengths.starts[which], np.where(hours > spans, room, spans)[which], usual
    log.has_days, log.has_years = True, times.has_years
    for message in times.assumed:
        log.warn("table_reading", message)
