"""Tables as people save them: the header is found under any title, with units in it or in the row below."""

from __future__ import annotations

import contextlib
import functools
import math
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from flowsheet.errors import InputError, Place, Problem, listing
from flowsheet.files.dates import is_date
from flowsheet.files.grids import Cell, Grid, Rest
from flowsheet.files.numbers import Notation, Number, is_number
from flowsheet.notices.kinds import notice
from flowsheet.notices.notice import Notice
from flowsheet.quantities.kinds import DIFFERENCES, kind_of
from flowsheet.quantities.parsing import SI, all_to_si, plain_text, split_heat_basis, to_si
from flowsheet.quantities.symbols import in_proper_case, measures

# From a heading without its unit to the key of the column, or None for one that is not known.
Recognize = Callable[[str], str | None]
_HEADER_WITHIN = 100
_MOST_PROBLEMS = 30
_UNITS_WITHIN = 8
NO_VALUE = ("", "-", "–", "—", "n/a", "na", "#n/a", "nan", "null", "none")
TOO_WIDE = "this row has more values than there are headings; quote any number or name with a comma in it"
# Behind a unit, these say over what time a column's values are taken.
IN_EACH_ROW, BY_CALENDAR, WHILE_RUNNING = "in each row", "by the calendar", "while running"
_OVER = re.compile(rf"(?i),? ({IN_EACH_ROW}|{BY_CALENDAR}|{WHILE_RUNNING})\b")
_RULING = "-–—=_ "
_TOTAL = re.compile(
    r"((grand|net|hot|cold|annual) )?(sub-? ?)?(totals?|totale|totaal|sum|summe|gesamt|σ|∑|รวม|合计|合計|итого)"
    r"( (hot|cold|streams?|duty|loads?|hours|year))* ?:?"
)


class Column(NamedTuple):
    heading: str
    unit: str
    position: int


class Row(NamedTuple):
    source: str
    line: int
    cells: Sequence[Cell]

    @property
    def place(self) -> Place:
        return Place(self.source, self.line)


@dataclass
class Sheet:
    """A grid whose columns are known by key. Faults go to `problems`, so that all can be listed at once."""

    header: Place
    columns: dict[str, Column]
    # The headings that were not recognized.
    others: list[str]
    rows: list[Row]
    notation: Notation
    problems: list[Problem]
    notices: list[Notice]
    headings: Sequence[Cell] = ()
    # The key of each known column by its position, with those whose key comes twice.
    keys: dict[int, str] = field(default_factory=dict)
    # The rows that are left out as notes or totals.
    left_out: list[int] = field(default_factory=list)
    delimiter: str = ""
    rest: Rest | None = None

    def cell(self, row: Row, key: str) -> Cell:
        column = self.columns.get(key)
        return row.cells[column.position] if column and column.position < len(row.cells) else ""

    def text(self, row: Row, key: str) -> str:
        return text_of(self.cell(row, key))

    def _cells(self, key: str) -> list[Cell]:
        position = self.columns[key].position
        return [cells[position] if position < len(cells) else "" for _, _, cells in self.rows]

    def texts(self, key: str) -> list[str]:
        """The `text` of every row."""
        return list(map(text_of, self._cells(key))) if key in self.columns else [""] * len(self.rows)

    def has(self, row: Row, key: str) -> bool:
        cell = self.cell(row, key)
        return not isinstance(cell, str) or cell.casefold() not in NO_VALUE

    def number(self, row: Row, key: str) -> Number:
        """With the cell's own unit, or else that of its column."""
        value, unit, rounding = self.notation.read(self.cell(row, key))
        return Number(value, unit_of(unit) if unit else self.columns[key].unit, rounding)

    def quantity(self, row: Row, key: str, quantity: str) -> tuple[float, float]:
        """The SI value of a cell, and how far rounding may have moved it."""
        value, unit, rounding = self.number(row, key)
        if not unit and isinstance(value, SI):
            unit = kind_of(quantity).si
        try:
            if not unit and kind_of(quantity).si:
                example = f"'{self.columns[key].heading} ({kind_of(quantity).metric})'"
                raise InputError(f"this column has no unit; head it like {example}, or put units in the row below")
            size = _size(unit, quantity)
        except InputError as error:
            place = self.header if unit == self.columns[key].unit else row.place
            raise InputError(Problem(str(error), self.columns[key].heading, place)) from None
        return to_si(value, unit, quantity), rounding * size

    def plain_quantities(self, key: str, quantity: str) -> list[float | None]:
        """A column's bare numbers in SI, at once. None stands for each cell that is left to `has` and `quantity`.

        If any number is wrong then all are left, so that each fault is found with its row.
        """
        numbers, unit = list(map(self.notation.plain, self._cells(key))), self.columns[key].unit
        if not unit:
            numbers, unit = [number if isinstance(number, SI) else None for number in numbers], kind_of(quantity).si
        try:
            values = all_to_si([number for number in numbers if number is not None], unit, quantity)
        except InputError:
            return [None] * len(numbers)
        each = iter(values)
        return [*values] if len(values) == len(numbers) else [None if x is None else next(each) for x in numbers]

    def refuse(self, row: Row, address: str, error: InputError) -> None:
        """Its problems that have no place yet become those of the row."""
        self.problems += [p if p.place else Problem(p.message, address, row.place) for p in error.problems]

    def reading(self, row: Row, key: str = "") -> contextlib.AbstractContextManager[None]:
        """An input error within this block becomes a problem of the row."""
        return _Reading(self, row, key)

    def finish_if_wrong(self) -> None:
        if problems := list(dict.fromkeys(self.problems)):
            more = len(problems) - _MOST_PROBLEMS
            raise InputError(*problems[:_MOST_PROBLEMS], *[f"and {more:,} more such errors"] * (more > 0))

    def finish(self) -> list[Notice]:
        """Raise the problems, or else return the notices."""
        self.finish_if_wrong()
        if self.notation.assumed:
            message = f"no number here shows which mark is the decimal one, so {self.notation.assumed}"
            self.notices.append(notice("table_reading", message, place=Place(self.header.source)))
        return self.notices


