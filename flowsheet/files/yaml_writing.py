"""Documents, and parts of them, as YAML text."""

from __future__ import annotations

import io
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.representer import RoundTripRepresenter

from flowsheet.files.yaml_file import CORE
from flowsheet.quantities.parsing import SI


def as_written(value: Any) -> Any:
    """Plain data, in which numbers that came from Python have their SI units."""
    if isinstance(value, SI):
        number = float(value)
        if value.unit:
            return f"{number * 100 if value.unit == '%' else number!r} {value.unit}"
        return int(number) if number.is_integer() and abs(number) < 1e15 else number
    if isinstance(value, dict):
        return {key: as_written(item) for key, item in value.items()}
    return [as_written(item) for item in value] if isinstance(value, list) else value


def block(value: Any, depth: int = 0) -> str:
    """YAML for a document, or for what stands `depth` levels down in one."""
    return _dumped(_styled(as_written(value), depth, depth), 120)


def inline(value: Any) -> str:
    """YAML on one line, which can stand inside braces."""
    holder = CommentedMap(x=as_written(value))
    holder.fa.set_flow_style()
    return _dumped(holder, 10**9).strip()[len("{x: ") : -1]


class _Representer(RoundTripRepresenter):
    """ruamel keeps representers by class, and ours are not for other users of it."""


def _dumped(value: Any, width: int) -> str:
    yaml, text = YAML(), io.StringIO()
    yaml.width, yaml.Representer = width, _Representer
    yaml.representer.add_representer(type(None), lambda self, _: self.represent_scalar(CORE + "null", "null"))
    # ruamel would leave such text bare inside brackets, where it cannot be read back.
    yaml.representer.add_representer(
        str, lambda self, data: self.represent_scalar(CORE + "str", data, '"' if data[:1] in ":?" else None)
    )
    yaml.dump(value, text)
    return text.getvalue()


def _styled(value: Any, depth: int, top: int) -> Any:
    if isinstance(value, list):
        container: Any = CommentedSeq(_styled(item, depth + 1, top) for item in value)
    elif isinstance(value, dict):
        container = CommentedMap((key, _styled(item, depth + 1, top)) for key, item in value.items())
    else:
        return value
    if depth > top and len(str(value)) < 110 and (depth > 1 or isinstance(value, list)):
        container.fa.set_flow_style()
    return container
