"""Which columns of a table hold its times, and which values each of them is for."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from flowsheet.errors import InputError, Problem
from flowsheet.files.calendar_words import in_english
from flowsheet.files.dates import is_date
from flowsheet.files.grids import Cell
from flowsheet.files.numbers import is_number, plain_digits
from flowsheet.files.tables import NO_VALUE, Sheet, text_of
from flowsheet.files.times import TimeColumn, is_clock
from flowsheet.studies.reading.words import END_HEADING, QUALITY_HEADING, RUNNING, SAYS_BAD, SAYS_GOOD

_OF_TIME = ("date", "time", "year", "month", "day", "minute", "end")
# A column of dates or times that has no known heading.
_FOUND = "found"
_SAMPLE = 60
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class Clock(NamedTuple):
    """The positions of the columns that together give a time."""

    date: int | None = None
    time: int | None = None
    year: int | None = None
    month: int | None = None
    day: int | None = None
    minute: int | None = None

    @property
    def positions(self) -> list[int]:
        return [position for position in self if position is not None]


class Stamps:
    """Puts the columns of one clock together."""

    def __init__(self, clock: Clock) -> None:
        self.column, self._clock, self._year, self._month = TimeColumn(), clock, "", ""

    def add(self, columns: Sequence[Sequence[Cell]]) -> None:
        blank: Sequence[Cell] = [""] * len(columns[0])
        date, time, *parts, minute = (blank if at is None else columns[at] for at in self._clock)
        if self._clock.month is not None:
            date = list(map(self._date, *parts))
        if self._clock.minute is not None:
            time = [
                f"{text_of(a)}:{text_of(b):0>2}" if "" not in (a, b) else a for a, b in zip(time, minute, strict=True)
            ]
        self.column.add(date, None if self._clock.time is None else time)

    def _date(self, *cells: Cell) -> str:
        """A year or a month may be written only where it changes."""
        year, month, day = (in_english(text_of(cell)) for cell in cells)
        if (day if self._clock.day is not None else month) == "" or (year and not year.isdigit()):
            return year * (not year.isdigit()) or month * (not month.isdigit())
        self._year, self._month = year or self._year, month or self._month
        is_number = self._month.isdigit() and len(self._month) < 3
        if is_number and not 1 <= int(self._month) <= 12:
            return f"{self._year or 2001}-{self._month}-{day or 1}"
        name = _MONTHS[int(self._month) - 1] if is_number else self._month
        return f"{day} {name} {self._year}".strip() if day else f"{name} {self._year}".strip()


@dataclass
class Layout:
    """`values` has the position of each column of values by its key. A long table has a `tag` in place of them."""

    values: dict[str, int]
    clocks: list[Clock] = field(default_factory=list)
    # For each key, the index of its clock, and the position of the column that says whether it is good.
    clock_of: dict[str, int] = field(default_factory=dict)
    quality: dict[str, int] = field(default_factory=dict)
    end: Clock | None = None
    tag: int | None = None
    # The positions of times that were found by their cells alone.
    found: list[int] = field(default_factory=list)


def is_of_values(key: str) -> bool:
    return "." in key or key in ("running", "downtime") or key.startswith("watched")


def layout_of(sheet: Sheet) -> Layout:
    cells = _Cells(sheet)
    values = {key: column.position for key, column in sheet.columns.items() if is_of_values(key)}
    layout, times = Layout(values), {position: key for position, key in sheet.keys.items() if key in _OF_TIME}
    if not any("." in key for key in values):
        layout.values, layout.tag = {"value": sheet.columns["value"].position}, _tag(sheet)
    for key, position in values.items():
        # A tag's name may stand over its times, with its values beside them.
        if cells.mostly(position, is_date) and cells.heading(position + 1) == "" and cells.of(position + 1):
            values[key], times[position] = position + 1, _FOUND
    taken = {*layout.values.values(), *times, layout.tag}
    free = [at for at in range(len(sheet.headings)) if at not in taken and sheet.keys.get(at, "label") == "label"]
    has_dates = any((key != "year" and not cells.mostly(at, is_clock)) or key == "month" for at, key in times.items())
    for position in (position for position in free if cells.mostly(position, is_date)):
        heading = cells.heading(position)
        if END_HEADING.fullmatch(heading) and any(at < position for at in times):
            times[position] = "end"
        elif not has_dates or not heading or re.search("(?i)time|date", heading):
            times[position] = _FOUND
    _share_out(layout, cells, dict(sorted(times.items())))
    _flags(layout, cells, sheet)
    return layout


def _tag(sheet: Sheet) -> int:
    return sheet.columns["tag" if "tag" in sheet.columns else "label"].position


class _Cells:
    """The first cells of each column, by which it is judged."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self._rows = sheet, [row.cells for row in sheet.rows[: 10 * _SAMPLE]]

    def heading(self, position: int) -> str:
        return text_of(self.sheet.headings[position]) if position < len(self.sheet.headings) else ""

    def of(self, position: int) -> list[Cell]:
        cells = (row[position] for row in self._rows if position < len(row))
        return [cell for cell in cells if not (isinstance(cell, str) and cell.casefold() in NO_VALUE)][:_SAMPLE]

    def mostly(self, position: int, test: Callable[[Cell], object]) -> bool:
        cells = self.of(position)
        return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)

    def match(self, position: int, pattern: str) -> bool:
        return self.mostly(position, lambda cell: re.fullmatch(pattern, plain_digits(text_of(cell))))


