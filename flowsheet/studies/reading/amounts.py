"""Columns of amounts, as bills have them, where the plant needs rates."""

from __future__ import annotations

import re

import numpy as np

from flowsheet.errors import InputError, Problem
from flowsheet.files.tables import BY_CALENDAR, IN_EACH_ROW, WHILE_RUNNING
from flowsheet.files.times import Floats
from flowsheet.notices.notice import MATERIAL
from flowsheet.quantities.parsing import split_heat_basis
from flowsheet.studies.periods import DAY, HOUR, MONTH, PER, SPANS
from flowsheet.studies.reading.counters import may_count_up
from flowsheet.studies.reading.log import Log
from flowsheet.studies.reading.tracks import Channel, Track


def _takes(channel: Channel, unit: str) -> bool:
    try:
        channel.si(f"1 {unit}")
    except InputError:
        return False
    return True


def _is_of_rates(channel: Channel) -> bool:
    return channel.is_flow or channel.kind in ("heat", "power")


def _parts(unit: str) -> tuple[str, str, str]:
    """What is measured, the day or longer span that it is per, and its heating value: kWh, month and LHV."""
    rest, basis = split_heat_basis(unit)
    amount, _, bottom = rest.rpartition("/")
    per = next((span for span, names in PER.items() if amount and re.fullmatch(names, bottom.strip().casefold())), "")
    if not per and re.fullmatch(r"(?i)m*scfd|[bg]pd", rest):
        return rest[:-1], "day", ""
    if per and basis is None:
        amount, basis = split_heat_basis(amount.strip())
    return amount.strip() if per else rest, per, (basis or "").upper()


def rate_of(channel: Channel, unit: str) -> str | None:
    """The unit per hour, if this is one of an amount, or of an amount per week or month."""
    if not _is_of_rates(channel) or not unit or _takes(channel, unit):
        return None
    amount, _, basis = _parts(unit)
    rate = f"{amount}/h {basis}".strip()
    return rate if _takes(channel, rate) else None


def needs_hours(channel: Channel, unit: str, over: str, has_both: bool) -> bool:
    """Whether a column's rates depend on how long its rows last. A table that `has_both` has dates and hours."""
    if over == WHILE_RUNNING or not _is_of_rates(channel):
        return bool(rate_of(channel, unit))
    return bool(rate_of(channel, unit) or (has_both and (over or _parts(unit)[1])))


def to_rates(log: Log) -> None:
    """Each flow and duty becomes the rate while the plant runs."""
    for key, channel in log.channels.items():
        track = log.tracks[key]
        if not _is_of_rates(channel) or track.words is not None:
            continue
        rate, per = rate_of(channel, track.unit), _parts(track.unit)[1]
        if rate and not per:
            if track.over != IN_EACH_ROW:
                _refuse_a_counter(log, key, rate)
            _divide(log, track, rate)
        elif rate and track.over != WHILE_RUNNING and (track.over == IN_EACH_ROW or _has_rows_of(log, per)):
            _divide(log, track, rate)
        elif rate and per != "week":
            amount, _, basis = _parts(track.unit)
            message = (
                f"these rows are not {per}s; if this is the amount in each row, write "
                f"{_naming(track, key, f'{amount} {basis}'.strip(), IN_EACH_ROW)}, and if not, give the rate in {rate}"
            )
            log.sheet.problems.append(Problem(message, track.heading, log.sheet.header))
        elif rate or _takes(channel, track.unit):
            _over_running_time(log, key, per)
            if rate:
                track.values, track.unit = track.values / (SPANS[per] / HOUR), rate
    log.sheet.finish_if_wrong()


def _has_rows_of(log: Log, per: str) -> bool:
    if per == "week" and not log.has_hours:
        return False  # A week has one length, so that this is a plain rate.
    if not log.usual:
        return bool(log.seconds.max() <= SPANS[per])
    return (28 * DAY if per == "month" else SPANS[per] - HOUR) <= log.usual <= SPANS[per] + HOUR


