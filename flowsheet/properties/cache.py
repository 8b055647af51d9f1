"""Library data kept on disk between runs. A missing, damaged or read-only cache costs time only."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import json
import tempfile
from collections.abc import Callable
from importlib import metadata
from pathlib import Path
from typing import Any

from flowsheet.quantities.symbols import cache_folder


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


@functools.cache
def _edition() -> str:
    """Changes with the libraries, and with our code that reads them."""
    here = Path(__file__).parent
    code = b"".join((here / name).read_bytes() for name in ("names.py", "thermo_data.py", "curves.py"))
    return f"thermo-{metadata.version('thermo')}-chemicals-{metadata.version('chemicals')}-{_digest(code)[:8]}"


def cached(key: str, derive: Callable[[], Any]) -> Any:
    """JSON data under `key`, derived and stored if it is not there. A file is its checksum, then the data."""
    path = cache_folder() / _edition() / f"{_digest(key.encode(errors='replace'))}.json"
    with contextlib.suppress(OSError, ValueError):
        checksum, content = path.read_bytes().split(b"\n", 1)
        if checksum.decode() == _digest(content):
            return json.loads(content)
    content = json.dumps(derive()).encode()
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            draft = Path(scratch, path.name)
            draft.write_bytes(_digest(content).encode() + b"\n" + content)
            draft.replace(path)
    return json.loads(content)