def _share_out(layout: Layout, cells: _Cells, times: dict[int, str]) -> None:
    """Columns of time that stand together are one clock, which is for the values up to the next."""
    ends = {position: "date" for position, key in times.items() if key == "end"}
    starts = {position: key for position, key in times.items() if key != "end"}
    groups, values = list[dict[int, str]](), sorted(layout.values.values())
    for position, key in starts.items():
        if not groups or any(max(groups[-1]) < value < position for value in values):
            groups.append({})
        groups[-1][position] = key
    clocks = [clock for group in groups if (clock := _clock(cells, group))]
    if len(clocks) > 1 and any(clock.date is None and clock.month is None for clock in clocks):
        clocks = [clock] if (clock := _clock(cells, starts)) else []
    is_behind = len(clocks) > 1 and min(clocks[0].positions) > values[0]
    owners = {}
    for key, position in layout.values.items() if clocks else ():
        before = sum(min(clock.positions) < position for clock in clocks)
        owners[key] = clocks[min(before, len(clocks) - 1) if is_behind else max(before - 1, 0)]
    layout.clocks = list(dict.fromkeys(owners.values()))
    layout.clock_of = {key: layout.clocks.index(clock) for key, clock in owners.items()}
    layout.found = [at for clock in layout.clocks for at in clock.positions if times[at] == _FOUND]
    if ends and layout.clocks and (end := _clock(cells, ends)):
        if len(layout.clocks) > 1:
            message = "with a column of times for each tag, it is not clear which of them this ends; take it out"
            raise InputError(Problem(message, cells.heading(min(ends)), cells.sheet.header))
        layout.end = end if end.date is not None else layout.clocks[0]._replace(time=end.time, minute=None)


def _clock(cells: _Cells, group: dict[int, str]) -> Clock | None:
    def first(keys: Sequence[str], pattern: str = ".*") -> int | None:
        return next((at for at, key in group.items() if key in keys and cells.match(at, pattern)), None)

    def detail(position: int) -> tuple[bool, ...]:
        """A time stamp says more than a date, which says more than a month or a weekday."""
        has_clock = cells.mostly(position, lambda cell: re.search(r":(?!00:00$)\d\d", str(cell)))
        return cells.match(position, r".*\d.*") or group[position] != "day", group[position] != "month", has_clock

    clocks = [at for at, key in group.items() if key in ("time", "date", _FOUND) and cells.mostly(at, is_clock)]
    time = next((at for at in clocks if group[at] == "time" or cells.match(at, r".*\d[:.]\d\d.*")), None)
    month, minute = first(["month"]), first(["minute"], r"\d\d?") if time is not None else None
    day = first(["day", "date"], r"\d\d?") if month is not None else None
    others = [at for at, key in group.items() if key not in ("year", "minute") and at not in (time, day)]
    dated = [at for at in others if not cells.mostly(at, is_clock) or at == month] or others
    date = max(dated, key=detail, default=None)
    if date is not None and date == month and not cells.match(date, r".*\d.*\D.*|.*\D.*\d.*|\d{5,}"):
        return Clock(None, time, first(["year"], r"\d{4}|\d\d"), month, day, minute)
    if date is not None and date == month:
        return Clock(None, time, None, month, day, minute) if day is not None else Clock(date, time, minute=minute)
    return None if date is None and time is None else Clock(date, time, minute=minute)


def _flags(layout: Layout, cells: _Cells, sheet: Sheet) -> None:
    """A column of status says whether the plant runs, or whether the values before it are good, as its words show."""
    taken = {*layout.values.values(), *(at for clock in layout.clocks for at in clock.positions), layout.tag}
    named = {position: key for key, position in layout.values.items()}
    for position in (position for position in range(len(sheet.headings)) if position not in taken):
        key, heading = sheet.keys.get(position), cells.heading(position)
        if not key and (SAYS_GOOD.fullmatch(heading) or SAYS_BAD.fullmatch(heading)):
            is_flag = cells.match(position, "(?i)[01]|true|false")
            if is_flag and layout.tag is None and not re.fullmatch(r"(?i)[a-z]+", heading):
                layout.quality |= {named[position - 1]: position} if position - 1 in named else {}
                continue
            key = "quality" if is_flag else None
        if key != "quality" and (key or not QUALITY_HEADING.fullmatch(heading)):
            continue
        is_plain = key == "quality" or bool(re.fullmatch(r"(?i)\w+", heading) and "_" not in heading)
        is_running = cells.mostly(position, lambda x: not is_number(x) and text_of(x).casefold() in RUNNING)
        if key != "quality" and "stat" in heading.casefold() and is_running and layout.tag is None:
            if is_plain and "running" not in layout.values:
                layout.values["running"], layout.clock_of["running"] = position, 0
        elif layout.tag is not None:
            layout.quality["value"] = position
        elif key == "quality" or cells.match(position, r"(?i)(good|bad|uncertain|ok)\b.*|192"):
            alike = [other for other in sheet.headings if text_of(other) == heading]
            own = [named[position - 1]] if position - 1 in named else []
            is_for_all = is_plain and len(alike) == 1 and position > max(named)
            layout.quality |= dict.fromkeys(layout.values if is_for_all else own, position)
