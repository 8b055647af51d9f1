"""A column of dates. Which of 03/04/05 is the day follows from the rest of the column, or must be said."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta

from flowsheet.errors import InputError
from flowsheet.files.grids import Cell
from flowsheet.limits import LONGEST_QUANTITY
from flowsheet.quantities.parsing import plain_text

ORDERS = ("day_first", "month_first", "year_first")
_DAY_AND_MONTH = re.compile(
    r"(?<![\d:/.-])(\d{1,2})([/.-])(\d{1,2})(\2(\d{4}|\d{2})(?![\d:])|((?<=/\d)|(?<=/\d\d))(?!\S))"
)
_EXCEL_ZERO = datetime(1899, 12, 30)
# Thai calendars count the years from 543 BC.
_BUDDHIST = re.compile(r"\b25[3-9]\d\b")


def is_date(cell: Cell) -> bool:
    """Whether a cell is a date or a time in figures, and nothing else."""
    figures = r"\d+([-/.])\d+\1\d+([ T]\d[\d:.+Z -]*([AP]M)?)?|\d\d?(:\d\d){1,2}"
    return isinstance(cell, date | time) or bool(re.fullmatch(figures, str(cell)))


def order_of(cells: Sequence[Cell], said: str | None) -> str:
    """One of `ORDERS`: the one `said`, or else the only one that fits. With dots, the day is first if it can be."""
    found = [match for cell in cells if isinstance(cell, str) and (match := _DAY_AND_MONTH.search(plain_text(cell)))]
    not_year_first = [match[0] for match in found if not _may_start_with_year(match)]
    firsts, lasts = ({match[part] for match in found} for part in (1, 5))
    years = [match[0] for match in found if int(match[1]) > 31 and _may_start_with_year(match)]
    if said == "year_first" or (not said and not not_year_first and (years or _are_days(lasts, firsts))):
        if not_year_first:
            raise InputError(f"the dates are said to be {said}, but {not_year_first[0]} is not")
        return "year_first"
    if years:
        other = f"the dates are said to be {said}" if said else f"{not_year_first[0]} has not"
        raise InputError(f"{years[0]} has the year first, but {other}")
    days, months = ([match[0] for match in found if int(match[part]) > 12] for part in (1, 3))
    if days and months:
        raise InputError(f"{days[0]} has the day first, and {months[0]} the month; write all the dates one way")
    if said:
        if contrary := months if said == "day_first" else days:
            raise InputError(f"the dates are said to be {said}, but {contrary[0]} is not")
        return said
    undotted = [match for match in found if match[2] != "."]
    if not (days or months) and (doubtful := [match[0] for match in undotted if int(match[1]) != int(match[3])]):
        raise InputError(f"{doubtful[0]} may have the day or the month first; say which, as in --dates day_first")
    doubtful = [match[0] for match in undotted if match[1] != match[5]]
    if doubtful and not (not_year_first or _are_days(firsts, lasts)):
        raise InputError(
            f"{doubtful[0]} may have the day or the year first; say which, as in --dates day_first or year_first"
        )
    return "month_first" if months else "day_first"


def _may_start_with_year(match: re.Match[str]) -> bool:
    first, middle, last = match[1], match[3], match[5] or ""
    return len(first) == len(last) == 2 and 1 <= int(middle) <= 12 and 1 <= int(last) <= 31


def _are_days(these: set[str], others: set[str]) -> bool:
    """Of the two ends of a column's dates, one with over 12 values, against one or two, holds the days."""
    return len(these) > 12 and len(others) <= 2


def moment(cells: Sequence[Cell], order: str) -> datetime:
    """From one cell, or from a date and a time. One with a time zone comes out in UTC, and keeps that zone."""
    from dateutil import parser

    text = " ".join(_as_text(cell, first=not index) for index, cell in enumerate(cells)).strip()
    text = _BUDDHIST.sub(lambda year: str(int(year[0]) - 543), text)
    text, is_midnight = re.subn(r"(?<=[ T])24:00(?=:00$|$)", "00:00", text)
    try:
        if len(text) > LONGEST_QUANTITY or not re.search(r"\d[-/.]\d|\d{8}|[^\W\d]{3}", text):
            raise ValueError
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # It would otherwise drop a time zone that it does not know.
            swap = order == "day_first" and bool(_DAY_AND_MONTH.search(text))
            found = parser.parse(text, default=datetime(2001, 1, 1), dayfirst=swap, yearfirst=order == "year_first")
        found += timedelta(days=is_midnight)
        if not 1900 <= found.year <= 2200:
            raise InputError(f"'{text}' is not between the years 1900 and 2200")
        return found.astimezone(UTC) if found.tzinfo else found
    except (ValueError, ArithmeticError, Warning):
        raise InputError(f"cannot read '{text[:60]}' as a date; write it like 2025-03-14 08:00") from None


def _as_text(cell: Cell, first: bool) -> str:
    """Spreadsheets count a date in days, and a time as a share of one."""
    if isinstance(cell, date | time):
        return cell.isoformat().removesuffix("T00:00:00")
    text = f"{cell:.12g}" if isinstance(cell, float) else plain_text(cell)
    if first and re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text):
        return (
            (_EXCEL_ZERO + timedelta(seconds=round(float(text.replace(",", ".")) * 1440) * 60))
            .isoformat()
            .removesuffix("T00:00:00")
        )
    if first and re.fullmatch(r"[12]\d{9}(\d{3})?", text):
        return datetime.fromtimestamp(int(text[:10]), UTC).isoformat()
    return text
