"""In which periods the plant runs, and what is done about their bad values."""

from __future__ import annotations

import bisect
import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from flowsheet.errors import InputError, Problem, listing
from flowsheet.files.tables import NO_VALUE
from flowsheet.files.times import Floats, latest
from flowsheet.notices.notice import MATERIAL
from flowsheet.quantities.kinds import show
from flowsheet.quantities.symbols import factor_to
from flowsheet.studies.reading import words
from flowsheet.studies.reading.log import Log
from flowsheet.studies.reading.rules import BLANK, Condition, Rules, folded, refusal
from flowsheet.studies.reading.tracks import BELOW_ZERO, EMPTY, FAULT, UNIT, WORD, Channel, Mask, Track, conversion

_SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
# Loggers write these for a failed meter.
_SENTINELS = (-999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0, -999999.0, -32767.0, -32768.0)
_OVERFLOW = 1e30
# Shares of a column's high flows: a meter at rest is within the first of zero, and a faulty one is beyond the second.
_AT_REST, _FAULTY = 0.01, 0.05
# From the values of a period whose flows are all zero, to whether the plant then stands still.
StandsStill = Callable[[Mapping[str, str], float, int], bool]


@dataclass
class States:
    """For each period. One that is neither `running` nor `stopped` has no good value to tell by."""

    running: Mask
    stopped: Mask
    # Those that may be running, and lack a value.
    bad: Mask
    filled: float = 0.0
    causes: str = ""


def prepare(log: Log) -> None:
    """Finds what loggers write for no value, and gives each track one unit."""
    for key, track in log.tracks.items():
        _prepare(log, track, log.channels.get(key))
    log.sheet.finish_if_wrong()


def states_of(log: Log, rules: Rules, watched: Sequence[str], stands_still: StandsStill | None) -> States:
    stopped, unknown = _stops(log, rules, watched, stands_still)
    was_unknown = unknown
    if rules.bad_values in ("hold", "interpolate"):
        source = latest(~unknown)
        stopped, unknown = stopped[source], unknown[source]
    for key, channel in log.channels.items():
        # While the plant stands still, the site goes on.
        _check(log, key, channel, ~stopped | key.startswith("economics."), rules.bad_values is not None)
    log.sheet.finish_if_wrong()
    needed = [key for key, channel in log.channels.items() if not channel.is_reading]

    def lacking() -> Mask:
        found = unknown.copy()
        for key in needed:
            found |= np.isnan(log.tracks[key].values)
        return found & ~stopped

    bad = lacking() | (was_unknown & ~stopped)
    causes = _causes(log, dict.fromkeys([*needed, *watched, *log.tracks.keys() & {"running"}]), bad)
    for key in needed if rules.bad_values in ("hold", "interpolate") else ():
        is_smooth = rules.bad_values == "interpolate" and not is_of_steps(log, key)
        _fill(log, log.tracks[key].values, ~stopped | key.startswith("economics."), is_smooth)
    still_bad = lacking()
    return States(~stopped & ~unknown, stopped, still_bad, float(log.seconds[bad & ~still_bad].sum()), causes)


def is_of_steps(log: Log, key: str) -> bool:
    """Whether a track has no values between those that it has."""
    return log.tracks[key].words is not None or log.channels[key].is_whole


def _prepare(log: Log, track: Track, channel: Channel | None) -> None:
    if track.words is not None:
        for code, word in enumerate(track.words[:1000]):
            if word.casefold() in NO_VALUE or words.NO_READING.fullmatch(word):
                track.spoil(track.values == code, f"'{word[:40]}'" if word else EMPTY)
        return
    track.spoil(np.abs(track.values) >= _OVERFLOW, "an overflow")
    if channel is None or channel.is_flow or channel.kind in ("temperature", "pressure", "fraction"):
        for number in _SENTINELS if np.fmin.reduce(track.values, initial=0) <= _SENTINELS[0] else ():
            # A draft in Pa(g) may well be one of these.
            if channel is None or channel.kind != "pressure" or _fault(channel, track, number):
                track.spoil(track.values == number, f"{number:g}")
    try:
        track.settle_units(channel)
    except InputError as error:
        log.sheet.problems.append(Problem(str(error), track.heading, log.sheet.header))


