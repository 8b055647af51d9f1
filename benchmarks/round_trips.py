"""Round trips: solve a plant, turn one input into a spec on a result that it moves, and solve again with no hint.

    python -m benchmarks.round_trips [--trips N] [--first SEED] [--seed SEED]

Every such spec can be met, so a trip that does not come back is the solver's fault. It comes back if the plant solves
and meets the spec, whether at the old value of the input or at another.
"""

from __future__ import annotations

import argparse
import functools
import random
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import flowsheet
from flowsheet.model.contract.declaration import Flow, Parameters, field_at
from flowsheet.model.document.document import from_python, value_at, with_value
from flowsheet.model.document.reading import number_at
from flowsheet.model.plant.addresses import resolve
from flowsheet.model.plant.build import build
from flowsheet.model.scenarios.changes import set_values
from flowsheet.model.scenarios.reference_points import may_have_laws
from flowsheet.quantities.kinds import kind_of

_ROOT = Path(__file__).parent.parent
PLANTS = {
    path.stem: path
    for folder in ("flowsheets", "benchmarks/plants")
    for path in sorted((_ROOT / folder).glob("*.yaml"))
}
# A plant's share of the trips, where it is not 10. These take seconds for each solve, and the others milliseconds.
_WEIGHTS = {"hda": 0.2, "ammonia-loop": 0.4, "dew-point": 0.2, "phthalic-anhydride": 1.5, "cavett": 3}
_WEIGHTS |= {"ethanol-drying": 0.2, "small-gas-plant": 1}
_READINGS = ("T", "P", "mass_flow", "vapor_fraction")


class Trip(NamedTuple):
    plant: str
    vary: str
    until: str
    target: float
    original: float

    def __str__(self) -> str:
        return f"{self.plant}: vary {self.vary} ({self.original:.6g}) until {self.until} = {self.target:.9g}"


@functools.cache
def _solved(name: str) -> tuple[flowsheet.Flowsheet, flowsheet.Result]:
    plant = flowsheet.load(PLANTS[name])
    return plant, plant.solve()


def _paths(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    if isinstance(value, Parameters | dict):
        for key, item in (value if isinstance(value, dict) else vars(value)).items():
            yield from _paths(item, (*path, key))
    elif isinstance(value, float | Flow):
        yield path


def _inputs(sheet: flowsheet.Flowsheet) -> list[tuple[str, float, str]]:
    """The numbers that the file gives and that nothing else sets: each one's address, SI value and quantity."""
    plant, found = sheet._plant, []
    varied = {spec.vary.address for spec in plant.specs}
    for owner, entry in plant.entries.items():
        for path in _paths(entry.value):
            address, value = ".".join((owner, *path)), number_at(entry.value, path)
            field, is_written = (
                field_at(type(entry.value), path),
                value_at(plant.document, entry.path + path) is not None,
            )
            is_free = path not in entry.open and address not in varied and not path[0].endswith("_fractions")
            if field and value and is_written and is_free and field.type in (float, Flow):
                quantity = (
                    functools.reduce(_step, path, entry.value).kind if field.type is Flow else field.quantity.kind
                )
                found += [(address, value, quantity)] * (quantity != "heat" or field.type is float)
    return found


def _step(holder: Any, key: str) -> Any:
    return holder[key] if isinstance(holder, dict) else getattr(holder, key)


def _results(sheet: flowsheet.Flowsheet, result: flowsheet.Result) -> dict[str, float]:
    """Those that a spec can read, and so none that is worked out only after convergence."""
    found = {f"{name}.{key}": getattr(s, key) for name, s in result.streams.items() if s.mole_flow for key in _READINGS}
    for name, solved in result._solution.solved.items():
        early = solved.unit.solve(solved.inlets).results
        found |= {
            f"{name}.{key}": x for key, x in early.items() if isinstance(x, float) and x == result[f"{name}.{key}"]
        }
    return found


def _text(value: float, quantity: str) -> str:
    return f"{100 * value!r} %" if quantity in ("fraction", "trace") else f"{value!r} {kind_of(quantity).si}".strip()


def draw(seed: int, names: list[str]) -> Trip:
    """A result is moved if 2 % on the input, or 2 K, changes it by a ten-thousandth, one way on both sides."""
    chance = random.Random(seed)
    name = chance.choices(names, [_WEIGHTS.get(name, 10) for name in names])[0]
    sheet, base = _solved(name)
    while True:
        address, value, quantity = chance.choice(_inputs(sheet))
        step = 2.0 if quantity == "temperature" else 0.02 * value
        try:
            ends = [sheet.with_changes({address: _text(value + x, quantity)}).solve(start=base) for x in (-step, step)]
        except flowsheet.FlowsheetError:
            continue
        moved = []
        for key, now in _results(sheet, base).items():
            below, above = ((end[key] or 0.0) - now for end in ends)
            moved += [(key, now)] * bool(
                key != address and below * above < 0 and min(abs(below), abs(above)) > 1e-4 * abs(now) > 1e-10
            )
        if moved:
            return Trip(name, address, *chance.choice(moved), value)


def travel(trip: Trip) -> tuple[str, str]:
    """How it ended: back, elsewhere, unreachable or lost; and the error, if any."""
    # The input moves the plant away from its reference point of part load, as it did when the trip was drawn.
    sheet = _solved(trip.plant)[0]
    sheet = sheet._referenced if may_have_laws(sheet._plant.document) else sheet
    spec = {
        "vary": trip.vary,
        "until": trip.until,
        "equals": _text(trip.target, resolve(sheet._plant, trip.until).quantity),
    }
    try:
        document = with_value(sheet._plant.document, ("specs", "round_trip"), from_python(spec))
        document = set_values(document, from_python({trip.vary: "auto"}), sheet._plant.surroundings.catalog)
        result = sheet._with(build(document, sheet._plant.registry, sheet._plant)).solve()
    except flowsheet.FlowsheetError as error:
        return "unreachable" if "unreachable" in str(error) else "lost", str(error)
    if abs(result[trip.until] - trip.target) > 1e-6 * abs(trip.target):
        return "lost", f"it is shown as solved at {result[trip.until]}"
    found = result._solution.values[f"={trip.vary}"]
    return "back" if abs(found / trip.original - 1) < 1e-3 or trip.vary.endswith("flow") else "elsewhere", ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--trips", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--seed", type=int, action="append", help="Only these trips.")
    arguments = parser.parse_args()
    ends, seconds = Counter[tuple[str, str]](), Counter[str]()
    for seed in arguments.seed or range(arguments.first, arguments.first + arguments.trips):
        began, trip = time.process_time(), draw(seed, list(PLANTS))
        end, error = travel(trip)
        ends[trip.plant, end] += 1
        seconds[trip.plant] += time.process_time() - began
        if error:
            print(f"{seed} {end}, {time.process_time() - began:.0f} s. {trip}\n    {error[:400]}", flush=True)
    words = ("back", "elsewhere", "lost", "unreachable")
    print(f"{'plant':24}" + "".join(f"{word:>12}" for word in (*words, "seconds")))
    for name in sorted(seconds):
        print(f"{name:24}" + "".join(f"{ends[name, word]:12}" for word in words) + f"{seconds[name]:12.0f}")
    print(f"{'all':24}" + "".join(f"{sum(n for (_, end), n in ends.items() if end == word):12}" for word in words))


if __name__ == "__main__":
    main()
