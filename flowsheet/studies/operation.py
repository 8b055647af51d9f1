"""How a plant ran, period by period, as a profile's table tells it."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from flowsheet.errors import FlowsheetError, InputError, Problem, listing
from flowsheet.files.times import as_datetime
from flowsheet.limits import MOST_PERIODS
from flowsheet.model.contract.declaration import Flow, is_a
from flowsheet.model.document.document import problem_at
from flowsheet.model.plant.economics import ELECTRICITY
from flowsheet.model.plant.prices import Rate
from flowsheet.notices.notice import BASELINE, MATERIAL, Notice
from flowsheet.quantities.kinds import show
from flowsheet.studies.periods import DAY, HOUR
from flowsheet.studies.reading import channels, rules, words
from flowsheet.studies.reading.gathering import Request
from flowsheet.studies.reading.log import Log
from flowsheet.studies.reading.record import Record, read_record
from flowsheet.studies.reading.states import at_rest, is_load
from flowsheet.studies.reading.tracks import Channel
from flowsheet.studies.runner.answers import Case
from flowsheet.studies.runner.cases import Evaluator, Task, overruled_holds
from flowsheet.studies.setup import Setup
from flowsheet.studies.variables import Variable, Versions, case_of

# The keys of a profile that say how its table is read.
KEYS = ("table", *rules.KEYS)
# Besides prices.
_BY_PERIOD = ("economics.site_electricity", "economics.grid_co2")
# With no flow, a plant that takes less than the first share of its energy stands still, and one that takes more than
# the second goes on without those flows.
_STILL, _GOING = 0.1, 0.9
# Of a feed's usual flow in the table to that in the file. These limits are our own.
_LEAST_RATIO, _MOST_RATIO = 0.005, 5.0


class Period(NamedTuple):
    """A row of a profile. It has no `case` if a value is `missing`."""

    line: int | None
    label: str
    seconds: float
    start: datetime | None
    case: Case | None
    missing: str = ""
    # The clock time from `start` over which its `seconds` are spread, as a month's running hours are over that month.
    span: float | None = None


class Operation(NamedTuple):
    """The periods in which the plant runs; and those in which it stands still, if the site has a load of its own."""

    variables: Sequence[Variable]
    running: Sequence[Period]
    stopped: Sequence[Period]
    # The seconds that a clock shows the table to cover. Gaps count only where `gaps` says what they were.
    covered: float | None
    # Seconds of running that have no good values. The running periods are scaled up to stand for them too.
    skipped: float
    notices: Sequence[Notice]
    # What was read, in a few lines and as JSON data.
    summary: Sequence[str]
    data: Mapping[str, Any] = {}
    # The columns whose extremes are lost in the means over a step.
    smoothed: Sequence[str] = ()


class OperatingTable:
    """A profile's table with the settings for reading it, which are checked here."""

    def __init__(self, setup: Setup, versions: Versions) -> None:
        self.source, self._versions = setup.table, versions
        self._rules = rules.rules_of(setup, versions.variable)

    def read(self) -> Operation:
        record = self._record()
        log, states = record.log, record.states
        variables = [self._versions.operating(key) for key in log.channels]
        has_site = self._has_site(log)
        is_counted = (log.seconds > 0) & ~states.bad
        running = list(_periods(record, variables, np.flatnonzero(is_counted & states.running).tolist()))
        # While the plant stands still, the site goes on.
        of_site = [variable for variable in variables if variable.address.startswith("economics.")]
        stopped = list(_periods(record, of_site, np.flatnonzero(is_counted & states.stopped & has_site).tolist()))
        stopped += _in_gaps(record, of_site) if has_site else ()
        notices, covered = log.sheet.finish(), self._covered(record)
        return Operation(
            variables, running, stopped, covered, record.skipped, notices, record.summary, record.data, record.smoothed
        )

    def described(self) -> tuple[Sequence[str], Sequence[Notice]]:
        """The `summary` and the `notices` alone."""
        record = self._record()
        return record.summary, record.log.sheet.finish()

    def _record(self) -> Record:
        versions = self._versions
        if self.source is None:
            raise InputError(problem_at(versions.plant.document, ("profile",), "name the table of operating periods"))
        request = Request(versions, self._rules, versions.variable, self._channel, words.PERIOD_LABELS)
        record = read_record(self.source, request, lambda log: functools.partial(self._stands_still, log))
        log = record.log
        if len(log.lines) > MOST_PERIODS:
            message = (
                f"this table makes {len(log.lines):,} periods, and the limit is {MOST_PERIODS:,}; "
                f"give a {'longer ' * bool(self._rules.step)}step, as in step: 1 h"
            )
            raise InputError(Problem(message, place=log.sheet.header))
        self._tell_of_tariff(log, record.lost_months)
        self._tell_of_size(record)
        self._tell_of_site(log)
        return record

    def _has_site(self, log: Log) -> bool:
        economics = self._versions.plant.economics
        return _BY_PERIOD[0] in log.channels or bool(economics and economics.site_electricity)

    def _tell_of_site(self, log: Log) -> None:
        """Rows that have dates, and hours or downtime, leave out the rest of their days."""
        if not log.has_hours or log.starts is None or log.spans is None or not self._has_site(log):
            return
        whole = float(log.spans[np.unique(log.starts, return_index=True)[1]].sum())
        if (rest := whole - float(log.seconds.sum())) > MATERIAL * whole:
            message = (
                f"the site's own electricity is put in the hours that the rows state, and none in the other "
                f"{show(rest, 'hours')} of their dates; to count those, give them as rows of their own, with no in a "
                "column headed running, and the site's load as a rate in kW"
            )
            log.warn("missing_periods", message)

    def _channel(self, address: str) -> Channel:
        variable = self._versions.operating(address)
        is_yearly = address not in _BY_PERIOD and not is_a(variable.field.type, Rate)
        if address.startswith(("economics.", "scenarios.")) and is_yearly:
            raise InputError("this is a figure for the whole year, not for a period")
        return channels.of_input(variable)

    def _stands_still(self, log: Log, values: Mapping[str, str], seconds: float, period: int) -> bool:
        """The flows may be the plant's load, or side streams that it can do without. Its energy tells which."""
        if not seconds:
            return True
        plant, flows = self._versions.plant, [key for key in values if log.channels[key].is_flow]
        flows = flows or [key for key in values if is_load(log, key)]
        task = Task("operate", (), (), overruled_holds(plant, (), values), built=True)
        evaluator = Evaluator(plant, task)
        case = case_of((self._versions.operating(key), value) for key, value in values.items())
        written, idle = (evaluator(each)[BASELINE] for each in (Case(), case))
        usual, least = (sum(map(abs, answer.carriers.values())) for answer in (written, idle))
        zero = f"{listing(flows)} {'is' if len(flows) == 1 else 'are'} zero for {show(seconds, 'hours')}"
        advice = f"stopped_when: {at_rest(flows[0], log.tracks[flows[0]])}"
        if not idle.solved or least <= _STILL * usual:
            message = (
                f"{zero}, so the plant is taken to stand still then; say so with {advice}, "
                "or else add a column headed running"
            )
            is_clear = least <= MATERIAL * usual and (usual > 0 if idle.solved else len(flows) > 1)
            log.warn("assumed_stops", message, period, slight=is_clear)
            return True
        if least < _GOING * usual:
            message = (
                f"{zero}, and the plant is counted as running then, on {100 * least / usual:.0f} % of its energy; "
                f"if it stood still, give {advice}, or else add a column headed running"
            )
            log.warn("assumed_stops", message, period, slight=seconds < MATERIAL * log.seconds.sum())
        return False

    def _covered(self, record: Record) -> float | None:
        log, economics = record.log, self._versions.plant.economics
        if log.is_by_clock:
            return record.total
        if log.starts is not None and log.spans is not None:
            span = float((log.starts + log.spans).max() - log.starts.min())
            if span > 367 * DAY:
                return span
        # Hours that add up to a year are that year, however few of them have a flow.
        is_year = economics is not None and economics.hours / 2 <= record.total <= 367 * DAY
        return max(record.total, 365 * DAY) if is_year and record.states.stopped.any() else None

    def _tell_of_size(self, record: Record) -> None:
        """A feed far from its flow in the file is more likely in another unit, or a meter that counts up."""
        log = record.log
        for name, source in self._versions.plant.sources.items():
            track, written = log.tracks.get(f"{name}.flow"), source.template
            if track is None or track.words is not None or not (written and written.mole_flow) or source.entry.open:
                continue
            if not len(values := track.values[record.states.running & (track.values > 0)]):
                continue
            usual = track.text(float(f"{np.median(values):.4g}"))
            with contextlib.suppress(FlowsheetError):
                ratio = written.with_flow(Flow.read(usual)).mole_flow / written.mole_flow
                if not _LEAST_RATIO < ratio < _MOST_RATIO:
                    message = (
                        f"{track.heading} is usually {usual}, which is {ratio:.3g} times the flow in the flowsheet; "
                        "check its unit, and that it is a rate and no meter that counts up"
                    )
                    log.warn("doubtful_value", message)

    def _tell_of_tariff(self, log: Log, lost_months: Sequence[str]) -> None:
        economics = self._versions.plant.economics
        price = economics.prices.get(ELECTRICITY) if economics else None
        if lost_months and price and price.has_demand:
            message = (
                f"most of {listing(lost_months)} is skipped, and demand is charged only on the peak of the rows that "
                "are left there, if any; fill them in, as with bad_values: hold and gaps: hold"
            )
            log.warn("tariff_timing", message)
        if price is None or not price.periods or log.starts is None or not log.has_days:
            return
        if log.spans is not None and log.has_hours and (log.spans > np.maximum(1.01 * log.seconds, HOUR)).any():
            message = (
                "the rows give their hours, but not when in the day those fall, and the tariff depends on that; "
                "give a row for each hour or less"
            )
            log.warn("tariff_timing", message)
        if log.may_be_hour_ending:
            message = (
                "hour 7 is taken to start at 07:00, and the tariff depends on that; head the column hour beginning, "
                "or hour ending if it ends then"
            )
            log.warn("tariff_timing", message)
        if log.is_in_utc:
            message = (
                "the times are in UTC, and the tariff's periods are read on that clock; if the plant's clock differs, "
                "export its local times"
            )
            log.warn("tariff_timing", message)


