"""The settings that say how a profile or a table of readings is read."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from flowsheet.errors import InputError, Place, Problem, listing
from flowsheet.files.dates import ORDERS
from flowsheet.files.numbers import is_number
from flowsheet.files.tables import heading_of, unit_of
from flowsheet.model.document.document import as_name, problem_at
from flowsheet.quantities.parsing import plain_text, read_quantity, split_number
from flowsheet.studies.periods import DAY, MONTH
from flowsheet.studies.setup import Setup

KEYS = ("dates", "columns", "step", "gaps", "bad_values", "stopped_when")
BAD_VALUES = ("skip", "hold", "interpolate")
GAPS = ("hold", "stopped", "skip")
UNUSED = "unused"
# In a condition, these stand for a cell with nothing in it.
BLANK = ("blank", "empty")
# What a column may be, besides an address.
ROLES = ("date", "time", "end", "hours", "downtime", "running", "label", "tag", "value", "unit", "quality", UNUSED)


class Named(NamedTuple):
    """An entry of `columns`: what a heading or tag stands for, and perhaps its unit."""

    name: str
    key: str
    unit: str
    where: Problem


class Condition(NamedTuple):
    """`column` is an address, or a heading or tag. The `bound` is a number, or else a word."""

    text: str
    column: str
    sign: str
    bound: float | str
    unit: str
    where: Problem


class Rules(NamedTuple):
    """None stands for what is not given."""

    order: str | None
    columns: Mapping[str, Named]
    step: float | None
    gaps: str | None
    bad_values: str | None
    stopped_when: Sequence[Condition]


def folded(name: str) -> str:
    return plain_text(name).casefold()


def refusal(where: Problem, message: str, place: Place | None = None) -> Problem:
    return Problem(message, where.address, where.place or place)


def rules_of(setup: Setup, check: Callable[[str], object]) -> Rules:
    """`check` raises for an address that no column may have. Faults are the setup's problems."""

    def where(*path: str) -> Problem:
        return problem_at(setup.reader.document, (setup.name, *path), "")

    columns, conditions, step = dict[str, Named](), list[Condition](), None
    for name, target in setup.mapping("columns").items():
        with setup.at("columns", name):
            key, unit = _target(target, check)
            if folded(name) in columns:
                raise InputError("this heading is named twice; capital letters make no difference")
            columns[folded(name)] = Named(name, key, unit, where("columns", name))
    for text in setup.names("stopped_when"):
        with setup.at("stopped_when"):
            conditions.append(_condition(text, where("stopped_when")))
    if "step" in setup.raw:
        with setup.at("step"):
            step = _step(setup.raw["step"])
    order, gaps, bad_values = (
        setup.choice(key, *choices) if key in setup.raw else None
        for key, choices in (("dates", ORDERS), ("gaps", GAPS), ("bad_values", BAD_VALUES))
    )
    return Rules(order, columns, step, gaps, bad_values, conditions)


def _target(target: object, check: Callable[[str], object]) -> tuple[str, str]:
    text = (as_name(target) or "").strip()
    bracketed = re.fullmatch(r"(.+?) ?[(\[](.*)[)\]]", text)
    key, unit = (bracketed[1], unit_of(bracketed[2])) if bracketed else (text, "")
    if key in ROLES:
        return key, unit
    if "." not in key:
        raise InputError(f"expected an address such as air.T or air.T (degC); or {listing(ROLES, 'or')}")
    try:
        check(key)
    except InputError:
        if not bracketed and (found := heading_of(text, lambda start: start if " " not in start else None)):
            check(found[0])
            return found
        raise
    return key, unit


def _condition(text: str, where: Problem) -> Condition:
    parts = re.fullmatch(r"(.+?) ?(<=?|>=?|≤|≥|==?) ?([^<>=]+)", plain_text(text[:300]))
    if parts is None:
        raise InputError(
            f"write a condition like 'oil.flow < 50 kg/h', 'Mode = standby' or 'oil.flow = blank', not '{text}'"
        )
    sign = {"≤": "<=", "≥": ">=", "==": "="}.get(parts[2], parts[2])
    if re.search(r"(?i) (and|or) ", parts[3]) or re.search("[<>=]", parts[1]):
        raise InputError("give one condition, or a list of them; the plant is stopped when any of them holds")
    if sign == "=" and not is_number(parts[3]):
        return Condition(text, parts[1], sign, folded(parts[3]), "", where)
    bound, unit = split_number(parts[3])
    return Condition(text, parts[1], sign, bound, unit, where)


def _step(raw: object) -> float:
    if isinstance(raw, str) and re.fullmatch(r"(1 ?)?month", raw.strip()):
        return MONTH  # This step follows the calendar.
    if isinstance(raw, str) and "/" in raw:
        raise InputError("a step is a length of time, such as 1 h")
    seconds = 7 * DAY if raw in ("week", "1 week") else read_quantity(raw, "hours")
    if not 1 <= seconds <= 28 * DAY:
        raise InputError("a step is from 1 s to 28 days, or is 1 month")
    return seconds
