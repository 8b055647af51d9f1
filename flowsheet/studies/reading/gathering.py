"""One pass over a table's rows, from its cells to arrays. It is the same for ten rows and for millions."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from flowsheet.errors import InputError, Place, Problem, listing, suggestion
from flowsheet.files.grids import Cell, Rows
from flowsheet.files.long_files import read_long_grids
from flowsheet.files.numbers import Notation, is_number
from flowsheet.files.tables import (
    TOO_WIDE,
    Renaming,
    Sheet,
    heading_of,
    is_unit,
    other_header,
    split_over,
    text_of,
    unheaded,
    unit_of,
)
from flowsheet.files.times import Codes, TimeColumn
from flowsheet.limits import MOST_LOG_VALUES
from flowsheet.notices.kinds import notice
from flowsheet.quantities.parsing import split_heat_basis
from flowsheet.studies.input_tables import Headings, one_sheet
from flowsheet.studies.reading import words
from flowsheet.studies.reading.amounts import needs_hours
from flowsheet.studies.reading.layout import Layout, Stamps, is_of_values, layout_of
from flowsheet.studies.reading.quality import bad_flags
from flowsheet.studies.reading.ranges import split_ranges
from flowsheet.studies.reading.rules import UNUSED, Rules, folded, refusal
from flowsheet.studies.reading.switches import Switch
from flowsheet.studies.reading.tracks import UNIT, WORD, Channel, Index, Numbers, Track, Words, conversion
from flowsheet.studies.variables import Versions

_MOST_TAGS = 100_000


class Request(NamedTuple):
    """`check` raises for an address that no column may have. A table `of_readings` needs no times."""

    versions: Versions
    rules: Rules
    check: Callable[[str], object]
    channel: Callable[[str], Channel]
    labels: Collection[str]
    of_readings: bool = False


@dataclass
class Gathered:
    """Tracks are by address, or are `running`, `hours`, `downtime`, or `watched N` if only a condition uses them."""

    sheet: Sheet
    layout: Layout
    lines: Index
    clocks: list[TimeColumn]
    end: TimeColumn | None
    tracks: dict[str, Track]
    channels: dict[str, Channel]
    # In a long table, the rows of each track.
    rows: dict[str, Index]
    # The track of each condition of `stopped_when`.
    watched: list[str]
    spare: list[str] = field(default_factory=list)
    # Those of the spare columns or tags that may be on or off.
    switches: list[Switch] = field(default_factory=list)


def gathered(source: Rows, request: Request) -> Gathered:
    names = _Names(request)
    repeatable = (*(key for key in words.HEADINGS if key not in ("hours", "running")), "label", "quality", UNUSED)
    advice = "head a column like air.T (°C), or say under columns which address each heading or tag stands for"
    try:
        sheet = one_sheet(read_long_grids(source), source, names.headings, names.key, _is_enough, advice, repeatable)
    except InputError as error:
        if not any(problem.message.endswith(advice) for problem in error.problems):
            raise
        raise InputError(*error.problems, *names.unmatched(names.seen)) from None
    if not sheet.rows:
        sheet.problems.append(Problem("there are no rows under this header", place=sheet.header))
        sheet.finish()
    split_ranges(sheet)
    found = _Pass(sheet, layout_of(sheet), request, names).run()
    sheet.finish_if_wrong()
    return found


def _is_enough(keys: Collection[str]) -> bool:
    is_long = "value" in keys and {"tag", "label"} & {*keys} and {"date", "time", "month", "day"} & {*keys}
    return any("." in key for key in keys) or bool(is_long) or {"tag", "value"} <= {*keys}


class _Names:
    """From a heading or a tag to its key."""

    def __init__(self, request: Request) -> None:
        self._rules, self.seen = request.rules, dict[str, None]()
        self.headings = Headings(request.versions, request.check, {"label": request.labels, **words.HEADINGS})
        self._watched = [folded(condition.column) for condition in request.rules.stopped_when]
        self.key = Renaming(self._named, self._key)

    def _named(self, heading: str) -> tuple[str, str] | None:
        """An entry of `columns` that quotes a heading with its unit may give another unit in its place."""
        if (named := self._rules.columns.get(folded(heading))) is None:
            return None
        self.seen[heading] = None
        _, own = heading_of(heading, lambda start: start if start != heading else None) or ("", "")
        is_kept = own and (heading.endswith((")", "]")) or heading_of(heading, self.headings.key))
        return named.key, own if is_kept and not named.unit and is_unit(split_heat_basis(own)[0]) else ""

    def _key(self, name: str) -> str | None:
        if len(self.seen) < 5000:
            self.seen[name] = None
        if named := self._rules.columns.get(folded(name)):
            return named.key
        key = self.headings.key(name)
        if folded(name) in self._watched and not (key and is_of_values(key)):
            return f"watched {self._watched.index(folded(name))}"
        return key

    def unmatched(self, present: Collection[str]) -> Iterator[Problem]:
        """The entries of `columns` that name nothing here."""
        found = {
            folded(known[0])
            for name in present
            if (known := heading_of(name, lambda start: start if folded(start) in self._rules.columns else None))
        }
        for name, named in self._rules.columns.items():
            if name not in found:
                yield refusal(named.where, f"the table has no such heading or tag; {suggestion(named.name, present)}")

    def unit(self, heading: str, own: str, channel: Channel | None) -> str:
        """The unit that `columns` gives takes the place of one that is missing or not known."""
        known = heading_of(heading, lambda start: start if folded(start) in self._rules.columns else None)
        named = self._rules.columns[folded(known[0])] if known else None
        if named is None or not named.unit:
            return own
        if own not in ("", named.unit, split_over(named.unit)[0]) and is_unit(own):
            with contextlib.suppress(InputError):
                if channel and np.allclose(conversion(channel, own, named.unit), (1, 0), atol=1e-6):
                    return own
            raise InputError(refusal(named.where, f"this gives {named.unit}, and the table gives {own}; correct one"))
        return named.unit


class _Pass:
    def __init__(self, sheet: Sheet, layout: Layout, request: Request, names: _Names) -> None:
        self._sheet, self._layout, self._request, self._names = sheet, layout, request, names
        self._is_long = layout.tag is not None
        self._stamps = [Stamps(clock) for clock in (*layout.clocks, layout.end) if clock]
        self._positions = dict(layout.values)
        if "hours" in sheet.columns and not self._is_long and (not request.of_readings or self._has_amounts()):
            self._positions["hours"] = sheet.columns["hours"].position
        self._unit_at = sheet.columns["unit"].position if self._is_long and "unit" in sheet.columns else None
        numeric = [at for key, at in self._positions.items() if key != "running"]
        numeric += [clock.date for clock in layout.clocks if clock.date is not None]
        cells = (row.cells[at] for row in sheet.rows for at in numeric if at < len(row.cells))
        sheet.notation = Notation(cells, sheet.delimiter)
        self._gatherers, self._qualities = dict[str, Numbers | Words](), dict[str, Words]()
        self._channels, self._headed = dict[str, Channel](), dict[str, tuple[str, str]]()
        self._tags, self._keys, self._rows = Codes(), list[str | None](), dict[str, list[Index]]()
        self._lines, self._count = list[Index](), 0
        # By position; or in a long table, by the code of the tag.
        self._switches = {} if self._is_long else {at: Switch(name) for at, name in self._spare_columns().items()}
        for key, at in () if self._is_long else self._positions.items():
            column = sheet.columns.get(key)
            self._open(key, *(column[:2] if column else (text_of(sheet.headings[at]), "")))

    def _channel(self, key: str) -> Channel | None:
        try:
            return self._request.channel(key) if "." in key else None
        except InputError as error:
            raise InputError(Problem(str(error), key, self._sheet.header)) from None

    def _has_amounts(self) -> bool:
        columns = ((self._channel(key), column) for key, column in self._sheet.columns.items())
        units = ((x, split_over(self._names.unit(column.heading, column.unit, x))) for x, column in columns if x)
        return any(needs_hours(x, *unit, bool(self._layout.clocks)) for x, unit in units)

    def _open(self, key: str, heading: str, unit: str) -> None:
        channel = self._channel(key)
        conditions = self._request.rules.stopped_when
        is_word = key.startswith("watched") and isinstance(conditions[int(key.split()[1])].bound, str)
        is_text = key in ("running", "hours", "downtime") or is_word or (channel and not channel.is_number)
        may_be_auto = bool(channel and not channel.is_reading)
        self._gatherers[key] = Words() if is_text else Numbers(self._sheet.notation, may_be_auto)
        self._channels |= {key: channel} if channel else {}
        self._headed[key] = heading, unit
        if ("value" if self._is_long else key) in self._layout.quality:
            self._qualities[key] = Words()

    def _parts(self) -> Iterator[tuple[Sequence[int], Sequence[Sequence[Cell]]]]:
        sheet = self._sheet
        yield [row.line for row in sheet.rows], [row.cells for row in sheet.rows]
        if sheet.rest is None:
            return
        if (count := sheet.rest.lines * len(self._positions)) > MOST_LOG_VALUES:
            message = f"this table has {count:,} values to read, and the limit is {MOST_LOG_VALUES:,}"
            raise InputError(Problem(f"{message}; export it at a longer step", place=Place(sheet.header.source)))
        yield from sheet.rest.parts()

    def run(self) -> Gathered:
        width = max([len(self._sheet.headings), *(at + 1 for at in self._positions.values())])
        for lines, rows in self._parts():
            if set(map(len, rows)) != {width}:
                lines, rows = self._evened(lines, rows, width)
            if self._is_long:
                lines, rows = self._of_known_tags(lines, rows)
            if rows:
                self._add(lines, list(zip(*rows, strict=True)))
        spare = self._spare()
        tracks = {key: self._track(key) for key in self._gatherers}
        watched = [self._watched(index) for index in range(len(self._request.rules.stopped_when))]
        if not self._channels:
            self._sheet.problems.append(Problem(_no_tags(spare), place=self._sheet.header))
            self._sheet.finish()
        columns = [stamps.column for stamps in self._stamps]
        end = columns.pop() if self._layout.end else None
        own = {key: np.concatenate(parts) for key, parts in self._rows.items()}
        every = np.concatenate(self._lines)
        found = Gathered(self._sheet, self._layout, every, columns, end, tracks, self._channels, own, watched, spare)
        found.switches = [switch for switch in self._switches.values() if switch.may_be and switch.name in spare]
        return found

    def _evened(
        self, lines: Sequence[int], rows: Sequence[Sequence[Cell]], width: int
    ) -> tuple[list[int], list[Sequence[Cell]]]:
        kept, even, sheet = [], list[Sequence[Cell]](), self._sheet
        for line, row in zip(lines, rows, strict=True):
            if sheet.delimiter and len(row) > width and any(map(is_number, row[width:])):
                raise InputError(Problem(TOO_WIDE, place=Place(sheet.header.source, line)))
            if row:
                kept.append(line)
                even.append(row if len(row) == width else [*row[:width], *[""] * (width - len(row))])
        return kept, even

    def _of_known_tags(self, lines: Sequence[int], rows: Sequence[Sequence[Cell]]) -> tuple[list[int], list[Any]]:
        at, sheet = self._layout.tag or 0, self._sheet
        codes = self._tags.of(row[at] for row in rows)
        if len(self._tags) > _MOST_TAGS:
            raise InputError(Problem("this column does not hold tags", text_of(sheet.headings[at]), sheet.header))
        for tag in map(text_of, list(self._tags)[len(self._keys) :]):
            key, unit = heading_of(tag, self._names.key) or ("", "")
            if not is_of_values(key) and self._layout.clocks:
                self._switches[len(self._keys)] = Switch(tag, self._layout.clocks[0])
            self._keys.append(key if is_of_values(key) else None)
            if key in self._headed and folded(self._headed[key][0]) != folded(tag):
                message = f"'{self._headed[key][0]}' and '{tag}' are the same thing; take one out"
                raise InputError(Problem(message, key, sheet.header))
            if is_of_values(key) and key not in self._headed:
                self._open(key, tag, unit or sheet.columns["value"].unit)
        for code, switch in self._switches.items():
            if switch.may_be and (own := np.flatnonzero(codes == code).tolist()):
                switch.add(list(zip(*(rows[index] for index in own), strict=True)), self._positions["value"])
        kept = np.flatnonzero(np.array([key is not None for key in self._keys])[codes]).tolist()
        return [lines[index] for index in kept], [rows[index] for index in kept]

    def _add(self, lines: Sequence[int], columns: Sequence[Sequence[Cell]]) -> None:
        self._lines.append(np.array(lines, np.intp))
        for stamps in self._stamps:
            stamps.add(columns)
        if self._is_long:
            keys = list(self._gatherers)
            owners = np.array([-1 if key is None else keys.index(key) for key in self._keys])
            owners = owners[self._tags.of(columns[self._layout.tag or 0])]
            wanted = self._positions["value"], self._unit_at, self._layout.quality.get("value")
            for owner in np.unique(owners).tolist():
                key, rows = keys[owner], np.flatnonzero(owners == owner)
                value, unit, quality = (
                    None if at is None else [columns[at][i] for i in rows.tolist()] for at in wanted
                )
                self._rows.setdefault(key, []).append(rows + self._count)
                self._gatherers[key].add(value or [], unit)
                if quality:
                    self._qualities[key].add(quality)
        else:
            for key, gatherer in self._gatherers.items():
                gatherer.add(columns[self._positions[key]])
            for key, flags in self._qualities.items():
                flags.add(columns[self._layout.quality[key]])
            for at, switch in self._switches.items():
                if switch.may_be:
                    switch.add(columns, at)
        self._count += len(lines)

    def _track(self, key: str) -> Track:
        (heading, unit), channel = self._headed[key], self._channels.get(key)
        given, over = split_over(self._names.unit(heading, unit, channel))
        track = self._gatherers[key].track(heading, given, channel.python if channel else ("", 1.0))
        track.over = over
        for code, own in track.noted_as(UNIT).items() if self._is_long else ():
            track.notes[code] = UNIT + split_over(self._names.unit(heading, own, channel))[0]
        if channel and not self._is_long:
            self._refuse_another_header(track, channel)
        if key in self._qualities:
            flags = self._qualities[key].track("", "", ("", 1.0))
            name = text_of(self._sheet.headings[self._layout.quality["value" if self._is_long else key]])
            for code, flag in bad_flags(flags.words or [], name, self._sheet.header).items():
                track.spoil(flags.values == code, f"the quality '{flag[:40]}'")
        return track

    def _refuse_another_header(self, track: Track, channel: Channel) -> None:
        """Two exports that are pasted together may differ in their units, or in the order of their columns."""
        for code, note in list(track.noted_as(WORD).items())[:100]:
            word = note.strip("'")
            known, is_other = heading_of(word, self._names.key), False
            if known and "." in known[0]:
                is_other = folded(word) != folded(track.heading[:40])
            elif track.unit and is_unit(unit_of(word)):
                with contextlib.suppress(InputError):
                    is_other = not np.allclose(conversion(channel, unit_of(word), track.unit), (1, 0))
            if is_other:
                line = int(np.concatenate(self._lines)[np.argmax(track.noted == code)])
                self._sheet.problems.append(
                    Problem(other_header(word), track.heading, Place(self._sheet.header.source, line))
                )

    def _watched(self, index: int) -> str:
        condition = self._request.rules.stopped_when[index]
        key = self._names.key(condition.column) or ""
        if key not in self._gatherers or key in ("hours", "downtime"):
            known = [*self._channels, *self._sheet.others, *map(text_of, self._tags)]
            message = f"the table has no column '{condition.column}'; {suggestion(condition.column, known)}"
            self._sheet.problems.append(refusal(condition.where, message, self._sheet.header))
        return key

    def _used(self) -> set[int | None]:
        sheet, layout = self._sheet, self._layout
        used = {*self._positions.values(), *layout.quality.values(), layout.tag, self._unit_at}
        used |= {at for clock in (*layout.clocks, layout.end) if clock for at in clock.positions}
        used |= {at for at, key in sheet.keys.items() if key == UNUSED or "." in key}
        used |= {sheet.columns["label"].position} if "label" in sheet.columns else set()
        return used

    def _spare_columns(self) -> dict[int, str]:
        used = self._used()
        return {at: name for at, name in enumerate(map(text_of, self._sheet.headings)) if name and at not in used}

    def _spare(self) -> list[str]:
        """The headings and tags that are not used. One that is nearly an address is a slip."""
        sheet, used, spare = self._sheet, self._used(), list(self._spare_columns().values())
        headings = [text_of(cell) for cell in sheet.headings]
        tags = [text_of(tag) for tag in self._tags]
        spare += [
            tag or "rows with no tag"
            for tag, key in zip(tags, self._keys, strict=True)
            if key is None and self._names.key(tag) != UNUSED and tag not in headings
        ]
        slips = self._names.headings.slips(spare, sheet.header, of_tags=True)
        sheet.problems += [*slips.values(), *self._names.unmatched([*filter(None, headings), *tags])]
        sheet.notices += unheaded(sheet, [at for at in used if at is not None])
        if spare := [name for name in dict.fromkeys(spare) if name not in slips]:
            sheet.notices.append(notice("unused_input", f"not used: {listing(map(repr, spare))}", place=sheet.header))
        return spare


def _no_tags(spare: Sequence[str]) -> str:
    example = f", as in columns: {{{spare[-1]}: air.T (degC)}}" if spare else ""
    return f"no tag of this table is an address; say which address each stands for{example}"
