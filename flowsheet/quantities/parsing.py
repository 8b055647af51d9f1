"""From what a person typed, such as `10 barg`, to SI."""

from __future__ import annotations

import functools
import math
import re
import unicodedata
from collections.abc import Mapping, Sequence

from flowsheet.errors import InputError, listing
from flowsheet.limits import LONGEST_QUANTITY
from flowsheet.quantities.kinds import DIFFERENCES, TEMPERATURE_ZEROS, kind_of, show
from flowsheet.quantities.symbols import ATMOSPHERE, factor_to

_NUMBER = re.compile(r"([-+]?(?:\d{1,3}(?: \d{3})+(?![\d/])[\d.,]*|[\d.,]*\d[\d.,]*))([eE][-+]?\d+)?\s*(.*)", re.ASCII)
_PRESSURE_MARK = re.compile(r"(.+?)\s*\(?(g|G|gauge|a|A|abs)\)?")
_HEAT_BASIS = re.compile(r"(.*?)[\s(]+(LHV|HHV)\)?", re.IGNORECASE)
# Soft hyphens, marks of writing direction, word joiners and byte-order marks come along with pasted text.
INVISIBLE = "\u00ad\u200e\u200f\u202a\u202c\u2060\ufeff"
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("−–\u2010\u2011\u2012", "-") | dict.fromkeys("º˚", "°") | dict.fromkeys(f"\u200b{INVISIBLE}")
)
_SIMPLE = re.compile(r"(-?[0-9]{1,20}\.[0-9]+)(?: ([A-Za-z°%][A-Za-z0-9/]*))?")


class SI(float):
    """A plain number from Python, which is in SI. Reading it notes its unit, so that it can be saved to a file."""

    unit = ""


def plain_text(text: str) -> str:
    """With ordinary digits, signs and single spaces in place of their look-alikes."""
    return " ".join(unicodedata.normalize("NFKC", text.translate(_LOOK_ALIKES)).replace("−", "-").split())


@functools.lru_cache(maxsize=4096)
def split_number(text: str) -> tuple[float, str]:
    """The number that opens a text, and the rest."""
    if len(text) > LONGEST_QUANTITY:
        raise InputError(f"expected a number with its unit, but this is {len(text)} characters long")
    if simple := _SIMPLE.fullmatch(text):  # As a study writes its numbers, many thousand times.
        return float(simple[1]), simple[2] or ""
    if re.match(r"\s*[-+]?[\d.,]+[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]", text):
        raise InputError(f"cannot read the power in '{text}'; write it like 1e3")
    match = _NUMBER.fullmatch(plain_text(text))
    if not match:
        raise InputError(f"expected a number, not '{text}'")
    try:
        number = float(_without_separators(match[1].replace(" ", "")) + (match[2] or ""))
    except ValueError:
        raise InputError(f"cannot read the number in '{text}'") from None
    if not math.isfinite(number):
        raise InputError(f"'{text}' is too large")
    return number, re.sub(r"(°|\bdeg) (?=[CFR]\b)", r"\1", match[3])


def _without_separators(number: str) -> str:
    if "," not in number:
        return number
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", number):
        whole, decimal = number.replace(",", ""), number.replace(",", ".")
        raise InputError(f"the comma in {number} can be read two ways; write {whole} or {decimal}")
    if re.fullmatch(r"[-+]?\d{1,3}(,\d{3})+\.\d*|[-+]?\d{1,3}(,\d{3}){2,}", number):
        return number.replace(",", "")
    if re.fullmatch(r"[-+]?(\d+|\d{1,3}(\.\d{3})+),\d+", number):
        return number.replace(".", "").replace(",", ".")
    raise ValueError(number)


def split_heat_basis(unit: str) -> tuple[str, str | None]:
    """Take a trailing LHV or HHV off a unit."""
    match = _HEAT_BASIS.fullmatch(unit) if len(unit) <= LONGEST_QUANTITY else None
    return (match[1], match[2].lower()) if match else (unit, None)


