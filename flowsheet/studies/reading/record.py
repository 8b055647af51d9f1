"""A table, read from start to end, and the few lines that say what was read."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from flowsheet.errors import InputError, Problem, listing
from flowsheet.files.grids import Rows
from flowsheet.files.tables import text_of
from flowsheet.files.times import as_datetime
from flowsheet.quantities.kinds import digits, show
from flowsheet.studies.periods import DAY, MONTH
from flowsheet.studies.reading.amounts import rate_of, to_rates
from flowsheet.studies.reading.doubts import tell_of_doubts, tell_of_gas_volumes, tell_of_long_outage
from flowsheet.studies.reading.gathering import Gathered, Request, gathered
from flowsheet.studies.reading.log import Log, duration, moment_text
from flowsheet.studies.reading.resampling import resampled
from flowsheet.studies.reading.rules import Rules
from flowsheet.studies.reading.states import StandsStill, States, as_stops, at_rest, prepare, states_of
from flowsheet.studies.reading.switches import tell_of_switches
from flowsheet.studies.reading.timeline import timeline
from flowsheet.studies.reading.tracks import BELOW_ZERO, WORD

# Bad values for over this share of the time bear on a decision.
_MUCH = 0.1
# A table of readings with more rows is a log, and one with fewer is a list of tests.
MOST_TESTS = 200
_MOST_LISTED = 100


class Record(NamedTuple):
    """`skipped` is the running time that has no good values, and `total` is all that the table stands for."""

    log: Log
    states: States
    skipped: float
    total: float
    summary: list[str]
    data: dict[str, Any]
    # The start and length of each gap in which the plant stood still.
    stops: Sequence[tuple[float, float]]
    # The months of which most is skipped.
    lost_months: Sequence[str]
    # The columns whose extremes are lost in the means over a step.
    smoothed: Sequence[str]

    def labels(self) -> Callable[[int], str]:
        """A period's name and time, as the table writes them if it is a row of it."""
        log, sheet = self.log, self.log.sheet
        rows = {row.line: row for row in sheet.rows} if log.is_of_rows and not sheet.rest else {}

        def label(period: int) -> str:
            if (row := rows.get(int(log.lines[period]))) is not None:
                cells = (text_of(row.cells[at]) for at in log.label_positions if at < len(row.cells))
                return " ".join(filter(None, cells))
            return moment_text(log, log.starts[period]) if log.starts is not None and log.has_days else ""

        return label


def read_record(source: Rows, request: Request, stands_still: Callable[[Log], StandsStill | None]) -> Record:
    rules, found = request.rules, gathered(source, request)
    is_timed = not request.of_readings or _needs_times(found, rules)
    log = timeline(found, request, is_timed)
    rules = rules._replace(gaps="stopped") if log.has_ends and not rules.gaps else rules
    watched, sheet = found.watched, log.sheet
    own = [sheet.columns["label"].position] if "label" in sheet.columns and not found.rows else []
    clock = found.layout.clocks[0].positions if found.layout.clocks and not request.of_readings else []
    log.label_positions = list(dict.fromkeys([*own, *clock]))
    prepare(log)
    if log.is_of_rows and is_timed:
        to_rates(log)
    switches, lines = found.switches, found.lines
    del found
    states = states_of(log, rules, watched, stands_still(log))
    if not (states.running & ~states.bad & (log.seconds > 0)).any():
        why = f"no row has a good value in every column: {states.causes}"
        raise InputError(Problem(why if states.causes else "the plant runs in none of these rows", place=sheet.header))
    times = _times(log, states, rules)
    tell_of_doubts(log, states.running & ~states.bad)
    if is_timed:
        tell_of_switches(log, switches, lines, rules.order, states.running & ~states.bad)
    tell_of_gas_volumes(log, request.versions.plant)
    if not request.of_readings:
        tell_of_long_outage(log, states)
        _tell_of_bad_values(log, states, rules, times)
    summary, data = _description(log, states, rules, times, is_timed)
    total = float(log.seconds.sum()) + log.downtime + log.gaps * (rules.gaps in ("stopped", "skip"))
    stops = list(_gaps(log)) if rules.gaps == "stopped" else []
    lost, smoothed = _lost_months(log, states, rules) if times["skipped"] else [], []
    if rules.step:
        was = _extremes(log, states)
        log, states = resampled(log, states, rules.step)
        now = _extremes(log, states)
        smoothed = [key for key, (low, high) in was.items() if np.ptp(now[key]) < (1 - _MUCH) * (high - low)]
        summary[0] += f" They are averaged to {len(log.lines):,} periods of up to {_step_text(rules.step)}."
    return Record(log, states, times["skipped"], total, summary, data, stops, lost, smoothed)