def _in_gaps(record: Record, of_site: Sequence[Variable]) -> Iterator[Period]:
    """The site's own columns keep their values of the row before."""
    log = record.log
    if not record.stops or log.starts is None:
        return
    if of_site:
        message = (
            f"in the gaps, {listing(x.address for x in of_site)} is taken to stay as in the row before; "
            "give rows for those times, with a column headed running"
        )
        log.warn("missing_periods", message, slight=log.gaps < MATERIAL * record.total)
    order = np.argsort(log.starts, kind="stable")
    rows = order[np.maximum(np.searchsorted(log.starts[order], [start for start, _ in record.stops]) - 1, 0)]
    for (start, seconds), period in zip(record.stops, _periods(record, of_site, rows.tolist(), False), strict=True):
        yield period._replace(seconds=seconds, start=as_datetime(start) if log.has_days else None, span=None)


def _periods(
    record: Record, variables: Sequence[Variable], rows: list[int], as_in_table: bool = True
) -> Iterator[Period]:
    log, label = record.log, record.labels()
    if log.is_of_rows and as_in_table:
        rows.sort(key=log.lines.__getitem__)
    tracks = [log.tracks[variable.address] for variable in variables]
    for row in rows:
        values = (
            (v, track.text(x))
            for v, track in zip(variables, tracks, strict=True)
            if not math.isnan(x := track.values.item(row))
        )
        start = as_datetime(log.starts.item(row)) if log.starts is not None and log.has_days else None
        span = None if log.spans is None or start is None else log.spans.item(row)
        yield Period(int(log.lines[row]), label(row), log.seconds.item(row), start, case_of(values), "", span)