@dataclass(slots=True)
class _Reading:
    """A class, since a generator would double the time that a cell takes to read."""

    sheet: Sheet
    row: Row
    key: str

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> bool:
        if isinstance(error, InputError):
            heading = self.sheet.columns[self.key].heading if self.key in self.sheet.columns else self.key
            self.sheet.refuse(self.row, heading, error)
        return isinstance(error, InputError)


def text_of(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())


@functools.lru_cache(maxsize=256)
def _size(unit: str, quantity: str) -> float:
    return to_si(1.0, unit, DIFFERENCES.get(quantity, quantity))


def unit_of(text: str) -> str:
    text = plain_text(text)
    text = text[1:-1].strip() if re.fullmatch(r"\[.*\]|\([^()]*\)", text) else text
    text = re.sub(r"(?i)(?<=\S) per (?=(hour|day|week|month|year)\b)", "/", text)
    currency, stroke, per = text.partition("/")
    if text == "-" or not (stroke and re.fullmatch(r"[A-Z]{3}|[^\w\s]", currency) and not is_unit(currency)):
        return "" if text == "-" else in_proper_case(text)
    return f"{currency}/{in_proper_case(per)}"


def split_over(unit: str) -> tuple[str, str]:
    """`t/d while running` gives the unit, and the words behind it."""
    found = _OVER.search(unit)
    return (unit_of(_OVER.sub("", unit)), found[1].casefold()) if found else (unit, "")


def is_unit(text: str) -> bool:
    """Whether it is one, perhaps of gauge pressure, of money per something, or of an amount per week or month."""
    text = re.sub(r"(?i)(?<=\w) ?/ ?(months?|mo|weeks?|wk)\b", "", split_over(text)[0])
    text = split_heat_basis(in_proper_case(text))[0]
    for form in (text, re.sub(r"\(?[ga]\)?$", "", text), text.partition("/")[2]):
        with contextlib.suppress(InputError):
            if form and measures(form):
                return True
    return False


@dataclass(frozen=True)
class Renaming:
    """Recognizes headings, of which the user has named some whole. `named` gives the key and unit of those."""

    named: Callable[[str], tuple[str, str] | None]
    others: Recognize

    def __call__(self, name: str) -> str | None:
        return self.others(name)


def heading_of(cell: Cell, recognize: Recognize) -> tuple[str, str] | None:
    """A known column's key and unit, from `Ts`, `Ts (°C)`, `Ts, °C`, `Ts_degC` or `Ts in °C`."""
    text = " ".join(cell.split()).lstrip("#").strip() if isinstance(cell, str) and len(cell) < 200 else ""
    if not text:
        return None
    if isinstance(recognize, Renaming) and (named := recognize.named(text)):
        return named
    if (bracketed := re.fullmatch(r"(.+?),? ?(\[.*\]|\(.*\))", text)) and (key := recognize(bracketed[1])):
        return key, unit_of(bracketed[2][1:-1])
    for gap in reversed([*re.finditer(r" in |[ _,/]+|(?=[°º℃])", text)]):
        unit = unit_of(re.sub(r"(?i)_per_|_", "/", re.sub(r"(?i)(?<=deg)_", "", text[gap.end() :])))
        is_rate = bool(re.fullmatch(r"(?i)(per |a )?(day|week|month|year|annum)", unit))
        if (
            gap.start()
            and (is_rate or is_unit(unit))
            and not recognize(text)
            and (key := recognize(text[: gap.start()]))
        ):
            return key, unit
    return (key, "") if (key := recognize(text)) else None