def _gaps(log: Log) -> Iterator[tuple[float, float]]:
    if log.starts is not None and log.is_by_clock:
        spans = log.seconds if log.spans is None else log.spans
        lengths = np.diff(log.starts if log.ahead is None else log.starts - log.ahead) - spans[:-1]
        rows = np.flatnonzero(lengths > 1e-3)
        yield from zip((log.starts + spans)[rows].tolist(), lengths[rows].tolist(), strict=True)


def _lost_months(log: Log, states: States, rules: Rules) -> list[str]:
    if log.starts is None or not (log.is_by_clock and log.has_days):
        return []
    ends = np.array([log.starts.min(), (log.starts + log.seconds).max() - 1]).astype("datetime64[s]")
    months = np.arange(ends[0].astype("datetime64[M]"), ends[1].astype("datetime64[M]") + 2)
    edges = months.astype("datetime64[s]").astype(float)
    lost = np.histogram(log.starts, edges, weights=log.seconds * states.bad)[0]
    for start, length in _gaps(log) if rules.gaps == "skip" else ():
        lost += np.diff(np.clip(edges, start, start + length))
    good = np.histogram(log.starts, edges, weights=log.seconds * (states.running & ~states.bad))[0]
    return [str(month) for month in months[:-1][lost > good]]


def _extremes(log: Log, states: States) -> dict[str, tuple[float, float]]:
    found = {key: log.tracks[key].values[states.running & ~states.bad] for key in log.channels}
    return {key: (np.fmin.reduce(values), np.fmax.reduce(values)) for key, values in found.items()}


def _needs_times(found: Gathered, rules: Rules) -> bool:
    is_log = len(found.lines) > MOST_TESTS and bool(found.clocks)
    has_amounts = any(rate_of(channel, found.tracks[key].unit) for key, channel in found.channels.items())
    has_amounts = has_amounts or bool({"hours", "downtime"} & found.tracks.keys())
    return bool(rules.step or rules.gaps or found.rows or len(found.clocks) > 1 or is_log or has_amounts)


def _times(log: Log, states: States, rules: Rules) -> dict[str, float]:
    """Time in which it is not known whether the plant ran is shared out as the rest of the time is."""
    running, stopped, good = (
        float(log.seconds[x].sum()) for x in (states.running, states.stopped, states.running & ~states.bad)
    )
    stopped += log.downtime
    unknown = float(log.seconds[~states.running & ~states.stopped].sum()) + log.gaps * (rules.gaps == "skip")
    ran = unknown * running / (running + stopped)
    stopped += unknown - ran + log.gaps * (rules.gaps == "stopped")
    gaps = log.gaps * (rules.gaps not in ("skip", "stopped"))
    skipped = float(log.seconds[states.running & states.bad].sum()) + ran
    return {"running": good, "stopped": stopped, "skipped": skipped, "filled": states.filled, "gaps": gaps}


def _tell_of_bad_values(log: Log, states: States, rules: Rules, times: dict[str, float]) -> None:
    whole = times["running"] + times["skipped"]
    causes = "; ".join(filter(None, [states.causes, "the table has gaps" * (rules.gaps == "skip" and log.gaps > 0)]))
    is_slight = times["skipped"] + times["filled"] <= _MUCH * whole * (1 + 1e-9)

    def share(key: str) -> str:
        return f"{duration(times[key])} of running ({digits(100 * times[key] / whole, 2)} %) have bad values"

    if times["filled"]:
        how = "the last good value is held" if rules.bad_values == "hold" else "they are interpolated"
        log.warn("bad_values", f"{share('filled')}, and {how} ({causes})", slight=is_slight)
    if times["skipped"]:
        message = f"{share('skipped')} and are skipped, and the rest is scaled up to stand for them ({causes})"
        message += "; to fill them in, give bad_values: hold or interpolate" * (
            not rules.bad_values and bool(states.causes)
        )
        for key, track in log.tracks.items():
            if BELOW_ZERO in track.noted_as(WORD).values() and not rules.stopped_when:
                message += f"; if the plant stood still then, give stopped_when: {at_rest(key, track)}"
                break
        else:
            if condition := as_stops(log, states.bad):
                message += f"; if the plant stood still then, give stopped_when: {condition}"
        log.warn("bad_values", message, int(np.argmax(states.bad)) if states.bad.any() else None, slight=is_slight)


