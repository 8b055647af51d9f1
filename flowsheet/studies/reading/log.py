"""The periods of a table, as they stand at each step of reading it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from flowsheet.errors import Place, listing
from flowsheet.files.tables import Sheet
from flowsheet.files.times import Floats, as_datetime
from flowsheet.notices.kinds import notice
from flowsheet.quantities.kinds import show
from flowsheet.studies.periods import HOUR
from flowsheet.studies.reading.tracks import Channel, Index, Track


@dataclass
class Log:
    """Periods. `starts` are by the clock on the wall, in seconds from 1970, and `lines` are their rows in the file."""

    sheet: Sheet
    tracks: dict[str, Track]
    channels: dict[str, Channel]
    lines: Index
    seconds: Floats
    starts: Floats | None = None
    ahead: Floats | None = None
    # For rows with a date, and hours or downtime: the clock time that those hours fall within.
    spans: Floats | None = None
    usual: float | None = None
    has_days: bool = False
    has_years: bool = False
    # Whether each period is one row of the table, and lasts as long as a clock shows.
    is_of_rows: bool = True
    is_by_clock: bool = False
    has_ends: bool = False
    is_on_change: bool = False
    is_in_utc: bool = False
    may_be_hour_ending: bool = False
    gaps: float = 0.0
    # The seconds that a column of downtime has taken off the rows.
    downtime: float = 0.0
    rows: int = 0
    spare: list[str] = field(default_factory=list)
    # The columns that name a row.
    label_positions: list[int] = field(default_factory=list)

    @property
    def has_hours(self) -> bool:
        """Whether a column says how long the rows run, so that they may not fill their time."""
        return not self.is_by_clock or self.downtime > 0

    def place(self, period: int) -> Place:
        return Place(self.sheet.header.source, int(self.lines[period]) or None)

    def warn(self, kind: str, message: str, period: int | None = None, *, slight: bool = False) -> None:
        place = self.sheet.header if period is None else self.place(period)
        self.sheet.notices.append(notice(kind, message, place=place, slight=slight))


def leave_out(log: Log, lines: Sequence[int], why: str, kind: str = "table_reading") -> None:
    if lines:
        log.sheet.left_out += lines
        rows = "this row is" if len(lines) == 1 else f"rows {listing(lines, limit=10)} are"
        place = Place(log.sheet.header.source, lines[0])
        log.sheet.notices.append(notice(kind, f"{rows} {why}", place=place))


def keep(log: Log, rows: Index) -> None:
    if len(rows) != len(log.lines) or (np.diff(rows) < 0).any():
        log.lines, log.seconds = log.lines[rows], log.seconds[rows]
        for track in log.tracks.values():
            track.take(rows)


def duration(seconds: float) -> str:
    """In hours, unless it is far shorter."""
    return (
        show(seconds, "hours")
        if seconds >= HOUR
        else f"{seconds / 60:.3g} min"
        if seconds >= 60
        else f"{seconds:.3g} s"
    )


def moment_text(log: Log, wall: float) -> str:
    moment = as_datetime(wall)
    day = f"{moment:%Y-%m-%d}" if log.has_years else f"{moment.day} {moment:%b}"
    return f"{day} {moment:%H:%M}" + f":{moment:%S}" * bool(moment.second)
