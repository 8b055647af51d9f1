"""The plants that ship with the package."""

from __future__ import annotations

from importlib import resources
from pathlib import Path

from flowsheet.errors import InputError, Place, Problem, suggestion
from flowsheet.files import text, yaml_file


def shipped() -> dict[str, str]:
    """Each example's text, by name."""
    files = sorted(resources.files("flowsheets").iterdir(), key=lambda file: file.name)
    return {file.name.removesuffix(".yaml"): file.read_text("utf-8") for file in files if file.name.endswith(".yaml")}


def titles() -> list[tuple[str, str]]:
    return [(name, str(yaml_file.parse(content, name).get("name", ""))) for name, content in shipped().items()]


def copy(name: str, destination: Path) -> Path:
    """Copy an example into a folder, or to a `.yaml` path. A file of the user's is never overwritten."""
    examples, name = shipped(), name.removesuffix(".yaml")
    if name not in examples:
        raise InputError(f"there is no example '{name}'; {suggestion(name, examples)}")
    target = destination if destination.suffix in (".yaml", ".yml") else destination / f"{name}.yaml"
    if target.exists() and text.read_text(target)[0] != examples[name]:
        raise InputError(
            Problem("this file exists and differs; move it, or copy elsewhere with --to", place=Place(str(target)))
        )
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            Problem(f"cannot make this folder: {error.strerror}", place=Place(str(target.parent)))
        ) from None
    text.write_text(target, examples[name])
    return target
