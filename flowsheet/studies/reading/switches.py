"""Spare columns and tags that are on or off, and so may say when the plant runs."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from flowsheet.errors import InputError
from flowsheet.files.grids import Cell
from flowsheet.files.numbers import is_number
from flowsheet.files.tables import NO_VALUE, text_of
from flowsheet.files.times import Codes, Pile
from flowsheet.notices.notice import MATERIAL
from flowsheet.quantities.kinds import digits
from flowsheet.studies.reading import words
from flowsheet.studies.reading.layout import Clock, Stamps
from flowsheet.studies.reading.log import Log
from flowsheet.studies.reading.tracks import Index, Mask

# With blanks, and a historian's words for no value.
_MOST_STATES = 8


class Switch:
    """Gathers a column while it may be one. A tag of a long table has a `clock`, for its own times."""

    def __init__(self, name: str, clock: Clock | None = None) -> None:
        self.name, self.may_be = name, True
        self._codes, self._values, self._stamps = Codes(), Pile(), clock and Stamps(clock)

    def add(self, columns: Sequence[Sequence[Cell]], position: int) -> None:
        codes = self._codes.of(columns[position])
        self.may_be = len(self._codes) <= _MOST_STATES and all(
            words.says_running(text) is not None for text in map(text_of, self._codes) if is_number(text)
        )
        if self.may_be:
            self._values.add(codes)
            if self._stamps:
                self._stamps.add(columns)

    def states(self) -> tuple[dict[int, str], dict[int, str]]:
        """Its words for on and those for off, by their codes. Of two, one that is known tells the other."""
        texts = enumerate(map(text_of, self._codes))
        known = {code: x for code, x in texts if x.casefold() not in NO_VALUE and not words.NO_READING.fullmatch(x)}
        off = {code: x for code, x in known.items() if words.says_running(x) is False or words.IDLE.fullmatch(x)}
        if not off and len(known) == 2 and any(map(words.says_running, known.values())):
            off = {code: x for code, x in known.items() if not words.says_running(x)}
        return {code: x for code, x in known.items() if code not in off}, off

    def codes_in(self, log: Log, lines: Index, order: str | None) -> Index | None:
        """For each period. `lines` are those of the rows that were gathered."""
        codes = self._values.taken().astype(np.intp)
        if not self._stamps:
            return codes[np.minimum(np.searchsorted(lines, log.lines), len(codes) - 1)]
        with contextlib.suppress(InputError):
            if log.starts is not None:
                wall = self._stamps.column.read(order, []).wall
                rows = np.argsort(wall, kind="stable")
                return codes[rows[np.maximum(np.searchsorted(wall[rows], log.starts, side="right") - 1, 0)]]
        return None


def tell_of_switches(log: Log, switches: Iterable[Switch], lines: Index, order: str | None, running: Mask) -> None:
    whole = float(log.seconds[running].sum())
    for switch in switches:
        on, off = switch.states()
        if not (on and off) or (codes := switch.codes_in(log, lines, order)) is None:
            continue
        is_off, name = running & np.isin(codes, list(off)), switch.name
        share = float(log.seconds[is_off].sum()) / whole
        # One that is on only in the stops, as a column Holiday may be, agrees with them.
        if share > MATERIAL and (running & np.isin(codes, list(on))).any():
            is_plain = all(words.says_running(word) is not None for word in (*on.values(), *off.values()))
            advice = f"write columns: {{{name}: running}}"
            if not is_plain or "running" in log.tracks:
                advice = _stopped_when(name, off.values())
            message = (
                f"'{name}' is not used, and is {' or '.join(off.values())} for {digits(100 * share, 2)} % of the time "
                f"that is counted as running; if the plant stood still then, {advice}. If it stood still in the other "
                f"rows, {_stopped_when(name, on.values())}; and if neither, write columns: {{{name}: unused}}"
            )
            log.warn("assumed_stops", message, int(np.argmax(is_off)))


def _stopped_when(name: str, states: Collection[str]) -> str:
    conditions = ", ".join(f"{name} = {state}" for state in states)
    return f"give stopped_when: {conditions if len(states) == 1 else f'[{conditions}]'}"
