"""A column of values, gathered a part at a time into an array."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowsheet.errors import InputError
from flowsheet.files.grids import NOT_STORED, Cell
from flowsheet.files.numbers import Notation, is_number
from flowsheet.files.tables import text_of, unit_of
from flowsheet.files.times import Codes, Floats, Pile
from flowsheet.quantities.parsing import SI
from flowsheet.studies.variables import spelled

Index = NDArray[np.intp]
Mask = NDArray[np.bool_]
# A cell that is no bare number has a note: one of these signs, and then its unit, its word, or what is wrong with it.
UNIT, WORD, FAULT = "u", "w", "!"
EMPTY, BELOW_ZERO = "empty cells", "flows below zero"
# By the decimal mark. `float` would read 1_000, and a point that may group thousands.
_TO_PLAIN = {".": [("_", "!")], ",": [("_", "!"), (".", "!"), (",", ".")], "": [("_", "!"), (".", "!")]}


class Channel(NamedTuple):
    """What a column measures. `si` reads a value as written, and raises if it cannot be one."""

    si: Callable[[str], Any]
    # Its size and basis, for a value that may be converted to another unit of that basis.
    convertible: Callable[[str], tuple[float, str]] | None
    # The unit of a plain number from Python, and what that number is multiplied by.
    python: tuple[str, float]
    kind: str
    is_number: bool = True
    is_whole: bool = False
    is_reading: bool = False
    allows: Callable[[float], bool] = lambda value: True

    @property
    def is_flow(self) -> bool:
        return self.kind.endswith("flow") and self.kind != "entropy_flow"


@dataclass
class Track:
    """`values` are numbers in `unit`; or, if it has `words`, their indexes. NaN is a bad value."""

    heading: str
    unit: str
    values: Floats
    words: list[str] | None = None
    # For each row the index of its note, if any row has one.
    noted: NDArray[Any] | None = None
    notes: list[str] = field(default_factory=lambda: [""])
    # The words behind its unit that say over what time its values are taken, such as `while running`.
    over: str = ""

    def take(self, rows: Index) -> None:
        self.values, self.noted = self.values[rows], None if self.noted is None else self.noted[rows]

    def spoil(self, rows: Mask, why: str) -> None:
        """Make these values bad."""
        if rows.any():
            self.noted = np.zeros(len(self.values), np.int16) if self.noted is None else self.noted
            self.values[rows], self.noted[rows] = math.nan, len(self.notes)
            self.notes.append(WORD + why)

    def noted_as(self, sign: str, rows: Mask | None = None) -> dict[int, str]:
        """The notes of one sign that these rows have, by their index."""
        if self.noted is None:
            return {}
        present = np.flatnonzero(np.bincount(self.noted if rows is None else self.noted[rows])).tolist()
        return {code: self.notes[code][1:] for code in present if self.notes[code].startswith(sign)}

    def text(self, value: float) -> str:
        """As a flowsheet file would give it."""
        return spelled(value, self.unit) if self.words is None else self.words[int(value)]

    def settle_units(self, channel: Channel | None) -> None:
        """Cells may have units of their own. Those that cannot be put in one unit stay as they are written."""
        if not (own := self.noted_as(UNIT)) or self.noted is None:
            return
        rows = {unit: self.noted == code for code, unit in own.items()} if len(own) < 100 else {}
        if not rows:
            raise InputError(f"expected a number, not one with '{next(iter(own.values()))[:60]}' behind it")
        if (bare := (self.noted == 0) & np.isfinite(self.values)).any():
            rows[self.unit] = rows.get(self.unit, bare) | bare
        first, *others = rows
        with contextlib.suppress(InputError):
            if "auto" not in rows and (not others or (channel and channel.convertible)):
                lines = {unit: conversion(channel, unit, first) for unit in others if channel}
                for unit, (times, plus) in lines.items():
                    self.values[rows[unit]] = self.values[rows[unit]] * times + plus
                self.unit = first
                return
        self.words = []
        for unit, mask in rows.items():
            numbers, codes = np.unique(self.values[mask], return_inverse=True)
            self.values[mask] = codes + len(self.words)
            self.words += [unit if unit == "auto" else spelled(number, unit) for number in numbers.tolist()]


def conversion(channel: Channel, unit: str, to: str) -> tuple[float, float]:
    """What a number in one unit is multiplied by, and what is then added, to be in another."""
    if unit == to:
        return 1.0, 0.0
    if channel.convertible is None:
        raise InputError(f"give it in {to or 'no unit'}, as the table does")
    found = []
    for each in (unit, to):
        at = 1e4 if each else 0.25  # Above any vacuum; a bare fraction is below one.
        (first, basis), (second, _) = (channel.convertible(spelled(x, each)) for x in (at, 2 * at))
        found.append(((second - first) / at, 2 * first - second, basis))
    (size, zero, basis), (other_size, other_zero, other_basis) = found
    if basis != other_basis:
        raise InputError(f"the table gives it by {other_basis}, so give this in {to} too")
    return size / other_size, (zero - other_zero) / other_size


class Words:
    """Gathers a column of text."""

    def __init__(self) -> None:
        self._codes, self._values = Codes(), Pile()

    def add(self, cells: Sequence[Cell], units: Sequence[Cell] | None = None) -> None:
        self._values.add(self._codes.of(cells))

    def track(self, heading: str, unit: str, python: tuple[str, float]) -> Track:
        return Track(heading, unit, self._values.taken(), [*map(text_of, self._codes)])


class Numbers:
    """Gathers a column of numbers."""

    def __init__(self, notation: Notation, may_be_auto: bool = False) -> None:
        self._notation, self._may_be_auto = notation, may_be_auto
        self._values, self._count, self._noted = Pile(), 0, list[tuple[int, NDArray[Any]]]()
        self._notes, self._is_from_python = Codes({"": 0}), False

    def add(self, cells: Sequence[Cell], units: Sequence[Cell] | None = None) -> None:
        """`units` are those of a column beside them."""
        self._is_from_python = self._is_from_python or (not self._count and SI in set(map(type, cells)))
        values, noted = self._plain(cells), np.zeros(len(cells), np.int32)
        if len(odd := np.flatnonzero(~np.isfinite(values))):
            others = [cells[index] for index in odd.tolist()]
            self._notation.learn(dict.fromkeys(others))
            known = {cell: self._read(cell) for cell in dict.fromkeys(others)}
            values[odd], noted[odd] = zip(*map(known.__getitem__, others), strict=True)
        if units is not None:
            codes = {
                cell: self._notes[UNIT + unit] if (unit := unit_of(text_of(cell))) else 0
                for cell in dict.fromkeys(units)
            }
            noted = np.where(noted == 0, np.fromiter(map(codes.__getitem__, units), np.int32), noted)
        if noted.any():
            self._noted.append((self._count, noted.astype(np.min_scalar_type(len(self._notes)))))
        self._values.add(values)
        self._count += len(cells)

    def _plain(self, cells: Sequence[Any]) -> Floats:
        """The bare numbers that have one reading, at the speed of `float`. Any other cell gives NaN."""
        try:
            text = plain = "\0".join(cells)
        except TypeError:
            return np.array([cell if isinstance(cell, float) else math.nan for cell in cells], float)
        for old, new in _TO_PLAIN[self._notation.mark]:
            plain = plain.replace(old, new)
        if text.count("\0") >= len(cells):
            return np.full(len(cells), math.nan)
        found, each = list[float](), map(float, cells if plain == text else plain.split("\0"))
        while len(found) < len(cells):
            try:
                found.extend(each)  # It keeps those before the one that fails, and goes on behind it.
            except ValueError:
                found.append(math.nan)
        return np.array(found)

    def _read(self, cell: Cell) -> tuple[float, int]:
        cell = cell.strip() if isinstance(cell, str) else cell
        if cell == "auto" and self._may_be_auto:
            return 0.0, self._notes[UNIT + "auto"]
        if isinstance(cell, str) and cell != NOT_STORED and not (is_number(cell) or re.match(r"[-+.,( ]*\d", cell)):
            return math.nan, self._notes[WORD + (f"'{text_of(cell)[:40]}'" if cell else EMPTY)]
        try:
            value, unit, _ = self._notation.read(cell)
        except InputError as error:
            return math.nan, self._notes[FAULT + str(error)]
        return value, self._notes[UNIT + unit_of(unit)] if unit else 0

    def track(self, heading: str, unit: str, python: tuple[str, float]) -> Track:
        values, noted = self._values.taken(), None
        if self._noted:
            noted = np.zeros(len(values), np.int16 if len(self._notes) < 20_000 else np.int32)
            while self._noted:
                at, part = self._noted.pop()
                noted[at : at + len(part)] = part
        if self._is_from_python and not unit:
            unit = python[0]
            values[slice(None) if noted is None else noted == 0] *= python[1]
        return Track(heading, unit, values, None, noted, [*map(str, self._notes)])