def find_sheet(
    grid: Grid, recognize: Recognize, enough: Callable[[Collection[str]], bool], repeatable: Collection[str] = ()
) -> Sheet | None:
    """The table under the first row whose known headings are `enough`, if there is such a row.

    A caller with `repeatable` keys sorts out the columns itself, and asks for those that are `unheaded`.
    """
    top = [cells for _, cells in grid.rows[:_HEADER_WITHIN]]
    for index, is_stacked in ((index, stacked) for stacked in (False, True) for index in range(stacked, len(top))):
        headings = _stacked(top[index - 1], top[index], recognize) if is_stacked else top[index]
        known = {position: found for position, cell in enumerate(headings) if (found := heading_of(cell, recognize))}
        if not enough({key for key, _ in known.values()}):
            continue
        headings = _with_those_above(headings, top[max(index - 2, 0) : index], known, recognize)
        header, columns, problems = Place(grid.source, grid.rows[index][0] or None), dict[str, Column](), []
        for position, (key, unit) in sorted(known.items()):
            column = Column(" ".join(str(headings[position]).split()), unit, position)
            if columns.setdefault(key, column) is not column and key not in repeatable:
                message = f"'{columns[key].heading}' and '{column.heading}' head the same thing; rename one"
                problems.append(Problem(message, place=header))
        rows = [Row(grid.source, number, cells) for number, cells in grid.rows[index + 1 :]]
        # A time such as 08.30 says nothing of the decimal mark.
        numeric = [column.position for key, column in columns.items() if key != "time"]
        cells = (row.cells[position] for row in rows for position in numeric if position < len(row.cells))
        others = [str(cell) for i, cell in enumerate(headings) if cell != "" and i not in known]
        sheet = Sheet(header, columns, others, rows, Notation(cells, grid.delimiter), problems, [], headings)
        sheet.keys = {position: key for position, (key, _) in sorted(known.items())}
        sheet.delimiter, sheet.rest = grid.delimiter, grid.rest
        _tidy(sheet, headings, bool(grid.delimiter))
        sheet.notices += () if repeatable else unheaded(sheet)
        if any(sum(map(is_number, cells)) > 2 for cells in top[:index]):
            sheet.notices.append(notice("unused_input", "the numbers above this header are not read", place=header))
        return sheet
    return None


def _stacked(above: Sequence[Cell], below: Sequence[Cell], recognize: Recognize) -> list[Cell]:
    """Headings of two rows, as `Supply` over `T (°C)`, or `air` over both `flow` and `T`."""
    headings, group = list[Cell](), ""
    if any(map(is_number, below)):
        return headings
    for upper, lower in zip_longest(above, below, fillvalue=""):
        group = text_of(upper) or group
        forms = (f"{group} {lower}", f"{group}.{lower}", lower) if lower not in ("", upper) else (upper,)
        headings.append(next((form for form in forms if heading_of(form, recognize)), lower or upper))
    return headings


def _with_those_above(
    headings: Sequence[Cell], above: Sequence[Sequence[Cell]], known: dict[int, tuple[str, str]], recognize: Recognize
) -> list[Cell]:
    """A heading that was merged over several rows stands in the first of them, once the table is saved as CSV."""
    found = list(headings)
    for cells in reversed(above):
        for position, cell in enumerate(cells):
            is_free = position >= len(found) or found[position] == ""
            if is_free and (new := heading_of(cell, recognize)) and all(new[0] != key for key, _ in known.values()):
                found += [""] * (position + 1 - len(found))
                found[position], known[position] = cell, new
    return found


def _unit_row(sheet: Sheet, rows: Sequence[Row]) -> int | None:
    """Descriptions may come before it. In a table of dated rows, so may numbers, such as an instrument's span."""
    top = rows[:_UNITS_WITHIN]
    end = next((index for index, row in enumerate(top) if any(map(is_date, row.cells))), None)
    if end is None:
        end = next((index for index, row in enumerate(top) if any(map(is_number, row.cells))), 0)
    counts = [_units_in(sheet, row) for row in top[: max(end, 1)]]
    return counts.index(max(counts)) if any(counts) else None