def _step_text(seconds: float) -> str:
    return "a month" if seconds == MONTH else duration(seconds)


def _description(
    log: Log, states: States, rules: Rules, times: dict[str, float], is_timed: bool
) -> tuple[list[str], dict[str, Any]]:
    first, ends = f"Read {log.rows:,} row{'s' * (log.rows != 1)}", dict[str, str | None](start=None, end=None)
    if log.starts is not None and log.has_days:
        span = float(log.starts.min()), float((log.starts + (log.seconds if log.spans is None else log.spans)).max())
        first += f", from {moment_text(log, span[0])} to {moment_text(log, span[1])}"
        if log.has_years:
            ends = {key: as_datetime(moment).isoformat() for key, moment in zip(ends, span, strict=True)}
    if log.is_on_change:
        first += ", logged on change"
    elif log.usual:
        first += f", {'a month' if 28 * DAY < log.usual <= 31 * DAY else duration(log.usual)} apart"
    lines, left_out = [f"{first}."], sorted(log.sheet.left_out)
    words = {
        "running": "of running",
        "filled": "of it with values filled in",
        "skipped": "more skipped for bad values",
        "stopped": "stopped",
        "gaps": "in gaps that are not counted",
    }
    if is_timed:
        lines.append(listing(f"{_hours(times[key])} {text}" for key, text in words.items() if times[key]) + ".")
    out = [f"row{'s' * (len(left_out) > 1)} {listing(left_out, limit=8)}"] * bool(left_out)
    out += [f"the column{'s' * (len(log.spare) > 1)} {listing(map(repr, log.spare), limit=8)}"] * bool(log.spare)
    lines += [f"Left out: {'; '.join(out)}."] * bool(out)
    ranges = list(_ranges(log, states))
    data: dict[str, Any] = {"rows": log.rows, **ends, "step": None if log.is_on_change else log.usual}
    data |= {key: value if is_timed else None for key, value in times.items()}
    data |= {"left_out_rows": left_out[:_MOST_LISTED], "unused_columns": log.spare[:_MOST_LISTED]}
    return [*lines, *(line for _, line, _ in ranges)], data | {"columns": {key: found for key, _, found in ranges}}


def _hours(seconds: float) -> str:
    return show(seconds, "hours") if seconds >= 360 else duration(seconds)


def _ranges(log: Log, states: States) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Of each column, over the time of running."""
    for key, channel in log.channels.items():
        track, found = log.tracks[key], dict[str, Any](min=None, mean=None, max=None)
        rows = states.running & ~states.bad & np.isfinite(track.values) & (log.seconds > 0)
        values, name = track.values[rows], key + f", from {track.heading}" * (not track.heading.startswith(key))
        if not len(values):
            text = "no values"
        elif track.words is not None:
            text = listing(dict.fromkeys(map(track.text, np.unique(values).tolist())), limit=5)
        else:
            numbers = float(values.min()), float(np.average(values, weights=log.seconds[rows])), float(values.max())
            low, mean, high = (
                shown.rstrip("0").rstrip(".") if "." in (shown := digits(x)) and "e" not in shown else shown
                for x in numbers
            )
            unit = f" {track.unit}".rstrip()
            text = f"always {low}{unit}" if numbers[0] == numbers[2] else f"{low} to {high}{unit}, mean {mean}"
            for which, number in zip(found, numbers, strict=True):
                with contextlib.suppress(InputError):  # The mean of a count is no whole number.
                    found[which] = number if channel.is_whole else channel.si(track.text(number))
        yield key, f"  {name}: {text}", {"heading": track.heading, **found}