def _naming(track: Track, key: str, unit: str, over: str = "") -> str:
    return f"columns: {{{track.heading}: {key} ({f'{unit} {over}'.strip()})}}"


def _refuse_a_counter(log: Log, key: str, rate: str) -> None:
    track = log.tracks[key]
    if may_count_up(track.values if log.starts is None else track.values[np.argsort(log.starts, kind="stable")]):
        amount, _, basis = _parts(track.unit)
        is_monthly = log.usual and _has_rows_of(log, "month")
        unit = (f"{amount}/month {basis}".strip(), "") if is_monthly else (track.unit, IN_EACH_ROW)
        message = (
            "this may be the amount in each row, or the reading of a meter that counts up and may start again; "
            f"for amounts, write {_naming(track, key, *unit)}. For a meter, put what it gains in each row in place of "
            f"its readings, or give the rate in each row, in {rate}"
        )
        log.sheet.problems.append(Problem(message, track.heading, log.sheet.header))


def _divide(log: Log, track: Track, rate: str) -> None:
    _spread(log, track, np.full(len(log.lines), HOUR))
    track.unit = rate
    log.warn("table_reading", f"{track.heading} is taken as the amount in each row, and is divided by its hours")


def _spread(log: Log, track: Track, spans: Floats) -> None:
    """From rates over these spans to rates over the time that each row runs."""
    sizes = np.nan_to_num(np.abs(track.values))
    if (lost := (sizes > 0) & (log.seconds == 0)).any():
        message = (
            f"{track.heading} has {track.text(float(sizes[lost].sum()))} in rows that have no hours, first this "
            "one, and that is not counted; to count it, add it to rows that have hours"
        )
        slight = bool(sizes[lost].sum() < MATERIAL * sizes.sum())
        log.warn("doubtful_row", message, int(np.argmax(lost)), slight=slight)
    track.values = track.values * np.divide(spans, log.seconds, out=spans * 0, where=log.seconds > 0)


def _over_running_time(log: Log, key: str, per: str) -> None:
    """Beside running hours, a rate per day may be what the calendar's day gives, or what 24 hours of running would."""
    track, spans = log.tracks[key], log.spans
    if track.over == WHILE_RUNNING or not (per or track.over) or not log.has_hours:
        return
    ran = log.seconds
    if spans is not None and log.starts is not None:
        # Shifts share their day.
        days = np.unique(log.starts, return_inverse=True)[1]
        ran = np.bincount(days, log.seconds)[days].astype(float)
    elif per and log.seconds.max() <= SPANS[per]:
        spans = np.full(len(ran), 12 * MONTH if per == "year" else SPANS[per])
    elif track.over:
        message = "these rows have no dates that tell how much of the calendar each is for; add them"
        log.sheet.problems.append(Problem(message, track.heading, log.sheet.header))
        return
    else:
        log.warn("table_reading", f"{track.heading} is taken as the rate while the plant runs")
        return
    sizes = np.nan_to_num(np.abs(track.values))
    apart = float(sizes @ np.abs(spans - ran))
    if track.over:
        _spread(log, track, spans)
    elif apart > MATERIAL * float(sizes @ spans):
        message = (
            f"beside hours of running, this may be the amount in a {per} of the calendar, stops and all, or the rate "
            f"while the plant runs; write {_naming(track, key, track.unit, BY_CALENDAR)}, "
            f"or ({track.unit} {WHILE_RUNNING}) there"
        )
        log.sheet.problems.append(Problem(message, track.heading, log.sheet.header))
    elif apart:
        message = (
            f"{track.heading} is taken as the rate while the plant runs; if it is the amount in a {per} of the "
            f"calendar, write {_naming(track, key, track.unit, BY_CALENDAR)}"
        )
        log.warn("table_reading", message)