def _tidy(sheet: Sheet, headings: Sequence[Cell], delimited: bool) -> None:
    """Take in a row of units, and leave out notes, totals and repeats of the header."""
    repeats, rows = [_folded(headings)], [row for row in sheet.rows if not _is_rule(row.cells)]
    notes, width = list[Row](), len(headings)
    if rows and not any(is_number(cell) or is_date(cell) for cell in rows[0].cells):
        width = max(width, len(rows[0].cells))  # A second row of headings.
    if (at := _unit_row(sheet, rows)) is not None:
        notes, row, rows = rows[:at], rows[at], rows[at + 1 :]
        repeats.append(_folded(row.cells))
        for key, column in sheet.columns.items():
            if (
                sheet.has(row, key)
                and sheet.text(row, key) != column.heading
                and (unit := unit_of(sheet.text(row, key)))
            ):
                if column.unit not in ("", unit) and is_unit(column.unit):
                    sheet.problems.append(Problem(f"the row below gives it in {unit}", column.heading, sheet.header))
                sheet.columns[key] = column._replace(unit=unit)
    sheet.headings = [*headings, *[""] * (width - len(headings))]
    sheet.rows, openings = [], {repeat[0] for repeat in repeats}
    for row in rows:
        filled = [cell for cell in row.cells if cell != ""] if "" in row.cells else row.cells
        label = filled[0] if isinstance(filled[0], str) else ""
        if label and str(row.cells[0]).casefold() in openings and _folded(row.cells) in repeats:
            continue
        is_caption = len(filled) == 1 and not (is_number(filled[0]) or is_date(filled[0]))
        if is_caption and row.cells[0] == "" and at is not None and _units_in(sheet, row):
            sheet.problems.append(Problem(other_header(text_of(filled[0])), place=row.place))
        elif len(headings) > 1 and (is_caption or label.startswith("# ")):
            notes.append(row)
        elif _is_labelled_total(filled) or (row is rows[-1] and _is_sum(sheet, row)):
            sheet.notices.append(notice("table_reading", "this row is taken as a total, and left out", place=row.place))
            sheet.left_out.append(row.line)
        elif delimited and len(row.cells) > width and any(map(is_number, row.cells[width:])):
            sheet.problems.append(Problem(TOO_WIDE, place=row.place))
        else:
            sheet.rows.append(row)
    if notes:
        sheet.left_out += [row.line for row in notes]
        lines = f"row{'s' * (len(notes) > 1)} {listing(row.line for row in notes)}"
        sheet.notices.append(
            notice("unused_input", f"taken as notes, and left out: {lines}", place=Place(sheet.header.source))
        )


def other_header(text: str) -> str:
    return f"'{text}' starts another header here; give the whole table one order of columns, and one unit for each"


def unheaded(sheet: Sheet, used: Collection[int] = ()) -> Iterator[Notice]:
    headings = sheet.headings
    width, has_gaps = len(headings), "" in headings
    for row in sheet.rows:
        if has_gaps or len(row.cells) > width:
            for position, cell in enumerate(row.cells):
                if cell != "" and position not in used and (position >= width or headings[position] == ""):
                    message = f"values under no heading are not used; the first is '{text_of(cell)[:60]}'"
                    yield notice("unused_input", message, place=row.place)
                    return


def _is_rule(cells: Sequence[Cell]) -> bool:
    """Whether a row is only a line drawn across the table."""
    first = cells[0]
    if not isinstance(first, str) or first.strip(_RULING):
        return False
    return all(isinstance(cell, str) and not cell.strip(_RULING) for cell in cells)


def _folded(cells: Sequence[Cell]) -> list[str]:
    return [str(cell).casefold() for cell in cells]


def _units_in(sheet: Sheet, row: Row) -> int:
    """How many units a row of units has. A row of data has a number somewhere, or is a caption of one cell."""
    texts = [text for key in sheet.columns if sheet.has(row, key) and (text := sheet.text(row, key))]
    if any(is_number(text) and not text.startswith("1/") for text in texts):
        return 0
    return sum(not text[0].isdigit() and is_unit(unit_of(text)) for text in texts)


def _is_labelled_total(filled: Sequence[Cell]) -> bool:
    for cell in filled[:2]:  # noqa: SIM110  # A generator would triple the time of this, which every row takes.
        if isinstance(cell, str) and _TOTAL.fullmatch(cell.casefold()):
            return True
    return False


def _is_sum(sheet: Sheet, row: Row) -> bool:
    """The last row needs no label, if it has gaps and holds only the sums of the rows above."""
    keys = [key for key in sheet.columns if sheet.has(row, key)]
    if len(sheet.rows) < 2 or not 0 < len(keys) < sum(sheet.has(sheet.rows[-1], key) for key in sheet.columns):
        return False
    try:
        sums = [[sheet.number(r, key) for r in (row, *sheet.rows) if sheet.has(r, key)] for key in keys]
    except InputError:
        return False
    return all(math.isclose(total.value, sum(n.value for n in parts), abs_tol=total.rounding) for total, *parts in sums)
