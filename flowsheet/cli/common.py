"""What the commands share: options, messages and exit statuses."""

from __future__ import annotations

import contextlib
import io
import json
import sys
from collections.abc import Iterable, Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console

from flowsheet.api.plant import Flowsheet, load
from flowsheet.errors import FlowsheetError, InputError, Place, Problem, SolveError, describe_error, listing
from flowsheet.files.yaml_file import parse_value
from flowsheet.model.document.document import Node
from flowsheet.model.plant.registry import plugin_place
from flowsheet.notices.notice import Notice, decisions, standing
from flowsheet.report import data
from flowsheet.report.terminal import printing
from flowsheet.solver.progress import shown_on


class Basis(StrEnum):
    point = "point"
    profile = "profile"


class System(StrEnum):
    metric = "metric"
    us = "us"


File = Annotated[Path, typer.Argument(help="A flowsheet file.", metavar="FILE", show_default=False)]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="ADDRESS=VALUE", help='Change an input, as in "air.T=40 degC".')
]
Plugins = Annotated[
    list[Path] | None, typer.Option("--plugin", metavar="PATH", help="Add the plugin in a Python file or a folder.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, in SI units.")]
Units = Annotated[
    System | None, typer.Option("--units", help="Units of the tables and messages.", case_sensitive=False)
]
BasisFlag = Annotated[
    Basis | None, typer.Option("--basis", help="Annual figures of the plant as written, or of the file's profile.")
]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 1 if a decision notice is not accepted.")]
Debug = Annotated[bool, typer.Option("--debug", help="Show the traceback of an error.")]
Csv = Annotated[Path | None, typer.Option("--csv", metavar="FILE.csv", help="Write a row for each case.")]
Workers = Annotated[
    int | None, typer.Option("--workers", metavar="N", help="Processes; by default all cores, if that pays.")
]
Scheduler = Annotated[str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")]
Fresh = Annotated[bool, typer.Option("--fresh", help="Do not resume a run that was stopped.")]

_STYLES = {"decision": "bold yellow", "equipment": "yellow", "data": "dim"}


def console() -> Console:
    return Console(highlight=False, markup=False, emoji=False)


def tell(label: str, messages: Iterable[object]) -> None:
    errors = Console(stderr=True, highlight=False, soft_wrap=True)
    for message in messages:
        errors.print(
            printing.plain(f"{label}:", "bold red" if label == "error" else "yellow"),
            printing.plain(message, on=sys.stderr),
        )


def tell_notices(notices: Iterable[Notice]) -> None:
    """From the gravest, each with its level and kind."""
    errors = Console(stderr=True, highlight=False, soft_wrap=True)
    for found in standing(notices):
        label = printing.plain("warning:", _STYLES[found.level])
        errors.print(
            label, printing.plain(found, on=sys.stderr), printing.plain(f"[{found.level}: {found.kind}]", "dim")
        )


def enforce(strict: bool, notices: Iterable[Notice]) -> None:
    """Last of all, since the results are still shown and written."""
    if strict and (kinds := list(dict.fromkeys(found.kind for found in decisions(notices)))):
        cure = f"write what each asks for, or give your reason in the file, as in accept: {{{kinds[0]}: REASON}}"
        tell("error", [f"--strict, and decision notices stand ({listing(kinds)}); {cure}"])
        raise typer.Exit(1)


def print_page(markdown: str) -> None:
    """In UTF-8 whatever the code page, since it is meant for a file."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    sys.stdout.write(markdown)


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


@contextlib.contextmanager
def reporting(debug: bool, as_json: bool = False) -> Iterator[None]:
    """Turn errors into messages and an exit status."""
    try:
        with shown_on(sys.stderr):
            yield
    except (typer.Exit, BrokenPipeError):
        raise
    except KeyboardInterrupt as interruption:
        tell("stopped", getattr(interruption, "__notes__", ()))
        raise typer.Exit(130) from None
    except Exception as error:
        notes = getattr(error, "__notes__", ())
        if debug or "--debug" in sys.argv[1:2]:
            raise
        if not isinstance(error, FlowsheetError):
            culprit = "this plugin" if (place := plugin_place(error)) else "flowsheet itself"
            error = SolveError(
                Problem(f"{culprit} failed with {describe_error(error)}; --debug shows where", "", place)
            )
        tell("error", error.problems)
        tell("note", notes)
        if as_json and isinstance(error, SolveError):
            print_json(data.failure_data(error))
        raise typer.Exit(2 if isinstance(error, InputError) else 1) from None


def read_changes(settings: list[str] | None, flag: str = "--set") -> Node:
    changes, place = Node(), Place(flag)
    for setting in settings or ():
        address, equals, value = (part.strip() for part in setting.partition("="))
        if not (address and equals and value):
            raise InputError(
                Problem(
                    f"write ADDRESS=VALUE{', with null to unset a key' * (flag == '--set')}, not '{setting}'",
                    place=place,
                )
            )
        if address in changes:
            raise InputError(Problem("this is set twice", address, place))
        changes[address], changes.places[address] = parse_value(value, flag), place
    return changes


def flags(**given: Any) -> Node:
    """Flags as a section of a file would give them, each remembering its name for messages."""
    found = Node()
    for key, value in given.items():
        if value not in (None, [], {}):
            flag = key.removesuffix("s") if isinstance(value, list | dict) else key
            found[key], found.places[key] = value, Place(f"--{flag.replace('_', '-')}")
    return found


def varied(plant: Flowsheet, scenario: str | None, settings: list[str] | None) -> Flowsheet:
    """With `--scenario`, and then `--set`."""
    changes, plant = read_changes(settings), plant if scenario is None else plant.scenario(scenario)
    return plant.with_changes(changes) if changes else plant


def open_plant(file: Path, plugins: list[Path] | None, units: System | None) -> Flowsheet:
    plant = load(file, plugins=plugins or ())
    return plant.with_changes({"display_units": units.value}) if units else plant