def number_and_unit(value: object, si_unit: str, example: str) -> tuple[float, str]:
    """Split a value as written. A number from Python takes `si_unit`; a bare one from a file is refused."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"expected a number{f' with its unit, such as 1 {example}' if example else ''}")
    number, unit = split_number(value) if isinstance(value, str) else (float(value), "")
    if not math.isfinite(number):
        raise InputError(f"expected a finite number, not {value}")
    if abs(number) >= 1e30:
        raise InputError(f"'{value}' is too large")
    if isinstance(value, SI):
        value.unit = unit = si_unit
    if si_unit and not unit:
        raise InputError(f"{number:.12g} needs a unit, such as '{number:.12g} {example}'")
    return number, unit


def read_quantity(value: object, quantity: str, ambient_P: float = ATMOSPHERE) -> float:
    """The SI value of one kind of quantity. Gauge pressures count from `ambient_P`."""
    kind = kind_of(quantity)
    number, unit = number_and_unit(value, kind.si, kind.metric if kind.si else "")
    if not unit and quantity in ("fraction", "trace") and abs(number) > 1:
        if not isinstance(value, SI):
            raise InputError(
                f"a bare {number:g} is {number * 100:g} %; write '{number:g} {kind.metric}' if you mean that"
            )
        value.unit = "%"
    return to_si(number, unit, quantity, ambient_P)


def to_si(number: float, unit: str, quantity: str, ambient_P: float = ATMOSPHERE) -> float:
    kind = kind_of(quantity)
    if quantity in ("pressure", "pressure_difference"):
        return _pressure(number, unit, ambient_P if quantity == "pressure" else None)
    if quantity == "hours":
        unit = re.sub(r"\s*/\s*(yr|year|y|a)$", "", unit)
    factor = factor_to(unit, kind.si)
    if factor is None or (quantity == "temperature" and unit not in TEMPERATURE_ZEROS):
        choices = listing(dict.fromkeys(filter(None, (kind.metric, kind.us))), "or") or "a bare number"
        raise InputError(f"'{unit}' is not a unit of {quantity.replace('_', ' ')}; use, for example, {choices}")
    if quantity == "temperature":
        if number + TEMPERATURE_ZEROS[unit] <= 0:
            raise InputError(f"{number:.12g} {unit} is not above absolute zero")
        number += TEMPERATURE_ZEROS[unit]
    return _scaled(number, unit, factor)


def all_to_si(numbers: Sequence[float], unit: str, quantity: str) -> list[float]:
    """`to_si` of many finite numbers. What it accepts is one range, so checking the extremes checks them all."""
    if not numbers or quantity in ("pressure", "pressure_difference", "hours"):
        return [to_si(number, unit, quantity) for number in numbers]
    for extreme in (min(numbers), max(numbers)):
        to_si(extreme, unit, quantity)
    factor = to_si(1.0, unit, DIFFERENCES.get(quantity, quantity))
    if quantity == "temperature":
        zero = TEMPERATURE_ZEROS[unit]
        return [(number + zero) * factor for number in numbers]
    return [number * factor for number in numbers]


def _scaled(number: float, unit: str, factor: float) -> float:
    if not abs(number * factor) < 1e30:
        raise InputError(f"'{f'{number:g} {unit}'.strip()}' is too large")
    return number * factor


def is_gauge(unit: str) -> bool:
    """Whether a unit of pressure counts from the atmosphere."""
    try:
        return _pressure(1e9, unit, 1e9) != _pressure(1e9, unit, None)
    except InputError:
        return False


def _pressure(number: float, unit: str, ambient_P: float | None) -> float:
    """A level when `ambient_P` is given, else a difference, which takes no gauge offset."""
    text, mark = f"{number:g} {unit}", ""
    try:
        factor = factor_to(unit, "Pa")
    except InputError:
        if not (marked := _PRESSURE_MARK.fullmatch(unit)):
            raise
        factor = None
    if factor is None and (marked := _PRESSURE_MARK.fullmatch(unit)):
        try:
            factor, mark = factor_to(marked[1], "Pa"), marked[2][0].lower()
        except InputError:
            factor_to(unit, "Pa")  # Report the unit as it was written.
    if factor is None:
        raise InputError(f"'{unit}' is not a unit of pressure; use, for example, bar, barg, kPa or psig")
    pressure = _scaled(number, unit, factor)
    if ambient_P is None:
        return pressure
    if mark == "g":
        pressure += ambient_P
    elif not mark and re.search("H2O|WC|Aq", unit) and pressure < ambient_P / 2:
        raise InputError(f"{text} is a deep vacuum unless it is gauge; write {text}(g) or {text}(a)")
    if pressure <= 0:
        raise InputError(f"{text} is {show(pressure, 'pressure')} absolute, and a pressure must be above zero")
    return pressure


def read_on_basis(number: float, unit: str, bases: Mapping[str, str]) -> tuple[float, str] | None:
    """For a value that may be per mass, mole or volume: its SI size, and the key of the basis that fits."""
    for basis, si_unit in bases.items():
        if (factor := factor_to(unit, si_unit)) is not None:
            return _scaled(number, unit, factor), basis
    return None