def _stops(log: Log, rules: Rules, watched: Sequence[str], stands_still: StandsStill | None) -> tuple[Mask, Mask]:
    """The periods in which the plant stands still, and those of which that is not known."""
    stopped, unknown = np.zeros((2, len(log.lines)), bool)
    if (track := log.tracks.get("running")) is not None:
        unknown |= np.isnan(track.values)
        for code in np.unique(track.values[~unknown])[:100].tolist():
            word, rows = track.text(code), track.values == code
            if (said := words.says_running(word)) is None:
                message = (
                    f"expected yes or no, not '{word}'; for other values, head the column otherwise and name it in "
                    "stopped_when"
                )
                log.sheet.problems.append(Problem(message, track.heading, log.place(int(np.argmax(rows)))))
            stopped |= rows & (said is False)
    for condition, key in zip(rules.stopped_when, watched, strict=True):
        try:
            stopped |= _holds(condition, log.tracks[key], log.channels.get(key))
        except InputError as error:
            log.sheet.problems.append(refusal(condition.where, str(error), log.sheet.header))
        unknown |= np.isnan(log.tracks[key].values)
    log.sheet.finish_if_wrong()
    # That blanks are stops says nothing of zeros.
    if track is None and stands_still and all(condition.bound in BLANK for condition in rules.stopped_when):
        is_zero, may_be_zero = _without_flow(log, stands_still)
        stopped, unknown = stopped | is_zero, unknown | may_be_zero
    return stopped, unknown & ~stopped


def _holds(condition: Condition, track: Track, channel: Channel | None) -> Mask:
    bound, unit = condition.bound, condition.unit
    if track.words is not None:
        wanted = bound if isinstance(bound, str) else f"{bound:g}"
        if condition.sign != "=":
            raise InputError(f"{track.heading} does not hold numbers in one unit, so it can only be compared with =")
        codes = [code for code, word in enumerate(track.words) if folded(word) == wanted]
        if not codes and not _says(track, wanted).any():
            raise InputError(f"{track.heading} is never '{wanted}'; it has {listing(map(repr, track.words), limit=6)}")
        return np.isin(track.values, codes) | _says(track, wanted)
    if isinstance(bound, str):
        if not (rows := _says(track, bound)).any():
            raise InputError(f"{track.heading} holds numbers and is never '{bound}', so compare it with a number")
        return rows
    if track.unit and not unit and bound:
        raise InputError(f"{bound:g} needs a unit, such as '{bound:g} {track.unit}'")
    if unit and not track.unit:
        raise InputError(f"{track.heading} has no unit in the table; give it one, or compare it with a bare number")
    if unit and channel:
        times, plus = conversion(channel, unit, track.unit)
        bound = float(f"{bound * times + plus:.10g}")
    elif unit and unit != track.unit:
        if factor_to(unit, "K") or (factor := factor_to(unit, track.unit)) is None:
            raise InputError(f"give it in {track.unit}, as the table does")
        bound *= factor
    return np.asarray(_SIGNS[condition.sign](track.values, bound))


def _says(track: Track, word: str) -> Mask:
    """The bad values that are written as this word."""
    written = (f"'{word}'", EMPTY if word in BLANK else None)
    codes = [code for code, noted in track.noted_as(WORD).items() if folded(noted) in written]
    return np.zeros(len(track.values), bool) if track.noted is None else np.isin(track.noted, codes)


def as_stops(log: Log, rows: Mask) -> str | None:
    """A condition that holds for the commonest word or blank among the bad values of these rows."""
    found = []
    for key, track in log.tracks.items():
        for code, note in track.noted_as(WORD, rows).items():
            if note == EMPTY or note.startswith("'"):
                text = f"{key if '.' in key else track.heading} = {BLANK[0] if note == EMPTY else note[1:-1]}"
                found.append((float(log.seconds[rows & (track.noted == code)].sum()), text))
    return max(found, key=lambda each: each[0])[1] if found else None


def _high(values: Floats) -> float:
    above = values[values > 0]
    return float(np.quantile(above, 0.95)) if len(above) else 0.0


def is_load(log: Log, key: str) -> bool:
    """Whether a track is a duty or a power of the plant itself."""
    is_energy = log.channels[key].kind in ("heat", "power")
    return is_energy and log.tracks[key].words is None and not key.startswith("economics.")


def _without_flow(log: Log, stands_still: StandsStill) -> tuple[Mask, Mask]:
    none = np.zeros(len(log.lines), bool)
    inputs = {key: log.tracks[key] for key, channel in log.channels.items() if not channel.is_reading}
    flows = [key for key, track in inputs.items() if log.channels[key].is_flow and track.words is None]
    loads = [key for key in inputs if is_load(log, key)]
    if not (flows := flows or loads):
        return none, none
    is_zero, has_flow, is_at_rest, has_zero = ~none, none.copy(), ~none, none.copy()
    for key, track in inputs.items():
        if key in flows or key in loads:
            values = np.abs(track.values) if key in loads else track.values
            is_zero &= values <= 0
            has_zero |= values == 0
            has_flow |= values > 0
            is_at_rest &= np.abs(values) < _AT_REST * _high(values)
    is_zero &= has_zero
    total, trickle = log.seconds.sum(), is_at_rest & has_flow
    if log.seconds[trickle].sum() > MATERIAL * total:
        message = (
            f"for {show(float(log.seconds[trickle].sum()), 'hours')} all flows are under 1 % of their usual size, "
            "and the plant is counted as running; if it stood still, give "
            f"stopped_when: {at_rest(flows[0], inputs[flows[0]])}"
        )
        log.warn("assumed_stops", message, int(np.argmax(trickle)))
    if not is_zero.any():
        return none, none
    first = int(np.argmax(is_zero))
    row = {
        key: x.text(0.0 if key in flows else x.values[first])
        for key, x in inputs.items()
        if np.isfinite(x.values[first])
    }
    if not stands_still(row, float(log.seconds[is_zero].sum()), first):
        return none, none
    return is_zero, ~is_zero & ~has_flow


