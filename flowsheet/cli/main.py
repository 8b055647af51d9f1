"""The `flowsheet` command. Exit status 0 is solved, 1 is unsolved or impossible, and 2 is bad input."""

from __future__ import annotations

import contextlib
import io
import json
import sys
from collections.abc import Iterable, Iterator
from enum import StrEnum
from importlib import metadata
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console

from flowsheet.api import Flowsheet, load
from flowsheet.cli import examples as shipped
from flowsheet.errors import FlowsheetError, InputError, Place, Problem, SolveError
from flowsheet.files.yaml_file import parse_value
from flowsheet.model.document import Node
from flowsheet.model.registry import Registry, describe_error
from flowsheet.report import data, terminal, terminal_compare, unit_help

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


class System(StrEnum):
    metric = "metric"
    us = "us"


File = Annotated[Path, typer.Argument(help="A flowsheet file.", metavar="FILE", show_default=False)]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="ADDRESS=VALUE", help='Change an input, as in "air.T=40 degC".')
]
Plugins = Annotated[
    list[Path] | None, typer.Option("--plugin", metavar="FILE.py", help="Add the units of a Python file.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, in SI units.")]
Units = Annotated[
    System | None, typer.Option("--units", help="Units of the tables and messages.", case_sensitive=False)
]
Debug = Annotated[bool, typer.Option("--debug", help="Show the traceback of an error.")]


def _console() -> Console:
    return Console(highlight=False, markup=False, emoji=False)


def _tell(label: str, messages: Iterable[object]) -> None:
    console = Console(stderr=True, highlight=False, soft_wrap=True)
    for message in messages:
        console.print(
            terminal.plain(f"{label}:", "bold red" if label == "error" else "yellow"), terminal.plain(message)
        )


def _print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


@contextlib.contextmanager
def _reporting(debug: bool, as_json: bool = False) -> Iterator[None]:
    """Turn errors into messages and an exit status."""
    try:
        yield
    except (typer.Exit, BrokenPipeError):
        raise
    except Exception as error:
        if debug or "--debug" in sys.argv[1:2]:
            raise
        if not isinstance(error, FlowsheetError):
            error = SolveError(f"flowsheet itself failed with {describe_error(error)}; --debug shows where")
        _tell("error", error.problems)
        if as_json and isinstance(error, SolveError):
            _print_json(data.failure_data(error))
        raise typer.Exit(2 if isinstance(error, InputError) else 1) from None


def _changes(settings: list[str] | None) -> Node:
    changes, place = Node(), Place("--set")
    for setting in settings or ():
        address, equals, value = (part.strip() for part in setting.partition("="))
        if not (address and equals and value):
            raise InputError(Problem(f"write ADDRESS=VALUE, with null to unset a key, not '{setting}'", place=place))
        if address in changes:
            raise InputError(Problem("this is set twice", address, place))
        changes[address], changes.places[address] = parse_value(value, "--set"), place
    return changes


def _open(file: Path, plugins: list[Path] | None, units: System | None) -> Flowsheet:
    plant = load(file, plugins=plugins or ())
    return plant.with_changes({"display_units": units.value}) if units else plant


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"flowsheet {metadata.version('flowsheet')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_show_version)] = False,
    debug: Debug = False,
) -> None:
    """Simulate a plant at steady state, and compare retrofits on fuel, CO2 and payback."""


@app.command()
def run(
    file: File,
    scenarios: Annotated[
        list[str] | None, typer.Option("--scenario", metavar="NAME", help="Solve a scenario, or a combination a+b.")
    ] = None,
    settings: Settings = None,
    plugins: Plugins = None,
    exergy: Annotated[
        bool, typer.Option("--exergy", help="Add exergy, with the units ranked by what they destroy.")
    ] = False,
    as_json: Json = False,
    units: Units = None,
    debug: Debug = False,
) -> None:
    """Solve a plant, and print its streams, units and energy balance."""
    with _reporting(debug, as_json):
        changes, plant = _changes(settings), _open(file, plugins, units)
        if scenarios and len(scenarios) > 1:
            raise InputError(f"run takes one scenario; to solve these together, write --scenario {'+'.join(scenarios)}")
        scenario = scenarios[0] if scenarios else None
        title = (plant.name or file.name) + f", scenario {scenario}" * bool(scenario)
        plant = plant if scenario is None else plant.scenario(scenario)
        result = (plant.with_changes(changes) if changes else plant).solve()
        if as_json:
            _print_json(result.to_dict())
        else:
            terminal.print_run(_console(), result._solution, title)
            if exergy:
                terminal.print_exergy(_console(), result._solution)
        _tell("warning", result.warnings)


@app.command()
def compare(
    file: File,
    scenarios: Annotated[
        list[str] | None, typer.Option("--scenario", metavar="NAME", help="Only this scenario, or combination a+b.")
    ] = None,
    settings: Settings = None,
    plugins: Plugins = None,
    as_json: Json = False,
    units: Units = None,
    debug: Debug = False,
) -> None:
    """Compare scenarios with the baseline on fuel, CO2 and money."""
    with _reporting(debug, as_json):
        changes, plant = _changes(settings), _open(file, plugins, units)
        comparison = (plant.with_changes(changes) if changes else plant).compare(scenarios or None)
        if as_json:
            _print_json(comparison.to_dict())
        else:
            terminal_compare.print_comparison(_console(), comparison._study, plant.name or file.name)
        _tell("warning", comparison.warnings)
        if failed := [case for case in comparison._study.scenarios if case.error]:
            _tell(
                "error",
                (f"{line} (in scenario {case.name})" for case in failed for line in str(case.error).split("\n")),
            )
            raise typer.Exit(1)


@app.command()
def check(file: File, plugins: Plugins = None, debug: Debug = False) -> None:
    """List every input error in a file and its scenarios, without solving."""
    with _reporting(debug):
        plant = _open(file, plugins, None)
        _tell("warning", plant.warnings)
        counts = {"stream": plant._plant.wiring.streams, "unit": plant._plant.units, "scenario": plant.scenarios}
        summary = ", ".join(f"{len(found)} {noun}{'s' * (len(found) != 1)}" for noun, found in counts.items())
        _console().print(terminal.plain(f"{file}: no input errors ({summary})"), soft_wrap=True)


@app.command("units")
def list_units(
    name: Annotated[str | None, typer.Argument(metavar="[TYPE]", help="A unit type to show in full.")] = None,
    plugins: Plugins = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the reference page for all types.")] = False,
    debug: Debug = False,
) -> None:
    """List the unit types, or show one's ports, parameters and results."""
    with _reporting(debug):
        registry = Registry(plugins or ())
        if markdown:
            sys.stdout.write(unit_help.markdown(registry))
        elif name:
            unit_help.print_type(_console(), registry[name])
        else:
            unit_help.print_types(_console(), registry)
        _tell("warning", registry.broken)


@app.command()
def examples(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="An example to copy out.")] = None,
    to: Annotated[Path, typer.Option(metavar="PATH", help="The folder or .yaml file to copy it to.")] = Path(),
    debug: Debug = False,
) -> None:
    """List the example plants, or copy one out."""
    with _reporting(debug):
        if name:
            _console().print(terminal.plain(shipped.copy(name, to)), soft_wrap=True)
        else:
            listed = terminal.table(["example", "plant"], shipped.titles(), left=(0, 1))
            terminal.print_all(_console(), [listed, terminal.plain("\nTo copy one here: flowsheet examples NAME")])


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A legacy console cannot show every name.
    app(prog_name="flowsheet")
