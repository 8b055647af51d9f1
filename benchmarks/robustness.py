"""Solve every example from nothing with its inputs moved at random. Run `python benchmarks/robustness.py`.

Each number of a feed, loop, unit or spec is multiplied, as it is written, by a factor from 0.7 to 1.3, within its
bounds. One run in three moves them all, and the others a third or a tenth of them, since a plant with every input
moved is seldom possible. Compositions and whole numbers stay.

A run that fails must name a physical cause. That cause is then tested: if the plant can be walked there from its own
solution in small steps, the cause was false. A cause is only likely if it is a complaint from a unit of a loop that did
not converge.
"""

from __future__ import annotations

import argparse
import contextlib
import functools
import random
import re
import signal
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import flowsheet
from flowsheet.quantities.parsing import split_number
from flowsheet.studies.variables import Variable, Versions

EXAMPLES = Path(__file__).parent.parent / "flowsheets"
NO_CAUSE = re.compile(
    "did not converge|did not settle|failed with|not a number|keep changing|may contradict|does not balance"
)
FIXED = ("mole_fractions", "mass_fractions", "reactions", "in", "out")
VERDICTS = ("solved", "refused as input", "impossible", "likely cause", "false cause", "no cause", "too slow")
STEPS = 6
# Processor seconds for a run, and for the test of its cause.
RUN_SECONDS, WALK_SECONDS = 30, 60


class TooSlow(BaseException):
    """Not an Exception, which the solver would take for a unit's failure."""


@contextlib.contextmanager
def within(seconds: float) -> Iterator[None]:
    def stop(*_: object) -> None:
        raise TooSlow

    signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def addresses(node: Any, path: str = "") -> Iterator[str]:
    for key, value in node.items():
        if isinstance(value, dict) and key not in FIXED and "from" not in value:
            yield from addresses(value, f"{path}{key}.")
        elif re.match(r"-?[\d.]", str(value)):
            yield path + key


@functools.cache
def example(name: str) -> tuple[flowsheet.Flowsheet, flowsheet.Result, list[Variable]]:
    """A plant, or `plant:scenario`, with no baseline to start from; its solution; and its inputs."""
    file, _, scenario = name.partition(":")
    plant = flowsheet.load(EXAMPLES / f"{file}.yaml")
    plant = flowsheet.Flowsheet(plant.scenario(scenario)._plant.document) if scenario else plant
    versions, inputs = Versions(plant._plant, ()), []
    for section in ("feeds", "loops", "units", "specs"):
        for address in addresses(plant._plant.document.get(section) or {}):
            try:
                inputs.append(versions.variable(address))
            except flowsheet.InputError:
                continue  # A spec varies it.
    return plant, plant.solve(), [found for found in inputs if found.is_number and not found.is_whole]


def moved(name: str, seed: int, share: float = 1.0) -> dict[str, str]:
    """The changes of one run, or a `share` of the way to them."""
    draw, changes = random.Random(seed), {}
    for variable in example(name)[2]:
        number, unit = split_number(str(variable.written))
        factor, chosen = draw.uniform(0.7, 1.3), draw.random() < (1, 1 / 3, 0.1)[seed % 3]
        try:
            if chosen and variable.field.quantity.allows(variable.si(f"{number * factor!r} {unit}")):
                changes[variable.address] = f"{number * (1 + share * (factor - 1)):.9g} {unit}"
        except flowsheet.InputError:
            continue
    return changes


def run(name: str, seed: int) -> tuple[str, str, float]:
    (plant, result, _), began = example(name), time.process_time()
    try:
        with within(RUN_SECONDS):
            plant.with_changes(moved(name, seed)).solve()
        return "solved", "", time.process_time() - began
    except TooSlow:
        return "too slow", "", RUN_SECONDS
    except flowsheet.InputError as error:
        return "refused as input", str(error), 0.0
    except flowsheet.SolveError as error:
        message, seconds = str(error), time.process_time() - began
    unsure = NO_CAUSE.search(message.partition("\n")[0])
    if unsure and "at that point" not in message:
        return "no cause", message, seconds
    try:
        with within(WALK_SECONDS):
            for step in range(1, STEPS + 1):
                result = plant.with_changes(moved(name, seed, step / STEPS)).solve(start=result)
    except TooSlow:
        return "too slow", message, seconds
    except flowsheet.FlowsheetError:
        return "likely cause" if unsure else "impossible", message, seconds
    return "false cause", message, seconds


def main() -> None:
    plants = [path.stem for path in sorted(EXAMPLES.glob("*.yaml"))]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "plants", nargs="*", default=[*plants, "gas-furnace:recuperator", "recuperator-furnace:plus_heat_pipes"]
    )
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--verbose", action="store_true", help="show every cause")
    arguments = parser.parse_args()
    print(f"| Plant | {' | '.join(VERDICTS)} | slowest, s |\n|{'---|' * (len(VERDICTS) + 2)}")
    with ProcessPoolExecutor(arguments.workers) as pool:
        for name in arguments.plants:
            seeds = range(arguments.first, arguments.first + arguments.runs)
            found = list(pool.map(functools.partial(run, name), seeds))
            counts = Counter(verdict for verdict, _, _ in found)
            slowest = max(seconds for _, _, seconds in found)
            print(
                f"| {name} | {' | '.join(str(counts[verdict]) for verdict in VERDICTS)} | {slowest:.1f} |", flush=True
            )
            for seed, (verdict, message, seconds) in zip(seeds, found, strict=True):
                if verdict in VERDICTS[-4:] or (message and arguments.verbose):
                    print(
                        f"  seed {seed}, {seconds:.1f} s, {verdict}: {message.replace(str(EXAMPLES), '')}", flush=True
                    )


if __name__ == "__main__":
    main()
