"""Ranges and tolerances as engineers write them: `20 to 60 degC in 5 steps`, `200.4 ± 2 degC`."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

import numpy as np

from flowsheet.errors import InputError
from flowsheet.limits import LONGEST_QUANTITY, MOST_STEPS
from flowsheet.quantities.kinds import DIFFERENCES
from flowsheet.quantities.parsing import plain_text, split_number, to_si
from flowsheet.quantities.symbols import factor_to


class Span(NamedTuple):
    """Two numbers in one unit, and the values between them if it has steps."""

    low: float
    high: float
    unit: str
    steps: list[float] | None


def _plain(text: object) -> str:
    """What is not text, or is too long for a few quantities, is no range and no tolerance."""
    plain = plain_text(text) if isinstance(text, str) else ""
    return plain if len(plain) <= 3 * LONGEST_QUANTITY else ""


def span(text: object) -> Span | None:
    """None if the text is not of the form `A to B unit`, perhaps followed by `in N steps` or `by STEP`."""
    parts = re.fullmatch(r"(.+?) to (.+?)(?: in (\d+) steps| by (.+))?", _plain(text))
    if parts is None:
        return None
    (low, first), (high, unit) = split_number(parts[1]), split_number(parts[2])
    stride, own = split_number(parts[4]) if parts[4] else (None, "")
    is_difference = own == "K" and unit in ("degC", "°C", "C")
    if first not in ("", unit) or (own not in ("", unit) and not is_difference):
        raise InputError(f"write all of '{text}' in one unit")
    if max(abs(low), abs(high)) >= 1e30:
        raise InputError(f"'{text}' is too large")
    if abs(high - low) < 1e-30 or stride == 0:
        raise InputError(f"'{text}' does not get anywhere")
    count = (
        int(parts[3]) if parts[3] else math.floor(min(abs((high - low) / stride), 1e9) + 1 + 1e-9) if stride else None
    )
    if count is not None and not 2 <= count <= MOST_STEPS:
        raise InputError(f"'{text}' has {count:,} values; a range has from 2 to {MOST_STEPS:,}")
    last = low + math.copysign(stride, high - low) * (count - 1) if stride and count else high
    return Span(low, high, unit, np.linspace(low, last, count).tolist() if count else None)


class Tolerance(NamedTuple):
    """A value, which may be left to a table or to the file, and its standard deviation as written."""

    value: float | None
    unit: str
    spread: float
    spread_unit: str

    def deviation(self, value: float, unit: str, quantity: str) -> float:
        """In the `unit` of the value. `± 2 %` is a share of that value, but on a percentage it is in points."""
        if unit == "%" and quantity == "number":
            raise InputError("this is no percentage; give its unit before the ±, or the ± in the value's own terms")
        if self.spread_unit == unit:
            return self.spread
        if self.spread_unit == "%":
            if quantity == "temperature":
                raise InputError("a percentage of a temperature depends on its scale; give the ± in degrees")
            return abs(value) * self.spread / 100
        if quantity in DIFFERENCES:
            return to_si(self.spread, self.spread_unit, DIFFERENCES[quantity]) / to_si(1.0, unit, DIFFERENCES[quantity])
        if (factor := factor_to(self.spread_unit, unit)) is None:
            raise InputError(f"give the ± in {unit or 'a bare number'} or in %")
        return self.spread * factor


def tolerance(text: object) -> Tolerance | None:
    """None if the text has no ±, which may also be typed +- or +/-."""
    parts = re.split(r"±|\+/?-", _plain(text))
    if len(parts) != 2:
        return None
    value, unit = split_number(parts[0]) if parts[0].strip() else (None, "")
    spread, spread_unit = split_number(parts[1])
    if max(abs(value or 0.0), spread) >= 1e30:
        raise InputError(f"'{text}' is too large")
    if spread <= 0:
        raise InputError(f"the ± of '{text}' must be above zero")
    return Tolerance(value, unit or (spread_unit if value is not None else ""), spread, spread_unit)