def at_rest(key: str, track: Track) -> str:
    """A condition, with a round number, that tells a meter at rest from one in use. A duty may be below zero."""
    above, below = _high(track.values), _high(-track.values)
    least = float(f"{2 * _AT_REST * max(above, below):.1g}") or 1.0
    if not key.endswith("flow") and min(above, below) > least:
        return f"{key} = {track.text(0.0)}"
    is_negative = below > above and not key.endswith("flow")
    return f"{key} > {track.text(-least)}" if is_negative else f"{key} < {track.text(least)}"


def _fault(channel: Channel, track: Track, value: float) -> str:
    try:
        channel.si(track.text(value))
    except InputError as error:
        return str(error)
    return ""


def _check(log: Log, key: str, channel: Channel, used: Mask, may_spoil: bool) -> None:
    """Values that cannot be are errors, unless `bad_values` says what to do with them."""
    track, sheet = log.tracks[key], log.sheet

    def refuse(rows: Mask, message: Callable[[int], str]) -> None:
        for row in np.flatnonzero(rows)[:31].tolist():
            sheet.problems.append(Problem(message(row), track.heading, log.place(row)))

    if faults := track.noted_as(FAULT, used):
        noted = track.noted
        assert noted is not None
        refuse(used & np.isin(noted, list(faults)), lambda row: faults[int(noted[row])])
    values = np.unique(track.values[used & np.isfinite(track.values)])
    if not len(values):
        return
    if track.words is not None or channel.is_whole:
        wrong = {value: text for value in values[:10_000].tolist() if (text := _fault(channel, track, value))}
        refuse(used & np.isin(track.values, list(wrong)), lambda row: wrong[float(track.values[row])])
        return
    middle = len(values) // 2
    if re.search("unit|basis", text := _fault(channel, track, values[middle])):
        advice = "this column has no unit; put it in brackets, in the row below, or behind its address under columns"
        is_of_cell = bool(track.noted_as(UNIT)) and track.noted is not None and log.is_of_rows and sheet.rest is None
        place = log.place(int(np.argmax(np.isfinite(track.values)))) if is_of_cell else sheet.header
        sheet.problems.append(Problem(text if track.unit else advice, track.heading, place))
        return

    def is_wrong(index: int) -> bool:
        value = float(values[index])
        return bool(_fault(channel, track, value)) or (may_spoil and not channel.allows(channel.si(track.text(value))))

    # What may be written is one range, so its ends are found by halving.
    good = next((index for index in (middle, len(values) - 1, 0) if not is_wrong(index)), None)
    impossible = used & np.isfinite(track.values)
    if good is not None:
        low = bisect.bisect(range(good), False, key=lambda index: not is_wrong(index))
        high = good + bisect.bisect(range(good, len(values)), False, key=is_wrong) - 1
        impossible &= (track.values < values[low]) | (track.values > values[high])
    if channel.is_flow and not channel.is_reading:
        impossible |= used & (track.values < -_FAULTY * _high(track.values))
    if may_spoil and good is not None:
        track.spoil(impossible, "values that cannot be")
    else:
        advice = "; correct it, or give bad_values: skip" * (good is not None)
        refuse(impossible, lambda row: (_fault(channel, track, track.values[row]) or _backward(track, row)) + advice)
    if channel.is_flow and not channel.is_reading:
        track.spoil(used & (track.values < 0), BELOW_ZERO)


def _backward(track: Track, row: int) -> str:
    value = track.text(track.values[row])
    return f"{value} may be a flow the other way, which cannot be simulated, or a fault of the meter"


def _causes(log: Log, keys: Mapping[str, None], bad: Mask) -> str:
    found = []
    for key in keys:
        track = log.tracks[key]
        if why := track.noted_as(WORD, bad & np.isnan(track.values)):
            found.append(f"{track.heading} has {listing(dict.fromkeys(why.values()), limit=4)}")
    return "; ".join(found[:4]) + "; and others" * (len(found) > 4)


def _fill(log: Log, values: Floats, used: Mask, is_smooth: bool) -> None:
    """From periods of running only, so that a value before a stop does not fall toward zero."""
    good = used & np.isfinite(values)
    rows = np.flatnonzero(used & ~good)
    if not (len(rows) and good.any()):
        return
    if is_smooth:
        starts = log.starts if log.starts is not None and log.is_by_clock else np.cumsum(log.seconds) - log.seconds
        values[rows] = np.interp(starts[rows], starts[good], values[good], math.nan, math.nan)
    else:
        source = latest(good)[rows]
        values[rows] = np.where(good[source], values[source], math.nan)
